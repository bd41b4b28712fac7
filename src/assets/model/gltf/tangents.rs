//! MikkTSpace's tangents, which are those that normal maps are baked for.

use glam::{Vec2, Vec4, Vec4Swizzles};

use crate::scene::{DrawMode, MORE_UVS, Mapped, MeshData, Vertex};

/// A mesh that shares no vertex.
struct Corners {
    mesh: MeshData,
    uvs: Vec<Vec2>,
    tangents: Vec<Vec4>,
}

impl bevy_mikktspace::Geometry for Corners {
    fn num_faces(&self) -> usize {
        self.uvs.len() / 3
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.vertices.positions()[3 * face + corner].into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.mesh.vertices.get(3 * face + corner).normal.normalize_or_zero().into()
    }

    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        self.uvs[3 * face + corner].into()
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] = space.unwrap_or_default().tangent_encoded().into();
    }
}

/// For `map`, unless it has them.
pub(super) fn with_tangents<T>(given: MeshData, map: &Mapped<T>) -> MeshData {
    if given.mode != DrawMode::Triangles || given.own.find("tangent").is_some() {
        return given;
    }
    let mut mesh = given.picked(given.triangles().as_flattened());
    if mesh.vertices.normals().iter().all(|normal| *normal == glam::Vec3::ZERO) {
        mesh.calculate_normals();
    }
    let more = mesh.own.find(MORE_UVS).unwrap_or_default();
    let uv = |(at, vertex): (usize, Vertex)| {
        let more = more.get(at).copied().unwrap_or_default();
        map.transform.transform_point2([vertex.uv, more.xy(), more.zw()][usize::from(map.set)])
    };
    let uvs: Vec<_> = mesh.vertices.iter().enumerate().map(uv).collect();
    let mut corners = Corners { tangents: vec![Vec4::new(1.0, 0.0, 0.0, 1.0); uvs.len()], uvs, mesh };
    if bevy_mikktspace::generate_tangents(&mut corners).is_err() {
        return given;
    }
    corners.mesh.own.extend("tangent", 0, corners.tangents);
    corners.mesh.eliminate_duplicate_vertices();
    corners.mesh
}
