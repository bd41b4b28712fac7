// Deferred shading: one pass notes what each pixel shows, and a second lights it, with far more than eight lights.
configure(#{ colorSpace: "linear", format: "rgba16f", toneMapping: "neutral", samples: 1, frames: 240 });
const LAMPS = 48;

let scene = ListNode();
scene += GeometryNode(createBox(Box(0, -0.5, 0, 40, 1, 40))).addState(MaterialState("#b9bcc4"));
let ball = createSphere(24, 48);
for x in -4..=4 {
    for z in -4..=4 {
        let shape = if (x + z) % 2 == 0 { ball } else { createBox(Box(0, 0, 0, 1.3, 2, 1.3)) };
        scene += GeometryNode(shape).scale(0.42).moveRel([1.6 * x, 0.42, 1.6 * z]).addState(MaterialState("#e6e6e6"));
    }
}
let bulbs = [];
let colors = [];
for i in 0..LAMPS {
    let color = Color4f(["#ff5a36", "#ffb02e", "#2ec4ff", "#8a5cff", "#2effa8"][i % 5]);
    colors.push(color);
    bulbs.push(GeometryNode(ball).scale(0.05).addState(MaterialState([0, 0, 0]).setEmission(color * 3)));
    scene += bulbs[i];
}

// A shader that gives a struct fills one of the target's colours with each member.
let surfaces = RenderTarget(#{ format: "rgba16f", colors: 3 });
addPass(#{ name: "surfaces", target: surfaces, scene: scene, clear: [0, 0, 0, 1], state: ShaderState(Shader::createShader(`
    struct Surface { color: vec4f, normal: vec4f, glow: vec4f }

    fn fragment(in: Fragment) -> Surface {
        return Surface(in.color, vec4f(in.world_normal, 1.0), vec4f(material.emission.rgb, 1.0));
    }`)) });

let lighting = addPass(#{
    name: "lighting",
    textures: [surfaces.getTexture(0), surfaces.getTexture(1), surfaces.getTexture(2), surfaces.getDepthTexture()],
    uniforms: #{ colors: colors },
    shader: Shader::createShader(`
    struct Uniforms { places: array<vec3f, ${LAMPS}>, colors: array<vec4f, ${LAMPS}> }

    fn fragment(in: Fragment) -> vec4f {
        let color = sample_texture(0, in.uv).rgb;
        let normal = sample_texture(1, in.uv).xyz;
        let point = (camera.world_from_view * vec4f(view_position(in.uv, sample_texture(3, in.uv).r), 1.0)).xyz;
        var sum = sample_texture(2, in.uv).rgb + 0.012 * color * (1.0 + normal.y);
        for (var i = 0; i < ${LAMPS}; i++) {
            let towards = uniforms.places[i] - point;
            let halfway = normalize(normalize(towards) - view_direction(in.uv));
            let shine = color * saturate(dot(normal, normalize(towards))) + pow(saturate(dot(normal, halfway)), 60.0);
            sum += uniforms.colors[i].rgb * shine / (1.0 + pow(1.3 * length(towards), 4.0));
        }
        return vec4f(sum, 1.0);
    }`),
});
addEffect("bloom", #{ strength: 0.3 });
addEffect("fxaa");

// Each lamp sways along a street between the shapes.
onFrame(|frame| {
    for (bulb, i) in bulbs {
        let along = 6 * sin(i * 2.4) + 1.5 * sin(frame.time * PI() / 4 + i);
        let street = 1.6 * (i / 2 % 8) - 5.6;
        bulb.setRelPosition(if i % 2 == 0 { [along, 0.55, street] } else { [street, 0.55, along] });
    }
    lighting.setUniform("places", bulbs.map(|bulb| bulb.getRelPosition()));
});
setActiveCamera(CameraNode(35).setRelPosition([5.5, 6, 9]).lookAt([0.6, 0, 0.8]));
