// ScriptedNodeRendererState is offered every node below it. This one gives the far spheres a coarser mesh.
let fine = MeshBuilder::createSphere(32, 64);
let coarse = MeshBuilder::createSphere(3, 5);

let scene = ListNode();
scene += MaterialState([0.75, 0.4, 0.15]);
scene += ScriptedNodeRendererState(|node| {
    let distance = node.getWorldPosition().distance(frameContext.getCamera().getWorldPosition());
    node.setMesh(if distance < 10 { fine } else { coarse });
    MinSG::FrameContext::PASS_ON
});
for i in 0..6 { scene += GeometryNode(fine).moveRel([1.6 * i - 2, 0, -2.2 * i]); }

setActiveCamera(CameraNode(45).setRelPosition([-0.6, 1.8, 6]).lookAt([-0.3, 0, -3]));
selectScene(scene);
