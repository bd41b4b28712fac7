// What a user's WGSL may name. Each part is left out unless the code uses the name and does not declare it itself,
// so a new name here breaks no shader.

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
fn shade(in: Fragment) -> vec4f { return pellucid_shade(in); }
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
#end
#if USES_material
    material = pellucid_material;
#end
#if USES_lights
    lights = pellucid_look.lights;
#end
#if USES_light_count
    light_count = pellucid_look.light_count;
#end
#if USES_world_from_object
    world_from_object = matrix;
#end
    pellucid_load_uniforms();
}
