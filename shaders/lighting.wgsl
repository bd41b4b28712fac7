// OpenGL's lighting equation with a local viewer, per pixel, and no global ambient light.

fn pellucid_lit_by(index: u32, light: PellucidLight, in: Fragment, towards_eye: vec3f) -> vec3f {
    let offset = light.position - in.world_position;
    let reach = length(offset);
    let directional = light.kind == 1u;
    let towards_light = select(offset / max(reach, 1e-20), -light.direction, directional);
    var strength = select(1.0 / max(dot(light.attenuation, vec3f(1.0, reach, reach * reach)), 1e-20), 1.0, directional);
    if light.kind == 3u {
        let along = dot(-towards_light, light.direction);
        strength *= select(0.0, pow(max(along, 1e-20), light.exponent), along >= light.cos_cutoff);
    }
    let incidence = dot(in.world_normal, towards_light);
    let halfway = dot(in.world_normal, pellucid_unit(towards_light + towards_eye));
    let highlight = select(0.0, pow(max(halfway, 1e-20), pellucid_material.shininess), incidence > 0.0);
#if SHADOWS
    let share = pellucid_unshadowed(pellucid_lamp(index), in, towards_light, incidence * strength > 0.0);
#else
    let share = 1.0;
#end
    let added = strength * (pellucid_material.ambient.rgb * light.ambient.rgb
        + in.color.rgb * light.diffuse.rgb * max(incidence, 0.0) * share
        + pellucid_material.specular.rgb * light.specular.rgb * highlight * share);
#if RECORDS_WATCHES
    pellucid_note(-1, vec4f(f32(light.kind), incidence, dot(vec3f(share), vec3f(1.0)) / 3.0, 0.0), vec4f(added, 1.0));
#end
    return added;
}

// The colour of a fragment that has no shader.
fn pellucid_shade(in: Fragment) -> vec4f {
#if PHYSICAL
    return pellucid_physical(in);
#else
    var color = in.color;
#if LIGHTS | ENVIRONMENT
    let towards_eye = pellucid_unit(pellucid_towards_eye(in.world_position));
    var sum = vec3f(0.0);
#repeat LIGHTS sum += pellucid_lit_by($u, pellucid_state.lights[$], in, towards_eye);
#if ENVIRONMENT
    sum += color.rgb * pellucid_as_drawn(pellucid_surroundings(in.world_normal, 1.0));
#end
    color = vec4f(select(color.rgb, sum, any(in.world_normal != vec3f(0.0))), color.a);
#end
    return color * pellucid_modulation(in.uv) + pellucid_material.emission;
#end
}
