//! What can be settled only once the camera is known, which a window may still change: billboards, dashes and arrowheads.

use std::borrow::Cow;
use std::sync::Arc;

use glam::{Affine3A, Mat3A, Mat4, Vec3A};

use super::View;
use super::dashes::cut;
use crate::scene::Pass;

pub(crate) fn as_seen<'a>(pass: &'a Pass, view: &View) -> Cow<'a, Pass> {
    let has_cuts = pass.draw_states.iter().any(|state| state.stroke.is_some_and(|stroke| stroke.is_cut()));
    if pass.billboards.is_empty() && !has_cuts {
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
    let (clip_from_world, size) =
        (view.camera.clip_from_world(view.aspect()), view.frame().size() / view.pixels_per_unit(pass));
    for item in seen.items.iter_mut().filter(|_| has_cuts) {
        if let Some(stroke) = pass.draw_state(item).stroke.filter(|stroke| stroke.is_cut()) {
            item.mesh = Arc::new(cut(&item.mesh, &stroke, clip_from_world * Mat4::from(item.world_from_object), size));
        }
    }
    Cow::Owned(seen)
}
