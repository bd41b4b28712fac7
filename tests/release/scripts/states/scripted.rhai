// ScriptedState runs a closure whenever its node is about to be drawn. This one hides the boxes outside a circle.
let radius = param("radius", 3.2, #{ min: 0, max: 6 });
let insideOnly = ScriptedState(|node| {
    if node.getWorldPosition().length() > radius { MinSG::STATE_SKIP_RENDERING } else { MinSG::STATE_OK }
});

let scene = ListNode().rotateLocal_deg(-30, [0, 1, 0]);
scene += MaterialState([0.2, 0.55, 0.4]);
let box = MeshBuilder::createBox(Box(0, 0, 0, 0.6, 0.6, 0.6));
for x in -4..=4 {
    for z in -4..=4 { scene += GeometryNode(box).moveRel([x, 0, z]).addState(insideOnly); }
}
setActiveCamera(CameraNode().setRelPosition([2, 5.5, 5.5]).lookAt([0, -0.5, 0]));
selectScene(scene);
