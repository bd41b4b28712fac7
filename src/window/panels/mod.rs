//! How the window looks: a column with the code and one other pane, and beside it the picture, which they never move.

mod bars;
mod blending;
mod code;
mod controls;
mod help;
mod inspector;
mod keys;
mod lesson;
mod loupe;
mod parameters;
mod passes;
mod picture;
mod probe;
mod problems;
mod prose;
mod theme;
mod widgets;

use std::path::PathBuf;

use egui::{CentralPanel, Frame, Panel, ScrollArea, Ui};

use self::code::Code;
use self::controls::Controls;
use self::theme::Palette;
use super::studio::Studio;

/// From this height on, the code and another pane fit above each other, and the tasks under the picture.
const TALL: f32 = 560.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tab {
    Lesson,
    /// The code has the whole column.
    Code,
    Pixel,
    Scene,
    Parameters,
    Passes,
}

pub(super) struct Panels {
    pub visible: bool,
    pub wants_quit: bool,
    pub adapter: String,
    /// With the script that it was chosen for.
    chosen: Option<(Tab, PathBuf)>,
    code: Code,
    controls: Controls,
    shows_help: bool,
    /// Whether to save before quitting.
    is_asking: bool,
    /// A field had the keys in the last frame. It loses them before it sees Esc.
    was_typing: bool,
    /// Once it has appeared it stays, so that the picture does not jump with each run.
    shows_console: bool,
    /// The right end of the time slider, for a script that does not say how many frames it has.
    horizon: u32,
}

fn offered_tabs(studio: &Studio) -> Vec<Tab> {
    let has_passes = studio.session.frame.as_ref().is_some_and(|frame| frame.has_passes);
    let tabs = [
        (Tab::Lesson, studio.lesson().is_some()),
        (Tab::Code, !studio.editor.buffers.is_empty()),
        (Tab::Pixel, true),
        (Tab::Scene, true),
        (Tab::Parameters, !studio.session.params().is_empty() || studio.lesson().is_none()),
        (Tab::Passes, has_passes),
    ];
    tabs.into_iter().filter_map(|(tab, is_offered)| is_offered.then_some(tab)).collect()
}

impl Panels {
    pub fn new(visible: bool) -> Self {
        Self {
            visible,
            wants_quit: false,
            adapter: String::new(),
            chosen: None,
            code: Code::default(),
            controls: Controls::default(),
            shows_help: false,
            is_asking: false,
            was_typing: false,
            shows_console: false,
            horizon: 300,
        }
    }

    pub fn style(context: &egui::Context) {
        theme::apply(context);
    }

    pub fn surround(context: &egui::Context) -> egui::Color32 {
        Palette::of_theme(context.theme()).surround
    }

    fn tab(&self, studio: &Studio) -> Tab {
        let offered = offered_tabs(studio);
        let chosen =
            self.chosen.as_ref().filter(|(_, script)| *script == studio.session.launch.script).map(|(tab, _)| *tab);
        let sliders = (!studio.session.params().is_empty()).then_some(Tab::Parameters);
        [chosen, Some(Tab::Lesson), sliders, Some(Tab::Code)]
            .into_iter()
            .flatten()
            .find(|tab| offered.contains(tab))
            .unwrap_or(Tab::Scene)
    }

    fn choose(&mut self, tab: Tab, studio: &Studio) {
        self.chosen = Some((tab, studio.session.launch.script.clone()));
    }

    fn go_to_code(&mut self) {
        (self.visible, self.code.wants_focus) = (true, true);
    }

    pub fn show(&mut self, ui: &mut Ui, studio: &mut Studio) {
        let (room, had_menu) = (ui.available_size(), egui::Popup::is_any_open(ui.ctx()));
        // A small window has room only for the picture.
        let shows_panels = self.visible && room.x >= 560.0 && room.y >= 280.0;
        if self.visible && !std::mem::replace(&mut studio.options.shows_panels, true) {
            studio.follow_files();
        }
        if room.y < TALL && self.code.wants_focus {
            self.choose(Tab::Code, studio);
        }
        let compared = shows_panels.then(|| self.panels(ui, studio, room)).flatten();
        let (was_probed, probe) = (studio.canvas.picking, studio.canvas.probe);
        CentralPanel::default()
            .frame(Frame::NONE)
            .show(ui, |ui| picture::show(ui, studio, &mut self.controls, shows_panels, compared));
        if had_menu {
            // The click only closes it.
            (studio.canvas.picking, studio.canvas.probe) = (was_probed, probe);
        } else if studio.canvas.picking && !was_probed && !matches!(self.tab(studio), Tab::Scene | Tab::Passes) {
            self.choose(Tab::Pixel, studio);
        }
        let tab = shows_panels.then(|| self.tab(studio));
        studio.canvas.shows_history = tab == Some(Tab::Pixel);
        studio.canvas.targets.are_shown = tab == Some(Tab::Passes);
        studio.session.inspection.query.wants_passes = tab == Some(Tab::Passes);
        help::show(ui.ctx(), &mut self.shows_help);
        let was_typing = std::mem::replace(&mut self.was_typing, ui.ctx().egui_wants_keyboard_input());
        if self.is_asking {
            self.ask_about_edits(ui.ctx(), studio);
        }
        self.take_keys(ui, studio, was_typing);
        if studio.session.is_starting() && !studio.session.is_slow_to_start() {
            ui.ctx().request_repaint_after(crate::session::PATIENCE);
        }
    }

    /// Gives the lesson's target while it is to be compared with the picture.
    fn panels(&mut self, ui: &mut Ui, studio: &mut Studio, room: egui::Vec2) -> Option<egui::TextureHandle> {
        Panel::top("tools").frame(theme::panel(ui, 12, 7)).show(ui, |ui| bars::tools(ui, studio, &mut self.shows_help));
        let column =
            Panel::left("column").default_size((room.x * 0.4).clamp(290.0, 680.0)).size_range(260.0..=room.x * 0.7);
        let mut compared =
            column.frame(theme::panel(ui, 0, 0)).show(ui, |ui| self.column(ui, studio, room.y >= TALL)).inner;
        Panel::bottom("status").frame(theme::panel(ui, 12, 3)).show(ui, |ui| bars::status(ui, studio, &self.adapter));
        self.shows_console |= studio.console.with_lines(|lines| !lines.is_empty());
        if self.shows_console {
            let console = Panel::bottom("console").resizable(true).default_size(room.y * 0.12);
            console.frame(theme::panel(ui, 12, 5)).show(ui, |ui| bars::console(ui, studio));
        }
        if room.y >= TALL && lesson::has_tasks(studio) {
            Panel::bottom("tasks").frame(theme::panel(ui, 14, 10)).show(ui, |ui| {
                let area = ScrollArea::vertical().max_height(room.y * 0.4).min_scrolled_height(room.y * 0.4);
                compared = area.show(ui, |ui| lesson::tasks(ui, studio)).inner;
            });
        }
        if studio.session.frame.as_ref().is_some_and(|frame| frame.is_animated) {
            Panel::bottom("time")
                .frame(theme::panel(ui, 12, 5))
                .show(ui, |ui| bars::time(ui, studio, &mut self.horizon));
        }
        compared
    }

    fn column(&mut self, ui: &mut Ui, studio: &mut Studio, is_tall: bool) -> Option<egui::TextureHandle> {
        let mut tab = self.tab(studio);
        theme::panel(ui, 10, 6).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                for choice in offered_tabs(studio) {
                    if ui.selectable_value(&mut tab, choice, format!("{choice:?}")).clicked() {
                        self.choose(choice, studio);
                    }
                }
            })
        });
        let (shows_code, height) =
            (!studio.editor.buffers.is_empty() && (is_tall || tab == Tab::Code), ui.available_height());
        problems::show(ui, studio);
        let pane = |ui: &mut Ui, studio: &mut Studio| match tab {
            Tab::Lesson => {
                let area = ScrollArea::vertical().id_salt(&studio.session.launch.script).auto_shrink(false);
                area.show(ui, |ui| {
                    lesson::text(ui, studio);
                    (!is_tall).then(|| lesson::tasks(ui, studio)).flatten()
                })
                .inner
            }
            other => {
                match other {
                    Tab::Pixel => probe::show(ui, studio),
                    Tab::Parameters => parameters::show(ui, studio),
                    Tab::Passes => passes::show(ui, studio),
                    _ => inspector::show(ui, studio),
                }
                None
            }
        };
        let frame = theme::panel(ui, 14, 4);
        let compared = match (tab, shows_code) {
            (Tab::Code, _) => None,
            (_, false) => CentralPanel::default().frame(frame).show(ui, |ui| pane(ui, studio)).inner,
            (_, true) => {
                let share = if tab == Tab::Parameters { 0.28 } else { 0.45 };
                let top = Panel::top(("pane", tab == Tab::Parameters)).resizable(true).default_size(height * share);
                top.size_range(60.0..=height * 0.8).frame(frame).show(ui, |ui| pane(ui, studio)).inner
            }
        };
        if shows_code {
            CentralPanel::default()
                .frame(Frame::NONE.fill(Palette::of(ui).paper))
                .show(ui, |ui| self.code.show(ui, studio));
        }
        compared
    }
}
