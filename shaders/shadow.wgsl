// Shadows. `src/draw_list/shadows/` lays the maps out; each has seven slots.

#if !GLSL
// x and y are in the atlas, and z is the depth.
fn pellucid_in_cell(at: u32, point: vec3f) -> vec4f {
    let place = mat4x4f(pellucid_slot(at), pellucid_slot(at + 1u), pellucid_slot(at + 2u), pellucid_slot(at + 3u)) * vec4f(point, 1.0);
    return vec4f(place.xyz / place.w, place.w);
}

fn pellucid_shadow_tap(place: vec3f, own_veil: f32) -> vec3f {
    let lit = textureSampleCompareLevel(pellucid_shadow_depth, pellucid_shadow_depth_sampler, place.xy, place.z);
#if VEILS
    let in_front = textureSampleCompareLevel(pellucid_veil_depth, pellucid_veil_depth_sampler, place.xy, place.z);
    let through = textureSampleLevel(pellucid_veil_color, pellucid_veil_color_sampler, place.xy, 0.0).rgb;
    return lit * mix(saturate(through / own_veil), vec3f(1.0), in_front);
#else
    return vec3f(lit);
#end
}
#end

// The share of the lamp's light that arrives.
fn pellucid_unshadowed(lamp: PellucidLamp, in: Fragment, towards_light: vec3f, matters: bool) -> vec3f {
#if !GLSL
    var at = 0u;
    var distance = 0.0;
    for (var index = lamp.cells.y; index > 0u; index--) {
        let first = lamp.cells.x + 7u * (index - 1u);
        let place = pellucid_in_cell(first, in.world_position);
        let inner = pellucid_slot(first + 4u);
        if place.w > 0.0 && all(place.xy >= inner.xy) && all(place.xy <= inner.zw) {
            at = first;
            distance = place.w;
        }
    }
    if distance == 0.0 || !matters {
        return vec3f(1.0);
    }
    let outer = pellucid_slot(at + 5u);
    let texel = pellucid_slot(at + 6u).x * distance;
    let depth = (pellucid_view.camera.clip_from_world * vec4f(in.world_position, 1.0)).w;
    let radius = max(lamp.shadow_radius * depth, 1.25 * texel);

    // The taps lie in a disc that faces the light. Each is lifted to the surface's plane, and further out a little more.
    let across = normalize(cross(towards_light, select(vec3f(1, 0, 0), vec3f(0, 1, 0), abs(towards_light.x) > 0.5)));
    let along = cross(towards_light, across);
    let flat = pellucid_measures.flat_normal;
    let facing = dot(flat, towards_light);
    let slope = vec2f(dot(flat, across), dot(flat, along)) * sign(facing) / max(abs(facing), 0.125);
    let lift = lamp.shadow_bias + texel * (0.5 + length(slope));
    let point = in.world_position + flat * sign(facing) * texel * 0.5 + towards_light * lift;
    let centre = pellucid_in_cell(at, point).xyz;
    let steps = mat3x3f(
        pellucid_in_cell(at, point + across * radius).xyz - centre,
        pellucid_in_cell(at, point + along * radius).xyz - centre,
        centre - pellucid_in_cell(at, point - towards_light * radius).xyz,
    );
    let own_veil = max(dot(pellucid_state.shading.own_veil, vec2f(1.0, -in.color.a * pellucid_measures.opacity)), 1e-3);
    let taps = clamp(round(2.5 * radius * radius / (texel * texel)), 8.0, 48.0);
    var heading = vec2f(1.0, 0.0);
    var sum = vec3f(0.0);
    for (var tap = 0.5; tap < taps; tap += 1.0) {
        // A sunflower's spiral, which thins out towards the rim.
        let reach = sqrt(1.0 - sqrt(1.0 - tap / taps));
        heading = mat2x2f(-0.737369, 0.67549, -0.67549, -0.737369) * heading;
        let place = centre + steps * (vec3f(heading, max(-dot(slope, heading), 0.0) + 0.5) * reach);
        sum += pellucid_shadow_tap(vec3f(clamp(place.xy, outer.xy, outer.zw), min(place.z, 1.0)), own_veil);
    }
    return sum / taps;
#else
    return vec3f(1.0);
#end
}
