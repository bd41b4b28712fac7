// Textures.

let texture = Texture(heart());
texture.setFilter("linear");

// The u and v of each corner, from the bottom left.
let poster = quad([[0, 1], [1, 1], [1, 0], [0, 0]]);
let wall = quad([[0, 0], [1, 0], [1, 1], [0, 1]]);

let scene = ListNode().addState(TextureState(texture));
scene += poster.setPosition(-0.95, 0, 0);
scene += wall.setPosition(0.95, 0, 0);

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn quad(uvs) {
    let mb = MeshBuilder();
    for (corner, i) in [[-1, -1], [1, -1], [1, 1], [-1, 1]] {
        mb.texCoord0(uvs[i]);
        mb.addVertex(0.9 * corner[0], 0.9 * corner[1], 0);
    }
    GeometryNode(mb.addQuad(0, 1, 2, 3).buildMesh())
}

fn heart() {
    let rows = ["", "..oo.oo", ".o*ooooo", ".ooooooo",
        ".ooooooo", "..ooooo", "...ooo", "....o"];
    let image = Image(9, 9, "#ffe8c2");
    for (row, y) in rows {
        for (sign, x) in row {
            if sign == 'o' { image.setPixel(x, y, "crimson"); }
            if sign == '*' { image.setPixel(x, y, "pink"); }
        }
    }
    image
}

// ---- The text and the tasks that the window shows. ----
task("Turn the poster's heart the right way up.",
    |image| image.matches(105, 210, "crimson", 30) && image.matches(65, 90, "crimson", 30) && image.matches(65, 110, "pink", 30),
    #{ hint: "The bottom of an image is v = 0. The wall has its corners right." });
task("Make its texels crisp squares.",
    |image| image.matches(33, 150, "#ffe8c2") && image.matches(36, 150, "crimson"),
    #{ hint: "The other filter is [[\"nearest\"]]." });
task("Cover the wall with three rows of three hearts.",
    |image| [235, 295, 355].all(|x| [90, 150, 210].all(|y| image.matches(x, y, "crimson", 30) && image.matches(x - 27, y, "#ffe8c2", 30) && image.matches(x, y - 27, "#ffe8c2", 30))),
    #{ hint: "Let the wall's u and v run from 0 to 3." });

lesson("Textures", `
A **texture** is an image laid over triangles. Its pixels are called texels; this one has nine by nine.

Each vertex says where in the image it lies, with two coordinates: *u* from 0 at the left to 1 at the right, and *v* from
0 at the bottom to 1 at the top. They are mixed across the triangle as colours are, and each fragment looks its colour up.

A fragment seldom lands on a texel's centre. The **filter** decides what it gets:

- [["linear"]] mixes the four texels around it.
- [["nearest"]] takes the closest one.

Beyond 0 and 1 the image repeats, unless [[setWrap]] says otherwise. Click a pixel to see its *uv* and its texel.
`);
