// Blends each pixel's list onto what was there, every fragment with its own state, by OpenGL's formula.
//
// Nodes arrive sorted, so most lists are in order already. A pixel whose depths do not strictly fall gets listed for
// sorting, and is drawn again afterwards. The host puts constants in front of this file: `SORTED` for that second time,
// `MIXED` if the fragments' states differ, and else `SUMS`, the z and w of the one state. It also supplies `unpacked` and
// `bound`, which depend on whether the target holds floats.

// One for each rank, or one for all. x and y: the constant. z and w: for RGB and for alpha, a byte each for the source
// factor, the destination factor and the equation, numbered as scripts number them. The last byte of z has a bit for
// each channel that is not written.
@group(0) @binding(5) var<storage, read> blends: array<vec4u>;
@group(0) @binding(6) var backdrop: texture_2d<f32>;

fn factor(which: u32, source: vec4f, destination: vec4f, constant: vec4f) -> vec4f {
    // Each factor but the saturating one is followed by its complement.
    let paired = which - u32(which > 10u);
    var value = vec4f(0.0);
    value = select(value, source, paired / 2u == 1u);
    value = select(value, source.aaaa, paired / 2u == 2u);
    value = select(value, destination.aaaa, paired / 2u == 3u);
    value = select(value, destination, paired / 2u == 4u);
    value = select(value, constant, paired / 2u == 5u);
    value = select(value, constant.aaaa, paired / 2u == 6u);
    value = select(value, 1.0 - value, paired % 2u == 1u);
    return select(value, vec4f(vec3f(min(source.a, 1.0 - destination.a)), 1.0), which == 10u);
}

fn combine(bytes: u32, source: vec4f, destination: vec4f, constant: vec4f) -> vec4f {
    let how = (vec3(bytes) >> vec3(0u, 8u, 16u)) & vec3(255u);
    let s = source * factor(how.x, source, destination, constant);
    let d = destination * factor(how.y, source, destination, constant);
    let sum = select(s, -s, how.z == 2u) + select(d, -d, how.z == 1u);
    return bound(select(select(sum, min(source, destination), how.z == 3u), max(source, destination), how.z == 4u));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = vec2u(position.xy);
    let index = pellucid_head_index(region, pixel);
    var link = heads[index];
    if link == 0u {
        discard;
    }
    var color = textureLoad(backdrop, pixel, 0);
    let only = vec4(blends[0].xy, SUMS);
    var depth = 0xffffffffu;
    var length = 0u;
    while link != 0u {
        let layer = layers[link - 1u];
        if length == MAX_LAYERS || (!SORTED && layer.z >= depth) {
            break;
        }
        var blend = only;
        if MIXED {
            blend = blends[ranks[link - 1u]];
        }
        let source = unpacked(layer.xy);
        let constant = unpacked(blend.xy);
        let sum = vec4f(combine(blend.z, source, color, constant).rgb, combine(blend.w, source, color, constant).a);
        color = select(color, sum, (vec4(blend.z >> 24u) & vec4(1u, 2u, 4u, 8u)) == vec4u());
        depth = layer.z;
        link = layer.w;
        length += 1u;
    }
    if link != 0u {
        let place = pixel - region.origin;
        heads[region.size.x * region.size.y + atomicAdd(&status.listed, 1u)] = place.x | (place.y << 16u);
        discard;
    }
    return color;
}
