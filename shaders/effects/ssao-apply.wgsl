// Ambient occlusion, step 2: smooths what was found (unit 1), but not across edges, and darkens the picture by it.

struct Uniforms { strength: f32 }

fn fragment(in: Fragment) -> vec4f {
    let own = view_position(in.uv, in.depth).z;
    var sum = 0.0;
    var total = 0.0;
    for (var tap = 0; tap < 16; tap++) {
        let uv = in.uv + vec2f(vec2(tap % 4, tap / 4) - 2) / frame.size;
        let weight = f32(abs(view_position(uv, sample_depth(uv)).z - own) <= 0.03 * abs(own));
        sum += weight * sample_texture_level(1, uv, 0.0).r;
        total += weight;
    }
    let color = sample_texture_level(0, in.uv, 0.0);
    return vec4f(color.rgb * saturate(1.0 - 2.5 * uniforms.strength * sum / max(total, 1.0)), color.a);
}
