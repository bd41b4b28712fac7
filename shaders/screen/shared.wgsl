// What the shaders in this folder share. Each says what its `settings` mean.

@group(1) @binding(0) var<uniform> settings: array<vec4f, 2>;

fn decoded(color: vec3f) -> vec3f {
    return select(pow((max(color, vec3f()) + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn encoded(light: vec3f) -> vec3f {
    return select(1.055 * pow(max(light, vec3f(1e-9)), vec3f(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
}
