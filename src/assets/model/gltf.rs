//! glTF and GLB.

use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use glam::{Affine2, Affine3A, Mat4, Vec2, Vec3, Vec4};
use gltf::accessor::{DataType, Dimensions};
use gltf::material::AlphaMode;
use gltf::mesh::{Mode, Semantic};
use gltf::texture::{MagFilter, MinFilter, WrappingMode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Model, Part, Surface};
use crate::assets::{Files, picture, text};
use crate::diagnostic::{Diagnostic, Result, bail};
use crate::image::Image;
use crate::limits::Limit;
use crate::scene::{Color, ColorSpace, DrawMode, Filter, Material, MeshData, Sampling, Vertex, Wrap};

const EXTENSIONS: [&str; 2] = ["KHR_materials_unlit", "KHR_texture_transform"];

struct Loader<'a> {
    files: &'a Files,
    path: &'a Path,
    buffers: Vec<Vec<u8>>,
    images: FxHashMap<usize, Image>,
    meshes: FxHashMap<(usize, usize), Arc<MeshData>>,
}

pub(super) fn load(files: &Files, path: &Path, bytes: &[u8]) -> Result<Model> {
    let (document, blob) = parse(bytes)?;
    let mut loader =
        Loader { files, path, buffers: Vec::new(), images: FxHashMap::default(), meshes: FxHashMap::default() };
    for buffer in document.buffers() {
        let data = match buffer.source() {
            gltf::buffer::Source::Bin => blob.clone().unwrap_or_default(),
            gltf::buffer::Source::Uri(uri) => loader.fetch(uri)?,
        };
        if data.len() < buffer.length() {
            bail!(
                "buffer {} is cut off: it should hold {} bytes and holds {}",
                buffer.index(),
                buffer.length(),
                data.len()
            );
        }
        loader.buffers.push(data);
    }
    let mut model = Model::default();
    if document.skins().len() > 0 || document.animations().len() > 0 {
        model.warn(path, "skins and animations are not played; the model stands in its rest pose");
    }
    let children: FxHashSet<usize> =
        document.nodes().flat_map(|node| node.children().map(|child| child.index())).collect();
    let mut pending: Vec<_> = match document.default_scene().or(document.scenes().next()) {
        Some(scene) => scene.nodes().map(|node| (node, None)).collect(),
        None => document.nodes().filter(|node| !children.contains(&node.index())).map(|node| (node, None)).collect(),
    };
    pending.reverse();
    let mut seen = FxHashSet::default();
    while let Some((node, parent)) = pending.pop() {
        let matrix = Affine3A::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()));
        if !seen.insert(node.index()) {
            bail!("node {} is its own ancestor, or has two parents", node.index());
        } else if !matrix.is_finite() {
            bail!("node {} has a transformation that is not finite", node.index());
        }
        let group = Some(model.groups.len());
        model.groups.push(Group { name: node.name().unwrap_or_default().to_owned(), parent, matrix });
        for (mesh, primitive) in
            node.mesh().iter().flat_map(|mesh| mesh.primitives().map(move |primitive| (mesh, primitive)))
        {
            let data = loader
                .mesh(mesh.index(), &primitive)
                .map_err(|error| error.within(format!("mesh {}", mesh.index())))?;
            let name = mesh.name().unwrap_or_default().to_owned();
            model.parts.push(Part { name, group, mesh: data, surface: loader.surface(&primitive.material())? });
            files.limits.check(Limit::Nodes, model.parts.len() as u64)?;
        }
        pending.extend(node.children().map(|child| (child, group)).collect::<Vec<_>>().into_iter().rev());
    }
    Ok(model)
}

fn parse(bytes: &[u8]) -> Result<(gltf::Document, Option<Vec<u8>>)> {
    let damaged = |error: gltf::Error| Diagnostic::new(format!("the file is damaged or cut off: {error}"));
    let parsed = match bytes {
        [b'g', b'l', b'T', b'F', rest @ ..] => {
            let claimed =
                rest.get(4..).and_then(|rest| rest.first_chunk()).map(|length| u32::from_le_bytes(*length) as usize);
            let Some(whole) = claimed.filter(|claimed| *claimed >= 20).and_then(|claimed| bytes.get(..claimed)) else {
                bail!("the file is cut off: it holds {} bytes, and its header says otherwise", bytes.len());
            };
            gltf::Gltf::from_slice_without_validation(whole)
        }
        _ => gltf::Gltf::from_slice_without_validation(text::decode(bytes).as_bytes()),
    };
    let gltf::Gltf { document, blob } = parsed.map_err(damaged)?;
    if let Some(extension) = document.extensions_required().find(|extension| !EXTENSIONS.contains(extension)) {
        return Err(Diagnostic::new(format!("it requires the extension {extension}, which is not supported"))
            .hint("export it without that extension"));
    }
    Ok((gltf::Document::from_json(document.into_json()).map_err(damaged)?, blob))
}

/// glTF's factors and vertex colours are linear light; the scene's colours are as an image stores them.
fn stored(linear: [f32; 4]) -> Color {
    Color(ColorSpace::Linear.encode(linear.into()).0.map(|level| if (level - 1.0).abs() < 1e-6 { 1.0 } else { level }))
}

impl Loader<'_> {
    fn fetch(&self, uri: &str) -> Result<Vec<u8>> {
        if let Some(data) = uri.strip_prefix("data:") {
            let encoded = data.split_once(";base64,").map_or("", |(_, encoded)| encoded).trim_end_matches('=');
            let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(encoded);
            decoded.map_err(|error| Diagnostic::new(format!("embedded data is damaged: {error}")))
        } else if uri.contains("://") {
            bail!("it names `{uri}`; only files beside the model are read")
        } else {
            self.files.bytes(&Files::beside(self.path, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy()))
        }
    }

    /// The reader trusts an accessor's type and count.
    fn check(&self, accessor: &gltf::Accessor, what: &str, shapes: &[Dimensions], types: &[DataType]) -> Result<()> {
        if !shapes.contains(&accessor.dimensions()) || !types.contains(&accessor.data_type()) {
            bail!(
                "its {what} are {:?} of {:?}, which glTF does not allow",
                accessor.dimensions(),
                accessor.data_type()
            );
        }
        if let Some(view) = accessor.view() {
            let stride = view.stride().unwrap_or(accessor.size());
            let end = accessor
                .count()
                .saturating_sub(1)
                .saturating_mul(stride)
                .saturating_add(accessor.offset().saturating_add(accessor.size()));
            let in_buffer = view.offset().saturating_add(view.length()) <= self.buffers[view.buffer().index()].len();
            if accessor.count() == 0 || stride < accessor.size() || end > view.length() || !in_buffer {
                bail!("its {} {what} do not fit their buffer", accessor.count());
            }
        }
        self.files.limits.check(Limit::Vertices, (accessor.count() / if what == "indices" { 6 } else { 1 }) as u64)
    }

    fn mesh(&mut self, index: usize, primitive: &gltf::Primitive) -> Result<Arc<MeshData>> {
        use {DataType::*, Dimensions as Shape};
        if let Some(mesh) = self.meshes.get(&(index, primitive.index())) {
            return Ok(mesh.clone());
        }
        let texture = primitive.material().pbr_metallic_roughness().base_color_texture();
        let moved = texture.as_ref().and_then(|texture| texture.texture_transform());
        let set =
            moved.as_ref().and_then(|moved| moved.tex_coord()).or(texture.as_ref().map(|t| t.tex_coord())).unwrap_or(0);
        let accessors: [(_, _, &[_], &[_]); 5] = [
            (primitive.get(&Semantic::Positions), "positions", &[Shape::Vec3], &[F32]),
            (primitive.get(&Semantic::Normals), "normals", &[Shape::Vec3], &[F32]),
            (primitive.get(&Semantic::Colors(0)), "colours", &[Shape::Vec3, Shape::Vec4], &[F32, U8, U16]),
            (primitive.get(&Semantic::TexCoords(set)), "texture coordinates", &[Shape::Vec2], &[F32, U8, U16]),
            (primitive.indices(), "indices", &[Shape::Scalar], &[U8, U16, U32]),
        ];
        for (accessor, what, shapes, types) in &accessors {
            accessor.iter().try_for_each(|accessor| self.check(accessor, what, shapes, types))?;
        }
        let reader = primitive.reader(|buffer| self.buffers.get(buffer.index()).map(Vec::as_slice));
        let count = accessors[0].0.as_ref().map_or(0, gltf::Accessor::count);
        let Some(positions) = reader.read_positions() else { bail!("it has no positions") };
        let mut vertices: Vec<Vertex> = positions.take(count).map(|position| Vertex::at(position.into())).collect();
        vertices
            .iter_mut()
            .zip(reader.read_normals().into_iter().flatten())
            .for_each(|(v, normal)| v.normal = normal.into());
        let colors = reader.read_colors(0).into_iter().flat_map(|colors| colors.into_rgba_f32());
        vertices.iter_mut().zip(colors).for_each(|(vertex, color)| vertex.color = stored(color).0);
        let moved = moved.map_or(Affine2::IDENTITY, |m| {
            Affine2::from_scale_angle_translation(m.scale().into(), -m.rotation(), m.offset().into())
        });
        for (vertex, uv) in
            vertices.iter_mut().zip(reader.read_tex_coords(set).into_iter().flat_map(|uvs| uvs.into_f32()))
        {
            // In glTF v = 0 is the top.
            vertex.uv = Vec2::Y + moved.transform_point2(uv.into()) * Vec2::new(1.0, -1.0);
        }
        let listed = accessors[4].0.as_ref().map_or(0, gltf::Accessor::count);
        let indices = reader.read_indices().map(|indices| indices.into_u32().take(listed).collect());
        let indices: Vec<u32> = indices.unwrap_or_else(|| (0..vertices.len() as u32).collect());
        if let Some(index) = indices.iter().find(|index| **index as usize >= vertices.len()) {
            bail!("index {index} is past the last of its {} vertices", vertices.len());
        }
        let (indices, mode) = listed_plainly(indices, primitive.mode());
        let mesh = Arc::new(MeshData::new(vertices, indices, mode));
        Ok(self.meshes.entry((index, primitive.index())).or_insert(mesh).clone())
    }

    fn surface(&mut self, given: &gltf::Material) -> Result<Surface> {
        let culls = Some(!given.double_sided());
        if given.index().is_none() {
            return Ok(Surface { culls, ..Surface::default() });
        }
        let pbr = given.pbr_metallic_roughness();
        // A factor that is meant for an emissive texture would light the whole surface.
        let glow = if given.emissive_texture().is_some() { Vec3::ZERO } else { given.emissive_factor().into() };
        let material = Material {
            emission: stored(glow.extend(0.0).into()),
            tinted_by_vertices: true,
            solid: given.alpha_mode() != AlphaMode::Blend,
            unlit: given.unlit(),
            ..Material::colored(stored(Vec4::from(pbr.base_color_factor()).saturate().into()))
        };
        Ok(Surface {
            material: Some(material),
            texture: pbr.base_color_texture().map(|info| self.texture(&info.texture())).transpose()?,
            blends: !material.solid,
            cutoff: (given.alpha_mode() == AlphaMode::Mask).then(|| given.alpha_cutoff().unwrap_or(0.5)),
            culls,
        })
    }

    fn texture(&mut self, texture: &gltf::Texture) -> Result<(Image, Sampling)> {
        let (source, sampler) = (texture.source(), texture.sampler());
        if !self.images.contains_key(&source.index()) {
            let (bytes, name) = match source.source() {
                gltf::image::Source::Uri { uri, .. } => {
                    (self.fetch(uri)?, Some(uri).filter(|uri| !uri.starts_with("data:")))
                }
                gltf::image::Source::View { view, .. } => {
                    let part = self.buffers[view.buffer().index()]
                        .get(view.offset()..view.offset().saturating_add(view.length()));
                    (part.unwrap_or_default().to_vec(), None)
                }
            };
            let name = name.map_or(format!("image {}", source.index()), str::to_owned);
            self.images.insert(
                source.index(),
                picture::decode(&bytes, Path::new(&name), &self.files.limits, Limit::TextureSize)?,
            );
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
        Ok((self.images[&source.index()].clone(), sampling))
    }
}

/// Strips, fans and loops in the modes that meshes have.
fn listed_plainly(mut indices: Vec<u32>, mode: Mode) -> (Vec<u32>, DrawMode) {
    let triangles = |corners: fn(usize) -> [usize; 3]| {
        (2..indices.len()).flat_map(|at| corners(at).map(|at| indices[at])).collect()
    };
    match mode {
        Mode::Points => (indices, DrawMode::Points),
        Mode::Lines => (indices, DrawMode::Lines),
        Mode::LineStrip => (indices, DrawMode::LineStrip),
        Mode::LineLoop => {
            indices.extend(indices.first().copied());
            (indices, DrawMode::LineStrip)
        }
        Mode::Triangles => (indices, DrawMode::Triangles),
        Mode::TriangleStrip => (triangles(|at| [at - 2, at - 1 + at % 2, at - at % 2]), DrawMode::Triangles),
        Mode::TriangleFan => (triangles(|at| [at - 1, at, 0]), DrawMode::Triangles),
    }
}
