// Texture units. A weighted unit stores colour times (alpha + a little), so that filtering does not bleed the
// colour of clear texels into visible ones, and clear texels still keep theirs.

#each FLAT_UNITS @group(1) @binding($ * 2) var pellucid_texture$: texture_2d<f32>;
#each CUBE_UNITS @group(1) @binding($ * 2) var pellucid_texture$: texture_cube<f32>;
#repeat UNITS @group(1) @binding($ * 2 + 1) var pellucid_sampler$: sampler;

fn pellucid_texel(unit: u32, texel: vec4f) -> vec4f {
#if WEIGHTED_UNITS
    if ((pellucid_state.weighted_units >> unit) & 1u) != 0u {
        return vec4f(texel.rgb / (texel.a + 1.0 / 1024.0), texel.a);
    }
#end
#if DEPTH_UNITS
    if ((pellucid_state.depth_units >> unit) & 1u) != 0u {
        return vec4f(vec3f(texel.r + (texel.g + texel.b / 1024.0) / 1024.0), 1.0);
    }
#end
    return texel;
}

fn pellucid_sample(unit: i32, uv: vec2f) -> vec4f {
    return pellucid_sample_gradients(unit, uv, dpdx(uv), dpdy(uv));
}

fn pellucid_sample_gradients(unit: i32, uv: vec2f, dx: vec2f, dy: vec2f) -> vec4f {
    var texel = vec4f(1.0);
    switch unit {
#each FLAT_UNITS case $: { texel = pellucid_texel($u, textureSampleGrad(pellucid_texture$, pellucid_sampler$, uv, dx, dy)); }
        default: {}
    }
#if RECORDS_WATCHES
    pellucid_note_texel(clamp(unit, 0, 7), uv, dx, dy, pellucid_texture_size(unit), texel);
#end
    return texel;
}

fn pellucid_sample_level(unit: i32, uv: vec2f, level: f32) -> vec4f {
    switch unit {
#each FLAT_UNITS case $: { return pellucid_texel($u, textureSampleLevel(pellucid_texture$, pellucid_sampler$, uv, level)); }
        default: { return vec4f(1.0); }
    }
}

fn pellucid_sample_cube(unit: i32, direction: vec3f) -> vec4f {
    return pellucid_sample_cube_gradients(unit, direction, dpdx(direction), dpdy(direction));
}

fn pellucid_sample_cube_gradients(unit: i32, direction: vec3f, dx: vec3f, dy: vec3f) -> vec4f {
    switch unit {
#each CUBE_UNITS case $: { return pellucid_texel($u, textureSampleGrad(pellucid_texture$, pellucid_sampler$, direction, dx, dy)); }
        default: { return vec4f(1.0); }
    }
}

fn pellucid_sample_cube_level(unit: i32, direction: vec3f, level: f32) -> vec4f {
    switch unit {
#each CUBE_UNITS case $: { return pellucid_texel($u, textureSampleLevel(pellucid_texture$, pellucid_sampler$, direction, level)); }
        default: { return vec4f(1.0); }
    }
}

fn pellucid_picture_depth(uv: vec2f) -> f32 {
    return pellucid_sample_level(7, uv, 0.0).r;
}

fn pellucid_texture_size(unit: i32) -> vec2f {
    switch unit {
#repeat UNITS case $: { return vec2f(textureDimensions(pellucid_texture$)); }
        default: { return vec2f(1.0); }
    }
}

// The product of the units that multiply the colour where there is no shader.
fn pellucid_modulation(uv: vec2f) -> vec4f {
    var product = vec4f(1.0);
#each MODULATING let texel$ = pellucid_texel($u, textureSample(pellucid_texture$, pellucid_sampler$, uv)); product *= texel$;
#if RECORDS_WATCHES
#each MODULATING pellucid_note_texel($, uv, dpdx(uv), dpdy(uv), pellucid_texture_size($), texel$);
#end
    return product;
}
