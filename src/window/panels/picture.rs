//! The picture's place in the window, the pointer on it, and what is laid over it.

use egui::{Color32, PointerButton, Rect, RichText, Sense, Stroke, Ui};

use super::controls::{Controls, scripts_share};
use crate::scene::{Pass, Projection};
use crate::window::orbit::Orbit;
use crate::window::studio::Studio;

pub(super) fn frame_scene(studio: &mut Studio) {
    if let Some(frame) = &studio.session.frame {
        studio.canvas.orbit = Orbit::framing(frame.snapshot.main(), studio.canvas.aspect());
    }
}

/// Beside panels, the picture keeps all that `render` would show, undistorted. Alone, it fills the window, unless the script counts where the pointer is.
fn fitted(room: Rect, studio: &Studio) -> Rect {
    let Some(frame) = &studio.session.frame else { return room };
    let (own, available) = (frame.settings.render_options().aspect(), room.aspect_ratio());
    let widens = matches!(studio.canvas.camera(frame).lens.projection, Projection::Vertical(_))
        && !frame.snapshot.offscreen.has_feedback()
        && !frame.takes.pointer
        && frame.snapshot.overlay.is_none()
        && !frame.snapshot.passes().any(Pass::has_rectangles);
    let aspect = studio.canvas.opened_aspect(frame).unwrap_or(if widens { own.max(available) } else { own });
    let height = room.height().min(room.width() / aspect);
    Rect::from_center_size(room.center(), egui::vec2(height * aspect, height))
}

pub(super) fn show(ui: &mut Ui, studio: &mut Studio, controls: &mut Controls, beside_panels: bool) {
    let (room, scale) = (ui.max_rect(), ui.pixels_per_point());
    let takes_pointer = studio.session.frame.as_ref().is_some_and(|frame| frame.takes.pointer);
    let place = if (beside_panels || takes_pointer) && room.is_positive() { fitted(room, studio) } else { room };
    let [min, max] = [place.min, place.max].map(|corner| [corner.x, corner.y].map(|at| (at * scale).round() as u32));
    studio.canvas.place(min, [0, 1].map(|axis| max[axis].saturating_sub(min[axis])));

    let response = ui.interact(room, ui.scope_id().with("picture"), Sense::CLICK | Sense::DRAG);
    controls.forward(ui, (place, response.contains_pointer()), studio);
    let is_windows = !scripts_share(ui, studio).pointer;
    if is_windows {
        steer(ui, &response, place, studio);
    }
    if let Some(at) = response
        .interact_pointer_pos()
        .filter(|at| is_windows && beside_panels && response.clicked() && place.contains(*at))
    {
        studio.canvas.probe =
            Some([((at.x * scale) as u32).saturating_sub(min[0]), ((at.y * scale) as u32).saturating_sub(min[1])]);
        studio.canvas.picking = true;
    }
    if let Some([x, y]) = studio.canvas.probe.filter(|_| beside_panels) {
        let center = egui::pos2((min[0] + x) as f32 + 0.5, (min[1] + y) as f32 + 0.5) / scale;
        for (radius, color) in [(6.0, Color32::WHITE), (7.0, Color32::BLACK)] {
            ui.painter().circle_stroke(center, radius, Stroke::new(1.0, color));
        }
    }
    if let Some(error) = &studio.session.health.error {
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room));
        egui::Frame::NONE.fill(Color32::from_rgba_unmultiplied(70, 10, 10, 235)).inner_margin(6.0).show(ui, |ui| {
            // Most of the last good scene stays in sight.
            egui::ScrollArea::both().auto_shrink([false, true]).max_height(room.height() * 0.35).show(ui, |ui| {
                let text =
                    if studio.session.is_starting() { "Running the script…".to_owned() } else { error.to_string() };
                ui.add(egui::Label::new(RichText::new(text).monospace().color(Color32::WHITE)).wrap());
            });
        });
    }
}

fn steer(ui: &Ui, response: &egui::Response, place: Rect, studio: &mut Studio) {
    let (wheel, pinch, shift) =
        ui.input(|input| (input.smooth_scroll_delta.y, input.zoom_delta(), input.modifiers.shift));
    let zoom = if response.hovered() { (wheel / 400.0).exp() * pinch } else { 1.0 };
    let drag = glam::Vec2::from(<[f32; 2]>::from(response.drag_delta())) / place.height().max(1.0);
    let Some(frame) = studio.session.frame.as_ref().filter(|_| drag != glam::Vec2::ZERO || zoom != 1.0) else { return };
    let aspect = studio.canvas.aspect();
    let orbit = studio.canvas.orbit.get_or_insert_with(|| Orbit::around(frame.snapshot.main()));
    if response.dragged_by(PointerButton::Primary) && !shift {
        orbit.turn(drag)
    } else {
        orbit.pan(drag, aspect)
    }
    orbit.zoom(zoom);
}
