//! Makes a draw list: which items, in what order, and which of them share a draw call.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashSet;

use super::extent::{depth_plane, depth_range, farthest_along, is_within, side_planes, sortable};
use super::{Batch, BatchKey, DrawList, Phase, Purpose, View, glass, hidden, is_small};
use crate::scene::{Attribute, Channel, ColorMask, Comparison, DrawState, Item, Pass, Transparency};
use crate::shader::{Output, Topology};

/// Fewer draw calls in a row than this are not worth merging; as many copies of one mesh are instanced.
const WORTHWHILE_RUN: usize = 16;

/// A list that is to outlast a moving camera holds what lies within this share of the picture around it.
const ROOM_TO_MOVE: f32 = 0.125;

/// What the frame before has shown, whose items have the same keys.
#[derive(Clone, Copy)]
pub(super) struct Hindsight<'a> {
    pub list: &'a DrawList,
    pub restless: &'a FxHashSet<u32>,
    /// The camera has, and so will likely go on.
    pub has_moved: bool,
}

struct Planner<'a> {
    pass: &'a Pass,
    view: &'a View,
    purpose: Purpose,
    list: DrawList,
    /// Gives a point's view depth.
    depth_plane: Vec4,
    sides: [Vec4; 4],
    refracts: bool,
    restless: &'a FxHashSet<u32>,
}

impl DrawList {
    pub fn new(pass: &Pass, view: &View, purpose: Purpose) -> Self {
        Self::after(None, pass, view, purpose)
    }

    pub(super) fn after(hindsight: Option<Hindsight>, pass: &Pass, view: &View, purpose: Purpose) -> Self {
        let (method, mirrors, none) = (view.options.transparency, view.camera.mirrors(), FxHashSet::default());
        // The keys of ink depend on what else is in sight.
        let has_ink = pass.draw_states.iter().any(DrawState::is_ink);
        let keys = hindsight.filter(|_| !has_ink).map(|earlier| earlier.list.keys.clone());
        let keys =
            keys.unwrap_or_else(|| pass.items.iter().map(|item| BatchKey::of(pass, item, view, mirrors)).collect());
        let refracts = view.options.channel == Channel::Color && pass.has_glass();
        let may_last = hindsight
            .is_some_and(|earlier| earlier.has_moved && earlier.list.is_in_tree_order && !earlier.list.lacks_hidden);
        let mut planner = Planner {
            refracts,
            pass,
            view,
            purpose,
            list: Self { keys, is_in_tree_order: !has_ink && !refracts, ..Self::default() },
            depth_plane: depth_plane(&view.camera),
            sides: side_planes(
                view,
                if refracts { view.tile } else { purpose.visible },
                if may_last { ROOM_TO_MOVE } else { 0.0 },
            ),
            restless: hindsight.map_or(&none, |earlier| earlier.restless),
        };
        let scope = |index: u32| {
            method.map_or(pass.items[index as usize].scope, |method| u32::from(method != Transparency::Off))
        };
        let (mut start, count) = (0, pass.items.len() as u32);
        while start < count {
            let items = start..(start..count).find(|index| scope(*index) != scope(start)).unwrap_or(count);
            start = items.end;
            if scope(items.start) == 0 {
                planner.append_in_tree_order(items);
            } else {
                planner.list.is_in_tree_order = false;
                planner.append_scope(items, method.is_some());
            }
        }
        planner.list
    }
}

impl Planner<'_> {
    fn item(&self, index: u32) -> &Item {
        &self.pass.items[index as usize]
    }

    fn is_visible(&self, index: u32) -> bool {
        let sides = if self.restless.contains(&index) { &[] } else { &self.sides[..] };
        is_within(sides, self.pass, self.view, self.item(index), &self.list.keys[index as usize])
    }

    /// Of its centre. A line counts by its far end, so that a grid goes under all that stands on it.
    fn sorting_depth(&self, index: u32) -> f32 {
        let item = self.item(index);
        if self.list.keys[index as usize].layout.topology == Topology::Strokes {
            return farthest_along(self.depth_plane, &item.world_bounds());
        }
        self.depth_plane.dot(item.world_from_object.transform_point3(item.bounds().center()).extend(1.0))
    }

    /// The visible ones by render order, then by depth times `direction`, then in tree order.
    fn sorted(&self, items: &[u32], direction: f32) -> Vec<u32> {
        self.in_order(items.iter().filter(|item| self.is_visible(**item)), direction)
    }

    fn in_order<'i>(&self, items: impl Iterator<Item = &'i u32>, direction: f32) -> Vec<u32> {
        let sort_key = |index: &u32| {
            let order = self.item(*index).render_order.cast_unsigned() ^ 1 << 31;
            (u64::from(order) << 32 | u64::from(sortable(self.sorting_depth(*index) * direction)), *index)
        };
        let mut keyed: Vec<_> = items.map(sort_key).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, index)| index).collect()
    }

    fn depths(&self, items: &[u32]) -> [f32; 2] {
        let [near, far] =
            depth_range(&self.view.camera, items.iter().map(|index| self.item(*index))).map(|depth| depth.max(0.0));
        [near, far.max(near * 1.001 + 1e-30)]
    }

    fn state(&self, index: u32) -> &DrawState {
        self.pass.draw_state(self.item(index))
    }

    fn is_glass(&self, index: u32) -> bool {
        self.refracts && self.list.keys[index as usize].is_glass(self.state(index))
    }

    /// In the same stages for every tile.
    fn stages(&self, items: &[u32]) -> Vec<glass::Stage> {
        if !self.refracts {
            return vec![glass::Stage { blended: items.to_vec(), glass: Vec::new() }];
        }
        let far_to_near = self.in_order(items.iter(), -1.0).into_iter();
        glass::stages(
            self.view.camera.clip_from_world(self.view.aspect()),
            far_to_near.map(|index| (index, self.item(index), self.is_glass(index))),
        )
    }

    /// The soft edges of text and lines need what lies behind them. So those wait for the solid nodes that follow, which
    /// depth puts in their place in any order.
    fn append_in_tree_order(&mut self, items: Range<u32>) {
        let (has_ink, is_last) =
            (self.pass.draw_states.iter().any(DrawState::is_ink), items.end as usize == self.pass.items.len());
        // Glass must see what is behind it, and must not hide what is blended in front.
        let is_seen_through = |index: &u32| {
            self.is_glass(*index) || (self.refracts && self.state(*index).blend.is_some() && !self.state(*index).covers)
        };
        let (mut order, mut waiting, late) =
            (Vec::new(), Vec::new(), Vec::from_iter(items.clone().filter(is_seen_through)));
        for index in items.filter(|item| self.is_visible(*item) && !is_seen_through(item)) {
            let state = self.state(index);
            let goes_by_depth = has_ink
                && state.stencil.is_none()
                && matches!(state.depth_function(), Comparison::Less | Comparison::LessEqual);
            if goes_by_depth && state.is_ink() {
                waiting.push(index);
                continue;
            }
            let is_solid = state.blend.is_none() && state.writes_depth() && state.color_mask == ColorMask::ALL;
            if !(waiting.is_empty() || goes_by_depth && is_solid) {
                order.extend(self.sorted(&std::mem::take(&mut waiting), -1.0));
            }
            order.push(index);
        }
        // Nothing needs the depth of the last ones, and their edges would cut into each other.
        if is_last && !self.view.options.channel.is_of_surface() {
            waiting.iter().for_each(|index| self.list.keys[*index as usize].writes_depth = false);
        }
        order.extend(self.sorted(&waiting, -1.0));
        self.append(Output::Direct, &order);
        self.append_translucent(&late);
    }

    /// A translucent node that writes the stencil cannot be held back if it is a mask for what follows. This gives the
    /// last node that needs such masks.
    fn last_masked(&self, items: Range<u32>) -> Option<u32> {
        let is_masked = |index: &u32| {
            self.state(*index).tests_stencil()
                && !(self.state(*index).writes_stencil() && self.list.keys[*index as usize].deferred.is_some())
        };
        self.pass.draw_states.iter().any(DrawState::tests_stencil).then(|| items.rev().find(is_masked))?
    }

    /// Everything below one outermost transparency renderer. Nested ones choose the method for their own nodes.
    fn append_scope(&mut self, items: Range<u32>, overridden: bool) {
        let [mut opaque, mut unsorted, mut translucent]: [Vec<u32>; 3] = Default::default();
        let last_masked = self.last_masked(items.clone());
        for index in items {
            let (key, state) = (&self.list.keys[index as usize], self.pass.draw_state(self.item(index)));
            let switched_off = !overridden && state.sorting.is_some_and(|sorting| sorting.method == Transparency::Off);
            match key.deferred {
                _ if self.is_glass(index) => translucent.push(index),
                None if switched_off => unsorted.extend(self.is_visible(index).then_some(index)),
                None => opaque.push(index),
                _ if state.writes_stencil() && Some(index) < last_masked => opaque.push(index),
                _ => translucent.push(index),
            }
        }
        // Masks mean something only in the order they were given.
        let is_mask = |state: &DrawState| state.stencil.is_some() || state.color_mask != ColorMask::ALL;
        let keeps_order =
            self.pass.draw_states.iter().any(is_mask) && opaque.iter().any(|index| is_mask(self.state(*index)));
        self.append(Output::Direct, &self.sorted(&opaque, if keeps_order { 0.0 } else { 1.0 }));
        self.append(Output::Direct, &unsorted);
        self.append_translucent(&translucent);
    }

    fn append_translucent(&mut self, items: &[u32]) {
        for stage in self.stages(items) {
            let going_to = |output| {
                Vec::from_iter(
                    stage.blended.iter().copied().filter(|index| self.list.keys[*index as usize].output == output),
                )
            };
            let [mut weighted, exact, sorted] = [Output::Weighted, Output::Exact, Output::Direct].map(going_to);
            let depths = self.depths(&weighted);
            weighted.retain(|index| self.is_visible(*index));
            self.append_as(Phase { depths, ..Phase::new(Output::Weighted, 0..0) }, &weighted);
            // Lists grow at the head, so drawing front to back leaves them all but sorted.
            let mut exact = self.sorted(&exact, -1.0);
            exact.reverse();
            self.append(Output::Exact, &exact);
            self.append(Output::Direct, &self.sorted(&sorted, -1.0));
            self.append_as(
                Phase { sees_behind: true, ..Phase::new(Output::Direct, 0..0) },
                &self.sorted(&stage.glass, -1.0),
            );
        }
    }

    fn append(&mut self, output: Output, items: &[u32]) {
        let may_skip =
            self.purpose.skips_hidden && output == Output::Direct && self.view.options.channel == Channel::Color;
        let exposed = may_skip.then(|| self.without_hidden(items));
        self.append_as(Phase::new(output, 0..0), exposed.as_deref().unwrap_or(items));
    }

    /// Only solid items in a row can hide each other, because what is drawn between them may show what it covers.
    fn without_hidden(&mut self, items: &[u32]) -> Vec<u32> {
        let (keys, mut exposed) = (&self.list.keys, Vec::with_capacity(items.len()));
        let is_solid = |index: &u32| {
            hidden::is_solid(&self.pass.draw_states[keys[*index as usize].state as usize], &keys[*index as usize])
        };
        for run in items.chunk_by(|a, b| keys[*a as usize] == keys[*b as usize] || is_solid(a) == is_solid(b)) {
            let found = is_solid(&run[0])
                .then(|| hidden::exposed(self.pass, self.view, run, |index| self.restless.contains(&index)))
                .flatten();
            self.list.lacks_hidden |= found.as_ref().is_some_and(|found| found.len() < run.len());
            exposed.extend(found.as_deref().unwrap_or(run));
        }
        exposed
    }

    fn append_as(&mut self, phase: Phase, items: &[u32]) {
        if items.is_empty() {
            return;
        }
        let (first_batch, mut start) = (self.list.batches.len(), self.list.order.len());
        self.list.order.extend(items);
        if phase.output == Output::Exact {
            let mut by_rank: Vec<usize> = (0..items.len()).collect();
            by_rank.sort_unstable_by_key(|at| (self.item(items[*at]).render_order, items[*at]));
            self.list.ranks.resize(self.list.order.len(), 0);
            by_rank.into_iter().zip(start as u32..).for_each(|(at, rank)| self.list.ranks[start + at] = rank);
        }
        let (all, keys) = (&self.pass.items, &self.list.keys);
        for alike in items.chunk_by(|a, b| keys[*a as usize] == keys[*b as usize] && !keys[*a as usize].posed) {
            let key = keys[alike[0] as usize];
            let runs: Vec<&[u32]> =
                alike.chunk_by(|a, b| Arc::ptr_eq(&all[*a as usize].mesh, &all[*b as usize].mesh)).collect();
            // The two need the same location and the same binding.
            let may_merge = self.purpose.merge && !key.layout.attributes.has(Attribute::Index);
            let mergeable = |run: &[u32]| may_merge && run.len() < WORTHWHILE_RUN && is_small(&all[run[0] as usize]);
            for group in runs.chunk_by(|a, b| mergeable(a) && mergeable(b)) {
                let merged = group.len() >= WORTHWHILE_RUN;
                for draw in group.chunks(if merged { group.len() } else { 1 }) {
                    let end = start + draw.iter().map(|run| run.len()).sum::<usize>();
                    self.list.batches.push(Batch { key, range: start..end, merged });
                    start = end;
                }
            }
        }
        let end = self.list.batches.len();
        match self.list.phases.last_mut() {
            Some(last) if last.output == Output::Direct && phase.output == Output::Direct && !phase.sees_behind => {
                last.batches.end = end
            }
            _ => {
                let writes_depth =
                    |phase: &Phase| self.list.batches[phase.batches.clone()].iter().any(|batch| batch.key.writes_depth);
                let follows_no_depth =
                    self.list.phases.last().is_none_or(|last| last.follows_no_depth && !writes_depth(last));
                self.list.phases.push(Phase { batches: first_batch..end, follows_no_depth, ..phase });
            }
        }
    }
}
