//! The toolbar, the time bar, the console and the status line.

use egui::{Align, Layout, RichText, Ui};

use super::theme::{Palette, bold};
use crate::base::{ColorSpace, Named};
use crate::scene::{Channel, Transparency};
use crate::session::orbit;
use crate::window::console::Tone;
use crate::window::studio::Studio;

/// A row of choices that override the script's. Choosing one again leaves the script be.
fn choices<T: Named>(ui: &mut Ui, label: &str, value: &mut Option<T>) {
    ui.label(RichText::new(label).small().weak());
    ui.horizontal_wrapped(|ui| {
        for choice in T::ALL {
            if ui
                .add(
                    egui::Button::new(choice.names()[0])
                        .selected(*value == Some(*choice))
                        .frame_when_inactive(true)
                        .fill(if *value == Some(*choice) {
                            ui.visuals().selection.bg_fill
                        } else {
                            Palette::of(ui).control
                        }),
                )
                .clicked()
            {
                *value = Some(*choice).filter(|choice| *value != Some(*choice));
            }
        }
    });
}

/// An override stays in sight, so that the picture never differs from the script's unnoticed.
fn reminder<T: Named>(ui: &mut Ui, label: &str, value: &mut Option<T>) {
    let mut button = |chosen: &mut T| {
        ui.selectable_label(true, format!("{label}: {} ×", chosen.names()[0])).on_hover_text("Back to the script's.")
    };
    value.take_if(|chosen| button(chosen).clicked());
}

fn view_menu(ui: &mut Ui, studio: &mut Studio, transparency: &mut Option<Transparency>) {
    ui.set_width(300.0);
    let canvas = &mut studio.canvas;
    let mut is_magnified = studio.session.frame.as_ref().is_some_and(|frame| canvas.is_magnified(frame));
    if ui.checkbox(&mut is_magnified, "The script's own pixels, magnified").changed() {
        canvas.magnifies = Some(is_magnified);
    }
    ui.checkbox(&mut canvas.shows_guides, "Axes and grid");
    ui.checkbox(&mut canvas.chequer, "Chequerboard");
    ui.separator();
    choices::<Channel>(ui, "Channel", &mut canvas.channel);
    choices(ui, "Transparency", transparency);
    choices::<ColorSpace>(ui, "Colour space", &mut canvas.color_space);
    ui.separator();
    if ui.button("Frame the scene").clicked() {
        super::picture::frame_scene(studio);
    }
    if let (true, Some(frame)) = (ui.button("Copy the camera as Rhai").clicked(), &studio.session.frame) {
        ui.ctx().copy_text(orbit::in_rhai(&studio.canvas.camera(frame), frame.snapshot.main().origin));
    }
    studio.canvas.wants_screenshot |= ui.button("Screenshot").clicked();
    ui.separator();
    let mut is_light = ui.ctx().theme() == egui::Theme::Light;
    if ui.checkbox(&mut is_light, "Light colours").changed() {
        ui.ctx().set_theme(egui::Theme::from_dark_mode(!is_light));
    }
}

pub(super) fn tools(ui: &mut Ui, studio: &mut Studio, shows_help: &mut bool) {
    let (mut transparency, space) = (studio.session.transparency, studio.canvas.color_space);
    ui.horizontal(|ui| {
        if studio.tutor.is_none() {
            ui.label(bold(studio.session.launch.script.file_name().unwrap_or_default().to_string_lossy()));
        }
        super::lesson::navigation(ui, studio);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.toggle_value(shows_help, "Keys");
            ui.menu_button("View", |ui| {
                egui::ScrollArea::vertical().show(ui, |ui| view_menu(ui, studio, &mut transparency))
            });
            reminder(ui, "Channel", &mut studio.canvas.channel);
            reminder(ui, "Transparency", &mut transparency);
            reminder(ui, "Space", &mut studio.canvas.color_space);
            let canvas = &mut studio.canvas;
            canvas.orbit.take_if(|_| {
                ui.selectable_label(true, "Your camera ×").on_hover_text("Back to the script's.").clicked()
            });
            let is_opened =
                studio.session.frame.as_ref().is_some_and(|frame| canvas.targets.opened(&frame.snapshot).is_some());
            if is_opened && ui.selectable_label(true, "Back to the picture").clicked() {
                (canvas.targets.chosen, canvas.probe) = (None, None);
            }
        });
    });
    studio.session.set_transparency(transparency);
    if studio.canvas.color_space != space {
        studio.session.redo_feedback();
    }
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
            .add_sized([56.0, 20.0], egui::Button::new(if studio.session.timeline.playing { "Pause" } else { "Play" }))
            .clicked();
        for (label, by) in [("Back", -1), ("Step", 1)] {
            if ui.button(label).clicked() {
                step(studio, by);
            }
        }
        let mut frame = studio.session.timeline.wanted;
        ui.spacing_mut().slider_width = (ui.available_width() - 120.0).max(40.0);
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
    ui.spacing_mut().item_spacing.y = 0.0;
    studio.console.with_lines(|lines| {
        egui::ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
            for (tone, line) in lines.iter() {
                let text = RichText::new(line.trim_end()).monospace().size(11.5);
                let text = match tone {
                    Tone::Output => text,
                    Tone::Notice => text.italics(),

                    Tone::Error => text.color(Palette::of(ui).error),
                };
                ui.add(egui::Label::new(text).wrap().selectable(true));
            }
        });
    });
}

/// In a lesson, the figures for tuning a scene show only when it is pointed at.
pub(super) fn status(ui: &mut Ui, studio: &Studio, adapter: &str) {
    let (canvas, drawing) = (&studio.canvas, &studio.drawing);
    let mut said = vec![format!("{}×{}", canvas.size[0], canvas.size[1])];
    said.extend(
        (canvas.place.size != canvas.size)
            .then(|| format!("shown at {:.0}%", 100.0 * canvas.place.size[1] as f32 / canvas.size[1].max(1) as f32)),
    );
    said.extend(
        super::controls::scripts_share(ui, studio).any().then(|| "The script takes input; Esc pauses".to_owned()),
    );
    said.extend(studio.session.is_slow_to_start().then(|| "Running the script…".to_owned()));
    let mut figures = adapter.to_owned();
    if let Some(frame) = &studio.session.frame {
        let items = frame
            .snapshot
            .passes()
            .map(|pass| pass.items.len() * pass.target.as_ref().map_or(1, |target| target.faces()));
        let [script, time] = [frame.script_time, drawing.time].map(|time| time.as_secs_f64() * 1e3);
        figures = format!(
            "nodes drawn {} of {} · draw calls {} · script {script:.1} ms · drawing {time:.1} ms · {adapter}",
            drawing.stats.nodes,
            items.sum::<usize>(),
            drawing.stats.draw_calls,
        );
    }
    let is_for_beginners = studio.lesson().is_some();
    said.extend((!is_for_beginners).then(|| figures.clone()));
    let line = ui.add(egui::Label::new(RichText::new(said.join(" · ")).small().weak()).truncate());
    if is_for_beginners {
        line.on_hover_text(figures);
    }
}
