let scene = ListNode();
scene += GeometryNode(MeshBuilder::createSphere(32, 64)).addState(MaterialState([0.9, 0.4, 0.1]));

let glass = GeometryNode(MeshBuilder::createRectangle(2, 2)).moveRel([0.8, 0, 1.2]);
glass += MaterialState([0.2, 0.5, 1, param("alpha", 0.5, #{ min: 0, max: 1 })]);
scene += glass;

scene += TransparencyRenderer();
selectScene(scene);
