// Filaments many times brighter than white, inside glass. A float format keeps that light through every wall, bloom
// spreads it, and tone mapping brings it back into the screen's range.
configure(#{ colorSpace: "linear", format: "rgba16f", toneMapping: "aces", frames: 120 });
setBGColor("#0b0d14");
getDefaultLight().deactivate();

// Glass shows most where it is seen edge on.
let glass = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let facing = abs(dot(in.world_normal, normalize(camera.position - in.world_position)));
        return vec4f(in.color.rgb * (0.25 + 0.6 * saturate(in.world_normal.y)), 0.05 + 0.7 * pow(1.0 - facing, 3.0));
    }`);

let scene = ListNode().addState(TransparencyRenderer("exact"));
scene += GeometryNode(createBox(Box(0, -0.5, 0, 60, 1, 60))).addState(MaterialState("#555a66"));
let filaments = [];
for lamp in [[-1.75, 0.2, 0.7, "#ff7a3d"], [0, -0.4, 1.0, "#3db8ff"], [1.5, 0.9, 0.55, "#ff4da6"]] {
    let radius = lamp[2];
    let color = Color4f(lamp[3]);
    let bulb = ListNode().moveRel([lamp[0], radius, lamp[1]]).scale(radius);
    bulb += GeometryNode(createSphere(48, 96)).addState(MaterialState(color)).addState(ShaderState(glass))
        .addState(BlendingState("alpha"));

    let filament = ListNode().addState(MaterialState([0, 0, 0]).setEmission((color * 3.2).setA(0)));
    for turn in 0..3 {
        filament += GeometryNode(createTorus(0.5, 0.535, 64, 8)).rotateLocal_deg(60 * turn + 20, [1, 0, 0.3]);
    }
    filaments.push(filament);
    let light = LightNode().setDiffuseLightColor(color * 1.6).setAmbientLightColor([0, 0, 0]).setQuadraticAttenuation(1.2);
    scene += bulb.addChild(filament).addChild(light);
    scene += LightingState(light);
}
addEffect("bloom", #{ strength: param("glow", 0.35, #{ min: 0, max: 2 }) });
addEffect("vignette");

onFrame(|frame| {
    for (filament, i) in filaments { filament.setRelRotation_deg(50 * i + 90 * frame.time, [0, 1, 0]); }
});
setActiveCamera(CameraNode(35).setRelPosition([0, 2, 6.4]).lookAt([-0.15, 0.7, 0]));
selectScene(scene);
