// PolygonModeState draws triangles filled, as their edges, or as their corners.
let scene = ListNode();
scene += MaterialState([0.1, 0.25, 0.6]);
scene += CullFaceState();
scene += PointParameterState().setSize(3);
let ball = MeshBuilder::createSphere(10, 16);
for (mode, i) in [PolygonModeParameters::FILL, PolygonModeParameters::LINE, PolygonModeParameters::POINT] {
    scene += GeometryNode(ball).moveRel([2.3 * i - 2.3, 0, 0]).addState(PolygonModeState().setMode(mode));
}
setActiveCamera(CameraNode(25).setRelPosition([0, 4, 12]).lookAt([0, 0, 0]));
selectScene(scene);
