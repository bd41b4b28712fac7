//! The switches for what OpenGL's fixed pipeline never had: physical materials, environments, shadows and poses.

use crate::base::Named;
use crate::scene::{MAP_KINDS, MapKind};

/// How many slots a record has where lights, shadows and joints need more than a shader's uniforms may. It fills 64 KiB.
pub(crate) const LONG_SLOTS: usize = 3968;

/// A texture that the host binds after the units and the sheet of glyphs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HostTexture {
    Map(MapKind),
    Environment,
    /// What share of all light a surface reflects, by its angle and its roughness.
    Albedo,
    /// The picture behind glass.
    Behind,
    ShadowDepth,
    /// What translucent casters let through, and the depth of the nearest.
    VeilColor,
    VeilDepth,
}

impl HostTexture {
    const OTHERS: [Self; 6] =
        [Self::Environment, Self::Albedo, Self::Behind, Self::ShadowDepth, Self::VeilColor, Self::VeilDepth];

    /// In the order of their bindings.
    pub fn all() -> impl Iterator<Item = Self> {
        MapKind::ALL.iter().copied().map(Self::Map).chain(Self::OTHERS)
    }

    pub fn is_depth(self) -> bool {
        matches!(self, Self::ShadowDepth | Self::VeilDepth)
    }

    /// In WGSL, after `pellucid_`.
    fn name(self) -> String {
        match self {
            Self::Map(kind) => return format!("map{}", kind as usize),
            Self::Environment => "environment",
            Self::Albedo => "albedo",
            Self::Behind => "behind",
            Self::ShadowDepth => "shadow_depth",
            Self::VeilColor => "veil_color",
            Self::VeilDepth => "veil_depth",
        }
        .to_owned()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct HostTextures(u32);

impl HostTextures {
    pub fn those(is_wanted: impl Fn(HostTexture) -> bool) -> Self {
        Self(HostTexture::all().enumerate().map(|(bit, texture)| u32::from(is_wanted(texture)) << bit).sum())
    }

    pub fn iter(self) -> impl Iterator<Item = HostTexture> {
        HostTexture::all().enumerate().filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, texture)| texture)
    }

    pub fn has(self, wanted: HostTexture) -> bool {
        self.iter().any(|texture| texture == wanted)
    }

    /// Each has a sampler, as have the `before` that come first in their group.
    pub(super) fn declarations(self, before: usize) -> String {
        let declared = |(index, texture): (usize, HostTexture)| {
            let (ty, sampler) = match texture {
                HostTexture::Environment => ("texture_cube<f32>", "sampler"),
                _ if texture.is_depth() => ("texture_depth_2d", "sampler_comparison"),
                _ => ("texture_2d<f32>", "sampler"),
            };
            let (name, first, second) = (texture.name(), 2 * index, 2 * index + 1);
            format!(
                "@group(1) @binding({first}) var pellucid_{name}: {ty};\n@group(1) @binding({second}) var pellucid_{name}_sampler: {sampler};\n"
            )
        };
        (before..).zip(self.iter()).map(declared).collect()
    }
}

/// A draw that has any of this has a `PellucidShading` in its record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Shading {
    pub textures: HostTextures,
    pub physical: bool,
    /// It shades physically, and has lights for that.
    pub lamps: bool,
    pub clearcoat: bool,
    pub sheen: bool,

    pub tangents: bool,
    pub more_uvs: bool,
    pub skinned: bool,
    pub morphed: bool,
    /// The record has [`LONG_SLOTS`].
    pub long: bool,
}

impl Shading {
    pub fn reads_vertex_table(&self) -> bool {
        self.tangents || self.more_uvs || self.skinned || self.morphed
    }

    pub(super) fn value(&self, name: &str) -> Option<usize> {
        let maps = self.textures.0 as usize & ((1 << MAP_KINDS) - 1);
        Some(usize::from(match name {
            "MAPS" => return Some(maps),
            "PHYSICAL" => self.physical,
            "LAMPS" => self.lamps,
            "CLEARCOAT" => self.clearcoat,
            "SHEEN" => self.sheen,

            "TANGENTS" => self.tangents,
            "MORE_UVS" => self.more_uvs,
            "SKINNED" => self.skinned,
            "MORPHED" => self.morphed,
            "ENVIRONMENT" => self.textures.has(HostTexture::Environment),
            "BEHIND" => self.textures.has(HostTexture::Behind),
            "SHADOWS" => self.textures.has(HostTexture::ShadowDepth),
            "VEILS" => self.textures.has(HostTexture::VeilDepth),
            _ => return None,
        }))
    }
}
