// Averages the four passes that stand in for multisampling .

@group(0) @binding(0) var first: texture_2d<f32>;
@group(0) @binding(1) var second: texture_2d<f32>;
@group(0) @binding(2) var third: texture_2d<f32>;
@group(0) @binding(3) var fourth: texture_2d<f32>;

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = vec2u(position.xy);
    return (textureLoad(first, at, 0) + textureLoad(second, at, 0) + textureLoad(third, at, 0) + textureLoad(fourth, at, 0)) / 4.0;
}
