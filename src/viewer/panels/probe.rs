//! `explain`, for the pixel that was clicked.

use egui::{RichText, Ui};

use super::widgets::opaque;
use crate::explain::{Span, story_lines};
use crate::viewer::studio::Studio;

const LINE_HEIGHT: f32 = 14.0;

pub(super) fn show(ui: &mut Ui, studio: &Studio) {
    let Some(story) = studio.canvas.story.as_ref().filter(|_| studio.canvas.probe.is_some()) else {
        ui.weak("Click the picture to see why a pixel has its colour.");
        return;
    };
    let lines = story_lines(story);
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    egui::ScrollArea::both().auto_shrink(false).show_rows(ui, LINE_HEIGHT, lines.len(), |ui, rows| {
        for line in lines.iter().take(rows.end).skip(rows.start) {
            ui.horizontal(|ui| {
                ui.set_min_height(LINE_HEIGHT);
                for span in line {
                    let text = |text: &str| RichText::new(text).monospace().size(10.5);
                    match span {
                        Span::Plain(words) => drop(ui.add(egui::Label::new(text(words)).extend())),
                        Span::Strong(words) => drop(ui.add(egui::Label::new(text(words).strong()).extend())),
                        Span::Swatch(color) => {
                            egui::color_picker::show_color(ui, opaque(*color), egui::vec2(16.0, LINE_HEIGHT - 2.0));
                            ui.add_space(4.0);
                        }
                    }
                }
            });
        }
    });
}
