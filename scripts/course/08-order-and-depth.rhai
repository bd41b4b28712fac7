// Order and depth writes.

let near = pane(-0.4, 0.2, 2, 1.8, 1.8, [1, 0, 0, 0.5]).setName("near");
let far = pane(0.4, -0.2, 1, 1.8, 1.8, [0, 0, 1, 0.5]).setName("far");

let scene = ListNode();
scene += BlendingState("alpha");
scene += near;
scene += far;

setBGColor([0, 0, 0]);
allow("depth-write-hides");

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Make the blue pane show where the two overlap.",
    |image| image.getPixel(200, 150).b > 30,
    #{ hint: "Add [[.setBlendDepthMask(false)]] to the blending state." });
task("Get the order right: the overlap should be half red and a quarter blue.",
    |image| image.matches(200, 150, [0.5, 0, 0.25]),
    #{ hint: "Add the far pane to the scene first." });

lesson("Order and depth writes", `
Where the panes overlap, the blue one is gone. Click there to see why.

Nodes draw in the order they were added. The red pane comes first and writes its depth, as any fragment does, however
translucent. The blue one is farther away, so it fails the depth test and is never blended.

One cure is to stop the depth writes:

    BlendingState("alpha")
        .setBlendDepthMask(false)

Now both are drawn, but blue is laid over red, though it is behind. Whatever is blended last counts most, so
translucent things must also be drawn back to front.
`);
