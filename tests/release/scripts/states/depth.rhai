// DepthState chooses which fragments pass the depth test. The ring is drawn twice: as usual, and then only where
// something hides it.
let scene = ListNode().rotateLocal_deg(-20, [0, 1, 0]);
let ring = MeshBuilder::createTorus(0.9, 1.3, 64, 16);
scene += GeometryNode(MeshBuilder::createBox(Box(0, 0, 0.6, 1.4, 1.4, 1.8))).addState(MaterialState([0.25, 0.3, 0.4]));

let hidden = GeometryNode(ring).addState(MaterialState([0.9, 0.1, 0.1]));
hidden += DepthState().setFunction(Comparison::GREATER).setMask(false);
hidden += CullFaceState();
scene += hidden;
scene += GeometryNode(ring).addState(MaterialState([0.9, 0.7, 0.2]));
selectScene(scene);
