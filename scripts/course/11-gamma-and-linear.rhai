// Gamma and linear.

configure(#{ colorSpace: "gamma" });

let scene = ListNode();
scene += BlendingState("alpha");
setBGColor([0, 0, 0]);

// Left: white lines that cover half the area. Right: white at an alpha of one half.
for line in 0..50 { scene += pane(-0.8, 0.04 * line - 0.99, 0, 1.6, 0.02, [1, 1, 1]); }
scene += pane(0.8, 0, 0, 1.6, 2, [1, 1, 1, 0.5]).setName("veil");

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Blend in linear light, so that the veil comes out as 188.",
    |image| image.matches(280, 150, Color4ub(188, 188, 188)),
    #{ hint: "The colour space is set in [[configure]]." });

lesson("Gamma and linear", `
Step back from the screen until the lines blur. Both halves should give off half the light of white, yet the right one
is darker.

A stored value is not an amount of light. Screens follow the sRGB curve, which spends more of its 256 steps on dark
tones, where the eye is keener. The value 128 gives about 22% of white's light. Half the light is 188.

OpenGL blends the stored values unless it is told otherwise, and so does the [["gamma"]] colour space. [["linear"]] turns
colours into light, blends those, and encodes the result again.

Neither is wrong. Use gamma to match image editors, browsers and older programs; use linear to match the world.
`);
