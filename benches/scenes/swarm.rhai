// Small squares that all move in every frame, as instances or as a node each. Where they go is worked out beforehand.
let count = param("count", 10000);
let asNodes = param("asNodes", false);

let square = createRectangle(0.01, 0.01);
let homes = [];
for i in 0..count { homes.push(Vec3(random(-1.7, 1.7), random(-0.9, 0.9), 0)); }
let others = homes.map(|home| home * 0.9);

let scene = ListNode();
if asNodes {
    let nodes = homes.map(|home| GeometryNode(square));
    for node in nodes { scene += node; }
    let place = |points| for (point, i) in points { nodes[i].setPosition(point); };
    onFrame(|frame| place.call(if frame.index.is_even() { homes } else { others }));
} else {
    let copies = InstancesNode(square, count);
    scene += copies;
    onFrame(|frame| copies.setPositions(if frame.index.is_even() { homes } else { others }));
}
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-1.78, 1.78, -1, 1).setPosition(0, 0, 5));
selectScene(scene);
