//! What one item needs of the device. Neighbours with equal styles share a draw call.

use crate::scene::{
    Blend, BlendEquation, BlendFunc, CullMode, DrawMode, Item, Language, Look, MODULATING_UNITS, PolygonMode, Snapshot,
    Sorting, Transparency, mirrors,
};
use crate::shader::{Form, Output, Topology};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Style {
    pub look: u32,
    pub form: Form,
    /// Set if a transparency renderer holds the item back.
    pub deferred: Option<Sorting>,
    pub lit: bool,
    /// The fragment stage needs more of the material than one colour.
    pub material: bool,
    pub solid: bool,
    /// The front winds clockwise on screen.
    pub mirrored: bool,
}

impl Style {
    pub fn of(snapshot: &Snapshot, item: &Item, method: Option<Transparency>, camera_mirrors: bool) -> Self {
        let (look, material, facts) = (snapshot.look(item), snapshot.material(item), item.mesh.facts());
        let premultiplied = look.sorting.is_some_and(|sorting| sorting.premultiplied);
        let deferred = (method.map(|method| Sorting { method, premultiplied }).or(look.sorting)).filter(|sorting| {
            sorting.method != Transparency::Off && (look.blend.is_some() || snapshot.has_alpha(item))
        });
        let language = look.program.as_ref().map(|program| program.language);
        let lit = facts.has_normals && !look.lights.is_empty() && !material.unlit;
        let textured = look.textures[..MODULATING_UNITS].iter().any(Option::is_some);
        let mut style = Self {
            look: item.look,
            form: Form {
                topology: Topology::Triangles,
                colors: snapshot.tint(item).is_none() || language == Some(Language::Glsl),
                normals: lit || language.is_some(),
                uvs: textured || language.is_some(),
                unrolled: false,
            },
            deferred,
            lit,
            material: lit || textured || language.is_some() || material.solid,
            solid: material.solid,
            mirrored: false,
        };
        style.material |= style.form.colors && (material.emission.0 != glam::Vec4::ZERO || item.opacity != 1.0);
        let shows_far_side =
            deferred.is_some() && style.output(look) == Output::Direct && look.cull.is_none() && !facts.planar;
        style.form.topology = match (item.mesh.mode, look.polygon) {
            (DrawMode::Lines | DrawMode::LineStrip, _) => Topology::Lines,
            (DrawMode::Points, _) => Topology::Points,
            (DrawMode::Triangles, PolygonMode::Line) => Topology::Edges,
            (DrawMode::Triangles, PolygonMode::Point) => Topology::Corners,
            (DrawMode::Triangles, PolygonMode::Fill) if shows_far_side => Topology::TwoSided,
            (DrawMode::Triangles, PolygonMode::Fill) => Topology::Triangles,
        };
        let facing_matters = look.cull.is_some() || style.form.normals || shows_far_side;
        style.mirrored = facing_matters && mirrors(item.world_from_object.matrix3) != camera_mirrors;
        style
    }

    pub fn blend(&self, look: &Look) -> Option<Blend> {
        let fallback = |sorting: Sorting| if sorting.premultiplied { Blend::PREMULTIPLIED } else { Blend::ALPHA };
        look.blend.or(self.deferred.map(fallback))
    }

    pub fn writes_depth(&self, look: &Look) -> bool {
        self.deferred.is_none() && look.writes_depth()
    }

    /// Lines and points of a mesh are never culled.
    pub fn cull(&self, look: &Look) -> Option<CullMode> {
        look.cull.filter(|_| !matches!(self.form.topology, Topology::Lines | Topology::Points))
    }

    /// The weighted method can only average layers that are laid over each other; the rest are drawn sorted.
    pub fn output(&self, look: &Look) -> Output {
        match self.deferred.map(|sorting| sorting.method) {
            Some(Transparency::Exact) => Output::Exact,
            Some(Transparency::Weighted) if self.blend(look).is_some_and(|blend| lays_over(&blend)) => Output::Weighted,
            _ => Output::Direct,
        }
    }

    /// Whether colours that alpha hides must be kept from bleeding into their neighbours when textures are filtered.
    /// Premultiplied textures filter correctly as they are.
    pub fn weights_texels(&self, look: &Look) -> bool {
        match self.blend(look) {
            Some(blend) => blend.rgb.src != BlendFunc::One,
            None => look.alpha_test.mode != crate::scene::Comparison::Always,
        }
    }
}

pub(crate) fn lays_over(blend: &Blend) -> bool {
    use BlendFunc::{ConstantAlpha, One, OneMinusConstantAlpha, OneMinusSrcAlpha, SrcAlpha};
    blend.rgb.equation == BlendEquation::Add
        && matches!(
            (blend.rgb.src, blend.rgb.dst),
            (SrcAlpha | One, OneMinusSrcAlpha) | (ConstantAlpha, OneMinusConstantAlpha)
        )
}
