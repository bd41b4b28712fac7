// The blend equation.

let scene = ListNode();
scene += pane(-0.5, 0, 0, 2, 2, [0, 0, 1]).setName("wall");

let glass = pane(0.5, 0, 1, 2, 1, Color4f(1, 0, 0, 0.5)).setName("glass");
scene += glass;

allow("unblended-alpha");

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Let the wall show through the glass.",
    |image| { let seen = image.getPixel(200, 150); seen.r > 30 && seen.b > 30 },
    #{ hint: "Copy the three lines from the text to below [[scene += glass;]]." });
task("Change the glass's alpha until the overlap is a quarter red and three quarters blue.",
    |image| image.matches(200, 150, [0.25, 0, 0.75]),
    #{ hint: "The alpha is the glass's share: the fourth number of its colour." });

lesson("The blend equation", `
The red pane has an alpha of 0.5, and hides the wall all the same. Alpha is only a fourth number. It does nothing until
a blend state uses it.

Blending combines the fragment being drawn, the source, with what is already there, the destination:

    result = source × source factor
           + destination × destination factor

The usual factors are the source's alpha, and one minus that:

    glass += BlendingState(
        BlendFunc::SRC_ALPHA,
        BlendFunc::ONE_MINUS_SRC_ALPHA);

That is the [["NonPremultiplied"]] preset; [["alpha"]] gives the same colours.

Click where the two overlap: the probe writes the sum out with the real numbers.
`);
