//! Finding text.

use std::ops::Range;

use egui::{Key, RichText, Shape, TextEdit, Ui};

use super::sheet::Sheet;
use crate::window::panels::theme::{self, Palette};

#[derive(Default)]
pub(super) struct Finder {
    is_open: bool,
    wants_focus: bool,

    sought: String,
    /// Where the current match starts.
    place: usize,
}

impl Finder {
    pub fn open(&mut self) {
        (self.is_open, self.wants_focus) = (true, true);
    }

    /// Capitals count only if the sought text has any.
    fn matches(&self, text: &str) -> Vec<Range<usize>> {
        let text = if self.sought.contains(char::is_uppercase) { text.to_owned() } else { text.to_ascii_lowercase() };
        let starts = text.match_indices(&self.sought).take_while(|_| self.is_open && !self.sought.is_empty());
        starts.map(|(start, found)| start..start + found.len()).collect()
    }

    /// Gives the match to go to. When it closes, the code wants the keys back.
    pub fn show(&mut self, ui: &mut Ui, text: &str, code_wants_focus: &mut bool) -> Option<Range<usize>> {
        if !self.is_open {
            return None;
        }
        let bar = |ui: &mut Ui| {
            let id = egui::Id::unique("find");
            if std::mem::take(&mut self.wants_focus) {
                *code_wants_focus = false;
                ui.memory_mut(|memory| memory.request_focus(id));
            }
            let field = ui.add(
                TextEdit::singleline(&mut self.sought)
                    .id(id)
                    .hint_text("Find")
                    .return_key(None)
                    .desired_width(ui.available_width() * 0.4),
            );
            ui.ctx().accesskit_node_builder(id, |node| node.set_label("Find"));
            let [enter, escape] = [Key::Enter, Key::Escape]
                .map(|key| (field.has_focus() || field.lost_focus()) && ui.input(|input| input.key_pressed(key)));
            let (matches, shift) = (self.matches(text), ui.input(|input| input.modifiers.shift));
            let (back, on) = (
                ui.button("▲").on_hover_text("Shift+Enter").clicked() || (enter && shift),
                ui.button("▼").on_hover_text("Enter").clicked() || (enter && !shift),
            );
            let index = matches.partition_point(|found| found.start < self.place) + matches.len() + usize::from(on)
                - usize::from(back && !matches.is_empty());
            let index = index.checked_rem(matches.len());
            ui.label(
                RichText::new(
                    index.map_or("no match".to_owned(), |index| format!("{} of {}", index + 1, matches.len())),
                )
                .small()
                .weak(),
            );
            if ui.button("×").clicked() || escape {
                (self.is_open, *code_wants_focus) = (false, true);
            }
            let found =
                index.map(|index| matches[index].clone()).filter(|_| field.changed() || back || on || !self.is_open);
            found.inspect(|found| self.place = found.start)
        };
        egui::Panel::top("find").frame(theme::panel(ui, 12, 4)).show(ui, |ui| ui.horizontal(bar).inner).inner
    }

    pub fn highlights(&self, ui: &Ui, sheet: &Sheet) -> Vec<Shape> {
        let palette = Palette::of(ui);
        let highlight = |found: Range<usize>| {
            let fill = palette.paper.lerp_to_gamma(palette.warning, if found.start == self.place { 0.5 } else { 0.22 });
            Shape::rect_filled(sheet.rect_of(&found), 2, fill)
        };
        let matches = if self.is_open { self.matches(sheet.text) } else { Vec::new() };
        matches.into_iter().filter(|found| sheet.in_sight.contains(&found.start)).take(500).map(highlight).collect()
    }
}
