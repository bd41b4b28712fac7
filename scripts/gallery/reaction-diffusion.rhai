// Gray and Scott's two chemicals, which spread and react until they grow like coral. Each pass reads the target that it
// draws into, so it takes up where the last one left off, in this frame or the one before.
configure(#{ frames: 400 });
let dish = RenderTarget(#{ size: [240, 180], format: "rgba16f" });
dish.getTexture().setWrap("repeat");

// Red holds how much of the first chemical is used up, so that the zeros of a new target are a full dish.
let react = Shader::createShader(`
    struct Uniforms { feed: f32, kill: f32 }

    fn at(uv: vec2f, x: f32, y: f32) -> vec2f {
        return sample_texture_level(0, uv + vec2f(x, y) / frame.size, 0.0).rg;
    }

    fn fragment(in: Fragment) -> vec4f {
        let here = at(in.uv, 0, 0);
        // Each of these lies between four texels, and so is their mean.
        let around = at(in.uv, 0.5, 0.5) + at(in.uv, -0.5, 0.5) + at(in.uv, 0.5, -0.5) + at(in.uv, -0.5, -0.5);
        let spread = (around / 4.0 - here) * vec2f(1.2, 0.6);
        let reaction = (1.0 - here.x) * here.y * here.y;
        let next = here + spread + reaction - here * vec2f(uniforms.feed, uniforms.feed + uniforms.kill);

        let place = in.pixel - frame.size / 2.0;
        let seeds = abs(length(place) - 30.0 - 9.0 * sin(5.0 * atan2(place.y, place.x))) < 2.0;
        return vec4f(next.x, select(next.y, 0.5, seeds && frame.index == 0u), 0.0, 1.0);
    }`);
react.setUniform("feed", param("feed", 0.0545, #{ min: 0.01, max: 0.08 }));
react.setUniform("kill", param("kill", 0.062, #{ min: 0.045, max: 0.07 }));
for step in 0..16 {
    addPass(#{ target: dish, shader: react, textures: [dish.getTexture()] });
}

// The second chemical is shown as a relief.
addPass(#{ name: "relief", textures: [dish.getTexture()], shader: Shader::createShader(`
    fn height(uv: vec2f) -> f32 {
        return sample_texture_level(0, uv, 0.0).g;
    }

    fn fragment(in: Fragment) -> vec4f {
        let reach = 1.0 / texture_size(0);
        let slope = height(in.uv + reach * vec2f(0.7, -0.7)) - height(in.uv - reach * vec2f(0.7, -0.7));
        let coral = mix(vec3f(0.85, 0.25, 0.3), vec3f(1.0, 0.8, 0.55), smoothstep(0.2, 0.4, height(in.uv)));
        let color = mix(vec3f(0.04, 0.12, 0.2), coral, smoothstep(0.08, 0.22, height(in.uv)));
        return vec4f(color * (1.0 + 2.2 * slope), 1.0);
    }`) });
