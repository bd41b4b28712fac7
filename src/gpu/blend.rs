//! OpenGL's blend states in wgpu's terms.

use glam::Vec4;
use wgpu::{BlendFactor, BlendOperation};

use crate::base::PixelFormat;
use crate::scene::{Blend, BlendComponent, BlendEquation, BlendFunc};

#[derive(Clone, Copy, Debug)]
pub(crate) struct MappedBlend {
    pub state: wgpu::BlendState,
    pub constant: Vec4,
    /// What the shader must multiply its output by, where the device cannot.
    pub source_scale: Option<Vec4>,
}

impl MappedBlend {
    /// wgpu has one constant factor and no `CONSTANT_ALPHA`. So the constant is set to what the RGB factors need; and
    /// if they need both its colour and its alpha, the shader applies the source's.
    pub fn new(blend: &Blend, format: PixelFormat) -> Self {
        let (mut rgb, alpha, given) = (blend.rgb.effective(), blend.alpha.effective(), format.bound(blend.constant.0));
        let clash = (rgb.src.uses_constant_alpha() && rgb.dst.uses_constant_color())
            || (rgb.src.uses_constant_color() && rgb.dst.uses_constant_alpha());
        let source_scale = clash.then(|| rgb.src.value(Vec4::ZERO, Vec4::ZERO, given).with_w(1.0));
        if clash {
            rgb.src = BlendFunc::One;
        }
        let needs_alpha = rgb.src.uses_constant_alpha() || rgb.dst.uses_constant_alpha();
        Self {
            state: wgpu::BlendState { color: component(rgb, color_factor), alpha: component(alpha, alpha_factor) },
            constant: if needs_alpha { Vec4::splat(given.w) } else { given },
            source_scale,
        }
    }
}

pub(crate) fn wgpu_color(color: Vec4) -> wgpu::Color {
    let [r, g, b, a] = color.to_array().map(f64::from);
    wgpu::Color { r, g, b, a }
}

fn component(part: BlendComponent, factor: fn(BlendFunc) -> BlendFactor) -> wgpu::BlendComponent {
    let operation = match part.equation {
        BlendEquation::Add => BlendOperation::Add,
        BlendEquation::Subtract => BlendOperation::Subtract,
        BlendEquation::ReverseSubtract => BlendOperation::ReverseSubtract,
        BlendEquation::Min => BlendOperation::Min,
        BlendEquation::Max => BlendOperation::Max,
    };
    wgpu::BlendComponent { src_factor: factor(part.src), dst_factor: factor(part.dst), operation }
}

fn color_factor(factor: BlendFunc) -> BlendFactor {
    match factor {
        BlendFunc::Zero => BlendFactor::Zero,
        BlendFunc::One => BlendFactor::One,
        BlendFunc::SrcColor => BlendFactor::Src,
        BlendFunc::OneMinusSrcColor => BlendFactor::OneMinusSrc,
        BlendFunc::SrcAlpha => BlendFactor::SrcAlpha,
        BlendFunc::OneMinusSrcAlpha => BlendFactor::OneMinusSrcAlpha,
        BlendFunc::DstAlpha => BlendFactor::DstAlpha,
        BlendFunc::OneMinusDstAlpha => BlendFactor::OneMinusDstAlpha,
        BlendFunc::DstColor => BlendFactor::Dst,
        BlendFunc::OneMinusDstColor => BlendFactor::OneMinusDst,
        BlendFunc::SrcAlphaSaturate => BlendFactor::SrcAlphaSaturated,
        BlendFunc::ConstantColor | BlendFunc::ConstantAlpha => BlendFactor::Constant,
        BlendFunc::OneMinusConstantColor | BlendFunc::OneMinusConstantAlpha => BlendFactor::OneMinusConstant,
    }
}

/// Direct3D takes no colour factor for the alpha channel, so each becomes what it means there.
fn alpha_factor(factor: BlendFunc) -> BlendFactor {
    color_factor(match factor {
        BlendFunc::SrcColor => BlendFunc::SrcAlpha,
        BlendFunc::OneMinusSrcColor => BlendFunc::OneMinusSrcAlpha,
        BlendFunc::DstColor => BlendFunc::DstAlpha,
        BlendFunc::OneMinusDstColor => BlendFunc::OneMinusDstAlpha,
        BlendFunc::SrcAlphaSaturate => BlendFunc::One,
        other => other,
    })
}
