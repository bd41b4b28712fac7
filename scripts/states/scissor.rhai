// ScissorState keeps a rectangle of pixels. The ring is filled in the left half, and shows its edges in the right.
configure(#{ size: [320, 240] });
let ring = createTorus(0.6, 1.3, 32, 12);
let scene = ListNode().rotateLocal_deg(35, [1, 0, 0]).addState(MaterialState([0.9, 0.7, 0.2]));
scene += GeometryNode(ring).addState(ScissorState(Rect(0, 0, 160, 240)));
scene += GeometryNode(ring).addState(ScissorState(Rect(160, 0, 160, 240))).addState(PolygonModeState("LINE"));
selectScene(scene);
