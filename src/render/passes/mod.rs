//! Where fragments go. Each pass owns its pipelines and buffers, and is given draw calls and a framebuffer.

mod direct;
mod exact;
mod probe;
mod weighted;

use wgpu::CommandEncoder;

use self::exact::ExactPass;
pub(super) use self::exact::packed;
use self::probe::ProbePass;
pub(super) use self::probe::{Hit, Replayed};
use super::draw::{Behind, DrawCalls};
use super::framebuffer::Framebuffer;
use super::fullscreen::{DepthUse, Fullscreen, FullscreenPasses, ScreenShader};
use crate::base::{ColorSpace, Result};
use crate::draw_list::{Backdrop, Phase, Plan};
use crate::gpu::{Gpu, TextureShape, wgpu_color};
use crate::shader::Output;

/// What a pass is given to draw one phase.
struct PhaseContext<'a> {
    gpu: &'a Gpu,
    plan: &'a Plan<'a>,
    phase: &'a Phase,
    calls: &'a DrawCalls,
    framebuffer: &'a Framebuffer,
    /// Nothing follows but what reads the picture, so the samples are to be resolved.
    is_last: bool,
}

/// Some of a plan's phases, and what is cleared before them.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub plan: &'a Plan<'a>,
    pub phases: &'a [Phase],
    pub backdrop: Option<Backdrop>,
    /// With the stencil.
    pub clears_depth: bool,
}

impl<'a> Stretch<'a> {
    pub fn whole(plan: &'a Plan<'a>) -> Self {
        Self { plan, phases: &plan.list.phases, backdrop: plan.view.backdrop, clears_depth: plan.clears_depth() }
    }
}

#[derive(Default)]
pub(super) struct Passes {
    pub fullscreen: FullscreenPasses,
    exact: ExactPass,
    pub probe: ProbePass,
}

impl Passes {
    pub async fn draw(
        &mut self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        stretch: Stretch<'_>,
        calls: &DrawCalls,
        framebuffer: &Framebuffer,
    ) -> Result<()> {
        let mut clear = self.clear(gpu, encoder, stretch, framebuffer);
        // The first phase clears, so it must be one that draws directly, if only nothing.
        let opening = Phase::new(Output::Direct, 0..0);
        let needs_opening =
            stretch.phases.first().is_none_or(|first| first.output != Output::Direct || first.sees_behind);
        let mut phases = needs_opening.then_some(&opening).into_iter().chain(stretch.phases).peekable();
        while let Some(phase) = phases.next() {
            let context = PhaseContext {
                gpu,
                plan: stretch.plan,
                phase,
                calls,
                framebuffer,
                is_last: phases.peek().is_none_or(|next| next.sees_behind),
            };
            if let Some(behind) = calls.behind.as_ref().filter(|_| phase.sees_behind) {
                gpu.flush(encoder);
                self.copy_behind(gpu, framebuffer, behind);
            }
            match phase.output {
                Output::Exact => self.exact.draw(encoder, &context, &mut self.fullscreen).await?,
                Output::Weighted => weighted::draw(encoder, &context, &mut self.fullscreen),
                Output::Direct | Output::Channel | Output::Probe => {
                    direct::draw(encoder, &context, std::mem::take(&mut clear))
                }
            }
        }
        gpu.flush(encoder);
        Ok(())
    }

    fn copy_behind(&mut self, gpu: &Gpu, framebuffer: &Framebuffer, Behind { levels, unclamped }: &Behind) {
        let (picture, is_srgb) = (framebuffer.color().so_far(), framebuffer.format.space == ColorSpace::Gamma);
        let run = Fullscreen::new(
            ScreenShader::BEHIND,
            [picture, unclamped.as_deref().unwrap_or(picture)],
            glam::Vec4::splat(is_srgb.into()),
        );
        let copy = self.fullscreen.apply(
            gpu,
            run,
            TextureShape { label: "behind glass", format: levels.texture().format(), ..picture.shape },
        );
        self.fullscreen.fill_levels(gpu, &copy, levels.texture(), 0);
    }

    /// Draws what the device's own clearing cannot do, and gives what is left to it.
    fn clear(
        &mut self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        stretch: Stretch,
        framebuffer: &Framebuffer,
    ) -> direct::Clear {
        let (view, format) = (&stretch.plan.view, framebuffer.format);
        let color = stretch.backdrop.map(|backdrop| format.pixels.bound(format.space.decode(backdrop.at([0, 0]))));
        if view.viewport.is_some() {
            let mut depth =
                framebuffer.depth.as_ref().filter(|_| stretch.clears_depth).map(|depth| (depth, DepthUse::Reset));
            let writes = if color.is_some() { wgpu::ColorWrites::ALL } else { wgpu::ColorWrites::empty() };
            for buffer in framebuffer.colors.iter().filter(|_| stretch.clears_depth) {
                let fill = Fullscreen {
                    within: Some(view.within_tile(view.viewport)),
                    writes,
                    depth: depth.take(),
                    ..Fullscreen::filling(color.unwrap_or_default())
                };
                self.fullscreen.draw(gpu, encoder, fill, buffer, false);
            }
            direct::Clear::default()
        } else if stretch.backdrop == Some(Backdrop::Chequer) {
            let [light, dark] = Backdrop::SHADES.map(|shade| format.space.decode(shade).x);
            let chequer =
                Fullscreen::new(ScreenShader::CHEQUER, [], glam::vec4(Backdrop::CELL as f32, light, dark, 0.0));
            self.fullscreen.draw(gpu, encoder, chequer, framebuffer.color(), false);
            direct::Clear { color: None, depth: stretch.clears_depth }
        } else {
            direct::Clear { color: color.map(wgpu_color), depth: stretch.clears_depth }
        }
    }
}

#[test]
fn every_pass_translates_to_metal_and_hlsl() {
    let sources = [
        exact::Resolve { listed: false, sums: None, is_float: false }.source(),
        exact::Resolve { listed: true, sums: Some([1, 1]), is_float: true }.source(),
        exact::sort_source(),
        probe::REPLAY.to_owned(),
        format!(
            "const DECODE = true; const SHRUNK = false; const MAGNIFIED = true; const OUTLINED = true;{}",
            include_str!("../../../shaders/present.wgsl")
        ),
    ];
    for source in ScreenShader::ALL.iter().map(|shader| shader.source()).chain(sources) {
        crate::shader::portability::assert_portable(&source);
    }
}
