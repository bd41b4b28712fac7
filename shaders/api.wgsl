// What a user's WGSL may name. Each part is left out unless the code uses the name and does not declare it itself,
// so a new name here breaks no shader.

var<private> pellucid_position: vec3f;

#if USES_Light
alias Light = PellucidLight;
#end
#if USES_frame
var<private> frame: PellucidFrame;
#end
#if USES_camera
var<private> camera: PellucidCamera;
#end
#if USES_material
var<private> material: PellucidMaterial;
#end
#if USES_lights
var<private> lights: array<PellucidLight, 8>;
#end
#if USES_light_count
var<private> light_count: u32;
#end
#if USES_world_from_object
var<private> world_from_object: mat4x4f;
#end
#if USES_shade
fn shade(in: Fragment) -> vec4f {
    // Far from the origin, the position that the user's code was given has lost digits that lighting needs.
    let is_unchanged = all(in.world_position == pellucid_position + pellucid_view.origin);
    var surface = in;
    surface.world_position = select(in.world_position - pellucid_view.origin, pellucid_position, is_unchanged);
    return pellucid_shade(surface);
}
#end
#if USES_sample_texture
fn sample_texture(unit: i32, uv: vec2f) -> vec4f { return pellucid_sample(unit, uv); }
#end
#if USES_sample_texture_level
fn sample_texture_level(unit: i32, uv: vec2f, level: f32) -> vec4f { return pellucid_sample_level(unit, uv, level); }
#end
#if USES_texture_size
fn texture_size(unit: i32) -> vec2f { return pellucid_texture_size(unit); }
#end

fn pellucid_prepare(matrix: mat4x4f) {
#if USES_frame
    frame = pellucid_view.frame;
#end
#if USES_camera
    camera = pellucid_view.camera;
    camera.position += pellucid_view.origin;
    camera.world_from_view = pellucid_shift(-1.0) * camera.world_from_view;
    camera.view_from_world *= pellucid_shift(1.0);
    camera.clip_from_world *= pellucid_shift(1.0);
#end
#if USES_material
    material = pellucid_material;
#end
#if USES_lights
    lights = pellucid_state.lights;
    for (var index = 0; index < 8; index++) {
        lights[index].position += pellucid_view.origin;
    }
#end
#if USES_light_count
    light_count = pellucid_state.light_count;
#end
#if USES_world_from_object
    world_from_object = pellucid_shift(-1.0) * matrix;
#end
    pellucid_load_uniforms();
}
