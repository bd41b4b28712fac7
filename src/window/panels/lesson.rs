//! A lesson's text and its tasks.

use egui::text::LayoutJob;
use egui::{Color32, FontId, RichText, TextFormat, Ui};

use crate::window::studio::Studio;

const DONE: Color32 = Color32::from_rgb(120, 220, 130);

pub(super) fn show(ui: &mut Ui, studio: &Studio) {
    let Some(lesson) = studio.session.frame.as_ref().and_then(|frame| frame.lesson.as_ref()) else { return };
    egui::ScrollArea::vertical().id_salt("lesson").auto_shrink(false).show(ui, |ui| {
        ui.add_space(4.0);
        ui.heading(RichText::new(&lesson.title).strong());
        ui.weak(format!("Edit {} and save it.", studio.session.launch.script.display()));
        for (index, task) in lesson.tasks.iter().enumerate() {
            let is_met = studio.session.tasks_met.get(index) == Some(&true);
            egui::Frame::group(ui.style()).show(ui, |ui| {
                ui.set_width(ui.available_width());
                let status = if is_met { RichText::new("Done").color(DONE) } else { RichText::new("To do").strong() };
                ui.checkbox(&mut is_met.clone(), status);
                prose(ui, &task.text);
                if let Some(hint) = task.hint.as_ref().filter(|_| !is_met) {
                    egui::CollapsingHeader::new("Hint").id_salt(index).show(ui, |ui| prose(ui, hint));
                }
            });
        }
        for paragraph in lesson.text.trim_matches('\n').split("\n\n") {
            ui.add_space(6.0);
            if paragraph.starts_with("    ") {
                let code: Vec<_> = paragraph.lines().map(|line| line.strip_prefix("    ").unwrap_or(line)).collect();
                egui::Frame::canvas(ui.style()).inner_margin(5.0).show(ui, |ui| {
                    ui.add(
                        egui::Label::new(RichText::new(code.join("\n")).monospace().size(11.5)).wrap().selectable(true),
                    )
                });
            } else if let Some(items) = paragraph.strip_prefix("- ") {
                for item in items.split("\n- ") {
                    ui.horizontal_top(|ui| {
                        ui.label("•");
                        ui.vertical(|ui| prose(ui, item));
                    });
                }
            } else {
                prose(ui, paragraph);
            }
        }
    });
}

/// Lines run on. Rhai's long strings cannot hold a backtick, so code is marked with `[[` and `]]`.
fn prose(ui: &mut Ui, text: &str) {
    let (mut job, text) = (LayoutJob::default(), text.lines().map(str::trim).collect::<Vec<_>>().join(" "));
    for (index, part) in text.split("[[").enumerate() {
        let (code, words) = part.rsplit_once("]]").filter(|_| index > 0).unwrap_or(("", part));
        job.append(code, 0.0, TextFormat::simple(FontId::monospace(12.5), ui.visuals().strong_text_color()));
        job.append(words, 0.0, TextFormat::simple(FontId::proportional(14.0), ui.visuals().text_color()));
    }
    ui.label(job);
}
