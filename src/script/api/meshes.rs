//! `MeshBuilder`, meshes, and the utilities that edit them.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{Affine3A, Mat4, Vec2, Vec3};

use crate::base::{Color, Diagnostic, Limit, Result, bail};
use crate::scene::{DrawMode, Mesh, MeshBuilder, MeshData};
use crate::script::call::Call;
use crate::script::registry::{Api, Class, same};
use crate::script::signature::{Signature, sig};
use crate::script::values::held_types;

#[derive(Clone, Default)]
pub(super) struct Builder(Rc<RefCell<MeshBuilder>>);

/// Accepted wherever PADrend takes one. Every mesh here has all attributes, so it holds nothing.
#[derive(Clone, Copy)]
pub(super) struct VertexDescription;

held_types!(Builder: "a MeshBuilder", Mesh: "a Mesh", VertexDescription: "a VertexDescription");

pub(super) fn builder_class(api: &mut Api) -> Class<'_, MeshBuilder> {
    api.section("MeshBuilder").part_of::<Builder, MeshBuilder>(|receiver, lend| {
        if let Some(builder) = receiver.read_lock::<Builder>() {
            lend(&mut builder.0.borrow_mut());
        }
    })
}

/// Fails unless a mesh of `present` vertices can take `more`.
pub(super) fn make_room(call: &Call, present: usize, more: u64) -> Result<()> {
    let limits = call.host.limits();
    limits
        .check(Limit::Vertices, more.saturating_add(present as u64))
        .map_err(|error| error.within("the mesh's vertices"))?;
    // Each vertex brings about six indices, and is copied once on its way into the builder.
    limits.check_memory(more * 2 * 72)
}

fn add_indices(builder: &mut MeshBuilder, call: &Call, indices: &[u32]) -> Result<()> {
    call.host
        .limits()
        .check(Limit::Vertices, (builder.index_count() + indices.len()) as u64 / 6)
        .map_err(|e| e.within("the mesh's indices, over six"))?;
    builder.add_indices(indices);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    register_builder(api);
    register_mesh(api);
    api.section("VertexDescription").function(
        sig!(VertexDescription() -> VertexDescription),
        "Accepted where PADrend takes one, and ignored: every mesh can have every attribute.",
        |_| Ok(VertexDescription),
    );
    let appends =
        ["Position3D", "NormalByte", "NormalFloat", "ColorRGBAByte", "ColorRGBAFloat", "ColorRGBFloat", "TexCoord"];
    api.class::<VertexDescription>().method(
        appends.map(|name| sig!({ format!("append{name}") }())).concat(),
        "No effect.",
        |_, _| Ok(()),
    );
}

fn register_builder(api: &mut Api) {
    api.section("MeshBuilder").function(
        sig!(MeshBuilder(description?: VertexDescription) -> MeshBuilder),
        "A builder. Its current vertex starts white, at the origin and without a normal; each attribute lasts until it is set again.",
        |call| call.get_or(0, VertexDescription).map(|_| Builder::default()),
    );
    builder_class(api)
        .method(sig!(position(point: Vec3); position(x: number, y: number, z: number)), "Sets the current position.", |builder, call| Ok(_ = builder.position(call.vector(0)?)))
        .method(sig!(normal(normal: Vec3); normal(x: number, y: number, z: number)), "Sets the current normal. A mesh with normals is lit.", |builder, call| {
            Ok(_ = builder.normal(call.vector(0)?))
        })
        .method(sig!(color(color: Color4f); color(r: number, g: number, b: number, a?: number)), "Sets the current colour.", |builder, call| Ok(_ = builder.color(call.color()?)))
        .method(sig!(texCoord0(uv: Vec2); texCoord0(u: number, v: number)), "Sets the current texture coordinate. v = 0 is the bottom of the image.", |builder, call| {
            builder.tex_coord(if call.count() == 2 { Vec2::new(call.get(0)?, call.get(1)?) } else { call.get(0)? }); Ok(())
        })
        .method(
            sig!(
                addVertex(position?: Vec3) -> int; addVertex(x: number, y: number, z: number) -> int;
                addVertex(position: Vec3, normal: Vec3, r: number, g: number, b: number, a: number, u: number, v: number) -> int
            ),
            "Appends the current vertex, after setting what the arguments give, and gives its index.",
            |builder, call| {
                call.host.limits().check(Limit::Vertices, builder.vertex_count() as u64 + 1).map_err(|error| error.within("the mesh's vertices"))?;
                if call.count() == 8 {
                    let color = Color::rgba(call.get(2)?, call.get(3)?, call.get(4)?, call.get(5)?);
                    builder.position(call.get::<Vec3>(0)?).normal(call.get::<Vec3>(1)?).color(color).tex_coord([call.get(6)?, call.get(7)?]);
                } else if call.count() > 0 {
                    builder.position(call.vector(0)?);
                }
                Ok(builder.add_vertex())
            },
        )
        .method(
            sig!(addVertices(positions: array, options?: map) -> int),
            "Appends many vertices in one call and gives the first index. The options `colors`, `normals` and `uvs` are arrays as long as `positions`.",
            add_vertices,
        )
        .method(sig!(addIndex(index: int)), "Appends one index.", |builder, call| add_indices(builder, call, &[call.get(0)?]))
        .method(sig!(addIndices(indices: array)), "Appends many indices in one call.", |builder, call| add_indices(builder, call, &call.get::<Vec<u32>>(0)?))
        .method(sig!(addTriangle(a: int, b: int, c: int)), "Appends a triangle. Its front is where the corners run counter-clockwise.", |builder, call| {
            add_indices(builder, call, &[call.get(0)?, call.get(1)?, call.get(2)?])
        })
        .method(sig!(addQuad(a: int, b: int, c: int, d: int)), "Appends the triangles (a, b, d) and (b, c, d).", |builder, call| {
            let [a, b, c, d] = [call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?];
            add_indices(builder, call, &[a, b, d, b, c, d])
        })
        .method(sig!(addMesh(mesh: Mesh)), "Appends a mesh with its own colours.", |builder, call| {
            let mesh = call.get::<Mesh>(0)?.data();
            make_room(call, builder.vertex_count(), mesh.vertices.len() as u64).map(|()| _ = builder.add_mesh(MeshData::clone(&mesh)))
        })
        .method(sig!(setTransformation(matrix: Matrix4x4 | SRT)), "Transforms the positions, normals, meshes and shapes that follow.", |builder, call| {
            builder.set_transform(call.get(0)?); Ok(())
        })
        .method(sig!(getTransformation() -> Matrix4x4), "That transformation.", |builder, _| Ok(Mat4::from(builder.transform())))
        .method(sig!(getNextIndex() -> int), "The number of vertices so far.", |builder, _| Ok(builder.vertex_count()))
        .method(sig!(isEmpty() -> bool), "Whether there is no vertex.", |builder, _| Ok(builder.vertex_count() == 0))
        .method(sig!(buildMesh() -> Mesh), "Gives the mesh and empties the builder. Without indices, the vertices are drawn in order.", |builder, _| builder.build());
    let is_same = |this: &Builder, other: &rhai::Dynamic| {
        other.read_lock::<Builder>().is_some_and(|other| Rc::ptr_eq(&this.0, &other.0))
    };
    api.class::<Builder>()
        .basics(is_same, |builder| format!("MeshBuilder({} vertices)", builder.0.borrow().vertex_count()));
}

fn add_vertices(builder: &mut MeshBuilder, call: &Call) -> Result<usize> {
    let (positions, options) = (call.get::<Vec<Vec3>>(0)?, call.options(1, &[&["colors"], &["normals"], &["uvs"]])?);
    let (colors, normals, uvs) =
        (options.get::<Vec<Color>>("colors")?, options.get::<Vec<Vec3>>("normals")?, options.get::<Vec<Vec2>>("uvs")?);
    let lengths = [
        ("colors", colors.as_ref().map(Vec::len)),
        ("normals", normals.as_ref().map(Vec::len)),
        ("uvs", uvs.as_ref().map(Vec::len)),
    ];
    if let Some((name, Some(length))) =
        lengths.into_iter().find(|(_, length)| length.is_some_and(|length| length != positions.len()))
    {
        bail!("there are {} positions and {length} {name}", positions.len());
    }
    let first = builder.vertex_count();
    make_room(call, first, positions.len() as u64)?;
    for (at, position) in positions.into_iter().enumerate() {
        colors.iter().for_each(|colors| _ = builder.color(colors[at]));
        normals.iter().for_each(|normals| _ = builder.normal(normals[at]));
        uvs.iter().for_each(|uvs| _ = builder.tex_coord(uvs[at]));
        builder.position(position).add_vertex();
    }
    Ok(first)
}

/// A new mesh, unless a transformation has overflowed.
pub(super) fn finite(mesh: MeshData) -> Result<MeshData> {
    if mesh.is_finite() { Ok(mesh) } else { bail!("the mesh would have a coordinate that is not finite") }
}

fn register_mesh(api: &mut Api) {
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
