//! The scene tree, and the selected node with the states in force on it.

use egui::{RichText, ScrollArea, Ui};

use super::{blending, widgets};
use crate::session::fields::{Field, Value};
use crate::session::outline::{Query, Row, Section};
use crate::session::{Edit, Inspection};
use crate::window::editor::Editor;
use crate::window::studio::Studio;

const ROW_HEIGHT: f32 = 22.0;
/// Rows are fetched in blocks, so that scrolling seldom has to wait for the script's thread.
const ROW_BLOCK: usize = 64;

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let side = if ui.available_width() > 460.0 {
        egui::Panel::left("tree beside").default_size(170.0)
    } else {
        egui::Panel::top("tree above").default_size(ui.available_height() * 0.3)
    };
    side.resizable(true).frame(egui::Frame::NONE).show(ui, |ui| tree(ui, studio));
    let margin = egui::Margin { left: 8, top: 2, ..Default::default() };
    egui::Frame::NONE.inner_margin(margin).show(ui, |ui| details(ui, studio));
}

fn details(ui: &mut Ui, studio: &mut Studio) {
    ui.horizontal(|ui| {
        ui.add_enabled_ui(!studio.session.inspection.edits.is_empty(), |ui| {
            if ui.button("Copy as Rhai").on_hover_text("Lines that make the same edits at the script's end.").clicked()
            {
                ui.ctx().copy_text(studio.session.inspection.edits_as_rhai());
            }
            if ui.button("Undo edits").on_hover_text("They last until the script runs again.").clicked() {
                studio.reload();
            }
        });
    });
    let mut edits = Vec::new();
    ScrollArea::both().id_salt("details").auto_shrink(false).show(ui, |ui| {
        if studio.session.inspection.outline.sections.is_empty() {
            ui.weak("Click a node, here or in the picture.");
        }
        studio
            .session
            .inspection
            .outline
            .sections
            .iter_mut()
            .for_each(|part| section(ui, part, &mut edits, &mut studio.editor));
    });
    edits.into_iter().for_each(|edit| studio.session.edit(edit));
}

fn tree(ui: &mut Ui, studio: &mut Studio) {
    let Inspection { outline, query, reveal_selection, .. } = &mut studio.session.inspection;
    let (step, height) = (ROW_HEIGHT + ui.spacing().item_spacing.y, ui.available_height());
    let mut area = ScrollArea::both().id_salt("tree").auto_shrink(false);
    if let Some(row) = outline.selected_row.filter(|_| std::mem::take(reveal_selection)) {
        area = area.vertical_scroll_offset(
            (row as f32 * step - height / 2.0).clamp(0.0, (outline.total as f32 * step - height).max(0.0)),
        );
    }
    area.show_rows(ui, ROW_HEIGHT, outline.total, |ui, rows| {
        query.rows = (rows.start / ROW_BLOCK).saturating_sub(1) * ROW_BLOCK..(rows.end / ROW_BLOCK + 2) * ROW_BLOCK;
        for number in rows {
            match number.checked_sub(outline.first).and_then(|at| outline.rows.get(at)) {
                Some(row) => tree_row(ui, row, query),
                None => ui.add_space(step),
            }
        }
    });
}

fn tree_row(ui: &mut Ui, row: &Row, query: &mut Query) {
    ui.horizontal(|ui| {
        ui.add_space(12.0 * row.path.len().min(20) as f32);
        let (_, arrow) = ui.allocate_exact_size(egui::vec2(10.0, ROW_HEIGHT), egui::Sense::CLICK);
        if row.has_children {
            let icon =
                arrow.clone().with_new_rect(egui::Rect::from_center_size(arrow.rect.center(), egui::Vec2::splat(10.0)));
            egui::collapsing_header::paint_default_icon(ui, f32::from(query.is_open(&row.path)), &icon);
            if arrow.clicked() {
                query.toggle(&row.path);
            }
        }
        let title = if row.active { RichText::new(&row.title) } else { RichText::new(&row.title).strikethrough() };
        if ui.selectable_label(query.selected.as_ref() == Some(&row.path), title).clicked() {
            query.select(row.path.clone());
        }
        ui.add(egui::Label::new(RichText::new(&row.note).weak()).extend());
    });
}

pub(super) fn section(ui: &mut Ui, section: &mut Section, edits: &mut Vec<Edit>, editor: &mut Editor) {
    let title = section
        .inherited_from
        .as_ref()
        .map_or(section.title.clone(), |holder| format!("{}, from {holder}", section.title));
    // The sun's state is on every node, and seldom what was clicked for.
    let header = egui::CollapsingHeader::new(super::theme::bold(title))
        .id_salt(&section.target)
        .default_open(section.inherited_from.is_none() || section.span.is_some());
    header.show(ui, |ui| {
        section.span.iter().for_each(|span| widgets::line_link(ui, "made at ", span, editor));
        let mut note = |field: &Field| {
            edits.push(Edit {
                key: format!("{} {}", section.target, field.label),
                code: format!("{}.{};", section.target, field.calls()),
            })
        };
        egui::Grid::new("fields").num_columns(2).show(ui, |ui| {
            for field in section.fields.iter_mut().filter(|field| !matches!(field.value, Value::Blend(_))) {
                let label = ui.label(&field.label);
                if control(ui, field, label.id) {
                    note(field);
                }
                ui.end_row();
            }
        });
        for field in &mut section.fields {
            if let Value::Blend(blend) = &mut field.value
                && blending::show(ui, blend)
            {
                note(field);
            }
        }
    });
}

fn control(ui: &mut Ui, field: &mut Field, label: egui::Id) -> bool {
    match &mut field.value {
        Value::Switch(on) => ui.checkbox(on, "").labelled_by(label).changed(),
        Value::Numbers(numbers, bounds, step) => widgets::numbers(ui, numbers, *bounds, *step),
        Value::Color(color) => widgets::color(ui, color),
        Value::Choice(names, chosen) => widgets::choose(
            ui,
            &format!("{} choice", field.label),
            chosen,
            chosen,
            names.iter().map(|name| (*name, (*name).to_owned())),
        ),
        Value::Blend(_) => false,
    }
}
