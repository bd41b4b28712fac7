// PointParameterState sets the size and shape of points, in pixels.
let mb = MeshBuilder();
for i in 0..40 {
    mb.color(Color4f([0.9, 0.2, 0.1], [1, 0.9, 0.3], i / 39.0));
    mb.position([cos(i * 0.45), i * 0.08 - 1.6, sin(i * 0.45)]).addVertex();
}
let spiral = mb.buildMesh().setDrawPoints();

let scene = ListNode();
scene += GeometryNode(spiral).moveRel([-1.5, 0, 0]).addState(PointParameterState().setSize(5));
scene += GeometryNode(spiral).moveRel([1.5, 0, 0]).addState(PointParameterState().setSize(12).setPointSmoothingEnabled(true));
selectScene(scene);
