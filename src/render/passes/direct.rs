//! Fragments go to the framebuffer, through the device's depth test and blending.

use super::PhaseContext;
use crate::draw_list::Rect;
use crate::gpu::begin_pass;

#[derive(Default)]
pub(super) struct Clear {
    pub color: Option<wgpu::Color>,
    pub depth: bool,
}

pub(super) fn draw(encoder: &mut wgpu::CommandEncoder, context: &PhaseContext, clear: Clear) {
    let &PhaseContext { gpu, plan, phase, calls, framebuffer, is_last } = context;
    calls.draw(gpu, encoder, (phase, Rect::whole(plan.view.tile.size)), None, |encoder, starts, ends| {
        // Only direct phases draw the later colours, so any may be their last.
        let colors: Vec<_> = (0..)
            .zip(&framebuffer.colors)
            .map(|(index, color)| color.attachment(clear.color.filter(|_| starts), ends && (is_last || index > 0)))
            .collect();
        begin_pass(encoder, "direct", &colors, framebuffer.depth_attachment(clear.depth && starts))
    });
}
