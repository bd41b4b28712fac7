//! Weighted transparency: sum the fragments in any order, then lay their average over the picture.

use super::PhaseContext;
use crate::draw_list::Rect;
use crate::gpu::{MappedBlend, TextureShape, begin_pass};
use crate::render::draw::SUM_FORMATS;
use crate::render::framebuffer::ColorBuffer;
use crate::render::fullscreen::{Fullscreen, FullscreenPasses, ScreenShader};
use crate::scene::Blend;

pub(super) fn draw(encoder: &mut wgpu::CommandEncoder, context: &PhaseContext, fullscreen: &mut FullscreenPasses) {
    let &PhaseContext { gpu, plan, phase, calls, framebuffer, is_last } = context;
    let sums = SUM_FORMATS.map(|format| {
        ColorBuffer::new(gpu, TextureShape { label: "weighted sum", format, ..framebuffer.color().drawn.shape })
    });
    calls.draw(gpu, encoder, (phase, Rect::whole(plan.view.tile.size)), None, |encoder, starts, ends| {
        let colors = sums.each_ref().map(|sum| sum.attachment(starts.then_some(wgpu::Color::BLACK), ends));
        begin_pass(encoder, "weighted sums", &colors, framebuffer.depth_attachment(false))
    });
    let blend = Some(MappedBlend::new(&Blend::ALPHA, framebuffer.format.pixels).state);
    let over = Fullscreen {
        blend,
        ..Fullscreen::new(ScreenShader::WEIGHTED, sums.iter().map(ColorBuffer::so_far), glam::Vec4::ZERO)
    };
    fullscreen.draw(gpu, encoder, over, framebuffer.color(), is_last);
}
