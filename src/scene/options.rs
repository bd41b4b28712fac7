//! What a picture is asked to be.

use super::Transparency;
use crate::base::{ColorSpace, Diagnostic, PixelFormat, Result, named_enum};

named_enum! {
    /// The curve that brings light of any brightness into a screen's range.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum ToneMapping: "tone mapping" {
        /// What is brighter than white is cut off.
        #[default]
        None = "none",
        /// Khronos's PBR Neutral, which keeps colours as they are up to the highlights.
        Neutral = "neutral",
        /// The look of the Academy Color Encoding System, with strong contrast.
        Aces = "aces",
        /// AgX, in which bright colours fade to white as on film.
        Agx = "agx",
        /// x / (1 + x), channel by channel.
        Reinhard = "reinhard",
    }
}

named_enum! {
    /// What a picture shows of each pixel.
    #[derive(Default)]
    pub(crate) enum Channel: "channel" {
        #[default]
        Color = "color" | "colour",
        Depth = "depth",
        Normal = "normal",
        Id = "id",
        Stencil = "stencil",
        Overdraw = "overdraw",
    }
}

impl Channel {
    /// Whether it tells of the nearest surface, translucent or not.
    pub fn is_of_surface(self) -> bool {
        matches!(self, Self::Depth | Self::Normal | Self::Id)
    }
}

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
    /// How the framebuffer holds a pixel.
    pub format: PixelFormat,
    /// Applied last, after the effects.
    pub tone_mapping: ToneMapping,
    /// Multiplies the colours before tone mapping.
    pub exposure: f32,
    pub(crate) channel: Channel,
    /// The size that targets follow, where the picture is not one of the scene.
    pub(crate) scene_size: Option<[u32; 2]>,
    /// Nobody asked for 32-bit floats by name, so a device that has none may use 16.
    pub(crate) settles_for_half: bool,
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
            format: PixelFormat::Rgba8,
            tone_mapping: ToneMapping::None,
            exposure: 1.0,
            channel: Channel::Color,
            scene_size: None,
            settles_for_half: false,
        }
    }

    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.size[0] as f32 / self.size[1] as f32
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self {
            Self { size: [0, _] | [_, 0], .. } => Err(Diagnostic::new("a picture must be at least 1x1")),
            Self { exposure, .. } if !(0.0..=f32::MAX).contains(exposure) => {
                Err(Diagnostic::new(format!("the exposure is a factor of 0 or more, not {exposure}")))
            }
            Self { samples: 1 | 4, .. } => Ok(()),
            Self { samples, .. } => Err(Diagnostic::new(format!("samples must be 1 or 4, not {samples}"))),
        }
    }
}
