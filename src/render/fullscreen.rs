//! The host's own shaders that run on every pixel: those in `shaders/screen`.

use glam::{UVec2, Vec4};
use wgpu::{BindingResource, ColorWrites, CompareFunction, ShaderStages, StencilOperation, TextureView};

use super::framebuffer::ColorBuffer;
use crate::draw_list::Rect;
use crate::gpu::{Binding, Gpu, Layout, Lease, PipelineCache, PipelineRecipe, TextureShape, begin_pass};

pub(super) const VERTEX_SHADER: &str = include_str!("../../shaders/fullscreen.wgsl");

/// Its name, and its text.
#[derive(Clone, Copy)]
pub(super) struct ScreenShader(&'static str, &'static str);

macro_rules! screen_shaders {
    ($($constant:ident = $name:literal,)+) => {
        impl ScreenShader {
            $(pub const $constant: Self = Self($name, include_str!(concat!("../../shaders/screen/", $name, ".wgsl")));)+
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$constant),+];
        }
    };
}

screen_shaders! {
    AVERAGE = "average",
    CHEQUER = "chequer", BEHIND = "behind",
    COPY = "copy",
    DEPTH = "depth",
    FILL = "fill",
    HALVE = "halve",
    MATTE = "matte",
    PART = "part",
    SHOW = "show",
    TONE = "tone",
    WEIGHTED = "weighted",
}

impl ScreenShader {
    pub fn source(self) -> String {
        [VERTEX_SHADER, include_str!("../../shaders/screen/shared.wgsl"), self.1].concat()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum DepthUse {
    /// To the far plane, and the stencil to 0.
    Reset,
    /// Only pixels whose stencil has this bit are drawn.
    WhereStencilHas(u8),
}

/// One run of a shader.
pub(super) struct Fullscreen<'a> {
    pub shader: ScreenShader,
    /// In group 0, where they are read texel by texel.
    pub inputs: Vec<&'a TextureView>,
    pub settings: [Vec4; 2],
    pub within: Option<Rect>,
    pub blend: Option<wgpu::BlendState>,
    pub writes: ColorWrites,
    pub depth: Option<(&'a Lease, DepthUse)>,
}

impl<'a> Fullscreen<'a> {
    pub fn new(shader: ScreenShader, inputs: impl IntoIterator<Item = &'a Lease>, settings: Vec4) -> Self {
        let inputs = inputs.into_iter().map(|input| &input.view).collect();
        Self {
            shader,
            inputs,
            settings: [settings, Vec4::ONE],
            within: None,
            blend: None,
            writes: ColorWrites::ALL,
            depth: None,
        }
    }

    pub fn filling(color: Vec4) -> Self {
        Self::new(ScreenShader::FILL, [], color)
    }

    pub fn halving(source: &'a Lease) -> Self {
        Self::new(ScreenShader::HALVE, [source], Vec4::ZERO)
    }

    /// Stretched to `size`.
    pub fn copying(source: &'a TextureView, size: [u32; 2]) -> Self {
        let scale =
            UVec2::new(source.texture().width(), source.texture().height()).as_vec2() / UVec2::from(size).as_vec2();
        Self { inputs: vec![source], ..Self::new(ScreenShader::COPY, [], scale.extend(0.0).extend(0.0)) }
    }
}

type Key = (&'static str, wgpu::ColorTargetState, u32, Option<(wgpu::TextureFormat, DepthUse)>);

#[derive(Default)]
pub(super) struct FullscreenPasses {
    pipelines: PipelineCache<Key>,
}

impl FullscreenPasses {
    /// Fills one face of `whole`. Each level is drawn apart, because OpenGL cannot read one while it draws another.
    pub fn fill_levels(&mut self, gpu: &Gpu, first: &Lease, whole: &wgpu::Texture, face: u32) {
        let (mut encoder, mut smaller) = (gpu.encoder(), None::<Lease>);
        for level in 0..whole.mip_level_count() {
            if level > 0 {
                let above = smaller.as_ref().unwrap_or(first);
                let shape = TextureShape {
                    label: "mipmap level",
                    size: above.shape.size.map(|length| (length / 2).max(1)),
                    ..above.shape
                };
                smaller = Some(self.apply(gpu, Fullscreen::halving(above), shape));
            }
            smaller.as_ref().unwrap_or(first).copy_into(&mut encoder, whole, level, [0, 0, face]);
            gpu.flush(&mut encoder);
        }
    }

    /// Over what is there.
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        run: Fullscreen,
        target: &ColorBuffer,
        resolves: bool,
    ) {
        let (label, shape) = (run.shader.0, target.drawn.shape);
        let layouts = [
            Some(Layout::new(label, ShaderStages::FRAGMENT, &vec![Binding::Texels; run.inputs.len()])),
            Some(Layout::new("screen settings", ShaderStages::FRAGMENT, &[Binding::Uniform])),
        ];
        let settings = gpu.buffer("screen settings", size_of_val(&run.settings) as u64, wgpu::BufferUsages::UNIFORM);
        gpu.queue.write_buffer(&settings, 0, bytemuck::bytes_of(&run.settings));
        let color = wgpu::ColorTargetState { format: shape.format, blend: run.blend, write_mask: run.writes };
        let depth = run.depth.map(|(depth, usage)| (depth.shape.format, usage));
        let pipeline = self.pipelines.get((label, color.clone(), shape.samples, depth), || {
            let (targets, multisample) =
                (&[Some(color)], wgpu::MultisampleState { count: shape.samples, ..Default::default() });
            let depth_stencil = depth.map(|(format, usage)| usage.state(format));
            PipelineRecipe { label, groups: &layouts, targets, depth_stencil, multisample, ..Default::default() }
                .compile(gpu, &run.shader.source())
        });

        let mut pass = begin_pass(
            encoder,
            label,
            &[target.attachment(None, resolves)],
            run.depth.map(|(depth, _)| (&depth.view, false)),
        );
        pass.set_pipeline(pipeline);
        let resources = [
            run.inputs.iter().copied().map(BindingResource::TextureView).collect(),
            vec![settings.as_entire_binding()],
        ];
        for ((index, layout), resources) in (0..).zip(layouts.iter().flatten()).zip(resources) {
            pass.set_bind_group(index, &gpu.bind(layout, resources), &[]);
        }
        run.within.inspect(|Rect { origin, size }| pass.set_scissor_rect(origin[0], origin[1], size[0], size[1]));
        pass.draw(0..3, 0..1);
    }

    /// Into a new texture. All that it reads must have been submitted.
    pub fn apply(&mut self, gpu: &Gpu, run: Fullscreen, shape: TextureShape) -> Lease {
        let (result, mut encoder) = (ColorBuffer::new(gpu, TextureShape { samples: 1, ..shape }), gpu.encoder());
        self.draw(gpu, &mut encoder, run, &result, false);
        gpu.flush(&mut encoder);
        result.finish()
    }

    /// The stencil as a colour, in 255ths. OpenGL cannot read it beside depth, so each bit is found by a test.
    pub fn stencil(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder, depth: &Lease) -> Lease {
        let values = ColorBuffer::new(
            gpu,
            TextureShape { label: "stencil values", format: wgpu::TextureFormat::Rgba8Unorm, ..depth.shape },
        );
        self.draw(gpu, encoder, Fullscreen::filling(Vec4::W), &values, false);
        let add = wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::One, ..wgpu::BlendComponent::REPLACE };
        for bit in (0..8).map(|place| 1 << place).filter(|_| depth.shape.format.has_stencil_aspect()) {
            let (blend, depth) =
                (Some(wgpu::BlendState { color: add, alpha: add }), Some((depth, DepthUse::WhereStencilHas(bit))));
            self.draw(
                gpu,
                encoder,
                Fullscreen { blend, depth, ..Fullscreen::filling(Vec4::splat(f32::from(bit) / 255.0)) },
                &values,
                false,
            );
        }
        values.finish()
    }
}

impl DepthUse {
    fn state(self, format: wgpu::TextureFormat) -> wgpu::DepthStencilState {
        let (face, read_mask, write_mask) = match self {
            Self::Reset => (wgpu::StencilFaceState { pass_op: StencilOperation::Zero, ..Default::default() }, 255, 255),
            Self::WhereStencilHas(bit) => {
                (wgpu::StencilFaceState { compare: CompareFunction::NotEqual, ..Default::default() }, bit.into(), 0)
            }
        };
        let stencil = format.has_stencil_aspect().then_some(wgpu::StencilState {
            front: face,
            back: face,
            read_mask,
            write_mask,
        });
        wgpu::DepthStencilState {
            format,
            depth_write_enabled: Some(self == Self::Reset),
            depth_compare: Some(CompareFunction::Always),
            stencil: stencil.unwrap_or_default(),
            bias: Default::default(),
        }
    }
}
