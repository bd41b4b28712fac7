// What a user's WGSL may name. Each part is left out unless the code uses the name and does not declare it itself,
// so a new name here breaks no shader.

var<private> pellucid_position: vec3f;

#if USES_Light
alias Light = PellucidLight;
#end
#if USES_frame
var<private> frame: PellucidFrame;
#end
#if USES_picture
var<private> picture: PellucidPicture;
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
#if USES_sample_cube
fn sample_cube(unit: i32, direction: vec3f) -> vec4f {
    return pellucid_sample_cube(unit, direction);
}
#end
#if USES_sample_cube_level
fn sample_cube_level(unit: i32, direction: vec3f, level: f32) -> vec4f {
    return pellucid_sample_cube_level(unit, direction, level);
}
#end
#if USES_sample_depth
fn sample_depth(uv: vec2f) -> f32 {
    return pellucid_picture_depth(uv);
}
#end
#if USES_view_position
fn view_position(uv: vec2f, depth: f32) -> vec3f {
    let point = pellucid_view.view_from_clip * vec4f(vec3f(uv, depth) * 2.0 - 1.0, 1.0);
    return point.xyz / point.w;
}
#end
#if USES_view_direction
fn view_direction(uv: vec2f) -> vec3f {
    let on_near_plane = (pellucid_view.view_from_clip * vec4f(uv * 2.0 - 1.0, -1.0, 1.0)).xyz;
    let in_view = select(on_near_plane, vec3f(0, 0, -1), pellucid_view.camera.orthographic != 0u);
    return normalize((pellucid_view.camera.world_from_view * vec4f(in_view, 0.0)).xyz);
}
#end
#if USES_texture_size
fn texture_size(unit: i32) -> vec2f { return pellucid_texture_size(unit); }
#end

fn pellucid_prepare(matrix: mat4x4f) {
#if USES_frame
    frame = pellucid_view.frame;
#end
#if USES_picture
    picture = pellucid_view.picture;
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
