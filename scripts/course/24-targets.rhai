// Render targets.

let toys = ListNode();
toys += toy(createSphere(0.45), -1.2, "tomato");
toys += toy(createBox(0.8), 0, "gold");
toys += toy(createCylinder(0.4, 0.8), 1.2, "deepskyblue");

let front = CameraNode(40).setPosition(0, 0.4, 4);
let above = CameraNode(40).setPosition(0, 3.5, 1.01)
    .lookAt([0, 0, 1]);

let film = RenderTarget(#{ size: [256, 144] });
addPass(#{ name: "film", target: film, scene: toys,
    camera: front, clear: "darkslateblue" });

let screen = GeometryNode(createRectangle(3.2, 1.8));
screen += LightingState(getDefaultLight())
    .setEnableLight(false);

let scene = ListNode().addChild(toys);
scene += screen.setPosition(0, 1.9, -1);

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
scene += GeometryNode(createBox(4.4, 0.1, 3.4))
    .setPosition(0, -0.05, 0.3).setColor("slategrey");
scene += GeometryNode(createBox(3.4, 2, 0.1))
    .setPosition(0, 1.9, -1.06).setColor("black");
setActiveCamera(CameraNode(38)
    .setPosition(0, 2, 6.5).lookAt([0, 1.15, 0]));
selectScene(scene);

fn toy(mesh, x, color) {
    GeometryNode(mesh).setPosition(x, 0.4, 1).setColor(color)
}

// ---- The text and the tasks that the window shows. ----
task("Show the film on the screen.",
    |image| image.matches(120, 62, "darkslateblue"),
    #{ hint: "[[screen += TextureState(film.getTexture());]]" });
task("Film the toys from above.",
    |image| image.matches(120, 62, "darkslateblue") && image.matches(244, 118, "darkslateblue") && image.matches(244, 78, "darkslateblue") && !image.matches(280, 98, "darkslateblue"),
    #{ hint: "The pass names its camera." });

lesson("Render targets", `
So far everything was drawn into the picture. A **render target** is a picture of your own, which nobody sees until it is
used as a texture.

A **pass** draws a scene, from a camera, into a target. Passes run before the main view, in every frame:

    addPass(#{ target: film, scene: toys, camera: front });

Afterwards [[film.getTexture()]] is a texture like any other. Monitors, mirrors, mini-maps and, later in this course,
shadows are all made this way.

The desktop program's Passes tab shows what each target holds. Try a [[size]] of [[[32, 18]]] too.
`);
