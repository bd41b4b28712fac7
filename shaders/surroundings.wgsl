// An environment as the background: the cube on unit 0, turned, and blurred by reading a smaller level.

struct Uniforms {
    // The cosine and the sine of its rotation.
    turn: vec2f,
    level: f32,
    // In radians.
    spread: f32,
    intensity: f32,
    // Given as mid grey, which is less than that in linear light.
    grey: vec4f,
}

fn fragment(in: Fragment) -> vec4f {
    let seen = view_direction(in.uv);
    let direction = vec3f(uniforms.turn.x * seen.x - uniforms.turn.y * seen.z, seen.y, uniforms.turn.y * seen.x + uniforms.turn.x * seen.z);
    var color = sample_cube_level(0, direction, uniforms.level).rgb;
    if uniforms.spread > 0.0 {
        // More taps hide the level's texels.
        for (var corner = 0u; corner < 8u; corner++) {
            let aside = vec3f((vec3(corner) >> vec3(0u, 1u, 2u)) & vec3(1u)) - 0.5;
            color += sample_cube_level(0, direction + aside * uniforms.spread, uniforms.level).rgb;
        }
        color /= 9.0;
    }
    if uniforms.grey.r < 0.4 {
        return vec4f(color * uniforms.intensity, 1.0);
    }
    let light = select(pow((max(color, vec3f()) + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045)) * uniforms.intensity;
    return vec4f(select(1.055 * pow(max(light, vec3f(1e-9)), vec3f(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308)), 1.0);
}
