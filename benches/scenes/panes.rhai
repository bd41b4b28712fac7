// Translucent squares scattered through a volume, a node and a material each, under a camera that drifts.
let builder = MeshBuilder();
for corner in [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]] {
    builder.position(corner[0], corner[1], 0).addVertex();
}
let square = builder.addQuad(0, 1, 2, 3).buildMesh();

let scene = ListNode();
scene += TransparencyRenderer();
for n in 0..10000 {
    let node = GeometryNode(square).moveRel(Rand::uniform(-20, 20), Rand::uniform(-12, 12), Rand::uniform(-40, 0));
    node += MaterialState([Rand::uniform(0, 1), Rand::uniform(0, 1), Rand::uniform(0, 1), 0.3]);
    scene += node;
}
selectScene(scene);

let camera = CameraNode(60).setNearFar(0.1, 1000);
setActiveCamera(camera);
onFrame(|frame| { camera.setRelPosition(0.1 * frame.index, 0, 25); });
