//! Finds solid items that others cover entirely, for a driver that takes longer to draw a box than this does to drop it.
//!
//! From near to far, each item's rectangle is tested against a bit for each pixel, which convex solids in front have
//! set. Every margin errs towards drawing, so no pixel changes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use glam::{Mat4, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};
use smallvec::SmallVec;

use super::extent::sortable;
use super::{BatchKey, View};
use crate::scene::{ColorMask, Comparison, CullMode, DrawState, Item, Pass, PolygonOffset};
use crate::shader::{Output, Topology};

/// With fewer items, or fewer layers of them, it does not pay.
const LEAST_ITEMS: usize = 1000;
const LEAST_LAYERS: f32 = 3.0;
const SAMPLED_ITEMS: usize = 128;
/// In pixels. Vulkan lets a driver move a vertex by a sixteenth, and of four samples none is farther than this from the centre.
const SNAPPING: f32 = 1.0 / 16.0;
const SAMPLE_REACH: f32 = 0.375;
/// How much of a sum's largest term the device's arithmetic and ours may differ by.
const ROUNDING: f32 = 8.0 * f32::EPSILON;

/// Among such items, the nearest at each sample is all that stays.
pub(super) fn is_solid(state: &DrawState, key: &BatchKey) -> bool {
    key.output == Output::Direct
        && key.layout.topology == Topology::Triangles
        && key.writes_depth
        && key.blend(state).is_none()
        && !(key.posed || key.is_glass(state) || state.covers || state.is_ink())
        && matches!(state.depth_function(), Comparison::Less | Comparison::LessEqual)
        && state.color_mask == ColorMask::ALL
        && state.polygon_offset == PolygonOffset::default()
        && (state.stencil.is_none() && state.program.is_none())
}

fn has_no_holes(state: &DrawState) -> bool {
    state.alpha_test.mode == Comparison::Always
        && state.clip_planes.is_empty()
        && state.scissor.is_none()
        && state.cull != Some(CullMode::FrontAndBack)
        && state.physical.as_ref().is_none_or(|physical| physical.textures().next().is_none())
}

/// Around an item, with the margins. x and y are the tile's pixels, and z is depth from −1 to 1.
struct Footprint {
    low: Vec3,
    high: Vec3,
    margin: f32,
}

struct Projector {
    pixel_from_world: Mat4,
    /// Bounds the terms of that product.
    largest_terms: Mat4,
    margin: f32,
}

impl Projector {
    fn new(view: &View) -> Self {
        let (frame, tile) = (view.frame(), UVec2::from(view.tile.origin).as_vec2());
        let (half, camera) = (frame.size() / 2.0, &view.camera);
        let pixel_from_clip = Mat4::from_translation((frame.min.as_vec2() + half - tile).extend(0.0))
            * Mat4::from_scale(half.extend(1.0));
        let terms = pixel_from_clip.abs()
            * camera.lens.clip_from_view(view.aspect()).abs()
            * Mat4::from(camera.view_from_world()).abs();
        let margin = SNAPPING + if view.options.samples > 1 { SAMPLE_REACH } else { 0.0 };
        Self { pixel_from_world: pixel_from_clip * camera.clip_from_world(view.aspect()), largest_terms: terms, margin }
    }

    /// None for one that reaches through the near plane.
    fn footprint(&self, item: &Item) -> Option<Footprint> {
        let (bounds, world) = (item.bounds(), Mat4::from(item.world_from_object));
        let (matrix, size) = (self.pixel_from_world * world, bounds.size());
        let (first, [x, y, z]) =
            (matrix * bounds.min.extend(1.0), [matrix.x_axis * size.x, matrix.y_axis * size.y, matrix.z_axis * size.z]);
        let (mut low, mut high, mut least_w) = (Vec4::INFINITY, Vec4::NEG_INFINITY, f32::INFINITY);
        for corner in [first, first + x, first + y, first + x + y].into_iter().flat_map(|corner| [corner, corner + z]) {
            let point = corner / corner.w;
            (low, high, least_w) = (low.min(point), high.max(point), least_w.min(corner.w));
        }
        let error = ROUNDING / least_w
            * (self.largest_terms * (world.abs() * bounds.min.abs().max(bounds.max.abs()).extend(1.0)));
        let error = (error + low.abs().max(high.abs()) * error.w).truncate();
        let margin = self.margin + error.xy().max_element();
        let reach = Vec3::new(margin, margin, error.z);
        let (low, high) = (low.truncate() - reach, high.truncate() + reach);
        (least_w > 0.0 && low.z > -1.0 && low.is_finite() && high.is_finite()).then_some(Footprint {
            low,
            high,
            margin,
        })
    }

    /// Counter-clockwise, by Andrew's monotone chain.
    fn outline(&self, item: &Item) -> SmallVec<[Vec2; 16]> {
        let matrix = self.pixel_from_world * Mat4::from(item.world_from_object);
        let mut points: SmallVec<[Vec2; 16]> =
            item.mesh.solid_corners().iter().map(|corner| matrix.project_point3(*corner).xy()).collect();
        points.sort_unstable_by_key(|point| (sortable(point.x), sortable(point.y)));
        let mut hull = SmallVec::<[Vec2; 16]>::new();
        for _ in ["lower", "upper"] {
            let start = hull.len();
            for point in &points {
                while matches!(hull[start..], [.., a, b] if (b - a).perp_dot(*point - a) <= 0.0) {
                    hull.pop();
                }
                hull.push(*point);
            }
            hull.pop();
            points.reverse();
        }
        hull
    }
}

/// A bit for each pixel whose samples are all covered.
struct Coverage {
    size: [u32; 2],
    bytes: Vec<u8>,
}

/// So many bits fit in a word that starts at the first one's byte.
const BITS_AT_ONCE: u32 = 56;

impl Coverage {
    fn new(size: [u32; 2]) -> Self {
        Self { size, bytes: vec![0; size[0].div_ceil(8) as usize * size[1] as usize + 8] }
    }

    /// The pixels whose centres lie between.
    fn between(&self, axis: usize, low: f32, high: f32) -> Range<u32> {
        ((low + 0.5) as u32)..((high + 0.5) as u32).min(self.size[axis])
    }

    /// The word that holds the first of these pixels, and the bits of as many as fit.
    #[inline]
    fn word(&mut self, row: u32, columns: Range<u32>) -> (&mut [u8; 8], u64) {
        let start = (row * self.size[0].div_ceil(8) + columns.start / 8) as usize;
        let mask = (1 << (columns.end - columns.start).min(BITS_AT_ONCE)) - 1;
        (&mut self.bytes[start..start + 8].as_chunks_mut().0[0], mask << (columns.start % 8))
    }

    fn hides(&mut self, Footprint { low, high, .. }: &Footprint) -> bool {
        let (columns, rows) = (self.between(0, low.x, high.x), self.between(1, low.y, high.y));
        columns.clone().step_by(BITS_AT_ONCE as usize).all(|first| {
            rows.clone().all(|row| {
                let (word, mask) = self.word(row, first..columns.end);
                u64::from_le_bytes(*word) & mask == mask
            })
        })
    }

    #[inline]
    fn cover_row(&mut self, row: u32, mut columns: Range<u32>) {
        while !columns.is_empty() {
            let (word, mask) = self.word(row, columns.clone());
            *word = (u64::from_le_bytes(*word) | mask).to_le_bytes();
            columns.start += BITS_AT_ONCE;
        }
    }

    fn cover(&mut self, outline: &[Vec2], margin: f32) {
        let (bottom, top) =
            outline.iter().fold((f32::MAX, f32::MIN), |(bottom, top), point| (bottom.min(point.y), top.max(point.y)));
        // Each as x = start + slope × y, moved inwards by the margin.
        let mut sides: [SmallVec<[(Vec2, f32); 8]>; 2] = Default::default();
        for (from, to) in outline.iter().zip(outline.iter().cycle().skip(1)).filter(|(from, to)| from.y != to.y) {
            let step = *to - *from;
            sides[usize::from(step.y > 0.0)]
                .push((from.with_x(from.x - margin * step.abs().element_sum() / step.y), step.x / step.y));
        }
        let rows = self.between(1, bottom + margin, top - margin);
        for first in rows.clone().step_by(4) {
            let heights = first as f32 + Vec4::new(0.5, 1.5, 2.5, 3.5);
            let crossings = |(start, slope): &(Vec2, f32)| start.x + *slope * (heights - start.y);
            let left = (sides[0].iter().map(crossings).fold(Vec4::ZERO, Vec4::max) + 0.5).to_array();
            let right =
                (sides[1].iter().map(crossings).fold(Vec4::splat(self.size[0] as f32), Vec4::min) + 0.5).to_array();
            for (row, (left, right)) in
                (first..rows.end).zip(left.into_iter().zip(right)).filter(|(_, (left, right))| left < right)
            {
                self.cover_row(row, left as u32..right as u32);
            }
        }
    }
}

/// How many of the items that can hide others lie over each other, on average.
fn layers(pass: &Pass, projector: &Projector, items: &[u32], size: Vec2) -> f32 {
    let (mut area, mut all_low, mut all_high) = (0.0, size, Vec2::ZERO);
    // Not at even steps, which could all fall on one row of a lattice.
    let sample = (0..SAMPLED_ITEMS)
        .map(|count| &pass.items[items[((count as f64 * 0.618_034).fract() * items.len() as f64) as usize] as usize]);
    for (item, Footprint { low, high, margin }) in sample.filter_map(|item| Some((item, projector.footprint(item)?))) {
        let [low, high] = [low.xy() + margin, high.xy() - margin].map(|corner| corner.clamp(Vec2::ZERO, size));
        (all_low, all_high) = (all_low.min(low), all_high.max(high));
        area += if item.mesh.solid_corners().is_empty() {
            0.0
        } else {
            (high - low - 2.0 * margin).max(Vec2::ZERO).element_product()
        };
    }
    area * (items.len() / SAMPLED_ITEMS) as f32 / (all_high - all_low).element_product().max(1.0)
}

/// The items that may show, in their order; or none if looking does not pay. All must be solid. Restless ones stay, and hide nothing.
pub(super) fn exposed(pass: &Pass, view: &View, items: &[u32], is_restless: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
    let (projector, size) = ((items.len() >= LEAST_ITEMS).then(|| Projector::new(view))?, view.tile.size);
    if layers(pass, &projector, items, UVec2::from(size).as_vec2()) < LEAST_LAYERS {
        return None;
    }
    let item = |place: usize| &pass.items[items[place] as usize];
    let footprints = Vec::from_iter(
        (0..items.len()).map(|place| projector.footprint(item(place)).filter(|_| !is_restless(items[place]))),
    );
    let keyed = |(place, footprint): (usize, &Option<Footprint>)| {
        Some(u64::from(sortable(footprint.as_ref()?.low.z)) << 32 | place as u64)
    };
    let mut near_to_far = Vec::from_iter(footprints.iter().enumerate().filter_map(keyed));
    near_to_far.sort_unstable();

    let mut coverage = Coverage::new(size);
    // An item covers only what begins behind its own far end.
    let (mut is_hidden, mut waiting) = (vec![false; items.len()], BinaryHeap::<Reverse<(u32, usize)>>::new());
    for (near, place) in near_to_far.into_iter().map(|key| ((key >> 32) as u32, key as u32 as usize)) {
        while let Some(&Reverse((_, solid))) = waiting.peek().filter(|Reverse((far, _))| *far < near) {
            waiting.pop();
            coverage.cover(&projector.outline(item(solid)), footprints[solid].as_ref()?.margin);
        }
        let footprint = footprints[place].as_ref()?;
        is_hidden[place] = coverage.hides(footprint);
        if !is_hidden[place]
            && footprint.high.z < 1.0
            && has_no_holes(pass.draw_state(item(place)))
            && !item(place).mesh.solid_corners().is_empty()
        {
            waiting.push(Reverse((sortable(footprint.high.z), place)));
        }
    }
    Some(items.iter().zip(is_hidden).filter_map(|(item, is_hidden)| (!is_hidden).then_some(*item)).collect())
}
