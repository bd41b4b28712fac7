//! A tab for each open file, and what there is to say of the one that is shown.

use egui::{Align, Label, Layout, RichText, Ui};

use crate::window::editor::{Buffer, Editor, Notice};
use crate::window::panels::keys::spelt;
use crate::window::panels::theme::{self, Palette};

pub(super) fn tabs(ui: &mut Ui, editor: &mut Editor) {
    let row = |ui: &mut Ui| {
        let is_edited = editor.edited().next().is_some();
        let save = egui::Button::new(RichText::new(if is_edited { "Save" } else { "Saved" }).small()).frame(is_edited);
        if ui.add_enabled(is_edited, save).on_hover_text(spelt("Ctrl+S")).clicked() {
            editor.save_all();
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            egui::ScrollArea::horizontal().id_salt("files").show(ui, |ui| {
                for buffer in &editor.buffers {
                    let name = RichText::new(buffer.name() + if buffer.is_edited() { " •" } else { "" }).small();
                    let name = if buffer.path == editor.current { name.strong() } else { name.weak() };
                    if ui
                        .add(egui::Button::new(name).frame_when_inactive(false))
                        .on_hover_text(buffer.path.to_string_lossy())
                        .clicked()
                    {
                        editor.current.clone_from(&buffer.path);
                    }
                }
            })
        });
    };
    egui::Panel::top("files")
        .frame(theme::panel(ui, 8, 3))
        .show(ui, |ui| ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row)));
}

/// Says which of the answers was given.
fn banner<const N: usize>(ui: &mut Ui, tint: egui::Color32, text: &str, answers: [&str; N]) -> [bool; N] {
    let contents = |ui: &mut Ui| {
        ui.set_width(ui.available_width());
        ui.add(Label::new(RichText::new(text).strong()).wrap().selectable(true));
        ui.horizontal_wrapped(|ui| answers.map(|answer| ui.button(answer).clicked())).inner
    };
    theme::panel(ui, 12, 6).fill(Palette::of(ui).tinted(tint)).show(ui, contents).inner
}

pub(super) fn notices(ui: &mut Ui, buffer: &mut Buffer) {
    let palette = Palette::of(ui);
    if buffer.has_conflict() {
        let text = format!(
            "{} has changed on the disk, and you have edits here. Whichever you leave is kept aside.",
            buffer.name()
        );
        let [keeps, takes] = banner(ui, palette.warning, &text, ["Save mine over it", "Take the disk's"]);
        if keeps || takes {
            buffer.settle(keeps);
        }
    }
    let Some(notice) = buffer.notice.clone() else { return };
    let (tint, text, way_out) = match &notice {
        Notice::Restored => (palette.accent, "Your unsaved edits from last time are back.".to_owned(), "Discard them"),
        Notice::Note(text) => (palette.accent, text.clone(), "Copy this"),
        Notice::NotSaved(error) => {
            (palette.error, format!("Not saved: {}. Your edits are still here.", error.message()), "Copy the text")
        }
        Notice::NotEncodable(error) => (palette.error, format!("Not saved: {}.", error.message()), "Save as UTF-8"),
        Notice::NotKept(error) => {
            (palette.warning, format!("A crash would lose your edits: {}.", error.message()), "Copy the text")
        }
    };
    match (banner(ui, tint, &text, ["OK", way_out]), notice) {
        ([true, _], _) => buffer.notice = None,
        ([_, true], Notice::Restored) => buffer.discard_edits(),
        ([_, true], Notice::Note(text)) => ui.ctx().copy_text(text),
        ([_, true], Notice::NotEncodable(_)) => buffer.save_in_utf8(),
        ([_, true], Notice::NotSaved(_) | Notice::NotKept(_)) => ui.ctx().copy_text(buffer.text().to_owned()),
        _ => {}
    }
}
