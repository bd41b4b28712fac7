//! Makes a mesh from a file fit to draw: every index in range, and every number finite.

use glam::{Vec2, Vec3, Vec4};

use super::flaws::Flaws;
use crate::scene::{DrawMode, MeshData};

pub(super) fn repaired(mut mesh: MeshData, flaws: &mut Flaws) -> MeshData {
    drop_broken_primitives(&mut mesh, flaws);
    mesh.vertices.update(|vertex, _| {
        if !vertex.uv.is_finite() {
            flaws.note("a texture coordinate is not a finite number", "it is taken as 0", None);
            vertex.uv = Vec2::ZERO;
        }
        if !vertex.color.is_finite() {
            flaws.note("a colour is not a finite number", "it is taken as white", None);
            vertex.color = Vec4::ONE;
        }
    });
    complete_normals(&mut mesh, flaws);
    mesh
}

fn drop_broken_primitives(mesh: &mut MeshData, flaws: &mut Flaws) {
    let count = mesh.vertices.len();
    let all_finite = mesh.vertices.iter().all(|vertex| vertex.position.is_finite());
    if all_finite && mesh.indices.iter().all(|index| (*index as usize) < count) {
        return;
    }
    mesh.split_strip();
    let (corners, what) = match mesh.mode {
        DrawMode::Triangles => (3, "face"),
        DrawMode::Lines | DrawMode::LineStrip => (2, "line"),
        DrawMode::Points => (1, "point"),
    };
    let (mut past_the_end, vertices) = (None, &mesh.vertices);
    let mut is_whole = |primitive: &&[u32]| {
        if let Some(index) = primitive.iter().find(|index| **index as usize >= count) {
            let cause = past_the_end
                .get_or_insert_with(|| format!("a {what} uses index {index}, and there are {count} vertices"));
            flaws.lose(cause, None);
            return false;
        }
        let is_finite = primitive.iter().all(|index| vertices.positions()[*index as usize].is_finite());
        // Depth cameras write a point for every pixel, with no number where they saw nothing.
        match (is_finite, corners) {
            (true, _) => {}
            (false, 1) => flaws.note("a point has a coordinate that is not finite", "it is left out", None),
            (false, _) => flaws.lose(&format!("a {what} has a corner that is not finite"), None),
        }
        is_finite
    };
    let kept = mesh.indices.chunks_exact(corners).filter(&mut is_whole).flatten();
    *mesh = mesh.picked(&Vec::from_iter(kept.copied()));
    mesh.eliminate_duplicate_vertices();
}

/// A vertex without a normal among others that have one would be a bright, unlit spot.
fn complete_normals(mesh: &mut MeshData, flaws: &mut Flaws) {
    let is_usable = |normal: Vec3| normal.is_finite() && normal != Vec3::ZERO;
    let normals = || mesh.vertices.normals().iter().copied();
    if normals().all(is_usable) || normals().all(|normal| normal == Vec3::ZERO) {
        return;
    }
    let mut computed = mesh.clone();
    computed.calculate_normals();
    mesh.vertices.update(|vertex, index| {
        let computed = computed.vertices.get(index);
        if !is_usable(vertex.normal) && vertex.normal != computed.normal {
            flaws.note("a normal is missing, or is not a finite number", "it is worked out from the faces", None);
            vertex.normal = computed.normal;
        }
    });
}
