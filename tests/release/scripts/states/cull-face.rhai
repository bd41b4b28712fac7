// CullFaceState drops triangles by their winding on screen. Left: back faces go. Right: front faces go.
let scene = ListNode();
let box = MeshBuilder::createBox(Box(0, 0, 0, 1.6, 1.6, 1.6));
for (mode, side) in [Rendering::CULL_BACK, Rendering::CULL_FRONT] {
    let place = ListNode().moveRel([2.4 * side, 0, 0]).rotateLocal_deg(-25, [0, 1, 0]);
    place += GeometryNode(box).addState(MaterialState([0.2, 0.5, 0.7])).addState(CullFaceState().setCullMode(mode));
    place += GeometryNode(MeshBuilder::createSphere(24, 48)).scale(0.5).addState(MaterialState([0.9, 0.5, 0.1]));
    scene += place;
}
selectScene(scene);
