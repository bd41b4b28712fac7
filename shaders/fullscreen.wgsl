// One triangle that covers the target, for passes that work pixel by pixel. It lies on the far plane.

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4f(f32(corner & 1u) * 4.0 - 1.0, f32(corner & 2u) * 2.0 - 1.0, 1.0, 1.0);
}
