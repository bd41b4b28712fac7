// Ambient occlusion, step 1: how much of the half sphere over each point the depth buffer shows to be blocked.
// The radius is in the world's units; 0 is a twentieth of the picture's height, however far away the point is.

struct Uniforms { radius: f32 }

const TAPS = 16;

fn point_at(pixel: vec2f) -> vec3f {
    let uv = (clamp(floor(pixel), vec2f(0.0), frame.size - 1.0) + 0.5) / frame.size;
    return view_position(uv, sample_depth(uv));
}

// Towards the neighbour that is more surely on the same surface.
fn tangent(pixel: vec2f, point: vec3f, side: vec2f) -> vec3f {
    let ahead = point_at(pixel + side) - point;
    let behind = point - point_at(pixel - side);
    let takes_ahead = all(behind == vec3f()) || (any(ahead != vec3f()) && abs(ahead.z) < abs(behind.z));
    return select(behind, ahead, takes_ahead);
}

fn fragment(in: Fragment) -> vec4f {
    let pixel = in.uv * frame.size;
    let point = point_at(pixel);
    let normal = normalize(cross(tangent(pixel, point, vec2f(1, 0)), tangent(pixel, point, vec2f(0, 1))) + vec3f(0, 0, 1e-20));
    let height = 2.0 / abs(camera.clip_from_view[1].y) * select(-point.z, 1.0, camera.orthographic != 0u);
    let radius = select(uniforms.radius, height / 20.0, uniforms.radius <= 0.0);
    let reach = min(radius / height, 0.5) * frame.size.y;

    // The spiral turns through sixteen angles in each 4x4 block, which the second step averages.
    let block = vec2u(pixel) % 4u;
    let turn = f32((block.x * 4u + block.y * 7u + block.x / 2u * 2u) % 16u) / 16.0;
    var blocked = 0.0;
    for (var tap = 0; tap < TAPS; tap++) {
        let angle = f32(tap) * 2.39996 + turn * 6.28319;
        let away = 1.0 + reach * (f32(tap) + turn) / f32(TAPS);
        let offset = point_at(pixel + away * vec2f(cos(angle), sin(angle))) - point;
        let gap = length(offset) / radius;
        let elevation = dot(offset, normal) / radius / max(gap, 1e-6);
        blocked += max(elevation - 0.12, 0.0) * (1.0 - smoothstep(1.0, 2.5, gap));
    }
    return vec4f(select(vec3f(blocked / f32(TAPS)), vec3f(0.0), in.depth >= 1.0), 1.0);
}
