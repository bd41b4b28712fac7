// Premultiplied alpha.

let scene = ListNode();
scene += pane(0, 0, 0, 3.6, 1, [0, 0, 0.8]).setName("stripe");

let panes = ListNode();
panes += BlendingState("premultiplied");
panes += pane(-1, 0, 1, 1.2, 2, Color4f(1, 0.8, 0, 0.5)).setName("glass");
panes += pane(1, 0, 1, 1.2, 2, Color4f(0.6, 0, 0, 1)).setName("glow");
scene += panes;

setBGColor([0, 0, 0]);
allow("straight-alpha");

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Premultiply the glass's colour, and keep its alpha at 0.5.",
    |image| image.matches(100, 150, [0.5, 0.4, 0.4]),
    #{ hint: "Multiply its red, green and blue by 0.5." });
task("Make the glow add its red without hiding the stripe. Change only its alpha.",
    |image| image.matches(300, 150, [0.6, 0, 0.8]),
    #{ hint: "The alpha says how much is blocked. It should block nothing." });

lesson("Premultiplied alpha", `
A straight colour is multiplied by its alpha while it is blended. A premultiplied one has had that done already, so its
source factor is [[ONE]]:

    result = source + destination × (1 − alpha)

The glass here is a straight colour under a premultiplied state, a common mistake. It comes out too bright, because
nothing ever halves it.

Why bother? Premultiplied colours filter and layer without fringes. And colour and alpha become independent: the colour
says how much light is added, the alpha how much is blocked. With alpha 0, nothing is blocked, and the same state gives
additive blending.
`);
