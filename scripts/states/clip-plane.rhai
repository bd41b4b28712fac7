// ClipPlaneState keeps one side of a plane. Each shell is cut a little further out than the one around it.
let scene = ListNode();
for (color, i) in [[0.2, 0.45, 0.75], [0.9, 0.7, 0.2], [0.85, 0.25, 0.2]] {
    let shell = GeometryNode(createSphere(48, 96)).scale(1 - 0.27 * i).addState(MaterialState(color));
    scene += shell.addState(ClipPlaneState([0, 0.17 * i, 0], [0, -1, 0]));
}
setActiveCamera(CameraNode(35).moveRel([1, 2, 3]).lookAt([0, -0.1, 0]));
selectScene(scene);
