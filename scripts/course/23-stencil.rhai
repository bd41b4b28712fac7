// The stencil.

// No depth test: later nodes cover earlier ones.
let scene = ListNode().addState(DepthState(false));
scene += landscape("lightskyblue", "seagreen");

let lens = disc(0.5, 0, 1, "white").setName("lens");
lens += StencilState().setFunction("always", 1)
    .setOperations("keep", "keep", "keep");
scene += lens;

let night = landscape("midnightblue", "darkslategrey");
night.setName("night");
night += disc(0.8, 0.5, 0.2, "ivory");
night += StencilState().setFunction("always", 1);
scene += night;

let sun = disc(-0.45, 0.6, 0.5, "gold");
scene += sun;

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn disc(x, y, radius, color) {
    GeometryNode(createCircle(radius, 96))
        .setPosition(x, y, 0).setColor(color)
}

fn landscape(sky, land) {
    ListNode().addChild(disc(0, 0, 3, sky))
        .addChild(disc(-1.2, -2.6, 2.3, land))
        .addChild(disc(1.4, -3, 2.5, land))
}

// ---- The text and the tasks that the window shows. ----
task("Show the night only inside the lens: let the lens write, and the night test.",
    |image| image.matches(250, 150, "midnightblue") && image.matches(30, 30, "lightskyblue"),
    #{ hint: "Two changes: the lens must [[\"replace\"]] where it passes, and the night must test for [[\"equal\"]]." });
task("Show the sun only outside it.",
    |image| image.matches(130, 75, "gold") && image.matches(185, 110, "midnightblue"),
    #{ hint: "Give the sun a state like the night's, with [[\"notequal\"]]." });

lesson("The stencil", `
Beside its colour and its depth, each pixel has a small whole number that is yours to use: the **stencil**. It starts at
0. One shape writes a number there, and later shapes are drawn only where they find it. Mirrors, portals and outlines are
made so. Here a disc, the lens, is drawn first, and the night then covers it all.

A state has a test, which compares a reference with the stored number:

    setFunction("equal", 1)

[["notequal"]] is the opposite, and [["always"]] lets everything pass.

[[setOperations]] says what becomes of the stored number: for a fragment that fails the stencil test, one that fails the depth test, and one that
passes both. [["keep"]] leaves the number alone, and [["replace"]] stores the reference.

Choose *View*, *Channel*, *stencil* to see what has been written.
`);
