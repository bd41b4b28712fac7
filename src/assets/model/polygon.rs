//! Cuts faces, concave or not, and strips into triangles.

use glam::DVec3;

use crate::scene::Vertices;

/// Appends triangles that wind as the face does. The corners must be in range.
pub(super) fn triangulate(vertices: &Vertices, corners: &[u32], indices: &mut Vec<u32>) {
    let point = |at: usize| vertices.positions()[corners[at % corners.len()] as usize].as_dvec3();
    let fan = (2..corners.len()).flat_map(|at| [corners[0], corners[at - 1], corners[at]]);
    if corners.len() <= 3 {
        return indices.extend(fan);
    }
    let turn = |a: usize, b: usize, c: usize| (point(b) - point(a)).cross(point(c) - point(a));
    let normal = (2..corners.len()).map(|at| turn(0, at - 1, at)).sum::<DVec3>().normalize_or_zero();
    if normal == DVec3::ZERO || (0..corners.len()).all(|at| turn(at, at + 1, at + 2).dot(normal) >= 0.0) {
        return indices.extend(fan);
    }
    let (u, v) = normal.any_orthonormal_pair();
    let flat: Vec<f64> = (0..corners.len()).flat_map(|at| [u, v].map(|axis| axis.dot(point(at) - point(0)))).collect();
    match earcutr::earcut(&flat, &[], 2) {
        Ok(cut) if !cut.is_empty() => {
            for &[a, b, c] in cut.as_chunks().0 {
                indices
                    .extend(if turn(a, b, c).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }.map(|at| corners[at]));
            }
        }
        _ => indices.extend(fan),
    }
}

/// Triangles that all wind as the first does.
pub(super) fn strip(corners: &[u32]) -> impl Iterator<Item = u32> {
    (2..corners.len()).flat_map(|at| [at - 2, at - 1 + at % 2, at - at % 2].map(|at| corners[at]))
}
