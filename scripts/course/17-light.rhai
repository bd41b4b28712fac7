// Light.

let lamp = LightNode(LightNode::POINT);
lamp.setPosition(3, 2, -3);
lamp.setAmbientLightColor([0, 0, 0]);

let paint = MaterialState([0.9, 0.25, 0.2]);
paint.setSpecular([0, 0, 0]);
paint.setShininess(1);

let scene = ListNode().addState(LightingState(lamp));
scene += GeometryNode(createSphere(64, 96)).addState(paint);

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
scene += GeometryNode(createCylinder(1.25, 0.15, 96))
    .setPosition(0, -1.07, 0).setColor("lightsteelblue");
setActiveCamera(CameraNode(30)
    .setPosition(0, 1, 6).lookAt([0, -0.1, 0]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Light the ball from the upper left, and from the camera's side.",
    |image| image.getPixel(150, 130).r > 130 && image.getPixel(200, 70).r > 110 && image.getPixel(255, 190).r < 90,
    #{ hint: "x grows to the right, y upwards and z towards you. Try (-3, 3, 4)." });
task("Give it a small white highlight.",
    |image| { let white = countWhite(image); white > 2 && white < 90 },
    #{ hint: "Make the specular colour white, and the shininess about 60." });
task("Lift the dark side out of black, but keep it darker than the lit side.",
    |image| image.getPixel(258, 195).r > 25 && image.getPixel(258, 195).r < 110,
    #{ hint: "Give the lamp an ambient colour of about 0.2." });

// Of every third pixel on the ball.
fn countWhite(image) {
    let count = 0;
    for y in range(60, 190, 3) { for x in range(130, 270, 3) { if image.getPixel(x, y).g > 190 && image.getPixel(x, y).r > 230 { count += 1; } } }
    count
}

lesson("Light", `
The classic model of light, after Phong and Blinn, adds three terms. In each, a colour of the lamp is multiplied by one of
the material.

| Term | Stands for | Depends on |
|---|---|---|
| Ambient | Light that has bounced around the room | Nothing |
| Diffuse | Light that a matte surface scatters | The lamp: *n · l* |
| Specular | The lamp's blurred mirror image | The lamp and the eye |

The highlight is (*n · h*) to the power of the **shininess**, where *h* points halfway between the lamp and the eye. The
higher the power, the smaller the spot.

Drag in the picture: the highlight follows you, and the diffuse light stays. Press R to go back.
`);
