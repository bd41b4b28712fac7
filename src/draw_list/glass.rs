//! Glass reads what has been drawn behind it, so translucent things are drawn in stages, with a copy of the picture in each.

use glam::{Mat4, Vec2, Vec4Swizzles};

use crate::scene::{Bounds, Item};

/// Glass behind more layers than this is not seen through the others.
const MOST_STAGES: u8 = 12;
/// Items count as overlapping if they touch the same one of so many columns and rows.
const GRID: usize = 48;

/// What is drawn between two copies of the picture.
#[derive(Clone, Default)]
pub(super) struct Stage {
    pub blended: Vec<u32>,
    /// It follows the blended ones, and sees them.
    pub glass: Vec<u32>,
}

/// `items` come from far to near, each with its index and whether it is glass. A stage keeps that order.
pub(super) fn stages<'a>(clip_from_world: Mat4, items: impl Iterator<Item = (u32, &'a Item, bool)>) -> Vec<Stage> {
    let (mut earliest, mut stages) = ([0u8; GRID * GRID], Vec::<Stage>::new());
    for (index, item, is_glass) in items {
        let stage = cells(clip_from_world, item).map(|cell| earliest[cell]).max().unwrap_or(0);
        cells(clip_from_world, item)
            .for_each(|cell| earliest[cell] = (stage + u8::from(is_glass)).min(MOST_STAGES - 1));
        stages.resize(stages.len().max(usize::from(stage) + 1), Stage::default());
        let stage = &mut stages[usize::from(stage)];
        if is_glass { &mut stage.glass } else { &mut stage.blended }.push(index);
    }
    stages
}

fn cells(clip_from_world: Mat4, item: &Item) -> impl Iterator<Item = usize> + use<> {
    let corners = item
        .bounds()
        .corners()
        .map(|corner| clip_from_world * item.world_from_object.transform_point3(corner).extend(1.0));
    let on_screen = Bounds::around(corners.map(|corner| corner.xyz() / corner.w));
    let is_in_front = corners.iter().all(|corner| corner.w > 0.0);
    let [low, high] =
        if is_in_front { [on_screen.min.truncate(), on_screen.max.truncate()] } else { [Vec2::NEG_ONE, Vec2::ONE] }
            .map(|corner| ((corner * 0.5 + 0.5) * GRID as f32).to_array().map(|place| (place as usize).min(GRID - 1)));
    (low[1]..=high[1]).flat_map(move |y| (low[0]..=high[0]).map(move |x| y * GRID + x))
}
