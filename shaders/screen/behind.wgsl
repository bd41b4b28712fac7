// The picture behind glass, as light, with what eight bits have cut off put back. Settings: whether colours are sRGB.

@group(0) @binding(0) var picture: texture_2d<f32>;
@group(0) @binding(1) var unclamped: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let drawn = textureLoad(picture, vec2u(position.xy), 0).rgb;
    let whole = select(drawn, max(drawn, textureLoad(unclamped, vec2u(position.xy), 0).rgb), drawn == vec3f(1.0));
    return vec4f(min(select(whole, decoded(whole), settings[0].x != 0.0), vec3f(6e4)), 1.0);
}
