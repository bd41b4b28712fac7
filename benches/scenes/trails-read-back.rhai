// trails.rhai, with each step read back. It is a file of its own, because a script that may do that draws its passes twice.
let passes = param("passes", 4);

let smear = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let spot = f32(distance(in.uv, 0.5 + 0.3 * vec2f(cos(frame.time), sin(frame.time))) < 0.05);
        return 0.99 * sample_texture(0, in.uv + 0.5 / frame.size) + spot;
    }`);
let textures = [0, 1].map(|copy| createStdTexture(320, 180, true));
onFrame(|| for step in 0..passes {
    TextureProcessor().setInputTexture(textures[step % 2]).setOutputTexture(textures[1 - step % 2]).setShader(smear).execute();
});
addPass(#{ shader: smear, textures: [textures[0]] });
