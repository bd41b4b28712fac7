//! One pixel's history: its fragments in drawing order, each with its verdict and its blend.

use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashMap;

use super::notes::Notes;
use super::passes::{Hit, packed};
use crate::base::{Color, ColorSpace, PixelFormat, Span, named_enum, widen};
use crate::draw_list::{NearMiss, Way};
use crate::draw_list::{Plan, Rect};
use crate::scene::{AlphaTest, Blend, BlendFunc, ColorMask, Comparison, Label, Scalar, Sight, Stencil, WatchSite};
use crate::shader::{Output, Topology};

named_enum! {
    pub(crate) enum Verdict: "verdict" {
        Drawn = "drawn",
        DepthFailed = "depth_failed",
        AlphaTestFailed = "alpha_test_failed",
        Culled = "culled", StencilFailed = "stencil_failed", Clipped = "clipped", Scissored = "scissored",
    }
}

/// Colours are as scripts write them; `ColorSpace::decode` gives the values that were blended.
#[derive(Clone, Debug)]
pub(crate) struct PixelHistory {
    /// From the top left.
    pub pixel: [u32; 2],
    /// The pass whose target it is in, unless that is the picture.
    pub pass: Option<String>,
    pub space: ColorSpace,
    pub format: PixelFormat,
    pub background: Color,
    /// The pass that cleared it to that. Empty for the main view.
    pub cleared_by: String,
    pub steps: Vec<Step>,
    pub afterwards: Vec<Afterwards>,
    /// The fragments that come after those.
    pub overlay: Vec<Step>,
    /// Where no fragment came.
    pub near_miss: Option<NearMiss>,
    pub result: Color,
}

/// An effect, the tone mapping, or the channel that is shown in place of the colour.
#[derive(Clone, Debug)]
pub(crate) struct Afterwards {
    pub name: String,
    pub span: Option<Span>,
    pub watches: Vec<Watched>,
    pub result: Color,
    /// Of a channel, which the picture shows in false colours.
    pub is_numbers: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StencilStep {
    pub state: Stencil,
    pub before: u8,
    pub after: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub label: Arc<Label>,
    /// Empty for the main view.
    pub pass: String,
    pub instance: Option<u32>,
    pub primitive: u32,
    /// From 0 at the near plane to 1 at the far plane.
    pub depth: f32,
    /// Along the camera's axis, in world units.
    pub distance: f32,
    /// It covers the viewport or lies on the overlay, and so has no place in the world.
    pub is_flat: bool,
    /// Only meaningful where culling is on.
    pub faces_front: bool,
    pub verdict: Verdict,
    pub alpha_test: AlphaTest,
    pub depth_function: Comparison,
    /// The depth it was tested against, and the step that wrote it.
    pub tested_against: (f32, Option<usize>),
    pub writes_depth: bool,
    pub stencil: Option<StencilStep>,
    pub color_mask: ColorMask,
    pub output: Output,
    pub blend: Option<Blend>,
    pub blend_span: Option<Span>,
    /// Under the weighted method: its weight in the average.
    pub weight: Option<f32>,
    /// On the last fragment of a weighted group: the group's average and coverage, which is what gets blended.
    pub average: Option<Color>,
    pub is_glass: bool,
    pub way: Way,
    pub notes: Notes,
    /// The shader's calls of `watch`, in order.
    pub watches: Vec<Watched>,
    /// It made more than are listed.
    pub has_more_watches: bool,
    /// NaN or infinity, for each channel where the shader gave that.
    pub not_finite: [Option<f32>; 4],
    pub source: Color,
    pub destination: Color,
    pub result: Color,
}

#[derive(Clone, Debug)]
pub(crate) struct Watched {
    pub site: WatchSite,
    /// Column by column.
    pub numbers: Vec<f64>,
}

/// From one fragment's records.
pub(super) fn watched(records: &[Hit], sites: &[WatchSite]) -> Vec<Watched> {
    let records = Vec::from_iter(records.iter().filter(|record| record.is_watch()));
    let mut records = &records[..];
    let next = || {
        let site = sites.get(records.first()?.depth as usize)?.clone();
        let columns = records.split_off(..site.ty.columns)?.iter().map(|column| column.color.to_array());
        let number = |held: f32| {
            if site.ty.scalar == Scalar::Float { widen(held) } else { site.ty.scalar.number(held.to_bits()) }
        };
        Some(Watched {
            numbers: columns.flat_map(|column| column.into_iter().take(site.ty.rows)).map(number).collect(),
            site,
        })
    };
    std::iter::from_fn(next).collect()
}

impl PixelHistory {
    /// The nearest fragment that shows.
    pub fn front_most(&self) -> Option<&Step> {
        let is_drawn = |step: &&Step| step.verdict == Verdict::Drawn;
        self.overlay
            .iter()
            .rfind(is_drawn)
            .or_else(|| self.steps.iter().filter(is_drawn).min_by(|a, b| a.depth.total_cmp(&b.depth)))
    }
}

/// What a pixel holds beside its colour, as the fragments so far have left it.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub depth: f32,
    /// The step that wrote the depth.
    pub writer: Option<usize>,
    pub stencil: u8,
}

impl Stored {
    pub const CLEARED: Self = Self { depth: 1.0, writer: None, stencil: 0 };
}

/// One pixel of one pass.
pub(super) struct Scope<'a> {
    pub plan: &'a Plan<'a>,
    /// In the tile, from the bottom left.
    pub pixel: Rect,
    /// Which of the target's colours is followed.
    pub output: usize,
    /// The records of `watch` and the notes, by item and primitive.
    pub watches: FxHashMap<(u32, u32), Vec<Hit>>,
}

/// As `shaders/outputs.wgsl` and `shaders/screen/weighted.wgsl` compute it.
pub(super) fn weighted_average(steps: &[&Step], space: ColorSpace, format: PixelFormat) -> Color {
    let (mut sum, mut through) = (Vec4::ZERO, 1.0);
    for step in steps {
        let (color, blend) = (space.decode(step.source), step.blend.unwrap_or(Blend::ALPHA));
        let alpha = if blend.rgb.src == BlendFunc::ConstantAlpha { format.bound(blend.constant.0).w } else { color.w };
        sum += (color * if blend.rgb.src == BlendFunc::One { 1.0 } else { alpha }).with_w(alpha)
            * step.weight.unwrap_or(1.0);
        through *= 1.0 - alpha;
    }
    space.encode(format.bound(sum / sum.w.max(1e-5)).with_w(1.0 - through))
}

impl Scope<'_> {
    /// A phase's fragments, in the order they are blended.
    pub fn ordered(&self, phase: usize, by_item: &FxHashMap<u32, Vec<Hit>>) -> Vec<Hit> {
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
            let packed =
                |hit: &Hit| [1, 0, 3, 2].map(|channel| packed(hit.color, self.plan.view.options.format)[channel]);
            found.sort_by(|(a, a_rank), (b, b_rank)| {
                b.depth.total_cmp(&a.depth).then((a_rank, packed(a)).cmp(&(b_rank, packed(b))))
            });
        }
        found.into_iter().map(|(hit, _)| hit).collect()
    }

    /// By OpenGL's tests, in its order. `number` is the step's place in the history.
    pub fn judge(&self, hit: &Hit, phase: usize, number: usize, stored: &mut Stored) -> Step {
        let (item, key) = (&self.plan.pass.items[hit.item as usize], &self.plan.list.keys[hit.item as usize]);
        let (state, phase) = (self.plan.pass.draw_state(item), &self.plan.list.phases[phase]);
        let (before, passes_depth) = (*stored, state.depth_function().holds(hit.depth, stored.depth));
        let verdict = if hit.is_clipped() {
            Verdict::Clipped
        } else if key.cull(state).is_some_and(|mode| mode.culls(hit.faces_front())) {
            Verdict::Culled
        } else if self.pixel.intersection(self.plan.view.within_tile(state.scissor)).area() == 0 {
            Verdict::Scissored
        } else if !hit.passes_alpha_test() {
            Verdict::AlphaTestFailed
        } else if state.stencil.is_some_and(|stencil| !stencil.passes(stored.stencil)) {
            Verdict::StencilFailed
        } else if !passes_depth {
            Verdict::DepthFailed
        } else {
            Verdict::Drawn
        };
        if let Some(stencil) =
            state.stencil.filter(|_| matches!(verdict, Verdict::StencilFailed | Verdict::DepthFailed | Verdict::Drawn))
        {
            stored.stencil =
                stencil.after(stored.stencil, hit.faces_front() || !key.layout.topology.is_filled(), passes_depth);
        }
        if verdict == Verdict::Drawn && key.writes_depth {
            (stored.depth, stored.writer) = (hit.depth, Some(number));
        }
        let distance = self.plan.view.camera.lens.distance_at(hit.depth);
        let [nearest, farthest] = phase.depths;
        let source = self.plan.view.options.color_space.encode(hit.color);
        Step {
            label: item.label.clone(),
            instance: item.instance(),
            primitive: hit.primitive,
            depth: hit.depth,
            distance,
            is_flat: state.covers || self.plan.pass.sight == Sight::Overlay,
            faces_front: hit.faces_front(),
            verdict,
            alpha_test: state.alpha_test,
            depth_function: state.depth_function(),
            tested_against: (before.depth, before.writer),
            writes_depth: key.writes_depth,
            pass: self.plan.pass.name.clone(),
            stencil: state.stencil.map(|state| StencilStep { state, before: before.stencil, after: stored.stencil }),
            color_mask: if self.output < state.outputs() { state.color_mask } else { ColorMask::NONE },
            output: phase.output,
            blend: key.blend(state),
            blend_span: self.plan.pass.blend_span(item),
            weight: (phase.output == Output::Weighted)
                .then(|| (2.0 - 4.0 * ((distance - nearest) / (farthest - nearest)).clamp(0.0, 1.0)).exp2()),
            average: None,
            is_glass: key.is_glass(state),
            way: self.plan.way(hit.item, hit.primitive as usize, self.pixel.origin, hit.faces_front()),
            notes: self
                .watches
                .get(&(hit.item, hit.primitive))
                .map(|records| Notes::read(records, state, self.plan.view.options.color_space))
                .unwrap_or_default(),
            watches: self
                .watches
                .get(&(hit.item, hit.primitive))
                .zip(state.program.as_ref())
                .map(|(records, program)| watched(records, &program.interface.watches))
                .unwrap_or_default(),
            has_more_watches: hit.has_more_watches(),
            not_finite: hit.not_finite(),
            source,
            destination: source,
            result: source,
        }
    }
}
