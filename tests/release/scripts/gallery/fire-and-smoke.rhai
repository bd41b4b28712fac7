// Fire adds light, so its order does not matter. Smoke covers what is behind it, so it must be sorted.
configure(#{ frames: 90 });
setBGColor([0.1, 0.12, 0.18]);
getDefaultLight().deactivate();

let scene = ListNode();
scene += TransparencyRenderer();
scene += ShaderState(Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let softness = 1.0 - smoothstep(0.0, 0.5, distance(in.uv, vec2f(0.5)));
        return vec4f(in.color.rgb, in.color.a * softness);
    }
`));

let fire = ListNode().setName("fire").addState(BlendingState("additive")).addState(MaterialState([1, 0.42, 0.12]));
let smoke = ListNode().setName("smoke").addState(BlendingState("alpha")).addState(MaterialState([0.5, 0.5, 0.53]));
scene += fire;
scene += smoke;

let puff = MeshBuilder::createRectangle(1, 1);
let particles = [];
for i in 0..param("count", 360, #{ min: 0, max: 5000 }) {
    let node = GeometryNode(puff);
    let burns = i % 3 != 0;
    if burns { fire += node; } else { smoke += node; }
    particles.push(#{ node: node, burns: burns, birth: Rand::uniform(0, 1), x: Rand::normal(0, 0.22), z: Rand::normal(0, 0.2) });
}

// Each particle's place follows from the time alone, so the three seconds loop.
onFrame(|frame| {
    for p in particles {
        if p.burns {
            let age = (p.birth + frame.time) % 1.0;
            p.node.setRelPosition([p.x * (1 - 0.8 * age), 1.5 * age, p.z]).setScale(0.7 - 0.45 * age).setOpacity(0.3 * sin(PI() * age));
        } else {
            let age = (p.birth + frame.time / 3) % 1.0;
            p.node.setRelPosition([p.x * (1 + 2 * age) + 0.8 * age * age, 1 + 2 * age, p.z - 0.3]).setScale(0.6 + age).setOpacity(0.25 * sin(PI() * age));
        }
    }
});
setActiveCamera(CameraNode(45).moveRel([0, 1.5, 4.8]));
selectScene(scene);
