//! The picture's place in the window, the pointer on it, and what is laid over it.

use egui::{Color32, PointerButton, Rect, RichText, Sense, Stroke, TextureHandle, Ui};

use super::controls::{Controls, scripts_share};
use crate::scene::{Pass, Projection};
use crate::session::orbit::Orbit;
use crate::window::canvas::Place;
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

/// As large as fits; by a whole factor if that gives up little.
fn magnified(room: Rect, size: [u32; 2], scale: f32) -> Rect {
    let size = egui::vec2(size[0] as f32, size[1] as f32) / scale;
    let factor = (room.size() / size).min_elem();
    Rect::from_center_size(room.center(), size * if factor.floor() > 0.9 * factor { factor.floor() } else { factor })
}

/// `compared` is shown in the picture's place.
pub(super) fn show(
    ui: &mut Ui,
    studio: &mut Studio,
    controls: &mut Controls,
    beside_panels: bool,
    compared: Option<TextureHandle>,
) {
    let (room, scale, frame) = (ui.max_rect(), ui.pixels_per_point(), studio.session.frame.as_ref());
    let is_magnified =
        |frame: &&Box<_>| (beside_panels || studio.canvas.magnifies.is_some()) && studio.canvas.is_magnified(frame);
    let own_size = frame.filter(is_magnified).map(|frame| frame.settings.render_options().size);
    let place = match own_size {
        _ if !room.is_positive() => room,
        Some(size) => magnified(room, size, scale),
        None if beside_panels || frame.is_some_and(|frame| frame.takes.pointer) => fitted(room, studio),
        None => room,
    };
    let [origin, size] =
        [place.min.to_vec2(), place.size()].map(|pair| [pair.x, pair.y].map(|points| (points * scale).round() as u32));
    studio.canvas.place = Place { origin, size };
    studio.canvas.resize(own_size.unwrap_or(size));
    let pixel = place.size() / egui::vec2(studio.canvas.size[0] as f32, studio.canvas.size[1] as f32);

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
        studio.canvas.probe = Some(<[f32; 2]>::from((at - place.min) / pixel).map(|at| at as u32));
        studio.canvas.picking = true;
    }
    if let Some([x, y]) = studio.canvas.probe.filter(|_| beside_panels) {
        let mark = Rect::from_center_size(
            place.min + egui::vec2(x as f32 + 0.5, y as f32 + 0.5) * pixel,
            pixel.max(egui::Vec2::splat(9.0)),
        );
        for (margin, color) in [(0.0, Color32::WHITE), (1.0, Color32::BLACK)] {
            ui.painter().rect_stroke(mark.expand(margin), 0, Stroke::new(1.0, color), egui::StrokeKind::Outside);
        }
    }
    if let Some(target) = compared {
        ui.put(place, egui::Image::new(&target).fit_to_exact_size(place.size()));
        caption(ui, room, "The target");
    } else if beside_panels && studio.session.health.error.is_some() {
        caption(ui, room, if studio.session.frame.is_some() { "The last good picture" } else { "No picture yet" });
    }
    if let Some(error) = studio.session.health.error.as_ref().filter(|_| !beside_panels) {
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

fn caption(ui: &mut Ui, room: Rect, text: &str) {
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room.shrink(10.0)));
    super::theme::card(ui).show(ui, |ui| ui.label(text));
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
