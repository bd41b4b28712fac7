//! The text as it lies on the screen: where its places are, and the marks beside and under them.

use std::ops::Range;
use std::sync::Arc;

use egui::text::CCursor;
use egui::{Align2, FontId, Galley, Pos2, Rect, Response, Shape, Ui, pos2};

use crate::service::Finding;
use crate::window::panels::theme::Palette;

pub(super) const GUTTER: f32 = 42.0;

/// Places are bytes, but egui counts characters.
pub(super) fn cursor_at(text: &str, place: usize) -> CCursor {
    CCursor { prefer_next_row: true, ..CCursor::new(text[..text.floor_char_boundary(place)].chars().count()) }
}

fn place_of(text: &str, cursor: CCursor) -> usize {
    text.char_indices().nth(cursor.index.0).map_or(text.len(), |(place, _)| place)
}

pub(super) struct Sheet<'a> {
    pub text: &'a str,
    pub response: &'a Response,
    /// While it has the keys.
    pub selection: Option<Range<usize>>,
    pub in_sight: Range<usize>,
    galley: Arc<Galley>,
    origin: Pos2,
}

impl<'a> Sheet<'a> {
    pub fn new(ui: &Ui, text: &'a str, output: &'a egui::text_edit::TextEditOutput) -> Self {
        let ends = output
            .state
            .cursor
            .char_range()
            .filter(|_| output.response.has_focus())
            .map(|range| range.sorted_cursors());
        let selection = ends.map(|[start, end]| place_of(text, start)..place_of(text, end));
        let (galley, origin) = (output.galley.clone(), output.galley_pos);
        let mut sheet = Self { text, response: &output.response, selection, in_sight: 0..0, galley, origin };
        sheet.in_sight = sheet.place_at(ui.clip_rect().min)..sheet.place_at(ui.clip_rect().max);
        sheet
    }

    pub fn place_at(&self, point: Pos2) -> usize {
        place_of(self.text, self.galley.cursor_from_pos(point - self.origin))
    }

    /// egui's own words run on across signs.
    pub fn word_at(&self, point: Pos2) -> Range<usize> {
        let ((before, after), is_in_word) =
            (self.text.split_at(self.place_at(point)), |c: char| c.is_alphanumeric() || c == '_');
        before.trim_end_matches(is_in_word).len()..self.text.len() - after.trim_start_matches(is_in_word).len()
    }

    /// Of no width.
    pub fn rect_at(&self, place: usize) -> Rect {
        self.galley.pos_from_cursor(cursor_at(self.text, place)).translate(self.origin.to_vec2())
    }

    /// As far as its first row goes.
    pub fn rect_of(&self, range: &Range<usize>) -> Rect {
        let first = self.rect_at(range.start);
        let last = Some(self.rect_at(range.end)).filter(|last| last.top() == first.top());
        let row_end = || self.rect_at(self.place_at(pos2(f32::MAX, first.center().y)).saturating_sub(1)).right() + 7.0;
        first.with_max_x(last.map_or_else(row_end, |last| last.right()))
    }

    fn line_rect(&self, place: usize) -> Rect {
        let place = self.text.floor_char_boundary(place);
        let start = self.text[..place].rfind('\n').map_or(0, |end| end + 1);
        let end = self.text[place..].find('\n').map_or(self.text.len(), |length| place + length);
        Rect::from_x_y_ranges(self.response.rect.x_range(), self.rect_at(start).top()..=self.rect_at(end).bottom())
    }

    /// Behind the cursor's line, the one that was gone to, and those at fault.
    pub fn line_marks(&self, ui: &Ui, marked: Option<usize>, findings: &[Finding]) -> Vec<Shape> {
        let palette = Palette::of(ui);
        let cursor = self.selection.clone().filter(Range::is_empty).map(|cursor| (cursor.start, palette.panel));
        let faults = findings.iter().map(|finding| (finding.range.start, palette.tinted(tint(finding, palette))));
        let lines = cursor.into_iter().chain(marked.map(|place| (place, palette.tinted(palette.accent)))).chain(faults);
        lines.map(|(place, fill)| Shape::rect_filled(self.line_rect(place), 0, fill)).collect()
    }

    pub fn number_lines(&self, ui: &Ui) {
        let (mut number, mut starts_line) = (0, true);
        for row in &self.galley.rows {
            let corner = self.origin + row.pos.to_vec2() + egui::vec2(-10.0, 1.5);
            number += usize::from(starts_line);
            if starts_line && ui.clip_rect().expand(20.0).contains(corner) {
                ui.painter().text(
                    corner,
                    Align2::RIGHT_TOP,
                    number,
                    FontId::monospace(11.0),
                    Palette::of(ui).weak.gamma_multiply(0.8),
                );
            }
            starts_line = row.ends_with_newline;
        }
    }

    pub fn underline(&self, ui: &Ui, finding: &Finding) {
        let place = self.rect_of(&finding.range);
        let place = place.with_max_x(place.right().max(place.left() + 7.0));
        let wave = (0..=place.width() as usize / 2)
            .map(|step| place.left_bottom() + egui::vec2(2.0 * step as f32, -1.0 - 2.0 * (step % 2) as f32));
        ui.painter().line(wave.collect(), (1.0, tint(finding, Palette::of(ui))));
    }
}

fn tint(finding: &Finding, palette: &Palette) -> egui::Color32 {
    if finding.is_error { palette.error } else { palette.warning }
}
