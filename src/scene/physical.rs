//! glTF's material model: what a surface has beside its base colour.

use std::ops::{Index, IndexMut};

use glam::Affine2;

use super::{BoundTexture, Material, Texture};
use crate::base::{Color, Named, named_enum};

named_enum! {
    /// In the order of `PellucidShading` in `shaders/shading.wgsl`, as are the two below.
    pub(crate) enum Factor: "factor" {
        Metallic = "metallic" | "metalness",
        Roughness = "roughness",
        NormalScale = "normalScale",
        OcclusionStrength = "occlusionStrength",
        EmissiveStrength = "emissiveStrength",
        Ior = "ior",
        Transmission = "transmission",
        Thickness = "thickness",
        AttenuationDistance = "attenuationDistance",
        Clearcoat = "clearcoat",
        ClearcoatRoughness = "clearcoatRoughness",
        ClearcoatNormalScale = "clearcoatNormalScale",
        Sheen = "sheen",
        SheenRoughness = "sheenRoughness",
        Specular = "specular",
    }
}

named_enum! {
    pub(crate) enum ColorFactor: "colour" {
        Emissive = "emissive" | "emission",
        Attenuation = "attenuationColor",
        Sheen = "sheenColor",
        Specular = "specularColor",
    }
}

named_enum! {
    pub(crate) enum MapKind: "texture" {
        BaseColor = "baseColorTexture" | "map",
        MetallicRoughness = "metallicRoughnessTexture",
        Normal = "normalTexture" | "normalMap",
        Occlusion = "occlusionTexture" | "aoMap",
        Emissive = "emissiveTexture" | "emissiveMap",
        Transmission = "transmissionTexture",
        Thickness = "thicknessTexture",
        Clearcoat = "clearcoatTexture",
        ClearcoatRoughness = "clearcoatRoughnessTexture",
        ClearcoatNormal = "clearcoatNormalTexture",
        SheenColor = "sheenColorTexture",
        SheenRoughness = "sheenRoughnessTexture",
        Specular = "specularTexture",
        SpecularColor = "specularColorTexture",
    }
}

pub(crate) const MAP_KINDS: usize = MapKind::ALL.len();
/// A mesh's texture coordinates, and the two in its attribute [`MORE_UVS`].
pub(crate) const UV_SETS: usize = 3;
pub(crate) const MORE_UVS: &str = "uv12";

impl Factor {
    /// The least and the greatest that it can be.
    pub fn range(self) -> [f32; 2] {
        match self {
            Self::NormalScale | Self::ClearcoatNormalScale => [-f32::MAX, f32::MAX],
            Self::EmissiveStrength | Self::Thickness | Self::AttenuationDistance => [0.0, f32::MAX],
            Self::Ior => [1.0, f32::MAX],
            _ => [0.0, 1.0],
        }
    }

    pub fn default_value(self) -> f32 {
        match self {
            Self::Roughness | Self::SheenRoughness => 0.5,
            Self::Ior => 1.5,
            Self::NormalScale
            | Self::OcclusionStrength
            | Self::EmissiveStrength
            | Self::AttenuationDistance
            | Self::ClearcoatNormalScale
            | Self::Specular => 1.0,
            _ => 0.0,
        }
    }
}

impl MapKind {
    /// Whether it holds sRGB, and not plain numbers.
    pub fn is_color(self) -> bool {
        matches!(self, Self::BaseColor | Self::Emissive | Self::SheenColor | Self::SpecularColor)
    }
}

/// A texture, and how it lies on the mesh.
#[derive(Clone, Debug)]
pub(crate) struct Mapped<T> {
    pub texture: T,
    pub set: u8,
    pub transform: Affine2,
}

impl<T> Mapped<T> {
    pub fn plainly(texture: T) -> Self {
        Self { texture, set: 0, transform: Affine2::IDENTITY }
    }
}

/// `T` is how its textures are held.
#[derive(Clone, Debug)]
pub(crate) struct Physical<T = BoundTexture> {
    pub factors: [f32; Factor::ALL.len()],
    pub colors: [Color; ColorFactor::ALL.len()],
    pub maps: [Option<Mapped<T>>; MAP_KINDS],
}

/// A `PbrMaterialState`. Its base colour is a classic material's, so that nodes that differ only in that share a draw.
#[derive(Clone)]
pub(crate) struct PhysicalMaterial {
    pub base: Material,
    pub surface: Physical<Texture>,
}

impl<T> Default for Physical<T> {
    fn default() -> Self {
        Self {
            factors: std::array::from_fn(|index| Factor::ALL[index].default_value()),
            colors: [Color::BLACK, Color::WHITE, Color::WHITE, Color::WHITE],
            maps: Default::default(),
        }
    }
}

macro_rules! indexed_by {
    ($($key:ty => $field:ident: $value:ty,)+) => {$(
        impl<T> Index<$key> for Physical<T> {
            type Output = $value;

            fn index(&self, key: $key) -> &$value {
                &self.$field[key as usize]
            }
        }

        impl<T> IndexMut<$key> for Physical<T> {
            fn index_mut(&mut self, key: $key) -> &mut $value {
                &mut self.$field[key as usize]
            }
        }
    )+};
}

indexed_by! {
    Factor => factors: f32,
    ColorFactor => colors: Color,
    MapKind => maps: Option<Mapped<T>>,
}

impl<T> Physical<T> {
    pub fn with_textures<U>(&self, convert: impl Fn(&T) -> U) -> Physical<U> {
        let converted =
            |map: &Mapped<T>| Mapped { texture: convert(&map.texture), set: map.set, transform: map.transform };
        Physical {
            factors: self.factors,
            colors: self.colors,
            maps: self.maps.each_ref().map(|map| map.as_ref().map(converted)),
        }
    }

    pub fn textures(&self) -> impl Iterator<Item = &T> {
        self.maps.iter().flatten().map(|map| &map.texture)
    }

    pub fn is_glass(&self) -> bool {
        self[Factor::Transmission] > 0.0
    }

    /// The first map that needs tangents.
    pub fn bumps(&self) -> Option<&Mapped<T>> {
        self[MapKind::Normal].as_ref().or(self[MapKind::ClearcoatNormal].as_ref())
    }

    pub fn has_more_uvs(&self) -> bool {
        self.maps.iter().flatten().any(|map| map.set > 0)
    }
}

impl Physical {
    /// Equal for two that are drawn alike.
    pub(super) fn identity(&self) -> impl std::hash::Hash + Eq {
        let of_map = |Mapped { texture, set, transform }: &Mapped<BoundTexture>| {
            (texture.texels.identity(), texture.sampling, *set, transform.to_cols_array().map(f32::to_bits))
        };
        (
            self.factors.map(f32::to_bits),
            self.colors.map(|color| color.to_array().map(f32::to_bits)),
            self.maps.each_ref().map(|map| map.as_ref().map(of_map)),
        )
    }
}

impl Material {
    /// What stands under a physical material of that base colour.
    pub fn under_physical(color: Color) -> Self {
        Self { tinted_by_vertices: true, ..Self::colored(color) }
    }

    /// The roughness whose highlight is as wide as this one's.
    pub fn roughness(&self) -> f32 {
        let is_glossy = self.specular.0.truncate() != glam::Vec3::ZERO;
        if is_glossy { (2.0 / (self.shininess + 2.0)).powf(0.25).min(1.0) } else { 1.0 }
    }
}
