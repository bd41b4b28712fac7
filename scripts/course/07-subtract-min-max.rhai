// Subtract, min and max.

let scene = ListNode();
scene += pane(0, 0, 0, 3.6, 1, [0.8, 0.6, 0.2]).setName("stripe");

let shadow = pane(-1, 0, 1, 1.2, 2, [0.2, 0.2, 0.2]).setName("shadow");
shadow += BlendingState(BlendFunc::ONE, BlendFunc::ONE).setBlendEquation(BlendEquation::FUNC_SUBTRACT);
scene += shadow;

let patch = pane(1, 0, 1, 1.2, 2, [0.2, 0.4, 0.9]).setName("patch");
patch += BlendingState(BlendFunc::ONE, BlendFunc::ONE).setBlendEquation(BlendEquation::FUNC_ADD);
scene += patch;

// ---- The stage: a flat view from -2 to 2 across and from -1.5 to 1.5 up, 100 pixels to the unit. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho().setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn pane(x, y, z, width, height, color) {
    GeometryNode(MeshBuilder::createRectangle(width, height)).moveRel([x, y, z]).addState(MaterialState(color))
}

// ---- The text and the tasks that the window shows. ----
task("Make the shadow take its 0.2 away from the stripe.",
    |image| image.matches(100, 150, [0.6, 0.4, 0]),
    #{ hint: "The stripe is the destination, and it must come first in the subtraction." });
task("Make the patch keep the brighter of the two, channel by channel.",
    |image| image.matches(300, 150, [0.8, 0.6, 0.9]),
    #{ hint: "One of the five equations takes the larger." });

lesson("Subtract, min and max", `
The two products need not be added. There are five equations:

    FUNC_ADD               src + dst
    FUNC_SUBTRACT          src − dst
    FUNC_REVERSE_SUBTRACT  dst − src
    MIN                    the smaller
    MAX                    the larger

The two subtractions are often mixed up, in tutorials too. The shadow here works out shadow − stripe, which is
below zero and is clamped to black.

[[MIN]] and [[MAX]] compare each channel on its own, and ignore the factors altogether.
`);
