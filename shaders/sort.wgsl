// Sorts each pixel's list back to front, in place, by a natural merge sort over two tapes.
//
// Mesa's software driver silently ends a shader's loops after 65,535 rounds in all. So this is one flat loop with a
// budget, and a pixel that needs more asks for another dispatch.

@group(0) @binding(0) var<uniform> region: PellucidRegion;
@group(0) @binding(1) var<storage, read_write> status: PellucidStatus;
@group(0) @binding(2) var<storage, read_write> heads: array<u32>;
@group(0) @binding(3) var<storage, read_write> layers: array<PellucidLayer>;

const BUDGET = 3u * MAX_LAYERS;

// The colour breaks the last ties, so that the order in which fragments arrived never shows.
fn before(a: PellucidLayer, b: PellucidLayer) -> bool {
    return a.depth > b.depth || (a.depth == b.depth && (a.rank < b.rank || (a.rank == b.rank
        && (a.color.x < b.color.x || (a.color.x == b.color.x && a.color.y < b.color.y)))));
}

@compute @workgroup_size(64)
fn sort(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= region.size.x {
        return;
    }
    let pixel = id.y * region.size.x + id.x;
    var inputs = vec2u(heads[pixel], 0u);
    if inputs.x == 0u || layers[inputs.x - 1u].next == 0u {
        return;
    }
    // The tape being written is always `x`; the two swap where a run ends.
    var firsts = vec2u();
    var lasts = vec2u();
    var previous: PellucidLayer;
    var length = 0u;
    var spent = 0u;
    loop {
        let a = layers[max(inputs.x, 1u) - 1u];
        let b = layers[max(inputs.y, 1u) - 1u];
        var usable = vec2(inputs.x != 0u, inputs.y != 0u);
        let continues = vec2(usable.x && !before(a, previous), usable.y && !before(b, previous));
        if length != 0u && any(continues) {
            usable = continues;
        } else {
            firsts = firsts.yx;
            lasts = lasts.yx;
        }
        var taken = inputs.x;
        if !usable.x || (usable.y && before(b, a)) {
            taken = inputs.y;
            previous = b;
            inputs.y = b.next;
        } else {
            previous = a;
            inputs.x = a.next;
        }
        if lasts.x == 0u {
            firsts.x = taken;
        } else {
            layers[lasts.x - 1u].next = taken;
        }
        lasts.x = taken;
        length += 1u;
        if length > MAX_LAYERS {
            atomicStore(&status.too_deep, pixel + 1u);
            break;
        }
        if all(inputs == vec2u()) {
            spent += length;
            layers[lasts.x - 1u].next = 0u;
            if firsts.y == 0u {
                heads[pixel] = firsts.x;
                break;
            }
            if spent + length > BUDGET {
                layers[lasts.y - 1u].next = firsts.x;
                heads[pixel] = firsts.y;
                atomicStore(&status.unsorted, 1u);
                break;
            }
            layers[lasts.y - 1u].next = 0u;
            inputs = firsts;
            firsts = vec2u();
            lasts = vec2u();
            length = 0u;
        }
    }
}
