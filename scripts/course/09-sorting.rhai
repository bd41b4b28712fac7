// Sorting and its limits.

let scene = ListNode();
scene += BlendingState("alpha").setBlendDepthMask(false);

// Above: two panes, one behind the other.
scene += pane(-0.4, 0.7, 2, 1.8, 1, [1, 0, 0, 0.5]).setName("near");
scene += pane(0.4, 0.7, 1, 1.8, 1, [0, 0, 1, 0.5]).setName("far");

// Below: two panes that cross like an X, seen from the front.
scene += pane(0, -0.7, 0, 3, 1, [1, 0, 0, 0.5]).rotateLocal_deg(30, [0, 1, 0]).setName("red");
scene += pane(0, -0.7, 0, 3, 1, [0, 0, 1, 0.5]).rotateLocal_deg(-30, [0, 1, 0]).setName("blue");

setBGColor([0, 0, 0]);

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Add a renderer, so that red is in front in the upper pair.",
    |image| image.matches(200, 80, [0.5, 0, 0.25]),
    #{ hint: "Copy the line from the text to below the blending state." });
task("Get both sides of the crossed pair right.",
    |image| image.matches(130, 220, [0.5, 0, 0.25]) && image.matches(270, 220, [0.25, 0, 0.5]),
    #{ hint: "Sort the fragments, not the nodes." });

lesson("Sorting and its limits", `
Ordering nodes by hand fails as soon as the camera moves. A renderer can do it for each frame:

    scene += TransparencyRenderer("sorted");

It draws the opaque nodes first, then the translucent ones from back to front by their centres. That is what most games
do.

Orbit to look at the lower pair from above. Each pane is in front on one side, so no order of the two is right, and a
warning says so.

[["exact"]] sorts the fragments of each pixel, not whole nodes. It is always right, and costs more. [["weighted"]] does
not sort at all but averages: never quite right, and never jumping. *View*, *Transparency* tries each.
`);
