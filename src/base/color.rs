//! Colours and colour spaces.

use glam::Vec4;

use crate::base::{Diagnostic, Result};

/// Red, green, blue and straight alpha, nominally in 0..1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Color(pub(crate) Vec4);

impl Color {
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(1.0, 1.0, 1.0);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0.0, 0.0, 0.0);
    /// Zero in all four channels.
    pub const CLEAR: Self = Self::rgba(0.0, 0.0, 0.0, 0.0);

    /// An opaque colour.
    pub const fn rgb(r: f32, g: f32, b: f32) -> Self {
        Self::rgba(r, g, b, 1.0)
    }

    /// A colour with alpha.
    pub const fn rgba(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self(Vec4::new(r, g, b, a))
    }

    /// Red, green, blue, alpha.
    pub fn to_array(self) -> [f32; 4] {
        self.0.to_array()
    }

    pub(crate) const fn grey(level: f32) -> Self {
        Self::rgb(level, level, level)
    }

    pub(crate) fn from_bytes(bytes: [u8; 4]) -> Self {
        Self(Vec4::from_array(bytes.map(f32::from)) / 255.0)
    }

    /// Rounds as a framebuffer does.
    pub(crate) fn to_bytes(self) -> [u8; 4] {
        self.to_array().map(|channel| (channel * 255.0).round() as u8)
    }

    /// As CSS writes it: a name, `#rgb`, `#rrggbbaa`, `hsl(…)` and so on.
    pub(crate) fn from_css(text: &str) -> Result<Self> {
        let parsed = || {
            color::parse_color(&text.replace("grey", "gray"))
                .map(|parsed| Self(parsed.to_alpha_color::<color::Srgb>().components.into()))
        };
        Self::from_hex(text).or_else(|_| parsed()).ok().filter(|color| color.0.is_finite()).ok_or_else(|| {
            Diagnostic::new(format!(
                "`{text}` is not a colour; write \"#rrggbb\", \"#rrggbbaa\", or a CSS name such as \"steelblue\""
            ))
        })
    }

    /// All three from 0 to 1. The hue goes round.
    pub(crate) fn from_hsv(hue: f32, saturation: f32, value: f32) -> Self {
        let level = |turn: f32| (((6.0 * hue + turn).rem_euclid(6.0) - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        let [r, g, b] = [0.0, 4.0, 2.0].map(|turn| value * (1.0 - saturation * (1.0 - level(turn))));
        Self::rgb(r, g, b)
    }

    pub(crate) fn from_hex(text: &str) -> Result<Self> {
        let digits =
            text.strip_prefix('#').filter(|d| matches!(d.len(), 6 | 8) && d.bytes().all(|b| b.is_ascii_hexdigit()));
        let parsed = digits.and_then(|digits| u32::from_str_radix(&format!("{digits:f<8}"), 16).ok());
        parsed
            .map(|value| Self::from_bytes(value.to_be_bytes()))
            .ok_or_else(|| Diagnostic::new(format!("`{text}` is not a colour; write \"#rrggbb\" or \"#rrggbbaa\"")))
    }
}

crate::base::named_enum! {
    /// The space in which blending and lighting are computed.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum ColorSpace: "colour space" {
        /// The stored values, as in OpenGL: half white over black is 128.
        #[default]
        Gamma = "gamma",
        /// Linear light: colours are taken as sRGB and the result is encoded again, which gives 188.
        Linear = "linear",
    }
}

crate::base::named_enum! {
    /// How a framebuffer holds a pixel.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum PixelFormat: "format" {
        /// Eight bits a channel. Every fragment is clamped to 0..1 and rounded.
        #[default]
        Rgba8 = "rgba8",
        /// Half floats, which are not clamped.
        Rgba16f = "rgba16f",
        /// Floats, which are not clamped. Not every device can blend them.
        Rgba32f = "rgba32f",
    }
}

impl PixelFormat {
    pub(crate) fn is_float(self) -> bool {
        self != Self::Rgba8
    }

    pub(crate) fn bytes(self) -> u64 {
        4 << self as u64
    }

    /// Keeps `value` within the format's range.
    pub(crate) fn bound(self, value: Vec4) -> Vec4 {
        if self.is_float() { value } else { value.saturate() }
    }
}

impl ColorSpace {
    /// From a stored colour to the values that are blended.
    pub(crate) fn decode(self, color: Color) -> Vec4 {
        self.convert(color.0, srgb_to_linear)
    }

    pub(crate) fn encode(self, value: Vec4) -> Color {
        Color(self.convert(value, linear_to_srgb))
    }

    fn convert(self, value: Vec4, curve: fn(f32) -> f32) -> Vec4 {
        match self {
            Self::Gamma => value,
            Self::Linear => value.truncate().map(curve).extend(value.w),
        }
    }

    /// What each stored byte of a colour channel decodes to.
    pub(crate) fn byte_table(self) -> [f32; 256] {
        std::array::from_fn(|byte| self.decode(Color::grey(byte as f32 / 255.0)).x)
    }
}

fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

/// Whether a translucent colour is brighter than a premultiplied one can be. Alpha 0 is the idiom for added light.
pub(crate) fn exceeds_alpha(color: Vec4) -> bool {
    color.w > 0.0 && color.w < 1.0 && color.truncate().max_element() > color.w + 0.01
}
