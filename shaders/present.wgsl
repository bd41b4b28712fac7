// Copies the picture into the window, pixel for pixel: upright, and opaque. The host puts `DECODE` in front of this
// file; it is true where the surface encodes what it is given as sRGB.

@group(0) @binding(0) var picture: texture_2d<f32>;

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> Corner {
    let uv = vec2f(f32(corner & 1u) * 2.0, f32(corner & 2u));
    return Corner(vec4f(uv * 2.0 - 1.0, 0.0, 1.0), uv);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    let stored = textureLoad(picture, vec2u(in.uv * vec2f(textureDimensions(picture))), 0).rgb;
    let decoded = select(pow((stored + 0.055) / 1.055, vec3f(2.4)), stored / 12.92, stored <= vec3f(0.04045));
    return vec4f(select(stored, decoded, DECODE), 1.0);
}
