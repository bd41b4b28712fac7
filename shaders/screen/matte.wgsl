// Straight colour and coverage, from the same picture on black and on white.
//
// What shows of the white is what the scene lets through. That holds for any blend state, whatever it does to the
// framebuffer's alpha; and where the channels differ, the one that lets least through decides.

@group(0) @binding(0) var on_black: texture_2d<f32>;
@group(0) @binding(1) var on_white: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let color = textureLoad(on_black, vec2u(position.xy), 0).rgb;
    let through = textureLoad(on_white, vec2u(position.xy), 0).rgb - color;
    let alpha = saturate(1.0 - min(through.r, min(through.g, through.b)));
    return select(vec4f(), vec4f(color / alpha, alpha), alpha > 1e-4);
}
