//! Keeps what a walk has listed, and in the next frame walks only to the nodes that were edited.
//!
//! That mends where an item is and how it looks. Whatever adds, removes or reorders items takes a whole walk.

use std::cell::OnceCell;
use std::ops::Range;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::changes::ChangeLog;
use super::walk::{Footprints, Walk};
use super::{DrawState, Item, Node, Pass, State};
use crate::base::{Diagnostic, Limits, Result};

/// A smaller scene is as quickly walked again.
const LEAST_ITEMS: usize = 512;
/// Walking to one node takes about as long as listing so many.
const ITEMS_PER_VISIT: usize = 24;

/// A walk through a scene.
pub(super) struct Errand<'a> {
    pub sky: Option<Node>,
    /// Its states count, though it is not the top's ancestor.
    pub outer: Option<&'a Node>,
    pub top: &'a Node,
    pub start: DrawState,
    pub layers: u8,
    pub on_all_layers: Option<Node>,
    pub overrides: &'a [State],
    pub limits: &'a Limits,
}

/// What tells one errand from another. It keeps no node alive.
#[derive(PartialEq)]
struct Key {
    nodes: [Option<u64>; 4],
    start: DrawState,
    layers: u8,
    overrides: Vec<State>,
    origin: Vec3,
}

pub(super) struct Listing {
    key: Key,
    pass: Pass,
    footprints: Footprints,
    /// Each node's items, by its id. A scene that stands still never needs them.
    ranges: OnceCell<FxHashMap<u64, Range<u32>>>,
    log: ChangeLog,
}

fn id(node: &Node) -> u64 {
    node.data().label.id
}

impl Errand<'_> {
    /// With a way, only what lies on it and below its end.
    fn walk(&self, pass: &mut Pass, warnings: &mut Vec<Diagnostic>, way: Option<Vec<Node>>) -> Result<Footprints> {
        let mut walk = Walk::new(pass, warnings, self.limits);
        self.sky.iter().filter(|_| way.is_none()).try_for_each(|sky| walk.cover(sky, &[]))?;
        (walk.on_all_layers, walk.way) = (self.on_all_layers.clone(), way.unwrap_or_default());
        walk.scene(self.outer, self.top, self.start.clone(), self.layers, self.overrides)?;
        walk.finish()
    }

    /// Fills an empty pass. It takes its listing from `earlier` if that has one, and gives one for the next frame.
    pub fn list(
        &self,
        pass: &mut Pass,
        warnings: &mut Vec<Diagnostic>,
        earlier: &mut Vec<Listing>,
    ) -> Result<Option<Listing>> {
        let nodes = [self.sky.as_ref(), self.outer, Some(self.top), self.on_all_layers.as_ref()];
        let (start, overrides) = (self.start.clone(), self.overrides.to_vec());
        let key =
            Key { nodes: nodes.map(|node| node.map(id)), start, layers: self.layers, overrides, origin: pass.origin };
        let kept = earlier.iter().position(|listing| listing.key == key).map(|place| earlier.swap_remove(place));
        if let Some(listing) = kept.and_then(|mut listing| listing.mend(self, pass, warnings).map(|()| listing)) {
            let Pass { items, draw_states, materials, spans, .. } = listing.pass.clone();
            (pass.items, pass.draw_states, pass.materials, pass.spans) = (items, draw_states, materials, spans);
            return Ok(Some(listing));
        }
        let mut footprints = self.walk(pass, warnings, None)?;
        nodes.into_iter().flatten().for_each(|node| footprints.depend_on(node));
        let is_worth_keeping = !footprints.is_unrepeatable && pass.items.len() >= LEAST_ITEMS;
        Ok(is_worth_keeping.then(|| {
            let log = ChangeLog::start(pass.items.len() / ITEMS_PER_VISIT);
            Listing { key, pass: Pass { target: None, ..pass.clone() }, footprints, ranges: OnceCell::new(), log }
        }))
    }
}

impl Listing {
    fn range_of(&self, node: &Node) -> Range<usize> {
        let index = || {
            let mut ranges = FxHashMap::with_capacity_and_hasher(self.pass.items.len(), Default::default());
            for (item, place) in self.pass.items.iter().zip(0..) {
                ranges.entry(item.label.id).or_insert(place..place).end += 1;
            }
            ranges.extend(self.footprints.groups.iter().cloned());
            ranges
        };
        // Most often it is the camera.
        let data = node.data();
        if !data.kind.is_drawn() && !matches!(data.kind, super::NodeKind::List) {
            return 0..0;
        }
        self.ranges
            .get_or_init(index)
            .get(&data.label.id)
            .map_or(0..0, |range| range.start as usize..range.end as usize)
    }

    /// None if only a whole walk will do. That also reports any error.
    fn mend(&mut self, errand: &Errand, empty: &Pass, warnings: &mut Vec<Diagnostic>) -> Option<()> {
        let mut budget = self.pass.items.len() / 2;
        for node in self.log.take()? {
            if self.footprints.depends_on.contains(&id(&node)) {
                return None;
            }
            let mut way = Vec::from_iter(node.lineage().take_while(|above| above != errand.top));
            way.reverse();
            // If it has left the scene, its former parent was edited too.
            if way.first().and_then(Node::parent).as_ref() != Some(errand.top) {
                continue;
            }
            let (range, mut part) = (self.range_of(&node), empty.clone());
            budget = budget.checked_sub(range.len() + way.len())?;
            let found = errand.walk(&mut part, warnings, Some(way)).ok()?;
            let has_new_needs = found.is_unrepeatable || !found.depends_on.is_subset(&self.footprints.depends_on);
            if has_new_needs || !self.has_the_shape_of(&part, range.clone()) {
                return None;
            }
            for (place, new) in range.zip(&part.items) {
                let Item { draw_state, material, blend_span, scope, .. } = self.pass.items[place];
                self.pass.items[place] = Item { draw_state, material, blend_span, scope, ..new.clone() };
            }
        }
        Some(())
    }

    /// Whether the items are those of the same nodes, under the same states.
    fn has_the_shape_of(&self, part: &Pass, range: Range<usize>) -> bool {
        let (pass, mut last) = (&self.pass, None::<(&Item, &Item)>);
        let place = |pass: &Pass, item: &Item| {
            pass.blend_span(item).map(|span| (std::sync::Arc::as_ptr(&span.source), span.range()))
        };
        range.len() == part.items.len()
            && range.map(|place| &pass.items[place]).zip(&part.items).all(|(old, new)| {
                let before = last.replace((old, new));
                let has_known_states =
                    before.is_some_and(|(a, b)| (a.draw_state, b.draw_state) == (old.draw_state, new.draw_state));
                (old.label.id, old.scope == 0, old.material == 0) == (new.label.id, new.scope == 0, new.material == 0)
                    && before.is_none_or(|(a, b)| (a.scope == old.scope) == (b.scope == new.scope))
                    && (has_known_states || pass.draw_state(old) == part.draw_state(new))
                    && pass.material(old) == part.material(new)
                    && place(pass, old) == place(part, new)
            })
    }
}
