//! glTF and GLB. The library reads meshes and textures; all that it would refuse or not know is read from the JSON.

mod accessors;
mod buffers;
mod geometry;
mod json;
mod materials;
mod mend;
pub(in crate::assets) mod places;
mod rigging;
mod tangents;

use std::sync::Arc;

use glam::{DAffine3, DVec3, Mat3A, Mat4, Vec3};
use gltf::json::validation::Validate;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use self::accessors::Buffers;
use self::json::{entry, items, name, number, numbers};
use self::materials::Coordinates;
use self::mend::Original;
use super::reading::Reading;
use super::{Group, Model, Part, Surface};
use crate::base::{Color, ColorSpace, Diagnostic, Image, Limit, Result, bail};
use crate::scene::{MeshData, Repertoire, Transform, rotation_of};

struct Loader<'a, 'file> {
    file: &'a mut Reading<'file>,
    data: Buffers<'a>,
    original: &'a Original,
    images: FxHashMap<usize, Option<Image>>,
    /// Made of glossiness maps, by their address and their factor.
    roughness_maps: FxHashMap<(usize, u32), Image>,
    parts: FxHashMap<(usize, usize), (Arc<MeshData>, Surface)>,
}

pub(super) fn load(file: &mut Reading) -> Result<Model> {
    let (json, blob) = split(file.bytes)?;
    let source = file.decode(file.path, json, None);
    let mut json = crate::assets::read_json(&source)
        .or_else(|error| serde_json::from_str(&mend::without_non_numbers(&source.text)).map_err(|_| error))
        .map_err(|error| error.within("the file is damaged or cut off"))?;
    mend::accept(&mut json)?;
    let buffers = buffers::unpacked(&mut json, blob, file)?;
    let original = mend::mend(&mut json, file)?;
    let (document, limits) = (validated(json)?, file.files.limits);
    let (data, (images, roughness_maps, parts)) =
        (Buffers { document: &document, buffers: &buffers, limits: &limits }, Default::default());
    let mut loader = Loader { file, data, original: &original, images, roughness_maps, parts };
    let (mut model, nodes) = loader.tree()?;
    loader.rig(&mut model, &nodes).map(|()| model)
}

/// The JSON, and a GLB's binary chunk.
fn split(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, &[]));
    }
    let word = |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word) as usize);
    let chunk = |at: usize| bytes.get(at + 8..)?.get(..word(at)?);
    if word(4) == Some(1) {
        return Err(Diagnostic::new("this is a glTF 1 file").hint("it can be converted with gltf-pipeline"));
    }
    // The chunks say where they end. The length in the header is often a few bytes off.
    let json = chunk(12)
        .filter(|json| word(8).is_some_and(|claimed| claimed <= bytes.len() || chunk(20 + json.len()).is_some()));
    let Some(json) = json else {
        bail!("the file is cut off: it holds {} bytes, and its header says otherwise", bytes.len())
    };
    Ok((json, chunk(20 + json.len()).unwrap_or_default()))
}

/// The library would round it to 32 bits, which on a map is by half a metre.
fn translation(node: &Value) -> Option<DVec3> {
    let numbers = node["matrix"]
        .as_array()
        .and_then(|matrix| matrix.get(12..))
        .or(node["translation"].as_array().map(Vec::as_slice))?;
    Some(DVec3::new(numbers.first()?.as_f64()?, numbers.get(1)?.as_f64()?, numbers.get(2)?.as_f64()?))
}

fn validated(json: Value) -> Result<gltf::Document> {
    let damaged = |cause: String| Diagnostic::new(format!("the file is damaged: {cause}"));
    let root: gltf::json::Root = serde_json::from_value(json).map_err(|error| damaged(error.to_string()))?;
    let mut faults = Vec::new();
    root.validate(&root, gltf::json::Path::new, &mut |path, error| faults.push((path().to_string(), error)));
    // Bounds are not read, and neither may an accessor without data be.
    let is_harmless = |path: &str| [".min", ".max"].iter().any(|end| path.ends_with(end));
    let is_without_data =
        |path: &str, error| path.starts_with("accessors") && error == gltf::json::validation::Error::Missing;
    match faults.into_iter().find(|(path, error)| !is_harmless(path) && !is_without_data(path, *error)) {
        Some((path, error)) => Err(damaged(format!("{path}: {}", error.to_string().to_lowercase()))),
        None => Ok(gltf::Document::from_json_without_validation(root)),
    }
}

fn roots(document: &gltf::Document) -> Vec<gltf::Node<'_>> {
    let has_nodes = |scene: &gltf::Scene| scene.nodes().len() > 0;
    if let Some(scene) = document.default_scene().into_iter().chain(document.scenes()).find(has_nodes) {
        return scene.nodes().collect();
    }
    let children: FxHashSet<usize> =
        document.nodes().flat_map(|node| node.children().map(|child| child.index())).collect();
    document.nodes().filter(|node| !children.contains(&node.index())).collect()
}

/// glTF's factors and vertex colours are linear light; the scene's colours are as an image stores them.
fn stored(linear: [f32; 4]) -> Color {
    Color(ColorSpace::Linear.encode(linear.into()).0.map(|level| if (level - 1.0).abs() < 1e-6 { 1.0 } else { level }))
}

/// In the parts that an animation changes, if the node has them.
fn pose(node: &Value, matrix: DAffine3) -> Transform {
    if !node["matrix"].is_null() {
        return Transform::from_matrix(matrix);
    }
    Transform {
        translation: matrix.translation,
        rotation: numbers::<4>(&node["rotation"]).map(|turn| rotation_of(&turn)).unwrap_or_default(),
        stretch: Mat3A::from_diagonal(numbers(&node["scale"]).map_or(Vec3::ONE, Vec3::from)),
    }
}

impl Loader<'_, '_> {
    /// With the node that each group stands for.
    fn tree(&mut self) -> Result<(Model, Vec<usize>)> {
        let (mut model, mut seen, mut node_of_group) = (Model::default(), FxHashSet::default(), Vec::new());
        let mut pending: Vec<_> = roots(self.data.document).into_iter().rev().map(|node| (node, None)).collect();
        let mut instances = 0;
        while let Some((node, parent)) = pending.pop() {
            let mut ancestors = std::iter::successors(parent, |group: &usize| model.groups[*group].parent);
            let mut matrix = DAffine3::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4());
            if !seen.insert(node.index()) && ancestors.any(|group| node_of_group[group] == node.index()) {
                bail!("node {} is its own ancestor", node.index());
            } else if !matrix.is_finite() {
                self.file.flaws.lose("a node has a transformation that is not finite", None);
                continue;
            }
            let (original, group) = (&self.original.json["nodes"][node.index()], Some(model.groups.len()));
            matrix.translation = translation(original).unwrap_or(matrix.translation);
            model.groups.push(Group { name: name(original), parent, matrix });
            node_of_group.push(node.index());
            let copies = original["extensions"]["EXT_mesh_gpu_instancing"]
                .get("attributes")
                .map(|given| rigging::copies(self.data, given));
            let copies =
                self.file.tolerate(copies.transpose(), "the mesh is drawn once")?.flatten().map(Arc::<[_]>::from);
            for mesh in node.mesh().iter() {
                for primitive in mesh.primitives() {
                    let (data, surface) = self.part(mesh.index(), &primitive)?;
                    instances += copies.as_ref().map_or(0, |copies| copies.len());
                    model.parts.push(Part {
                        name: mesh.name().unwrap_or_default().to_owned(),
                        group,
                        mesh: data,
                        surface,
                        copies: copies.clone(),
                        ..Part::default()
                    });
                }
            }
            self.data.limits.check(Limit::Nodes, (model.groups.len() + model.parts.len() + instances) as u64)?;
            pending.extend(node.children().map(|child| (child, group)).collect::<Vec<_>>().into_iter().rev());
        }
        Ok((model, node_of_group))
    }

    fn rig(&mut self, model: &mut Model, nodes: &[usize]) -> Result<()> {
        let (json, mut repertoire) =
            (&self.original.json, Repertoire { variants: self.original.variants.clone(), ..Repertoire::default() });
        let mut groups = vec![None; items(json, "nodes").len()];
        nodes.iter().enumerate().rev().for_each(|(group, node)| groups[*node] = Some(group));
        for animation in items(json, "animations") {
            repertoire.clips.push(self.clip(animation, &groups)?);
        }
        for (group, node) in nodes.iter().map(|node| &json["nodes"][node]).enumerate() {
            let weights = [node, entry(&json["meshes"], &node["mesh"])]
                .into_iter()
                .map(|holder| items(holder, "weights"))
                .find(|weights| !weights.is_empty());
            let weights = weights.unwrap_or_default().iter().map(|weight| number(weight).unwrap_or(0.0)).collect();
            repertoire.rest.push((pose(node, model.groups[group].matrix), weights));
            let called = |thing: &Value| Some(name(node)).filter(|name| !name.is_empty()).unwrap_or(name(thing));
            if let Some(camera) = node.get("camera").map(|at| entry(&json["cameras"], at)) {
                repertoire.cameras.extend(
                    self.file
                        .tolerate(rigging::lens(camera), "it is left out")?
                        .map(|lens| (group, called(camera), lens)),
                );
            }
            if let Some(at) = node["extensions"][mend::LIGHTS].get("light").filter(|_| self.file.wanted.physical) {
                let light = entry(&json["extensions"][mend::LIGHTS]["lights"], at);
                model.lamps.extend(
                    self.file
                        .tolerate(rigging::lamp(light), "it is left out")?
                        .map(|lamp| (group, called(light), lamp)),
                );
            }
        }
        let mut skins = Vec::new();
        for skin in items(json, "skins") {
            let is_used = nodes.iter().any(|node| json::index(&json["nodes"][node]["skin"]) == Some(skins.len()));
            let joints = is_used.then(|| rigging::joints(self.data, skin, &groups)).transpose();
            skins.push(self.file.tolerate(joints, "the mesh is not skinned")?.flatten().map(Arc::<[_]>::from));
        }
        for part in &mut model.parts {
            part.joints =
                part.group.and_then(|group| skins.get(json::index(&json["nodes"][nodes[group]]["skin"])?)?.clone());
            if part.joints.as_ref().is_some_and(|joints| joints.len() < part.mesh.reach().joint_count()) {
                self.file.flaws.note(
                    "a vertex follows a joint that its skin does not have",
                    "it follows the last one",
                    None,
                );
            }
        }
        model.repertoire = Arc::new(repertoire);
        Ok(())
    }

    fn part(&mut self, mesh: usize, primitive: &gltf::Primitive) -> Result<(Arc<MeshData>, Surface)> {
        let (key, json) = ((mesh, primitive.index()), &self.original.json);
        if let Some(known) = self.parts.get(&key) {
            return Ok(known.clone());
        }
        let original = &json["meshes"][mesh]["primitives"][primitive.index()];
        let material = entry(&json["materials"], &original["material"]);
        let mut coordinates = Coordinates::of(material);
        // Lines and points without normals are unlit, as glTF recommends.
        let is_lit =
            matches!(original["mode"].as_u64(), None | Some(4..)) || !original["attributes"]["NORMAL"].is_null();
        let is_physical = self.file.wanted.physical && is_lit && !primitive.material().unlit();
        let physical = is_physical.then(|| self.physical(material, &mut coordinates)).transpose()?;
        let mut data = geometry::mesh((primitive, original), &coordinates, self.data, self.file)
            .map_err(|error| error.within(format!("mesh {mesh}")))?;
        if let Some(map) = physical.as_ref().and_then(|physical| physical.bumps()) {
            data = tangents::with_tangents(data, map);
        }
        let surface = Surface { physical: physical.map(Arc::new), ..self.surface(&primitive.material(), &data)? };
        Ok(self.parts.entry(key).or_insert((Arc::new(data), surface)).clone())
    }
}
