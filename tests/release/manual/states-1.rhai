let scene = ListNode().addState(MaterialState([0.7, 0.2, 0.2]));
scene += GeometryNode(createSphere(16, 32));                           // red, from the scene
scene += GeometryNode(createSphere(16, 32)).moveRel([2.2, 0, 0]).addState(MaterialState([0.2, 0.2, 0.7]));
selectScene(scene);
