//! Model files, as plain data that can be turned into nodes or into one mesh any number of times.

mod flaws;
pub(super) mod gltf;
mod mtl;
mod nodes;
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
use glam::{Affine3A, DAffine3, DVec3, Vec4};

pub(crate) use self::nodes::Materials;
use self::reading::Reading;
use self::repair::repaired;
use super::Files;
use crate::base::{Color, Diagnostic, Image, Limit, Limits, Lint, Result, bail, contained, extension_of};
use crate::scene::{DrawMode, Extent, Light, Material, MeshData, Physical, Pose, Repertoire, Sampling, narrowed};

/// For a shaded mesh without any colour: a grey that the sun does not bleach.
const BLANK: Color = Color::grey(0.7);

type Picture = (Image, Sampling);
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

#[derive(Clone, Default, Hash)]
pub(crate) struct ModelOptions {
    /// Of the names in it.
    pub encoding: Option<&'static Encoding>,
    /// Whether to read all that physical materials need.
    pub physical: bool,
    pub variant: Option<String>,
}

#[derive(Default)]
pub(crate) struct Model {
    /// Parents come before their children.
    groups: Vec<Group>,
    parts: Vec<Part>,
    /// What the parts' vertices count from.
    origin: DVec3,
    /// Its nodes are the groups. Only glTF has one.
    pub repertoire: Arc<Repertoire>,
    /// Each with its group and its name.
    lamps: Vec<(usize, String, Light)>,
    pub warnings: Vec<Diagnostic>,
}

struct Group {
    name: String,
    parent: Option<usize>,
    matrix: DAffine3,
}

#[derive(Default)]
struct Part {
    name: String,
    group: Option<usize>,
    mesh: Arc<MeshData>,
    surface: Surface,
    /// Each joint's group, and the way from the mesh to its frame.
    joints: Option<Arc<[(usize, DAffine3)]>>,
    /// Of instances.
    copies: Option<Arc<[Affine3A]>>,
}

/// What is left unset is inherited from the scene.
#[derive(Clone, Default)]
struct Surface {
    material: Option<Material>,
    texture: Option<Picture>,
    /// White, with alpha of its own.
    mask: Option<Picture>,
    /// With the base colour of `material`.
    physical: Option<Arc<Physical<Picture>>>,
    blends: bool,
    cutoff: Option<f32>,
    culls: Option<bool>,
}

pub(super) fn load(files: &Files, path: &Path, wanted: &ModelOptions) -> Result<Model> {
    let Some(loader) = loader(path) else {
        return Err(Diagnostic::new(format!("`{}` is not a known kind of model", path.display()))
            .hint("use glTF, GLB, OBJ, PLY or STL"));
    };
    let bytes = files.bytes(path)?;
    let checked = || {
        if bytes.is_empty() {
            bail!("the file is empty");
        }
        let mut file = Reading {
            files,
            path,
            bytes: &bytes,
            encoding: wanted.encoding,
            wanted,
            flaws: Default::default(),
            warnings: Vec::new(),
        };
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
        let part = Part { mesh: Arc::new(mesh), ..Part::default() };
        Self { parts: vec![part], origin, ..Self::default() }
    }

    pub(in crate::assets) fn bytes(&self) -> usize {
        let maps = self
            .parts
            .iter()
            .flat_map(|part| &part.surface.physical)
            .flat_map(|physical| physical.textures())
            .map(|(image, _)| image);
        let images = self
            .parts
            .iter()
            .flat_map(|part| part.surface.images())
            .chain(maps)
            .map(|image| (image.address(), image.memory()));
        let meshes = self.parts.iter().map(|Part { mesh, .. }| {
            (Arc::as_ptr(mesh).addr(), mesh.vertices.bytes() + mesh.own.bytes() + size_of_val(&mesh.indices[..]))
        });
        rustc_hash::FxHashMap::from_iter(images.chain(meshes)).values().sum()
    }

    /// One for each of the part's morph targets, as they are at rest.
    fn weights(&self, part: &Part) -> Vec<f32> {
        let given =
            part.group.and_then(|group| self.repertoire.rest.get(group)).map_or(&[][..], |(_, weights)| weights);
        let targets = (0..).take_while(|target| part.mesh.own.find(&crate::scene::target_names(*target)[0]).is_some());
        targets.map(|target| given.get(target).copied().unwrap_or(0.0)).collect()
    }

    /// From each group's frame to the model's.
    fn matrices(&self) -> Vec<DAffine3> {
        let mut matrices = Vec::<DAffine3>::new();
        for group in &self.groups {
            matrices.push(group.parent.map_or(group.matrix, |parent| matrices[parent] * group.matrix));
        }
        matrices
    }

    /// Each copy of each part, and the way from its vertices to the model's frame.
    fn placed_parts(&self) -> impl Iterator<Item = (&Part, DAffine3)> {
        let (matrices, shift) = (self.matrices(), DAffine3::from_translation(self.origin));
        self.parts.iter().flat_map(move |part| {
            let own = part.group.map_or(shift, |group| matrices[group] * shift);
            let copies = part.copies.as_deref().unwrap_or(&[Affine3A::IDENTITY]);
            copies.iter().map(move |copy| (part, own * DAffine3::from_mat4(glam::Mat4::from(*copy).as_dmat4())))
        })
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
        let (mut merged, matrices) = (MeshData::new(Vec::new(), Vec::new(), mode), self.matrices());
        for (part, matrix) in parts() {
            let joints = part
                .joints
                .iter()
                .flat_map(|joints| joints.iter())
                .map(|(group, bind)| narrowed(matrix.inverse() * matrices[*group] * *bind));
            let mut mesh = match part.mesh.own.names().next() {
                Some(_) => {
                    MeshData::clone(Pose::new(&part.mesh, joints.collect(), self.weights(part)).bent(&part.mesh))
                }
                None => MeshData::clone(&part.mesh),
            };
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
}
