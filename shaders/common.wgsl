// What every draw reads. The layouts mirror `src/render/draw/records.rs`.
// Host names start with `pellucid`, because a user's code is compiled in the same module.

struct PellucidCamera {
    view_from_world: mat4x4f,
    world_from_view: mat4x4f,
    // In OpenGL's convention: depth runs from -1 to 1.
    clip_from_view: mat4x4f,
    clip_from_world: mat4x4f,
    position: vec3f,
    orthographic: u32,
}

struct PellucidFrame {
    size: vec2f,
    time: f32,
    index: u32,
}

// What effects are told of the main view.
struct PellucidPicture {
    background: vec4f,
    nearest: f32,
    @size(12) farthest: f32,
}

struct PellucidView {
    camera: PellucidCamera,
    frame: PellucidFrame,
    // From the whole picture's clip space to this tile's.
    tile_scale: vec2f,
    tile_offset: vec2f,
    tile_origin: vec2f,
    // From the pixel's centre to where this pass samples it.
    jitter: vec2f,
    // The point of the world that all coordinates here count from. It is not zero where the camera is far away, and
    // users' shaders get it added back.
    origin: vec3f,
    // Numbered as `Channel` is.
    channel: u32,
    view_from_clip: mat4x4f,
    picture: PellucidPicture,
    // The bottom left one, in the target's pixels.
    viewport_corner: vec2f,
    probed_output: u32,
    time_step: f32,
    // As `ShaderPointer` has them.
    drag: vec4f,
    pointer: vec2f,
    frame_rate: f32,
}

struct PellucidLight {
    position: vec3f,
    // 1 directional, 2 point, 3 spot.
    kind: u32,
    direction: vec3f,
    cos_cutoff: f32,
    ambient: vec4f,
    diffuse: vec4f,
    specular: vec4f,
    attenuation: vec3f,
    exponent: f32,
}

// For text and wide lines. Lengths are in pixels.
struct PellucidInk {
    width: f32,
    // Half of an arrowhead's width.
    barb: f32,
    // Bit 0: the line's edges fade. Bit 1: its ends are square.
    style: u32,
    // What takes the share of a pixel that is covered. 0: nothing, so it is all or none. 1: alpha. 2: all channels.
    fading: u32,
}

struct PellucidDrawState {
    blend_constant: vec4f,
    source_scale: vec4f,
    alpha_reference: f32,
    alpha_function: u32,
    depth_function: u32,
    // Bit 0: back faces are culled. Bit 1: front faces.
    cull: u32,
    point_size: f32,
    light_count: u32,
    source_factor: u32,
    // One bit for each texture unit.
    bound_units: u32,
    weighted_units: u32,
    // The view depths that the weighted method spreads its weights over.
    nearest: f32,
    farthest: f32,
    depth_units: u32,
    // The factor, and the units.
    polygon_offset: vec2f,
    // A byte each for the function, the reference and the mask.
    stencil: u32,
    // Those with a linear filter.
    smooth_units: u32,
    ink: PellucidInk,
    // Which of the lights it is; 8 if none.
    @size(16) sun: u32,
    clip_planes: array<vec4f, 8>,
    lights: array<PellucidLight, 8>,
#if SHADING
    shading: PellucidShading,
#end
    slots: array<vec4u, pellucid_slots>,
}

struct PellucidMaterial {
    ambient: vec4f,
    diffuse: vec4f,
    specular: vec4f,
    emission: vec4f,
    shininess: f32,
}

struct Vertex {
    position: vec3f,
    normal: vec3f,
    color: vec4f,
    uv: vec2f,
    custom: vec4f,
}

struct Fragment {
    color: vec4f,
    uv: vec2f,
    position: vec3f,
    world_position: vec3f,
    world_normal: vec3f,
    pixel: vec2f,
    depth: f32,
    front_facing: bool,
    custom: vec4f,
}

@group(0) @binding(0) var<uniform> pellucid_view: PellucidView;
@group(0) @binding(1) var<uniform> pellucid_state: PellucidDrawState;

var<private> pellucid_material: PellucidMaterial;
// A shader's colours, from the second on.
var<private> pellucid_outputs: array<vec4f, 4>;

// OpenGL numbers its comparisons so that the bits mean less, equal and greater.
fn pellucid_compare(comparison: u32, value: f32, reference: f32) -> bool {
    return (comparison & select(select(4u, 2u, value == reference), 1u, value < reference)) != 0u;
}

// Floats are not clamped, as in OpenGL.
fn pellucid_bound(color: vec4f) -> vec4f {
#if FLOAT
    return color;
#else
    return saturate(color);
#end
}

fn pellucid_to_light(color: vec3f) -> vec3f {
    return select(pow((max(color, vec3f(0.0)) + 0.055) / 1.055, vec3f(2.4)), color / 12.92, color <= vec3f(0.04045));
}

fn pellucid_to_srgb(light: vec3f) -> vec3f {
    return select(1.055 * pow(max(light, vec3f(1e-9)), vec3f(1.0 / 2.4)) - 0.055, light * 12.92, light <= vec3f(0.0031308));
}

// A vertex's colour.
fn pellucid_decode(color: vec4f) -> vec4f {
#if LIGHT_COLORS
    return vec4f(pellucid_to_light(color.rgb), color.a);
#else
    return color;
#end
}

fn pellucid_largest_entry(matrix: mat4x4f) -> f32 {
    let largest = max(abs(matrix[0].xyz), max(abs(matrix[1].xyz), abs(matrix[2].xyz)));
    return max(max(largest.x, 1e-37), max(largest.y, largest.z));
}

// The inverse transpose up to a positive factor, and defined for flat matrices too. The scale is taken out first,
// because its fourth power would leave the range of a float.
fn pellucid_normal_matrix(matrix: mat4x4f) -> mat3x3f {
    let shrink = 1.0 / pellucid_largest_entry(matrix);
    let x = matrix[0].xyz * shrink;
    let y = matrix[1].xyz * shrink;
    let z = matrix[2].xyz * shrink;
    return mat3x3f(cross(y, z), cross(z, x), cross(x, y)) * select(1.0, -1.0, dot(x, cross(y, z)) < 0.0);
}

fn pellucid_inverse_transpose(matrix: mat4x4f) -> mat3x3f {
    let cofactors = pellucid_normal_matrix(matrix);
    return cofactors * (1.0 / dot(matrix[0].xyz, cofactors[0]));
}

// From the world as users know it to the coordinates here, or with -1 back.
fn pellucid_shift(direction: f32) -> mat4x4f {
    return mat4x4f(vec4f(1, 0, 0, 0), vec4f(0, 1, 0, 0), vec4f(0, 0, 1, 0), vec4f(-direction * pellucid_view.origin, 1));
}

fn pellucid_unit(vector: vec3f) -> vec3f {
    let square = dot(vector, vector);
    return select(vec3f(0.0), vector * inverseSqrt(square), square > 0.0);
}

fn pellucid_towards_eye(world_position: vec3f) -> vec3f {
    let parallel = pellucid_view.camera.orthographic != 0u;
    return select(pellucid_view.camera.position - world_position, pellucid_view.camera.world_from_view[2].xyz, parallel);
}
