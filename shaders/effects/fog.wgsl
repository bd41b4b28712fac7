// Fades surfaces into a colour with their distance, as OpenGL's fog does: from `start` to `end`, or by `density`.
// The background stays. A colour with alpha 0 is the background's, and an end of 0 lies just behind the scene.

struct Uniforms { color: vec4f, start: f32, end: f32, density: f32 }

fn fragment(in: Fragment) -> vec4f {
    let away = -view_position(in.uv, in.depth).z;
    let fits_scene = uniforms.end <= 0.0;
    let start = select(uniforms.start, picture.nearest * 0.8, fits_scene && uniforms.start <= 0.0);
    let end = select(uniforms.end, picture.farthest * 1.1, fits_scene);
    let by_range = saturate((away - start) / max(end - start, 1e-20));
    let thickness = select(by_range, 1.0 - exp(-uniforms.density * max(away - uniforms.start, 0.0)), uniforms.density > 0.0);
    let color = sample_texture_level(0, in.uv, 0.0);
    let fog = mix(picture.background.rgb, uniforms.color.rgb, uniforms.color.a);
    return vec4f(mix(color.rgb, fog, thickness * f32(in.depth < 1.0)), color.a);
}
