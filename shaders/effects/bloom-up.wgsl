// Bloom, step 3, from the smallest level up: each level (unit 0) is mixed with the sum of the smaller ones (unit 1).

struct Uniforms { spread: f32 }

fn fragment(in: Fragment) -> vec4f {
    let reach = 0.6 / texture_size(1);
    let across = vec2f(reach.x, -reach.y);
    let wider = sample_texture_level(1, in.uv + reach, 0.0) + sample_texture_level(1, in.uv - reach, 0.0)
        + sample_texture_level(1, in.uv + across, 0.0) + sample_texture_level(1, in.uv - across, 0.0);
    // Very fine and very coarse levels are left out, so that the glow looks alike in pictures of any size.
    let side = min(frame.size.x, frame.size.y);
    let share = mix(saturate(uniforms.spread), 1.0, smoothstep(200.0, 400.0, side)) * smoothstep(3.0, 12.0, side);
    return mix(sample_texture_level(0, in.uv, 0.0), wider / 4.0, share);
}
