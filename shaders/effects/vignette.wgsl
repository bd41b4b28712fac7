// Darkens towards the corners, which lie at a radius of 1.

struct Uniforms { strength: f32, radius: f32 }

fn fragment(in: Fragment) -> vec4f {
    let out = saturate((length(in.uv - 0.5) * sqrt(2.0) - uniforms.radius) / max(1.0 - uniforms.radius, 1e-3));
    let color = sample_texture_level(0, in.uv, 0.0);
    return vec4f(color.rgb * max(1.0 - uniforms.strength * smoothstep(0.0, 1.0, out), 0.0), color.a);
}
