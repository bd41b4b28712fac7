// One point on each pixel that was listed for sorting.

@vertex
fn vertex(@location(0) listed: u32) -> @builtin(position) vec4f {
    let centre = vec2f(region.origin + vec2(listed & 0xffffu, listed >> 16u)) + 0.5;
    return vec4f((centre / vec2f(textureDimensions(backdrop)) - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
}
