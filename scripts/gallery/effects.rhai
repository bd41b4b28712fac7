// One still life, for trying the built-in effects.
let effect = param("effect", "ssao", #{ choices: ["none", "bloom", "blur", "fxaa", "ssao", "outline", "fog", "vignette"] });
configure(#{ colorSpace: "linear", format: "rgba16f", samples: if effect == "fxaa" { 1 } else { 4 } });
if effect != "none" { addEffect(effect); }
setBGColor("#a9b8c9");

fn thing(mesh, color) { GeometryNode(mesh).addState(MaterialState(color)) }
let scene = ListNode();
scene += thing(createBox(Box(0, -0.1, -1.5, 6, 0.2, 7)), "#d8d4cc");
for step in 0..4 {
    scene += thing(createBox(Box(-1.4, 0.15 + 0.3 * step, -1.6 - 0.25 * step, 2, 0.3, 3 - 0.5 * step)), "#c9c2b6");
}
for z in 0..4 {
    scene += thing(createBox(Box(2, 0.9, 0.2 - 1.5 * z, 0.4, 1.8, 0.4)), "#7d9bb8");
}
scene += thing(createSphere(32, 64), "#d9603f").scale(0.55).moveRel([0.2, 0.55, -0.3]);
scene += thing(createTorus(0.25, 0.6, 64, 24), "#e3b23c").moveRel([-1.2, 0.175, 0.9]);
let lamp = thing(createSphere(16, 32), [0, 0, 0]).scale(0.16).moveRel([0.9, 0.16, 1.1]);
scene += lamp.addState(MaterialState([0, 0, 0]).setEmission([4, 3, 1.6, 0]));

getDefaultLight().setRelPosition([2, 5, 3]).lookAt([0, 0, 0]).setAmbientLightColor([0.65, 0.65, 0.7]);
setActiveCamera(CameraNode(36).setRelPosition([2.2, 3, 6]).lookAt([0.1, 0.4, -0.4]));
selectScene(scene);
