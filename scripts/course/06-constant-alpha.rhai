// Constant alpha.

let scene = ListNode();
scene += pane(-0.5, 0, 0, 2, 2, [0, 0, 1]).setName("old picture");

let next = pane(0.5, 0, 1, 2, 2, [1, 1, 0]).setName("new picture");
next += BlendingState()
    .setBlendFuncSrc(BlendFunc::CONSTANT_ALPHA)
    .setBlendFuncDst(BlendFunc::CONSTANT_ALPHA)
    .setBlendConstAlpha(0.3);
scene += next;

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Make it a cross-fade: the two weights must add up to 1.",
    |image| { let seen = image.getPixel(200, 150); abs(seen.r + seen.b - 255) <= 3 },
    #{ hint: "The destination's factor must be one minus the source's." });
task("Fade four fifths of the way to yellow.",
    |image| image.matches(200, 150, [0.8, 0.8, 0.2]),
    #{ hint: "The constant is the new picture's share." });

lesson("Constant alpha", `
A blend state carries a constant colour of its own. With the [[CONSTANT_]] factors you can fade something that has no
alpha, without touching its mesh or its material.

Here both sides are weighed by the constant's alpha, 0.3. The weights add up to 0.6, so the picture loses light: the
overlap is darker than either colour.

A cross-fade keeps the brightness. Its weights add up to 1:

    result = source × c + destination × (1 − c)

The factor for 1 − c is [[ONE_MINUS_CONSTANT_ALPHA]].
`);
