//! One font: which characters it has, their outlines, and how they join.

use std::sync::{Arc, LazyLock};

use glam::{Vec2, vec2};
use harfrust::{Direction, ShapeOptions, ShapePlan, ShapePlanKey, ShaperData, UnicodeBuffer};
use kurbo::{Affine, BezPath};
use rustc_hash::FxHashMap;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::base::{Diagnostic, FontFile, Result, World};

static BUILT_IN: LazyLock<FontFile> = LazyLock::new(|| FontFile { bytes: Arc::new(dejavu::sans::regular()), index: 0 });

/// Lengths are in ems.
pub(super) struct Font {
    file: FontFile,
    units_per_em: f32,
    /// Of a line, above its baseline.
    pub middle: f32,
    shaping: ShaperData,
    /// Making one takes longer than shaping a label.
    plans: Vec<ShapePlan>,
    characters: FxHashMap<char, bool>,
}

pub(super) struct Shaped {
    pub id: u32,
    pub offset: Vec2,
    pub advance: f32,
}

/// A font of coloured emoji has pictures or layers, and no outline to draw.
fn has_outline(bytes: &[u8], index: u32, character: char) -> bool {
    let outline = |font: FontRef| Some(outline(&font, font.charmap().map(character)?));
    FontRef::from_index(bytes, index)
        .ok()
        .and_then(outline)
        .is_some_and(|path| !path.is_empty() || character.is_whitespace())
}

/// The built-in font if it has the character, else one of the system's.
pub(crate) fn font_for(character: char, world: &dyn World) -> Option<FontFile> {
    let has = |bytes: &[u8], index| has_outline(bytes, index, character);
    has(dejavu::sans::regular(), 0).then(|| BUILT_IN.clone()).or_else(|| world.find_font(&has))
}

fn tables(file: &FontFile) -> Option<FontRef<'_>> {
    FontRef::from_index((*file.bytes).as_ref(), file.index).ok()
}

impl Font {
    pub fn built_in() -> Self {
        Self::new(BUILT_IN.clone()).expect("the built-in font is whole")
    }

    pub fn new(file: FontFile) -> Result<Self> {
        let unusable = || {
            Diagnostic::new("this is not a whole font with outlines")
                .hint("use a TTF, OTF or TTC file; WOFF is not read")
        };
        let font = tables(&file)
            .filter(|font| font.outline_glyphs().format().is_some() && font.charmap().has_map())
            .ok_or_else(unusable)?;
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        let units_per_em = Some(f32::from(metrics.units_per_em)).filter(|units| *units > 0.0).ok_or_else(unusable)?;
        let (middle, shaping) = ((metrics.ascent + metrics.descent) / 2.0 / units_per_em, ShaperData::new(&font));
        Ok(Self { file, units_per_em, middle, shaping, plans: Vec::new(), characters: FxHashMap::default() })
    }

    pub fn is(&self, file: &FontFile) -> bool {
        self.file.index == file.index
            && (Arc::ptr_eq(&self.file.bytes, &file.bytes) || (*self.file.bytes).as_ref() == (*file.bytes).as_ref())
    }

    pub fn has(&mut self, character: char) -> bool {
        *self
            .characters
            .entry(character)
            .or_insert_with(|| has_outline((*self.file.bytes).as_ref(), self.file.index, character))
    }

    pub fn outline(&self, id: u32) -> BezPath {
        let path = tables(&self.file).map(|font| outline(&font, GlyphId::new(id))).unwrap_or_default();
        Affine::scale(1.0 / f64::from(self.units_per_em)) * path
    }

    /// From left to right.
    pub fn shape(&mut self, text: &str, is_right_to_left: bool) -> Vec<Shaped> {
        let Some(font) = tables(&self.file) else { return Vec::new() };
        let (shaper, mut buffer) = (self.shaping.shaper(&font).build(), UnicodeBuffer::new());
        buffer.push_str(text);
        buffer.set_direction(if is_right_to_left { Direction::RightToLeft } else { Direction::LeftToRight });
        buffer.guess_segment_properties();
        let script = Some(buffer.script()).filter(|script| *script != harfrust::script::UNKNOWN);
        let key = ShapePlanKey::new(script, buffer.direction());
        let plan = self.plans.iter().position(|plan| key.matches(plan)).unwrap_or_else(|| {
            self.plans.push(ShapePlan::new(&shaper, buffer.direction(), script, None, &[]));
            self.plans.len() - 1
        });
        let glyphs = shaper.shape(buffer, ShapeOptions::new().plan(Some(&self.plans[plan])));
        let in_ems = |units: i32| units as f32 / self.units_per_em;
        let pairs = glyphs.glyph_infos().iter().zip(glyphs.glyph_positions());
        pairs
            .map(|(info, place)| Shaped {
                id: info.glyph_id,
                offset: vec2(in_ems(place.x_offset), in_ems(place.y_offset)),
                advance: in_ems(place.x_advance),
            })
            .collect()
    }
}

fn outline(font: &FontRef, id: GlyphId) -> BezPath {
    let mut pen = Pen::default();
    let drawn = font.outline_glyphs().get(id).and_then(|glyph| glyph.draw(Size::unscaled(), &mut pen).ok());
    drawn.map(|_| pen.0).unwrap_or_default()
}

#[derive(Default)]
struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to((cx, cy), (x, y));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.0.curve_to((ax, ay), (bx, by), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
