//! What a picture is asked to be, and one pass of the camera over a part of it.

use glam::Vec2;

use crate::base::{Color, ColorSpace, Diagnostic, Result};
use crate::scene::{Camera, Snapshot, Transparency};

/// What a picture's alpha channel means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alpha {
    /// 255 everywhere, as a window shows it.
    #[default]
    Opaque,
    /// The background is left out, and alpha is straight coverage.
    Transparent,
    /// Whatever blending left in the framebuffer.
    Raw,
}

/// How to draw a snapshot. Start from [`RenderOptions::new`] or `default` and set the fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Samples per pixel: 1 or 4.
    pub samples: u32,
    /// The space to blend and light in.
    pub color_space: ColorSpace,
    /// Overrides the scene, as if its root had this transparency renderer, or no node had any.
    pub transparency: Option<Transparency>,
    /// What the alpha channel means.
    pub alpha: Alpha,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self::new(800, 600)
    }
}

impl RenderOptions {
    /// An opaque picture with four samples, blended in gamma space.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            size: [width, height],
            samples: 4,
            color_space: ColorSpace::Gamma,
            transparency: None,
            alpha: Alpha::Opaque,
        }
    }

    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.size[0] as f32 / self.size[1] as f32
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self {
            Self { size: [0, _] | [_, 0], .. } => Err(Diagnostic::new("a picture must be at least 1x1")),
            Self { samples: 1 | 4, .. } => Ok(()),
            Self { samples, .. } => Err(Diagnostic::new(format!("samples must be 1 or 4, not {samples}"))),
        }
    }
}

/// Pixels counted from the bottom left, as the framebuffer holds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Rect {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Rect {
    pub fn whole(size: [u32; 2]) -> Self {
        Self { origin: [0, 0], size }
    }

    pub fn area(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// Pieces no larger than `most`, row by row.
    pub fn split(self, most: [u32; 2]) -> impl Iterator<Item = Self> {
        let spans = move |axis: usize| {
            let starts = (0..self.size[axis]).step_by(most[axis].max(1) as usize);
            starts.map(move |start| (self.origin[axis] + start, most[axis].clamp(1, self.size[axis] - start)))
        };
        spans(1)
            .flat_map(move |(y, height)| spans(0).map(move |(x, width)| Self { origin: [x, y], size: [width, height] }))
    }

    /// The scale and offset that stretch this part of a picture of `size` over all of clip space.
    pub fn zoom(&self, size: [u32; 2]) -> (Vec2, Vec2) {
        let [whole, origin, part] = [size, self.origin, self.size].map(|pair| glam::UVec2::from(pair).as_vec2());
        (whole / part, (whole - 2.0 * origin - part) / part)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Backdrop {
    Color(Color),
    Chequer,
}

impl Backdrop {
    pub const CELL: u32 = 12;
    pub const SHADES: [Color; 2] = [Color::grey(0.8), Color::grey(0.6)];

    pub fn at(self, [x, y]: [u32; 2]) -> Color {
        match self {
            Self::Color(color) => Color(color.0.saturate()),
            Self::Chequer => Self::SHADES[((x / Self::CELL + y / Self::CELL) % 2) as usize],
        }
    }
}

/// One tile of a picture, from one camera, on one backdrop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub options: RenderOptions,
    pub camera: Camera,
    pub backdrop: Backdrop,
    pub tile: Rect,
}

impl View {
    pub fn new(snapshot: &Snapshot, options: &RenderOptions) -> Self {
        let backdrop = Backdrop::Color(snapshot.background);
        Self { options: *options, camera: snapshot.camera, backdrop, tile: Rect::whole(options.size) }
    }
}
