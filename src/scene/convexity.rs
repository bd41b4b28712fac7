//! Whether a mesh is a closed, convex solid.

use glam::Vec3;

use super::MeshData;

const MOST_TRIANGLES: usize = 64;

/// Each once, if it is one.
pub(super) fn corners(mesh: &MeshData) -> Option<Vec<Vec3>> {
    let triangles = Some(mesh.triangles()).filter(|all| all.len() <= MOST_TRIANGLES && !mesh.facts().planar)?;
    let (mut corners, mut edges) = (Vec::new(), Vec::new());
    for triangle in triangles {
        // Only equal positions make a seam that no pixel slips through.
        let [a, b, c] = mesh.corners(triangle).map(|corner| {
            corners.iter().position(|known| *known == corner).unwrap_or_else(|| {
                corners.push(corner);
                corners.len() - 1
            })
        });
        edges.extend([[a, b], [b, c], [c, a]]);
    }
    let mut reversed = Vec::from_iter(edges.iter().map(|[from, to]| [*to, *from]));
    edges.sort_unstable();
    reversed.sort_unstable();
    let tolerance = 1e-6 * f64::from(mesh.facts().bounds.size().min_element());
    let has_all_behind = |triangle: &[u32; 3]| {
        let (normal, point) = (mesh.face_normal(triangle).normalize_or_zero(), mesh.corners(triangle)[0].as_dvec3());
        corners.iter().all(|corner| normal.dot(corner.as_dvec3() - point) <= tolerance)
    };
    (edges == reversed && triangles.iter().all(has_all_behind)).then_some(corners)
}
