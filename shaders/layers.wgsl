// The exact method's lists: each pixel of a region heads a linked list of its fragments. Links count from 1.
//
// A layer is one vector, because a software driver pays for each load: x and y hold the colour, z the depth's bits,
// which order as the depth does, and w the link. Its rank is kept apart, and read only where it is needed.

struct PellucidRegion {
    origin: vec2u,
    size: vec2u,
}

struct PellucidStatus {
    // The layers are in eight parts, so that threads seldom wait for one counter. Each has a cache line to itself.
    counts: array<array<atomic<u32>, 16>, 8>,
    overflowed: atomic<u32>,
    // How many pixels are listed behind the heads because they need sorting.
    listed: atomic<u32>,
    unfinished: atomic<u32>,
    too_deep: atomic<u32>,
}

fn pellucid_head_index(region: PellucidRegion, pixel: vec2u) -> u32 {
    return (pixel.y - region.origin.y) * region.size.x + pixel.x - region.origin.x;
}
