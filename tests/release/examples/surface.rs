//! Names every public item of the library with its type, so that a change to one does not compile.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use pellucid::glam::{Vec2, Vec3};
use pellucid::*;

fn is_value<T: Copy + std::fmt::Debug + PartialEq + Send + Sync>(_: T) {}
fn is_shareable<T: Clone + Send + Sync>() {}
fn is_handle<T: Clone + PartialEq>() {}
fn is_error<T: std::error::Error + Clone + Send + Sync + 'static>() {}
fn is_allocator(_: impl std::alloc::GlobalAlloc) {}

fn names<T: std::fmt::Display + std::str::FromStr<Err = Diagnostic> + Copy + Eq + std::hash::Hash>(
    values: &[T],
) -> String {
    assert!(values.iter().all(|value| value.to_string().parse::<T>().is_ok_and(|parsed| parsed == *value)));
    values.iter().map(T::to_string).collect::<Vec<_>>().join(" ")
}

pub fn enums() {
    use {BlendEquation::*, BlendFunc::*, Limit::*};
    assert_eq!(
        names(&[Zero, One, SrcColor, OneMinusSrcColor, SrcAlpha, OneMinusSrcAlpha, DstAlpha, OneMinusDstAlpha]),
        "ZERO ONE SRC_COLOR ONE_MINUS_SRC_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA DST_ALPHA ONE_MINUS_DST_ALPHA"
    );
    assert_eq!(
        names(&[DstColor, OneMinusDstColor, SrcAlphaSaturate]),
        "DST_COLOR ONE_MINUS_DST_COLOR SRC_ALPHA_SATURATE"
    );
    assert_eq!(
        names(&[ConstantColor, OneMinusConstantColor, ConstantAlpha, OneMinusConstantAlpha]),
        "CONSTANT_COLOR ONE_MINUS_CONSTANT_COLOR CONSTANT_ALPHA ONE_MINUS_CONSTANT_ALPHA"
    );
    assert_eq!(
        names(&[Add, Subtract, ReverseSubtract, Min, Max]),
        "FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT MIN MAX"
    );
    assert_eq!(
        names(&[CallDepth, SceneDepth, Vertices, Nodes, TextureSize, ImageSize, FileSize]),
        "call-depth scene-depth vertices nodes texture-size image-size file-size"
    );
    assert_eq!(names(&[Backend::Vulkan, Backend::Gl, Backend::Metal, Backend::Dx12]), "vulkan gl metal dx12");
    assert_eq!(names(&[ColorSpace::default(), ColorSpace::Gamma, ColorSpace::Linear]), "gamma gamma linear");
    assert_eq!(
        names(&[Transparency::Off, Transparency::Sorted, Transparency::Weighted, Transparency::Exact]),
        "off sorted weighted exact"
    );
    is_value([Alpha::default(), Alpha::Opaque, Alpha::Transparent, Alpha::Raw]);
    is_value([DiagnosticKind::Warning, DiagnosticKind::Input, DiagnosticKind::Usage]);
    is_value([DiagnosticKind::Device, DiagnosticKind::Output, DiagnosticKind::Mismatch]);
}

pub fn values() {
    const OWN: Blend = Blend::new(BlendComponent::add(BlendFunc::One, BlendFunc::One), Blend::ALPHA.alpha);
    let Blend { rgb: BlendComponent { src, dst, equation }, alpha, constant } = OWN;
    is_value((src, dst, equation, alpha, constant));
    is_value([Blend::OPAQUE, Blend::NON_PREMULTIPLIED, Blend::PREMULTIPLIED, Blend::ADDITIVE, Blend::MULTIPLY]);
    is_value([Blend::SCREEN, Blend::DARKEN, Blend::LIGHTEN]);
    is_value(const { [Color::WHITE, Color::BLACK, Color::CLEAR, Color::rgb(1.0, 0.0, 0.0)] });
    assert_eq!(OWN.apply(Color::rgba(0.25, 0.0, 0.0, 1.0), Color::default()).to_array(), [0.25, 0.0, 0.0, 1.0]);

    let RenderOptions { size, samples, color_space, transparency, alpha, .. } = RenderOptions::default();
    assert_eq!(
        (size, samples, color_space, transparency, alpha),
        ([800u32, 600], 4u32, ColorSpace::Gamma, None, Alpha::Opaque)
    );
    is_value(RenderOptions::new(1, 1));
    let DeviceOptions { backend, adapter, .. } = DeviceOptions::default();
    assert_eq!((backend, adapter), (None::<Backend>, None::<String>));
    let Stats { nodes, draw_calls, uploads, uploaded_bytes, pipelines_created, .. } = Stats::default();
    assert_eq!([nodes, draw_calls, uploads, uploaded_bytes, pipelines_created], [0u64; 5]);

    is_shareable::<(Image, Snapshot, ScriptOptions, DeviceOptions, Limits, MeshBuilder)>();
    is_handle::<(Node, State, Mesh)>();
    is_error::<Diagnostic>();
    is_allocator(CountingAllocator);
}

pub fn functions() {
    type Place<'a> = (&'a str, u32, u32);
    let _: fn() -> ExitCode = run_command_line;
    let _: fn(&Diagnostic) -> DiagnosticKind = Diagnostic::kind;
    let _: fn(&Diagnostic) -> &str = Diagnostic::message;
    let _: fn(&Diagnostic) -> Option<&str> = Diagnostic::code;
    let _: fn(&Diagnostic) -> Option<Place> = Diagnostic::location;

    let _: [fn(&Image) -> u32; 2] = [Image::width, Image::height];
    let _: fn(&Image) -> &[u8] = Image::as_bytes;
    let _: fn(&Image, u32, u32) -> Option<[u8; 4]> = Image::pixel;
    let _: fn(&Image, PathBuf) -> Result<()> = Image::save;
    let _: fn(Limits, Duration) -> Limits = Limits::with_time;
    let _: fn(Limits, Limit, u64) -> Limits = Limits::with;

    let _: fn(&DeviceOptions) -> Result<Renderer> = Renderer::new;
    let _: fn(&Renderer) -> String = Renderer::adapter;
    let _: fn(&mut Renderer, &Snapshot, &RenderOptions) -> Result<Image> = Renderer::render;
    let _: fn(&mut Renderer) -> Stats = Renderer::take_stats;
    let _: fn(&RenderOptions) -> f32 = RenderOptions::aspect;
    let _: fn(Renderer) -> Box<dyn Send> = |renderer| Box::new(renderer);

    let mut builder: MeshBuilder = MeshBuilder::default();
    builder.position(Vec3::X).normal([0.0, 0.0, 1.0]).color(Color::WHITE).tex_coord(Vec2::ONE);
    let index: u32 = builder.add_vertex();
    builder.add_triangle(index, index, index).add_quad(index, index, index, index).add_box(Vec3::ZERO, [1.0; 3]);
    let mesh: Mesh = builder.build().unwrap();
    assert_eq!([mesh.vertex_count(), mesh.primitive_count()], [25usize, 15]);

    let _: fn() -> Node = Node::list;
    let _: fn(Mesh) -> Node = Node::geometry;
    let _: fn(f32) -> Node = Node::camera;
    let _: fn(&Node, &Node) -> Result<()> = Node::add_child;
    let _: fn(&Node) = Node::detach;
    let _: fn(&Node, &State) = Node::add_state;
    let _: fn(&Node, Vec3) -> Result<()> = Node::set_position;
    let _: fn(&Node, [f32; 3], Vec3) -> Result<()> = Node::look_at;
    let _: fn(Blend) -> State = State::blending;
    let _: fn(Color) -> State = State::material;
    let _: fn(Transparency) -> State = State::transparency;

    let _: [fn() -> Scene; 2] = [Scene::new, Scene::default];
    let _: fn(&Scene, &Node) -> Result<()> = Scene::select;
    let _: fn(&Scene, &Node) -> Result<()> = Scene::set_camera;
    let _: fn(&Scene, Color) = Scene::set_background;
    let _: fn(&Scene, f32) -> Result<Snapshot> = Scene::snapshot;

    let _: fn(PathBuf, &ScriptOptions) -> Result<Script> = Script::load;
    let _: fn(&mut Script, u32) -> Result<Snapshot> = Script::frame;
    let _: fn(&Script) -> RenderOptions = Script::render_options;
    let _: fn(&Script) -> &Scene = Script::scene;
    let _: fn(&mut Script) -> Vec<Diagnostic> = Script::take_warnings;
    let _: ScriptOptions = ScriptOptions::default()
        .define("name", 1.5)
        .seed(1u64)
        .size(1u32, 1u32)
        .limits(Limits::default())
        .allow_read("a")
        .out_dir("b")
        .device(DeviceOptions::default())
        .on_print(|_: &str| {})
        .extend(|_: &mut rhai::Engine| {});
}
