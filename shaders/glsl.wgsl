// What translated GLSL calls.

var<private> pellucid_clip: vec4f;
var<private> pellucid_frag_depth: f32;
var<private> pellucid_instance_index: u32;

fn pellucid_at_run_time(bits: u32) -> u32 {
    return bits;
}

fn pellucid_widened(m: mat3x3f) -> mat4x4f {
    return mat4x4f(vec4f(m[0], 0), vec4f(m[1], 0), vec4f(m[2], 0), vec4f(0, 0, 0, 1));
}

// By cofactors, grouped into cross products of the columns.
fn pellucid_inverse(m: mat4x4f) -> mat4x4f {
    let s = cross(m[0].xyz, m[1].xyz);
    let t = cross(m[2].xyz, m[3].xyz);
    let u = m[0].xyz * m[1].w - m[1].xyz * m[0].w;
    let v = m[2].xyz * m[3].w - m[3].xyz * m[2].w;
    let rows = mat4x4f(
        vec4f(cross(m[1].xyz, v) + t * m[1].w, -dot(m[1].xyz, t)),
        vec4f(cross(v, m[0].xyz) - t * m[0].w, dot(m[0].xyz, t)),
        vec4f(cross(m[3].xyz, u) + s * m[3].w, -dot(m[3].xyz, s)),
        vec4f(cross(u, m[2].xyz) - s * m[2].w, dot(m[2].xyz, s)),
    );
    return transpose(rows) * (1.0 / (dot(s, v) + dot(t, u)));
}

// In the camera's frame, as OpenGL has them.
fn pellucid_light_direction(index: i32) -> vec3f {
    return (pellucid_view.camera.view_from_world * vec4f(pellucid_state.lights[index].direction, 0.0)).xyz;
}

fn pellucid_light_position(index: i32) -> vec4f {
    let placed = pellucid_view.camera.view_from_world * vec4f(pellucid_state.lights[index].position, 1.0);
    return select(vec4f(-pellucid_light_direction(index), 0.0), placed, pellucid_state.lights[index].kind > 1u);
}

// The sun's ambient light stands for OpenGL's global one, so that light 0 has none, as by default there.
fn pellucid_own_ambient(index: i32) -> vec4f {
    return select(pellucid_state.lights[index].ambient, vec4f(0, 0, 0, 1), u32(index) == pellucid_state.sun);
}

fn pellucid_global_ambient() -> vec4f {
    return select(vec4f(0, 0, 0, 1), pellucid_state.lights[pellucid_state.sun % 8u].ambient, pellucid_state.sun < 8u);
}

fn pellucid_sample_bias(unit: i32, uv: vec2f, bias: f32) -> vec4f {
    switch unit {
#each FLAT_UNITS case $: { return pellucid_texel($u, textureSampleBias(pellucid_texture$, pellucid_sampler$, uv, bias)); }
        default: { return vec4f(1.0); }
    }
}

fn pellucid_sample_cube_bias(unit: i32, direction: vec3f, bias: f32) -> vec4f {
    switch unit {
#each CUBE_UNITS case $: { return pellucid_texel($u, textureSampleBias(pellucid_texture$, pellucid_sampler$, direction, bias)); }
        default: { return vec4f(1.0); }
    }
}

fn pellucid_level_size(unit: i32, level: i32) -> vec2i {
    return max(vec2i(pellucid_texture_size(unit)) >> vec2(u32(clamp(level, 0, 30))), vec2i(1));
}

// Zero outside the texture, as in WebGL.
fn pellucid_fetch(unit: i32, texel: vec2i, level: i32) -> vec4f {
    if any(vec2u(texel) >= vec2u(pellucid_level_size(unit, level))) {
        return vec4f();
    }
    switch unit {
#each FLAT_UNITS case $: { return pellucid_texel($u, textureLoad(pellucid_texture$, texel, level)); }
        default: { return vec4f(1.0); }
    }
}

// The share of texels that are no nearer than `reference`: of one, or under a linear filter of four.
fn pellucid_shadow(unit: i32, uv: vec2f, reference: f32) -> f32 {
    let size = pellucid_texture_size(unit);
    let is_smooth = ((pellucid_state.smooth_units >> u32(unit)) & 1u) != 0u;
    let place = select(floor(uv * size), uv * size - 0.5, is_smooth);
    let centre = (floor(place) + 0.5) / size;
    let depths = vec4f(
        pellucid_sample_level(unit, centre, 0.0).r,
        pellucid_sample_level(unit, centre + vec2f(1, 0) / size, 0.0).r,
        pellucid_sample_level(unit, centre + vec2f(0, 1) / size, 0.0).r,
        pellucid_sample_level(unit, centre + vec2f(1, 1) / size, 0.0).r,
    );
    let lit = step(vec4f(saturate(reference)), depths);
    let rows = mix(lit.xz, lit.yw, fract(place.x));
    return mix(rows.x, rows.y, fract(place.y));
}
