//! The language service in the editor: completion, signatures, hover and definitions.

use std::ops::Range;
use std::path::PathBuf;

use egui::{Event, Id, Key, Label, RichText, Sense, Ui};

use super::sheet::Sheet;
use super::typing::Change;
use crate::service::{Document, Entry};
use crate::window::panels::keys::spelt;
use crate::window::panels::prose;
use crate::window::panels::theme::Palette;

const ROWS: usize = 8;

struct Offer {
    /// The part of a word that is there, and its text.
    word: (Range<usize>, String),
    entries: Vec<Entry>,
    chosen: usize,
}

impl Offer {
    /// Names that start with the word come before those that only hold it.
    fn new(document: &Document, text: &str, place: usize) -> Option<Self> {
        let (range, mut entries) = document.complete(place);
        let (word, folded) = (&text[range.clone()], text[range.clone()].to_lowercase());
        let is_whole = entries.iter().any(|entry| entry.name == word);
        entries.retain(|entry| {
            entry.name.to_lowercase().contains(&folded)
                && (word.len() > 2 || entry.name.to_lowercase().starts_with(&folded))
        });
        entries.sort_by_cached_key(|entry| {
            (!entry.name.starts_with(word), !entry.name.to_lowercase().starts_with(&folded))
        });
        (!entries.is_empty() && !is_whole).then(|| Self { word: (range, word.to_owned()), entries, chosen: 0 })
    }

    fn taken(self) -> Change {
        Change { range: self.word.0, text: self.entries[self.chosen].name.clone(), stays_selected: false }
    }

    /// Says whether an entry was clicked.
    fn show(&mut self, ui: &mut Ui) -> bool {
        let (first, mut is_clicked) = ((self.chosen + 1).saturating_sub(ROWS), false);
        ui.set_width(340.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
            for (index, entry) in self.entries.iter().enumerate().skip(first).take(ROWS) {
                if ui
                    .add(
                        egui::Button::selectable(index == self.chosen, RichText::new(&entry.name).monospace())
                            .sense(Sense::CLICK),
                    )
                    .clicked()
                {
                    (self.chosen, is_clicked) = (index, true);
                }
            }
        });
        ui.separator();
        describe(ui, &self.entries[self.chosen..=self.chosen]);
        is_clicked
    }
}

fn describe(ui: &mut Ui, entries: &[Entry]) {
    for entry in entries.iter().take(5) {
        ui.add(Label::new(RichText::new(&entry.spelling).monospace().color(Palette::of(ui).accent)).wrap());
    }
    entries.first().inspect(|entry| prose::show(ui, &entry.doc, 12.5));
}

#[derive(Default)]
pub(super) struct Wish {
    pub change: Option<Change>,
    pub definition: Option<(PathBuf, Range<usize>)>,
}

#[derive(Default)]
pub(super) struct Assist {
    offer: Option<Offer>,
    /// The call that the cursor is in, and the parameter that it is at.
    signature: Option<(String, Option<String>)>,
    /// The cursor that those are for.
    cursor: Option<usize>,
    is_under_pointer: bool,
}

impl Assist {
    pub fn is_offering(&self) -> bool {
        self.offer.is_some()
    }

    /// The offer has the keys that choose and take, unless something was typed before them that it has not seen.
    pub fn take_keys(&mut self, ui: &Ui, text: &str, has_focus: bool) -> Option<Change> {
        self.offer.take_if(|offer| text.get(offer.word.0.clone()) != Some(&offer.word.1));
        let offer = self.offer.as_mut().filter(|_| has_focus)?;
        let is_first =
            |event: &Event| matches!(event, Event::Key { pressed: true, .. } | Event::Text(_) | Event::Paste(_));
        let key = ui.input_mut(|input| {
            let index = input.events.iter().position(is_first)?;
            let Event::Key { key: key @ (Key::ArrowUp | Key::ArrowDown | Key::Tab | Key::Enter | Key::Escape), .. } =
                input.events[index]
            else {
                return None;
            };
            input.events.remove(index);
            Some(key)
        });
        let count = offer.entries.len();
        match key? {
            Key::ArrowDown => offer.chosen = (offer.chosen + 1) % count,
            Key::ArrowUp => offer.chosen = (offer.chosen + count - 1) % count,
            key => return self.offer.take().filter(|_| key != Key::Escape).map(Offer::taken),
        }
        None
    }

    pub fn show<'a>(
        &mut self,
        ui: &Ui,
        sheet: &Sheet,
        document: impl FnOnce() -> Document<'a>,
        is_asked: bool,
    ) -> Wish {
        let (document, mut wish) = (std::cell::LazyCell::new(document), Wish::default());
        let cursor = sheet.selection.clone().filter(Range::is_empty).map(|cursor| cursor.start);
        let is_clicking = self.is_under_pointer && cursor.is_none() && self.offer.is_some();
        if !is_clicking
            && (std::mem::replace(&mut self.cursor, cursor) != cursor || sheet.response.changed() || is_asked)
        {
            let is_in_word = |text: &str| text.ends_with(|c: char| c.is_alphanumeric() || "_.:".contains(c));
            let has_typed = ui.input(|input| input.events.iter().any(|event| matches!(event, Event::Text(_))));
            let goes_on = sheet.response.changed() && (has_typed || self.offer.is_some());
            let wanted = cursor.filter(|place| {
                is_asked || (goes_on && is_in_word(&sheet.text[..*place]) && !starts_nothing(&sheet.text[..*place]))
            });
            self.offer = wanted.and_then(|place| Offer::new(&document, sheet.text, place));
            let signature = cursor.and_then(|place| document.signatures(place)).and_then(|(entries, argument)| {
                let entry = entries.iter().find(|entry| entry.parameters.len() > argument).or(entries.first())?;
                Some((entry.spelling.clone(), entry.parameters.get(argument).cloned()))
            });
            if std::mem::replace(&mut self.signature, signature) != self.signature {
                ui.ctx().request_repaint_after(std::time::Duration::from_millis(40));
            }
        }
        if let Some(offer) = &mut self.offer {
            let area = egui::Area::new(Id::unique("completion"))
                .order(egui::Order::Foreground)
                .fixed_pos(sheet.rect_at(offer.word.0.start).left_bottom());
            let low = sheet.rect_at(offer.word.0.start).bottom() > ui.ctx().content_rect().bottom() - 260.0;
            let area = if low {
                area.pivot(egui::Align2::LEFT_BOTTOM).fixed_pos(sheet.rect_at(offer.word.0.start).left_top())
            } else {
                area
            };
            let shown = area.show(ui.ctx(), |ui| egui::Frame::popup(ui.style()).show(ui, |ui| offer.show(ui)).inner);
            self.is_under_pointer = shown.response.contains_pointer();
            wish.change = self.offer.take_if(|_| shown.inner).map(Offer::taken);
        } else if let Some(point) = sheet.response.hover_pos() {
            let place = sheet.place_at(point);
            if sheet.response.clicked() && ui.input(|input| input.modifiers.command) {
                wish.definition = document.definition(place);
            }
            let is_typing =
                ui.input(|input| !input.pointer.is_moving()) && self.cursor.is_some() && sheet.response.changed();
            if let Some((range, entries)) =
                document.hover(place).filter(|_| !is_typing && !ui.input(|input| input.modifiers.command))
            {
                ui.interact(sheet.rect_of(&range), Id::unique("name"), Sense::hover())
                    .on_hover_ui(|ui| describe(ui, &entries));
            }
        }
        wish
    }

    pub fn show_signature(&self, ui: &mut Ui) {
        let Some((spelling, parameter)) = &self.signature else {
            let tips = spelt("Ctrl+drag a number · Ctrl+Space completes · Ctrl+F finds");
            return drop(ui.add(Label::new(RichText::new(tips).small().weak()).truncate()));
        };
        let open = spelling.find('(').unwrap_or(0);
        let current = parameter
            .as_ref()
            .and_then(|name| Some(open + spelling[open..].find(name)?).map(|start| start..start + name.len()))
            .unwrap_or(0..0);
        let (mut job, palette) = (egui::text::LayoutJob::default(), Palette::of(ui));
        for (range, color) in [
            (0..current.start, palette.weak),
            (current.clone(), palette.strong),
            (current.end..spelling.len(), palette.weak),
        ] {
            job.append(&spelling[range], 0.0, egui::TextFormat::simple(egui::FontId::proportional(11.5), color));
        }
        ui.add(Label::new(job).truncate());
    }
}

/// A map's key, a range and a number's point end in signs that otherwise lead to a name.
fn starts_nothing(before: &str) -> bool {
    let is_number = before.strip_suffix('.').is_some_and(|rest| {
        rest.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().is_some_and(|word| word.parse::<u64>().is_ok())
    });
    is_number || before.ends_with("..") || (before.ends_with(':') && !before.ends_with("::"))
}
