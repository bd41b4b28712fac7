//! Keeps each large pass's draw list for as long as it still draws all that can be seen, in the right order.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::extent::{is_within, side_planes};
use super::planner::Hindsight;
use super::{BatchKey, DrawList, FrameFacts, Plan, Purpose, View, as_seen};
use crate::scene::{Chunks, DrawState, Item, Material, Pass};

/// A shorter list is as quickly made again.
const LEAST_ITEMS: usize = 512;
const SAMPLED_ITEMS: usize = 64;

struct Kept {
    items: Chunks<Item>,
    materials: Chunks<Material>,
    draw_states: Chunks<DrawState>,
    view: View,
    purpose: Purpose,
    list: Arc<DrawList>,
    /// Items that have been seen to change. They are always listed, so that their next move costs nothing.
    restless: FxHashSet<u32>,
}

impl Kept {
    /// The items that differ, if nothing else does but the camera, and they all still belong in their batches.
    fn changes(&self, pass: &Pass, view: &View) -> Option<Vec<u32>> {
        let mirrors = view.camera.mirrors();
        let is_alike = (View { camera: view.camera, ..self.view }, self.view.camera.mirrors()) == (*view, mirrors)
            && (&self.materials, &self.draw_states) == (&pass.materials, &pass.draw_states);
        let keeps_its_batch = |index: &u32| {
            let (old, new) = (&self.items[*index as usize], &pass.items[*index as usize]);
            Arc::ptr_eq(&old.mesh, &new.mesh)
                && old.scope == new.scope
                && BatchKey::of(pass, new, view, mirrors) == self.list.keys[*index as usize]
        };
        is_alike.then(|| pass.few_changes_since(&self.items))?.filter(|changed| changed.iter().all(keeps_its_batch))
    }

    fn still_serves(&self, pass: &Pass, view: &View, changed: &[u32]) -> bool {
        let (list, sides, has_same_camera) =
            (&self.list, side_planes(view, view.tile, 0.0), self.view.camera == view.camera);
        let is_visible =
            |index: u32| is_within(&sides, pass, view, &pass.items[index as usize], &list.keys[index as usize]);
        let is_missed = |index: u32| list.place_of(index).is_none() && is_visible(index);
        if has_same_camera && changed.is_empty() {
            true
        } else if !list.is_in_tree_order {
            false
        } else if list.lacks_hidden {
            has_same_camera && changed.iter().all(|index| self.restless.contains(index))
        } else if has_same_camera {
            !changed.iter().copied().any(is_missed)
        } else {
            let sample = list.order.iter().step_by(list.order.len().div_ceil(SAMPLED_ITEMS) | 1);
            let is_mostly_wasted = 2 * sample.clone().filter(|index| is_visible(**index)).count() < sample.count();
            !is_mostly_wasted && !(0..pass.items.len() as u32).any(is_missed)
        }
    }
}

/// By the place of a pass in its frame.
#[derive(Default)]
pub(crate) struct KeptLists(FxHashMap<usize, Kept>);

impl KeptLists {
    pub fn sweep(&mut self, passes: usize) {
        self.0.retain(|index, _| *index < passes);
    }

    /// As [`Plan::new`]. The purpose must follow from the view and the pass's meshes.
    pub fn plan<'a>(
        &mut self,
        index: usize,
        pass: &'a Pass,
        facts: FrameFacts,
        view: View,
        purpose: impl FnOnce() -> Purpose,
    ) -> Plan<'a> {
        let (earlier, pass) = (self.0.remove(&index), as_seen(pass, &view));
        if pass.items.len() < LEAST_ITEMS || matches!(pass, Cow::Owned(_)) {
            return Plan { index, list: DrawList::new(&pass, &view, purpose()).into(), pass, facts, view };
        }
        let (list, purpose, restless) = match earlier.and_then(|kept| Some((kept.changes(&pass, &view)?, kept))) {
            Some((changed, kept)) if kept.still_serves(&pass, &view, &changed) => {
                (kept.list, kept.purpose, kept.restless)
            }
            Some((changed, mut kept)) => {
                if kept.restless.len() > pass.items.len() / 8 {
                    kept.restless.clear();
                }
                kept.restless.extend(changed);
                let hindsight = Hindsight {
                    list: &kept.list,
                    restless: &kept.restless,
                    has_moved: kept.view.camera != view.camera,
                };
                (DrawList::after(Some(hindsight), &pass, &view, kept.purpose).into(), kept.purpose, kept.restless)
            }
            None => {
                let purpose = purpose();
                (DrawList::new(&pass, &view, purpose).into(), purpose, FxHashSet::default())
            }
        };
        let (items, materials, draw_states) = (pass.items.clone(), pass.materials.clone(), pass.draw_states.clone());
        self.0.insert(index, Kept { items, materials, draw_states, view, purpose, list: list.clone(), restless });
        Plan { index, pass, facts, view, list }
    }
}
