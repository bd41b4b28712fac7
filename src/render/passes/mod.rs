//! Where fragments go. Each pass owns its pipelines and buffers, and is given draw calls and a framebuffer.

mod direct;
mod exact;
mod fullscreen;
mod probe;
mod weighted;

use wgpu::CommandEncoder;

use self::exact::ExactPass;
use self::fullscreen::{Average, Chequer, FullscreenPass};
pub(super) use self::probe::Hit;
use self::probe::ProbePass;
use self::weighted::WeightedPass;
use super::draw::DrawCalls;
use super::framebuffer::{ColorBuffer, Framebuffer, TargetFormat};
use crate::base::Result;
use crate::draw_list::{Backdrop, Phase, Plan};
use crate::gpu::{Gpu, Lease, wgpu_color};
use crate::shader::Output;

/// What a pass is given to draw one phase.
struct PhaseContext<'a> {
    gpu: &'a Gpu,
    plan: &'a Plan<'a>,
    phase: &'a Phase,
    calls: &'a DrawCalls,
    framebuffer: &'a Framebuffer,
    /// No phase follows, so the samples are to be resolved.
    is_last: bool,
}

#[derive(Default)]
pub(super) struct Passes {
    chequer: FullscreenPass<Chequer>,
    weighted: WeightedPass,
    exact: ExactPass,
    average: FullscreenPass<Average>,
    pub probe: ProbePass,
}

impl Passes {
    /// The backdrop, then each phase of the draw list.
    pub async fn draw(
        &mut self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        plan: &Plan<'_>,
        calls: &DrawCalls,
        framebuffer: &Framebuffer,
    ) -> Result<()> {
        let mut clear = direct::Clear { color: None, depth: plan.view.backdrop.is_some() };
        match plan.view.backdrop {
            Some(Backdrop::Chequer) => {
                self.chequer.draw(gpu, encoder, framebuffer.color.attachment(None, false), framebuffer.format, &[])
            }
            backdrop => {
                clear.color = backdrop.map(|plain| wgpu_color(framebuffer.format.space.decode(plain.at([0, 0]))))
            }
        }
        // The first phase clears, so it must be one that draws directly, if only nothing.
        let opening = Phase { output: Output::Direct, batches: 0..0, depths: [0.0; 2] };
        let needs_opening = plan.list.phases.first().is_none_or(|first| first.output != Output::Direct);
        let mut phases = needs_opening.then_some(&opening).into_iter().chain(&plan.list.phases).peekable();
        while let Some(phase) = phases.next() {
            let context = PhaseContext { gpu, plan, phase, calls, framebuffer, is_last: phases.peek().is_none() };
            match phase.output {
                Output::Exact => self.exact.draw(encoder, &context).await?,
                Output::Weighted => self.weighted.draw(encoder, &context),
                Output::Direct | Output::Probe => direct::draw(encoder, &context, std::mem::take(&mut clear)),
            }
        }
        Ok(())
    }

    /// Resolves the pictures that stand in for four samples.
    pub fn average(&mut self, gpu: &Gpu, samples: &[Lease], format: TargetFormat) -> Lease {
        let (average, mut encoder) = (ColorBuffer::new(gpu, samples[0].shape), gpu.encoder());
        self.average.draw(gpu, &mut encoder, average.attachment(None, false), format, samples);
        gpu.flush(&mut encoder);
        average.finish()
    }
}

#[test]
fn every_pass_translates_to_metal_and_hlsl() {
    let space = crate::base::ColorSpace::Linear;
    let sources = [
        fullscreen::source::<Chequer>(space),
        fullscreen::source::<Average>(space),
        fullscreen::source::<weighted::Composite>(space),
        exact::Resolve { listed: false, sums: None }.source(),
        exact::Resolve { listed: true, sums: Some([1, 1]) }.source(),
        exact::sort_source(),
        probe::REPLAY.to_owned(),
        format!("const DECODE = true;{}", include_str!("../../../shaders/present.wgsl")),
    ];
    sources.iter().for_each(|source| _ = crate::shader::portability::assert_portable(source));
}
