//! Draws one shot: the backdrop, then each phase of its draw list.

use glam::{Vec2, vec2};
use wgpu::{BindingResource, CommandEncoder};

use super::Renderer;
use super::blend_mapping::{MappedBlend, wgpu_color};
use super::calls::{DrawCalls, Portion, Raster};
use super::draw_list::{DrawList, Phase, Purpose};
use super::geometry::merging_fits;
use super::layouts::Layout;
use super::options::{Backdrop, View};
use super::pipelines::{Canvas, Effect};
use super::records::ViewRecord;
use super::targets::{Role, attachment, begin_pass, copy};
use crate::base::Result;
use crate::scene::{Blend, Snapshot};
use crate::shader::Output;

/// The standard positions of four samples, from the pixel's centre.
const SAMPLE_POSITIONS: [Vec2; 4] =
    [vec2(-0.125, -0.375), vec2(0.375, -0.125), vec2(-0.375, 0.125), vec2(0.125, 0.375)];

impl Renderer {
    /// Leaves the shot's tile in the texture it gives, bottom row first.
    pub(crate) fn draw(&mut self, snapshot: &Snapshot, view: &View) -> Result<wgpu::Texture> {
        let purpose = Purpose { visible: view.tile, merge: merging_fits(&self.gpu, snapshot) };
        self.guarded(|renderer| renderer.draw_list(snapshot, view, &DrawList::new(snapshot, view, purpose)))
    }

    pub(super) fn draw_list(&mut self, snapshot: &Snapshot, view: &View, list: &DrawList) -> Result<wgpu::Texture> {
        if list.has(Output::Exact) {
            let possible = self.gpu.require_storage_buffers(5, "exact transparency");
            possible.map_err(|error| error.hint("or use \"sorted\" or \"weighted\""))?;
        }
        // A fragment has one depth however many samples it covers, so only a pass for each sample gets the edges right
        // where surfaces cross.
        let jitter = view.options.samples > 1 && list.has(Output::Exact);
        let raster = Raster { samples: if jitter { 1 } else { view.options.samples }, jitter, probe: false };
        self.targets.reshape(view.tile.size, view.options.color_space);
        let calls = self.prepare(snapshot, view, list, raster)?;
        let canvas = Canvas { space: view.options.color_space, samples: raster.samples, blend: None };
        let (picture, mut encoder) = (self.targets.get(&self.gpu, Role::Color, 1), self.gpu.encoder());
        let positions = if jitter { &SAMPLE_POSITIONS[..] } else { &[Vec2::ZERO] };
        for (index, position) in positions.iter().enumerate() {
            self.gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&ViewRecord::new(snapshot, view, *position)));
            self.draw_phases(&mut encoder, view, list, &calls, canvas)?;
            if jitter {
                copy(&mut encoder, &picture, &self.targets.get(&self.gpu, Role::Pass(index), 1));
            }
            self.gpu.flush(&mut encoder);
        }
        if jitter {
            let passes = [0, 1, 2, 3].map(|index| self.targets.get(&self.gpu, Role::Pass(index), 1));
            self.cover(&mut encoder, Effect::Average, canvas, &passes, true);
            self.gpu.flush(&mut encoder);
        }
        Ok(picture.texture().clone())
    }

    fn draw_phases(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        list: &DrawList,
        calls: &DrawCalls,
        canvas: Canvas,
    ) -> Result<()> {
        let mut clear = match view.backdrop {
            Backdrop::Color(_) => Some(wgpu_color(canvas.space.decode(view.backdrop.at([0, 0])))),
            Backdrop::Chequer => {
                self.cover(encoder, Effect::Chequer, canvas, &[], false);
                None
            }
        };
        // The first pass clears, so there must be one that draws directly, if only nothing.
        let opening = Phase { output: Output::Direct, batches: 0..0, depths: [0.0; 2] };
        let needs_opening = list.phases.first().is_none_or(|first| first.output != Output::Direct);
        let phases: Vec<&Phase> = needs_opening.then_some(&opening).into_iter().chain(&list.phases).collect();
        for (index, phase) in phases.iter().enumerate() {
            let is_last = index + 1 == phases.len();
            match phase.output {
                Output::Exact => self.draw_exact(encoder, view, calls, phase, canvas)?,
                Output::Weighted => self.draw_weighted(encoder, view, calls, phase, canvas, is_last),
                Output::Direct | Output::Probe => {
                    let (color, resolve) = self.color_target(canvas, is_last);
                    let depth = self.targets.get(&self.gpu, Role::Depth, canvas.samples);
                    let work = (phase.batches.clone(), Portion::new(&self.gpu, phase.output, view.tile.area()));
                    calls.draw(&self.gpu, encoder, work, None, |encoder, starts, ends| {
                        let colors = [attachment(&color, resolve.as_ref().filter(|_| ends), clear.take())];
                        begin_pass(encoder, &colors, Some((&depth, index == 0 && starts)))
                    });
                }
            }
        }
        Ok(())
    }

    fn draw_weighted(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        calls: &DrawCalls,
        phase: &Phase,
        canvas: Canvas,
        is_last: bool,
    ) {
        let mut sums = |samples| [0, 1].map(|index| self.targets.get(&self.gpu, Role::Sum(index), samples));
        let (drawn, resolved) = (sums(canvas.samples), sums(1));
        let depth = self.targets.get(&self.gpu, Role::Depth, canvas.samples);
        let work = (phase.batches.clone(), Portion::new(&self.gpu, phase.output, view.tile.area()));
        calls.draw(&self.gpu, encoder, work, None, |encoder, starts, ends| {
            let resolve = |index: usize| (ends && canvas.samples > 1).then_some(&resolved[index]);
            let colors =
                [0, 1].map(|index| attachment(&drawn[index], resolve(index), starts.then_some(wgpu::Color::BLACK)));
            begin_pass(encoder, &colors, Some((&depth, false)))
        });
        let over = Canvas { blend: Some(MappedBlend::new(&Blend::ALPHA).state), ..canvas };
        self.cover(encoder, Effect::Weighted, over, &resolved, is_last);
    }

    /// Where to draw, and where the last pass resolves its samples to.
    fn color_target(&mut self, canvas: Canvas, is_last: bool) -> (wgpu::TextureView, Option<wgpu::TextureView>) {
        let resolve = (is_last && canvas.samples > 1).then(|| self.targets.get(&self.gpu, Role::Color, 1));
        (self.targets.get(&self.gpu, Role::Color, canvas.samples), resolve)
    }

    /// Runs `effect` on every pixel.
    fn cover(
        &mut self,
        encoder: &mut CommandEncoder,
        effect: Effect,
        canvas: Canvas,
        inputs: &[wgpu::TextureView],
        is_last: bool,
    ) {
        let (color, resolve) = self.color_target(canvas, is_last);
        let mut pass = begin_pass(encoder, &[attachment(&color, resolve.as_ref(), None)], None);
        pass.set_pipeline(&self.pipelines.effect(&self.gpu, effect, canvas));
        if !inputs.is_empty() {
            let layout = self.pipelines.layout(&self.gpu, Layout::Pictures(inputs.len() as u8));
            pass.set_bind_group(0, &self.gpu.bind(&layout, inputs.iter().map(BindingResource::TextureView)), &[]);
        }
        pass.draw(0..3, 0..1);
    }
}
