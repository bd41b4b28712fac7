// StencilState marks pixels, and tests the marks. The ring marks its own; a fatter copy then shows only around them.
let scene = ListNode().rotateLocal_deg(35, [1, 0, 0]);
let ring = GeometryNode(createTorus(0.6, 1.3, 96, 32)).addState(MaterialState([0.2, 0.45, 0.75]));
scene += ring.addState(StencilState().setFunction("always", 1).setOperations("keep", "keep", "replace"));

let halo = GeometryNode(createTorus(0.52, 1.38, 96, 32)).addState(MaterialState([0, 0, 0]).setEmission([1, 0.8, 0.2, 0]));
scene += halo.addState(StencilState().setFunction("notequal", 1));
selectScene(scene);
