// A Gaussian blur along one direction. It runs twice, across and down. The radius is in pixels, and three deviations.

struct Uniforms { radius: f32, direction: vec2f }

fn fragment(in: Fragment) -> vec4f {
    let radius = max(uniforms.radius, 0.01);
    let taps = min(ceil(radius), 64.0);
    let stride = max(radius / taps, 1.0);
    var sum = vec4f(0.0);
    var total = 0.0;
    for (var tap = -taps; tap <= taps; tap += 1.0) {
        let deviations = 3.0 * tap * stride / radius;
        let weight = exp(-0.5 * deviations * deviations);
        sum += weight * sample_texture_level(0, in.uv + uniforms.direction * tap * stride / frame.size, 0.0);
        total += weight;
    }
    return sum / total;
}
