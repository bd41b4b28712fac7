// Lines along silhouettes, and along creases that are sharper than `angle` degrees. The width is in pixels.

struct Uniforms { color: vec4f, width: f32, angle: f32 }

fn point_at(uv: vec2f) -> vec3f {
    return view_position(uv, sample_depth(uv));
}

// How sharply the surface turns between the two neighbours, in degrees.
fn bend(uv: vec2f, point: vec3f, side: vec2f) -> f32 {
    let reach = side / frame.size;
    if any(uv - abs(reach) < vec2f(0.0)) || any(uv + abs(reach) > vec2f(1.0)) {
        return 0.0;
    }
    let before = point - point_at(uv - reach);
    let after = point_at(uv + reach) - point;
    return degrees(atan2(length(cross(before, after)), dot(before, after)));
}

fn fragment(in: Fragment) -> vec4f {
    let point = point_at(in.uv);
    let reach = max(ceil(uniforms.width / 2.0), 1.0);
    let slant = round(reach * 0.7);
    let bends = vec4f(
        bend(in.uv, point, vec2f(reach, 0.0)), bend(in.uv, point, vec2f(0.0, reach)),
        bend(in.uv, point, vec2f(slant, slant)), bend(in.uv, point, vec2f(slant, -slant)));
    // Where only some directions meet the edge, the pixel is on the line's rim.
    let meets = saturate((bends - 0.7 * uniforms.angle) / max(0.3 * uniforms.angle, 1e-3));
    let cover = saturate(dot(meets, vec4f(0.4))) * saturate(uniforms.width / (2.0 * reach)) * uniforms.color.a;
    return mix(sample_texture_level(0, in.uv, 0.0), vec4f(uniforms.color.rgb, 1.0), cover);
}
