//! Which formats stand for what, and what a device can do with them.

use wgpu::{Features, TextureFormat, TextureFormatFeatureFlags, TextureUsages};

use super::Gpu;
use crate::base::{ColorSpace, Diagnostic, PixelFormat, Result};

/// Each is asked for if the adapter has it.
pub(super) const WANTED: Features = Features::DEPTH32FLOAT_STENCIL8
    .union(Features::FLOAT32_FILTERABLE)
    .union(Features::FLOAT32_BLENDABLE)
    .union(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES);

/// Floats hold the values that are blended. Bytes hold sRGB, which the device converts in the linear colour space.
pub(crate) fn color_format(format: PixelFormat, space: ColorSpace) -> TextureFormat {
    match (format, space) {
        (PixelFormat::Rgba8, ColorSpace::Gamma) => TextureFormat::Rgba8Unorm,
        (PixelFormat::Rgba8, ColorSpace::Linear) => TextureFormat::Rgba8UnormSrgb,
        (PixelFormat::Rgba16f, _) => TextureFormat::Rgba16Float,
        (PixelFormat::Rgba32f, _) => TextureFormat::Rgba32Float,
    }
}

impl Gpu {
    pub fn depth_format(&self, has_stencil: bool) -> TextureFormat {
        match (has_stencil, self.device.features().contains(Features::DEPTH32FLOAT_STENCIL8)) {
            (false, _) => TextureFormat::Depth32Float,
            (true, true) => TextureFormat::Depth32FloatStencil8,
            (true, false) => TextureFormat::Depth24PlusStencil8,
        }
    }

    fn format_features(&self, format: TextureFormat) -> wgpu::TextureFormatFeatures {
        match self.device.features() {
            own if own.contains(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES) => {
                self.adapter.get_texture_format_features(format)
            }
            own => format.guaranteed_format_features(own),
        }
    }

    pub fn can_blend(&self, format: TextureFormat) -> bool {
        self.format_features(format).flags.contains(TextureFormatFeatureFlags::BLENDABLE)
    }

    pub fn can_multisample(&self, format: TextureFormat) -> bool {
        self.format_features(format)
            .flags
            .contains(TextureFormatFeatureFlags::MULTISAMPLE_X4 | TextureFormatFeatureFlags::MULTISAMPLE_RESOLVE)
    }

    pub fn can_filter_floats(&self) -> bool {
        self.device.features().contains(Features::FLOAT32_FILTERABLE)
    }

    pub fn cannot(&self, what: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::device(format!("{} cannot {what}", self.description()))
    }

    /// Fails unless so many colours of this size and format can be drawn at once.
    pub fn check_target(&self, [width, height]: [u32; 2], format: PixelFormat, colors: usize) -> Result<()> {
        let (most, stored) = (self.limits.max_texture_dimension_2d, color_format(format, ColorSpace::Gamma));
        let bytes = stored.target_pixel_byte_cost().unwrap_or_default() * colors as u32;
        if width.max(height) > most {
            Err(Diagnostic::new(format!("a texture of {width}x{height} is larger than the device's limit of {most}")))
        } else if format.is_float()
            && !self.format_features(stored).allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
        {
            Err(self
                .cannot(format_args!("draw into {format}"))
                .hint("use \"rgba16f\", or another --backend or --adapter"))
        } else if bytes > self.limits.max_color_attachment_bytes_per_sample {
            Err(self
                .cannot(format_args!("draw {colors} colours of {format} at once"))
                .hint("use fewer, or \"rgba16f\""))
        } else {
            Ok(())
        }
    }
}
