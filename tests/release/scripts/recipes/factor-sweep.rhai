// One blend state for each combination of parameters, on a labelled sheet.
//   pellucid render scripts/recipes/factor-sweep.rhai --sheet factors.png \
//       --sweep src=ONE,SRC_ALPHA,DST_COLOR --sweep dst=ZERO,ONE,ONE_MINUS_SRC_ALPHA,SRC_COLOR
configure(#{ size: [200, 150] });
allow("straight-alpha");
getDefaultLight().deactivate();

let scene = ListNode();
scene += BlendingState(param("src", "SRC_ALPHA"), param("dst", "ONE_MINUS_SRC_ALPHA"));
let disc = MeshBuilder::createDiscSector(0.6, 48);
for (color, i) in [[1, 0.2, 0.2, 0.6], [0.2, 1, 0.2, 0.6], [0.2, 0.2, 1, 0.6]] {
    let angle = i * 2 * PI() / 3;
    scene += GeometryNode(disc).rotateLocal_deg(90, [0, 1, 0]).moveRel([0.35 * sin(angle), 0.35 * cos(angle) - 0.08, 0.01 * i]).addState(MaterialState(color));
}
setActiveCamera(CameraNode().moveRel([0, 0, 1.8]));
selectScene(scene);
