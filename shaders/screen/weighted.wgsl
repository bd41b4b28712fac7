// Lays the weighted average of the translucent fragments over the picture (McGuire and Bavoil, 2013).

@group(0) @binding(0) var sums: texture_2d<f32>;
@group(0) @binding(1) var weights: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let sum = textureLoad(sums, vec2u(position.xy), 0);
    let weight = textureLoad(weights, vec2u(position.xy), 0).r;
    // Half floats overflow to infinity under thousands of layers.
    let average = min(sum.rgb, vec3f(65000.0)) / clamp(weight, 1e-5, 65000.0);
    return vec4f(average, 1.0 - sum.a);
}
