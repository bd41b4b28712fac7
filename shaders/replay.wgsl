// Draws one probed fragment onto a row of pixels from its own place to the end, so that the device's own blending
// leaves the result after fragment N in pixel N.

struct Replayed {
    @builtin(position) clip: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @location(0) color: vec4f) -> Replayed {
    return Replayed(vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner & 2u) * 2.0 - 1.0, 0.0, 1.0), color);
}

@fragment
fn fragment(in: Replayed) -> @location(0) vec4f {
    return in.color;
}
