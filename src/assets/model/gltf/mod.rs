//! glTF and GLB.

mod geometry;
mod mend;

use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use glam::{DAffine3, DVec3, Mat4, Vec3, Vec4};
use gltf::json::validation::Validate;
use gltf::material::AlphaMode;
use gltf::texture::{MagFilter, MinFilter, WrappingMode};
use percent_encoding::percent_decode_str;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::reading::Reading;
use super::{Group, Model, Part, Surface};
use crate::assets::picture;
use crate::base::{Color, ColorSpace, Diagnostic, Image, Limit, Result, bail};
use crate::scene::{Filter, Material, MeshData, Sampling, Wrap};

struct Loader<'a, 'file> {
    file: &'a mut Reading<'file>,
    buffers: Vec<Vec<u8>>,
    images: FxHashMap<usize, Option<Image>>,
    parts: FxHashMap<(usize, usize), (Arc<MeshData>, Surface)>,
}

pub(super) fn load(file: &mut Reading) -> Result<Model> {
    let (json, blob) = split(file.bytes)?;
    let source = file.decode(file.path, json, None);
    let mut json = crate::assets::read_json(&source)
        .or_else(|error| serde_json::from_str(&mend::without_non_numbers(&source.text)).map_err(|_| error))
        .map_err(|error| error.within("the file is damaged or cut off"))?;
    mend::mend(&mut json, &mut file.flaws)?;
    let translations: Vec<_> = json["nodes"].as_array().into_iter().flatten().map(translation).collect();
    let document = validated(json)?;
    let buffers = document.buffers().map(|buffer| read_buffer(&buffer, blob, file)).collect::<Result<_>>()?;
    let mut loader = Loader { file, buffers, images: FxHashMap::default(), parts: FxHashMap::default() };

    let (mut model, mut seen, mut node_of_group) = (Model::default(), FxHashSet::default(), Vec::new());
    let mut pending: Vec<_> = roots(&document).into_iter().rev().map(|node| (node, None)).collect();
    while let Some((node, parent)) = pending.pop() {
        let mut ancestors = std::iter::successors(parent, |group: &usize| model.groups[*group].parent);
        let mut matrix = DAffine3::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4());
        if !seen.insert(node.index()) && ancestors.any(|group| node_of_group[group] == node.index()) {
            bail!("node {} is its own ancestor", node.index());
        } else if !matrix.is_finite() {
            loader.file.flaws.lose("a node has a transformation that is not finite", None);
            continue;
        }
        matrix.translation = translations[node.index()].unwrap_or(matrix.translation);
        let group = Some(model.groups.len());
        model.groups.push(Group { name: node.name().unwrap_or_default().to_owned(), parent, matrix });
        node_of_group.push(node.index());
        for mesh in node.mesh().iter() {
            for primitive in mesh.primitives() {
                let (data, surface) = loader.part(mesh.index(), &primitive)?;
                model.parts.push(Part { name: mesh.name().unwrap_or_default().to_owned(), group, mesh: data, surface });
            }
        }
        loader.file.files.limits.check(Limit::Nodes, (model.groups.len() + model.parts.len()) as u64)?;
        pending.extend(node.children().map(|child| (child, group)).collect::<Vec<_>>().into_iter().rev());
    }
    Ok(model)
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

fn read_buffer(buffer: &gltf::Buffer, blob: &[u8], file: &Reading) -> Result<Vec<u8>> {
    let (data, is_stored) = match buffer.source() {
        gltf::buffer::Source::Bin if buffer.index() == 0 => (blob.to_vec(), true),
        // A stand-in for what an extension would unpack.
        gltf::buffer::Source::Bin => (Vec::new(), false),
        gltf::buffer::Source::Uri(uri) => (fetch(uri, file)?, true),
    };
    if is_stored && data.len().next_multiple_of(4) < buffer.length() {
        bail!(
            "buffer {} is cut off: it should hold {} bytes and holds {}",
            buffer.index(),
            buffer.length(),
            data.len()
        );
    }
    Ok(data)
}

fn fetch(uri: &str, file: &Reading) -> Result<Vec<u8>> {
    if let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        let mut data: Vec<u8> = percent_decode_str(data).collect();
        if !kind.ends_with("base64") {
            return Ok(data);
        }
        data.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(data);
        decoded.map_err(|error| Diagnostic::new(format!("embedded data is damaged: {error}")))
    } else if uri.contains("://") && !uri.starts_with("file://") {
        bail!("it names `{uri}`; only files beside the model are read")
    } else {
        // Some exporters do not escape a name, so a percent sign in it is just that.
        let [decoded, literal] =
            [&*percent_decode_str(uri).decode_utf8_lossy(), uri].map(|name| file.locate(file.path, name));
        file.files.bytes(if !file.files.exists(&decoded) && file.files.exists(&literal) { &literal } else { &decoded })
    }
}

/// glTF's factors and vertex colours are linear light; the scene's colours are as an image stores them.
fn stored(linear: [f32; 4]) -> Color {
    Color(ColorSpace::Linear.encode(linear.into()).0.map(|level| if (level - 1.0).abs() < 1e-6 { 1.0 } else { level }))
}

impl Loader<'_, '_> {
    fn part(&mut self, mesh: usize, primitive: &gltf::Primitive) -> Result<(Arc<MeshData>, Surface)> {
        let key = (mesh, primitive.index());
        if let Some(known) = self.parts.get(&key) {
            return Ok(known.clone());
        }
        let data = geometry::mesh(primitive, &self.buffers, self.file)
            .map_err(|error| error.within(format!("mesh {mesh}")))?;
        let surface = self.surface(&primitive.material(), &data)?;
        Ok(self.parts.entry(key).or_insert((Arc::new(data), surface)).clone())
    }

    fn surface(&mut self, given: &gltf::Material, mesh: &MeshData) -> Result<Surface> {
        let culls = Some(!given.double_sided());
        if given.index().is_none() {
            return Ok(Surface { culls, ..Surface::default() });
        }
        let pbr = given.pbr_metallic_roughness();
        let texture = pbr.base_color_texture().map(|info| self.texture(&info.texture())).transpose()?.flatten();
        let color = stored(Vec4::from(pbr.base_color_factor()).saturate().into());
        // Blending at alpha 1 changes no colour, but would stop the surface from hiding what is behind it.
        let is_clear = color.0.w * mesh.facts().least_alpha < crate::scene::OPAQUE_ALPHA
            || texture.as_ref().is_some_and(|(image, _)| shows_clear_texels(mesh, image));
        let blends = given.alpha_mode() == AlphaMode::Blend && is_clear;
        let material = Material {
            emission: stored(Vec3::from(given.emissive_factor()).extend(0.0).saturate().into()),
            tinted_by_vertices: true,
            solid: !blends,
            unlit: given.unlit(),
            ..Material::colored(color)
        };
        let cutoff = (given.alpha_mode() == AlphaMode::Mask).then(|| given.alpha_cutoff().unwrap_or(0.5));
        Ok(Surface { material: Some(material), texture, mask: None, blends, cutoff, culls })
    }

    fn image(&self, image: &gltf::Image) -> Result<Image> {
        let (bytes, name) = match image.source() {
            gltf::image::Source::Uri { uri, .. } => {
                (fetch(uri, self.file)?, Some(uri).filter(|uri| !uri.starts_with("data:")))
            }
            gltf::image::Source::View { view, .. } => {
                let part =
                    self.buffers[view.buffer().index()].get(view.offset()..view.offset().saturating_add(view.length()));
                (part.unwrap_or_default().to_vec(), None)
            }
        };
        let name = name.map_or(format!("image {}", image.index()), str::to_owned);
        picture::decode(&bytes, Path::new(&name), &self.file.files.limits, Limit::TextureSize)
            .map(|picture| picture.image)
    }

    fn texture(&mut self, texture: &gltf::Texture) -> Result<Option<(Image, Sampling)>> {
        let (source, sampler) = (texture.source(), texture.sampler());
        if !self.images.contains_key(&source.index()) {
            let image = crate::base::contained("an image has no data", || self.image(&source));
            self.images.insert(source.index(), self.file.tolerate(image, "the texture is left out")?);
        }
        let nearest_if = |nearest| if nearest { Filter::Nearest } else { Filter::Linear };
        let minify = sampler.min_filter().unwrap_or(MinFilter::LinearMipmapLinear);
        let sampling = Sampling {
            minify: nearest_if(matches!(
                minify,
                MinFilter::Nearest | MinFilter::NearestMipmapNearest | MinFilter::NearestMipmapLinear
            )),
            magnify: nearest_if(sampler.mag_filter() == Some(MagFilter::Nearest)),
            wrap: [sampler.wrap_s(), sampler.wrap_t()].map(|mode| match mode {
                WrappingMode::Repeat => Wrap::Repeat,
                WrappingMode::ClampToEdge => Wrap::Clamp,
                WrappingMode::MirroredRepeat => Wrap::Mirror,
            }),
            mipmaps: !matches!(minify, MinFilter::Nearest | MinFilter::Linear),
        };
        Ok(self.images[&source.index()].clone().map(|image| (image, sampling)))
    }
}

/// An atlas has clear parts for hair or leaves, and the solid meshes that share it use none of them.
fn shows_clear_texels(mesh: &MeshData, image: &Image) -> bool {
    let size = glam::UVec2::from(image.size());
    let mut budget = 8 * image.pixels().len();
    let mut touches_one = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| mesh.vertices.get(index as usize).uv);
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let (first, end) = ((low * size.as_vec2()).as_uvec2().min(size - 1), (high * size.as_vec2()).ceil().as_uvec2());
        let end = end.clamp(first + 1, size);
        budget = budget.saturating_sub((end - first).element_product() as usize);
        let row =
            |y: u32| &image.pixels()[(size.y - 1 - y) as usize * size.x as usize..][first.x as usize..end.x as usize];
        let wraps = low.min_element() < 0.0 || high.max_element() > 1.0;
        wraps || budget == 0 || (first.y..end.y).flat_map(row).any(|texel| texel[3] < 255)
    };
    image.has_alpha() && (mesh.triangles().is_empty() || mesh.triangles().iter().any(&mut touches_one))
}
