// Change anything. Your edits stay in this browser,
// and Share puts them in a link.

let alpha = param("alpha", 0.55, #{ min: 0, max: 1 });

let ring = ListNode();
for (color, i) in ["tomato", "gold", "seagreen", "royalblue"] {
    let ball = GeometryNode(createSphere(0.5)).setColor(color);
    ring += ball.setPosition(1.3 * cos(1.571 * i), 0, 1.3 * sin(1.571 * i));
}

let glass = GeometryNode(createBox(1.5));
glass.setColor("lightcyan").setOpacity(alpha);

let scene = ListNode().addChild(ring).addChild(glass);
scene += TransparencyRenderer("exact");

onFrame(|frame| ring.setRelRotation_deg(25 * frame.time, [0, 1, 0]));

setBGColor("#161b26");
setActiveCamera(CameraNode(38)
    .setPosition(2.5, 2.6, 4.5).lookAt([0, -0.1, 0]));
selectScene(scene);
