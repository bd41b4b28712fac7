//! What the mesh shader binds and writes for each [`Output`]. It mirrors `shaders/outputs.wgsl`.

use wgpu::{BlendFactor, BlendOperation, ColorTargetState, ColorWrites, ShaderStages, TextureFormat};

use crate::gpu::{Binding, Layout};
use crate::render::framebuffer::TargetFormat;
use crate::scene::ColorMask;
use crate::shader::{Output, ShaderVariant};

pub(in crate::render) const SUM_FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba16Float, TextureFormat::R16Float];

/// Of group 2, which the pass binds.
pub(in crate::render) fn output_layout(output: Output) -> Option<Layout> {
    use Binding::{Storage, Texels, Uniform};
    match output {
        Output::Exact => Some(Layout::new(
            "exact gather",
            ShaderStages::FRAGMENT,
            &[Uniform, Storage, Storage, Storage, Storage, Texels, Texels],
        )),
        Output::Probe => Some(Layout::new("probe hits", ShaderStages::FRAGMENT, &[Storage])),
        Output::Direct | Output::Weighted | Output::Channel => None,
    }
}

/// A target's colours that the shader does not give stay as they are.
pub(super) fn color_targets(
    variant: &ShaderVariant,
    format: TargetFormat,
    mask: ColorMask,
) -> Vec<Option<ColorTargetState>> {
    match variant.output {
        Output::Direct | Output::Channel => (0..format.colors)
            .map(|index| format.color(color_writes(if index < variant.outputs { mask } else { ColorMask::NONE })))
            .collect(),
        Output::Exact | Output::Probe => vec![format.color(ColorWrites::empty())],
        Output::Weighted => {
            let part = |src_factor, dst_factor| wgpu::BlendComponent {
                src_factor,
                dst_factor,
                operation: BlendOperation::Add,
            };
            let color = part(BlendFactor::One, BlendFactor::One);
            let blend = Some(wgpu::BlendState { color, alpha: part(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha) });
            SUM_FORMATS.map(|format| Some(ColorTargetState { format, blend, write_mask: ColorWrites::ALL })).to_vec()
        }
    }
}

pub(in crate::render) fn color_writes(mask: ColorMask) -> ColorWrites {
    ColorWrites::from_bits_truncate(mask.bits())
}
