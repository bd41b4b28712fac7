//! Passes and effects as a script holds them, before they are flattened.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use glam::Vec2;

use super::{
    Area, DEPTH_UNIT, Depth, Given, Interface, Language, Mesh, MeshData, Node, NodeKind, Program, Shape, State,
    StateKind, Target, Texture, Uniform,
};
use crate::base::{Color, Span};

/// A shader that runs on every pixel of a viewport.
#[derive(Clone)]
pub(crate) struct Cover {
    pub quad: Node,
    pub program: Option<Arc<Program>>,
    reads_targets: bool,
    /// One bit for each unit that has a texture.
    bound: u8,
}

impl Cover {
    /// `shader` is a `ShaderState`. Each texture comes with its unit.
    pub fn new(
        name: &str,
        shader: &State,
        textures: impl IntoIterator<Item = (usize, Texture)>,
        span: Option<Span>,
    ) -> Self {
        static SQUARE: LazyLock<Arc<MeshData>> =
            LazyLock::new(|| Shape::Rectangle { corner: Vec2::NEG_ONE, size: Vec2::splat(2.0) }.mesh().into());
        let quad = Node::new(NodeKind::Geometry(Some(Mesh::new(SQUARE.clone()))), span.clone());
        quad.edit_label(|label| name.clone_into(&mut label.name));
        let textures: Vec<_> = textures.into_iter().collect();
        let (program, uniforms) = match &shader.data().kind {
            StateKind::Shader { shader: Some(shader), uniforms } => {
                (Some(shader.program.clone()), [&shader.uniforms.borrow()[..], uniforms].concat())
            }
            _ => Default::default(),
        };
        let of_samplers = uniforms
            .iter()
            .flat_map(Uniform::leaves)
            .filter_map(|uniform| if let Given::Texture(texture) = &uniform.given { Some(texture) } else { None });
        let reads_targets = textures
            .iter()
            .map(|(_, texture)| texture)
            .chain(of_samplers)
            .any(|texture| texture.texels().target().is_some());
        let bound = textures.iter().fold(0, |bound, (unit, _)| bound | 1 << unit);
        let bindings = textures.into_iter().map(|(unit, texture)| StateKind::Texture { texture: Some(texture), unit });
        for state in bindings.chain([StateKind::Depth(Depth { test: false, ..Depth::DEFAULT })]).map(State::new) {
            state.data_mut().span.clone_from(&span);
            quad.add_state(&state);
        }
        quad.add_state(shader);
        // Before all else in a scene, where it is the sky.
        quad.data_mut().render_order = Some(i32::MIN);
        Self { quad, program, reads_targets, bound }
    }

    /// Shows one texture as it is.
    pub fn copying(name: &str, texture: Texture, span: Option<Span>) -> Self {
        Self::new(name, &State::new(StateKind::Shader { shader: None, uniforms: Vec::new() }), [(0, texture)], span)
    }

    /// The first that the shader is known to read, and that has no texture.
    pub fn empty_unit(&self) -> Option<usize> {
        let program = self.program.as_ref()?;
        let (units, reads_depth) = (program.interface.units, program.uses.iter().any(|name| name == "sample_depth"));
        let empty = (units.flat | units.cubes | u8::from(reads_depth) << DEPTH_UNIT) & !self.bound;
        (empty != 0).then(|| empty.trailing_zeros() as usize)
    }

    pub fn is_glsl(&self) -> bool {
        self.program.as_ref().is_some_and(|program| program.language == Language::Glsl)
    }
}

#[derive(Clone)]
pub(crate) enum Subject {
    /// Without a node, the selected scene; without layers, the frame context's.
    Scene {
        node: Option<Node>,
        layers: Option<u8>,
    },
    Cover(Cover),
    Overlay,
}

#[derive(Clone, Copy)]
pub(crate) enum Clear {
    /// To the scene's colour, and its sky box.
    Background,
    Color(Color),
    Nothing,
}

/// What flattens to one `Pass`.
#[derive(Clone)]
pub(crate) struct Drawing {
    pub subject: Subject,
    pub target: Option<Target>,
    pub camera: Option<Node>,
    /// Overrides the subject's own states.
    pub state: Option<State>,
    pub viewport: Option<Area>,
    pub clear: Clear,
}

impl Drawing {
    pub fn new(subject: Subject, target: Option<Target>) -> Self {
        let clear = match subject {
            Subject::Scene { .. } => Clear::Background,
            Subject::Cover(_) => Clear::Color(Color::CLEAR),
            Subject::Overlay => Clear::Nothing,
        };
        Self { subject, target, camera: None, state: None, viewport: None, clear }
    }

    /// Of a node, or of the whole scene, in the world's own coordinates.
    pub fn of_shapes(node: Option<Node>) -> Self {
        Self {
            camera: Some(Node::camera(60.0)),
            clear: Clear::Nothing,
            ..Self::new(Subject::Scene { node, layers: None }, None)
        }
    }

    /// True of any scene, which could.
    pub fn reads_targets(&self) -> bool {
        !matches!(&self.subject, Subject::Cover(cover) if !cover.reads_targets)
    }
}

#[derive(Clone)]
pub(crate) struct PassData {
    pub name: String,
    pub span: Option<Span>,
    pub active: bool,
    pub is_effect: bool,
    /// They override those of every shader in it.
    pub uniforms: Vec<Uniform>,
    /// Only an effect has several.
    pub drawings: Vec<Drawing>,
}

impl PassData {
    /// Those of its shaders. None if it draws a scene, whose shaders may change.
    pub fn interfaces(&self) -> Option<Vec<&Interface>> {
        let mut interfaces = Vec::new();
        for drawing in &self.drawings {
            let Subject::Cover(cover) = &drawing.subject else { return None };
            interfaces.extend(cover.program.iter().map(|program| &program.interface));
        }
        Some(interfaces)
    }
}

/// A shared handle to a pass or an effect.
#[derive(Clone)]
pub(crate) struct PassHandle(pub Rc<RefCell<PassData>>);

impl PassHandle {
    pub fn new(data: PassData) -> Self {
        Self(Rc::new(RefCell::new(data)))
    }
}

impl PartialEq for PassHandle {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}
