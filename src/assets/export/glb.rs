//! Binary glTF: a node for each item, which share their meshes, materials and images.

use std::sync::Arc;

use glam::{Affine3A, Vec2, Vec3, Vec4};
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use crate::assets::model::gltf::places::{place_of_color, place_of_factor, place_of_map};
use crate::assets::{Format, encode_picture};
use crate::base::{Color, ColorSpace, Image, Named, Result, bail, widen};
use crate::scene::{
    BoundTexture, ColorFactor, Comparison, CullMode, DrawMode, DrawState, Factor, Filter, Item, MapKind, Mapped,
    MeshData, Pass, Physical, Sampling, Texels, Wrap,
};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const UNLIT: &str = "KHR_materials_unlit";

pub(super) fn texture(state: &DrawState) -> Option<(&Image, Sampling)> {
    state.textures[0]
        .as_ref()
        .and_then(|bound| if let Texels::Image(image) = &bound.texels { Some((image, bound.sampling)) } else { None })
}

/// None for a map that a file cannot be given as it is.
pub(super) fn plain_image(map: &Mapped<BoundTexture>) -> Option<&Image> {
    let is_plain = map.set == 0 && map.transform == glam::Affine2::IDENTITY;
    map.texture.texels.images().first().filter(|_| is_plain)
}

fn light(color: Vec4) -> Vec4 {
    ColorSpace::Linear.decode(Color(color.saturate())).saturate()
}

#[derive(Default)]
struct File {
    lists: Map<String, Value>,
    /// Where each entry is in its list, by the list's name and the entry's text.
    known: FxHashMap<(&'static str, String), usize>,
    /// Accessors and images, by the address of their source and the attribute that they hold.
    stored: FxHashMap<(usize, &'static str), usize>,
    data: Vec<u8>,
}

impl File {
    fn push(&mut self, list: &'static str, entry: Value) -> usize {
        let entries = self.lists.entry(list).or_insert(json!([])).as_array_mut();
        entries.map_or(0, |entries| {
            entries.push(entry);
            entries.len() - 1
        })
    }

    /// An equal entry is shared.
    fn add(&mut self, list: &'static str, entry: Value) -> usize {
        let key = (list, entry.to_string());
        let index = self.known.get(&key).copied().unwrap_or_else(|| self.push(list, entry));
        *self.known.entry(key).or_insert(index)
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({ "buffer": 0, "byteOffset": self.data.len(), "byteLength": bytes.len() });
        target.inspect(|target| view["target"] = json!(target));
        self.data.extend(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    fn accessor(&mut self, mesh: &Arc<MeshData>, name: &'static str) -> usize {
        let key = (Arc::as_ptr(mesh).addr(), name);
        if let Some(known) = self.stored.get(&key) {
            return *known;
        }
        let (vertices, count) = (mesh.vertices.iter(), mesh.vertices.len());
        let (ty, floats): (_, Vec<f32>) = match name {
            "POSITION" => ("VEC3", vertices.flat_map(|vertex| vertex.position.to_array()).collect()),
            "NORMAL" => ("VEC3", vertices.flat_map(|vertex| vertex.normal.normalize_or(Vec3::Y).to_array()).collect()),
            "COLOR_0" => ("VEC4", vertices.flat_map(|vertex| light(vertex.color).to_array()).collect()),
            "TEXCOORD_0" => {
                ("VEC2", vertices.flat_map(|vertex| Vec2::new(vertex.uv.x, 1.0 - vertex.uv.y).to_array()).collect())
            }
            _ => ("SCALAR", Vec::new()),
        };
        let mut accessor = if ty == "SCALAR" {
            let indices: Vec<u32> = match mesh.mode {
                DrawMode::Triangles => mesh.triangles().as_flattened().to_vec(),
                DrawMode::Lines | DrawMode::LineStrip => mesh.segments().flatten().collect(),
                DrawMode::Points => mesh.indices.clone(),
            };
            json!({ "bufferView": self.view(bytemuck::cast_slice(&indices), Some(ELEMENT_ARRAY_BUFFER)), "componentType": UNSIGNED_INT, "count": indices.len(), "type": ty })
        } else {
            json!({ "bufferView": self.view(bytemuck::cast_slice(&floats), Some(ARRAY_BUFFER)), "componentType": FLOAT, "count": count, "type": ty })
        };
        if name == "POSITION" {
            let bounds = mesh.facts().bounds;
            (accessor["min"], accessor["max"]) = (json!(bounds.min.to_array()), json!(bounds.max.to_array()));
        }
        let index = self.push("accessors", accessor);
        *self.stored.entry(key).or_insert(index)
    }

    fn texture(&mut self, image: &Image, sampling: Sampling) -> Result<usize> {
        let key = (image.address(), "image");
        if !self.stored.contains_key(&key) {
            let view = self.view(&encode_picture(image, Format::Png, image.has_alpha())?, None);
            let index = self.push("images", json!({ "bufferView": view, "mimeType": "image/png" }));
            self.stored.insert(key, index);
        }
        // OpenGL's numbers.
        let filter =
            |filter: Filter, mipmaps: bool| [[9728, 9984], [9729, 9987]][filter as usize][usize::from(mipmaps)];
        let [across, down] = sampling.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Clamp => 33071,
            Wrap::Mirror => 33648,
        });
        let sampler = json!({ "magFilter": filter(sampling.magnify, false), "minFilter": filter(sampling.minify, sampling.mipmaps), "wrapS": across, "wrapT": down });
        let texture = json!({ "sampler": self.add("samplers", sampler), "source": self.stored[&key] });
        Ok(self.add("textures", texture))
    }

    fn material(&mut self, pass: &Pass, item: &Item) -> Result<usize> {
        let (own, state) = (pass.material(item), pass.draw_state(item));
        let color = light(own.diffuse.0 * pass.tint(item).unwrap_or(Vec4::ONE) * Vec4::ONE.with_w(item.opacity));
        let mut surface = json!({ "baseColorFactor": color.to_array().map(widen), "metallicFactor": 0, "roughnessFactor": widen(own.roughness()) });
        if let Some((image, sampling)) = texture(state) {
            surface["baseColorTexture"] = json!({ "index": self.texture(image, sampling)? });
        }
        let mut material = json!({ "pbrMetallicRoughness": surface, "emissiveFactor": light(own.emission.0).truncate().to_array().map(widen), "doubleSided": state.cull != Some(CullMode::Back) });
        if matches!(state.alpha_test.mode, Comparison::Greater | Comparison::GreaterEqual) {
            (material["alphaMode"], material["alphaCutoff"]) =
                (json!("MASK"), json!(widen(state.alpha_test.reference.max(0.0))));
        } else if pass.has_alpha(item) {
            material["alphaMode"] = json!("BLEND");
        }
        if let Some(physical) = &state.physical {
            self.add_physical(&mut material, physical)?;
        } else if own.unlit || !item.mesh.facts().has_normals {
            material["extensions"] = json!({ UNLIT: {} });
            self.add("extensionsUsed", json!(UNLIT));
        }
        Ok(self.add("materials", material))
    }

    fn add_physical(&mut self, material: &mut Value, physical: &Physical) -> Result<()> {
        let mut values = Vec::new();
        for kind in MapKind::ALL {
            let Some((map, image)) = physical[*kind].as_ref().and_then(|map| Some((map, plain_image(map)?))) else {
                continue;
            };
            values.push((place_of_map(*kind, false), json!({ "index": self.texture(image, map.texture.sampling)? })));
        }
        let sheen = physical[Factor::Sheen];
        for factor in Factor::ALL.iter().filter(|factor| **factor != Factor::Sheen) {
            let (place @ (extension, keys), default) = place_of_factor(*factor);
            let has_holder = match keys.split_once("Texture.") {
                Some((map, _)) => values.iter().any(|((_, key), _)| key.strip_suffix("Texture") == Some(map)),
                None => !(extension == "sheen" && sheen == 0.0 || extension == "volume" && !physical.is_glass()),
            };
            values.extend(
                (has_holder && (physical[*factor] != default || extension.is_empty()))
                    .then(|| (place, json!(widen(physical[*factor])))),
            );
        }
        for (factor, default) in ColorFactor::ALL.iter().zip([0.0, 1.0, 0.0, 1.0]) {
            let color = light(physical[*factor].0).truncate() * if *factor == ColorFactor::Sheen { sheen } else { 1.0 };
            values.extend(
                (!color.abs_diff_eq(Vec3::splat(default), 1e-6))
                    .then(|| (place_of_color(*factor), json!(color.to_array().map(widen)))),
            );
        }
        for ((extension, keys), value) in values {
            let name = format!("KHR_materials_{extension}");
            let holder = if extension.is_empty() { &mut *material } else { &mut material["extensions"][&name] };
            *keys.split('.').fold(holder, |holder, key| &mut holder[key]) = value;
            (!extension.is_empty()).then(|| self.add("extensionsUsed", json!(name)));
        }
        Ok(())
    }

    fn mesh(&mut self, pass: &Pass, item: &Item, mesh: &Arc<MeshData>) -> Result<usize> {
        let wanted = [
            ("POSITION", true),
            ("NORMAL", mesh.facts().has_normals),
            ("COLOR_0", pass.tint(item).is_none()),
            (
                "TEXCOORD_0",
                texture(pass.draw_state(item)).is_some()
                    || pass
                        .draw_state(item)
                        .physical
                        .as_ref()
                        .is_some_and(|physical| physical.textures().next().is_some()),
            ),
        ];
        let attributes: Map<_, _> = wanted
            .into_iter()
            .filter(|(_, is_wanted)| *is_wanted)
            .map(|(name, _)| (name.to_owned(), json!(self.accessor(mesh, name))))
            .collect();
        let mode = match mesh.mode {
            DrawMode::Points => 0,
            DrawMode::Lines | DrawMode::LineStrip => 1,
            DrawMode::Triangles => 4,
        };
        let primitive = json!({ "attributes": attributes, "indices": self.accessor(mesh, "indices"), "material": self.material(pass, item)?, "mode": mode });
        Ok(self.add("meshes", json!({ "primitives": [primitive] })))
    }
}

/// None if it shears or flattens, which a node of glTF cannot.
fn pose(matrix: Affine3A) -> Option<Value> {
    let (scale, rotation, translation) =
        (matrix.matrix3.determinant().is_normal()).then(|| matrix.to_scale_rotation_translation())?;
    let rotation = rotation.normalize();
    let again = Affine3A::from_scale_rotation_translation(scale, rotation, translation).matrix3;
    let fits = (0..3).all(|axis| again.col(axis).abs_diff_eq(matrix.matrix3.col(axis), 1e-5 * scale[axis].abs()));
    fits.then(|| json!({ "translation": translation.to_array().map(widen), "rotation": rotation.to_array().map(widen), "scale": scale.to_array().map(widen) }))
}

pub(super) fn write(pass: &Pass, items: &[&Item]) -> Result<Vec<u8>> {
    // The meshes that had to be moved live to the end, so that no other gets their address.
    let (mut file, mut moved) = (File::default(), Vec::new());
    for item in items {
        let (mut node, mesh) =
            pose(item.world_from_object).map(|pose| (pose, item.shape().clone())).unwrap_or_else(|| {
                let mut mesh = MeshData::new(item.shape().vertices.iter(), item.mesh.indices.clone(), item.mesh.mode);
                mesh.transform(&item.world_from_object);
                (json!({}), Arc::clone(moved.push_mut(Arc::new(mesh))))
            });
        node["mesh"] = json!(file.mesh(pass, item, &mesh)?);
        if !item.label.name.is_empty() {
            node["name"] = json!(item.label.name);
        }
        file.push("nodes", node);
    }
    file.push("buffers", json!({ "byteLength": file.data.len() }));
    file.push("scenes", json!({ "nodes": (0..items.len()).collect::<Vec<_>>() }));
    file.lists.extend([
        ("scene".to_owned(), json!(0)),
        ("asset".to_owned(), json!({ "version": "2.0", "generator": "Pellucid" })),
    ]);

    let mut text = Value::Object(file.lists).to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let Ok(length) = u32::try_from(28 + text.len() + file.data.len()) else {
        bail!("a GLB file cannot be larger than 4 GiB")
    };
    let number = |number: usize| (number as u32).to_le_bytes();
    Ok([
        b"glTF",
        &number(2),
        &length.to_le_bytes(),
        &number(text.len()),
        b"JSON",
        &text[..],
        &number(file.data.len()),
        b"BIN\0",
        &file.data,
    ]
    .concat())
}
