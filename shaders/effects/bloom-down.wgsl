// Bloom, step 2, again and again: half the size, and a little softer.

fn fragment(in: Fragment) -> vec4f {
    let reach = 0.5 / frame.size;
    let across = vec2f(reach.x, -reach.y);
    let corners = sample_texture_level(0, in.uv + reach, 0.0) + sample_texture_level(0, in.uv - reach, 0.0)
        + sample_texture_level(0, in.uv + across, 0.0) + sample_texture_level(0, in.uv - across, 0.0);
    return sample_texture_level(0, in.uv, 0.0) * 0.25 + corners * 0.1875;
}
