//! Runs a frame's passes, each into its target.

use glam::{Vec2, vec2};

use super::Renderer;
use super::draw::{Rasterization, merging_fits};
use super::framebuffer::{Framebuffer, TargetFormat};
use crate::base::{Diagnostic, Result};
use crate::draw_list::{Plan, Purpose, View};
use crate::gpu::Lease;
use crate::scene::Frame;
use crate::shader::Output;

/// The standard positions of four samples, from the pixel's centre.
const SAMPLE_POSITIONS: [Vec2; 4] =
    [vec2(-0.125, -0.375), vec2(0.375, -0.125), vec2(-0.375, 0.125), vec2(0.125, 0.375)];

/// A fragment has one depth however many samples it covers, so where exact surfaces cross, only drawing once for each
/// sample gets the edges right. All passes into such a target do that.
fn rasterization(plans: &[Plan], plan: &Plan) -> Rasterization {
    let options = plan.view.options;
    let jitter = options.samples > 1
        && plans.iter().any(|other| other.pass.target == plan.pass.target && other.list.has(Output::Exact));
    let format =
        TargetFormat { space: options.color_space, samples: if jitter { 1 } else { options.samples }, blend: None };
    Rasterization { format, jitter, probe: false }
}

impl Renderer {
    /// The view's tile of the picture, bottom row first.
    pub(crate) async fn draw(&mut self, frame: &Frame, view: &View) -> Result<Lease> {
        let plans =
            Plan::all(frame, view, |pass, view| Purpose { visible: view.tile, merge: merging_fits(&self.gpu, pass) });
        self.run_for(&plans, frame.main().target).await
    }

    /// Runs all of `plans`, and gives what they leave in one target.
    pub(super) async fn run_for(&mut self, plans: &[Plan<'_>], wanted: usize) -> Result<Lease> {
        self.gpu.keep_sizes(&plans.iter().map(|plan| plan.view.tile.size).collect::<Vec<_>>());
        self.meshes.sweep(plans.len());
        // Each target has one framebuffer, or one for each jittered sample, from its first pass to its last.
        let mut open = rustc_hash::FxHashMap::<(usize, usize), Framebuffer>::default();
        let (mut encoder, mut result) = (self.gpu.encoder(), None);
        for plan in plans {
            if plan.list.has(Output::Exact) {
                let possible = self.gpu.require_storage_buffers(5, "exact transparency");
                possible.map_err(|error| error.hint("or use \"sorted\" or \"weighted\""))?;
            }
            let (target, how) = (plan.pass.target, rasterization(plans, plan));
            let is_last = plans[plan.index + 1..].iter().all(|later| later.pass.target != target);
            let (calls, mut samples) = (self.meshes.prepare(&self.gpu, plan, how)?, Vec::new());
            for (sample, position) in if how.jitter { &SAMPLE_POSITIONS[..] } else { &[Vec2::ZERO] }.iter().enumerate()
            {
                let framebuffer = open
                    .remove(&(target, sample))
                    .unwrap_or_else(|| Framebuffer::new(&self.gpu, plan.view.tile.size, how.format));
                calls.set_view(&self.gpu, plan, *position);
                self.passes.draw(&self.gpu, &mut encoder, plan, &calls, &framebuffer).await?;
                self.gpu.flush(&mut encoder);
                if is_last {
                    samples.push(framebuffer.color.finish());
                } else {
                    open.insert((target, sample), framebuffer);
                }
            }
            if is_last && target == wanted {
                result =
                    if how.jitter { Some(self.passes.average(&self.gpu, &samples, how.format)) } else { samples.pop() };
            }
        }
        self.gpu.checked(result.ok_or_else(|| Diagnostic::new("no pass draws the picture")))
    }
}
