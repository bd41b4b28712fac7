// A portal. A pass draws another world through the same camera, and the gate shows that picture at its own pixels.
configure(#{ colorSpace: "linear", format: "rgba16f", toneMapping: "neutral", frames: 240 });

fn land(ground, stone, seed) {
    Rand.setSeed(seed);
    let land = ListNode();
    land += GeometryNode(createBox(Box(0, -0.5, 0, 200, 1, 200))).addState(MaterialState(ground));
    let spire = createCone(1, 1, 5);
    for i in 0..140 {
        let place = Vec3(Rand.uniform(-30, 14), 0, Rand.uniform(-44, -5));
        let shape = GeometryNode(spire).rotateLocal_deg(90, [0, 0, 1]).scale([Rand.uniform(1, 4.5), 0.7, 0.7]);
        land += shape.moveRel(place).addState(MaterialState(stone));
    }
    land
}

// The other world: a sunset behind it, and fog in it. A second pass into a target can keep what the first drew.
let beyond = RenderTarget(#{ format: "rgba16f", samples: 4 });
addPass(#{ name: "sunset", target: beyond, shader: Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let towards = view_direction(in.uv);
        let sky = mix(vec3f(1.0, 0.42, 0.12), vec3f(0.25, 0.05, 0.3), saturate(towards.y * 4.0));
        let sun = smoothstep(0.9992, 0.9993, dot(towards, normalize(vec3f(-0.37, 0.12, -1.0))));
        return vec4f(sky + sun * vec3f(5.0, 3.5, 1.5), 1.0);
    }`) });
let haze = ShaderState(Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let thickness = 1.0 - exp(-0.018 * distance(in.world_position, camera.position));
        return mix(shade(in), vec4f(1.0, 0.42, 0.12, 1.0), thickness * thickness);
    }`));
addPass(#{ name: "desert", target: beyond, scene: land("#b8622f", "#5e2440", 2), state: haze, clear: false });

let gate = GeometryNode(createDiscSector(1.5, 96)).rotateLocal_deg(90, [0, 1, 0]).moveRel([0, 1.6, 0]);
gate += TextureState(beyond.getTexture());
gate += ShaderState(Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let out = length(in.position) / 1.5;
        let ripple = 0.006 * pow(out, 6.0) * sin(40.0 * out - 4.0 * frame.time);
        let uv = vec2f(in.pixel.x, frame.size.y - in.pixel.y) / frame.size;
        return sample_texture(0, uv + ripple) + pow(out, 24.0) * vec4f(1.5, 0.7, 0.2, 0.0);
    }`));
let rim = GeometryNode(createTorus(1.48, 1.56, 96, 12)).rotateLocal_deg(90, [1, 0, 0]).moveRel([0, 1.6, 0]);
rim += MaterialState([0, 0, 0]).setEmission([2.4, 1.5, 0.6, 0]);

let glow = LightNode().moveRel([0, 1.2, 0.8]).setDiffuseLightColor([2.2, 1.4, 0.8]).setQuadraticAttenuation(0.5);
let scene = land("#2a3c4c", "#1f5a5a", 1).addChild(gate).addChild(rim);
scene += LightingState(glow.setAmbientLightColor([0, 0, 0]));
setBGColor("#131c2e");
addEffect("fog", #{ density: 0.035, start: 7 });
addEffect("bloom", #{ strength: 0.4 });

let camera = CameraNode(40);
onFrame(|frame| camera.setRelPosition([2.4 * cos(frame.time * PI() / 4), 1.5, 6.4]).lookAt([0, 1.5, 0]));
setActiveCamera(camera);
selectScene(scene);
