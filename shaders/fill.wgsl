// Fills the scissor's rectangle with the blend constant. `fullscreen.wgsl` goes in front.

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(1.0);
}
