// A depth buffer as half floats, which every device can draw and filter: ten bits each in red and green, and the rest
// in blue. `pellucid_texel` puts them together again.

@group(0) @binding(0) var source: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let first = textureLoad(source, vec2u(position.xy), 0).r * 1024.0;
    let second = fract(first) * 1024.0;
    return vec4f(floor(first) / 1024.0, floor(second) / 1024.0, fract(second), 1.0);
}
