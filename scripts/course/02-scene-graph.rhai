// The scene graph.

let cart = ListNode().setName("cart");
cart += pane(0, 0, 0, 1.2, 0.6, [0.9, 0.5, 0.1]).setName("body");
cart += pane(-0.35, -0.4, 0.1, 0.3, 0.3, [0, 0, 0]).setName("left wheel");
cart.moveRel(Vec3(-1, 0, 0));

let scene = ListNode();
scene += pane(1, -0.7, 0, 1.6, 0.2, [0.2, 0.8, 0.3]).setName("parking place");
scene += cart;

// This wheel hangs on the scene, so it does not follow the cart.
scene += pane(0.35, -0.4, 0.1, 0.3, 0.3, [0, 0, 0]).setName("right wheel");

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
setBGColor("#bfe0f5");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Drive the cart onto the green place, at x = 1.",
    |image| image.matches(250, 150, [0.9, 0.5, 0.1]) && image.matches(350, 150, [0.9, 0.5, 0.1]),
    #{ hint: "Change the -1 in [[cart.moveRel]]." });
task("Make the right wheel part of the cart, so that it arrives too.",
    |image| image.matches(335, 195, [0, 0, 0]) && image.matches(265, 195, [0, 0, 0]),
    #{ hint: "It is added to [[scene]]. Add it to [[cart]]." });

lesson("The scene graph", `
A scene is a tree. A [[GeometryNode]] is a leaf that draws a mesh; a [[ListNode]] holds other nodes, which [[+=]] adds.
In the desktop program, the Scene tab shows the tree, and a click in the picture selects a node.

Every node has a position, a rotation and a scale, all relative to its parent. Move a parent and its children come
along; their own numbers stay as they were.

    cart.moveRel(Vec3(-1, 0, 0));

Moves add up. That line starts the cart at x = -1, so change it and do not add another.

States are inherited the same way. A state added to a node acts on everything below it, until a deeper state of the
same kind replaces it.
`);
