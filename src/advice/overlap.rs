//! Whether two nodes cross in space or cover each other on screen, within a budget.

use glam::{Mat4, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};

use smallvec::SmallVec;

use super::Drawn;
use crate::draw_list::View;
use crate::scene::clipped;
use crate::scene::{Bounds, Item};

/// On the screen nearly all boxes of a large scene are near each other, so that search would always use up a larger budget.
const BOX_TESTS_ON_SCREEN: usize = 200_000;
const BOX_TESTS: usize = 2_000_000;
const TRIANGLE_TESTS: usize = 3_000_000;

/// The side of the triangle that stands for a point: about two pixels.
const DOT: f32 = 0.006;

type Triangle = [Vec3; 3];

/// The first pair, lower index first, whose boxes overlap in their first `axes` axes and that `test` accepts.
pub(super) fn find_pair(
    boxes: &[Bounds],
    axes: usize,
    mut test: impl FnMut(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    // A sweep is cheapest along the axis where the boxes are thinnest for their spread.
    let spread = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union).size();
    let crowding = boxes.iter().map(Bounds::size).sum::<Vec3>() / spread;
    let axis = (0..axes)
        .filter(|axis| !crowding[*axis].is_nan())
        .min_by(|a, b| crowding[*a].total_cmp(&crowding[*b]))
        .unwrap_or(0);
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|a, b| boxes[*a].min[axis].total_cmp(&boxes[*b].min[axis]));
    let pairs = order.iter().enumerate().flat_map(|(at, &a)| {
        let reached = order[at + 1..].iter().take_while(move |b| boxes[**b].min[axis] <= boxes[a].max[axis]);
        reached.map(move |&b| (a.min(b), a.max(b)))
    });
    let overlap =
        |a: &Bounds, b: &Bounds| (0..axes).all(|axis| a.min[axis] <= b.max[axis] && b.min[axis] <= a.max[axis]);
    pairs
        .take(if axes == 2 { BOX_TESTS_ON_SCREEN } else { BOX_TESTS })
        .find(|&(a, b)| overlap(&boxes[a], &boxes[b]) && test(a, b))
}

pub(super) struct Geometry {
    clip_from_world: Mat4,
    is_orthographic: bool,
    budget: usize,
}

impl Geometry {
    pub fn new(view: &View) -> Self {
        Self {
            clip_from_world: view.camera.clip_from_world(view.aspect()),
            is_orthographic: view.camera.lens.is_orthographic(),
            budget: TRIANGLE_TESTS,
        }
    }

    fn spend(&mut self, amount: usize) -> bool {
        self.budget = self.budget.saturating_sub(amount);
        self.budget > 0
    }

    /// None for a point behind the camera. Under perspective z is −1 over the distance, which is linear on screen like
    /// depth, but does not spend its digits on the near plane.
    fn on_screen(&self, clip: Vec4) -> Option<Vec3> {
        (clip.w > 0.0).then(|| clip.xy().extend(if self.is_orthographic { clip.z } else { -1.0 }) / clip.w)
    }

    fn project(&self, point: Vec3) -> Option<Vec3> {
        self.on_screen(self.clip_from_world * point.extend(1.0))
    }

    /// What the near plane leaves of a triangle.
    fn projected(&self, triangle: Triangle) -> impl Iterator<Item = Triangle> + use<> {
        let corners = triangle.map(|corner| self.clip_from_world * corner.extend(1.0));
        let kept: SmallVec<[Vec3; 4]> =
            clipped(&corners, |clip| clip.z + clip.w).filter_map(|clip| self.on_screen(clip)).collect();
        (2..kept.len()).map(move |at| [kept[0], kept[at - 1], kept[at]])
    }

    pub fn screen_bounds(&self, item: &Item) -> Bounds {
        let corners = item
            .mesh
            .facts()
            .bounds
            .corners()
            .map(|corner| self.project(item.world_from_object.transform_point3(corner)));
        if corners.contains(&None) {
            Bounds { min: Vec3::new(-1.0, -1.0, f32::MIN), max: Vec3::ONE }
        } else {
            Bounds::around(corners.into_iter().flatten())
        }
    }

    fn world_triangles(&mut self, item: &Item) -> Vec<Triangle> {
        let triangles = item.mesh.triangles();
        let affordable = if self.spend(8 * triangles.len()) { triangles } else { &[] };
        affordable
            .iter()
            .map(|triangle| item.mesh.corners(triangle).map(|p| item.world_from_object.transform_point3(p)))
            .collect()
    }

    /// Whether any triangles of the two, whose boxes overlap in so many axes, pass `test`.
    fn any_pair(
        &mut self,
        [a, b]: [Vec<Triangle>; 2],
        axes: usize,
        test: impl Fn(&Triangle, &Triangle) -> bool,
    ) -> bool {
        if a.len() * b.len() <= 1024 {
            return self.spend(4 * a.len() * b.len()) && a.iter().any(|a| b.iter().any(|b| test(a, b)));
        }
        let boxes: Vec<_> = a.iter().chain(&b).map(|triangle| Bounds::around(*triangle)).collect();
        let mut accept =
            |i: usize, j: usize| i < a.len() && j >= a.len() && self.spend(4) && test(&a[i], &b[j - a.len()]);
        let found = find_pair(&boxes, axes, &mut accept).is_some();
        self.spend(20 * boxes.len());
        found
    }

    pub fn cross(&mut self, a: &Item, b: &Item) -> bool {
        let tolerance = 1e-4 * a.world_bounds().size().length().min(b.world_bounds().size().length());
        let triangles = [self.world_triangles(a), self.world_triangles(b)];
        self.any_pair(triangles, 3, |a, b| triangles_cross(a, b, tolerance))
    }

    /// A node's visible triangles. Each point, and each end of a line, stands as a small one.
    fn screen_triangles(&mut self, node: &Drawn) -> Vec<Triangle> {
        if !node.key.layout.topology.is_filled() {
            let mesh = &node.item.mesh;
            let vertices = if self.spend(8 * mesh.vertices.len()) { mesh.vertices.positions() } else { &[] };
            let points = vertices
                .iter()
                .filter_map(|vertex| self.project(node.item.world_from_object.transform_point3(*vertex)));
            return points.map(|point| [point, point + Vec3::X * DOT, point + Vec3::Y * DOT]).collect();
        }
        let is_culled = |triangle: &Triangle| {
            node.key.cull(node.state).is_some_and(|mode| mode.culls((area(triangle) > 0.0) != node.key.mirrored))
        };
        let world = self.world_triangles(node.item);
        world
            .into_iter()
            .flat_map(|triangle| self.projected(triangle))
            .filter(|triangle| !is_culled(triangle))
            .collect()
    }

    /// The difference in z that rounding cannot explain.
    pub fn tolerance(&self, z: f32) -> f32 {
        if self.is_orthographic { 1e-6 } else { 1e-4 * z.abs() }
    }

    /// Whether some of `behind` is on screen behind some of `front`.
    pub fn covers(&mut self, front: &Drawn, behind: &Drawn, ties_fail: bool) -> bool {
        let triangles = [front, behind].map(|node| self.screen_triangles(node));
        let tolerance =
            self.tolerance(triangles[0].iter().flatten().fold(0.0, |nearest, corner| corner.z.min(nearest)));
        self.any_pair(triangles, 2, |front, behind| {
            shared_outline(front, behind).is_some_and(|outline| {
                // Its middle, because along the edges of touching surfaces the gap is all rounding.
                let middle = outline.iter().sum::<Vec2>() / outline.len() as f32;
                let gaps = outline
                    .iter()
                    .map(|point| point.lerp(middle, 0.1))
                    .map(|point| depth_at(behind, point) - depth_at(front, point));
                let (least, most) =
                    gaps.fold((f32::MAX, f32::MIN), |(least, most), gap| (least.min(gap), most.max(gap)));
                most > tolerance || (ties_fail && least.abs().max(most.abs()) < tolerance / 10.0)
            })
        })
    }
}

/// Twice the signed area on screen.
fn area([a, b, c]: &Triangle) -> f32 {
    (*b - *a).xy().perp_dot((*c - *a).xy())
}

fn depth_at([a, b, c]: &Triangle, point: Vec2) -> f32 {
    let normal = (*b - *a).cross(*c - *a);
    a.z - normal.xy().dot(point - a.xy()) / normal.z
}

/// The part of the screen that both triangles cover, if it has any area.
fn shared_outline(a: &Triangle, b: &Triangle) -> Option<Vec<Vec2>> {
    let screen = [Vec2::new(-1.0, -1.0), Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];
    let mut outline = screen.to_vec();
    for (triangle, edge) in [a, b].into_iter().flat_map(|triangle| (0..3).map(move |edge| (triangle, edge))) {
        let (from, to, sign) = (triangle[edge].xy(), triangle[(edge + 1) % 3].xy(), area(triangle).signum());
        outline = clipped(&outline, |point| (to - from).perp_dot(point - from) * sign).collect();
    }
    let first = *outline.first()?;
    let twice_area: f32 = outline.windows(2).map(|side| (side[0] - first).perp_dot(side[1] - first)).sum();
    (twice_area.abs() > 1e-5).then_some(outline)
}

/// Whether each passes through the other. Touching is not crossing.
fn triangles_cross(a: &Triangle, b: &Triangle, tolerance: f32) -> bool {
    let [a_normal, b_normal] = [a, b].map(|[p, q, r]| (*q - *p).cross(*r - *p).normalize_or_zero());
    let line = a_normal.cross(b_normal).normalize_or_zero();
    // The stretch of the planes' common line that lies in `triangle`.
    let stretch = |triangle: &Triangle, normal: Vec3, on_plane: Vec3| {
        let heights = triangle.map(|corner| normal.dot(corner - on_plane));
        let straddles = heights.iter().any(|h| *h > tolerance) && heights.iter().any(|h| *h < -tolerance);
        let cut = |(i, j): (usize, usize)| {
            ((heights[i] > 0.0) != (heights[j] > 0.0))
                .then(|| line.dot(triangle[i].lerp(triangle[j], heights[i] / (heights[i] - heights[j]))))
        };
        straddles.then(|| {
            [(0, 1), (1, 2), (2, 0)]
                .into_iter()
                .filter_map(cut)
                .fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at), high.max(at)))
        })
    };
    stretch(a, b_normal, b[0])
        .zip(stretch(b, a_normal, a[0]))
        .is_some_and(|(a, b)| a.1.min(b.1) - a.0.max(b.0) > tolerance)
}
