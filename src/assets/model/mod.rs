//! Model files, as plain data that can be turned into nodes or into one mesh any number of times.

mod flaws;
mod gltf;
mod mtl;
mod normals;
mod obj;
mod ply;
mod polygon;
mod reading;
mod repair;
mod statements;
mod stl;

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;
use glam::{DAffine3, DVec3, Vec4};

use self::reading::Reading;
use self::repair::repaired;
use super::Files;
use crate::base::{Color, Diagnostic, Image, Limit, Limits, Lint, Result, Span, bail, contained, extension_of};
use crate::scene::{
    AlphaTest, Blend, Comparison, CullMode, DrawMode, Extent, Material, Mesh, MeshData, Node, NodeKind, Sampling,
    State, StateKind, Texture, Transform, narrowed,
};

/// For a shaded mesh without any colour: a grey that the sun does not bleach.
const BLANK: Color = Color::grey(0.7);

type Loader = fn(&mut Reading) -> Result<Model>;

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
    /// What the parts' vertices count from.
    origin: DVec3,
    pub warnings: Vec<Diagnostic>,
}

struct Group {
    name: String,
    parent: Option<usize>,
    matrix: DAffine3,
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
    /// White, with alpha of its own.
    mask: Option<(Image, Sampling)>,
    blends: bool,
    cutoff: Option<f32>,
    culls: Option<bool>,
}

pub(super) fn load(files: &Files, path: &Path, encoding: Option<&'static Encoding>) -> Result<Model> {
    let Some(loader) = loader(path) else {
        return Err(Diagnostic::new(format!("`{}` is not a known kind of model", path.display()))
            .hint("use glTF, GLB, OBJ, PLY or STL"));
    };
    let bytes = files.bytes(path)?;
    let checked = || {
        if bytes.is_empty() {
            bail!("the file is empty");
        }
        let mut file =
            Reading { files, path, bytes: &bytes, encoding, flaws: Default::default(), warnings: Vec::new() };
        let mut model = loader(&mut file)?;
        model.parts.iter().try_for_each(|part| files.limits.check(Limit::Vertices, part.mesh.vertices.len() as u64))?;
        let primitives = model.parts.iter().map(|part| part.mesh.primitive_count()).sum();
        file.flaws.check_losses(primitives)?;
        if primitives == 0 {
            bail!("the file holds no geometry");
        }
        model.warnings = file.warnings.into_iter().chain(file.flaws.into_warnings(path)).collect();
        Ok(model)
    };
    contained("the file is damaged", checked).map_err(|error| error.within(format!("cannot load `{}`", path.display())))
}

impl Model {
    fn of_one(mesh: MeshData, origin: DVec3) -> Self {
        let part = Part { name: String::new(), group: None, mesh: Arc::new(mesh), surface: Surface::default() };
        Self { parts: vec![part], origin, ..Self::default() }
    }

    pub(in crate::assets) fn bytes(&self) -> usize {
        let texture = |part: &Part| part.surface.images().map(|image| image.as_bytes().len()).sum::<usize>();
        self.parts
            .iter()
            .map(|part| part.mesh.vertices.bytes() + size_of_val(&part.mesh.indices[..]) + texture(part))
            .sum()
    }

    /// With `shaded`, meshes without normals get them, and those without any colour a grey.
    pub fn to_node(&self, made_at: Option<&Span>, shaded: bool, limits: &Limits) -> Result<Node> {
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
            node.edit_transform(|transform| *transform = Transform::from_matrix(group.matrix))?;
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
            node.edit_transform(|transform| transform.translation = self.origin)?;
            let is_blank =
                shaded && part.surface.texture.is_none() && part.mesh.facts().single_color == Some(Vec4::ONE);
            let material = part.surface.material.or(is_blank.then_some(Material::colored(BLANK)));
            for kind in (Surface { material, ..part.surface.clone() }).states() {
                let state = State::new(kind);
                state.data_mut().span = made_at.cloned();
                node.add_state(&state);
            }
        }
        Ok(top)
    }

    /// Each part, and the way from its vertices to the model's frame.
    fn placed_parts(&self) -> impl Iterator<Item = (&Part, DAffine3)> {
        let mut matrices = Vec::<DAffine3>::new();
        for group in &self.groups {
            matrices.push(group.parent.map_or(group.matrix, |parent| matrices[parent] * group.matrix));
        }
        let shift = DAffine3::from_translation(self.origin);
        self.parts.iter().map(move |part| (part, part.group.map_or(shift, |group| matrices[group] * shift)))
    }

    /// For [`Self::to_mesh`], whose vertices must hold their whole distance from the origin.
    pub fn precision_warning(&self) -> Option<Diagnostic> {
        let extents = self.placed_parts().filter_map(|(part, matrix)| Extent::of(part.mesh.facts().bounds, &matrix));
        let extent = extents.reduce(Extent::union)?;
        let step = extent.center().abs().max_element() * f64::from(f32::EPSILON);
        (step > extent.radius() / 1000.0 && extent.radius() > 0.0).then(|| {
            let message =
                format!("this model is so far from the origin that one mesh rounds it to steps of about {step:.2e}");
            Diagnostic::warning(Lint::ModelDetail, message).hint("use loadModel, which keeps the distance in a node")
        })
    }

    /// All triangles in one mesh, with materials' colours in the vertices; lines or points only if there are no triangles.
    pub fn to_mesh(&self, limits: &Limits) -> Result<MeshData> {
        let kind = |part: &Part| if part.mesh.mode == DrawMode::LineStrip { DrawMode::Lines } else { part.mesh.mode };
        let mode = self.parts.iter().map(kind).min_by_key(|mode| *mode as u8).unwrap_or_default();
        let parts = || self.placed_parts().filter(|(part, _)| kind(part) == mode);
        limits.check(Limit::Vertices, parts().map(|(part, _)| part.mesh.vertices.len() as u64).sum())?;
        let mut merged = MeshData::new(Vec::new(), Vec::new(), mode);
        for (part, matrix) in parts() {
            let mut mesh = MeshData::clone(&part.mesh);
            mesh.split_strip();
            if part.group.is_some() || matrix != DAffine3::IDENTITY {
                mesh.transform(&narrowed(matrix));
            }
            if let Some(material) = part.surface.material {
                mesh.vertices.update(|vertex, _| {
                    vertex.color =
                        material.diffuse.0 * if material.tinted_by_vertices { vertex.color } else { Vec4::ONE };
                    vertex.color.w = if material.solid { 1.0 } else { vertex.color.w };
                });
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
    fn images(&self) -> impl Iterator<Item = &Image> {
        self.texture.iter().chain(&self.mask).map(|(image, _)| image)
    }

    fn has_clear_texels(&self) -> bool {
        self.images().any(Image::has_alpha)
    }

    fn states(self) -> impl Iterator<Item = StateKind> {
        let on_unit = |unit| {
            move |(image, sampling)| StateKind::Texture {
                texture: Some(Texture::new(crate::scene::Texels::Image(image), sampling)),
                unit,
            }
        };
        [
            self.material.map(StateKind::Material),
            self.texture.map(on_unit(0)),
            self.mask.map(on_unit(1)),
            self.blends.then(|| State::blending(Blend::ALPHA).data().kind.clone()),
            self.cutoff.map(|reference| StateKind::AlphaTest(AlphaTest { mode: Comparison::GreaterEqual, reference })),
            self.culls.map(|enabled| StateKind::CullFace { enabled, mode: CullMode::Back }),
        ]
        .into_iter()
        .flatten()
    }
}
