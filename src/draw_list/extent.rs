//! Where items' boxes lie in a view: within its sides or not, and how deep.

use glam::{Vec3, Vec4};

use super::{BatchKey, Rect, View};
use crate::scene::{Bounds, Camera, Item, Pass};

/// Planes that face inwards, two pixels outside `rect` because lines have a width, and a `share` of its size more.
pub(super) fn side_planes(view: &View, rect: Rect, share: f32) -> [Vec4; 4] {
    let clip = view.camera.clip_from_world(view.aspect());
    let frame = view.frame();
    let edge = |axis: usize, pixel: f32| {
        clip.row(axis) - clip.row(3) * (2.0 * (pixel - frame.min[axis] as f32) / frame.size()[axis] - 1.0)
    };
    let margin = |axis: usize| 2.0 + share * rect.size[axis] as f32;
    let low = |axis: usize| edge(axis, rect.origin[axis] as f32 - margin(axis));
    let high = |axis: usize| -edge(axis, (rect.origin[axis] + rect.size[axis]) as f32 + margin(axis));
    [low(0), high(0), low(1), high(1)]
}

/// The greatest value of a plane's equation within the box.
pub(super) fn farthest_along(plane: Vec4, bounds: &Bounds) -> f32 {
    plane.truncate().dot(Vec3::select(plane.truncate().cmpgt(Vec3::ZERO), bounds.max, bounds.min)) + plane.w
}

pub(super) fn is_within(sides: &[Vec4], pass: &Pass, view: &View, item: &Item, key: &BatchKey) -> bool {
    let state = pass.draw_state(item);
    if item.mesh.primitive_count() == 0 || (state.covers && !view.shows_sky) {
        return false;
    }
    let unbounded = key.layout.topology.is_points() || key.layout.topology.is_strokes() || !state.is_measurable();
    let bounds = item.world_bounds();
    unbounded || !sides.iter().any(|side| farthest_along(*side, &bounds) < 0.0)
}

pub(super) fn depth_plane(camera: &Camera) -> Vec4 {
    -glam::Mat4::from(camera.view_from_world()).row(2)
}

/// The least and greatest view depth in the items' boxes.
pub(crate) fn depth_range<'a>(camera: &Camera, items: impl Iterator<Item = &'a Item>) -> [f32; 2] {
    let plane = depth_plane(camera);
    items.map(Item::world_bounds).fold([f32::MAX, f32::MIN], |[near, far], bounds| {
        [near.min(-farthest_along(-plane, &bounds)), far.max(farthest_along(plane, &bounds))]
    })
}

/// Bits that order as the number does.
pub(super) fn sortable(number: f32) -> u32 {
    let bits = (number + 0.0).to_bits();
    if bits >> 31 == 1 { !bits } else { bits | 1 << 31 }
}
