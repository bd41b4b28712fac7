// The next mipmap level: a box filter, which along an odd side covers parts of three texels.

@group(0) @binding(0) var source: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = textureDimensions(source);
    let side = vec2f(size) / vec2f(max(size / 2u, vec2(1u)));
    let start = floor(position.xy) * side;
    var sum = vec4f();
    for (var tap = 0u; tap < 9u; tap++) {
        let texel = floor(start) + vec2f(vec2(tap % 3u, tap / 3u));
        let share = saturate(min(texel + 1.0, start + side) - max(texel, start)) / side;
        sum += textureLoad(source, min(vec2u(texel), size - 1u), 0) * share.x * share.y;
    }
    return sum;
}
