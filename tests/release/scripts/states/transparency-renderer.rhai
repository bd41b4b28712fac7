// TransparencyRenderer draws the opaque nodes first, then the translucent ones back to front, whatever their order in
// the tree. These are added in the worst order: the nearest first, and the solid ball last.
let scene = ListNode();
scene += TransparencyRenderer(param("method", "sorted", #{ choices: ["sorted", "weighted", "exact"] }));

let pane = MeshBuilder::createRectangle(1.6, 1.6);
for (color, i) in [[1, 0.2, 0.1, 0.5], [0.1, 0.8, 0.2, 0.5], [0.1, 0.3, 1, 0.5]] {
    scene += GeometryNode(pane).moveRel([0, 0, 1.6 - 0.8 * i]).addState(MaterialState(color));
}
scene += GeometryNode(MeshBuilder::createSphere(32, 64)).scale(0.6).moveRel([0, 0, -0.9]).addState(MaterialState([0.8, 0.8, 0.8]));
selectScene(scene);
