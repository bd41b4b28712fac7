//! From a pass and a view to culled, ordered and batched draws. Needs no device.

mod batch_key;
mod dashes;
mod extent;
mod facing;
mod glass;
mod hidden;
mod kept;
mod pick;
mod plan;
mod planner;
mod shadows;
mod view;
mod way;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use self::batch_key::{BatchKey, lays_over};
pub(crate) use self::extent::depth_range;
pub(crate) use self::facing::as_seen;
pub(crate) use self::kept::KeptLists;
pub(crate) use self::pick::pick;
pub(crate) use self::plan::{FrameFacts, Plan};
pub(crate) use self::shadows::{Casters, ShadowCell, ShadowLayout};
pub(crate) use self::view::{Backdrop, Rect, View};
pub(crate) use self::way::{Corner, Miss, NearMiss, Way};
use crate::scene::Item;
use crate::shader::Output;

/// Meshes up to this size are copied into a shared buffer sooner than given a draw call each.
const MERGED_VERTICES: usize = 256;
/// One draw call.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub key: BatchKey,
    /// Part of the list's order.
    pub range: Range<usize>,
    /// Different meshes from a shared buffer, and not instances of one.
    pub merged: bool,
}

/// Batches that share a render pass.
#[derive(Clone, Debug)]
pub(crate) struct Phase {
    pub output: Output,
    pub batches: Range<usize>,
    /// The least and greatest view depth of a weighted phase's items, on screen or not, so that tiles agree.
    pub depths: [f32; 2],
    /// It starts with glass, which needs a copy of the picture so far.
    pub sees_behind: bool,
    /// No earlier phase writes depth.
    pub follows_no_depth: bool,
}

impl Phase {
    pub fn new(output: Output, batches: Range<usize>) -> Self {
        Self { output, batches, depths: [0.0; 2], sees_behind: false, follows_no_depth: false }
    }
}

#[derive(Clone, Default)]
pub(crate) struct DrawList {
    /// One for each of the pass's items.
    pub keys: Vec<BatchKey>,
    /// The items to draw.
    pub order: Vec<u32>,
    /// For each entry of `order`, its place among exact fragments of equal depth.
    pub ranks: Vec<u32>,
    pub batches: Vec<Batch>,
    pub phases: Vec<Phase>,
    /// So no move changes it.
    is_in_tree_order: bool,
    /// Items that others cover have been left out.
    lacks_hidden: bool,
    /// For each item, its place in `order`.
    places: OnceLock<Vec<u32>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Purpose {
    /// Items outside it are left out.
    pub visible: Rect,
    pub merge: bool,
    pub skips_hidden: bool,
}

pub(crate) fn is_small(item: &Item) -> bool {
    item.mesh.lineage.is_none()
        && item.mesh.vertices.len() <= MERGED_VERTICES
        && item.mesh.indices.len() <= 6 * MERGED_VERTICES
}

impl DrawList {
    /// In `order`.
    #[inline]
    pub fn place_of(&self, item: u32) -> Option<usize> {
        let invert = || {
            let mut places = vec![u32::MAX; self.keys.len()];
            self.order.iter().zip(0..).for_each(|(item, place)| places[*item as usize] = place);
            places
        };
        Some(self.places.get_or_init(invert)[item as usize])
            .filter(|place| *place != u32::MAX)
            .map(|place| place as usize)
    }

    pub fn has(&self, output: Output) -> bool {
        self.phases.iter().any(|phase| phase.output == output)
    }
}
