//! From a string to a square for each glyph, on a sheet from which a shader draws them sharp at any size.

mod cell;
mod font;
mod runs;
mod sheet;

use std::sync::Arc;

use glam::{Vec2, vec2};
use rustc_hash::FxHashMap;

use self::font::Font;
pub(crate) use self::font::font_for;
use self::sheet::Sheet;
use crate::base::{Diagnostic, FontFile, Lint, Result, World, contained};
use crate::scene::{Align, Bounds, DrawMode, GlyphSheet, Lettering, MeshData, Vertex};

/// From one baseline to the next, in ems.
const LINE_HEIGHT: f32 = 1.2;

/// A font of one [`Typesetter`]. The default is the built-in one.
pub(crate) type FontId = usize;

pub(crate) struct Typesetter {
    world: Arc<dyn World>,
    fonts: Vec<Font>,
    /// Where a character is looked for that the chosen font lacks.
    fallbacks: FxHashMap<char, Option<FontId>>,
    sheet: Sheet,
    /// Those that no font has, since the last warning.
    missing: Vec<char>,
}

impl Typesetter {
    pub fn new(world: Arc<dyn World>) -> Self {
        Self {
            world,
            fonts: vec![Font::built_in()],
            fallbacks: FxHashMap::default(),
            sheet: Sheet::default(),
            missing: Vec::new(),
        }
    }

    pub fn add_font(&mut self, file: FontFile) -> Result<FontId> {
        if let Some(known) = self.fonts.iter().position(|font| font.is(&file)) {
            return Ok(known);
        }
        self.fonts.push(contained("the font is damaged", || Font::new(file))?);
        Ok(self.fonts.len() - 1)
    }

    pub fn sheet(&self) -> GlyphSheet {
        self.sheet.shared.clone()
    }

    fn font_of(&mut self, character: char, chosen: FontId) -> Option<FontId> {
        if self.fonts[chosen].has(character) {
            return Some(chosen);
        }
        if !self.fallbacks.contains_key(&character) {
            let found = font_for(character, &*self.world).and_then(|file| self.add_font(file).ok());
            self.missing.extend(found.is_none().then_some(character));
            self.fallbacks.insert(character, found);
        }
        self.fallbacks[&character]
    }

    /// Finds the fonts for text that something else will draw.
    pub fn look_up(&mut self, text: &str) {
        text.chars().filter(|character| runs::is_seen(*character)).for_each(|character| _ = self.font_of(character, 0));
    }

    /// About the characters that no font has had since the last call.
    pub fn take_warning(&mut self) -> Option<Diagnostic> {
        let named: Vec<_> = self
            .missing
            .drain(..)
            .take(5)
            .map(|character| format!("{character} (U+{:04X})", u32::from(character)))
            .collect();
        let warning = || {
            Diagnostic::warning(
                Lint::MissingGlyph,
                format!("no font has {}, so a box stands in its place", named.join(", ")),
            )
        };
        (!named.is_empty()).then(|| {
            warning()
                .hint("install a font with outlines for it, such as one of Noto's, or name a file with `font: path`")
        })
    }

    /// With an em of `size`, around the origin: centred in height, and as `align` says in width.
    pub fn set(&mut self, text: &str, font: FontId, size: f32, align: Align) -> Result<Lettering> {
        let lines = text.split('\n').count() as f32;
        let top = lines * LINE_HEIGHT / 2.0;
        let mut pen = vec2(0.0, top - LINE_HEIGHT / 2.0 - self.fonts[font].middle);
        let (mut corners, mut widest) = (Vec::with_capacity(4 * text.len()), 0.0f32);
        for line in text.split('\n') {
            let first = corners.len();
            let width = contained("the font is damaged", || self.set_line(line, font, pen, &mut corners))?;
            corners[first..].iter_mut().for_each(|(position, _)| position.x -= width * align.share());
            (widest, pen.y) = (widest.max(width), pen.y - LINE_HEIGHT);
        }
        let indices = (0..corners.len() as u32)
            .step_by(4)
            .flat_map(|first| [0, 1, 3, 1, 2, 3].map(|corner| first + corner))
            .collect();
        let vertices =
            corners.into_iter().map(|(position, uv)| Vertex { uv, ..Vertex::at((position * size).extend(0.0)) });
        let left = -widest * align.share();
        Ok(Lettering {
            mesh: Arc::new(MeshData::new(vertices, indices, DrawMode::Triangles)),
            bounds: Bounds::around(
                [vec2(left, -top), vec2(left + widest, top)].map(|corner| (corner * size).extend(0.0)),
            ),
        })
    }

    /// Appends each corner with its place on the sheet, and gives the width.
    fn set_line(&mut self, line: &str, chosen: FontId, mut pen: Vec2, corners: &mut Vec<(Vec2, Vec2)>) -> Result<f32> {
        let line = runs::plain(line);
        for run in runs::of(&line, chosen, |character| self.font_of(character, chosen)) {
            for shaped in self.fonts[run.font].shape(run.text, run.is_right_to_left) {
                if let Some(glyph) =
                    self.sheet.glyph((run.font, shaped.id), || self.fonts[run.font].outline(shaped.id))?
                {
                    corners.extend(glyph.corners().map(|(position, texel)| (pen + shaped.offset + position, texel)));
                }
                pen.x += shaped.advance;
            }
        }
        Ok(pen.x)
    }

    /// One line with an em of so many pixels, drawn without a device.
    pub fn dots(&mut self, line: &str, em: f32) -> Result<Dots> {
        let Lettering { mesh, bounds } = self.set(line, 0, em, Align::Left)?;
        let mut coverage = Vec::new();
        // The baseline lies between two rows, which keeps small letters crisp.
        let baseline = -self.fonts[0].middle * em;
        let top = baseline + (bounds.max.y - baseline).round();
        for first in (0..mesh.vertices.len()).step_by(4) {
            let [low, high] = [first, first + 2].map(|index| mesh.vertices.get(index));
            let per_pixel = (high.uv.x - low.uv.x) / (high.position.x - low.position.x);
            for y in (top - high.position.y).round() as u32..(top - low.position.y).round() as u32 {
                for x in low.position.x.round() as u32..high.position.x.round() as u32 {
                    let centre = vec2(x as f32 + 0.5, top - y as f32 - 0.5);
                    let depth = self.sheet.depth_at(low.uv + (centre - low.position.truncate()) * per_pixel);
                    coverage.push(([x, y], (255.0 * (depth / per_pixel + 0.5)) as u8));
                }
            }
        }
        Ok(Dots { width: bounds.max.x.ceil() as u32, coverage })
    }
}

/// How much each pixel of a line of text is covered, from its top left.
pub(crate) struct Dots {
    pub width: u32,
    pub coverage: Vec<([u32; 2], u8)>,
}
