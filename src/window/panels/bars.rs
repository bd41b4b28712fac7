//! The toolbar, the time bar, the console and the status line.

use egui::{Color32, RichText, Ui};

use super::widgets::choose;
use crate::base::{ColorSpace, Named};
use crate::scene::{Channel, Transparency};
use crate::window::console::Tone;
use crate::window::orbit;
use crate::window::studio::Studio;

/// A switch that overrides the script, or leaves it be.
fn override_switch<T: Named>(ui: &mut Ui, label: &str, value: &mut Option<T>) {
    let name = |value: Option<T>| value.map_or("as in the script", |value| value.names()[0]).to_owned();
    ui.label(label);
    choose(
        ui,
        &format!("{label} override"),
        value,
        &name(*value),
        [None].into_iter().chain(T::ALL.iter().copied().map(Some)).map(|choice| (choice, name(choice))),
    );
}

pub(super) fn tools(ui: &mut Ui, studio: &mut Studio, shows_help: &mut bool) {
    ui.horizontal_wrapped(|ui| {
        let mut transparency = studio.session.transparency;
        override_switch::<Transparency>(ui, "Transparency", &mut transparency);
        studio.session.set_transparency(transparency);
        let space = studio.canvas.color_space;
        override_switch::<ColorSpace>(ui, "Space", &mut studio.canvas.color_space);
        if studio.canvas.color_space != space {
            studio.session.redo_feedback();
        }
        override_switch::<Channel>(ui, "Channel", &mut studio.canvas.channel);
        ui.checkbox(&mut studio.canvas.chequer, "Chequerboard");
        ui.separator();
        ui.menu_button("Camera", |ui| {
            if ui.button("Frame the scene").clicked() {
                super::picture::frame_scene(studio);
            }
            if ui.button("Back to the script's").clicked() {
                studio.canvas.orbit = None;
            }
            if let (true, Some(frame)) = (ui.button("Copy the camera as Rhai").clicked(), &studio.session.frame) {
                ui.ctx().copy_text(orbit::in_rhai(&studio.canvas.camera(frame), frame.snapshot.main().origin));
            }
        });
        studio.canvas.wants_screenshot |= ui.button("Screenshot").clicked();
        ui.toggle_value(shows_help, "Keys");
    });
}

pub(super) fn step(studio: &mut Studio, by: i32) {
    studio.session.timeline.playing = false;
    studio.session.seek(
        studio
            .session
            .timeline
            .wanted
            .saturating_add_signed(by)
            .min(studio.session.frame.as_ref().and_then(|frame| frame.settings.frames).unwrap_or(u32::MAX) - 1),
    );
}

pub(super) fn time(ui: &mut Ui, studio: &mut Studio, horizon: &mut u32) {
    let Some((moment, count)) =
        studio.session.frame.as_ref().map(|frame| (frame.snapshot.moment(), frame.settings.frames))
    else {
        return;
    };
    if studio.session.timeline.playing && studio.session.timeline.wanted >= *horizon {
        *horizon = horizon.saturating_mul(2);
    }
    ui.horizontal(|ui| {
        studio.session.timeline.playing ^= ui
            .add_sized([46.0, 18.0], egui::Button::new(if studio.session.timeline.playing { "Pause" } else { "Play" }))
            .clicked();
        for (label, by) in [("Back", -1), ("Step", 1)] {
            if ui.button(label).clicked() {
                step(studio, by);
            }
        }
        let mut frame = studio.session.timeline.wanted;
        ui.spacing_mut().slider_width = (ui.available_width() - 130.0).max(40.0);
        let slider = egui::Slider::new(&mut frame, 0..=count.map_or(*horizon, |count| count - 1))
            .clamping(egui::SliderClamping::Edits);
        if ui.add(slider).changed() {
            studio.session.timeline.playing = false;
            studio.session.seek(frame);
        }
        ui.label(format!("{:.2} s", moment.time));
    });
}

pub(super) fn console(ui: &mut Ui, studio: &Studio) {
    let (warning, error) = (ui.visuals().warn_fg_color, Color32::LIGHT_RED);
    ui.add_space(3.0);
    ui.spacing_mut().item_spacing.y = 0.0;
    studio.console.with_lines(|lines| {
        if lines.is_empty() {
            ui.weak("What the script prints, and its warnings and errors, appear here.");
        }
        egui::ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            for (tone, line) in lines.iter() {
                let text = RichText::new(line.trim_end()).monospace().size(11.0);
                let text = match tone {
                    Tone::Output => text,
                    Tone::Notice => text.italics(),
                    Tone::Warning => text.color(warning),
                    Tone::Error => text.color(error),
                };
                ui.add(egui::Label::new(text).wrap().selectable(true));
            }
        });
    });
}

pub(super) fn status(ui: &mut Ui, studio: &mut Studio, adapter: &str) {
    ui.horizontal(|ui| {
        if studio.session.is_starting() {
            ui.label("Running the script…");
        }
        if studio.session.health.warnings > 0 {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                format!(
                    "{} warning{}",
                    studio.session.health.warnings,
                    if studio.session.health.warnings == 1 { "" } else { "s" }
                ),
            );
        }
        if super::controls::scripts_share(ui, studio).any() {
            ui.label("The script takes input; Esc pauses");
        }
        let is_opened =
            studio.session.frame.as_ref().is_some_and(|frame| studio.canvas.targets.opened(&frame.snapshot).is_some());
        if is_opened && ui.small_button("Back to the picture").clicked() {
            (studio.canvas.targets.chosen, studio.canvas.probe) = (None, None);
        }
        if studio.canvas.orbit.is_some()
            && ui
                .small_button("Reset view")
                .on_hover_text("You have moved the camera; this goes back to the script's.")
                .clicked()
        {
            studio.canvas.orbit = None;
        }
        let Some(frame) = &studio.session.frame else { return };
        let (canvas, milliseconds) = (&studio.canvas, |time: std::time::Duration| time.as_secs_f64() * 1e3);
        let text = format!(
            "{}×{} · frame {} · nodes drawn {} of {} · draw calls {} · script {:.1} ms · drawing {:.1} ms · {adapter}",
            canvas.size[0],
            canvas.size[1],
            frame.snapshot.moment().index,
            canvas.stats.nodes,
            frame
                .snapshot
                .passes()
                .map(|pass| pass.items.len() * pass.target.as_ref().map_or(1, |target| target.faces()))
                .sum::<usize>(),
            canvas.stats.draw_calls,
            milliseconds(frame.script_time),
            milliseconds(canvas.draw_time),
        );
        ui.add(egui::Label::new(RichText::new(text).weak()).truncate());
    });
}
