//! What lies under a point of the picture, found without a device.

use glam::{DMat4, DVec2, DVec3, Vec2, Vec3};

use super::{View, as_seen};
use crate::scene::{Bounds, ColorMask, DrawMode, Frame, Item, Pass, RenderOptions, mirrors};

/// In pixels. Nobody hits a thin line exactly.
const LEAST_REACH: f64 = 2.0;

pub(crate) struct Picked {
    /// Of the node.
    pub id: u64,
    pub instance: Option<u32>,
    pub position: Vec3,
    /// On the camera's side.
    pub normal: Vec3,
}

/// `share` is of the picture's size, from the top left. The overlay comes first.
pub(crate) fn pick(frame: &Frame, options: &RenderOptions, share: Vec2) -> Option<Picked> {
    let main = View::new(frame, options);
    let on_overlay = frame.overlay.as_ref().and_then(|overlay| pick_in(overlay, &main.of_pass(overlay, 0), share));
    on_overlay.or_else(|| pick_in(frame.main(), &main, share))
}

/// From the near plane at 0 to the far plane at 1, in the pass's coordinates.
struct Ray {
    start: DVec3,
    span: DVec3,
    clip_from_world: DMat4,
    /// The point that it goes through, and half the picture, in pixels from the centre.
    pixel: DVec2,
    half: DVec2,
}

/// How far along the ray, and the normal there.
type Hit = (f64, DVec3);

fn pick_in(pass: &Pass, view: &View, share: Vec2) -> Option<Picked> {
    let (pass, camera) = (as_seen(pass, view), view.camera);
    let clip_from_world = camera.lens.clip_from_view(view.aspect()).as_dmat4()
        * glam::Mat4::from(camera.world_from_view).as_dmat4().inverse();
    let (point, half) = ((share.as_dvec2() * 2.0 - 1.0) * DVec2::new(1.0, -1.0), view.frame().size().as_dvec2() / 2.0);
    let [start, end] = [-1.0, 1.0].map(|depth| clip_from_world.inverse().project_point3(point.extend(depth)));
    let ray = Ray { start, span: end - start, clip_from_world, pixel: point * half, half };

    let mut nearest = None::<(&Item, Hit)>;
    for item in
        pass.placed_items().filter(|item| item.opacity > 0.0 && pass.draw_state(item).color_mask != ColorMask::NONE)
    {
        let state = pass.draw_state(item);
        let is_kept = |(along, _): &Hit| {
            let point = ray.start + ray.span * *along + pass.origin.as_dvec3();
            (0.0..=1.0).contains(along)
                && state.clip_planes.iter().all(|plane| (point - plane.point).dot(plane.normal.as_dvec3()) >= 0.0)
        };
        let hit = ray.hits(&pass, item, view).into_iter().filter(is_kept).min_by(|a, b| a.0.total_cmp(&b.0));
        // As depth would decide it: text and lines win a tie.
        let wins = |(along, _): &Hit| {
            !state.depth.test
                || nearest.is_none_or(|(_, (best, _))| *along < best * if state.is_ink() { 1.0 + 1e-6 } else { 1.0 })
        };
        nearest = hit.filter(wins).map(|hit| (item, hit)).or(nearest);
    }
    nearest.map(|(item, (along, normal))| Picked {
        id: item.label.id,
        instance: item.instance(),
        position: (ray.start + ray.span * along + pass.origin.as_dvec3()).as_vec3(),
        normal: (normal.normalize_or_zero() * -normal.dot(ray.span).signum()).as_vec3() + 0.0,
    })
}

impl Ray {
    fn hits(&self, pass: &Pass, item: &Item, view: &View) -> Vec<Hit> {
        let (mesh, state, world) =
            (item.shape(), pass.draw_state(item), glam::Mat4::from(item.world_from_object).as_dmat4());
        let placed = |index: u32| world.transform_point3(mesh.vertices.positions()[index as usize].as_dvec3());
        let reach = |pixels: f32| LEAST_REACH.max(f64::from(pixels) / 2.0);
        match mesh.mode {
            DrawMode::Triangles if !self.meets(item.world_bounds()) => Vec::new(),
            // The gaps between words count too.
            DrawMode::Triangles if state.glyphs.is_some() => {
                let [a, b, c, d, ..] =
                    mesh.facts().bounds.corners().map(|corner| world.transform_point3(corner.as_dvec3()));
                [[a, b, c], [b, d, c]].into_iter().filter_map(|corners| self.through(corners)).collect()
            }
            DrawMode::Triangles => {
                let is_culled = |(_, normal): &Hit| {
                    state.cull.is_some_and(|mode| {
                        mode.culls((normal.dot(self.span) < 0.0) != mirrors(item.world_from_object.matrix3))
                    })
                };
                mesh.triangles()
                    .iter()
                    .filter_map(|triangle| self.through(triangle.map(placed)))
                    .filter(|hit| !is_culled(hit))
                    .collect()
            }
            DrawMode::Points => mesh
                .indices
                .iter()
                .filter_map(|index| self.past([placed(*index); 2], reach(state.point.size)))
                .collect(),
            DrawMode::Lines | DrawMode::LineStrip => {
                let width = state.stroke.map_or(1.0, |stroke| stroke.width * view.pixels_per_unit(pass));
                mesh.segments()
                    .chain(mesh.arrowheads.iter().copied())
                    .filter_map(|ends| self.past(ends.map(placed), reach(width)))
                    .collect()
            }
        }
    }

    fn meets(&self, bounds: Bounds) -> bool {
        let margin = 1e-5 * f64::from(bounds.min.abs().max(bounds.max.abs()).max_element()) + 1e-30;
        let [low, high] = [bounds.min.as_dvec3() - margin, bounds.max.as_dvec3() + margin]
            .map(|corner| (corner - self.start) / self.span);
        low.min(high).max_element() <= low.max(high).min_element()
    }

    fn through(&self, corners: [DVec3; 3]) -> Option<Hit> {
        let [a, b, c] = corners.map(|corner| corner - self.start);
        let (normal, sides) =
            ((b - a).cross(c - a), DVec3::from([a.cross(b), b.cross(c), c.cross(a)].map(|side| side.dot(self.span))));
        (sides.min_element() >= 0.0 || sides.max_element() <= 0.0)
            .then(|| (normal.dot(a) / normal.dot(self.span), normal))
    }

    /// If the ray passes within `reach` pixels of the segment.
    fn past(&self, [a, b]: [DVec3; 2], reach: f64) -> Option<Hit> {
        let across = |vector: DVec3| vector.reject_from(self.span);
        let share = across(self.start - a).dot(across(b - a)) / across(b - a).length_squared();
        let point = a.lerp(b, if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 });
        let on_screen = self.clip_from_world.project_point3(point).truncate() * self.half;
        (on_screen.distance(self.pixel) <= reach)
            .then(|| ((point - self.start).dot(self.span) / self.span.length_squared(), -self.span))
    }
}
