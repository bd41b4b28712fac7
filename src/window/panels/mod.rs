//! How the window looks: the picture in the middle, and the panels around it.

mod bars;
mod blending;
mod controls;
mod help;
mod inspector;
mod lesson;
mod parameters;
mod passes;
mod picture;
mod probe;
mod widgets;

use std::sync::Arc;

use egui::epaint::text::{FallbackRequest, FontData, FontInsert};
use egui::{CentralPanel, Frame, Panel, Ui};

use self::controls::{Controls, scripts_name, scripts_share};
use super::studio::Studio;
use crate::text::font_for;

/// From this width on, a lesson has a panel of its own beside the picture, and not a tab.
const WIDE: f32 = 1100.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tab {
    Lesson,
    Scene,
    Parameters,
    Passes,
    Pixel,
}

pub(super) struct Panels {
    pub visible: bool,
    pub wants_quit: bool,
    pub adapter: String,
    tab: Tab,
    controls: Controls,
    shows_help: bool,
    /// The right end of the time slider, for a script that does not say how many frames it has.
    horizon: u32,
}

impl Panels {
    pub fn new(visible: bool) -> Self {
        Self {
            visible,
            wants_quit: false,
            adapter: String::new(),
            tab: Tab::Lesson,
            controls: Controls::default(),
            shows_help: false,
            horizon: 300,
        }
    }

    pub fn style(context: &egui::Context) {
        context.set_theme(egui::Theme::Dark);
        context.add_font_provider(Arc::new(|request: &FallbackRequest| {
            let file = font_for(request.cluster.chars().next()?, &*crate::system::world())?;
            let name = format!("face {} of {} bytes", file.index, (*file.bytes).as_ref().len());
            Some(FontInsert::new(&name, FontData::from_blob(file.bytes, file.index), Vec::new()))
        }));
        context.all_styles_mut(|style| {
            style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(200);
            style.interaction.selectable_labels = false;
            style.animation_time = 0.0;
        });
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        self.take_keys(ui, studio);
        // A small window has room only for the picture.
        let shows_panels = self.visible && ui.available_width() >= 560.0 && ui.available_height() >= 320.0;
        studio.canvas.shows_history = shows_panels && self.tab == Tab::Pixel;
        let shows_passes = shows_panels && self.tab == Tab::Passes;
        (studio.canvas.targets.are_shown, studio.session.inspection.query.wants_passes) = (shows_passes, shows_passes);
        if shows_panels {
            let has_lesson = studio.session.frame.as_ref().is_some_and(|frame| frame.lesson.is_some());
            let is_wide = ui.available_width() >= WIDE;
            Panel::top("tools").show(ui, |ui| bars::tools(ui, studio, &mut self.shows_help));
            Panel::bottom("status").show(ui, |ui| bars::status(ui, studio, &self.adapter));
            if has_lesson && is_wide {
                Panel::left("lesson").default_size(330.0).show(ui, |ui| lesson::show(ui, studio));
            }
            Panel::right("side")
                .default_size(if is_wide { 380.0 } else { 330.0 })
                .show(ui, |ui| self.tabs(ui, studio, has_lesson && !is_wide));
            Panel::bottom("console").resizable(true).default_size(110.0).show(ui, |ui| bars::console(ui, studio));
            if studio.session.frame.as_ref().is_some_and(|frame| frame.is_animated) {
                Panel::bottom("time").show(ui, |ui| bars::time(ui, studio, &mut self.horizon));
            }
        }
        CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| picture::show(ui, studio, &mut self.controls, shows_panels));
        help::show(ui.ctx(), &mut self.shows_help);
    }

    fn tabs(&mut self, ui: &mut Ui, studio: &mut Studio, with_lesson: bool) {
        let has_passes = studio.session.frame.as_ref().is_some_and(|frame| frame.has_passes);
        let is_offered = |tab: &Tab| match tab {
            Tab::Lesson => with_lesson,
            Tab::Passes => has_passes,
            _ => true,
        };
        let mut tab = Some(self.tab).filter(is_offered).unwrap_or(Tab::Scene);
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            for choice in
                [Tab::Lesson, Tab::Scene, Tab::Parameters, Tab::Passes, Tab::Pixel].into_iter().filter(is_offered)
            {
                if ui.selectable_value(&mut tab, choice, format!("{choice:?}")).clicked() {
                    self.tab = choice;
                }
            }
        });
        ui.separator();
        match tab {
            Tab::Lesson => lesson::show(ui, studio),
            Tab::Scene => inspector::show(ui, studio),
            Tab::Parameters => parameters::show(ui, studio),
            Tab::Passes => passes::show(ui, studio),
            Tab::Pixel => probe::show(ui, studio),
        }
    }

    fn take_keys(&mut self, ui: &Ui, studio: &mut Studio) {
        use egui::Key;
        if ui.ctx().egui_wants_keyboard_input() || egui::Popup::is_any_open(ui.ctx()) {
            return;
        }
        let pasted = |event: &egui::Event| if let egui::Event::Paste(text) = event { pasted_file(text) } else { None };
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
            match key {
                (Key::Q | Key::W, true) => self.wants_quit = true,
                (_, true) => {}
                (key, _) if takes.keys && scripts_name(key).is_some() => {}
                (Key::Space, _) => studio.session.timeline.playing = !studio.session.timeline.playing,
                (Key::ArrowRight, _) => bars::step(studio, 1),
                (Key::ArrowLeft, _) => bars::step(studio, -1),
                (Key::Home, _) => studio.session.seek(0),
                (Key::F, _) => picture::frame_scene(studio),
                (Key::R, _) => studio.canvas.orbit = None,
                (Key::C, _) => studio.canvas.chequer = !studio.canvas.chequer,
                (Key::U, _) => self.visible = !self.visible,
                (Key::F5, _) => studio.reload(),
                (Key::F12, _) => studio.canvas.wants_screenshot = true,
                (Key::F1 | Key::H | Key::Questionmark, _) => self.shows_help = !self.shows_help,
                (Key::Escape, _) if self.shows_help => self.shows_help = false,
                (Key::Escape, _) if takes.any() => studio.session.timeline.playing = false,
                (Key::Escape, _) if studio.canvas.probe.is_none() => studio.canvas.targets.chosen = None,
                (Key::Escape, _) => studio.canvas.probe = None,
                _ => {}
            }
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
