// A chain of passes that each blur the one before a little. The first reads the last, so every frame builds on all others.
let passes = param("passes", 4);

let smear = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let spot = f32(distance(in.uv, 0.5 + 0.3 * vec2f(cos(frame.time), sin(frame.time))) < 0.05);
        return 0.99 * sample_texture(0, in.uv + 0.5 / frame.size) + spot;
    }`);
let trails = RenderTarget(#{ size: [320, 180] });
for step in 0..passes { addPass(#{ target: trails, shader: smear, textures: [trails.getTexture()] }); }
addPass(#{ shader: smear, textures: [trails.getTexture()] });
