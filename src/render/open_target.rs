//! A target, or one tile or face of it, from its first pass to its last.

use glam::{Vec2, Vec4, vec2};

use super::Renderer;
use super::draw::{DrawCalls, Rasterization};
use super::framebuffer::{ColorBuffer, Framebuffer, TargetFormat};
use super::fullscreen::{Fullscreen, ScreenShader};
use super::passes::Stretch;
use super::surfaces::Surfaces;
use crate::base::Result;
use crate::draw_list::Plan;
use crate::gpu::{Gpu, Lease, TextureShape, begin_pass};
use crate::scene::{Attachment, DrawState};
use crate::shader::Output;

/// Larger pictures are drawn in tiles, which bounds the memory that samples and depth take.
pub(super) const TILE_SIDE: u32 = 4096;

/// The standard positions of four samples, from the pixel's centre.
const SAMPLE_POSITIONS: [Vec2; 4] =
    [vec2(-0.125, -0.375), vec2(0.375, -0.125), vec2(-0.375, 0.125), vec2(0.125, 0.375)];

pub(super) struct OpenTarget {
    pub how: Rasterization,
    /// One, or one for each sample.
    pub framebuffers: Vec<Framebuffer>,
    /// OpenGL cannot read the depth of several samples, so depth that is to be read is drawn again with one.
    for_depth: Option<Framebuffer>,
}

impl OpenTarget {
    /// `plans` are all that will draw into it.
    pub fn new<'a>(
        gpu: &Gpu,
        first: &Plan,
        plans: impl Iterator<Item = &'a Plan<'a>> + Clone,
        keeps_depth: bool,
    ) -> Result<Self> {
        let (options, size, shape) =
            (first.view.options, first.view.tile.size, first.pass.target.as_ref().map(|target| target.shape()));
        let colors = shape.map_or(1, |shape| shape.colors);
        gpu.check_target(size, options.format, colors)
            .map_err(|error| error.at(shape.and_then(|shape| shape.span.clone())))?;
        let any_state = |test: fn(&DrawState) -> bool| plans.clone().any(|plan| plan.pass.draw_states.iter().any(test));
        let has_stencil = any_state(|state| state.stencil.is_some());
        // A GPU clears and tests depth sooner than the processor can tell that it need not.
        let is_spared = || gpu.is_software && plans.clone().all(Plan::is_indifferent_to_depth);
        let has_depth = keeps_depth || has_stencil || (any_state(|state| !state.covers) && !is_spared());
        let depth = has_depth.then(|| gpu.depth_format(has_stencil));
        let format =
            TargetFormat { colors: colors as u8, depth, ..TargetFormat::plain(options.format, options.color_space) };

        let has_exact = plans.clone().any(|plan| plan.list.has(Output::Exact));
        if has_exact {
            gpu.require_storage_buffers(5, "exact transparency")
                .map_err(|error| error.hint("or use \"sorted\" or \"weighted\""))?;
        }
        // Mesa's software drivers put a scissor's edge half a pixel off among samples.
        let blurs_edges = gpu.is_software && plans.clone().any(|plan| plan.pass.has_rectangles());
        // A shader sees one depth and one side of a clip plane, however many samples its fragment covers. There, only
        // drawing once for each sample gets the edges right.
        let jitter = options.samples > 1
            && (has_exact
                || blurs_edges
                || any_state(|state| !state.clip_planes.is_empty())
                || (options.format.is_float() && !gpu.can_multisample(format.texture())));
        let (count, samples) = if jitter { (SAMPLE_POSITIONS.len(), 1) } else { (1, options.samples) };
        let how = Rasterization { jitter, ..Rasterization::plain(TargetFormat { samples, ..format }) };
        let framebuffers = (0..count).map(|_| Framebuffer::new(gpu, size, how.format)).collect();
        Ok(Self {
            how,
            framebuffers,
            for_depth: (keeps_depth && options.samples > 1).then(|| Framebuffer::new(gpu, size, format)),
        })
    }

    /// The depth buffer that has one sample.
    pub fn depth(&self) -> Option<&Lease> {
        self.for_depth.as_ref().unwrap_or(&self.framebuffers[0]).depth.as_ref()
    }

    /// What is drawn from now on leaves no depth to be read.
    pub fn stop_keeping_depth(&mut self) {
        self.for_depth = None;
    }
}

impl Renderer {
    /// Starts from the colours that one face had before, or from zeros, and with fresh depth.
    pub(super) fn restore(&mut self, open: &OpenTarget, plan: &Plan, face: usize, surfaces: &Surfaces) {
        let mut encoder = self.gpu.encoder();
        for framebuffer in open.framebuffers.iter().chain(&open.for_depth) {
            let zeros: Vec<_> = framebuffer
                .colors
                .iter()
                .map(|color| color.attachment(Some(wgpu::Color::TRANSPARENT), false))
                .collect();
            drop(begin_pass(&mut encoder, "restore", &zeros, framebuffer.depth_attachment(true)));
            for (index, color) in framebuffer.colors.iter().enumerate() {
                if let Some(before) = surfaces.get(plan.pass.target.as_ref(), Attachment::Color(index)) {
                    self.passes.fullscreen.draw(
                        &self.gpu,
                        &mut encoder,
                        Fullscreen::copying(&before.faces[face].view, plan.view.tile.size),
                        color,
                        false,
                    );
                }
            }
        }
        self.gpu.flush(&mut encoder);
    }

    pub(super) async fn draw_plan(&mut self, open: &OpenTarget, plan: &Plan<'_>, surfaces: &Surfaces) -> Result<()> {
        self.light(plan, surfaces)?;
        let calls = self.meshes.prepare(&self.gpu, plan, open.how, (surfaces, &self.lighting))?;
        for (framebuffer, position) in open.framebuffers.iter().zip(SAMPLE_POSITIONS) {
            self.draw_stretch(
                Stretch::whole(plan),
                &calls,
                framebuffer,
                if open.how.jitter { position } else { Vec2::ZERO },
            )
            .await?;
        }
        if let Some(framebuffer) = &open.for_depth {
            let calls = self.meshes.prepare(
                &self.gpu,
                plan,
                Rasterization::plain(framebuffer.format),
                (surfaces, &self.lighting),
            )?;
            let direct: Vec<_> =
                plan.list.phases.iter().filter(|phase| phase.output == Output::Direct).cloned().collect();
            self.draw_stretch(Stretch { phases: &direct, ..Stretch::whole(plan) }, &calls, framebuffer, Vec2::ZERO)
                .await?;
        }
        Ok(())
    }

    pub(super) async fn draw_stretch(
        &mut self,
        stretch: Stretch<'_>,
        calls: &DrawCalls,
        framebuffer: &Framebuffer,
        jitter: Vec2,
    ) -> Result<()> {
        calls.set_view(&self.gpu, stretch.plan, jitter);
        self.passes.draw(&self.gpu, &mut self.gpu.encoder(), stretch, calls, framebuffer).await
    }

    /// As a texture that any shader can read.
    pub(super) fn copy_depth(&mut self, open: &OpenTarget) -> Option<Lease> {
        let depth = open.depth()?;
        let shape =
            TextureShape { label: "depth as a texture", format: wgpu::TextureFormat::Rgba16Float, ..depth.shape };
        let view = depth.depth_view();
        Some(self.passes.fullscreen.apply(
            &self.gpu,
            Fullscreen { inputs: vec![&view], ..Fullscreen::new(ScreenShader::DEPTH, [], Vec4::ZERO) },
            shape,
        ))
    }

    /// Each colour with one sample, in textures of its own.
    pub(super) fn copy_colors(&mut self, open: &OpenTarget) -> Vec<Lease> {
        let copy = |index: usize| {
            let samples: Vec<&Lease> =
                open.framebuffers.iter().map(|framebuffer| framebuffer.colors[index].so_far()).collect();
            let run = match samples[..] {
                [only] => Fullscreen::copying(&only.view, only.shape.size),
                _ => Fullscreen::new(ScreenShader::AVERAGE, samples.iter().copied(), Vec4::ZERO),
            };
            self.passes.fullscreen.apply(&self.gpu, run, samples[0].shape)
        };
        (0..open.how.format.colors.into()).map(copy).collect()
    }

    /// The same, with no copy where none is needed.
    pub(super) fn close(&mut self, mut open: OpenTarget) -> Vec<Lease> {
        match open.framebuffers.pop_if(|_| !open.how.jitter) {
            Some(only) => only.colors.into_iter().map(ColorBuffer::finish).collect(),
            None => self.copy_colors(&open),
        }
    }
}
