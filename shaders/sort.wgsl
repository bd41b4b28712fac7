// Sorts the listed pixels' lists back to front, in place, by a natural merge sort over two tapes.
//
// Mesa's software driver silently ends a shader's loops after 65,535 rounds in all. So this is one flat loop with a
// budget, and a pixel that needs more asks for another dispatch.

const BUDGET = 3u * MAX_LAYERS;

// Whether `a` is blended first. The colour breaks the last ties, so that the order of arrival never shows.
fn before(a: vec4u, a_link: u32, b: vec4u, b_link: u32) -> bool {
    if a.z != b.z {
        return a.z > b.z;
    }
    let rank = vec2(ranks[a_link - 1u], ranks[b_link - 1u]);
    return rank.x < rank.y || (rank.x == rank.y && (a.x < b.x || (a.x == b.x && a.y < b.y)));
}

@compute @workgroup_size(64)
fn sort(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let entry = id.y * groups.x * 64u + id.x;
    if entry >= atomicLoad(&status.listed) {
        return;
    }
    let listed = heads[region.size.x * region.size.y + entry];
    let pixel = (listed >> 16u) * region.size.x + (listed & 0xffffu);
    var inputs = vec2u(heads[pixel], 0u);
    // The tape being written is always `x`; the two swap where a run ends.
    var firsts = vec2u();
    var lasts = vec2u();
    var previous = vec4u();
    var length = 0u;
    var spent = 0u;
    loop {
        let links = max(inputs, vec2(1u));
        let a = layers[links.x - 1u];
        let b = layers[links.y - 1u];
        var usable = inputs != vec2u();
        let last = max(lasts.x, 1u);
        let continues = vec2(usable.x && !before(a, links.x, previous, last), usable.y && !before(b, links.y, previous, last));
        if length != 0u && any(continues) {
            usable = continues;
        } else {
            firsts = firsts.yx;
            lasts = lasts.yx;
        }
        let takes_b = !usable.x || (usable.y && before(b, links.y, a, links.x));
        let taken = select(inputs.x, inputs.y, takes_b);
        previous = select(a, b, takes_b);
        inputs = select(vec2(a.w, inputs.y), vec2(inputs.x, b.w), takes_b);
        if lasts.x == 0u {
            firsts.x = taken;
        } else {
            layers[lasts.x - 1u].w = taken;
        }
        lasts.x = taken;
        length += 1u;
        if length > MAX_LAYERS {
            atomicStore(&status.too_deep, pixel + 1u);
            break;
        }
        if all(inputs == vec2u()) {
            spent += length;
            layers[lasts.x - 1u].w = 0u;
            if firsts.y == 0u {
                heads[pixel] = firsts.x;
                break;
            }
            if spent + length > BUDGET {
                layers[lasts.y - 1u].w = firsts.x;
                heads[pixel] = firsts.y;
                atomicStore(&status.unfinished, 1u);
                break;
            }
            layers[lasts.y - 1u].w = 0u;
            inputs = firsts;
            firsts = vec2u();
            lasts = vec2u();
            length = 0u;
        }
    }
}
