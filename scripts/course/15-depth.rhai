// Depth.

let scene = ListNode();
scene += GeometryNode(createCylinder(3.3, 0.2, 96))
    .setPosition(0, -0.1, 0).setColor("slategrey");

// It lies exactly in the floor.
let mark = GeometryNode(createPlane(3.4, 1.3, 9, 7));
scene += mark.setPosition(0, 0, 1.6).setColor("gold");

let chain = ListNode().setPosition(0, 1.3, 0);
chain += DepthState(false);
chain += ring(-0.6, 90, "tomato");
chain += ring(0.6, 10, "deepskyblue");
scene += chain;

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
setActiveCamera(CameraNode(36)
    .setPosition(0.8, 4, 6.6).lookAt([0, 0.8, 0.2]));
selectScene(scene);

fn ring(x, tilt, color) {
    GeometryNode(createTorus(0.7, 1.1, 64, 24)).setColor(color)
        .rotateLocal_deg(tilt, [1, 0, 0]).setPosition(x, 0, 0)
}

// ---- The text and the tasks that the window shows. ----
task("Make the rings link: each is in front of the other somewhere.",
    |image| isLinked(image),
    #{ hint: "Their depth test is off, so the later ring covers the earlier one everywhere." });
task("End the fight between the golden mark and the floor.",
    |image| { for x in 120..240 { for y in 240..256 { if image.getPixel(x, y).b > 60 { return false; } } } isLinked(image) },
    #{ hint: "Add [[mark += PolygonOffsetState(-1, -1);]] after the line that makes the mark." });

fn isLinked(image) {
    let red = image.getPixel(208, 104);
    let blue = image.getPixel(200, 148);
    red.r > red.b + 50 && blue.b > blue.r + 50
}

lesson("Depth", `
Painting far things first cannot draw a chain: neither ring is the farther one. So each pixel also stores the **depth**
of what it shows, from 0 at the near plane to 1 at the far plane. A new fragment is kept only if it is nearer, and the
order no longer matters.

Choose *View*, *Channel*, *depth* to look at it, or click a pixel to see each fragment's test.

Depth has only so many digits. Where two surfaces lie in one plane, rounding picks the winner, pixel by pixel. That is
**z-fighting**. A polygon offset pulls one of them towards the camera by a hair, for the test alone:

    PolygonOffsetState(-1, -1)

Most of the digits are spent close to the near plane. A near plane at 0.001 invites fights in the distance.
`);
