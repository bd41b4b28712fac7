//! Markdown and coloured code, laid out.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{FontFamily, FontId, Label, TextFormat, Ui};

use super::theme::{self, CODE_SIZE, Palette};
use crate::service::{Shade, highlight};
use crate::window::markdown::{Block, Line, blocks};

/// `gaps` are places before which room is left, and how much.
pub(super) fn colored(
    text: &str,
    stretches: &[(Range<usize>, Shade)],
    gaps: (&[usize], f32),
    palette: &Palette,
) -> LayoutJob {
    let (mut job, mut done) = (LayoutJob { keep_trailing_whitespace: true, ..LayoutJob::default() }, 0);
    let mut add = |range: Range<usize>, shade| {
        let format = TextFormat {
            line_height: Some(18.0),
            ..TextFormat::simple(FontId::monospace(CODE_SIZE), palette.shade(shade))
        };
        if !range.is_empty() || text.is_empty() {
            job.append(
                &text[range.clone()],
                if gaps.0.binary_search(&range.start).is_ok() { gaps.1 } else { 0.0 },
                format,
            );
        }
    };
    for (range, shade) in stretches {
        add(done..range.start, None);
        add(range.clone(), Some(*shade));
        done = range.end;
    }
    add(done..text.len(), None);
    job
}

fn words(ui: &mut Ui, line: &Line, size: f32, is_heading: bool) {
    let (mut job, palette) = (LayoutJob::default(), Palette::of(ui));
    for words in line {
        let mut format = match words.is_strong || is_heading {
            _ if words.is_code => TextFormat::simple(FontId::monospace(size - 1.0), palette.accent),
            true => TextFormat::simple(FontId::new(size, theme::bold_family()), palette.strong),
            false => TextFormat::simple(FontId::new(size, FontFamily::Proportional), palette.text),
        };
        (format.italics, format.line_height) =
            (words.is_slanted, Some((size * 1.45 - if words.is_code { 2.0 } else { 0.0 }).round()));
        job.append(&words.text, 0.0, format);
    }
    ui.add(Label::new(job).wrap().selectable(true));
}

/// In a diff, what goes is struck out, and cannot be copied with the rest.
fn code(ui: &mut Ui, language: &str, text: &str) {
    let palette = Palette::of(ui);
    let lay_out =
        |text: &str| colored(text, &highlight(text, ["wgsl", "glsl"].contains(&language)), (&[], 0.0), palette);
    theme::card(ui).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 0.0;
        if language != "diff" {
            return drop(ui.add(Label::new(lay_out(text.trim_end())).wrap().selectable(true)));
        }
        for line in text.lines() {
            let (sign, rest) = line.split_at_checked(1).filter(|_| line != "@@").unwrap_or(("", "…"));
            let mut job = lay_out(rest);
            for format in job.sections.iter_mut().map(|section| &mut section.format) {
                match sign {
                    "-" => (format.color, format.strikethrough) = (palette.weak, (1.0, palette.error).into()),
                    "+" => format.background = palette.tinted(palette.good),
                    _ => {}
                }
            }
            ui.add(Label::new(job).wrap().selectable(sign != "-"));
        }
    });
}

fn table(ui: &mut Ui, rows: &[Vec<Line>], size: f32) {
    for (index, row) in rows.iter().filter(|row| !row.is_empty()).enumerate() {
        ui.columns(row.len(), |cells| {
            for (ui, cell) in cells.iter_mut().zip(row) {
                ui.vertical(|ui| words(ui, cell, size - 1.0, index == 0));
            }
        });
        ui.add(egui::Separator::default().spacing(0.0));
    }
}

pub(super) fn show(ui: &mut Ui, markdown: &str, size: f32) {
    for (index, block) in blocks(markdown).iter().enumerate() {
        ui.add_space(if index == 0 { 0.0 } else { size * 0.35 });
        match block {
            Block::Heading(line) => words(ui, line, size + 2.0, true),
            Block::Paragraph { depth: 0, line, .. } => words(ui, line, size, false),
            Block::Paragraph { depth, marker, line } => drop(ui.horizontal_top(|ui| {
                let (room, _) =
                    ui.allocate_exact_size(egui::vec2(16.0 * (*depth).min(8) as f32, size), egui::Sense::hover());
                ui.painter().text(
                    room.right_top(),
                    egui::Align2::RIGHT_TOP,
                    marker,
                    FontId::proportional(size),
                    Palette::of(ui).weak,
                );
                ui.vertical(|ui| words(ui, line, size, false));
            })),
            Block::Code { language, text } => code(ui, language, text),
            Block::Table(rows) => table(ui, rows, size),
            Block::Rule => drop(ui.separator()),
        }
    }
}
