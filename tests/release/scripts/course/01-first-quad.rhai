// A first quad. Edit this file and save it; the window follows.

let mb = MeshBuilder();
mb.color(Color4f(1, 0, 0));
mb.position(Vec3(-1, -1, 0)); mb.addVertex();   // 0: bottom left
mb.position(Vec3( 1, -1, 0)); mb.addVertex();   // 1: bottom right
mb.position(Vec3( 1,  1, 0)); mb.addVertex();   // 2: top right
mb.position(Vec3(-1,  1, 0)); mb.addVertex();   // 3: top left
mb.addTriangle(0, 1, 2);

let scene = ListNode();
scene += GeometryNode(mb.buildMesh());

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Add the missing triangle, so that the square is whole.",
    |image| image.getPixel(130, 80) == image.getPixel(270, 220) && !image.matches(130, 80, getBGColor()));
task("Make it yellow.",
    |image| image.matches(270, 220, [1, 1, 0]));

lesson("A first quad", `
Open this lesson's file in any editor. Each time you save it, the picture follows. If you make a mistake, the last good
picture stays, with the error above it.

A graphics card draws triangles. A [[MeshBuilder]] collects their corners, the vertices, and numbers them from 0. It
keeps a current position and a current colour, and [[addVertex()]] takes a copy of both.

A triangle is three of those numbers:

    mb.addTriangle(0, 1, 2);

Two triangles can share vertices, so a square needs only four. List the corners counter-clockwise: that side is the
front.

A colour is red, green and blue, each from 0 to 1. Red and green light together look yellow.

Next: [[pellucid learn 2]]
`);
