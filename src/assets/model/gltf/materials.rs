//! A glTF material as a surface, classic and physical.

use std::path::Path;

use glam::{Affine2, Mat2, Vec2, Vec3, Vec4};
use gltf::material::AlphaMode;
use gltf::texture::{MagFilter, MinFilter, WrappingMode};
use serde_json::Value;

use super::buffers::fetch;
use super::json::{index, number, numbers};
use super::places::{GLOSSY, at, place_of_color, place_of_factor, place_of_map};
use super::{Loader, stored};
use crate::assets::model::{Picture, Surface};
use crate::assets::picture;
use crate::base::{Color, Image, Limit, Named, Result};
use crate::scene::{
    ColorFactor, Factor, Filter, MapKind, Mapped, Material, MeshData, Physical, Sampling, UV_SETS, Wrap,
};

/// In glTF v = 0 is the top. This leads both ways.
pub(super) const FLIP: Affine2 = Affine2 { matrix2: Mat2::from_cols(Vec2::X, Vec2::NEG_Y), translation: Vec2::Y };

/// Which of a primitive's texture coordinates its material reads.
pub(super) struct Coordinates {
    /// Those of the base colour become the vertices' own, with its transform applied.
    pub set: u32,
    pub moved: Affine2,
    pub is_read: bool,
    pub more: Vec<u32>,
    pub needs_tangents: bool,
}

/// The set of coordinates that a texture is read with, and what moves them.
fn placement(texture: &Value) -> (u32, Affine2) {
    let moved = &texture["extensions"]["KHR_texture_transform"];
    let [scale, offset] = [("scale", [1.0; 2]), ("offset", [0.0; 2])]
        .map(|(key, default)| numbers(&moved[key]).unwrap_or(default).into());
    let set = index(&moved["texCoord"]).or(index(&texture["texCoord"])).unwrap_or(0);
    (set as u32, Affine2::from_scale_angle_translation(scale, -number(&moved["rotation"]).unwrap_or(0.0), offset))
}

fn color(value: &Value) -> Option<Color> {
    numbers(value).map(|light| stored(Vec3::from(light).max(Vec3::ZERO).extend(1.0).into()))
}

impl Coordinates {
    pub fn of(material: &Value) -> Self {
        let texture = at(material, place_of_map(MapKind::BaseColor, at(material, (GLOSSY, "")).is_object()));
        let (set, moved) = placement(texture);
        Self { set, moved, is_read: texture.is_object(), more: Vec::new(), needs_tangents: false }
    }

    /// The mesh's set for a map, and the transform from that. None if the mesh has no room for another.
    fn find(&mut self, (set, moved): (u32, Affine2)) -> Option<(u8, Affine2)> {
        if set == self.set && (moved == self.moved || self.moved.inverse().is_finite()) {
            self.is_read = true;
            return Some((
                0,
                if moved == self.moved { Affine2::IDENTITY } else { FLIP * moved * self.moved.inverse() * FLIP },
            ));
        }
        self.more.extend((!self.more.contains(&set) && self.more.len() + 1 < UV_SETS).then_some(set));
        Some((self.more.iter().position(|known| *known == set)? as u8 + 1, FLIP * moved * FLIP))
    }
}

impl Loader<'_, '_> {
    /// `material` is as the file has it. Null gives glTF's default one.
    pub(super) fn physical(&mut self, material: &Value, coordinates: &mut Coordinates) -> Result<Physical<Picture>> {
        let mut surface = Physical::default();
        for factor in Factor::ALL {
            let ((place, default), [least, most]) = (place_of_factor(*factor), factor.range());
            // An index of 0 stands for one without end.
            surface[*factor] = number(at(material, place))
                .unwrap_or(default)
                .clamp(if *factor == Factor::Ior { 0.0 } else { least }, most);
        }
        for factor in ColorFactor::ALL {
            surface[*factor] = color(at(material, place_of_color(*factor))).unwrap_or(surface[*factor]);
        }
        surface[Factor::Sheen] =
            color(at(material, place_of_color(ColorFactor::Sheen))).is_some_and(|color| color != Color::BLACK).into();
        let glossy = at(material, (GLOSSY, ""));
        for kind in MapKind::ALL {
            let given = at(material, place_of_map(*kind, glossy.is_object()));
            let number = index(&given["index"]).and_then(|texture| *self.original.textures.get(texture)?);
            let Some(texture) = number.and_then(|number| self.data.document.textures().nth(number)) else {
                if given.is_object() && *kind != MapKind::BaseColor {
                    self.file.flaws.note("a texture has no picture in a supported format", "it is left out", None);
                }
                continue;
            };
            let Some((set, transform)) = coordinates.find(placement(given)) else {
                self.file.flaws.note(
                    format!("a material reads more than {UV_SETS} sets of texture coordinates"),
                    "a texture is left out",
                    None,
                );
                continue;
            };
            surface[*kind] = self.texture(&texture)?.map(|texture| Mapped { texture, set, transform });
        }
        if glossy.is_object() {
            let gloss = number(&glossy["glossinessFactor"]).unwrap_or(1.0).clamp(0.0, 1.0);
            (surface[Factor::Metallic], surface[Factor::Ior], surface[Factor::Roughness]) = (0.0, 0.0, 1.0 - gloss);
            surface[ColorFactor::Specular] = color(&glossy["specularFactor"]).unwrap_or(Color::WHITE);
            if let Some(Mapped { texture: (image, _), .. }) = &mut surface[MapKind::MetallicRoughness] {
                let convert = || image.map(|[.., alpha]| [0, 255 - (f32::from(alpha) * gloss).round() as u8, 0, 255]);
                *image = self.roughness_maps.entry((image.address(), gloss.to_bits())).or_insert_with(convert).clone();
                surface[Factor::Roughness] = 1.0;
            }
        }
        coordinates.needs_tangents = surface.bumps().is_some();
        Ok(surface)
    }

    pub(super) fn surface(&mut self, given: &gltf::Material, mesh: &MeshData) -> Result<Surface> {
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
        Ok(Surface { material: Some(material), texture, blends, cutoff, culls, ..Surface::default() })
    }

    fn image(&self, image: &gltf::Image) -> Result<Image> {
        let (bytes, name) = match image.source() {
            gltf::image::Source::Uri { uri, .. } => {
                (fetch(uri, self.file)?, Some(uri).filter(|uri| !uri.starts_with("data:")))
            }
            gltf::image::Source::View { view, .. } => {
                let part = self.data.buffers[view.buffer().index()]
                    .get(view.offset()..view.offset().saturating_add(view.length()));
                (part.unwrap_or_default().to_vec(), None)
            }
        };
        let name = name.map_or(format!("image {}", image.index()), str::to_owned);
        picture::decode(&bytes, Path::new(&name), &self.file.files.limits, Limit::TextureSize)
            .map(|picture| picture.image)
    }

    fn texture(&mut self, texture: &gltf::Texture) -> Result<Option<Picture>> {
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
