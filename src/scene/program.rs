//! A user's shader once it is validated.

use std::borrow::Cow;

use std::rc::Rc;
use std::sync::Arc;

use super::{Attribute, AttributeSet, Shared, Slot, Uniform, UniformField, UniformType};
use crate::base::{Diagnostic, Lint, Span, did_you_mean};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Wgsl,
    Glsl,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub language: Language,
    /// The user's code as WGSL, with the glue that the host's entry points call.
    pub wgsl: Arc<str>,
    /// The host's names that WGSL code uses, and the stages that it defines.
    pub uses: Vec<String>,
    pub interface: Interface,
}

/// A program as scripts hold it. Clones share the uniforms, which those of a state or a pass override.
#[derive(Clone)]
pub(crate) struct Shader {
    pub program: Arc<Program>,
    pub uniforms: Rc<Shared<Vec<Uniform>>>,
}

impl Shader {
    pub fn new(program: Arc<Program>) -> Self {
        Self { program, uniforms: Rc::default() }
    }
}

/// The texture units that a shader names by a constant, one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnitsRead {
    pub flat: u8,
    pub cubes: u8,
    /// Through `sample_depth` or `Fragment.depth`, which in an effect are the picture's.
    pub depth: bool,
}

/// An attribute that a shader asks for by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MeshInput {
    pub name: String,
    /// None for one that is not among the usual ones.
    pub attribute: Option<Attribute>,
    /// It gets the positions if the mesh has nothing of its name.
    pub stands_for_position: bool,
}

/// One bit for each location that carries a shader's own values from stage to stage.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VaryingLocations {
    pub smooth: u32,
    pub flat: u32,
}

/// A call of `watch`.
#[derive(Clone, Debug)]
pub(crate) struct WatchSite {
    pub span: Span,
    pub expression: String,
    pub ty: UniformType,
}

/// What a shader needs of the host.
#[derive(Debug)]
pub(crate) struct Interface {
    pub uniforms: Vec<UniformField>,
    /// The slots before any uniform is set.
    pub initial: Vec<Slot>,
    /// Those of a mesh that it may read.
    pub attributes: AttributeSet,
    pub mesh_inputs: Vec<MeshInput>,
    /// Whether vertices may leave the mesh's bounds.
    pub moves_vertices: bool,
    pub reads_time: bool,
    pub reads_pointer: bool,
    pub writes_depth: bool,
    pub varyings: VaryingLocations,
    pub watches: Vec<WatchSite>,
    /// How many colours it gives.
    pub outputs: usize,
    pub units: UnitsRead,
}

impl Interface {
    /// All that a shader could need, until it is known better.
    pub fn widest(uniforms: Vec<UniformField>, initial: Vec<Slot>) -> Self {
        Self {
            uniforms,
            initial,
            attributes: AttributeSet::ALL,
            moves_vertices: true,
            reads_time: true,
            reads_pointer: false,
            writes_depth: false,
            mesh_inputs: Vec::new(),
            varyings: VaryingLocations::default(),
            watches: Vec::new(),
            outputs: 1,
            units: UnitsRead::default(),
        }
    }

    /// In the order that the shader numbers them.
    pub fn own_attributes(&self) -> impl Iterator<Item = &MeshInput> {
        self.mesh_inputs.iter().filter(|input| input.attribute.is_none())
    }

    /// `weights[3]` is what is left of that array from there on.
    pub fn field(&self, name: &str) -> Option<Cow<'_, UniformField>> {
        let called = |name: &str| self.uniforms.iter().find(|field| field.name == name);
        called(name).map(Cow::Borrowed).or_else(|| {
            let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
            let (field, index) = (called(array)?, index.parse::<usize>().ok()?);
            let count = field.count.checked_sub(index).filter(|left| *left > 0)?;
            Some(Cow::Owned(UniformField {
                first_slot: field.first_slot + index * field.ty.columns,
                count,
                ..field.clone()
            }))
        })
    }
}

/// The warning for a uniform that none of the `interfaces` of its `owner` has.
pub(crate) fn unknown_uniform(uniform: &Uniform, owner: &str, interfaces: &[&Interface]) -> Option<Diagnostic> {
    let is_unknown = |leaf: &&Uniform| interfaces.iter().all(|interface| interface.field(&leaf.name).is_none());
    let name = &uniform.leaves().into_iter().find(is_unknown)?.name;
    let known = || interfaces.iter().flat_map(|interface| &interface.uniforms).map(|field| field.name.as_str());
    let part = known().find(|known| known.strip_prefix(name.as_str()).is_some_and(|rest| rest.starts_with(['.', '['])));
    let hint = part
        .map(|part| format!("give a struct a map, or set its members, such as `{part}`"))
        .or_else(|| did_you_mean(name, known()));
    Some(
        Diagnostic::warning(Lint::UnknownUniform, format!("{owner} has no uniform `{name}`"))
            .at(uniform.span.clone())
            .maybe_hint(hint),
    )
}
