//! Text that cannot be read: it has the colour of the background, or is a speck on the overlay.

use glam::{Mat3A, Vec2, Vec4Swizzles};

use super::about;
use crate::base::{Diagnostic, Lint};
use crate::draw_list::View;
use crate::scene::{Alpha, Frame, Item, Pass};

/// So many are compared with all other nodes.
const MOST_SUSPECTS: usize = 8;
/// In picture units. A line of the default size is lower.
const LEAST_HEIGHT: f32 = 1.5;

/// The corners of the rectangle around it on the screen. All of that, if it cannot be known.
fn on_screen(pass: &Pass, item: &Item, main: &View) -> [Vec2; 2] {
    let view = main.of_pass(pass, 0);
    let clip_from_world = view.camera.clip_from_world(view.aspect());
    let corners = item.world_bounds().corners().map(|corner| clip_from_world * corner.extend(1.0));
    if !pass.draw_state(item).is_measurable() || corners.iter().any(|corner| corner.w <= 0.0) {
        return [Vec2::MIN, Vec2::MAX];
    }
    let places = corners.map(|corner| corner.xy() / corner.w);
    [places.into_iter().fold(Vec2::MAX, Vec2::min), places.into_iter().fold(Vec2::MIN, Vec2::max)]
}

pub(super) fn illegible(frame: &Frame, view: &View) -> Option<Diagnostic> {
    lost_in_background(frame, view).or_else(|| frame.overlay.as_ref().and_then(speck))
}

/// Only text that is not scaled, because that which is may be about to grow.
fn speck(overlay: &Pass) -> Option<Diagnostic> {
    let is_speck = |item: &&Item| {
        overlay.draw_state(item).glyphs.is_some()
            && item.mesh.primitive_count() > 0
            && item.world_from_object.matrix3.abs() == Mat3A::IDENTITY
            && item.bounds().size().y < LEAST_HEIGHT
    };
    let warning = about(overlay.items.iter().find(is_speck)?, Lint::NothingVisible, "is too small to read");
    Some(warning.hint("on the overlay a size is in pixels, so give one such as #{ size: 20 }"))
}

/// For the first that has nothing but the background behind it.
fn lost_in_background(frame: &Frame, view: &View) -> Option<Diagnostic> {
    let passes = || std::iter::once(frame.main()).chain(&frame.overlay);
    let has_text = passes().flat_map(|pass| &pass.draw_states).any(|state| state.glyphs.is_some());
    let is_plain = frame.views.len() == 1 && frame.effects.is_empty() && view.options.alpha == Alpha::Opaque;
    let background = frame.main().clear.filter(|_| has_text && is_plain)?;
    let is_same = |pass: &Pass, item: &Item| {
        pass.draw_state(item).glyphs.is_some() && pass.material(item).diffuse.0.truncate() == background.0.truncate()
    };
    let all = || passes().flat_map(|pass| pass.items.iter().map(move |item| (pass, item)));
    let stands_alone = |&(pass, item): &(&Pass, &Item)| {
        let [low, high] = on_screen(pass, item, view);
        all().filter(|(pass, other)| !pass.draw_state(other).is_ink()).all(|(pass, other)| {
            let [other_low, other_high] = on_screen(pass, other, view);
            other_high.cmplt(low).any() || other_low.cmpgt(high).any()
        })
    };
    let suspects = all().filter(|(pass, item)| is_same(pass, item));
    let (_, item) = suspects.take(MOST_SUSPECTS).find(stands_alone)?;
    let warning = about(item, Lint::NothingVisible, "has the colour of the background");
    Some(warning.hint("text is white unless it is given a `color`"))
}
