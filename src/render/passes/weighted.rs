//! Weighted transparency: sum the fragments in any order, then lay their average over the picture.

use super::PhaseContext;
use super::fullscreen::{Effect, FullscreenPass};
use crate::base::ColorSpace;
use crate::gpu::{MappedBlend, TextureShape, begin_pass};
use crate::render::draw::{Portion, SUM_FORMATS};
use crate::render::framebuffer::{ColorBuffer, TargetFormat};
use crate::scene::Blend;

#[derive(Default)]
pub(super) struct Composite;

impl Effect for Composite {
    const LABEL: &str = "weighted composite";

    fn fragment_shader(_: ColorSpace) -> String {
        include_str!("../../../shaders/weighted.wgsl").to_owned()
    }
}

#[derive(Default)]
pub(super) struct WeightedPass {
    composite: FullscreenPass<Composite>,
}

impl WeightedPass {
    pub fn draw(&mut self, encoder: &mut wgpu::CommandEncoder, context: &PhaseContext) {
        let &PhaseContext { gpu, plan, phase, calls, framebuffer, is_last } = context;
        let sums = SUM_FORMATS.map(|format| {
            ColorBuffer::new(gpu, TextureShape { label: "weighted sum", format, ..framebuffer.depth.shape })
        });
        let work = (phase.batches.clone(), Portion::new(gpu, phase.output, plan.view.tile.area()));
        calls.draw(gpu, encoder, work, None, |encoder, starts, ends| {
            let colors = sums.each_ref().map(|sum| sum.attachment(starts.then_some(wgpu::Color::BLACK), ends));
            begin_pass(encoder, "weighted sums", &colors, Some((&framebuffer.depth.view, false)))
        });
        let over = TargetFormat { blend: Some(MappedBlend::new(&Blend::ALPHA).state), ..framebuffer.format };
        self.composite.draw(
            gpu,
            encoder,
            framebuffer.color.attachment(None, is_last),
            over,
            &sums.map(ColorBuffer::finish),
        );
    }
}
