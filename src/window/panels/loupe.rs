//! The pixels around the probe, enlarged.

use egui::{Color32, Rect, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::theme::Palette;
use crate::base::Image;

const CELLS: i32 = 7;
const CELL: f32 = 12.0;

/// Gives the pixel that was clicked.
pub(super) fn show(ui: &mut Ui, picture: &Image, center: [u32; 2]) -> Option<[u32; 2]> {
    let (place, response) = ui.allocate_exact_size(Vec2::splat(CELLS as f32 * CELL), Sense::CLICK);
    let cell = |x: i32, y: i32| Rect::from_min_size(place.min + vec2(x as f32, y as f32) * CELL, Vec2::splat(CELL));
    let mut clicked = None;
    ui.painter().rect_filled(place, 0, Palette::of(ui).line);
    for (x, y) in (0..CELLS * CELLS).map(|index| (index % CELLS, index / CELLS)) {
        let pixel = [center[0].wrapping_add_signed(x - CELLS / 2), center[1].wrapping_add_signed(y - CELLS / 2)];
        if let Some([r, g, b, _]) = picture.pixel(pixel[0], pixel[1]) {
            ui.painter().rect_filled(cell(x, y).shrink(0.3), 0, Color32::from_rgb(r, g, b));
            let is_hit =
                response.clicked() && response.interact_pointer_pos().is_some_and(|at| cell(x, y).contains(at));
            clicked = clicked.or(is_hit.then_some(pixel));
        }
    }
    for (color, side) in [(Color32::WHITE, StrokeKind::Outside), (Color32::BLACK, StrokeKind::Inside)] {
        ui.painter().rect_stroke(cell(CELLS / 2, CELLS / 2), 0, Stroke::new(1.0, color), side);
    }
    clicked
}
