// Where a fragment goes: one entry point for each way of compositing.

#if EXACT | PROBE
// On Apple's GPUs a discarded fragment still writes to buffers. So the host makes every `discard` set this first.
var<private> pellucid_discarded: bool;

// These two have no depth buffer, so the device does not add the polygon offset for them.
fn pellucid_depth(in: PellucidVaryings) -> f32 {
#if WRITES_DEPTH
    return saturate(pellucid_frag_depth);
#end
#if !WRITES_DEPTH & OFFSET & !OUTLINE
    let slope = max(abs(dpdx(in.clip.z)), abs(dpdy(in.clip.z)));
    let least_step = bitcast<f32>(bitcast<u32>(in.clip.z) & 0x7f800000u) * exp2(-23.0);
    return saturate(in.clip.z + dot(pellucid_state.polygon_offset, vec2f(slope, least_step)));
#end
#if !WRITES_DEPTH & (!OFFSET | OUTLINE)
    return in.clip.z;
#end
}
#end

#if DIRECT & !OUTPUTS & !WRITES_DEPTH
@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) {
    _ = pellucid_kept(in, front);
}
#end

#if (DIRECT | CHANNEL) & (OUTPUTS | WRITES_DEPTH)
struct PellucidColors {
#repeat OUTPUTS @location($) color$: vec4f,
#if WRITES_DEPTH
    @builtin(frag_depth) depth: f32,
#end
}
#end

#if DIRECT & (OUTPUTS | WRITES_DEPTH)
@fragment
fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> PellucidColors {
    var out: PellucidColors;
    let color = pellucid_kept(in, front);
#if OUTPUTS
    out.color0 = color;
#end
#each LATER_OUTPUTS out.color$ = pellucid_bound(pellucid_outputs[$]);
#if SCALED_SOURCE
#repeat OUTPUTS out.color$ *= pellucid_state.source_scale;
#end
#if WRITES_DEPTH
    out.depth = saturate(pellucid_frag_depth);
#end
    return out;
}
#end

#if CHANNEL
// Not every device can draw 32-bit floats, so one is kept in the four bytes of a colour.
fn pellucid_bytes(number: f32) -> vec4f {
    return vec4f((vec4(bitcast<u32>(number)) >> vec4(0u, 8u, 16u, 24u)) & vec4(255u)) / 255.0;
}

@fragment
fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> PellucidColors {
    let flat = pellucid_unit(cross(pellucid_unit(dpdx(in.world)), pellucid_unit(dpdy(in.world))));
    _ = pellucid_kept(in, front);
#if JOINS
    let own = vec3f();
#else
    let own = pellucid_unit(in.normal) * select(-1.0, 1.0, pellucid_faces_front(in, front));
#end
    let normal = select(faceForward(flat, -pellucid_towards_eye(in.world), flat), own, any(own != vec3f()));
    var out: PellucidColors;
#if WRITES_DEPTH
    out.depth = saturate(pellucid_frag_depth);
    let seen = pellucid_view.view_from_clip * vec4f(0.0, 0.0, 2.0 * out.depth - 1.0, 1.0);
#else
    let seen = pellucid_view.camera.view_from_world * vec4f(in.world, 1.0);
#end
    switch pellucid_view.channel {
        case 1u: { out.color0 = pellucid_bytes(-seen.z / seen.w); }
        case 2u: { out.color0 = vec4f(normal, 1.0); }
        case 3u: { out.color0 = pellucid_bytes(f32(in.ids.y)); }
        default: { out.color0 = vec4f(1.0); }
    }
    return out;
}
#end

#if WEIGHTED
// Both targets share one blend state, which adds colours and multiplies 1 - alpha.
struct PellucidSums {
    @location(0) color_and_coverage: vec4f,
    @location(1) weight: vec4f,
#if WRITES_DEPTH
    @builtin(frag_depth) depth: f32,
#end
}

@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> PellucidSums {
    let color = pellucid_kept(in, front);
    let alpha = select(color.a, pellucid_state.blend_constant.a, pellucid_state.source_factor == 13u);
    let premultiplied = color.rgb * select(alpha, 1.0, pellucid_state.source_factor == 1u);
    let depth = saturate((in.place.z - pellucid_state.nearest) / (pellucid_state.farthest - pellucid_state.nearest));
    let weight = exp2(2.0 - 4.0 * depth);
    var out: PellucidSums;
    out.color_and_coverage = vec4f(premultiplied * weight, alpha);
    out.weight = vec4f(alpha * weight);
#if WRITES_DEPTH
    out.depth = saturate(pellucid_frag_depth);
#end
    return out;
}
#end

#if EXACT
@group(2) @binding(0) var<uniform> pellucid_region: PellucidRegion;
@group(2) @binding(1) var<storage, read_write> pellucid_status: PellucidStatus;
@group(2) @binding(2) var<storage, read_write> pellucid_heads: array<atomic<u32>>;
@group(2) @binding(3) var<storage, read_write> pellucid_layers: array<vec4u>;
@group(2) @binding(4) var<storage, read_write> pellucid_ranks: array<u32>;
@group(2) @binding(5) var pellucid_opaque_depth: texture_2d<f32>;
@group(2) @binding(6) var pellucid_stencil: texture_2d<f32>;

fn pellucid_passes_stencil(pixel: vec2u) -> bool {
#if STENCIL_TEST
    let test = (vec3(pellucid_state.stencil) >> vec3(0u, 8u, 16u)) & vec3(255u);
    let stored = u32(round(textureLoad(pellucid_stencil, pixel, 0).r * 255.0));
    return pellucid_compare(test.x, f32(test.y & test.z), f32(stored & test.z));
#else
    return true;
#end
}

// The tests are done here because the hardware's may run after a shader has stored the fragment.
@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let color = pellucid_kept(in, front);
    let own_depth = pellucid_depth(in);
    let pixel = vec2u(in.clip.xy);
#if CLEAR_DEPTH
    let opaque_depth = 1.0;
#else
    let opaque_depth = textureLoad(pellucid_opaque_depth, pixel, 0).r;
#end
    let passes_depth = pellucid_compare(pellucid_state.depth_function, own_depth, opaque_depth);
    if !pellucid_discarded && passes_depth && pellucid_passes_stencil(pixel) {
        let part = (pixel.x / 64u + pixel.y / 64u * 3u) % 8u;
        let room = arrayLength(&pellucid_layers) / 8u;
        let taken = atomicAdd(&pellucid_status.counts[part][0], 1u);
        if taken < room {
            let index = part * room + taken;
            let next = atomicExchange(&pellucid_heads[pellucid_head_index(pellucid_region, pixel)], index + 1u);
            // Without the sign, which only -0 has.
            let depth = bitcast<u32>(own_depth) & 0x7fffffffu;
#if FLOAT
            let held = clamp(color, vec4f(-65504.0), vec4f(65504.0));
            pellucid_layers[index] = vec4(pack2x16float(held.rg), pack2x16float(held.ba), depth, next);
#else
            // As `pack2x16unorm`, which a software driver does one pixel at a time. The sum has no bits left for a fraction.
            let levels = bitcast<vec4u>(color * 65535.0 + 8388608.0);
            pellucid_layers[index] = vec4((levels.xz & vec2(0xffffu)) + levels.yw * 0x10000u, depth, next);
#end
            pellucid_ranks[index] = in.ids.y;
        } else {
            atomicStore(&pellucid_status.overflowed, 1u);
        }
    }
    return vec4f();
}
#end

#if PROBE
// Mirrors `Hit` in `src/render/passes/probe.rs`.
struct PellucidHit {
    bits: vec4u,
    item: u32,
    primitive: u32,
    depth: f32,
    flags: u32,
}

struct PellucidHits {
    count: atomic<u32>,
    list: array<PellucidHit>,
}

@group(2) @binding(0) var<storage, read_write> pellucid_hits: PellucidHits;

var<private> pellucid_owner: vec2u;
// How many more columns of watched values this fragment may record.
var<private> pellucid_room: i32 = 4096;

fn pellucid_record(bits: vec4u, depth: f32, flags: u32) {
    if !pellucid_discarded {
        let index = atomicAdd(&pellucid_hits.count, 1u);
        if index < arrayLength(&pellucid_hits.list) {
            pellucid_hits.list[index] = PellucidHit(bits, pellucid_owner.x, pellucid_owner.y, depth, flags);
        }
    }
}

@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    pellucid_owner = in.ids.xy;
    let source = pellucid_source(in, front);
    let unbounded = bitcast<vec4u>(pellucid_outputs[pellucid_view.probed_output]) & vec4(0x7fffffffu);
    let not_numbers = dot(vec4u(unbounded > vec4(0x7f800000u)), vec4u(1, 2, 4, 8));
    let infinities = dot(vec4u(unbounded == vec4(0x7f800000u)), vec4u(1, 2, 4, 8));
    let facts = vec4u(vec4(pellucid_faces_front(in, front), source.passes_alpha_test, source.is_clipped, pellucid_room < 0));
    let flags = dot(facts, vec4u(1, 2, 4, 8)) | (not_numbers << 8u) | (infinities << 12u);
    pellucid_outputs[0] = source.color;
    pellucid_record(bitcast<vec4u>(pellucid_bound(pellucid_outputs[pellucid_view.probed_output])), pellucid_depth(in), flags);
    return vec4f();
}
#end

#if GLSL | WGSL
fn pellucid_watch(site: u32, bits: vec4u) {
#if RECORDS_WATCHES
    pellucid_room = max(pellucid_room - 1, -1);
    if pellucid_room >= 0 {
        pellucid_record(bits, f32(site), 16u);
    }
#end
}
#end

#if RECORDS_WATCHES
var<private> pellucid_notes: u32;

// `src/render/notes.rs` reads these. The code is a unit, 8 more than the number of a map, or -1 for a light.
fn pellucid_note(code: i32, numbers: vec4f, color: vec4f) {
    pellucid_notes++;
    if pellucid_notes <= select(32u, 256u, code < 0) {
        pellucid_record(bitcast<vec4u>(numbers), f32(code), 32u);
        pellucid_record(bitcast<vec4u>(color), f32(code), 32u);
    }
}

fn pellucid_note_texel(code: i32, uv: vec2f, dx: vec2f, dy: vec2f, size: vec2f, texel: vec4f) {
    pellucid_note(code, vec4f(uv, log2(vec2f(max(max(length(dx * size), length(dy * size)), 1e-9), max(size.x, size.y)))), texel);
}
#end
