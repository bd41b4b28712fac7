// Anti-aliasing from the picture alone, after Timothy Lottes's FXAA: find an edge, follow it to the ends of its step,
// and mix in the other side by how near the end is.

struct Uniforms { threshold: f32 }

fn brightness(uv: vec2f) -> f32 {
    return sqrt(dot(saturate(sample_texture_level(0, uv, 0.0).rgb), vec3f(0.299, 0.587, 0.114)));
}

// How many pixels on the edge ends, and how the brightness differs there.
fn edge_end(start: vec2f, along: vec2f, level: f32, contrast: f32) -> vec2f {
    var reach = 0.0;
    var change = 0.0;
    for (var tap = 0; tap < 10 && abs(change) < contrast * 0.25; tap++) {
        reach += 1.0 + f32(tap / 4);
        change = brightness(start + along * reach) - level;
    }
    return vec2f(reach, change);
}

fn fragment(in: Fragment) -> vec4f {
    let x = vec2f(1.0 / frame.size.x, 0.0);
    let y = vec2f(0.0, 1.0 / frame.size.y);
    let own = brightness(in.uv);
    let sides = vec4f(brightness(in.uv - x), brightness(in.uv + x), brightness(in.uv - y), brightness(in.uv + y));
    let differences = abs(sides - own);
    let contrast = max(max(differences.x, differences.y), max(differences.z, differences.w));
    if contrast < max(uniforms.threshold, 1e-3) {
        return sample_texture_level(0, in.uv, 0.0);
    }

    let corners = vec4f(
        brightness(in.uv - x - y), brightness(in.uv + x - y), brightness(in.uv - x + y), brightness(in.uv + x + y));
    let bend_x = 2.0 * abs(sides.x + sides.y - 2.0 * own)
        + abs(corners.x + corners.y - 2.0 * sides.z) + abs(corners.z + corners.w - 2.0 * sides.w);
    let bend_y = 2.0 * abs(sides.z + sides.w - 2.0 * own)
        + abs(corners.x + corners.z - 2.0 * sides.x) + abs(corners.y + corners.w - 2.0 * sides.y);
    let is_level = bend_y >= bend_x;
    let pair = select(sides.xy, sides.zw, is_level);
    let is_first = abs(pair.x - own) >= abs(pair.y - own);
    let other = select(pair.y, pair.x, is_first);
    let across = select(x, y, is_level) * select(1.0, -1.0, is_first);
    let along = select(y, x, is_level);

    let level = (own + other) / 2.0;
    let back = edge_end(in.uv + across / 2.0, -along, level, abs(own - other));
    let forth = edge_end(in.uv + across / 2.0, along, level, abs(own - other));
    let nearer = select(forth, back, back.x < forth.x);
    let by_step = select(0.0, 0.5 - nearer.x / (back.x + forth.x), (nearer.y < 0.0) != (own < level));
    // A lone pixel has no edge to follow.
    let loneliness = smoothstep(0.0, 1.0, abs(dot(2.0 * sides + corners, vec4f(1.0 / 12.0)) - own) / contrast);
    return sample_texture_level(0, in.uv + across * max(by_step, 0.5 * loneliness * loneliness), 0.0);
}
