// PolygonOffsetState moves depth. The faces are pushed back a little, so that their edges show whole.
let ball = createSphere(10, 16);
let scene = ListNode();
scene += GeometryNode(ball).addState(MaterialState([0.9, 0.7, 0.3])).addState(PolygonOffsetState(1, 1));
scene += GeometryNode(ball).addState(MaterialState([0, 0, 0])).addState(PolygonModeState("LINE"));
setActiveCamera(CameraNode(35).moveRel([1, 1.5, 3.4]).lookAt([0, 0, 0]));
selectScene(scene);
