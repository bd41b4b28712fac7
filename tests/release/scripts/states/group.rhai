// GroupState bundles states, so that nodes can share them all and one switch turns them off.
let look = GroupState();
look += TextureState(createChessTexture(64, 64, 8).setFilter("nearest"));
look += MaterialState([0.9, 0.5, 0.2]);
if !param("grouped", true) { look.deactivate(); }

let scene = ListNode();
scene += MaterialState([0.4, 0.5, 0.6]);
scene += GeometryNode(MeshBuilder::createSphere(32, 64)).moveRel([-2.2, 0, 0]).addState(look);
scene += GeometryNode(MeshBuilder::createSphere(32, 64));
scene += GeometryNode(MeshBuilder::createBox(Box(2.2, 0, 0, 1.5, 1.5, 1.5))).addState(look);
selectScene(scene);
