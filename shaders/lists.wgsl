// What sorting and resolving share. The host puts `MAX_LAYERS` in front of this file.

@group(0) @binding(0) var<uniform> region: PellucidRegion;
@group(0) @binding(1) var<storage, read_write> status: PellucidStatus;
@group(0) @binding(2) var<storage, read_write> heads: array<u32>;
@group(0) @binding(3) var<storage, read_write> layers: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> ranks: array<u32>;
