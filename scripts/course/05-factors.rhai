// Factors.

let scene = ListNode();
scene += pane(0, 0, 0, 3.6, 1, [0, 0.5, 1]).setName("stripe");

let lamp = pane(-1, 0, 1, 1.2, 2, [1, 0.25, 0]).setName("lamp");
lamp += BlendingState(BlendFunc::ONE, BlendFunc::ZERO);
scene += lamp;

let filter = pane(1, 0, 1, 1.2, 2, [1, 1, 0]).setName("filter");
filter += BlendingState(BlendFunc::ONE, BlendFunc::ZERO);
scene += filter;

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Make the lamp add its light to the stripe.",
    |image| image.matches(100, 150, [1, 0.75, 1]),
    #{ hint: "Both factors are [[ONE]]." });
task("Make the yellow filter multiply, so that the stripe turns green behind it.",
    |image| image.matches(300, 150, [0, 0.5, 0]),
    #{ hint: "The source's factor is [[DST_COLOR]], and the destination's stays [[ZERO]]." });

lesson("Factors", `
Both panes blend with [[ONE]] and [[ZERO]]: all of the source and none of the destination, which is the same as not
blending.

There are fifteen factors. Each is 0, 1, or something read from the source, the destination or a constant, or one minus
that. A [[_COLOR]] factor has its own value for each channel; an [[_ALPHA]] factor has one for all.

- Light adds: keep all of both sides. The sum is clamped to 1.
- A coloured filter multiplies: weigh the source by the destination's colour, [[DST_COLOR]], and add nothing.

To try factors quickly in the desktop program, click a pane and use its BlendingState in the Scene tab. Those edits last until you change the code,
and tick no task.
`);
