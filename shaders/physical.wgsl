// glTF's material model. Lamps follow Appendix B of its specification. Light from all sides is the split sum, with
// Fdez-Agüera's term for what bounces more than once, so that no energy is lost.

const pellucid_pi = 3.14159265;

struct PellucidSurface {
    base: vec3f,
    normal: vec3f,
    towards_eye: vec3f,
    metallic: f32,
    roughness: f32,
    // What the part that is no metal reflects head on, and at a grazing angle.
    head_on: vec3f,
    grazing: f32,
    transmission: f32,
    coat_normal: vec3f,
    coat_roughness: f32,
    sheen: vec3f,
    sheen_roughness: f32,
}

// For the surface, its sheen and its coat.
struct PellucidLayers {
    base: vec3f,
    sheen: vec3f,
    coat: vec3f,
}

fn pellucid_placed(map: i32, uv: vec2f) -> vec2f {
    let placement = pellucid_state.shading.maps[map];
#if MORE_UVS
    let own = select(uv, select(pellucid_measures.more_uvs.xy, pellucid_measures.more_uvs.zw, placement.uv_set == 2u), placement.uv_set != 0u);
#else
    let own = uv;
#end
    return placement.linear.xy * own.x + placement.linear.zw * own.y + placement.offset;
}

fn pellucid_map_texel(map: i32, texel: vec4f) -> vec4f {
    if pellucid_state.shading.maps[map].is_encoded != 0u {
        return vec4f(pellucid_to_light(texel.rgb), texel.a);
    }
    return texel;
}

fn pellucid_bumped(normal: vec3f, texel: vec4f, scale: f32) -> vec3f {
#if TANGENTS
    let tangent = pellucid_unit(pellucid_measures.tangent.xyz - normal * dot(normal, pellucid_measures.tangent.xyz));
    let bump = (texel.xyz * 2.0 - 1.0) * vec3f(scale, scale, 1.0);
    let bumped = mat3x3f(tangent, cross(normal, tangent) * sign(pellucid_measures.tangent.w), normal) * bump;
    // Where there is no map, alpha is negative.
    return select(normal, pellucid_unit(bumped), texel.a >= 0.0);
#else
    return normal;
#end
}

// A highlight that is smaller than a pixel would sparkle. The filter and its figures are Tokuyoshi and Kaplanyan's.
fn pellucid_widened_roughness(roughness: f32) -> f32 {
    let alpha = saturate(roughness) * saturate(roughness);
    let turn = pellucid_measures.curvature;
    return clamp(sqrt(sqrt(alpha * alpha + min(turn * turn / pellucid_pi, 0.18))), 0.03, 1.0);
}

fn pellucid_schlick(cosine: f32) -> f32 {
    let rest = 1.0 - saturate(cosine);
    return rest * rest * rest * rest * rest;
}

// The distribution times the visibility, times π and the cosine.
fn pellucid_ggx(normal: vec3f, towards_eye: vec3f, towards_light: vec3f, roughness: f32) -> f32 {
    let alpha2 = roughness * roughness * roughness * roughness;
    let halfway = pellucid_unit(towards_eye + towards_light);
    let cosines = vec2f(saturate(dot(normal, towards_light)), abs(dot(normal, towards_eye)));
    let masking = cosines + sqrt(alpha2 + (1.0 - alpha2) * cosines * cosines);
    // The sine from a cross product, which keeps its digits near the peak.
    let tilt = cross(normal, halfway);
    let spread = mix(alpha2, 1.0, dot(tilt, tilt));
    return alpha2 / (spread * spread) / (masking.x * masking.y) * cosines.x;
}

#if LAMPS
fn pellucid_answer(surface: PellucidSurface, towards_light: vec3f) -> PellucidLayers {
    var layers: PellucidLayers;
    let incidence = dot(surface.normal, towards_light);
    let halfway = pellucid_unit(surface.towards_eye + towards_light);
    let edge = pellucid_schlick(dot(surface.towards_eye, halfway));
    let highlight = pellucid_ggx(surface.normal, surface.towards_eye, towards_light, surface.roughness);
    let fresnel = mix(surface.head_on, vec3f(surface.grazing), edge);
    let body = surface.base * (1.0 - max(fresnel.r, max(fresnel.g, fresnel.b))) * (1.0 - surface.transmission) * max(incidence, 0.0);
    layers.base = mix(body + fresnel * highlight, mix(surface.base, vec3f(1.0), edge) * highlight, surface.metallic);
#if SHEEN
    // Estevez and Kulla's distribution, with Neubelt's visibility.
    let sharpness = 1.0 / (surface.sheen_roughness * surface.sheen_roughness);
    let height = dot(surface.normal, halfway);
    let cosines = vec2f(saturate(incidence), max(abs(dot(surface.normal, surface.towards_eye)), 1e-3));
    let fibres = (2.0 + sharpness) * pow(max(1.0 - height * height, 1e-6), 0.5 * sharpness) / 2.0;
    layers.sheen = vec3f(fibres * cosines.x / (4.0 * (cosines.x + cosines.y - cosines.x * cosines.y)));
#end
#if CLEARCOAT
    layers.coat = vec3f(pellucid_ggx(surface.coat_normal, surface.towards_eye, towards_light, surface.coat_roughness));
#end
    return layers;
}

fn pellucid_add_lamp(lamp: PellucidLamp, in: Fragment, surface: PellucidSurface, sum: ptr<function, PellucidLayers>) {
    let offset = lamp.position - in.world_position;
    let reach = length(offset);
    let towards_light = select(offset / max(reach, 1e-20), -lamp.direction, lamp.kind == 1u);
    let near_range = reach * reach * lamp.inverse_range * lamp.inverse_range;
    let fading = saturate(1.0 - near_range * near_range) / max(dot(lamp.attenuation, vec3f(1.0, reach, reach * reach)), 1e-20);
    var strength = select(fading, 1.0, lamp.kind == 1u);
    if lamp.kind == 3u {
        let along = dot(-towards_light, lamp.direction);
        let ramp = saturate((along - lamp.cos_cutoff) / max(lamp.cos_inner - lamp.cos_cutoff, 1e-3));
        // The last twentieth of its angle fades, where OpenGL has a jagged rim.
        let classic = pow(max(along, 1e-20), lamp.exponent) * saturate((along - lamp.cos_cutoff) / max(0.1 * (1.0 - lamp.cos_cutoff), 1e-6));
        strength *= select(ramp * ramp, classic, lamp.cos_inner < 0.0);
    }
    var share = vec3f(1.0);
#if SHADOWS
    share = pellucid_unshadowed(lamp, in, towards_light, strength > 0.0 && dot(surface.normal, towards_light) > 0.0);
#end
    let light = lamp.color * strength * share;
    let answer = pellucid_answer(surface, towards_light);
#if RECORDS_WATCHES
    let numbers = vec4f(f32(lamp.kind), dot(surface.normal, towards_light), dot(share, vec3f(1.0)) / 3.0, 0.0);
    pellucid_note(-1, numbers, vec4f(answer.base * light, 1.0));
#end
    (*sum).base += answer.base * light;
    (*sum).sheen += answer.sheen * light;
    (*sum).coat += answer.coat * light;
}
#end

fn pellucid_all_round(direction: vec3f, roughness: f32) -> vec3f {
#if ENVIRONMENT
    return pellucid_state.shading.ambient + pellucid_surroundings(direction, roughness);
#else
    return pellucid_state.shading.ambient;
#end
}

// A rough lobe leans towards the normal.
fn pellucid_mirrored(normal: vec3f, towards_eye: vec3f, roughness: f32) -> vec3f {
    return pellucid_all_round(mix(reflect(-towards_eye, normal), normal, roughness * roughness), roughness);
}

// x and y: the shares of what is reflected head on and at a grazing angle. z: what a white sheen reflects.
fn pellucid_reflected(cosine: f32, roughness: f32) -> vec3f {
    let side = vec2f(textureDimensions(pellucid_albedo));
    return textureSampleLevel(pellucid_albedo, pellucid_albedo_sampler, (vec2f(cosine, roughness) * (side - 1.0) + 0.5) / side, 0.0).rgb;
}

// What leaves after one bounce, and after more.
fn pellucid_bounces(head_on: vec3f, grazing: f32, shares: vec3f) -> mat2x3f {
    let once = head_on * shares.x + grazing * shares.y;
    let trapped = (1.0 - shares.x - shares.y) * mix(head_on, vec3f(grazing), 1.0 / 21.0);
    return mat2x3f(once, once * trapped / (1.0 - trapped));
}

#if BEHIND
// A cubic B-spline from four filtered taps.
fn pellucid_smooth_level(uv: vec2f, level: i32) -> vec3f {
    let size = vec2f(max(textureDimensions(pellucid_behind) >> vec2(u32(level)), vec2(1u)));
    let place = uv * size - 0.5;
    let t = fract(place);
    let s = 1.0 - t;
    let inner = mat2x2f(4.0 - 6.0 * t * t + 3.0 * t * t * t, 4.0 - 6.0 * s * s + 3.0 * s * s * s);
    let weights = mat2x2f(s * s * s + inner[0], t * t * t + inner[1]);
    let low = (floor(place) - 0.5 + inner[0] / weights[0]) / size;
    let high = (floor(place) + 1.5 + t * t * t / weights[1]) / size;
    var sum = vec3f(0.0);
    for (var corner = 0u; corner < 4u; corner++) {
        let is_high = vec2((corner & 1u) != 0u, corner > 1u);
        let weight = select(weights[0], weights[1], is_high);
        sum += textureSampleLevel(pellucid_behind, pellucid_behind_sampler, select(low, high, is_high), f32(level)).rgb * weight.x * weight.y;
    }
    return sum / 36.0;
}

// What the picture shows where the ray leaves the glass.
fn pellucid_seen_through(exit: vec3f, roughness: f32) -> vec3f {
    let clip = pellucid_view.camera.clip_from_world * vec4f(exit, 1.0);
    let size = vec2f(textureDimensions(pellucid_behind));
    let in_tile = clip.xy / max(clip.w, 1e-20) * pellucid_view.tile_scale + pellucid_view.tile_offset;
    let first = (pellucid_view.viewport_corner - pellucid_view.tile_origin + 0.5) / size;
    let uv = clamp(in_tile * 0.5 + 0.5, first, first + (pellucid_view.frame.size - 1.0) / size);
    let blur = roughness * saturate(pellucid_state.shading.ior * 2.0 - 2.0);
    let width = 0.35 * blur * blur * pellucid_view.frame.size.y;
    var seen = textureSampleLevel(pellucid_behind, pellucid_behind_sampler, uv, 0.0).rgb;
    if width > 0.1 {
        let level = clamp(log2(width), 0.0, floor(log2(max(size.x, size.y))));
        seen = mix(seen, mix(pellucid_smooth_level(uv, i32(level)), pellucid_smooth_level(uv, i32(ceil(level))), fract(level)), saturate((width - 0.1) / 0.9));
    }
    return seen;
}
#end

fn pellucid_physical(in: Fragment) -> vec4f {
    // In the order of `MapKind`.
    var maps = array(
        vec4f(1), vec4f(1), vec4f(-1), vec4f(1), vec4f(1), vec4f(1), vec4f(1),
        vec4f(1), vec4f(1), vec4f(-1), vec4f(1), vec4f(1), vec4f(1), vec4f(1),
    );
#each MAPS maps[$] = pellucid_map_texel($, textureSample(pellucid_map$, pellucid_map$_sampler, pellucid_placed($, in.uv)));
#if RECORDS_WATCHES
#each MAPS { let uv = pellucid_placed($, in.uv); pellucid_note_texel(8 + $, uv, dpdx(uv), dpdy(uv), vec2f(textureDimensions(pellucid_map$)), maps[$]); }
#end
    var base = in.color * maps[0];
#if !LIGHT_COLORS
    base = vec4f(pellucid_to_light(in.color.rgb), in.color.a) * maps[0];
#end
#if MODULATING
    let modulation = pellucid_modulation(in.uv);
    base *= vec4f(pellucid_as_light(modulation.rgb), modulation.a);
#end
    let shading = &pellucid_state.shading;
    let towards_eye = pellucid_unit(pellucid_towards_eye(in.world_position));
#if POINTS | LINES
    let unbumped = select(towards_eye, in.world_normal, any(in.world_normal != vec3f(0.0)));
#else
    let unbumped = select(pellucid_measures.flat_normal, in.world_normal, any(in.world_normal != vec3f(0.0)));
#end
    let step = (shading.ior - 1.0) / (shading.ior + 1.0);
    let specular = shading.specular * maps[12].a;
    let surface = PellucidSurface(
        base.rgb,
        pellucid_bumped(unbumped, maps[2], shading.normal_scale),
        towards_eye,
        saturate(shading.metallic * maps[1].b),
        pellucid_widened_roughness(shading.roughness * maps[1].g),
        saturate(step * step * shading.specular_color.rgb * maps[13].rgb) * specular,
        specular,
        shading.transmission * maps[5].r,
        pellucid_bumped(unbumped, maps[9], shading.clearcoat_normal_scale),
        pellucid_widened_roughness(shading.clearcoat_roughness * maps[8].g),
        shading.sheen * shading.sheen_color.rgb * maps[10].rgb,
        clamp(shading.sheen_roughness * maps[11].a, 0.07, 1.0),
    );

    let facing = saturate(dot(surface.normal, towards_eye));
    let shares = pellucid_reflected(facing, surface.roughness);
    let plain = pellucid_bounces(surface.head_on, surface.grazing, shares);
    let metal = pellucid_bounces(saturate(surface.base), 1.0, shares);
    let lost = plain[0] + plain[1];
    let body = surface.base * (1.0 - max(lost.r, max(lost.g, lost.b))) * (1.0 - surface.metallic);
    let occlusion = 1.0 + shading.occlusion_strength * (maps[3].r - 1.0);
    // Lagarde's: a smooth surface mirrors more than it gathers.
    let open = saturate(pow(facing + occlusion + 1e-6, exp2(-16.0 * surface.roughness - 1.0)) - 1.0 + occlusion);
    let diffuse = pellucid_all_round(surface.normal, 1.0) * occlusion;
    var sum: PellucidLayers;
    sum.base = mix(plain[0], metal[0], surface.metallic) * pellucid_mirrored(surface.normal, towards_eye, surface.roughness) * open
        + (mix(plain[1], metal[1], surface.metallic) + body * (1.0 - surface.transmission)) * diffuse;
#if BEHIND
    let thickness = shading.thickness * maps[6].g * pellucid_material.shininess;
    let ray = refract(-towards_eye, surface.normal, 1.0 / max(shading.ior, 1.0)) * thickness;
    let absorbed = pow(max(shading.attenuation_color.rgb, vec3f(1e-9)), vec3f(min(thickness / max(shading.attenuation_distance, 1e-20), 1e6)));
    sum.base += body * surface.transmission * absorbed * pellucid_seen_through(in.world_position + ray, shading.roughness * maps[1].g);
#end
#if SHEEN
    let fuzz = pellucid_reflected(facing, surface.sheen_roughness).z;
    sum.sheen = diffuse * fuzz;
#end
#if CLEARCOAT
    sum.coat = pellucid_mirrored(surface.coat_normal, towards_eye, surface.coat_roughness) * occlusion;
#end
#if LAMPS
    for (var index = 0u; index < shading.lamps.y; index++) {
        pellucid_add_lamp(pellucid_lamp(index), in, surface, &sum);
    }
#end
    var light = sum.base;
#if SHEEN
    light = light * (1.0 - max(surface.sheen.r, max(surface.sheen.g, surface.sheen.b)) * fuzz) + sum.sheen * surface.sheen;
#end
    light += shading.emissive.rgb * shading.emissive_strength * maps[4].rgb;
#if CLEARCOAT
    let coat = shading.clearcoat * maps[7].r * mix(0.04, 1.0, pellucid_schlick(dot(surface.coat_normal, towards_eye)));
    light = mix(light, sum.coat, coat);
#end
    // Half floats hold no more.
    return vec4f(pellucid_as_drawn(min(light, vec3f(6e4))), base.a);
}
