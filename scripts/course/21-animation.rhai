// Animation.

let scene = ListNode();
scene += disc(0.35, "gold");
let planet = disc(0.16, "deepskyblue");
let moon = disc(0.07, "white");
scene += ListNode().addChild(planet).addChild(moon);

onFrame(|frame| {
    let year = 0.0;
    planet.setPosition(cos(year), sin(year), 1);

    let month = frame.time * TAU;
    let offset = Vec3(cos(month), sin(month), 0) * 0.35;
    moon.setPosition(offset + Vec3(1, 0, 1));
});

// ---- The stage. ----
configure(#{ size: [400, 300], frames: 120 });
setBGColor("#161b26");
getDefaultLight().deactivate();
scene += GeometryNode(createRingSector(0.99, 1.01, 96, 360))
    .rotateLocal_deg(90, [0, 1, 0]).setColor("slategrey");
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(scene);

fn disc(radius, color) {
    GeometryNode(createCircle(radius, 48)).setColor(color)
}

// ---- The text and the tasks that the window shows. ----
task("Send the planet round the sun, counter-clockwise, once in four seconds.",
    |image| image.matches(150, 63, "deepskyblue"),
    #{ frame: 40, hint: "A whole turn is [[TAU]]. How much of it has passed after [[frame.time]] seconds?" });
task("Make the moon circle the planet, wherever that is.",
    |image| image.matches(132, 33, "white"),
    #{ frame: 40, hint: "Add the offset to [[planet.position]]." });

lesson("Animation", `
A film is a row of still pictures. [[onFrame]] runs your code before each of them, and [[frame.time]] says how many
seconds have passed.

Work positions out from the time, and the motion has the same speed on every machine and at any frame rate. Going round
a circle is the cosine and the sine of a growing angle:

    let angle = frame.time * TAU / secondsPerTurn;

Motions add up. A moon's place is its planet's, plus its own offset.

Space pauses, and the arrow keys step. The tasks look at frame 40, as the target does. To make a film of it:

    pellucid render 21-animation.rhai -o orbit.gif
`);
