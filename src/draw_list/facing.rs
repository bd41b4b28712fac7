//! What can be settled only once the camera is known, which a window may still change: billboards, dashes, arrowheads
//! and the walls of glass.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{Affine3A, Mat3A, Mat4, Vec3A};

use super::View;
use super::dashes::cut;
use crate::scene::{Channel, CullMode, DrawState, Factor, Item, Pass};

pub(crate) fn as_seen<'a>(pass: &'a Pass, view: &View) -> Cow<'a, Pass> {
    let has_cuts = pass.draw_states.iter().any(|state| state.stroke.is_some_and(|stroke| stroke.is_cut()));
    // A wide line needs both its ends, and the device bends only one.
    let must_be_bent = |item: &Item| item.pose.is_some() && pass.draw_state(item).stroke.is_some();
    let has_bends = pass.draw_states.iter().any(|state| state.stroke.is_some()) && pass.items.iter().any(must_be_bent);
    let has_walls = view.options.channel == Channel::Color && pass.draw_states.iter().any(is_thin_glass);
    if pass.billboards.is_empty() && !has_cuts && !has_bends && !has_walls {
        return Cow::Borrowed(pass);
    }
    let (mut seen, axes) = (pass.clone(), view.camera.world_from_view.matrix3);
    let [x, y, z] = [axes.x_axis, axes.y_axis, axes.z_axis].map(Vec3A::normalize_or_zero);
    for (item, pivot) in std::mem::take(&mut seen.billboards) {
        let (world, turn) = (
            &mut seen.items[item as usize].world_from_object,
            Affine3A { matrix3: Mat3A::from_cols(x, y, z), translation: pivot.into() },
        );
        *world = turn * Affine3A { translation: world.translation - turn.translation, ..*world };
    }
    for index in (0..pass.items.len()).filter(|index| has_bends && must_be_bent(&pass.items[*index])) {
        let item = &mut seen.items[index];
        (item.mesh, item.pose) = (item.shape().clone(), None);
    }
    let (clip_from_world, size) =
        (view.camera.clip_from_world(view.aspect()), view.frame().size() / view.pixels_per_unit(pass));
    for index in (0..pass.items.len()).filter(|_| has_cuts) {
        if let Some(stroke) = pass.draw_state(&pass.items[index]).stroke.filter(|stroke| stroke.is_cut()) {
            let item = &mut seen.items[index];
            item.mesh = Arc::new(cut(&item.mesh, &stroke, clip_from_world * Mat4::from(item.world_from_object), size));
        }
    }
    if has_walls {
        split_walls(&mut seen);
    }
    Cow::Owned(seen)
}

fn is_thin_glass(state: &DrawState) -> bool {
    state.cull.is_none()
        && state.physical.as_ref().is_some_and(|physical| physical.is_glass() && physical[Factor::Thickness] == 0.0)
}

/// Makes two items of each vessel, so that its far wall is seen through its near one.
fn split_walls(pass: &mut Pass) {
    let mut first_side = rustc_hash::FxHashMap::default();
    for item in std::mem::take(&mut pass.items).iter().cloned() {
        if !is_thin_glass(pass.draw_state(&item)) || item.mesh.facts().planar {
            pass.items.push(item);
            continue;
        }
        let first = *first_side.entry(item.draw_state).or_insert_with(|| {
            let sides = [CullMode::Front, CullMode::Back]
                .map(|mode| DrawState { cull: Some(mode), ..pass.draw_state(&item).clone() });
            pass.draw_states.extend(sides);
            pass.draw_states.len() as u32 - 2
        });
        pass.items.extend([first, first + 1].map(|draw_state| Item { draw_state, ..item.clone() }));
    }
}
