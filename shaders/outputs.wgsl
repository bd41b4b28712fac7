// Where a fragment goes: one entry point for each way of compositing.

#if EXACT | PROBE
// On Apple's GPUs a discarded fragment still writes to buffers. So the host makes every `discard` set this first.
var<private> pellucid_discarded: bool;
#end

#if DIRECT
@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
#if SCALED_SOURCE
    return pellucid_kept(in, front) * pellucid_state.source_scale;
#else
    return pellucid_kept(in, front);
#end
}
#end

#if WEIGHTED
// Both targets share one blend state, which adds colours and multiplies 1 - alpha.
struct PellucidSums {
    @location(0) color_and_coverage: vec4f,
    @location(1) weight: vec4f,
}

@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> PellucidSums {
    let color = pellucid_kept(in, front);
    let alpha = select(color.a, pellucid_state.blend_constant.a, pellucid_state.source_factor == 13u);
    let premultiplied = color.rgb * select(alpha, 1.0, pellucid_state.source_factor == 1u);
    let depth = saturate((in.place.z - pellucid_state.nearest) / (pellucid_state.farthest - pellucid_state.nearest));
    let weight = exp2(2.0 - 4.0 * depth);
    return PellucidSums(vec4f(premultiplied * weight, alpha), vec4f(alpha * weight));
}
#end

#if EXACT
@group(2) @binding(0) var<uniform> pellucid_region: PellucidRegion;
@group(2) @binding(1) var<storage, read_write> pellucid_status: PellucidStatus;
@group(2) @binding(2) var<storage, read_write> pellucid_heads: array<atomic<u32>>;
@group(2) @binding(3) var<storage, read_write> pellucid_layers: array<vec4u>;
@group(2) @binding(4) var<storage, read_write> pellucid_ranks: array<u32>;
@group(2) @binding(5) var pellucid_opaque_depth: texture_2d<f32>;

// The depth test is done here because the hardware's may run after a shader has stored the fragment.
@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let color = pellucid_kept(in, front);
    let pixel = vec2u(in.clip.xy);
    let opaque_depth = textureLoad(pellucid_opaque_depth, pixel, 0).r;
    if !pellucid_discarded && pellucid_compare(pellucid_state.depth_function, in.clip.z, opaque_depth) {
        let part = (pixel.x / 64u + pixel.y / 64u * 3u) % 8u;
        let room = arrayLength(&pellucid_layers) / 8u;
        let taken = atomicAdd(&pellucid_status.counts[part][0], 1u);
        if taken < room {
            let index = part * room + taken;
            let next = atomicExchange(&pellucid_heads[pellucid_head_index(pellucid_region, pixel)], index + 1u);
            // Without the sign, which only -0 has.
            let depth = bitcast<u32>(in.clip.z) & 0x7fffffffu;
            pellucid_layers[index] = vec4(pack2x16unorm(color.rg), pack2x16unorm(color.ba), depth, next);
            pellucid_ranks[index] = in.ids.y;
        } else {
            atomicStore(&pellucid_status.overflowed, 1u);
        }
    }
    return vec4f();
}
#end

#if PROBE
struct PellucidHit {
    color: vec4f,
    item: u32,
    primitive: u32,
    depth: f32,
    // Bit 0: faces the front. Bit 1: passes the alpha test.
    flags: u32,
}

struct PellucidHits {
    count: atomic<u32>,
    list: array<PellucidHit>,
}

@group(2) @binding(0) var<storage, read_write> pellucid_hits: PellucidHits;

@fragment fn pellucid_fragment(in: PellucidVaryings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let source = pellucid_source(in, front);
    if pellucid_discarded {
        return vec4f();
    }
    let index = atomicAdd(&pellucid_hits.count, 1u);
    if index < arrayLength(&pellucid_hits.list) {
        let flags = u32(pellucid_faces_front(in, front)) | (u32(source.passes_alpha_test) << 1u);
        pellucid_hits.list[index] = PellucidHit(source.color, in.ids.x, in.ids.y, in.clip.z, flags);
    }
    return vec4f();
}
#end
