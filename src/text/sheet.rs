//! The glyphs that have been used, each in a cell of one image. It grows upwards, so a glyph keeps its place.

use glam::{Vec2, vec2};
use kurbo::{Affine, BezPath, Shape};
use rustc_hash::FxHashMap;

use super::FontId;
use super::cell::{self, REACH, SIDE};
use crate::base::{Color, Image, Result, bail};
use crate::scene::GlyphSheet;

const CELLS_PER_ROW: usize = 32;
/// They fill a texture 8,192 texels high.
const MOST_GLYPHS: usize = 4096;
const TEXELS_PER_EM: f64 = 40.0;

/// A rectangle around a glyph.
#[derive(Clone, Copy)]
pub(super) struct Glyph {
    /// In ems from the pen.
    around: [Vec2; 2],
    /// From the sheet's bottom left.
    texels: [Vec2; 2],
}

impl Glyph {
    /// Counter-clockwise from the bottom left.
    pub fn corners(&self) -> [(Vec2, Vec2); 4] {
        let corner = |[low, high]: [Vec2; 2], share: Vec2| low + (high - low) * share;
        [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|share| (corner(self.around, share), corner(self.texels, share)))
    }
}

pub(super) struct Sheet {
    pub shared: GlyphSheet,
    /// None for one that has no ink.
    glyphs: FxHashMap<(FontId, u32), Option<Glyph>>,
    cells: usize,
}

impl Default for Sheet {
    fn default() -> Self {
        let image = Image::new((CELLS_PER_ROW * SIDE) as u32, 0, Vec::new());
        Self { shared: GlyphSheet::new(crate::scene::Shared::new(image)), glyphs: FxHashMap::default(), cells: 0 }
    }
}

impl Sheet {
    pub fn glyph(&mut self, key: (FontId, u32), outline: impl FnOnce() -> BezPath) -> Result<Option<Glyph>> {
        if let Some(known) = self.glyphs.get(&key) {
            return Ok(*known);
        }
        let glyph = Some(outline())
            .filter(|outline| outline.bounding_box().area() > 0.0)
            .map(|outline| self.add(outline))
            .transpose()?;
        Ok(*self.glyphs.entry(key).or_insert(glyph))
    }

    fn add(&mut self, outline: BezPath) -> Result<Glyph> {
        if self.cells == MOST_GLYPHS {
            bail!("a script can show at most {MOST_GLYPHS} different glyphs");
        }
        // One texel is left free, so that filtering never reaches the next cell.
        let (bounds, margin) = (outline.bounding_box(), REACH + 1.0);
        let scale = TEXELS_PER_EM.min((SIDE as f64 - 2.0 * margin) / bounds.size().max_side());
        let cell_from_em =
            Affine::translate(-bounds.origin().to_vec2()).then_scale(scale).then_translate((margin, margin).into());

        let (left, bottom) = (self.cells % CELLS_PER_ROW * SIDE, self.cells / CELLS_PER_ROW * SIDE);
        let image = &mut *self.shared.borrow_mut();
        if bottom >= image.height() as usize {
            *image = image.heightened(image.height().max(SIDE as u32));
        }
        for (at, texel) in cell::texels(&(cell_from_em * outline)).enumerate() {
            image.set_pixel(
                (left + at % SIDE) as u32,
                image.height() - 1 - (bottom + at / SIDE) as u32,
                Color::from_bytes(texel),
            );
        }
        self.cells += 1;

        let around = bounds.inflate(REACH / scale, REACH / scale);
        let corners = |rect: kurbo::Rect| [vec2(rect.x0 as f32, rect.y0 as f32), vec2(rect.x1 as f32, rect.y1 as f32)];
        Ok(Glyph {
            around: corners(around),
            texels: corners(cell_from_em.transform_rect_bbox(around))
                .map(|texel| texel + vec2(left as f32, bottom as f32)),
        })
    }

    /// In texels inside the outline, filtered as a device does.
    pub fn depth_at(&self, texel: Vec2) -> f32 {
        let (image, corner) = (self.shared.borrow(), (texel - 0.5).floor());
        let weighed = |step: Vec2| {
            let at = (corner + step).as_uvec2();
            let alpha = image.pixel(at.x, (image.height() - 1).wrapping_sub(at.y)).map_or(0, |pixel| pixel[3]);
            f32::from(alpha) * (1.0 - (texel - 0.5 - corner - step).abs()).element_product()
        };
        ([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(weighed).iter().sum::<f32>() / 127.5 - 1.0) * REACH as f32
    }
}
