// Rasterisation.

configure(#{ size: [40, 30], samples: 1 });
let scene = ListNode();

let mast = GeometryNode(createRectangle(0.4, 20));
scene += mast.setPosition(13.0, 17, 0).setColor("white");

let sail = MeshBuilder();
sail.color("white").addVertex(15, 9, 0);
sail.color("white").addVertex(34, 10, 0);
sail.color("white").addVertex(15, 27, 0);
scene += GeometryNode(sail.buildMesh());

let hull = MeshBuilder().color("peru");
hull.addVertices([[11, 3, 0], [29, 3, 0], [35, 7, 0], [6, 7, 0]]);
scene += GeometryNode(hull.addQuad(0, 1, 2, 3).buildMesh());

// ---- The stage. ----
setBGColor("#161b26");
getDefaultLight().deactivate();
scene += GeometryNode(createRectangle(40, 4))
    .setPosition(20, 2, 1).setColor("steelblue");
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(0, 40, 0, 30).moveRel([0, 0, 10]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("The mast is missing. Move it, without making it wider, so that it shows in column 13.",
    |image| image.getPixel(13, 12).r > 100 && image.matches(12, 12, getBGColor()) && image.matches(14, 12, getBGColor()),
    #{ hint: "Column 13 runs from x = 13 to x = 14. Where is its centre?" });
task("Make the sail's three corners red, lime and blue, in that order.",
    |image| leads(image, 16, 19, 0) && leads(image, 29, 18, 1) && leads(image, 15, 6, 2),
    #{ hint: "Each [[sail.color]] holds for the vertex after it. [[\"lime\"]] is pure green." });
task("Smooth the steps along the edges.",
    |image| [5, 6, 7, 8, 9].some(|x| image.getPixel(x, 24).r > 50 && image.getPixel(x, 24).r < 180),
    #{ hint: "Ask for four samples in the first line." });

// Whether one channel is well above the other two.
fn leads(image, x, y, channel) {
    let seen = image.getPixel(x, y).toArray();
    2 * seen[channel] > seen[0] + seen[1] + seen[2] + 60
}

lesson("Rasterisation", `
This picture is 40 pixels wide, and one unit is one pixel. **Rasterisation** decides which pixels a triangle gets, by one
rule: those whose *centre* lies inside it. Each of them is a **fragment**.

So a thin triangle can slip between the centres and vanish, as the mast has. Click where it should be: the probe
says how near it came.

Whatever the vertices carry is mixed across the triangle. A fragment near a corner gets most from that corner. The three
shares add up to 1, and are called **barycentric coordinates**.

A pixel is in or out, so slanted edges come out as steps: **aliasing**. Multisampling tests four points in each pixel,
and mixes the colours by how many are covered.
`);
