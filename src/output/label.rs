//! Text as pixels, in the window's font, without a device.

use egui::epaint::text::{FontDefinitions, Fonts, TextOptions};
use egui::{Color32, FontId};

pub(super) const LINE_HEIGHT: u32 = 17;

pub(super) struct Lettering(Fonts);

/// How much each pixel of a line of text is covered, from its top left.
pub(super) struct Label {
    pub width: u32,
    pub dots: Vec<([u32; 2], u8)>,
}

impl Lettering {
    pub fn new() -> Self {
        Self(Fonts::new(TextOptions::default(), FontDefinitions::default()))
    }

    pub fn line(&mut self, text: &str) -> Label {
        let galley = self.0.with_pixels_per_point(1.0).layout_no_wrap(
            text.replace('\n', " "),
            FontId::monospace(12.0),
            Color32::WHITE,
        );
        let (atlas, mut dots) = (self.0.image(), Vec::new());
        for glyph in galley.rows.iter().flat_map(|row| &row.glyphs) {
            let (corner, from, to) = ((glyph.pos + glyph.uv_rect.offset).round(), glyph.uv_rect.min, glyph.uv_rect.max);
            for (x, y) in (from[1]..to[1]).flat_map(|y| (from[0]..to[0]).map(move |x| (x, y))) {
                let place = [corner.x + f32::from(x - from[0]), corner.y + f32::from(y - from[1])];
                dots.push((place.map(|at| at as u32), atlas[(x.into(), y.into())].a()));
            }
        }
        Label { width: galley.size().x.ceil() as u32, dots }
    }
}
