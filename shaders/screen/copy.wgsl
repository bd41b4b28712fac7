// Copies between any formats and sizes. Settings: texels to a pixel; and a factor for each channel.

@group(0) @binding(0) var source: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return textureLoad(source, vec2u(position.xy * settings[0].xy), 0) * settings[1];
}
