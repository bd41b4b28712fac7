//! Meshes, and the utilities that edit them.

use glam::Affine3A;

use crate::base::{Color, Diagnostic, Limit, Result, bail};
use crate::scene::{DrawMode, Mesh, MeshData};
use crate::script::call::Call;
use crate::script::registry::{Api, same};
use crate::script::signature::{Signature, sig};
use crate::script::values::held_types;

held_types!(Mesh: "a Mesh");

/// Fails unless a mesh of `present` vertices can take `more`.
pub(super) fn make_room(call: &Call, present: usize, more: u64) -> Result<()> {
    let limits = call.host.limits();
    limits
        .check(Limit::Vertices, more.saturating_add(present as u64))
        .map_err(|error| error.within("the mesh's vertices"))?;
    // Each vertex brings about six indices, and is copied once on its way into the builder.
    limits.check_memory(more * 2 * 72)
}

/// A new mesh, unless a transformation has overflowed.
pub(super) fn finite(mesh: MeshData) -> Result<MeshData> {
    if mesh.is_finite() { Ok(mesh) } else { bail!("the mesh would have a coordinate that is not finite") }
}

pub(super) fn register(api: &mut Api) {
    let mut class = api.section("Mesh").class::<Mesh>();
    let modes = [
        ("Triangles", DrawMode::Triangles, "Reads the indices in threes, as triangles: the default."),
        ("Lines", DrawMode::Lines, "Reads the indices in pairs, as lines."),
        ("LineStrip", DrawMode::LineStrip, "Reads the indices as one line."),
        ("Points", DrawMode::Points, "Reads each index as a point."),
    ];
    for (name, mode, doc) in modes {
        class.method(sig!({ format!("setDraw{name}") }()), doc, move |mesh, _| {
            mesh.edit(|data| data.mode = mode);
            Ok(())
        });
    }
    class
        .method(sig!(getVertexCount() -> int), "The number of vertices.", |mesh, _| Ok(mesh.vertex_count()))
        .method(sig!(getIndexCount() -> int), "The number of indices.", |mesh, _| Ok(mesh.data().indices.len()))
        .method(sig!(getPrimitiveCount() -> int), "The number of triangles, lines or points.", |mesh, _| {
            Ok(mesh.primitive_count())
        })
        .method(sig!(getBoundingBox() -> Box), "The box around the vertices.", |mesh, _| Ok(mesh.data().facts().bounds))
        .method(sig!(clone() -> Mesh), "A copy that can be edited on its own.", |mesh, _| Ok(mesh.duplicate()))
        .basics(same, |mesh| format!("Mesh({} vertices, {} primitives)", mesh.vertex_count(), mesh.primitive_count()));

    let mut utility = |signatures: Vec<Signature>, doc: &str, edit: fn(&Mesh, &Call) -> Result<()>| {
        api.function(signatures, doc, move |call| call.get(0).and_then(|mesh| edit(&mesh, call).map(|()| mesh)));
    };
    utility(
        sig!(setColor(mesh: Mesh, color: Color4f) -> Mesh),
        "Gives every vertex the colour, in place.",
        |mesh, call| {
            call.get::<Color>(1).map(|color| mesh.edit(|data| data.vertices.update(|vertex, _| vertex.color = color.0)))
        },
    );
    utility(
        sig!(transformMesh(mesh: Mesh, matrix: Matrix4x4 | SRT) -> Mesh),
        "Transforms positions and normals, in place.",
        |mesh, call| {
            let mut moved = MeshData::clone(&mesh.data());
            moved.transform(&call.get(1)?);
            finite(moved).map(|moved| mesh.edit(|data| *data = moved))
        },
    );
    utility(
        sig!(calculateNormals(mesh: Mesh) -> Mesh),
        "Averages the faces around each vertex, in place.",
        |mesh, _| {
            mesh.edit(MeshData::calculate_normals);
            Ok(())
        },
    );
    utility(sig!(reverseMeshWinding(mesh: Mesh) -> Mesh), "Swaps front and back, in place.", |mesh, _| {
        mesh.edit(MeshData::reverse_winding);
        Ok(())
    });
    utility(
        sig!(eliminateDuplicateVertices(mesh: Mesh) -> Mesh),
        "Joins vertices that are equal in every attribute, in place.",
        |mesh, _| {
            mesh.edit(MeshData::eliminate_duplicate_vertices);
            Ok(())
        },
    );
    utility(
        sig!(eliminateTrianglesBehindPlane(mesh: Mesh, point: Vec3, normal: Vec3) -> Mesh),
        "Drops each triangle with a corner behind the plane, in place.",
        |mesh, call| {
            let (point, normal) = (call.get(1)?, call.direction(2)?);
            mesh.edit(|data| data.eliminate_triangles_behind(point, normal));
            Ok(())
        },
    );
    api.function(
        sig!(combineMeshes(meshes: array, matrices?: array) -> Mesh),
        "One mesh from several, each moved by its matrix.",
        combine,
    );
}

fn combine(call: &Call) -> Result<Mesh> {
    let meshes: Vec<Mesh> = call.get(0)?;
    let matrices = call.get_or(1, vec![Affine3A::IDENTITY; meshes.len()])?;
    if meshes.is_empty() || matrices.len() != meshes.len() {
        bail!(
            "there are {} meshes and {} matrices; give at least one mesh, and a matrix for each or none",
            meshes.len(),
            matrices.len()
        );
    }
    make_room(call, 0, meshes.iter().map(|mesh| mesh.vertex_count() as u64).sum())?;
    let mut combined: Option<MeshData> = None;
    for (mesh, matrix) in meshes.iter().zip(&matrices) {
        let mut part = MeshData::clone(&mesh.data());
        part.split_strip();
        part.transform(matrix);
        let combined = combined.get_or_insert_with(|| MeshData::new(Vec::new(), Vec::new(), part.mode));
        if combined.mode != part.mode {
            return Err(Diagnostic::new("triangles, lines and points cannot be combined into one mesh"));
        }
        combined.append(&part);
    }
    finite(combined.unwrap_or_default()).map(Mesh::new)
}
