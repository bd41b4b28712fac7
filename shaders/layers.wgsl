// The exact method's lists: each pixel of a region heads a linked list of its fragments. Links count from 1.

struct PellucidRegion {
    origin: vec2u,
    size: vec2u,
}

struct PellucidStatus {
    count: atomic<u32>,
    overflowed: atomic<u32>,
    unsorted: atomic<u32>,
    too_deep: atomic<u32>,
}

struct PellucidLayer {
    color: vec2u,
    depth: f32,
    rank: u32,
    blend_index: u32,
    next: u32,
}

fn pellucid_head_index(region: PellucidRegion, pixel: vec2u) -> u32 {
    return (pixel.y - region.origin.y) * region.size.x + pixel.x - region.origin.x;
}
