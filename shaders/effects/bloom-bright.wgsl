// Bloom, step 1: what is bright enough to glow, at half the size.

struct Uniforms { threshold: f32 }

// It fades in from half of the threshold, so that nothing starts to glow all at once.
fn excess(color: vec3f) -> vec3f {
    let peak = max(color.r, max(color.g, color.b));
    let knee = max(uniforms.threshold * 0.5, 1e-4);
    let soft = clamp(peak - uniforms.threshold + knee, 0.0, 2.0 * knee);
    return color * max(peak - uniforms.threshold, soft * soft / (4.0 * knee)) / max(peak, 1e-4);
}

fn fragment(in: Fragment) -> vec4f {
    let color = clamp(sample_texture_level(0, in.uv, 0.0).rgb, vec3f(0.0), vec3f(60000.0));
    // A white background is no lamp.
    return vec4f(max(excess(color) - excess(picture.background.rgb), vec3f(0.0)), 1.0);
}
