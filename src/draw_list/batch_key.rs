//! What one item needs of the device. Neighbours with equal keys share a draw call.

use super::View;
use crate::scene::{
    Attribute, AttributeSet, Blend, BlendEquation, BlendFunc, Channel, ColorMask, CullMode, DrawMode, DrawState, Item,
    Language, MODULATING_UNITS, Pass, PolygonMode, Sorting, Transparency, mirrors,
};
use crate::shader::{Output, Topology, VertexLayout};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BatchKey {
    pub state: u32,
    pub layout: VertexLayout,
    /// Set if a transparency renderer holds the item back.
    pub deferred: Option<Sorting>,
    pub output: Output,
    pub writes_depth: bool,
    pub lit: bool,
    pub physical: bool,
    /// A pose bends its mesh, so it shares no draw.
    pub posed: bool,
    /// The fragment stage needs more of the material than one colour.
    pub material: bool,
    pub solid: bool,
    /// The front winds clockwise on screen.
    pub mirrored: bool,
}

impl BatchKey {
    pub fn of(pass: &Pass, item: &Item, view: &View, camera_mirrors: bool) -> Self {
        let (method, channel) = (view.options.transparency, view.options.channel);
        let (state, material, facts) = (pass.draw_state(item), pass.material(item), item.mesh.facts());
        let premultiplied = state.sorting.is_some_and(|sorting| sorting.premultiplied);
        let deferred = (method.map(|method| Sorting { method, premultiplied }).or(state.sorting))
            .filter(|sorting| sorting.method != Transparency::Off && (state.blend.is_some() || pass.has_alpha(item)))
            .filter(|_| !state.covers && state.color_mask != ColorMask::NONE && state.outputs() > 0);
        let language = state.program.as_ref().map(|program| program.language);
        let physical = state.physical.as_ref().filter(|_| language != Some(Language::Glsl));
        let lit = physical.is_some()
            || (facts.has_normals && (!state.lights.is_empty() || state.environment.is_some()) && !material.unlit);
        let textured = state.textures[..MODULATING_UNITS].iter().any(Option::is_some);
        let read_by_shader =
            state.program.as_ref().map_or(AttributeSet::POSITION, |program| program.interface.attributes);
        let attributes = read_by_shader
            .with_if(Attribute::Color, pass.tint(item).is_none() || language == Some(Language::Glsl))
            .with_if(Attribute::Normal, lit || (channel == Channel::Normal && facts.has_normals))
            .with_if(
                Attribute::Uv,
                textured
                    || state.covers
                    || state.glyphs.is_some()
                    || physical.is_some_and(|physical| physical.textures().next().is_some()),
            )
            .with_if(
                Attribute::Index,
                item.pose.is_some()
                    || physical.is_some_and(|physical| physical.bumps().is_some() || physical.has_more_uvs()),
            );
        let mut key = Self {
            state: item.draw_state,
            layout: VertexLayout {
                topology: Topology::Triangles,
                attributes,
                unrolled: false,
                has_flat_varyings: state.program.as_ref().is_some_and(|program| program.interface.varyings.flat != 0),
            },
            deferred,
            output: Output::Direct,
            writes_depth: state.writes_depth() && (deferred.is_none() || channel.is_of_surface()),
            lit,
            physical: physical.is_some(),
            posed: item.pose.is_some(),
            material: lit || state.is_ink() || textured || language.is_some() || material.solid || item.pose.is_some(),
            solid: material.solid,
            mirrored: false,
        };
        key.material |=
            attributes.has(Attribute::Color) && (material.emission.0 != glam::Vec4::ZERO || item.opacity != 1.0);
        if channel == Channel::Color {
            key.output = key.output_by_method(state);
        }
        let has_sides = state.stencil.is_some_and(|stencil| stencil.front != stencil.back);
        let shows_far_side =
            deferred.is_some() && key.output == Output::Direct && state.cull.is_none() && !facts.planar && !has_sides;
        key.layout.topology = match (item.mesh.mode, state.polygon) {
            (DrawMode::Lines | DrawMode::LineStrip, _) if state.stroke.is_some() => Topology::Strokes,
            (DrawMode::Lines | DrawMode::LineStrip, _) => Topology::Lines,
            (DrawMode::Points, _) => Topology::Points,
            (DrawMode::Triangles, PolygonMode::Line) if state.stroke.is_some() => Topology::EdgeStrokes,
            (DrawMode::Triangles, PolygonMode::Line) => Topology::Edges,
            (DrawMode::Triangles, PolygonMode::Point) => Topology::Corners,
            (DrawMode::Triangles, PolygonMode::Fill) if shows_far_side => Topology::TwoSided,
            (DrawMode::Triangles, PolygonMode::Fill) => Topology::Triangles,
        };
        key.material |= key.layout.topology.is_strokes();
        let facing_matters = state.cull.is_some()
            || lit
            || language.is_some()
            || shows_far_side
            || has_sides
            || channel == Channel::Normal;
        key.mirrored = facing_matters && !state.covers && mirrors(item.world_from_object.matrix3) != camera_mirrors;
        key
    }

    pub fn blend(&self, state: &DrawState) -> Option<Blend> {
        let fallback = |sorting: Sorting| if sorting.premultiplied { Blend::PREMULTIPLIED } else { Blend::ALPHA };
        state.blend.or(self.deferred.map(fallback))
    }

    pub fn is_glass(&self, state: &DrawState) -> bool {
        self.physical && state.is_glass()
    }

    /// Lines and points of a mesh are never culled.
    pub fn cull(&self, state: &DrawState) -> Option<CullMode> {
        state.cull.filter(|_| !matches!(self.layout.topology, Topology::Lines | Topology::Strokes | Topology::Points))
    }

    /// What a method cannot do is drawn sorted. Neither writes the stencil or a second colour or refracts, and the weighted one can
    /// only average whole layers that are laid over each other.
    fn output_by_method(&self, state: &DrawState) -> Output {
        match self.deferred.map(|sorting| sorting.method) {
            _ if state.writes_stencil() || state.outputs() > 1 || self.is_glass(state) => Output::Direct,
            Some(Transparency::Exact) => Output::Exact,
            Some(Transparency::Weighted)
                if state.color_mask == ColorMask::ALL && self.blend(state).is_some_and(|blend| lays_over(&blend)) =>
            {
                Output::Weighted
            }
            _ => Output::Direct,
        }
    }

    /// Whether colours that alpha hides must be kept from bleeding into their neighbours when textures are filtered.
    /// Premultiplied textures filter correctly as they are.
    pub fn weights_texels(&self, state: &DrawState) -> bool {
        match self.blend(state) {
            Some(blend) => blend.rgb.src != BlendFunc::One,
            None => state.alpha_test.mode != crate::scene::Comparison::Always,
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
