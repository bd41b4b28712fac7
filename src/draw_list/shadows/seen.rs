//! The part of a box that a camera sees.

use glam::{Affine3A, Vec3, Vec4};

use crate::draw_list::View;
use crate::scene::{Bounds, clipped};

/// The corners of each face, as `Bounds::corners` numbers them.
const FACES: [[usize; 4]; 6] = [[0, 1, 3, 2], [4, 5, 7, 6], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5]];

/// A box that may stand at any angle.
#[derive(Clone, Copy)]
pub(super) struct PlacedBox {
    pub bounds: Bounds,
    pub world_from_own: Affine3A,
}

impl PlacedBox {
    pub fn corners(&self) -> [Vec3; 8] {
        self.bounds.corners().map(|corner| self.world_from_own.transform_point3(corner))
    }
}

/// What a view holds between two depths, in all its tiles.
pub(super) struct Slice {
    /// They face inwards.
    planes: [Vec4; 6],
    corners: [Vec3; 8],
}

impl Slice {
    pub fn new(view: &View, [near, far]: [f32; 2]) -> Self {
        let (camera, ahead) = (&view.camera, crate::draw_list::extent::depth_plane(&view.camera));
        let (clip, edges) = (camera.clip_from_world(view.aspect()), camera.lens.edges(view.aspect()));
        let [x, y, w] = [0, 1, 3].map(|row| clip.row(row));
        let in_view = Bounds { min: Vec3::new(edges.x, edges.z, near), max: Vec3::new(edges.y, edges.w, far) };
        let placed = |corner: Vec3| {
            let spread = if camera.lens.is_orthographic() { 1.0 } else { corner.z };
            camera.world_from_view.transform_point3((corner.truncate() * spread).extend(-corner.z))
        };
        Self {
            planes: [w + x, w - x, w + y, w - y, ahead - Vec4::W * near, Vec4::W * far - ahead],
            corners: in_view.corners().map(placed),
        }
    }

    /// Replaces `points` by the corners of what it shares with the box.
    pub fn cut(&self, placed: &PlacedBox, points: &mut Vec<Vec3>) {
        let corners = placed.corners();
        let inside =
            self.planes.map(|plane| corners.iter().filter(|corner| plane.dot(corner.extend(1.0)) > 0.0).count());
        points.clear();
        if inside == [8; 6] {
            points.extend(corners);
        } else if !inside.contains(&0) {
            for face in FACES {
                let outline = face.map(|corner| corners[corner]).to_vec();
                points.extend(
                    self.planes.iter().fold(outline, |outline, plane| {
                        clipped(&outline, |point| plane.dot(point.extend(1.0))).collect()
                    }),
                );
            }
            let own_from_world = placed.world_from_own.inverse();
            points.extend(
                self.corners
                    .iter()
                    .filter(|corner| placed.bounds.contains(&Bounds::point(own_from_world.transform_point3(**corner)))),
            );
        }
    }
}
