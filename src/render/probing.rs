//! Follows one pixel through a frame, with the real passes, to make its history.

use glam::{Vec2, Vec4};
use rustc_hash::FxHashMap;

use super::Renderer;
use super::compose::{effects_of, is_filtered, views};
use super::framebuffer::TargetFormat;
use super::history::{Afterwards, PixelHistory, Scope, Step, Stored, Verdict, Watched, watched, weighted_average};
use super::open_target::OpenTarget;
use super::overlay::overlay_of;
use super::passes::{Hit, Replayed, Stretch};
use super::readout::{Readout, stored_colors};
use super::run::Setting;
use super::surfaces::Surfaces;
use crate::base::{Color, Diagnostic, Result};
use crate::draw_list::{Backdrop, Plan, Purpose, Rect, View};
use crate::scene::{Blend, Channel, Frame, Pass, RenderOptions, ToneMapping};
use crate::shader::Output;

/// What is to be explained.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Probe {
    /// From the top left. A cube's faces stand side by side.
    pub pixel: [u32; 2],
    /// The pass into a target after which the pixel is wanted, and which of the target's colours. None is the picture.
    pub pass: Option<(usize, usize)>,
}

impl Probe {
    /// Counted from the bottom left of an image of this size.
    fn place(&self, [width, height]: [u32; 2], what: &str) -> Result<[u32; 2]> {
        let [x, y] = self.pixel;
        let outside =
            || Diagnostic::usage(format!("pixel {x},{y} is outside the {width}x{height} {what}; both count from 0"));
        (x < width && y < height).then(|| [x, height - 1 - y]).ok_or_else(outside)
    }
}

/// A history while it is being made.
struct Trace {
    history: PixelHistory,
    stored: Stored,
    open: OpenTarget,
    /// In the tile.
    pixel: Rect,
    output: usize,
}

impl Trace {
    fn new(probe: Probe, plans: &[Plan], open: OpenTarget, place: [u32; 2]) -> Self {
        let (View { options, tile, .. }, unset) = (plans[0].view, Color::CLEAR);
        let pass = probe.pass.and(plans.last()).map(|plan| plan.pass.name.clone());
        let history = PixelHistory {
            pixel: probe.pixel,
            pass,
            space: options.color_space,
            format: options.format,
            background: unset,
            cleared_by: String::new(),
            steps: Vec::new(),
            afterwards: Vec::new(),
            overlay: Vec::new(),
            near_miss: None,
            result: unset,
        };
        let pixel = Rect { origin: [place[0] - tile.origin[0], place[1] - tile.origin[1]], size: [1, 1] };
        Self { history, stored: Stored::CLEARED, open, pixel, output: probe.pass.map_or(0, |(_, output)| output) }
    }
}

fn only(origin: [u32; 2]) -> Purpose {
    Purpose { visible: Rect { origin, size: [1, 1] }, merge: false, skips_hidden: false }
}

impl Renderer {
    /// At one sample per pixel.
    pub(crate) async fn explain(&mut self, frame: &Frame, view: &View, probe: Probe) -> Result<PixelHistory> {
        let history = match probe.pass {
            Some((last, _)) => self.explain_target(frame, view, probe, last).await,
            None => self.explain_picture(frame, view, probe).await,
        };
        self.gpu.checked(history)
    }

    async fn explain_picture(&mut self, frame: &Frame, view: &View, probe: Probe) -> Result<PixelHistory> {
        let (place, mut surfaces) = (probe.place(view.options.size, "picture")?, self.offscreen(frame, view).await?);
        let tile = self
            .tiles(frame, view.tile)
            .find(|tile| tile.intersection(only(place).visible).area() > 0)
            .unwrap_or(view.tile);
        let mut main = View { tile, ..view.with_one_sample() };
        if view.options.channel != Channel::Color {
            main = View {
                options: RenderOptions { channel: Channel::Color, ..main.options },
                backdrop: frame.main().clear.map(Backdrop::Color),
                shows_sky: true,
                ..main
            };
        }
        let setting = Setting::new(frame, &main);
        let plans: Vec<Plan> = views(frame, main)
            .map(|(index, pass, view)| Plan::new(index, pass, setting.facts, view, only(place)))
            .collect();
        let mut trace = Trace::new(probe, &plans, OpenTarget::new(&self.gpu, &plans[0], plans.iter(), false)?, place);
        for plan in &plans {
            self.provide(setting, &plan.pass, &mut surfaces)?;
            self.follow(&mut trace, plan, &surfaces).await?;
        }
        let Trace { mut history, pixel, .. } = trace;
        let is_empty = history.steps.iter().all(|step| step.is_flat);
        history.near_miss = is_empty.then(|| plans[0].near_miss(pixel.origin)).flatten();
        history.afterwards = match effects_of(frame, &view.options) {
            [] => self.afterwards(frame, &View { tile, ..view.with_one_sample() }, pixel, surfaces.clone()).await?,
            _ => self.afterwards(frame, &view.with_one_sample(), only(place).visible, surfaces.clone()).await?,
        };
        history.result = history.afterwards.last().map_or(history.result, |last| last.result);
        if let Some(overlay) = overlay_of(frame, &View { tile, ..view.with_one_sample() }) {
            let over_picture = View { backdrop: Some(Backdrop::Color(history.result)), ..overlay.view };
            let plans = [Plan::new(overlay.index, overlay.pass, overlay.facts, over_picture, only(place))];
            let mut trace =
                Trace::new(probe, &plans, OpenTarget::new(&self.gpu, &plans[0], plans.iter(), false)?, place);
            self.provide(setting, overlay.pass, &mut surfaces)?;
            self.follow(&mut trace, &plans[0], &surfaces).await?;
            (history.overlay, history.result) = (trace.history.steps, trace.history.result);
        }
        Ok(history)
    }

    /// The pixel after each thing that follows the views.
    async fn afterwards(
        &mut self,
        frame: &Frame,
        view: &View,
        pixel: Rect,
        mut surfaces: Surfaces,
    ) -> Result<Vec<Afterwards>> {
        let (options, setting, mut found) = (&view.options, Setting::new(frame, view), Vec::new());
        let effects = effects_of(frame, options);
        if options.channel == Channel::Color && !is_filtered(frame, options) {
            return Ok(found);
        }
        self.draw_views(frame, setting, &mut surfaces).await?;
        if options.channel != Channel::Color {
            let result = Color(Readout::start(&self.gpu, &*surfaces.picture()?, pixel).floats().await?[0]);
            found.push(Afterwards {
                name: format!("{} channel", options.channel),
                span: None,
                watches: Vec::new(),
                result,
                is_numbers: true,
            });
        }
        for (index, effect) in effects.iter().enumerate() {
            let watches = self.watched_in(&effect.passes[0], setting, pixel, &mut surfaces).await?;
            self.run_effect(frame, index, setting, &mut surfaces).await?;
            let result = stored_colors(&self.gpu, &*surfaces.picture()?, pixel, options.color_space).await?[0];
            found.push(Afterwards {
                name: effect.name.clone(),
                span: effect.passes[0].span.clone(),
                watches,
                result,
                is_numbers: false,
            });
        }
        if let Some(mapped) = self.tone_mapped(&*surfaces.picture()?, options) {
            let name = if options.tone_mapping == ToneMapping::None {
                "exposure".to_owned()
            } else {
                format!("{} tone mapping", options.tone_mapping)
            };
            found.push(Afterwards {
                name,
                span: None,
                watches: Vec::new(),
                result: stored_colors(&self.gpu, &mapped, pixel, options.color_space).await?[0],
                is_numbers: false,
            });
        }
        Ok(found)
    }

    /// What the shader of an effect's pass watches.
    async fn watched_in(
        &mut self,
        pass: &Pass,
        setting: Setting<'_>,
        pixel: Rect,
        surfaces: &mut Surfaces,
    ) -> Result<Vec<Watched>> {
        let mut programs = pass.draw_states.iter().filter_map(|state| state.program.as_ref());
        let Some(program) = programs.find(|program| !program.interface.watches.is_empty()) else {
            return Ok(Vec::new());
        };
        let plan = Plan::new(0, pass, setting.facts, setting.main.of_pass(pass, 0), only(pixel.origin));
        self.provide(setting, pass, surfaces)?;
        let hits =
            self.passes.probe.hits(&self.gpu, &mut self.meshes, &plan, (surfaces, &self.lighting), (pixel, 0)).await?;

        Ok(watched(&hits, &program.interface.watches))
    }

    async fn explain_target(&mut self, frame: &Frame, view: &View, probe: Probe, last: usize) -> Result<PixelHistory> {
        let ((before, view), passes) = (self.before(frame, view).await?, &frame.offscreen.passes[..=last]);
        let setting = Setting::offscreen(&frame.offscreen, view);
        let ([width, height], faces) = (
            setting.view(&passes[last], 0).options.size,
            passes[last].target.as_ref().map_or(1, |target| target.faces()),
        );
        let [x, y] = probe.place([width * faces as u32, height], "target")?;
        let (face, place) = ((x / width) as usize, [x % width, if faces > 1 { probe.pixel[1] } else { y }]);

        let mut own: Vec<usize> = (0..=last).filter(|index| passes[*index].target == passes[last].target).collect();
        own.drain(..own.iter().rposition(|index| !passes[*index].keeps_pixels()).unwrap_or(0));
        let plan = |index: &usize| {
            Plan::new(
                *index,
                &passes[*index],
                setting.facts,
                setting.view(&passes[*index], face).with_one_sample(),
                only(place),
            )
        };
        let plans: Vec<Plan> = own.iter().map(plan).collect();
        let mut trace = Trace::new(probe, &plans, OpenTarget::new(&self.gpu, &plans[0], plans.iter(), false)?, place);
        self.restore(&trace.open, &plans[0], face, &before);
        trace.history.background = self.traced_color(&trace).await?;
        trace.history.result = trace.history.background;
        for plan in &plans {
            let mut surfaces = before.clone();
            if plan.pass.targets_read().next().is_some() {
                self.run_offscreen(setting, &passes[..plan.index], &mut surfaces).await?;
                self.provide(setting, &plan.pass, &mut surfaces)?;
            }
            self.follow(&mut trace, plan, &surfaces).await?;
        }
        Ok(trace.history)
    }

    async fn traced_color(&self, trace: &Trace) -> Result<Color> {
        Ok(stored_colors(
            &self.gpu,
            trace.open.framebuffers[0].colors[trace.output].so_far(),
            trace.pixel,
            trace.history.space,
        )
        .await?[0])
    }

    /// The pixel's fragments, by their items. It takes the buffers of any draw calls that were made for the pass.
    async fn hits<'a>(
        &mut self,
        trace: &Trace,
        plan: &'a Plan<'a>,
        surfaces: &Surfaces,
    ) -> Result<(Scope<'a>, FxHashMap<u32, Vec<Hit>>)> {
        let (mut by_item, mut watches) = (FxHashMap::<u32, Vec<Hit>>::default(), FxHashMap::<_, Vec<Hit>>::default());
        for hit in self
            .passes
            .probe
            .hits(&self.gpu, &mut self.meshes, plan, (surfaces, &self.lighting), (trace.pixel, trace.output))
            .await?
        {
            match hit.is_watch() || hit.is_note() {
                true => watches.entry((hit.item, hit.primitive)).or_default().push(hit),
                false => by_item.entry(hit.item).or_default().push(hit),
            }
        }
        Ok((Scope { plan, pixel: trace.pixel, output: trace.output, watches }, by_item))
    }

    /// Draws a pass phase by phase, and adds its fragments.
    async fn follow(&mut self, trace: &mut Trace, plan: &Plan<'_>, surfaces: &Surfaces) -> Result<()> {
        if trace.pixel.intersection(plan.view.within_tile(plan.view.viewport)).area() == 0 {
            return Ok(());
        }
        self.light(plan, surfaces)?;
        let (mut scope, mut by_item) = self.hits(trace, plan, surfaces).await?;
        let mut calls = self.meshes.prepare(&self.gpu, plan, trace.open.how, (surfaces, &self.lighting))?;
        let clearing = Stretch { phases: &[], ..Stretch::whole(plan) };
        self.draw_stretch(clearing, &calls, &trace.open.framebuffers[0], Vec2::ZERO).await?;
        if clearing.clears_depth {
            trace.stored = Stored::CLEARED;
        }
        if clearing.backdrop.is_some() {
            let background = self.traced_color(trace).await?;
            (trace.history.background, trace.history.result, trace.history.steps) =
                (background, background, Vec::new());
            trace.history.cleared_by.clone_from(&plan.pass.name);
        }
        for phase in 0..plan.list.phases.len() {
            let stretch =
                Stretch { plan, phases: &plan.list.phases[phase..=phase], backdrop: None, clears_depth: false };
            self.draw_stretch(stretch, &calls, &trace.open.framebuffers[0], Vec2::ZERO).await?;
            // Only now is there what this glass sees.
            if plan.list.phases[phase].sees_behind {
                (scope, by_item) = self.hits(trace, plan, surfaces).await?;
                calls = self.meshes.prepare(&self.gpu, plan, trace.open.how, (surfaces, &self.lighting))?;
            }
            let (steps, first) = (scope.ordered(phase, &by_item), trace.history.steps.len());
            trace
                .history
                .steps
                .extend((first..).zip(steps).map(|(number, hit)| scope.judge(&hit, phase, number, &mut trace.stored)));
            self.blend_steps(trace, plan.list.phases[phase].output, first).await?;
        }
        Ok(())
    }

    /// Fills in the destinations and results of the steps from `first` on, which are those of one phase.
    async fn blend_steps(&mut self, trace: &mut Trace, output: Output, first: usize) -> Result<()> {
        let PixelHistory { space, format, result: start, .. } = trace.history;
        let drawn: Vec<&Step> =
            trace.history.steps[first..].iter().filter(|step| step.verdict == Verdict::Drawn).collect();
        let sources: Vec<_> = drawn
            .iter()
            .map(|step| Replayed { color: space.decode(step.source), blend: step.blend, mask: step.color_mask })
            .collect();
        let mut results = match output {
            Output::Weighted => vec![start; sources.len()],
            Output::Exact => {
                let blend = |color: &mut Vec4, source: &Replayed| {
                    let sum = source.blend.unwrap_or(Blend::OPAQUE).sum(source.color, *color, format).result;
                    *color = Vec4::select(source.mask.0.into(), sum, *color);
                    Some(space.encode(*color))
                };
                sources.iter().scan(space.decode(start), blend).collect()
            }
            _ => self.passes.probe.replay(&self.gpu, start, &sources, TargetFormat::plain(format, space)).await?,
        };
        let average = (output == Output::Weighted).then(|| weighted_average(&drawn, space, format));
        // Both methods round once, at the end, and only the device knows which way.
        if let Some(last) = results.last_mut().filter(|_| output != Output::Direct) {
            *last = self.traced_color(trace).await?;
        }
        let (history, mut results) = (&mut trace.history, results.into_iter());
        for step in &mut history.steps[first..] {
            step.destination = history.result;
            if step.verdict == Verdict::Drawn {
                history.result = results.next().unwrap_or(history.result);
                step.average = average.filter(|_| results.len() == 0);
            }
            step.result = history.result;
        }
        Ok(())
    }
}
