// What physical materials, environments, shadows and poses share. It mirrors `src/render/draw/shading.rs`.

struct PellucidPlacement {
    // Two columns.
    linear: vec4f,
    offset: vec2f,
    uv_set: u32,
    // A target holds sRGB that no sampler decodes.
    is_encoded: u32,
}

// Colours are light.
struct PellucidShading {
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    occlusion_strength: f32,
    emissive_strength: f32,
    ior: f32,
    transmission: f32,
    thickness: f32,
    attenuation_distance: f32,
    clearcoat: f32,
    clearcoat_roughness: f32,
    clearcoat_normal_scale: f32,
    sheen: f32,
    sheen_roughness: f32,
    specular: f32,
    // The environment's level for a roughness of 1.
    roughest_level: f32,
    emissive: vec4f,
    attenuation_color: vec4f,
    sheen_color: vec4f,
    specular_color: vec4f,
    maps: array<PellucidPlacement, 14>,
    // The lights' ambient colours, added up.
    ambient: vec3f,
    environment_is_encoded: u32,
    // The cosine and the sine of its rotation.
    environment_turn: vec2f,
    environment_intensity: f32,
    // Of the vertex table.
    columns: u32,
    // The surface's own part in the shadows of translucent things is x - y * alpha.
    own_veil: vec2f,
    // Each is the first of the slots, and how many things are there.
    lamps: vec2u,
    joints: vec2u,
    targets: vec2u,
    tangent_column: u32,
    uv_column: u32,
    influence_column: u32,
    influence_sets: u32,
}

struct PellucidLamp {
    position: vec3f,
    // 1 directional, 2 point, 3 spot.
    kind: u32,
    direction: vec3f,
    cos_cutoff: f32,
    color: vec3f,
    exponent: f32,
    attenuation: vec3f,
    // For glTF's: one over the range, and the cosine from which a spot fades, which is -1 for all others.
    inverse_range: f32,
    cos_inner: f32,
    // The first slot of its shadow maps, and how many it has.
    cells: vec2u,
    shadow_radius: f32,
    shadow_bias: f32,
}

fn pellucid_slot(index: u32) -> vec4f {
    return bitcast<vec4f>(pellucid_state.slots[index]);
}

fn pellucid_lamp(index: u32) -> PellucidLamp {
    let at = pellucid_state.shading.lamps.x + 6u * index;
    let place = pellucid_slot(at);
    let aim = pellucid_slot(at + 1u);
    let color = pellucid_slot(at + 2u);
    let fading = pellucid_slot(at + 3u);
    let rest = pellucid_slot(at + 4u);
    let cells = pellucid_state.slots[at + 5u].xy;
    return PellucidLamp(place.xyz, u32(place.w), aim.xyz, aim.w, color.xyz, color.w, fading.xyz, fading.w, rest.x, cells, rest.y, rest.z);
}

// From the values that are blended, and back.
fn pellucid_as_light(color: vec3f) -> vec3f {
#if LINEAR
    return color;
#else
    return pellucid_to_light(color);
#end
}

fn pellucid_as_drawn(light: vec3f) -> vec3f {
#if LINEAR
    return light;
#else
    return pellucid_to_srgb(light);
#end
}

#if ENVIRONMENT
fn pellucid_surroundings(direction: vec3f, roughness: f32) -> vec3f {
    let turn = pellucid_state.shading.environment_turn;
    let turned = vec3f(turn.x * direction.x - turn.y * direction.z, direction.y, turn.y * direction.x + turn.x * direction.z);
    let level = pellucid_state.shading.roughest_level - log2(max(roughness, 1e-3)) / log2(0.62);
    var light = textureSampleLevel(pellucid_environment, pellucid_environment_sampler, turned, max(level, 0.0)).rgb;
    if pellucid_state.shading.environment_is_encoded != 0u {
        light = pellucid_to_light(light);
    }
    return light * pellucid_state.shading.environment_intensity;
}
#end

#if NORMALS & !GLSL
// What a `Fragment` does not tell of the surface.
struct PellucidMeasures {
    // Of the triangle, on the camera's side.
    flat_normal: vec3f,
    // How far the normal turns from one pixel to the next.
    curvature: f32,
    tangent: vec4f,
    more_uvs: vec4f,
    opacity: f32,
}

var<private> pellucid_measures: PellucidMeasures;

fn pellucid_measure(in: PellucidVaryings, front_facing: bool) {
    let flat = pellucid_unit(cross(pellucid_unit(dpdx(in.world_position)), pellucid_unit(dpdy(in.world_position))));
    let normal = pellucid_unit(in.world_normal);
    pellucid_measures.flat_normal = faceForward(flat, -pellucid_towards_eye(in.world_position), flat);
    pellucid_measures.curvature = length(vec2f(length(dpdx(normal)), length(dpdy(normal))));
    pellucid_measures.opacity = bitcast<f32>(in.ids.w);
#if TANGENTS
    pellucid_measures.tangent = in.tangent * select(-1.0, 1.0, front_facing);
#end
#if MORE_UVS
    pellucid_measures.more_uvs = in.more_uvs;
#end
}
#end

#if SKINNED | MORPHED | TANGENTS
// Gives the tangent.
fn pellucid_bend(corner: ptr<function, Vertex>) -> vec4f {
    var tangent = vec4f(0.0);
#if TANGENTS
    tangent = pellucid_own(pellucid_state.shading.tangent_column);
#end
#if MORPHED
    for (var index = 0u; index < pellucid_state.shading.targets.y; index++) {
        let column_and_weight = pellucid_slot(pellucid_state.shading.targets.x + index);
        (*corner).position += pellucid_own(u32(column_and_weight.x)).xyz * column_and_weight.y;
        (*corner).normal += pellucid_own(u32(column_and_weight.x) + 1u).xyz * column_and_weight.y;
    }
#end
#if SKINNED
    var rows = array(vec4f(0.0), vec4f(0.0), vec4f(0.0));
    for (var index = 0u; index < pellucid_state.shading.influence_sets; index++) {
        let column = pellucid_state.shading.influence_column + 2u * index;
        let at = pellucid_state.shading.joints.x + 3u * min(vec4u(pellucid_own(column)), vec4(pellucid_state.shading.joints.y - 1u));
        let weights = pellucid_own(column + 1u);
#repeat ROWS rows[$] += mat4x4f(pellucid_slot(at.x + $u), pellucid_slot(at.y + $u), pellucid_slot(at.z + $u), pellucid_slot(at.w + $u)) * weights;
    }
    let skin = transpose(mat4x4f(rows[0], rows[1], rows[2], vec4f(0.0, 0.0, 0.0, 1.0)));
    (*corner).position = (skin * vec4f((*corner).position, 1.0)).xyz;
    (*corner).normal = pellucid_normal_matrix(skin) * (*corner).normal;
    tangent = vec4f((skin * vec4f(tangent.xyz, 0.0)).xyz, tangent.w);
#end
    (*corner).normal = pellucid_unit((*corner).normal);
    return tangent;
}
#end
