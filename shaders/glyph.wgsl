// How much of a pixel a glyph covers. `src/text/cell.rs` says what its cell of the sheet holds. Lengths are in texels.

#each AFTER_UNITS @group(1) @binding($ * 2) var pellucid_sheet: texture_2d<f32>;
#each AFTER_UNITS @group(1) @binding($ * 2 + 1) var pellucid_sheet_sampler: sampler;

fn pellucid_cell_word(cell: vec2u, index: u32) -> u32 {
    let bytes = vec3u(round(textureLoad(pellucid_sheet, cell + vec2(index % 64u, index / 64u), 0).rgb * 255.0));
    return bytes.r | (bytes.g << 8u) | (bytes.b << 16u);
}

fn pellucid_cell_point(cell: vec2u, index: u32) -> vec2f {
    let word = pellucid_cell_word(cell, index);
    return vec2f(vec2(word & 4095u, word >> 12u)) / 64.0;
}

// A ray along x from the origin meets a curve, which is given in pixels. x: what that adds to the share of the ray's first
// pixel that is inside. y: how near that pixel's centre the two meet, from 0 to 1.
fn pellucid_crossing(start: vec2f, control: vec2f, end: vec2f) -> vec2f {
    let direction = f32(start.y > 0.0) - f32(end.y > 0.0);
    let slope = start.y - control.y;
    let root = sqrt(max(control.y * control.y - start.y * end.y, 0.0));
    let t = saturate(abs(start.y) / max(abs(slope) + root, 1e-20));
    let x = mix(mix(start.x, control.x, t), mix(control.x, end.x, t), t);
    return vec2f(direction * saturate(x + 0.5), abs(direction) * saturate(1.0 - 2.0 * abs(x)));
}

fn pellucid_glyph_coverage(sampled: vec2f) -> f32 {
    let dx = dpdx(sampled);
    let dy = dpdy(sampled);
    let per_pixel = max(sqrt(dx * dx + dy * dy), vec2f(1e-6));
    // The pixel's centre: draws that stand in for samples would blur what is smooth already.
    let texel = sampled - dx * pellucid_view.jitter.x - dy * pellucid_view.jitter.y;
    let stored = textureSampleLevel(pellucid_sheet, pellucid_sheet_sampler, texel / vec2f(textureDimensions(pellucid_sheet)), 0.0);
    let depth = 12.0 * stored.a - 6.0;

    // Only near the edge of a glyph that is shown larger than its cell can the curves tell more.
    let cell = vec2u(texel) / 64u * 64u;
    var count = 0u;
    if max(per_pixel.x, per_pixel.y) < 0.8 && abs(depth) < 1.5 {
        count = pellucid_cell_word(cell, 0u);
    }
    let here = texel - vec2f(cell);
    var inside = vec2f();
    var nearness = vec2f();
    for (var curve = 0u; curve < count; curve++) {
        let start = (pellucid_cell_point(cell, 3u * curve + 1u) - here) / per_pixel;
        let control = (pellucid_cell_point(cell, 3u * curve + 2u) - here) / per_pixel;
        let end = (pellucid_cell_point(cell, 3u * curve + 3u) - here) / per_pixel;
        let across = pellucid_crossing(start, control, end);
        let up = pellucid_crossing(start.yx, control.yx, end.yx);
        inside += vec2f(across.x, up.x);
        nearness = max(nearness, vec2f(across.y, up.y));
    }
    // The ray that meets an edge more squarely knows better.
    let by_curves = dot(saturate(abs(inside)), nearness + 1e-3) / (nearness.x + nearness.y + 2e-3);
    return select(by_curves, saturate(depth / min(length(per_pixel) * sqrt(0.5), 11.0) + 0.5), count == 0u);
}
