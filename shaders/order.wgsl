// What sorting and resolving share. The host puts `MAX_LAYERS` in front of this file.

@group(0) @binding(0) var<uniform> region: PellucidRegion;
@group(0) @binding(1) var<storage, read_write> status: PellucidStatus;
@group(0) @binding(2) var<storage, read_write> heads: array<u32>;
@group(0) @binding(3) var<storage, read_write> layers: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> ranks: array<u32>;

// Whether `a` is blended first. The colour breaks the last ties, so that the order of arrival never shows.
fn before(a: vec4u, a_link: u32, b: vec4u, b_link: u32) -> bool {
    if a.z != b.z {
        return a.z > b.z;
    }
    let rank = vec2(ranks[a_link - 1u], ranks[b_link - 1u]);
    return rank.x < rank.y || (rank.x == rank.y && (a.x < b.x || (a.x == b.x && a.y < b.y)));
}
