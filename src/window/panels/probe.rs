//! `explain`, for the pixel that was clicked: a stack with what came last on top.

use egui::{Grid, Label, RichText, Ui, vec2};

use super::theme::{self, Palette, bold};
use super::widgets::{line_link, opaque};
use crate::base::Color;
use crate::explain::stack::{self, Card, Row};
use crate::explain::{history_lines, list};
use crate::render::PixelHistory;
use crate::window::editor::Editor;
use crate::window::studio::Studio;

/// The left half without its alpha, and the right half with it, on a chequer.
fn swatch(ui: &mut Ui, color: Color, side: f32) {
    let (place, response) = ui.allocate_exact_size(vec2(1.4 * side, side), egui::Sense::hover());
    let ([r, g, b, a], (left, right)) = (color.to_bytes(), place.split_left_right_at_fraction(0.5));
    let (upper, lower) = right.split_top_bottom_at_fraction(0.5);
    let seen = egui::Color32::from_rgba_unmultiplied(r, g, b, a);
    for (part, fill) in [
        (left, opaque(color)),
        (upper, egui::Color32::from_gray(220)),
        (lower, egui::Color32::from_gray(120)),
        (right, seen),
    ] {
        ui.painter().rect_filled(part, 0, fill);
    }
    ui.painter().rect_stroke(place, 0, (1.0, Palette::of(ui).line), egui::StrokeKind::Outside);
    response.on_hover_text(format!("{} = {r} {g} {b} {a}", list(color.to_array())));
}

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let (Some(probed), Some(pixel)) = (&studio.drawing.probed, studio.canvas.probe) else {
        ui.weak("Click the picture to see why a pixel has its colour.");
        return;
    };
    let (history, editor) = (&probed.history, &mut studio.editor);
    egui::ScrollArea::vertical().id_salt("probe").auto_shrink(false).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            studio.canvas.probe = super::loupe::show(ui, &probed.picture, pixel).or(Some(pixel));
            ui.add_space(4.0);
            ui.vertical(|ui| summary(ui, history));
        });
        ui.add_space(4.0);
        for (index, card) in stack::cards(history).iter().enumerate() {
            ui.push_id(index, |ui| theme::card(ui).show(ui, |ui| show_card(ui, card, editor)));
        }
    });
}

fn summary(ui: &mut Ui, history: &PixelHistory) {
    let stack::Caption { heading, color, value, how } = stack::caption(history);
    ui.label(bold(heading).size(15.0));
    ui.horizontal(|ui| {
        color.inspect(|color| swatch(ui, *color, 16.0));
        ui.monospace(value);
    });
    ui.add(Label::new(RichText::new(how).small().weak()).wrap());
    if ui.button(RichText::new("Copy as text").small()).clicked() {
        ui.ctx().copy_text(history_lines(history).iter().map(|line| stack::as_text(line) + "\n").collect());
    }
}

fn show_card(ui: &mut Ui, card: &Card, editor: &mut Editor) {
    ui.set_width(ui.available_width());
    ui.horizontal_wrapped(|ui| {
        card.color.inspect(|color| swatch(ui, *color, 16.0));
        ui.label(bold(&card.title));
        card.span.iter().for_each(|span| line_link(ui, "", span, editor));
        let palette = Palette::of(ui);
        ui.label(RichText::new(&card.aside).small().color(if card.is_rejected {
            palette.warning
        } else {
            palette.weak
        }));
    });
    for (color, text) in &card.remarks {
        ui.horizontal_wrapped(|ui| {
            color.inspect(|color| swatch(ui, *color, 11.0));
            ui.add(Label::new(RichText::new(text).size(12.0)).wrap());
        });
    }
    if !card.sums.is_empty() {
        sums(ui, &card.sums);
    }
    card.link.iter().for_each(|(words, span)| line_link(ui, words, span, editor));
    if !card.way.is_empty() {
        egui::CollapsingHeader::new(RichText::new("From the vertices").size(12.0))
            .show_unindented(ui, |ui| way(ui, &card.way));
    }
}

fn sums(ui: &mut Ui, rows: &[Row]) {
    let name_width = (ui.available_width() - 235.0).max(60.0);
    Grid::new("sums").spacing([8.0, 0.0]).min_col_width(0.0).min_row_height(16.0).show(ui, |ui| {
        ["", "", "R", "G", "B", "A"].into_iter().for_each(|name| drop(ui.label(RichText::new(name).small().weak())));
        ui.end_row();
        for Row { color, name, values } in rows {
            match color {
                Some(color) => swatch(ui, *color, 11.0),
                None => drop(ui.label("")),
            }
            ui.scope(|ui| {
                ui.set_width(name_width);
                ui.add(Label::new(RichText::new(name).size(12.0)).truncate());
            });
            for text in values.to_array().map(|value| RichText::new(format!("{value:.3}")).monospace()) {
                ui.label(if color.is_some() { text.strong() } else { text.weak() });
            }
            ui.end_row();
        }
    });
}

fn way(ui: &mut Ui, rows: &[[String; 2]]) {
    Grid::new("way").spacing([10.0, 0.0]).min_row_height(16.0).show(ui, |ui| {
        for [name, value] in rows {
            ui.label(RichText::new(name).small().weak());
            ui.monospace(value);
            ui.end_row();
        }
    });
}
