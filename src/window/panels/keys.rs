//! The window's own keys, and the question before it closes on unsaved edits.

use egui::{Key, Ui};

use super::controls::{scripts_name, scripts_share};
use super::theme::bold;
use super::{Panels, Tab, bars, picture};
use crate::window::studio::Studio;

/// With this system's name for the key of commands.
pub(super) fn spelt(text: &str) -> String {
    text.replace("Ctrl", if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" })
}

impl Panels {
    pub fn ask_before_quitting(&mut self) {
        self.is_asking = true;
    }

    /// After the editor has had its turn, so that a save holds all that was typed before it.
    pub(super) fn take_keys(&mut self, ui: &Ui, studio: &mut Studio, was_typing: bool) {
        let is_typing =
            was_typing || ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx()) || self.is_asking;
        let pasted = |event: &egui::Event| {
            if let (egui::Event::Paste(text), false) = (event, is_typing) { pasted_file(text) } else { None }
        };
        ui.input(|input| input.events.iter().find_map(pasted)).into_iter().for_each(|path| studio.open(path));
        let pressed = |event: &egui::Event| {
            if let egui::Event::Key { key, pressed: true, modifiers, .. } = event {
                Some((*key, modifiers.command))
            } else {
                None
            }
        };
        let takes = scripts_share(ui, studio);
        for key in ui.input(|input| input.events.iter().filter_map(pressed).collect::<Vec<_>>()) {
            ui.ctx().request_repaint();
            match key {
                (Key::Q | Key::W, true) if studio.editor.edited().next().is_some() => self.is_asking = true,
                (Key::Q | Key::W, true) => self.wants_quit = true,
                (Key::S, true) if !studio.editor.save_all() => self.go_to_code(),
                (Key::E, true) => self.go_to_code(),
                (Key::F, true) => {
                    self.go_to_code();
                    self.code.start_finding();
                }
                (_, true) => {}
                (key, _) if takes.keys && !is_typing && scripts_name(key).is_some() => {}
                (Key::F5, _) => studio.reload(),
                (Key::F12, _) => studio.canvas.wants_screenshot = true,
                (Key::F1, _) => self.shows_help = !self.shows_help,
                _ if is_typing => {}
                (Key::Space, _) => studio.session.timeline.playing = !studio.session.timeline.playing,
                (Key::ArrowRight, _) => bars::step(studio, 1),
                (Key::ArrowLeft, _) => bars::step(studio, -1),
                (Key::Home, _) => studio.session.seek(0),
                (Key::F, _) => picture::frame_scene(studio),
                (Key::R, _) => studio.canvas.orbit = None,
                (Key::C, _) => studio.canvas.chequer = !studio.canvas.chequer,
                (Key::G, _) => studio.canvas.shows_guides = !studio.canvas.shows_guides,
                (Key::M, _) => {
                    studio.canvas.magnifies =
                        studio.session.frame.as_ref().map(|frame| !studio.canvas.is_magnified(frame))
                }
                (Key::U, _) => self.visible = !self.visible,
                (Key::H | Key::Questionmark, _) => self.shows_help = !self.shows_help,
                (Key::Escape, _) if self.shows_help => self.shows_help = false,
                (Key::Escape, _) if takes.any() => studio.session.timeline.playing = false,
                (Key::Escape, _) if studio.canvas.probe.is_none() && studio.canvas.targets.chosen.is_some() => {
                    studio.canvas.targets.chosen = None
                }
                (Key::Escape, _) => {
                    (studio.canvas.probe, studio.session.inspection.query.selected) = (None, None);
                    self.chosen.take_if(|(tab, _)| *tab == Tab::Pixel);
                }
                _ => {}
            }
        }
    }

    pub(super) fn ask_about_edits(&mut self, context: &egui::Context, studio: &mut Studio) {
        let names = Vec::from_iter(studio.editor.edited().map(|buffer| buffer.name())).join(", ");
        let dialog = egui::Modal::new(egui::Id::unique("quit")).show(context, |ui| {
            ui.label(bold(format!("Save your edits to {names}?")));
            ui.add_space(6.0);
            ui.horizontal(|ui| ["Save", "Discard", "Cancel"].map(|answer| ui.button(answer).clicked())).inner
        });
        let [saves, discards, cancels] = dialog.inner;
        if saves || context.input(|input| input.key_pressed(Key::Enter) && !discards && !cancels) {
            (self.is_asking, self.wants_quit) = (false, studio.editor.save_all());
            self.go_to_code();
        } else if discards {
            studio.editor.buffers.iter_mut().for_each(|buffer| buffer.discard_edits());
            self.wants_quit = true;
        } else if cancels || dialog.should_close() {
            self.is_asking = false;
        }
    }
}

/// Wayland gives this window no drops, so a file can be pasted too: as a path, or as file managers copy it.
fn pasted_file(text: &str) -> Option<std::path::PathBuf> {
    let line = text.lines().next()?.trim().trim_matches(['"', '\'']);
    let decoded =
        line.strip_prefix("file://").map(|path| percent_encoding::percent_decode_str(path).decode_utf8_lossy());
    Some(std::path::PathBuf::from(decoded.as_deref().unwrap_or(line))).filter(|path| path.is_file())
}
