//! Each target as a thumbnail, and the passes and effects with their uniforms.

use egui::{ScrollArea, Ui};

use super::inspector::section;
use super::widgets::uploaded;
use crate::window::studio::Studio;
use crate::window::targets::Thumbnail;

const CELL: egui::Vec2 = egui::vec2(150.0, 96.0);

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let mut edits = Vec::new();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let (targets, before) = (&mut studio.canvas.targets, studio.canvas.probe);
        let columns = ((ui.available_width() / (CELL.x + 20.0)) as usize).max(1);
        let mut clicked = None;
        egui::Grid::new("thumbnails").spacing([8.0, 8.0]).show(ui, |ui| {
            for row in targets.thumbnails.chunks(columns) {
                for thumbnail in row {
                    clicked = clicked
                        .or(cell(ui, thumbnail, targets.chosen == Some(thumbnail.choice)).then_some(thumbnail.choice));
                }
                ui.end_row();
            }
        });
        if clicked.is_some() {
            targets.chosen = clicked.filter(|_| clicked != targets.chosen);
        }
        if !targets.thumbnails.is_empty() {
            ui.weak("Click a target to open it, and then a pixel to probe it.");
            ui.separator();
        }
        studio.canvas.probe = before.filter(|_| clicked.is_none());
        studio
            .session
            .inspection
            .outline
            .passes
            .iter_mut()
            .for_each(|pass| section(ui, pass, &mut edits, &mut studio.editor));
    });
    edits.into_iter().for_each(|edit| studio.session.edit(edit));
}

/// Says whether it was clicked.
fn cell(ui: &mut Ui, thumbnail: &Thumbnail, is_open: bool) -> bool {
    let texture = uploaded(ui, thumbnail.choice, &thumbnail.image);
    let cell = ui.vertical(|ui| {
        ui.set_width(CELL.x + 8.0);
        let image = egui::Image::new(&texture).fit_to_exact_size(CELL).alt_text(format!("Open {}", thumbnail.title));
        let clicked = ui.add(egui::Button::image(image).selected(is_open)).clicked();
        ui.add(egui::Label::new(&thumbnail.title).truncate());
        ui.label(egui::RichText::new(&thumbnail.note).weak().size(11.0));
        clicked
    });
    cell.inner
}
