//! `explain`, for the pixel that was clicked.

use egui::{RichText, Ui};

use super::widgets::opaque;
use crate::explain::{Line, Piece, history_lines};
use crate::window::studio::Studio;

/// From each end of a long story.
const SHOWN_LINES: usize = 300;

pub(super) fn show(ui: &mut Ui, studio: &Studio) {
    let Some(history) = studio.canvas.history.as_ref().filter(|_| studio.canvas.probe.is_some()) else {
        ui.weak("Click the picture to see why a pixel has its colour.");
        return;
    };
    let mut lines = history_lines(history);
    if lines.len() > 2 * SHOWN_LINES {
        let gap = vec![Piece::Strong("… `pellucid explain` shows the fragments in between …".to_owned())];
        lines.splice(SHOWN_LINES..lines.len() - SHOWN_LINES, [gap]);
    }
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    ui.spacing_mut().interact_size.y = 13.0;
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| lines.iter().for_each(|line| show_line(ui, line)));
}

fn show_line(ui: &mut Ui, line: &Line) {
    let text = |text: &str| RichText::new(text).monospace().size(10.0);
    let has_swatch = line.iter().any(|span| matches!(span, Piece::Swatch(_)));
    ui.horizontal_wrapped(|ui| {
        for span in line {
            match span {
                // The panel is narrower than a terminal, so the indents go, and the commas in colours.
                Piece::Plain(words) if has_swatch => {
                    drop(ui.label(text(&format!("{:12}", words.trim().replace(',', "")))))
                }
                Piece::Plain(words) => drop(ui.label(text(words.trim_start()))),
                Piece::Strong(words) => drop(ui.label(text(words).strong())),
                Piece::Swatch(color) => {
                    egui::color_picker::show_color(ui, opaque(*color), egui::vec2(14.0, 11.0));
                    ui.add_space(3.0);
                }
            }
        }
    });
}
