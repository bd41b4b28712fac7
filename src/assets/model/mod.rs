//! Model files, as plain data that can be turned into nodes or into one mesh any number of times.

mod gltf;
mod normals;
mod obj;
mod ply;
mod polygon;
mod stl;

use std::path::Path;
use std::sync::Arc;

use glam::{Affine3A, Vec4};

use super::{Files, extension_of};
use crate::diagnostic::{Diagnostic, Lint, Origin, Result, bail};
use crate::guard::contained;
use crate::image::Image;
use crate::limits::{Limit, Limits};
use crate::scene::{
    AlphaTest, Blend, Comparison, CullMode, DrawMode, Material, Mesh, MeshData, Node, NodeKind, Sampling, State,
    StateKind, Texture, Transform,
};

type Loader = fn(&Files, &Path, &[u8]) -> Result<Model>;

fn loader(path: &Path) -> Option<Loader> {
    Some(match extension_of(path).as_str() {
        "gltf" | "glb" => gltf::load,
        "obj" => obj::load,
        "ply" => ply::load,
        "stl" => stl::load,
        _ => return None,
    })
}

pub(crate) fn is_model(path: &Path) -> bool {
    loader(path).is_some()
}

#[derive(Default)]
pub(crate) struct Model {
    /// Parents come before their children.
    groups: Vec<Group>,
    parts: Vec<Part>,
    pub warnings: Vec<Diagnostic>,
}

struct Group {
    name: String,
    parent: Option<usize>,
    matrix: Affine3A,
}

struct Part {
    name: String,
    group: Option<usize>,
    mesh: Arc<MeshData>,
    surface: Surface,
}

/// What is left unset is inherited from the scene.
#[derive(Clone, Default)]
struct Surface {
    material: Option<Material>,
    texture: Option<(Image, Sampling)>,
    blends: bool,
    cutoff: Option<f32>,
    culls: Option<bool>,
}

pub(super) fn load(files: &Files, path: &Path) -> Result<Model> {
    let Some(loader) = loader(path) else {
        return Err(Diagnostic::new(format!("`{}` is not a known kind of model", path.display()))
            .hint("use glTF, GLB, OBJ, PLY or STL"));
    };
    let bytes = files.bytes(path)?;
    let checked = || {
        if bytes.is_empty() {
            bail!("the file is empty");
        }
        let model = loader(files, path, &bytes)?;
        for part in &model.parts {
            files.limits.check(Limit::Vertices, part.mesh.vertices.len() as u64)?;
            if !part.mesh.is_finite() {
                bail!("a vertex has a number that is not finite");
            }
        }
        if model.parts.iter().all(|part| part.mesh.primitive_count() == 0) {
            bail!("the file holds no geometry");
        }
        Ok(model)
    };
    contained("the file is damaged", checked).map_err(|error| error.within(format!("cannot load `{}`", path.display())))
}

impl Model {
    fn of_one(mesh: MeshData) -> Self {
        let part = Part { name: String::new(), group: None, mesh: Arc::new(mesh), surface: Surface::default() };
        Self { parts: vec![part], ..Self::default() }
    }

    fn warn(&mut self, path: &Path, message: impl std::fmt::Display) {
        self.warnings.push(Diagnostic::warning(Lint::ModelDetail, format!("`{}`: {message}", path.display())));
    }

    pub(super) fn bytes(&self) -> usize {
        let texture = |part: &Part| part.surface.texture.as_ref().map_or(0, |(image, _)| image.as_bytes().len());
        self.parts
            .iter()
            .map(|part| size_of_val(&part.mesh.vertices[..]) + size_of_val(&part.mesh.indices[..]) + texture(part))
            .sum()
    }

    /// With `shaded`, meshes without normals get them, and those without any colour a grey that the sun does not bleach.
    pub fn to_node(&self, made_at: Option<&Origin>, shaded: bool, limits: &Limits) -> Result<Node> {
        limits.check(Limit::Nodes, Node::alive() + (self.groups.len() + self.parts.len()) as u64)?;
        let top = Node::new(NodeKind::List, made_at.cloned());
        let mut groups = Vec::<Node>::new();
        let add = |kind, name: &str, parent: Option<&Node>| {
            let node = Node::new(kind, made_at.cloned());
            node.edit_label(|label| label.name = name.to_owned());
            parent.unwrap_or(&top).add_child(&node).map(|()| node)
        };
        for group in &self.groups {
            let node = add(NodeKind::List, &group.name, group.parent.map(|parent| &groups[parent]))?;
            node.edit_transform(|transform| {
                *transform =
                    Transform::from_matrix(glam::DAffine3::from_mat4(glam::Mat4::from(group.matrix).as_dmat4()))
            })?;
            groups.push(node);
        }
        let mut meshes = rustc_hash::FxHashMap::default();
        for part in &self.parts {
            let lacks_normals = shaded && !part.mesh.facts().has_normals && part.mesh.mode == DrawMode::Triangles;
            let make = || {
                if lacks_normals { Mesh::new(normals::with_creases(&part.mesh)) } else { Mesh::new(part.mesh.clone()) }
            };
            let mesh = meshes.entry(Arc::as_ptr(&part.mesh)).or_insert_with(make).clone();
            let node = add(NodeKind::Geometry(Some(mesh)), &part.name, part.group.map(|group| &groups[group]))?;
            let is_blank = shaded && part.mesh.facts().single_color == Some(Vec4::ONE);
            let material = part.surface.material.or(is_blank.then_some(Material::colored(crate::Color::grey(0.7))));
            for kind in (Surface { material, ..part.surface.clone() }).states() {
                let state = State::new(kind);
                state.data_mut().origin = made_at.cloned();
                node.add_state(&state);
            }
        }
        Ok(top)
    }

    /// All triangles in one mesh, with materials' colours in the vertices; lines or points only if there are no triangles.
    pub fn to_mesh(&self, limits: &Limits) -> Result<MeshData> {
        let mut matrices = Vec::<Affine3A>::new();
        for group in &self.groups {
            matrices.push(group.parent.map_or(group.matrix, |parent| matrices[parent] * group.matrix));
        }
        let kind = |part: &Part| if part.mesh.mode == DrawMode::LineStrip { DrawMode::Lines } else { part.mesh.mode };
        let mode = self.parts.iter().map(kind).min_by_key(|mode| *mode as u8).unwrap_or_default();
        let parts = || self.parts.iter().filter(|part| kind(part) == mode);
        limits.check(Limit::Vertices, parts().map(|part| part.mesh.vertices.len() as u64).sum())?;
        let mut merged = MeshData::new(Vec::new(), Vec::new(), mode);
        for part in parts() {
            let mut mesh = MeshData::clone(&part.mesh);
            mesh.split_strip();
            part.group.inspect(|group| mesh.transform(&matrices[*group]));
            if let Some(material) = part.surface.material {
                for vertex in &mut mesh.vertices {
                    vertex.color =
                        material.diffuse.0 * if material.tinted_by_vertices { vertex.color } else { Vec4::ONE };
                    vertex.color.w = if material.solid { 1.0 } else { vertex.color.w };
                }
            }
            merged.append(&mesh);
        }
        if merged.is_finite() {
            Ok(merged)
        } else {
            bail!("the model's transformations leave a coordinate that is not finite")
        }
    }
}

impl Surface {
    fn states(self) -> impl Iterator<Item = StateKind> {
        let texture = self.texture.map(|(image, sampling)| Texture::new(image, sampling));
        [
            self.material.map(StateKind::Material),
            texture.map(|texture| StateKind::Texture { texture: Some(texture), unit: 0 }),
            self.blends.then(|| State::blending(Blend::ALPHA).data().kind.clone()),
            self.cutoff.map(|reference| StateKind::AlphaTest(AlphaTest { mode: Comparison::GreaterEqual, reference })),
            self.culls.map(|enabled| StateKind::CullFace { enabled, mode: CullMode::Back }),
        ]
        .into_iter()
        .flatten()
    }
}
