//! One pixel's history: its fragments in drawing order, each with its verdict and its blend.

use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashMap;

use super::Renderer;
use super::passes::Hit;
use super::picture::stored_colors;
use crate::base::{Color, ColorSpace, Diagnostic, Result, Span, named_enum};
use crate::draw_list::{Plan, Purpose, Rect, View};
use crate::scene::{AlphaTest, Blend, BlendFunc, Comparison, Frame, Label, Pass};
use crate::shader::{Output, Topology};

named_enum! {
    pub(crate) enum Verdict: "verdict" {
        Drawn = "drawn",
        DepthFailed = "depth_failed",
        AlphaTestFailed = "alpha_test_failed",
        Culled = "culled",
    }
}

/// Colours are as the framebuffer stores them; `ColorSpace::decode` gives the values that were blended.
#[derive(Clone, Debug)]
pub(crate) struct PixelHistory {
    /// From the top left.
    pub pixel: [u32; 2],
    pub space: ColorSpace,
    pub background: Color,
    pub steps: Vec<Step>,
    pub result: Color,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub label: Arc<Label>,
    pub primitive: u32,
    /// From 0 at the near plane to 1 at the far plane.
    pub depth: f32,
    /// Along the camera's axis, in world units.
    pub distance: f32,
    /// Only meaningful where culling is on.
    pub faces_front: bool,
    pub verdict: Verdict,
    pub alpha_test: AlphaTest,
    pub depth_function: Comparison,
    /// The depth it was tested against, and the step that wrote it.
    pub tested_against: (f32, Option<usize>),
    pub writes_depth: bool,
    pub output: Output,
    pub blend: Option<Blend>,
    pub blend_span: Option<Span>,
    /// Under the weighted method: its weight in the average.
    pub weight: Option<f32>,
    /// On the last fragment of a weighted group: the group's average and coverage, which is what gets blended.
    pub average: Option<Color>,
    pub source: Color,
    pub destination: Color,
    pub result: Color,
}

impl PixelHistory {
    /// The nearest fragment that shows.
    pub fn front_most(&self) -> Option<&Step> {
        self.steps.iter().filter(|step| step.verdict == Verdict::Drawn).min_by(|a, b| a.depth.total_cmp(&b.depth))
    }
}

/// One of the passes into the picture, which its steps are judged against.
struct Scope<'a> {
    /// All of the frame's passes that come before it.
    earlier: &'a [Plan<'a>],
    plan: &'a Plan<'a>,
    /// In the tile, from the bottom left.
    pixel: Rect,
}

impl Renderer {
    /// Explains a pixel, counted from the top left, at one sample per pixel.
    pub(crate) async fn explain(&mut self, frame: &Frame, view: &View, [x, y]: [u32; 2]) -> Result<PixelHistory> {
        let [width, height] = view.options.size;
        let place = [x, height.wrapping_sub(y).wrapping_sub(1)];
        let holds = |tile: &Rect| (0..2).all(|axis| place[axis].wrapping_sub(tile.origin[axis]) < tile.size[axis]);
        let Some(tile) = self.tiles(view.options.size).find(holds) else {
            return Err(Diagnostic::usage(format!(
                "pixel {x},{y} is outside the {width}x{height} picture; both count from 0"
            )));
        };
        let mut view = View { tile, ..*view };
        view.options.samples = 1;
        let is_picture = |pass: &Pass| pass.target == frame.main().target;
        let plans = Plan::all(frame, &view, |pass, view| Purpose {
            visible: if is_picture(pass) { Rect { origin: place, size: [1, 1] } } else { view.tile },
            merge: false,
        });
        let pixel = Rect { origin: [place[0] - tile.origin[0], place[1] - tile.origin[1]], size: [1, 1] };
        let (space, unset) = (view.options.color_space, Color::CLEAR);
        let mut history = PixelHistory { pixel: [x, y], space, background: unset, steps: Vec::new(), result: unset };
        let mut stored_depth = (1.0, None);
        for plan in plans.iter().filter(|plan| is_picture(plan.pass)) {
            let scope = Scope { earlier: &plans[..plan.index], plan, pixel };
            let mut by_item = FxHashMap::<u32, Vec<Hit>>::default();
            for hit in self.passes.probe.hits(&self.gpu, &mut self.meshes, plan, pixel).await? {
                by_item.entry(hit.item).or_default().push(hit);
            }
            if plan.view.backdrop.is_some() {
                let background = self.after_phases(&scope, 0).await?;
                history = PixelHistory { background, steps: Vec::new(), result: background, ..history };
                stored_depth = (1.0, None);
            }
            for phase in 0..plan.list.phases.len() {
                let first = history.steps.len();
                for hit in scope.ordered(phase, &by_item) {
                    let step = scope.judge(&hit, phase, stored_depth);
                    if step.verdict == Verdict::Drawn && step.writes_depth {
                        stored_depth = (step.depth, Some(history.steps.len()));
                    }
                    history.steps.push(step);
                }
                history.result = self.blend_steps(&scope, phase, history.result, &mut history.steps[first..]).await?;
            }
        }
        Ok(history)
    }

    /// The pixel as the real passes leave it after so many phases.
    async fn after_phases(&mut self, scope: &Scope<'_>, phases: usize) -> Result<Color> {
        let mut begun = scope.plan.clone();
        begun.list.phases.truncate(phases);
        let plans: Vec<Plan> = scope.earlier.iter().cloned().chain([begun]).collect();
        let texture = self.run_for(&plans, scope.plan.pass.target).await?;
        Ok(stored_colors(&self.gpu, &texture, scope.pixel).await?[0])
    }

    /// Fills in the destinations and results of one phase's steps, and gives what the phase leaves.
    async fn blend_steps(
        &mut self,
        scope: &Scope<'_>,
        phase: usize,
        start: Color,
        steps: &mut [Step],
    ) -> Result<Color> {
        let space = scope.plan.view.options.color_space;
        let drawn: Vec<&Step> = steps.iter().filter(|step| step.verdict == Verdict::Drawn).collect();
        let sources: Vec<_> = drawn.iter().map(|step| (space.decode(step.source), step.blend)).collect();
        let output = scope.plan.list.phases[phase].output;
        let mut results = match output {
            Output::Weighted => vec![start; sources.len()],
            Output::Exact => {
                let blend = |color: &mut Vec4, (source, blend): &(Vec4, Option<Blend>)| {
                    *color = blend.unwrap_or(Blend::OPAQUE).sum(*source, *color).result;
                    Some(space.encode(*color))
                };
                sources.iter().scan(space.decode(start), blend).collect()
            }
            Output::Direct | Output::Probe => self.passes.probe.replay(&self.gpu, start, &sources, space).await?,
        };
        let average = (output == Output::Weighted).then(|| weighted_average(&drawn, space));
        // Both methods round once, at the end, and only the device knows which way.
        if let Some(last) = results.last_mut().filter(|_| output != Output::Direct) {
            *last = self.after_phases(scope, phase + 1).await?;
        }
        let (mut current, mut results) = (start, results.into_iter());
        for step in steps {
            step.destination = current;
            if step.verdict == Verdict::Drawn {
                current = results.next().unwrap_or(current);
                step.average = average.filter(|_| results.len() == 0);
            }
            step.result = current;
        }
        Ok(current)
    }
}

/// As `shaders/outputs.wgsl` and `shaders/weighted.wgsl` compute it.
fn weighted_average(steps: &[&Step], space: ColorSpace) -> Color {
    let (mut sum, mut through) = (Vec4::ZERO, 1.0);
    for step in steps {
        let (color, blend) = (space.decode(step.source), step.blend.unwrap_or(Blend::ALPHA));
        let alpha =
            if blend.rgb.src == BlendFunc::ConstantAlpha { blend.constant.0.w.clamp(0.0, 1.0) } else { color.w };
        sum += (color * if blend.rgb.src == BlendFunc::One { 1.0 } else { alpha }).with_w(alpha)
            * step.weight.unwrap_or(1.0);
        through *= 1.0 - alpha;
    }
    space.encode((sum / sum.w.max(1e-5)).saturate().with_w(1.0 - through))
}

impl Scope<'_> {
    /// A phase's fragments, in the order they are blended.
    fn ordered(&self, phase: usize, by_item: &FxHashMap<u32, Vec<Hit>>) -> Vec<Hit> {
        let (list, mut found) = (&self.plan.list, Vec::new());
        let phase = &list.phases[phase];
        for at in list.batches[phase.batches.clone()].iter().flat_map(|batch| batch.range.clone()) {
            let mut hits = by_item.get(&list.order[at]).cloned().unwrap_or_default();
            let far_side_first = list.keys[list.order[at] as usize].layout.topology == Topology::TwoSided;
            hits.sort_by_key(|hit| (far_side_first && hit.faces_front(), hit.primitive));
            found.extend(hits.into_iter().map(|hit| (hit, list.ranks.get(at).copied())));
        }
        if phase.output == Output::Exact {
            // The same ties as `shaders/sort.wgsl`.
            let packed = |hit: &Hit| [1, 0, 3, 2].map(|channel| (hit.color[channel] * 65535.0).round() as u16);
            found.sort_by(|(a, a_rank), (b, b_rank)| {
                b.depth.total_cmp(&a.depth).then((a_rank, packed(a)).cmp(&(b_rank, packed(b))))
            });
        }
        found.into_iter().map(|(hit, _)| hit).collect()
    }

    fn judge(&self, hit: &Hit, phase: usize, tested_against: (f32, Option<usize>)) -> Step {
        let (item, key) = (&self.plan.pass.items[hit.item as usize], &self.plan.list.keys[hit.item as usize]);
        let (state, phase) = (self.plan.pass.draw_state(item), &self.plan.list.phases[phase]);
        let verdict = if key.cull(state).is_some_and(|mode| mode.culls(hit.faces_front())) {
            Verdict::Culled
        } else if !hit.passes_alpha_test() {
            Verdict::AlphaTestFailed
        } else if !state.depth_function().holds(hit.depth, tested_against.0) {
            Verdict::DepthFailed
        } else {
            Verdict::Drawn
        };
        let lens = &self.plan.view.camera.lens;
        let (near, far, depth) = (f64::from(lens.near), f64::from(lens.far), f64::from(hit.depth));
        let distance = if lens.is_orthographic() {
            near + depth * (far - near)
        } else {
            near * far / (far - depth * (far - near))
        } as f32;
        let [nearest, farthest] = phase.depths;
        let source = self.plan.view.options.color_space.encode(hit.color);
        Step {
            label: item.label.clone(),
            primitive: hit.primitive,
            depth: hit.depth,
            distance,
            faces_front: hit.faces_front(),
            verdict,
            alpha_test: state.alpha_test,
            depth_function: state.depth_function(),
            tested_against,
            writes_depth: key.writes_depth(state),
            output: phase.output,
            blend: key.blend(state),
            blend_span: self.plan.pass.blend_span(item),
            weight: (phase.output == Output::Weighted)
                .then(|| (2.0 - 4.0 * ((distance - nearest) / (farthest - nearest)).clamp(0.0, 1.0)).exp2()),
            average: None,
            source,
            destination: source,
            result: source,
        }
    }
}
