// Glass within glass. The shells share one centre, so sorting cannot order them; "exact" puts every wall in its place.
configure(#{ colorSpace: "linear", frames: 120 });
setBGColor([0.08, 0.09, 0.12]);

let scene = ListNode();
scene += TransparencyRenderer(param("method", "exact", #{ choices: ["sorted", "weighted", "exact"] }));

fn glass(mesh, color) {
    GeometryNode(mesh).addState(MaterialState(color).setSpecular([1, 1, 1]).setShininess(90))
}
let ball = MeshBuilder::createSphere(48, 96);
let cube = glass(MeshBuilder::createBox(Box(0, 0, 0, 1.65, 1.65, 1.65)), [0.2, 0.9, 0.6, 0.2]);
scene += glass(ball, [0.3, 0.6, 1, 0.14]).scale(1.5);
scene += cube;
scene += glass(ball, [1, 0.35, 0.6, 0.25]).scale(0.78);
scene += glass(MeshBuilder::createTorus(0.25, 0.6, 64, 24), [1, 0.75, 0.2, 1]).rotateLocal_deg(50, [1, 0, 0.4]);

onFrame(|frame| cube.setRelRotation_deg(25 + 22.5 * frame.time, [0, 1, 0]));
setActiveCamera(CameraNode(35).setRelPosition([0, 2, 5.2]).lookAt([0, 0, 0]));
selectScene(scene);
