// A labelled diagram for slides: the directions in Phong's lighting. Try `-o diagram.png --size 1920x1440`.
configure(#{ size: [800, 600] });
let degrees = param("degrees", 45.0, #{ min: 10, max: 80, help: "From the normal to the light." });
setBGColor("white");
getDefaultLight().deactivate();
let scene = ListNode();
scene += GeometryNode(createPlane(3.4, 2.4)).setColor("#e9edf3").setPosition(0, -0.005, 0);
scene += createGroundGrid(2.4, 0.3).setColor("#c5ccd8").setScale(3.4 / 2.4, 1, 1);

fn label(text, color, at) { TextNode(text, #{ size: 0.15, color: color, billboard: true }).setPosition(at) }

fn arrow(name, direction, color) {
    let shaft = LineNode([Vec3(), direction * 1.5], #{ width: 4, color: color, arrow: true });
    ListNode().addChild(shaft).addChild(label(name, color, direction * 1.64))
}

fn angle(name, from, to, radius, color) {
    let towards = |t| lerp(from, to, t).getNormalized();
    let points = [];
    for step in 0..=24 { points.push(towards.call(step / 24.0) * radius); }
    ListNode().addChild(LineNode(points, #{ color: color })).addChild(label(name, color, towards.call(0.5) * (radius + 0.13)))
}

let normal = Vec3(0, 1, 0);
let light = Vec3(-sin(radians(degrees)), cos(radians(degrees)), 0);
let mirrored = reflect(-light, normal);
let eye = Vec3(0.9, 0.32, 0.2).getNormalized();
scene += arrow("n", normal, "#2b2b33");
scene += arrow("l", light, "#d98a00");
scene += arrow("r", mirrored, "#c23b4e");
scene += arrow("v", eye, "#2468b4");
scene += angle("θ", light, normal, 0.55, "#d98a00");
scene += angle("θ", normal, mirrored, 0.62, "#c23b4e");
scene += angle("α", mirrored, eye, 0.9, "#2468b4");
for tip in [light * 1.5, mirrored * 1.5, eye * 1.5] {
    scene += LineNode([tip, [tip.x, 0, tip.z], Vec3()], #{ width: 1.5, color: "#8a93a3", dash: true });
}

let formula = "I = kd · cos θ + ks · cosⁿ α";
getOverlay().addChild(TextNode(formula, #{ size: 30, color: "#2b2b33" }).setPosition(400, 555));
setActiveCamera(CameraNode(30, 0, 1, 20).setPosition(0.7, 2.4, 6.1).lookAt(0, 0.42, 0));
selectScene(scene);
