// What passes from the vertex stage to the fragment stage. It is declared once for each, because only the first may be
// invariant: strict OpenGL ES drivers refuse that on a fragment's position.

#if VERTEX_STAGE
struct PellucidCorner {
    @builtin(position) @invariant clip: vec4f,
#else
struct PellucidVaryings {
    @builtin(position) clip: vec4f,
#end
#if SMOOTH
    @location(0) color: vec4f,
#else
    @location(0) @interpolate(flat, either) color: vec4f,
#end
#if TANGENTS
    @location(1) tangent: vec4f,
#end
#if MORE_UVS
    @location(3) more_uvs: vec4f,
#end
#if MATERIAL
    // For a physical material, w is how much its node is scaled.
    @location(2) @interpolate(flat, either) specular: vec4f,
#end
#if MATERIAL & !PHYSICAL
#if SMOOTH
    @location(1) ambient: vec4f,
#else
    @location(1) @interpolate(flat, either) ambient: vec4f,
#end
    @location(3) @interpolate(flat, either) emission: vec4f,
#end
#if MATERIAL | IDS
    // x: the item. y: its rank, a probe's primitive or a channel's id.
    // z: bit 0 a material, bit 1 the back, and from bit 2 a segment's shape. w: the opacity.
    @location(4) @interpolate(flat, either) ids: vec4u,
#end
#if ROUND_POINTS | WEIGHTED | GLSL | GLYPHS
    // xy: from -1 to 1 across a point, or a texel of the sheet of glyphs. z: the view depth.
    @location(5) place: vec3f,
#end
#if CLIP_PLANES | CHANNEL
    @location(14) world: vec3f,
#end
#if JOINS
    // In pixels: a segment's start and end, and the points before and after it.
    @location(10) @interpolate(flat, either) ends: vec4f,
    @location(15) @interpolate(flat, either) neighbours: vec4f,
#end
#if CHANNEL & !JOINS
    @location(15) normal: vec3f,
#end
#each SMOOTH_VARYINGS @location($) user$: vec4f,
#each FLAT_VARYINGS @location($) @interpolate(flat, either) user$: vec4u,
#if !GLSL
#if UVS
    @location(6) uv: vec2f,
#end
#if NORMALS
    @location(7) world_position: vec3f,
    @location(8) world_normal: vec3f,
#end
#if WGSL
    @location(9) position: vec3f,
#end
#if WGSL_VERTEX
    @location(10) custom: vec4f,
#end
#if USES_world_from_object
#repeat ROWS @location(11 + $) @interpolate(flat, either) row$: vec4f,
#end
#end
}
