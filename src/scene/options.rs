//! What a picture is asked to be.

use super::Transparency;
use crate::base::{ColorSpace, Diagnostic, Result};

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
