//! Normals for a model that has none: smooth over gentle bends, sharp at edges.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::scene::MeshData;

const CREASE_DEGREES: f64 = 50.0;
/// Beyond this many faces around a point, as at the hub of a fan, a sample of them does as well.
const MOST_NEIGHBOURS: usize = 64;

pub(super) fn with_creases(mesh: &MeshData) -> MeshData {
    let place = |index: &u32| (mesh.vertices.positions()[*index as usize] + 0.0).to_array().map(f32::to_bits);
    let mut around = FxHashMap::<[u32; 3], Vec<DVec3>>::default();
    for triangle in mesh.triangles() {
        triangle.iter().for_each(|index| around.entry(place(index)).or_default().push(mesh.face_normal(triangle)));
    }
    let least = CREASE_DEGREES.to_radians().cos();
    let mut normals = Vec::with_capacity(mesh.indices.len());
    for triangle in mesh.triangles() {
        let own = mesh.face_normal(triangle).normalize_or_zero();
        for index in triangle {
            let faces = &around[&place(index)];
            let sample = faces.iter().step_by(faces.len().div_ceil(MOST_NEIGHBOURS));
            let sum: DVec3 = sample.filter(|face| face.normalize_or_zero().dot(own) > least).sum();
            normals.push(sum.normalize_or(own).as_vec3());
        }
    }
    let mut shaded = mesh.picked(mesh.triangles().as_flattened());
    shaded.vertices.update(|vertex, index| vertex.normal = normals[index]);
    shaded.eliminate_duplicate_vertices();
    shaded
}
