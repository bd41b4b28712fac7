// Shadows.

let sun = LightNode(LightNode::DIRECTIONAL);
sun.setPosition(3, 3, 0).lookAt([0, 0, 0]);
sun.setAmbientLightColor([0.3, 0.33, 0.42]);

let scene = ListNode().addState(LightingState(sun));
scene += GeometryNode(createSphere(0.7))
    .setPosition(0, 2, 0).setColor("tomato");
scene += GeometryNode(createCylinder(0.06, 2))
    .setPosition(0, 1, 0).setColor("white");

// A towel, two units to the right of the pole.
scene += GeometryNode(createBox(1.3, 0.02, 0.9))
    .setPosition(2, 0, 0).setColor("turquoise");

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
scene += GeometryNode(createCylinder(3.6, 0.2, 96))
    .setPosition(0, -0.1, 0).setColor("wheat");
setActiveCamera(CameraNode(40)
    .setPosition(0, 4.5, 7).lookAt([0, 0.8, 0]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Make the sun cast shadows.",
    |image| { for y in range(160, 250, 4) { for x in range(60, 340, 4) { if brightness(image, x, y) < 100 && abs(x - 200) > 10 && !image.matches(x, y, getBGColor(), 40) { return true; } } } false },
    #{ hint: "[[sun.setCastShadows(true);]]" });
task("Move the sun so that the towel lies in the shade.",
    |image| brightness(image, 298, 183) < 100 && brightness(image, 200, 230) > 140,
    #{ hint: "The ball is 2 above the ground, and the towel 2 to its right. The sun belongs on that line, on the far side of the ball." });

fn brightness(image, x, y) { let seen = image.getPixel(x, y); (seen.r + seen.g + seen.b) / 3 }

lesson("Shadows", `
A point is in shadow if the light cannot see it. So the scene is first drawn *from the light*, into a target that keeps
only depth: the **shadow map**.

Then, in the main view, each fragment looks itself up in that map. If the light saw something nearer in that direction,
the fragment gets none of its diffuse or specular light. The ambient part stays, which is why shadows outdoors are blue.

A directional light has no place, only a direction: here, from its position to the origin.

The map has pixels of its own, so several are averaged to hide their steps. [[sun.setShadowSoftness(4)]] widens that.
Click in the shade, and the probe says how much of the light arrives.
`);
