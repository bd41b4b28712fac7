//! One fragment shader, run on every pixel.

use std::marker::PhantomData;

use wgpu::{BindingResource, ColorWrites, ShaderStages};

use crate::base::ColorSpace;
use crate::draw_list::Backdrop;
use crate::gpu::{Binding, Gpu, Layout, Lease, PipelineCache, PipelineRecipe, begin_pass};
use crate::render::framebuffer::TargetFormat;

pub(super) const VERTEX_SHADER: &str = include_str!("../../../shaders/fullscreen.wgsl");

pub(super) trait Effect {
    const LABEL: &str;

    /// It finds its inputs in group 0, and reads them texel by texel.
    fn fragment_shader(space: ColorSpace) -> String;
}

pub(super) fn source<E: Effect>(space: ColorSpace) -> String {
    format!("{VERTEX_SHADER}{}", E::fragment_shader(space))
}

#[derive(Default)]
pub(super) struct FullscreenPass<E> {
    pipelines: PipelineCache<TargetFormat>,
    effect: PhantomData<E>,
}

impl<E: Effect> FullscreenPass<E> {
    pub fn draw(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: Option<wgpu::RenderPassColorAttachment>,
        format: TargetFormat,
        inputs: &[Lease],
    ) {
        let layout = (!inputs.is_empty())
            .then(|| Layout::new(E::LABEL, ShaderStages::FRAGMENT, &vec![Binding::Texels; inputs.len()]));
        let group = layout
            .as_ref()
            .map(|layout| gpu.bind(layout, inputs.iter().map(|input| BindingResource::TextureView(&input.view))));
        let mut pass = begin_pass(encoder, E::LABEL, &[target], None);
        pass.set_pipeline(self.pipelines.get(format, || {
            let (groups, targets) = (&[layout], &[format.color(ColorWrites::ALL)]);
            PipelineRecipe { label: E::LABEL, groups, targets, multisample: format.multisample(), ..Default::default() }
                .compile(gpu, &source::<E>(format.space))
        }));
        pass.set_bind_group(0, group.as_ref(), &[]);
        pass.draw(0..3, 0..1);
    }
}

#[derive(Default)]
pub(super) struct Chequer;

impl Effect for Chequer {
    const LABEL: &str = "chequer";

    fn fragment_shader(space: ColorSpace) -> String {
        let [light, dark] = Backdrop::SHADES.map(|shade| space.decode(shade).x);
        format!(
            "const CELL = {}u; const SHADES = vec2f({light:?}, {dark:?});{}",
            Backdrop::CELL,
            include_str!("../../../shaders/chequer.wgsl")
        )
    }
}

#[derive(Default)]
pub(super) struct Average;

impl Effect for Average {
    const LABEL: &str = "average of samples";

    fn fragment_shader(_: ColorSpace) -> String {
        include_str!("../../../shaders/average.wgsl").to_owned()
    }
}
