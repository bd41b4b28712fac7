// Projection.

let camera = CameraNode(60);
camera.setPosition(0, 0, 4);
camera.setNearFar(1, 10);

let scene = ListNode();
scene += GeometryNode(createSphere(0.8)).setColor("tomato");

// Twelve units behind the ball.
scene += GeometryNode(createTorus(5.2, 6, 96, 16))
    .rotateLocal_deg(90, [1, 0, 0])
    .setPosition(0, 0, -12).setColor("gold").setName("gate");

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
for step in 0..22 {
    scene += GeometryNode(createPlane(3, 1))
        .setPosition(0, -0.8, 9 - step)
        .setColor(["steelblue", "lightsteelblue"][step % 2]);
}
setActiveCamera(camera);
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("A golden gate stands behind the ball. Bring it into view.",
    |image| { for x in 210..400 { if isGold(image, x) { return true; } } false },
    #{ hint: "The gate is 16 units from the camera. Which plane cuts it off? Leave room to step back." });
task("Step back to z = 12, and narrow the angle until the ball is as large as it was.",
    |image| isGold(image, 382) && isRed(image, 246) && !isRed(image, 259),
    #{ hint: "Three times as far needs a third of the tangent of half the angle. That makes about 22°." });

fn isGold(image, x) { let seen = image.getPixel(x, 150); seen.g > seen.b + 70 }
fn isRed(image, x) { let seen = image.getPixel(x, 150); seen.r > seen.g + 50 }

lesson("Projection", `
A camera sees a **frustum**: a pyramid with its tip cut off. Four numbers shape it: the vertical angle, the picture's
proportions, and the distances of the **near** and **far** planes. Whatever lies outside is clipped away.

The projection matrix puts a vertex's distance into its fourth coordinate, *w*. Dividing by *w* is all there is to
perspective:

    size in the picture = size / (distance × tan(angle / 2))

So you can trade the angle against the distance. The ball keeps its size, while everything behind it swells. Films call
that a dolly zoom. A wide angle from near by deepens a scene; a narrow one from afar flattens it.

Click the ball, and open *From the vertices* in the probe to see *w*.
`);
