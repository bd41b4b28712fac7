// Bloom, step 4: the glow (unit 1) is added to the picture.

struct Uniforms { strength: f32 }

fn fragment(in: Fragment) -> vec4f {
    let color = sample_texture_level(0, in.uv, 0.0);
    return vec4f(color.rgb + sample_texture_level(1, in.uv, 0.0).rgb * uniforms.strength, color.a);
}
