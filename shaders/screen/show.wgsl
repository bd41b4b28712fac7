// Eight bits that a person can read, from colours or numbers.
//
// Settings: the way to read, numbered as `Reading` is, and the nearest and farthest depth. Then the scale and the
// offset from a pixel to a texel.

@group(0) @binding(0) var source: texture_2d<f32>;

// Neighbouring numbers get hues far apart.
fn distinct(number: f32) -> vec3f {
    let turn = f32((u32(number) * 40503u) & 0xffffu) / 65536.0;
    let hue = saturate(abs(fract(turn + vec3f(0.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
    return select(vec3f(), mix(vec3f(1.0), hue, 0.7) * (1.0 - 0.12 * f32(u32(number) % 3u)), number > 0.5);
}

// From blue at 1, through green, yellow and red, to white at 16.
fn heat(count: f32) -> vec3f {
    var stops = array(vec3f(0.1, 0.2, 0.7), vec3f(0.1, 0.7, 0.4), vec3f(0.95, 0.85, 0.1), vec3f(0.9, 0.15, 0.1), vec3f(1.0));
    let place = clamp(log2(max(count, 1.0)), 0.0, 3.999);
    return select(vec3f(), mix(stops[u32(place)], stops[u32(place) + 1u], fract(place)), count > 0.5);
}

fn nearness(depth: f32) -> vec3f {
    return vec3f(mix(1.0, 0.15, saturate((depth - settings[0].y) / (settings[0].z - settings[0].y))));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let texel = min(vec2u(position.xy * settings[1].xy + settings[1].zw), textureDimensions(source) - 1u);
    let value = textureLoad(source, texel, 0);
    let bytes = vec4u(round(saturate(value) * 255.0)) << vec4(0u, 8u, 16u, 24u);
    let number = bitcast<f32>(bytes.x | bytes.y | bytes.z | bytes.w);
    let stored_depth = value.r + (value.g + value.b / 1024.0) / 1024.0;
    switch u32(settings[0].x) {
        case 1u: { return vec4f(encoded(value.rgb), value.a); }
        case 2u: { return vec4f(nearness(number), 1.0) * f32(number != 0.0); }
        case 3u: { return vec4f(nearness(stored_depth) * f32(stored_depth < 1.0), 1.0); }
        case 4u: { return vec4f((value.rgb * 0.5 + 0.5) * value.a, value.a); }
        case 5u: { return vec4f(distinct(number), f32(number > 0.5)); }
        case 6u: { return vec4f(distinct(round(value.r)), f32(value.r > 0.5)); }
        case 7u: { return vec4f(heat(value.r), value.a); }
        default: { return value; }
    }
}
