//! From a primitive's vertices to one pixel, and what comes nearest to a pixel that stays empty. The host works both
//! out, so neither is known of vertices that a shader moves.

use std::sync::Arc;

use glam::{DMat3, DVec3, Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::Plan;
use crate::scene::{DrawMode, Item, Label, clipped, normal_transform};
use crate::shader::Topology;

/// Past so many, the search for the nearest gives up.
const MOST_TRIANGLES: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Corner {
    pub object: Vec3,
    pub world: DVec3,
    pub clip: Vec4,
    /// Pixels from the top left, and the depth.
    pub window: Vec3,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Way {
    pub corners: Vec<Corner>,
    /// What follows is known only in a filled triangle. The shares are corrected for perspective.
    pub barycentric: Option<Vec3>,
    pub uv: Option<Vec2>,
    /// In the world, on the side that is seen.
    pub normal: Option<Vec3>,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Miss {
    TooNear,
    TooFar,
    /// By so many pixels.
    Beside(f32),
    Behind,
}

#[derive(Clone, Debug)]
pub(crate) struct NearMiss {
    pub label: Arc<Label>,
    pub why: Miss,
}

impl Plan<'_> {
    fn clip_from(&self, item: &Item) -> Mat4 {
        self.view.camera.clip_from_world(self.view.aspect()) * Mat4::from(item.world_from_object)
    }

    /// Its centre, from −1 to 1. `pixel` is in the tile, from the bottom left.
    fn in_view(&self, pixel: [u32; 2]) -> Vec2 {
        let (frame, place) = (self.view.frame(), glam::UVec2::from(pixel) + glam::UVec2::from(self.view.tile.origin));
        (place.as_vec2() + 0.5 - frame.min.as_vec2()) / frame.size() * 2.0 - 1.0
    }

    pub fn way(&self, index: u32, primitive: usize, pixel: [u32; 2], faces_front: bool) -> Way {
        let (item, topology, frame) =
            (&self.pass.items[index as usize], self.list.keys[index as usize].layout.topology, self.view.frame());
        let (mesh, state) = (item.shape(), self.pass.draw_state(item));
        let indices = match topology {
            _ if !state.is_measurable() || state.is_ink() => None,
            Topology::Triangles | Topology::TwoSided => {
                mesh.triangles().get(primitive).map(|triangle| triangle.to_vec())
            }
            Topology::Lines => mesh.segments().nth(primitive).map(Vec::from),
            Topology::Points => mesh.indices.get(primitive).map(|index| vec![*index]),
            _ => None,
        };
        let vertices: Vec<_> =
            indices.unwrap_or_default().into_iter().map(|index| mesh.vertices.get(index as usize)).collect();
        let corner = |object: Vec3| {
            let clip = self.clip_from(item) * object.extend(1.0);
            let share = clip.xyz() / clip.w * 0.5 + 0.5;
            let from_bottom = frame.min.as_vec2() + share.truncate() * frame.size();
            let world = item.world_from_object.transform_point3(object).as_dvec3() + self.pass.origin.as_dvec3();
            Corner {
                object,
                world,
                clip,
                window: Vec3::new(from_bottom.x, self.view.options.size[1] as f32 - from_bottom.y, share.z),
            }
        };
        let corners: Vec<_> = vertices.iter().map(|vertex| corner(vertex.position)).collect();
        let ([a, b, c], [first, second, third]) = (
            match &corners[..] {
                [a, b, c] => [a, b, c],
                _ => return Way { corners, ..Way::default() },
            },
            [0, 1, 2].map(|at| vertices[at]),
        );
        let shares = DMat3::from_cols(a.clip.xyw().as_dvec3(), b.clip.xyw().as_dvec3(), c.clip.xyw().as_dvec3())
            .inverse()
            * self.in_view(pixel).as_dvec2().extend(1.0);
        let shares = (shares / shares.element_sum()).as_vec3();
        let turn = normal_transform(item.world_from_object.matrix3);
        let normal = turn(first.normal) * shares.x + turn(second.normal) * shares.y + turn(third.normal) * shares.z;
        Way {
            barycentric: shares.is_finite().then_some(shares),
            uv: mesh.vertices.has_uvs().then(|| first.uv * shares.x + second.uv * shares.y + third.uv * shares.z),
            normal: normal.try_normalize().map(|normal| if faces_front { normal } else { -normal } + 0.0),
            corners,
        }
    }

    pub fn near_miss(&self, pixel: [u32; 2]) -> Option<NearMiss> {
        let (half, mut budget) = (self.view.frame().size() / 2.0, MOST_TRIANGLES);
        let of_item = |item: &Item| {
            let (mesh, matrix) = (item.shape(), self.clip_from(item));
            budget = budget.checked_sub(mesh.primitive_count())?;
            let miss = |indices: &[u32]| {
                miss(
                    &Vec::from_iter(
                        indices.iter().map(|index| matrix * mesh.vertices.positions()[*index as usize].extend(1.0)),
                    ),
                    self.in_view(pixel),
                    half,
                )
            };
            let size = match mesh.mode {
                DrawMode::Triangles => 3,
                DrawMode::Lines | DrawMode::LineStrip => 2,
                DrawMode::Points => 1,
            };
            let primitives =
                mesh.indices.windows(size).step_by(if mesh.mode == DrawMode::LineStrip { 1 } else { size });
            Some(NearMiss {
                label: item.label.clone(),
                why: primitives.map(miss).reduce(|a, b| if b < a { b } else { a })?,
            })
        };
        let measured = self.pass.items.iter().filter(|item| self.pass.draw_state(item).is_measurable());
        measured.filter_map(of_item).reduce(|a, b| if b.why < a.why { b } else { a })
    }
}

/// `half` is half the view's size in pixels.
fn miss(corners: &[Vec4], point: Vec2, half: Vec2) -> Miss {
    let outline: Vec<Vec3> = clipped(corners, |corner| corner.w - 1e-6).map(|corner| corner.xyz() / corner.w).collect();
    let sides = || {
        outline
            .iter()
            .zip(outline.iter().cycle().skip(1))
            .map(|(from, to)| [from, to].map(|end| (end.truncate() - point) * half))
    };
    let covers = outline.len() > 2
        && (sides().all(|[from, to]| from.perp_dot(to) > 0.0) || sides().all(|[from, to]| from.perp_dot(to) < 0.0));
    let distance = |[from, to]: [Vec2; 2]| {
        from.lerp(to, (from.dot(from - to) / from.distance_squared(to).max(1e-20)).clamp(0.0, 1.0)).length()
    };
    match sides().map(distance).reduce(f32::min) {
        None => Miss::Behind,
        Some(_) if covers && outline.iter().any(|corner| corner.z < -1.0) => Miss::TooNear,
        Some(_) if covers && outline.iter().any(|corner| corner.z > 1.0) => Miss::TooFar,
        Some(pixels) => Miss::Beside(if covers { 0.0 } else { pixels }),
    }
}
