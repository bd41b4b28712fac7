// A first quad.

let mb = MeshBuilder();
mb.color(Color4f(1, 0, 0));
mb.position(Vec3(-1, -1, 0)); mb.addVertex();  // 0
mb.position(Vec3( 1, -1, 0)); mb.addVertex();  // 1
mb.position(Vec3( 1,  1, 0)); mb.addVertex();  // 2
mb.position(Vec3(-1,  1, 0)); mb.addVertex();  // 3
mb.addTriangle(0, 1, 2);

let scene = ListNode();
scene += GeometryNode(mb.buildMesh());

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Add the missing triangle, so that the square is whole.",
    |image| image.getPixel(130, 80) == image.getPixel(270, 220) && !image.matches(130, 80, getBGColor()),
    #{ hint: "The missing triangle has the corners 0, 2 and 3." });
task("Make it yellow.",
    |image, scene| image.matches(270, 220, [1, 1, 0]) && scene.getChild(0).getMesh().getColor(0).g < 1.01,
    #{ hint: "Full red, full green and no blue. Full is 1, not 255." });

lesson("A first quad", `
Change the code, and the picture follows as you type. If you make a mistake, the last good picture stays, and the line is
marked. Your tasks are under the picture.

A graphics card draws triangles. A [[MeshBuilder]] collects their corners, the vertices, and numbers them from 0. It
keeps a current position and a current colour, and [[addVertex()]] takes a copy of both.

A triangle is three of those numbers:

    mb.addTriangle(0, 1, 2);

Two triangles can share vertices, so a square needs only four: here 0 is at the bottom left and 2 at the top right.
List the corners counter-clockwise: that side is the
front.

A colour is red, green and blue, each from 0 to 1. Red and green light together look yellow.
`);
