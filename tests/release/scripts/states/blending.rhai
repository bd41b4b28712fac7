// BlendingState combines each fragment with what is already there. Here: four presets over the same stripes.
let scene = ListNode();
getDefaultLight().deactivate();

for (color, row) in ["#202020", "#2a7fff", "#f0f0f0"] {
    scene += GeometryNode(MeshBuilder::createRectangle(4.8, 0.5)).moveRel([0, 0.5 - 0.5 * row, 0]).addState(MaterialState(color));
}
for (preset, column) in ["alpha", "additive", "multiply", "screen"] {
    let patch = GeometryNode(MeshBuilder::createRectangle(0.9, 2)).moveRel([1.1 * column - 1.65, 0, 0.01]);
    patch += MaterialState([1, 0.45, 0.1, 0.6]);
    patch += BlendingState(preset);
    scene += patch.setName(preset);
}
setActiveCamera(CameraNode().moveRel([0, 0, 3.6]));
selectScene(scene);
