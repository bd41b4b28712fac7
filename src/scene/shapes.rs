//! The ready-made shapes. All have normals, texture coordinates, and winding that agrees with the normals.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Vec2, Vec3, vec2, vec3};

use super::Bounds;
use super::mesh::MeshData;
use super::vertices::Vertex;

const ARROW_SEGMENTS: u32 = 16;
const ARROW_HEAD_LENGTH: f32 = 0.29;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Box(Bounds),
    Sphere {
        center: Vec3,
        radius: f32,
        rings: u32,
        segments: u32,
    },
    /// Along +X from x = 0, uncapped.
    Frustum {
        bottom: f32,
        top: f32,
        height: f32,
        segments: u32,
    },
    /// In the YZ plane, facing −X; a disc if `inner` is zero.
    Ring {
        inner: f32,
        outer: f32,
        segments: u32,
        degrees: f32,
    },
    Arrow {
        radius: f32,
        length: f32,
    },
    Rectangle {
        corner: Vec2,
        size: Vec2,
    },
    Grid {
        size: Vec2,
        rows: u32,
        columns: u32,
    },
    /// Upright and capped, around the origin.
    Cylinder {
        radius: f32,
        height: f32,
        segments: u32,
    },
    /// A grid around the origin.
    Plane {
        size: Vec2,
        rows: u32,
        columns: u32,
    },
    /// In the XY plane, facing +Z.
    Circle {
        radius: f32,
        segments: u32,
    },
    Torus {
        inner: f32,
        outer: f32,
        major: u32,
        minor: u32,
    },
    Dome {
        radius: f32,
        segments: u32,
        rings: u32,
        fraction: f32,
        image_fraction: f32,
    },
}

impl Shape {
    /// Known before any memory is taken.
    pub fn vertex_count(&self) -> u64 {
        let patch = |columns: u32, rows: u32| (u64::from(columns) + 1).saturating_mul(u64::from(rows) + 1);
        match *self {
            Self::Box(_) => 24,
            Self::Sphere { rings, segments, .. } | Self::Dome { rings, segments, .. } => patch(segments, rings),
            Self::Frustum { segments, .. } | Self::Ring { segments, .. } | Self::Circle { segments, .. } => {
                patch(segments, 1)
            }
            Self::Cylinder { segments, .. } => 3 * patch(segments, 1),
            Self::Arrow { .. } => 4 * patch(ARROW_SEGMENTS, 1),
            Self::Rectangle { .. } => 4,
            Self::Grid { rows, columns, .. } | Self::Plane { rows, columns, .. } => patch(columns, rows),
            Self::Torus { major, minor, .. } => patch(major, minor),
        }
    }

    pub fn mesh(&self) -> MeshData {
        let mut mesh = MeshData::default();

        self.add_to(&mut mesh);
        mesh.is_ready_made = true;
        mesh
    }

    fn add_to(&self, mesh: &mut MeshData) {
        match *self {
            Self::Box(bounds) => add_box(mesh, bounds),
            Self::Sphere { center, radius, rings, segments } => add_patch(mesh, segments, rings, |uv| {
                let direction = spherical(PI * (1.0 - uv.y), 1.0 - uv.x);
                (center + radius * direction, direction, uv)
            }),
            Self::Frustum { bottom, top, height, segments } => add_patch(mesh, segments, 1, |uv| {
                let outward = around_x(-uv.x);
                let normal =
                    (outward * height.abs() + Vec3::X * (bottom - top) * height.signum()).normalize_or(outward);
                (Vec3::X * height * uv.y + outward * (bottom * (1.0 - uv.y) + top * uv.y), normal, uv)
            }),
            Self::Ring { inner, outer, segments, degrees } => add_patch(mesh, segments, 1, |uv| {
                let position = around_x(uv.x * degrees / 360.0) * (outer * (1.0 - uv.y) + inner * uv.y);
                (position, Vec3::NEG_X, 0.5 + vec2(position.z, position.y) / (2.0 * outer.max(inner).max(1e-30)))
            }),
            Self::Arrow { radius, length } => add_arrow(mesh, radius, length),
            Self::Rectangle { corner, size } => {
                add_patch(mesh, 1, 1, |uv| ((corner + size * uv).extend(0.0), Vec3::Z, uv))
            }
            Self::Grid { size, rows, columns } => {
                add_patch(mesh, columns, rows, |uv| (vec3(size.x * uv.x, 0.0, size.y * (1.0 - uv.y)), Vec3::Y, uv));
            }
            Self::Plane { size, rows, columns } => add_patch(mesh, columns, rows, |uv| {
                (vec3(size.x * (uv.x - 0.5), 0.0, size.y * (0.5 - uv.y)), Vec3::Y, uv)
            }),
            Self::Circle { radius, segments } => add_disc(mesh, radius, segments, [Vec3::X, Vec3::Y], Vec3::ZERO),
            Self::Cylinder { radius, height, segments } => {
                add_patch(mesh, segments, 1, |uv| {
                    let outward = vec3(circle(uv.x).x, 0.0, -circle(uv.x).y);
                    ((outward * radius).with_y(height * (uv.y - 0.5)), outward, uv)
                });
                add_disc(mesh, radius, segments, [Vec3::X, Vec3::NEG_Z], Vec3::Y * height / 2.0);
                add_disc(mesh, radius, segments, [Vec3::X, Vec3::Z], Vec3::NEG_Y * height / 2.0);
            }
            Self::Torus { inner, outer, major, minor } => add_patch(mesh, major, minor, |uv| {
                let (outward, tube) = (spherical(FRAC_PI_2, 1.0 - uv.x), circle(uv.y));
                let normal = outward * tube.x + Vec3::Y * tube.y;
                (outward * (inner + outer) / 2.0 + normal * (outer - inner).abs() / 2.0, normal, uv)
            }),
            Self::Dome { radius, segments, rings, fraction, image_fraction } => {
                add_patch(mesh, segments, rings, |uv| {
                    let direction = spherical(FRAC_PI_2 * fraction * (1.0 - uv.y), uv.x);
                    (radius * direction, -direction, vec2(uv.x, 1.0 - image_fraction * (1.0 - uv.y)))
                })
            }
        }
    }
}

/// A point of the unit circle. Whole turns land on the very same point, so seams close.
fn circle(turns: f32) -> Vec2 {
    Vec2::from_angle(turns.fract() * TAU)
}

fn spherical(inclination: f32, turns: f32) -> Vec3 {
    let (sin, cos) = if inclination == PI { (0.0, -1.0) } else { inclination.sin_cos() };
    let around = circle(turns) * sin;
    vec3(around.x, cos, around.y)
}

/// From +Z towards +Y.
fn around_x(turns: f32) -> Vec3 {
    let around = circle(turns);
    vec3(0.0, around.y, around.x)
}

/// Samples `surface` (position, normal, uv) over the unit square.
fn add_patch(mesh: &mut MeshData, columns: u32, rows: u32, surface: impl Fn(Vec2) -> (Vec3, Vec3, Vec2)) {
    let base = mesh.vertices.len() as u32;
    for row in 0..=rows {
        for column in 0..=columns {
            let (position, normal, uv) = surface(vec2(column as f32 / columns as f32, row as f32 / rows as f32));
            mesh.vertices.push(Vertex { normal, uv, ..Vertex::at(position) });
        }
    }
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let a = base + row * (columns + 1) + column;
        let (b, c, d) = (a + 1, a + columns + 2, a + columns + 1);
        for mut triangle in [[a, b, d], [b, c, d]] {
            let [p, q, r] = mesh.corners(&triangle);
            let normal: Vec3 = triangle.iter().map(|index| mesh.vertices.get(*index as usize).normal).sum();
            // Negative sizes and sweeps turn the surface over.
            if mesh.face_normal(&triangle).dot(normal.as_dvec3()) < 0.0 {
                triangle.swap(1, 2);
            }
            // Poles and tips collapse one triangle of each cell.
            if columns * rows == 1 || (p != q && q != r && r != p) {
                mesh.indices.extend(triangle);
            }
        }
    }
}

fn add_disc(mesh: &mut MeshData, radius: f32, segments: u32, [right, up]: [Vec3; 2], center: Vec3) {
    add_patch(mesh, segments, 1, |uv| {
        let point = circle(uv.x) * (1.0 - uv.y);
        (center + (right * point.x + up * point.y) * radius, right.cross(up), 0.5 + point / 2.0)
    });
}

fn add_box(mesh: &mut MeshData, bounds: Bounds) {
    const FACES: [(Vec3, Vec3); 6] = [
        (Vec3::Z, Vec3::Y),
        (Vec3::X, Vec3::Y),
        (Vec3::NEG_Z, Vec3::Y),
        (Vec3::NEG_X, Vec3::Y),
        (Vec3::Y, Vec3::NEG_Z),
        (Vec3::NEG_Y, Vec3::Z),
    ];
    mesh.indices.reserve(36);
    for (normal, up) in FACES {
        let base = mesh.vertices.len() as u32;
        for uv in [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y] {
            let side = normal + up.cross(normal) * (2.0 * uv.x - 1.0) + up * (2.0 * uv.y - 1.0);
            let position = Vec3::select(side.cmpgt(Vec3::ZERO), bounds.max, bounds.min);
            mesh.vertices.push(Vertex { normal, uv, ..Vertex::at(position) });
        }
        mesh.indices.extend([0, 1, 3, 1, 2, 3].map(|corner| base + corner));
    }
}

fn add_arrow(mesh: &mut MeshData, radius: f32, length: f32) {
    let (segments, head) = (ARROW_SEGMENTS, ARROW_HEAD_LENGTH.min(length));
    let shaft = length - head;
    Shape::Ring { inner: 0.0, outer: radius, segments, degrees: 360.0 }.add_to(mesh);
    Shape::Frustum { bottom: radius, top: radius, height: shaft, segments }.add_to(mesh);
    let first_of_head = mesh.vertices.len();
    Shape::Ring { inner: radius, outer: 2.0 * radius, segments, degrees: 360.0 }.add_to(mesh);
    Shape::Frustum { bottom: 2.0 * radius, top: 0.0, height: head, segments }.add_to(mesh);
    mesh.vertices.update(|vertex, index| {
        if index >= first_of_head {
            vertex.position.x += shaft;
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_has_its_size_unit_normals_and_matching_winding() {
        let shapes = [
            (Shape::Box(Bounds::centered(Vec3::ONE, vec3(1.0, 2.0, 3.0))), [0.5, 0.0, -0.5], [1.5, 2.0, 2.5]),
            (
                Shape::Sphere { center: Vec3::X, radius: 2.0, rings: 8, segments: 8 },
                [-1.0, -2.0, -2.0],
                [3.0, 2.0, 2.0],
            ),
            (Shape::Frustum { bottom: 1.0, top: 0.0, height: 3.0, segments: 8 }, [0.0, -1.0, -1.0], [3.0, 1.0, 1.0]),
            (Shape::Ring { inner: 0.0, outer: 2.0, segments: 4, degrees: 90.0 }, [0.0; 3], [0.0, 2.0, 2.0]),
            (Shape::Arrow { radius: 0.1, length: 1.0 }, [0.0, -0.2, -0.2], [1.0, 0.2, 0.2]),
            (Shape::Rectangle { corner: Vec2::ONE, size: vec2(-2.0, 1.0) }, [-1.0, 1.0, 0.0], [1.0, 2.0, 0.0]),
            (Shape::Grid { size: vec2(2.0, 3.0), rows: 2, columns: 5 }, [0.0; 3], [2.0, 0.0, 3.0]),
            (Shape::Plane { size: vec2(2.0, 4.0), rows: 2, columns: 1 }, [-1.0, 0.0, -2.0], [1.0, 0.0, 2.0]),
            (Shape::Circle { radius: 2.0, segments: 8 }, [-2.0, -2.0, 0.0], [2.0, 2.0, 0.0]),
            (Shape::Cylinder { radius: 1.0, height: 4.0, segments: 8 }, [-1.0, -2.0, -1.0], [1.0, 2.0, 1.0]),
            (Shape::Torus { inner: 1.0, outer: 2.0, major: 8, minor: 8 }, [-2.0, -0.5, -2.0], [2.0, 0.5, 2.0]),
            (
                Shape::Dome { radius: 5.0, segments: 8, rings: 4, fraction: 1.0, image_fraction: 1.0 },
                [-5.0, 0.0, -5.0],
                [5.0; 3],
            ),
        ];
        for (shape, min, max) in shapes {
            let mesh = shape.mesh();
            let bounds = mesh.facts().bounds;
            assert!(bounds.min.abs_diff_eq(min.into(), 1e-5) && bounds.max.abs_diff_eq(max.into(), 1e-5), "{shape:?}");
            assert_eq!(mesh.vertices.len() as u64, shape.vertex_count(), "{shape:?}");
            assert!(mesh.vertices.iter().any(|vertex| vertex.uv != Vec2::ZERO), "{shape:?}");
            for triangle in mesh.triangles() {
                for vertex in triangle.map(|index| mesh.vertices.get(index as usize)) {
                    assert!(vertex.normal.is_normalized(), "{shape:?}");
                    assert!(mesh.face_normal(triangle).dot(vertex.normal.as_dvec3()) > 0.0, "{shape:?}");
                }
            }
        }
    }
}
