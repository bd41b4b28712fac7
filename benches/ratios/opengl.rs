//! A Shadertoy shader on real OpenGL, through EGL with no display.

use std::time::Instant;

use glow::HasContext;
use khronos_egl as egl;

const SURFACELESS: egl::Enum = 0x31DD;
const VERTEX: &str =
    "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }";

/// The seconds that it takes to draw so many frames and read them back, once the first is drawn.
pub fn seconds(shader: &str, [width, height]: [i32; 2], frames: u32) -> f64 {
    let fragment = format!(
        "#version 330\nuniform vec3 iResolution; uniform float iTime; uniform vec4 iMouse; void watch(float value) {{}}\n\
         {shader}\nout vec4 color; void main() {{ mainImage(color, gl_FragCoord.xy); }}"
    );
    // SAFETY: the context is current on this thread, and every call is given what its specification asks for.
    unsafe {
        let egl = egl::DynamicInstance::<egl::EGL1_5>::load_required().expect("libegl1 is not installed");
        let display = egl.get_platform_display(SURFACELESS, egl::DEFAULT_DISPLAY, &[egl::ATTRIB_NONE]).unwrap();
        egl.initialize(display).and_then(|_| egl.bind_api(egl::OPENGL_API)).unwrap();
        let context =
            egl.create_context(display, egl::Config::from_ptr(std::ptr::null_mut()), None, &[egl::NONE]).unwrap();
        egl.make_current(display, None, None, Some(context)).unwrap();
        let gl = glow::Context::from_loader_function(|name| {
            egl.get_proc_address(name).map_or(std::ptr::null(), |found| found as _)
        });

        let (program, target) = (gl.create_program().unwrap(), gl.create_renderbuffer().ok());
        for (stage, text) in [(glow::VERTEX_SHADER, VERTEX), (glow::FRAGMENT_SHADER, &fragment)] {
            let shader = gl.create_shader(stage).unwrap();
            gl.shader_source(shader, text);
            gl.compile_shader(shader);
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        assert!(gl.get_program_link_status(program), "{}", gl.get_program_info_log(program));
        gl.use_program(Some(program));
        gl.uniform_3_f32(gl.get_uniform_location(program, "iResolution").as_ref(), width as f32, height as f32, 1.0);
        gl.bind_renderbuffer(glow::RENDERBUFFER, target);
        gl.renderbuffer_storage(glow::RENDERBUFFER, glow::RGBA8, width, height);
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_renderbuffer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::RENDERBUFFER, target);
        gl.viewport(0, 0, width, height);

        let mut pixels = vec![0; (4 * width * height) as usize];
        let mut draw = |frame: u32| {
            gl.uniform_1_f32(gl.get_uniform_location(program, "iTime").as_ref(), frame as f32 / 30.0);
            gl.draw_arrays(glow::TRIANGLES, 0, 3);
            gl.read_pixels(
                0,
                0,
                width,
                height,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                glow::PixelPackData::Slice(Some(&mut pixels)),
            );
        };
        draw(0);
        let start = Instant::now();
        (1..=frames).for_each(draw);
        start.elapsed().as_secs_f64()
    }
}
