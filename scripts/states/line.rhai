// Without a LineState, lines are one pixel wide.
let scene = ListNode().addState(MaterialState("#ffc83d")).addState(PolygonModeState("line")).addState(CullFaceState());
scene += GeometryNode(createSphere(5, 8)).moveRel([-1.1, 0, 0]);
scene += GeometryNode(createSphere(5, 8)).moveRel([1.1, 0, 0]).addState(LineState(4));
setActiveCamera(CameraNode(40).setPosition(0, 1.5, 4.8).lookAt(0, 0, 0));
selectScene(scene);
