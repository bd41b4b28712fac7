//! Text and wide lines: unlit, with soft edges, and blended by their own alpha.

use std::rc::Rc;
use std::sync::Arc;

use glam::Vec3;

use super::{Bounds, DrawMode, MeshData, Shared, Vertex};
use crate::base::{Color, Image, named_enum};

named_enum! {
/// Where the origin lies in a line of text.
pub(crate) enum Align: "alignment" {
    Left = "left",
    Center = "center" | "centre",
    Right = "right",
}
}

impl Align {
    /// Of the width, from the left.
    pub fn share(self) -> f32 {
        f32::from(self as u8) / 2.0
    }
}

/// The image that glyphs are drawn from. It gains those that later text needs.
pub(crate) type GlyphSheet = Rc<Shared<Image>>;

/// Text as it has been set.
#[derive(Clone)]
pub(crate) struct Lettering {
    /// A rectangle for each glyph. Its texture coordinates are texels of the sheet.
    pub mesh: Arc<MeshData>,
    /// Of the lines, whatever letters they have.
    pub bounds: Bounds,
}

#[derive(Clone)]
pub(crate) struct Text {
    pub content: String,
    pub font: usize,
    /// The em.
    pub size: f32,
    pub align: Align,
    pub color: Color,
    pub lettering: Lettering,
    pub sheet: GlyphSheet,
}

/// How lines are widened. Lengths are in picture units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub width: f32,
    /// Its edges fade, which takes blending.
    pub is_soft: bool,
    /// So long on, and so long off.
    pub dash: Option<[f32; 2]>,
    /// At the first point, and at the last.
    pub arrows: [bool; 2],
}

impl Stroke {
    pub const fn hard(width: f32) -> Self {
        Self { width, is_soft: false, dash: None, arrows: [false; 2] }
    }

    pub const fn soft(width: f32) -> Self {
        Self { is_soft: true, ..Self::hard(width) }
    }

    /// Whether its pieces depend on how long it is on screen.
    pub fn is_cut(&self) -> bool {
        self.dash.is_some() || self.arrows != [false; 2]
    }

    /// From the line's middle to an arrowhead's barb.
    pub fn barb(&self) -> f32 {
        1.25 * self.width + 2.5
    }
}

#[derive(Clone)]
pub(crate) struct Line {
    pub mesh: Arc<MeshData>,
    pub color: Color,
    pub stroke: Stroke,
    pub is_closed: bool,
}

impl Line {
    pub fn new(mesh: MeshData, color: Color, width: f32) -> Self {
        Self { mesh: Arc::new(mesh), color, stroke: Stroke::soft(width), is_closed: false }
    }

    /// Each pair of `ends` is a line of its own.
    pub fn separate(ends: impl IntoIterator<Item = Vec3>, color: Color, width: f32) -> Self {
        Self::new(MeshData::unindexed(ends.into_iter().map(Vertex::at), DrawMode::Lines), color, width)
    }

    pub fn set_points(&mut self, points: &[Vec3]) {
        // A piece without length would not know which of its neighbours a join belongs to.
        let mut indices: Vec<u32> = (0..points.len() as u32).collect();
        indices.dedup_by_key(|index| points[*index as usize]);
        if self.is_closed && indices.len() > 2 {
            indices.pop_if(|last| points[*last as usize] == points[0]);
            indices.push(0);
        } else if indices.len() == 1 {
            indices.push(0);
        }
        self.mesh = Arc::new(MeshData::new(points.iter().copied().map(Vertex::at), indices, DrawMode::LineStrip));
    }
}
