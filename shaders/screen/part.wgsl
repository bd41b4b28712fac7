// One tile of a picture. Settings: where it starts; and a colour to lay it over, unless that is clear.

@group(0) @binding(0) var source: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(source, vec2u(position.xy + settings[0].xy), 0);
    return select(color, vec4f(mix(settings[1].rgb, color.rgb, color.a), 1.0), settings[1].a > 0.0);
}
