//! Fragments go to the framebuffer, through the device's depth test and blending.

use super::PhaseContext;
use crate::gpu::begin_pass;
use crate::render::draw::Portion;

#[derive(Default)]
pub(super) struct Clear {
    pub color: Option<wgpu::Color>,
    pub depth: bool,
}

pub(super) fn draw(encoder: &mut wgpu::CommandEncoder, context: &PhaseContext, clear: Clear) {
    let &PhaseContext { gpu, plan, phase, calls, framebuffer, is_last } = context;
    let work = (phase.batches.clone(), Portion::new(gpu, phase.output, plan.view.tile.area()));
    calls.draw(gpu, encoder, work, None, |encoder, starts, ends| {
        let colors = [framebuffer.color.attachment(clear.color.filter(|_| starts), is_last && ends)];
        begin_pass(encoder, "direct", &colors, Some((&framebuffer.depth.view, clear.depth && starts)))
    });
}
