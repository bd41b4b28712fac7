//! Everything that scripts can call, one file to a topic.

mod animation;
mod blending;
mod builder;
mod cameras;
mod colors;
mod effects;
mod files;
mod geometry;
mod images;
mod input;
mod instances;
mod language;
mod lessons;
mod lights;
mod lines;
mod masks;
mod matrices;
mod meshes;
mod models;
mod nodes;
mod numbers;
mod passes;
mod physical;
mod processing;
mod queries;
mod random;
mod shaders;
mod shadows;
mod shapes;
mod stage;
mod states;
mod targets;
mod text;
mod textures;
mod time;
mod transforms;
mod vectors;
mod vertices;

use std::any::TypeId;
use std::cell::OnceCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine};

pub(super) use self::numbers::FLOAT_FUNCTIONS;
pub(super) use self::passes::unknown_uniforms;
use super::registry::{Api, Entry};

use super::values::exactly;
use crate::scene::{Node, State};

/// Lists the Rust types that scripts hold, with the names that scripts know them by.
macro_rules! script_types {
    ($($ty:ty => $name:literal,)+) => {
        fn name_types(engine: &mut Engine) {
            $(engine.register_type_with_name::<$ty>($name);)+
        }

        pub(super) fn rust_type_names() -> Vec<(&'static str, &'static str)> {
            let mut names = vec![$((std::any::type_name::<$ty>(), $name)),+];
            // One name can be the start of another.
            names.sort_by_key(|(rust, _)| std::cmp::Reverse(rust.len()));
            names
        }

        pub(super) fn name_of(id: TypeId) -> Option<&'static str> {
            [$((TypeId::of::<$ty>(), $name)),+].into_iter().find_map(|(known, name)| (known == id).then_some(name))
        }
    };
}

script_types! {
    glam::Vec2 => "Vec2",
    glam::Vec3 => "Vec3",
    glam::Vec4 => "Vec4",
animation::Keyframes => "Keyframes",
glam::Mat4 => "Matrix4x4",
    crate::base::Color => "Color4f",
    super::values::Bytes => "Color4ub",
    crate::scene::Bounds => "Box",
    crate::scene::Srt => "SRT",
    geometry::Rect => "Rect",
    geometry::Line => "Line3",
    geometry::Sphere => "Sphere",
    crate::scene::Mesh => "Mesh",
    builder::Builder => "MeshBuilder",
    builder::VertexDescription => "VertexDescription",
    Node => "Node",
    State => "State",
    crate::scene::Blending => "BlendingParameters",
    crate::scene::AlphaTest => "AlphaTestParameters",
    states::PolygonModeParameters => "PolygonModeParameters",
    crate::scene::Texture => "Texture",
    crate::scene::Shader => "Shader",
    targets::RenderTarget => "RenderTarget",
    crate::scene::PassHandle => "Pass",
    processing::TextureProcessor => "TextureProcessor",
    stage::RenderingContext => "RenderingContext",
    crate::scene::Uniform => "Uniform",
    crate::base::Image => "Image",
    crate::scene::FrameTime => "Frame",
    stage::SceneManager => "SceneManager",
    stage::FrameContext => "FrameContext",
    random::Rand => "Rand",
    crate::base::Diagnostic => "Error",
}

/// The most specific name that a script knows the value's type by.
pub(super) fn type_name(value: &Dynamic) -> &'static str {
    let specific = exactly::<Node>(value)
        .map(|node| node.type_name())
        .or_else(|| Some(exactly::<State>(value)?.data().kind.type_name()));
    specific.or_else(|| name_of(value.type_id())).unwrap_or(match value.type_name() {
        "i64" => "int",
        "f64" => "float",
        "Fn" => "closure",
        name if name.contains("Range") => "range",
        name => name.rsplit("::").next().unwrap_or(name),
    })
}

/// The types that have such a method. With each, whether it is a setter: one that changes a value in place and gives a copy.
pub(super) fn receivers(name: &str, arity: usize) -> Vec<(TypeId, bool)> {
    let is_value = |ty: &str| {
        ty.ends_with("Parameters")
            || ["Vec2", "Vec3", "Vec4", "Image", "Matrix4x4", "Color4f", "Color4ub", "Box", "SRT", "Rect"].contains(&ty)
    };
    let receiver = |entry: &Entry| {
        let signature =
            entry.signatures.iter().find(|signature| signature.name == name && signature.arities().contains(&arity))?;
        Some((entry.receiver?, signature.result.is_none() && is_value(entry.section)))
    };
    all().entries.iter().filter_map(receiver).collect()
}

/// Of those that need no namespace.
pub(super) fn is_constant(name: &str) -> bool {
    all()
        .constants
        .iter()
        .filter(|group| group.namespace.is_empty())
        .flat_map(|group| &group.values)
        .any(|(known, _)| *known == name)
}

thread_local! {
    static API: OnceCell<Rc<Api>> = const { OnceCell::new() };
}

pub(super) fn prepare_thread() {
    API.with(|_| ());
}

pub(super) fn all() -> Rc<Api> {
    API.with(|api| api.get_or_init(register_all).clone())
}

fn register_all() -> Rc<Api> {
    let mut api = Api::default();
    api.setup(name_types);
    let topics = [
        stage::register,
        time::register,
        lessons::register,
        input::register,
        animation::register,
        numbers::register,
        random::register,
        vectors::register,
        colors::register,
        geometry::register,
        matrices::register,
        builder::register,
        meshes::register,
        shapes::register,
        vertices::register,
        nodes::register,
        // Before the transforms, whose `setPosition` takes two arguments too.
        instances::register,
        transforms::register,
        queries::register,
        text::register,
        lines::register,
        cameras::register,
        lights::register,
        shadows::register,
        physical::register,
        states::register,
        blending::register,
        masks::register,
        textures::register,
        shaders::register,
        targets::register,
        passes::register,
        effects::register,
        images::register,
        processing::register,
        files::register,
        models::register,
        language::register,
    ];
    topics.iter().for_each(|register| register(&mut api));
    Rc::new(api)
}
