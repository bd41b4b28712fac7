//! OpenGL's blend state and its arithmetic.

use glam::Vec4;

use crate::base::{Color, PixelFormat, named_enum};

named_enum! {
    /// A blend factor. Parses from its OpenGL, XNA, WebGPU or Wonderland Engine name.
    pub enum BlendFunc: "blend factor" {
        /// 0.
        Zero = "ZERO",
        /// 1.
        One = "ONE",
        /// The source, channel by channel.
        SrcColor = "SRC_COLOR" | "SourceColor" | "src",
        /// 1 − the source.
        OneMinusSrcColor = "ONE_MINUS_SRC_COLOR" | "InverseSourceColor" | "one-minus-src" | "One Minus Source Color",
        /// The source's alpha.
        SrcAlpha = "SRC_ALPHA" | "SourceAlpha",
        /// 1 − the source's alpha.
        OneMinusSrcAlpha = "ONE_MINUS_SRC_ALPHA" | "InverseSourceAlpha" | "One Minus Source Alpha",
        /// The destination's alpha.
        DstAlpha = "DST_ALPHA" | "DestinationAlpha",
        /// 1 − the destination's alpha.
        OneMinusDstAlpha = "ONE_MINUS_DST_ALPHA" | "InverseDestinationAlpha" | "One Minus Destination Alpha",
        /// The destination, channel by channel.
        DstColor = "DST_COLOR" | "DestinationColor" | "dst",
        /// 1 − the destination.
        OneMinusDstColor =
            "ONE_MINUS_DST_COLOR" | "InverseDestinationColor" | "one-minus-dst" | "One Minus Destination Color",
        /// min(source alpha, 1 − destination alpha) for RGB, and 1 for alpha.
        SrcAlphaSaturate =
            "SRC_ALPHA_SATURATE" | "SourceAlphaSaturation" | "src-alpha-saturated" | "Source Alpha Saturate",
        /// The constant, channel by channel.
        ConstantColor = "CONSTANT_COLOR" | "BlendFactor" | "constant",
        /// 1 − the constant.
        OneMinusConstantColor = "ONE_MINUS_CONSTANT_COLOR" | "InverseBlendFactor" | "one-minus-constant",
        /// The constant's alpha.
        ConstantAlpha = "CONSTANT_ALPHA",
        /// 1 − the constant's alpha.
        OneMinusConstantAlpha = "ONE_MINUS_CONSTANT_ALPHA",
    }
}

impl BlendFunc {
    pub(crate) fn value(self, source: Vec4, destination: Vec4, constant: Vec4) -> Vec4 {
        match self {
            Self::Zero => Vec4::ZERO,
            Self::One => Vec4::ONE,
            Self::SrcColor => source,
            Self::OneMinusSrcColor => 1.0 - source,
            Self::SrcAlpha => Vec4::splat(source.w),
            Self::OneMinusSrcAlpha => Vec4::splat(1.0 - source.w),
            Self::DstAlpha => Vec4::splat(destination.w),
            Self::OneMinusDstAlpha => Vec4::splat(1.0 - destination.w),
            Self::DstColor => destination,
            Self::OneMinusDstColor => 1.0 - destination,
            Self::SrcAlphaSaturate => Vec4::splat(source.w.min(1.0 - destination.w)).with_w(1.0),
            Self::ConstantColor => constant,
            Self::OneMinusConstantColor => 1.0 - constant,
            Self::ConstantAlpha => Vec4::splat(constant.w),
            Self::OneMinusConstantAlpha => Vec4::splat(1.0 - constant.w),
        }
    }

    pub(crate) fn uses_constant_color(self) -> bool {
        matches!(self, Self::ConstantColor | Self::OneMinusConstantColor)
    }

    pub(crate) fn uses_constant_alpha(self) -> bool {
        matches!(self, Self::ConstantAlpha | Self::OneMinusConstantAlpha)
    }
}

named_enum! {
    /// How the weighted source and destination are combined.
    pub enum BlendEquation: "blend equation" {
        /// Source + destination.
        Add = "FUNC_ADD" | "Add",
        /// Source − destination.
        Subtract = "FUNC_SUBTRACT" | "Subtract",
        /// Destination − source.
        ReverseSubtract = "FUNC_REVERSE_SUBTRACT" | "ReverseSubtract" | "Subtract-Reverse",
        /// The smaller of the two; the factors are ignored.
        Min = "MIN" | "Minimum",
        /// The larger of the two; the factors are ignored.
        Max = "MAX" | "Maximum",
    }
}

impl BlendEquation {
    pub(crate) fn ignores_factors(self) -> bool {
        matches!(self, Self::Min | Self::Max)
    }

    pub(crate) fn combine(self, source: Vec4, destination: Vec4) -> Vec4 {
        match self {
            Self::Add => source + destination,
            Self::Subtract => source - destination,
            Self::ReverseSubtract => destination - source,
            Self::Min => source.min(destination),
            Self::Max => source.max(destination),
        }
    }
}

/// The factors and the equation for one group of channels: RGB, or alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendComponent {
    /// Multiplies the fragment being drawn.
    pub src: BlendFunc,
    /// Multiplies what is already there.
    pub dst: BlendFunc,
    /// Combines the two products.
    pub equation: BlendEquation,
}

impl BlendComponent {
    /// The two factors with [`BlendEquation::Add`].
    pub const fn add(src: BlendFunc, dst: BlendFunc) -> Self {
        Self { src, dst, equation: BlendEquation::Add }
    }

    const fn unweighted(equation: BlendEquation) -> Self {
        Self { src: BlendFunc::One, dst: BlendFunc::One, equation }
    }

    /// With the factors that take effect: `MIN` and `MAX` weigh nothing.
    pub(crate) fn effective(self) -> Self {
        if self.equation.ignores_factors() { Self::unweighted(self.equation) } else { self }
    }
}

/// A whole blend state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blend {
    /// For red, green and blue.
    pub rgb: BlendComponent,
    /// For alpha.
    pub alpha: BlendComponent,
    /// What the `CONSTANT` factors read.
    pub constant: Color,
}

/// One blend, step by step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlendSum {
    pub source: Vec4,
    pub destination: Vec4,
    pub constant: Vec4,
    pub source_factor: Vec4,
    pub destination_factor: Vec4,
    pub unclamped: Vec4,
    pub result: Vec4,
}

use BlendFunc::{DstColor, One, OneMinusSrcAlpha, OneMinusSrcColor, SrcAlpha, Zero};

const OVER: BlendComponent = BlendComponent::add(One, OneMinusSrcAlpha);

impl Blend {
    /// The source replaces the destination.
    pub const OPAQUE: Self = Self::new(Self::REPLACE, Self::REPLACE);
    /// Straight colours laid over the destination; alpha adds up to the true coverage.
    pub const ALPHA: Self = Self::new(BlendComponent::add(SrcAlpha, OneMinusSrcAlpha), OVER);
    /// The colours of [`Self::ALPHA`], with the same factors on alpha too, as `glBlendFunc` sets them.
    pub const NON_PREMULTIPLIED: Self = Self::new(Self::ALPHA.rgb, Self::ALPHA.rgb);
    /// For colours already multiplied by their alpha.
    pub const PREMULTIPLIED: Self = Self::new(OVER, OVER);
    /// Light that only brightens: fire, glows. Order does not matter.
    pub const ADDITIVE: Self = Self::new(BlendComponent::add(SrcAlpha, One), BlendComponent::add(One, One));
    /// A filter that only darkens: tinted glass, shadows.
    pub const MULTIPLY: Self = Self::new(BlendComponent::add(DstColor, Zero), BlendComponent::add(Zero, One));
    /// The inverse of multiplying: brightens without passing white.
    pub const SCREEN: Self = Self::new(BlendComponent::add(One, OneMinusSrcColor), OVER);
    /// The darker of the two, per channel.
    pub const DARKEN: Self = Self::new(BlendComponent::unweighted(BlendEquation::Min), Self::LIGHTEN.alpha);
    /// The lighter of the two, per channel.
    pub const LIGHTEN: Self =
        Self::new(BlendComponent::unweighted(BlendEquation::Max), BlendComponent::unweighted(BlendEquation::Max));

    const REPLACE: BlendComponent = BlendComponent::add(One, Zero);

    /// A state whose constant is zero.
    pub const fn new(rgb: BlendComponent, alpha: BlendComponent) -> Self {
        Self { rgb, alpha, constant: Color::CLEAR }
    }

    /// What drawing `source` onto `destination` leaves, by OpenGL's formula.
    pub fn apply(&self, source: Color, destination: Color) -> Color {
        Color(self.sum(source.0, destination.0, PixelFormat::Rgba8).result)
    }

    pub(crate) fn sum(&self, source: Vec4, destination: Vec4, format: PixelFormat) -> BlendSum {
        let [source, destination, constant] = [source, destination, self.constant.0].map(|value| format.bound(value));
        let (rgb, alpha) = (self.rgb.effective(), self.alpha.effective());
        let factor = |rgb: BlendFunc, alpha: BlendFunc| {
            rgb.value(source, destination, constant).with_w(alpha.value(source, destination, constant).w)
        };
        let (source_factor, destination_factor) = (factor(rgb.src, alpha.src), factor(rgb.dst, alpha.dst));
        let combine =
            |equation: BlendEquation| equation.combine(source * source_factor, destination * destination_factor);
        let unclamped = combine(rgb.equation).with_w(combine(alpha.equation).w);
        BlendSum {
            source,
            destination,
            constant,
            source_factor,
            destination_factor,
            unclamped,
            result: format.bound(unclamped),
        }
    }
}

named_enum! {
    /// The blend states that have a name.
    pub(crate) enum Preset: "blend preset" {
        Opaque = "opaque",
        Alpha = "alpha",
        NonPremultiplied = "NonPremultiplied",
        Premultiplied = "premultiplied" | "AlphaBlend",
        Additive = "additive",
        Multiply = "multiply",
        Screen = "screen",
        Darken = "darken",
        Lighten = "lighten",
    }
}

impl Preset {
    pub fn blend(self) -> Blend {
        match self {
            Self::Opaque => Blend::OPAQUE,
            Self::Alpha => Blend::ALPHA,
            Self::NonPremultiplied => Blend::NON_PREMULTIPLIED,
            Self::Premultiplied => Blend::PREMULTIPLIED,
            Self::Additive => Blend::ADDITIVE,
            Self::Multiply => Blend::MULTIPLY,
            Self::Screen => Blend::SCREEN,
            Self::Darken => Blend::DARKEN,
            Self::Lighten => Blend::LIGHTEN,
        }
    }
}
