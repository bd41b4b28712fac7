//! The items that cast shadows, as passes of their own.

use std::sync::Arc;

use glam::Vec4;

use crate::base::Color;
use crate::draw_list::{BatchKey, Plan};
use crate::scene::{
    Blend, BlendComponent, BlendEquation, BlendFunc, ColorFactor, ColorMask, Depth, DrawMode, DrawState, Factor, Item,
    MODULATING_UNITS, Material, Pass, Physical, PolygonMode, PolygonOffset,
};

pub(crate) struct Casters {
    /// Their depth is what counts.
    pub solid: Pass,
    /// Each multiplies a white map by what it lets through.
    pub veils: Pass,
}

pub(super) fn casts(state: &DrawState, item: &Item) -> bool {
    let is_surface =
        item.mesh.mode == DrawMode::Triangles && state.polygon == PolygonMode::Fill && !state.covers && !state.is_ink();
    state.casts_shadows && is_surface && state.color_mask != ColorMask::NONE
}

/// The part of a blend that dims what is behind. None if nothing is left of that.
fn dimming(key: &BatchKey, state: &DrawState) -> Option<Blend> {
    let blend = if key.is_glass(state) { Blend::MULTIPLY } else { key.blend(state)? };
    let keeps = BlendComponent::add(BlendFunc::Zero, BlendFunc::One);
    let rgb = match blend.rgb {
        BlendComponent { equation: BlendEquation::Min, .. } | BlendComponent { src: BlendFunc::DstColor, .. } => {
            blend.rgb
        }
        BlendComponent { equation: BlendEquation::Max, .. } => keeps,
        BlendComponent { dst: BlendFunc::Zero, .. } => return None,
        BlendComponent { dst, .. } => BlendComponent::add(BlendFunc::Zero, dst),
    };
    Some(Blend { rgb, alpha: keeps, ..blend })
}

/// What one face of glass lets through.
fn filter_color(base: Color, glass: &Physical) -> Color {
    let share = glass[Factor::Transmission] * (1.0 - glass[Factor::Metallic]);
    let depth = glass[Factor::Thickness] / glass[Factor::AttenuationDistance].max(1e-20);
    // Light that is bent lands elsewhere.
    let unbent = if glass[Factor::Thickness] > 0.0 { 0.75 } else { 0.96 };
    Color((base.0 * glass[ColorFactor::Attenuation].0.max(Vec4::ZERO).powf(depth) * share * unbent).with_w(1.0))
}

/// With only what decides a fragment's place, and its alpha.
fn as_caster(state: &DrawState, blend: Option<Blend>, is_flat: bool, is_glass: bool) -> DrawState {
    let needs_color =
        blend.is_some() || state.program.is_some() || state.alpha_test.mode != crate::scene::Comparison::Always;
    let mut textures = if needs_color { state.textures.clone() } else { Default::default() };
    if let Some(free) = textures[..MODULATING_UNITS].iter_mut().find(|unit| unit.is_none() && needs_color) {
        *free = state.base_color_map().cloned();
    }
    // Light passes as many layers as the eye does, but a pane dims it from either side.
    let cull = state.cull.or(is_glass.then_some(crate::scene::CullMode::Back)).filter(|_| blend.is_some() && !is_flat);
    DrawState {
        blend,
        depth: Depth { mask: blend.is_none(), ..Depth::DEFAULT },
        alpha_test: state.alpha_test,
        polygon_offset: PolygonOffset::default(),
        clip_planes: state.clip_planes.clone(),
        cull,
        textures,
        program: state.program.clone(),
        uniforms: state.uniforms.clone(),
        ..DrawState::new(Arc::default())
    }
}

impl Casters {
    pub fn of(Plan { pass, list, .. }: &Plan) -> Self {
        let empty = Pass {
            items: Default::default(),
            draw_states: Default::default(),
            billboards: Vec::new(),
            materials: pass.materials.clone(),
            name: pass.name.clone(),
            span: pass.span.clone(),
            target: None,
            spans: pass.spans.clone(),
            ..**pass
        };
        let (mut casters, mut states) = (Self { solid: empty.clone(), veils: empty }, rustc_hash::FxHashMap::default());
        for (item, key) in pass.items.iter().zip(&list.keys).filter(|(item, _)| casts(pass.draw_state(item), item)) {
            let (state, is_flat) = (pass.draw_state(item), item.mesh.facts().planar);
            let (blend, glass) = (dimming(key, state), state.physical.as_ref().filter(|_| key.is_glass(state)));
            let own = if blend.is_some() { &mut casters.veils } else { &mut casters.solid };
            let draw_state =
                *states.entry((item.draw_state, key.deferred, is_flat && blend.is_some())).or_insert_with(|| {
                    own.draw_states.push(as_caster(state, blend, is_flat, glass.is_some()));
                    own.draw_states.len() as u32 - 1
                });
            let material = glass.map_or(item.material, |glass| {
                own.materials.push(Material::under_physical(filter_color(pass.material(item).diffuse, glass)));
                own.materials.len() as u32 - 1
            });
            own.items.push(Item { draw_state, material, scope: 0, ..item.clone() });
        }
        casters
    }

    /// The same, to find the nearest of them.
    pub fn veils_as_solids(&self) -> Pass {
        let solid = |state: &DrawState| DrawState { blend: None, depth: Depth::DEFAULT, ..state.clone() };
        Pass { draw_states: self.veils.draw_states.iter().map(solid).collect(), ..self.veils.clone() }
    }
}
