// Tone mapping. Settings: the curve, numbered as `ToneMapping` is; the exposure; and whether colours are sRGB, not light.

@group(0) @binding(0) var source: texture_2d<f32>;

// Khronos PBR Neutral.
fn neutral(light: vec3f) -> vec3f {
    let least = min(light.r, min(light.g, light.b));
    let color = light - select(0.04, least - 6.25 * least * least, least < 0.08);
    let peak = max(color.r, max(color.g, color.b));
    if peak < 0.76 {
        return color;
    }
    let compressed = 1.0 - 0.24 * 0.24 / (peak - 0.52);
    return mix(vec3f(compressed), color * compressed / peak, 1.0 / (0.15 * (peak - compressed) + 1.0));
}

// Stephen Hill's fit of the reference and output transforms, as bright as three.js has it.
fn aces(light: vec3f) -> vec3f {
    let to_aces = mat3x3f(0.59719, 0.076, 0.0284, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
    let from_aces = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
    let x = to_aces * light / 0.6;
    return saturate(from_aces * ((x * (x + 0.0245786) - 0.000090537) / (x * (0.983729 * x + 0.432951) + 0.238081)));
}

// Troy Sobotka's AgX in Rec. 2020, with Benjamin Wrensch's polynomial for its curve.
fn agx(light: vec3f) -> vec3f {
    let to_wide = mat3x3f(0.6274, 0.0691, 0.0164, 0.3293, 0.9195, 0.088, 0.0433, 0.0113, 0.8956);
    let from_wide = mat3x3f(1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187);
    let inset = mat3x3f(0.856627, 0.137319, 0.111898, 0.095121, 0.761242, 0.076799, 0.048252, 0.101439, 0.811302);
    let outset = mat3x3f(1.127101, -0.14133, -0.14133, -0.110607, 1.157824, -0.110607, -0.016494, -0.016494, 1.251936);
    let x = saturate((log2(max(inset * to_wide * light, vec3f(1e-10))) + 12.47393) / 16.5);
    let curve = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    return saturate(from_wide * pow(max(outset * curve, vec3f(1e-10)), vec3f(2.2)));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let stored = textureLoad(source, vec2u(position.xy), 0);
    let exposed = stored.rgb * settings[0].y;
    let is_srgb = settings[0].z != 0.0;
    var light = clamp(select(exposed, decoded(exposed), is_srgb), vec3f(), vec3f(1e12));
    switch u32(settings[0].x) {
        case 1u: { light = neutral(light); }
        case 2u: { light = aces(light); }
        case 3u: { light = agx(light); }
        case 4u: { light /= 1.0 + light; }
        default: { return vec4f(exposed, stored.a); }
    }
    return vec4f(select(light, encoded(light), is_srgb), stored.a);
}
