//! Shadow maps, each fitted to where casters and the receivers in view overlap, as its light sees them.
//!
//! A shadow's edge is a fixed share of the picture wide, and a map gets as many texels as that needs. So a scene looks
//! the same at any scale and in a picture of any size.

mod casters;
mod seen;

use glam::{Affine3A, IVec2, Vec2, Vec3, Vec4};

pub(crate) use self::casters::Casters;
use self::seen::{PlacedBox, Slice};
use super::{Plan, Rect, View};
use crate::scene::{
    Area, Bounds, Camera, Channel, Item, Lens, LightType, PlacedLight, Projection, RenderOptions, facing,
};

/// The filter's radius, in heights of the picture.
const RADIUS: f32 = 1.0 / 130.0;
const TEXELS_IN_RADIUS: f32 = 2.5;
/// A directional light gets another map each time that the distance from the camera has grown by this factor.
const CASCADE_RATIO: f32 = 3.0;
const MOST_CASCADES: f32 = 4.0;
/// A wider spot gets six maps, as a point light does.
const WIDEST_CUTOFF: f32 = 60.0;
const ATLAS_WIDTH: u32 = 4096;

/// One map, which is a part of the atlas.
pub(crate) struct ShadowCell {
    /// Its node's id.
    pub light: u64,
    pub camera: Camera,
    /// The share of its sides that only the filter may reach.
    pub margin: Vec2,
    pub rect: Rect,
}

pub(crate) struct ShadowLayout {
    /// Each light's in a row, the finest first.
    pub cells: Vec<ShadowCell>,
    pub size: [u32; 2],
    /// The filter's radius at a softness of 1, in the world's units. In perspective, at a depth of 1.
    pub radius: f32,
}

struct Fitting<'a> {
    view: &'a View,
    /// None for one that a shader may have moved anywhere.
    casters: Vec<Option<PlacedBox>>,
    whole: Bounds,
    radius: f32,
}

impl ShadowLayout {
    /// None if no shadow is seen. `most` is the longest side that a texture may have.
    pub fn new(plan: &Plan, most: u32) -> Option<Self> {
        let (pass, view) = (&*plan.pass, &plan.view);
        let mut lights: Vec<&PlacedLight> = pass
            .draw_states
            .iter()
            .flat_map(|state| state.all_lights())
            .filter(|placed| placed.light.shadow.is_cast)
            .collect();
        lights.sort_by_key(|placed| placed.id);
        lights.dedup_by_key(|placed| placed.id);
        (!lights.is_empty() && view.options.channel == Channel::Color).then_some(())?;

        let placed = |item: &Item| {
            pass.draw_state(item)
                .is_measurable()
                .then(|| PlacedBox { bounds: item.bounds(), world_from_own: item.world_from_object })
        };
        let casters =
            pass.items.iter().filter(|item| casters::casts(pass.draw_state(item), item)).map(placed).collect();
        let (edges, bounds) = (view.camera.lens.edges(view.aspect()), pass.bounds());
        let scale =
            if view.camera.lens.is_orthographic() { view.camera.world_from_view.matrix3.y_axis.length() } else { 1.0 };
        let fitting = Fitting {
            view,
            casters,
            whole: bounds.widened(Vec3::splat(bounds.size().length())),
            radius: RADIUS * (edges.w - edges.z).abs() * scale,
        };
        let mut cells = Vec::new();
        for light in lights {
            let is_lit = |item: &Item| {
                pass.draw_state(item).receives_shadows
                    && pass.draw_state(item).all_lights().any(|other| other.id == light.id)
            };
            let receivers = pass
                .items
                .iter()
                .zip(&plan.list.keys)
                .filter(|(item, key)| key.lit && !pass.draw_state(item).covers && is_lit(item));
            let anywhere = PlacedBox { bounds: fitting.whole, world_from_own: Affine3A::IDENTITY };
            let position = (light.position - pass.origin.as_dvec3()).as_vec3();
            cells.extend(fitting.cells(
                light,
                position,
                &Vec::from_iter(receivers.map(|(item, _)| placed(item).unwrap_or(anywhere))),
            ));
        }
        let size = pack(&mut cells, most);
        (!cells.is_empty()).then_some(Self { cells, size, radius: fitting.radius })
    }

    /// What draws into one cell, for a pass that sees `view`.
    pub fn view_of(&self, cell: &ShadowCell, view: &View) -> View {
        let ([x, y], side) =
            (cell.rect.origin.map(|place| place as i32), IVec2::from(cell.rect.size.map(|side| side as i32)));
        let min = IVec2::new(x, self.size[1] as i32 - y - side.y);
        View {
            options: RenderOptions { size: self.size, samples: 1, transparency: None, ..view.options },
            nominal_size: self.size,
            camera: cell.camera,
            backdrop: None,
            shows_sky: false,
            tile: Rect::whole(self.size),
            viewport: Some(Area { min, max: min + side }),
        }
    }
}

/// In rows. It shrinks them until they fit, and gives the atlas's size.
fn pack(cells: &mut [ShadowCell], most: u32) -> [u32; 2] {
    loop {
        let (mut next, mut size) = ([0; 2], [0; 2]);
        for rect in cells.iter_mut().map(|cell| &mut cell.rect) {
            if next[0] + rect.size[0] > ATLAS_WIDTH.min(most) {
                next = [0, size[1]];
            }
            (rect.origin, next[0]) = (next, next[0] + rect.size[0]);
            size = [size[0].max(next[0]), size[1].max(next[1] + rect.size[1])];
        }
        if size[0].max(size[1]) <= most.min(2 * ATLAS_WIDTH) || cells.iter().all(|cell| cell.rect.size == [1; 2]) {
            return size;
        }
        cells.iter_mut().for_each(|cell| cell.rect.size = cell.rect.size.map(|side| side.div_ceil(2)));
    }
}

/// Where a light looks.
#[derive(Clone, Copy)]
struct Outlook {
    light_from_world: Affine3A,
    /// The tangent of half its angle. None if its rays are parallel.
    spread: Option<f32>,
}

impl Outlook {
    /// Of the convex body with these corners: across, as places or tangents; and in z, the distance along the light.
    fn footprint(&self, corners: &[Vec3]) -> Bounds {
        let seen =
            || corners.iter().map(|corner| self.light_from_world.transform_point3(*corner) * Vec3::new(1.0, 1.0, -1.0));
        let Some(spread) = self.spread else { return Bounds::around(seen()) };
        let cone = Bounds { min: Vec3::new(-spread, -spread, 0.0), max: Vec3::new(spread, spread, f32::MAX) };
        let is_beside = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y]
            .iter()
            .any(|side| seen().all(|point| side.dot(point.truncate()) > spread * point.z));
        match Bounds::around(seen().map(|point| (point.truncate() / point.z).extend(point.z))) {
            bounds if is_beside || bounds.max.z <= 0.0 => Bounds::EMPTY,
            bounds if bounds.min.z > 0.0 => bounds.intersection(cone),
            bounds => Bounds { max: cone.max.with_z(bounds.max.z), ..cone },
        }
    }
}

impl Fitting<'_> {
    /// Of what `measure` makes of each receiver's part between those depths.
    fn seen(&self, receivers: &[PlacedBox], depths: [f32; 2], measure: impl Fn(&[Vec3]) -> Bounds) -> Bounds {
        let (slice, mut points) = (Slice::new(self.view, depths), Vec::new());
        let measured = |receiver| {
            slice.cut(receiver, &mut points);
            measure(&points)
        };
        receivers.iter().map(measured).fold(Bounds::EMPTY, Bounds::union)
    }

    fn cells(&self, placed: &PlacedLight, position: Vec3, receivers: &[PlacedBox]) -> Vec<ShadowCell> {
        let (lens, view_from_world) = (self.view.camera.lens, self.view.camera.view_from_world());
        let in_view = self.seen(receivers, [lens.near, lens.far], |points| {
            Bounds::around(points.iter().map(|point| -view_from_world.transform_point3(*point)))
        });
        let slack = 1e-3 * in_view.size().length();
        let (near, far) = ((in_view.min.z - slack).max(lens.near), in_view.max.z + slack);
        let outlook = |from: Vec3, direction: Vec3, spread| {
            let turn = facing(-direction, Vec3::Y).unwrap_or_default();
            Outlook { light_from_world: Affine3A::from_rotation_translation(turn, from).inverse(), spread }
        };
        let parts: Vec<(Outlook, [f32; 2])> = match placed.light.kind {
            _ if in_view.is_empty() => Vec::new(),
            LightType::Directional => {
                let count = if lens.is_orthographic() {
                    1.0
                } else {
                    (far / near).log(CASCADE_RATIO).ceil().clamp(1.0, MOST_CASCADES)
                };
                let ratio = (far / near).powf(count.recip()).min(2.0 * CASCADE_RATIO);
                let end = |cascade: i32| if cascade == 0 { near } else { far / ratio.powi(count as i32 - cascade) };
                (0..count as i32)
                    .map(|cascade| (outlook(Vec3::ZERO, placed.direction, None), [end(cascade), end(cascade + 1)]))
                    .collect()
            }
            LightType::Spot if placed.light.cutoff <= WIDEST_CUTOFF => {
                vec![(outlook(position, placed.direction, Some(placed.light.cutoff.to_radians().tan())), [near, far])]
            }
            _ => crate::scene::CUBE_FACES
                .map(|(direction, _)| (outlook(position, direction, Some(1.0)), [near, far]))
                .to_vec(),
        };
        parts.into_iter().filter_map(|(outlook, depths)| self.cell(placed, outlook, receivers, depths)).collect()
    }

    fn cell(
        &self,
        placed: &PlacedLight,
        outlook: Outlook,
        receivers: &[PlacedBox],
        depths: [f32; 2],
    ) -> Option<ShadowCell> {
        let (shadow, lit) = (placed.light.shadow, self.seen(receivers, depths, |points| outlook.footprint(points)));
        // In the units of a footprint.
        let radius = |depth: f32, distance: f32| {
            let in_world = self.radius * if self.view.camera.lens.is_orthographic() { 1.0 } else { depth };
            if outlook.spread.is_some() { (in_world / distance).min(0.05) } else { in_world }
        };
        let blur = Vec2::splat(radius(depths[1], lit.min.z.max(lit.max.z / 4.0)) * shadow.softness).extend(0.0);
        let reached = Bounds { min: lit.min.with_z(f32::MIN), ..lit }.widened(blur.with_z(1e-3 * lit.size().length()));
        let anywhere = PlacedBox { bounds: self.whole, world_from_own: Affine3A::IDENTITY };
        let footprints = self.casters.iter().map(|caster| outlook.footprint(&caster.unwrap_or(anywhere).corners()));
        let cast = footprints.filter(|footprint| footprint.intersects(&reached)).fold(Bounds::EMPTY, Bounds::union);
        let (low, high) = (lit.min.max(cast.min - blur).truncate(), lit.max.min(cast.max + blur).truncate());
        (low.cmple(high).all() && (high - low).is_finite() && high != low).then_some(())?;

        let margin = blur.truncate() + 0.02 * (high - low).max_element();
        let (low, high) = (low - margin, high + margin);
        let edges = Vec4::new(low.x, high.x, low.y, high.y);
        let lens = match outlook.spread {
            None => {
                let slack = 0.05 * (cast.size().z + (high - low).max_element());
                Lens::new(Projection::Orthographic(edges), cast.min.z - slack, cast.max.z + slack)
            }
            Some(_) => {
                Lens::new(Projection::Frustum(edges), (0.9 * cast.min.z).max(cast.max.z / 2000.0), 1.1 * cast.max.z)
            }
        };
        let finest = radius(depths[0].max(depths[1] / 16.0), (lit.min.z + lit.max.z) / 2.0);
        let texel = finest * shadow.softness.max(0.25) / TEXELS_IN_RADIUS;
        let longest = if shadow.softness < 1.0 { ATLAS_WIDTH } else { ATLAS_WIDTH / 2 }
            / if placed.light.kind == LightType::Point { 2 } else { 1 };
        // In steps, so that the atlas seldom changes its size.
        let side = |length: f32| {
            if shadow.size > 0 {
                shadow.size
            } else {
                ((length / texel) as u32).clamp(64, longest).next_multiple_of(64)
            }
        };
        Some(ShadowCell {
            light: placed.id,
            camera: Camera { world_from_view: outlook.light_from_world.inverse(), lens },
            margin: margin / (high - low),
            rect: Rect::whole((high - low).to_array().map(side)),
        })
    }
}
