// Opaque boxes on a lattice, a node each, under a camera that drifts.
let count = param("count", 27000);
let separate = param("separate", false);
let moving = param("moving", 0);

let side = round(count.to_float() ** (1.0 / 3.0)).to_int();
let gap = 60.0 / side;
let shape = Box(0, 0, 0, gap / 2, gap / 2, gap / 2);
let shared_mesh = MeshBuilder::createBox(shape);
let paints = [];
for shade in 0..side { paints.push(MaterialState([1.0 * shade / side, 0.6, 0.4])); }

allow("nothing-visible");
let scene = ListNode();
// With both sides culled, a frame is prepared in full and then costs the driver nothing.
scene += CullFaceState(if param("drawn", true) { "BACK" } else { "FRONT_AND_BACK" });
let movers = [];
for n in 0..count {
    let node = GeometryNode(if separate { MeshBuilder::createBox(shape) } else { shared_mesh });
    node.moveRel(gap * (n / (side * side)) - 30, gap * (n / side % side) - 30, -gap * (n % side));
    node += paints[n % side];
    scene += node;
    if n < moving { movers.push(node); }
}
selectScene(scene);
getDefaultLight().deactivate();

let camera = CameraNode(60).setNearFar(0.1, 1000);
setActiveCamera(camera);
onFrame(|frame| {
    camera.setRelPosition(0.1 * frame.index, 0, 65);
    for node in movers { node.moveRel(0, 0.05, 0); }
});
