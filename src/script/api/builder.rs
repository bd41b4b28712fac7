//! `MeshBuilder`.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::meshes::make_room;
use crate::base::{Color, Limit, Result, bail};
use crate::scene::{Attribute, Mesh, MeshBuilder, MeshData, UNSET_ATTRIBUTE};
use crate::script::call::Call;
use crate::script::compile::Place;
use crate::script::doubts::Leftovers;
use crate::script::registry::{Api, Class};
use crate::script::signature::sig;
use crate::script::values::held_types;

/// A builder, and where in the script it was given what it holds.
pub(super) struct Building {
    pub mesh: MeshBuilder,
    leftovers: Rc<Leftovers>,
    /// Indices of vertices that were not there yet, each greater than the one before.
    promised: Vec<(u32, Place)>,
}

#[derive(Clone)]
pub(super) struct Builder(Rc<RefCell<Building>>);

/// Accepted wherever PADrend takes one. Every mesh here has all attributes, so it holds nothing.
#[derive(Clone, Copy)]
pub(super) struct VertexDescription;

held_types!(Builder: "a MeshBuilder", VertexDescription: "a VertexDescription");

pub(super) fn builder_class(api: &mut Api) -> Class<'_, Building> {
    api.section("MeshBuilder").part_of::<Builder, Building>(|receiver, lend| {
        if let Some(builder) = receiver.read_lock::<Builder>() {
            lend(&mut builder.0.borrow_mut());
        }
    })
}

impl Building {
    pub fn note_shape(&self, call: &Call) {
        self.leftovers.note_geometry(|| call.place());
        self.leftovers.note_vertex();
    }

    fn add_indices(&mut self, call: &Call, indices: &[u32]) -> Result<()> {
        call.host
            .limits()
            .check(Limit::Vertices, (self.mesh.index_count() + indices.len()) as u64 / 6)
            .map_err(|e| e.within("the mesh's indices, over six"))?;
        let (count, highest) = (self.mesh.vertex_count(), indices.iter().copied().max().unwrap_or(0));
        if highest as usize >= count && self.promised.last().is_none_or(|(before, _)| highest > *before) {
            self.promised.pop_if(|(before, _)| (*before as usize) < count);
            self.promised.push((highest, call.place()));
        }
        self.leftovers.note_geometry(|| call.place());
        self.mesh.add_indices(indices);
        Ok(())
    }

    fn build(&mut self, call: &Call) -> Result<Mesh> {
        let count = self.mesh.vertex_count();
        let broken = self.promised.iter().find(|(index, _)| count > 0 && *index as usize >= count);
        self.leftovers.note_built();
        let mesh = self
            .mesh
            .build()
            .map_err(|error| error.at(broken.and_then(|(_, place)| call.host.units.span_of(*place))))?;
        self.promised.clear();
        Ok(mesh)
    }
}

pub(super) fn register(api: &mut Api) {
    register_builder(api);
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
        |call| call.get_or(0, VertexDescription).map(|_| Builder(Rc::new(RefCell::new(Building { mesh: MeshBuilder::new(), leftovers: call.host.doubts.unused.new_builder(call.host), promised: Vec::new() })))),
    );
    builder_class(api)
        .method(sig!(position(point: Vec3); position(x: number, y: number, z: number)), "Sets the current position.", |builder, call| Ok(_ = builder.mesh.position(call.vector(0)?)))
        .method(sig!(normal(normal: Vec3); normal(x: number, y: number, z: number)), "Sets the current normal. A mesh with normals is lit.", |builder, call| {
            Ok(_ = builder.mesh.normal(call.vector(0)?))
        })
        .method(sig!(color(color: Color4f); color(r: number, g: number, b: number, a?: number)), "Sets the current colour.", |builder, call| {
            builder.mesh.color(call.color()?);
            builder.leftovers.note_color(call.place());
            Ok(())
        })
        .method(sig!(texCoord0(uv: Vec2); texCoord0(u: number, v: number)), "Sets the current texture coordinate. v = 0 is the bottom of the image.", |builder, call| {
            builder.mesh.tex_coord(if call.count() == 2 { Vec2::new(call.get(0)?, call.get(1)?) } else { call.get(0)? }); Ok(())
        })
        .method(
            sig!(
                addVertex(position?: Vec3) -> int; addVertex(x: number, y: number, z: number) -> int;
                addVertex(position: Vec3, normal: Vec3, r: number, g: number, b: number, a: number, u: number, v: number) -> int
            ),
            "Appends the current vertex, after setting what the arguments give, and gives its index.",
            |builder, call| {
                call.host.limits().check(Limit::Vertices, builder.mesh.vertex_count() as u64 + 1).map_err(|error| error.within("the mesh's vertices"))?;
                if call.count() == 8 {
                    let color = crate::script::doubts::color(Color::rgba(call.get(2)?, call.get(3)?, call.get(4)?, call.get(5)?));
                    builder.mesh.position(call.get::<Vec3>(0)?).normal(call.get::<Vec3>(1)?).color(color).tex_coord([call.get(6)?, call.get(7)?]);
                } else if call.count() > 0 {
                    builder.mesh.position(call.vector(0)?);
                }
                builder.leftovers.note_vertex();
                Ok(builder.mesh.add_vertex())
            },
        )
        .method(
            sig!(addVertices(positions: array, options?: map) -> int),
            "Appends many vertices in one call and gives the first index. The options `colors`, `normals` and `uvs` are arrays as long as `positions`.",
            add_vertices,
        )
        .method(sig!(attribute(name: string, value: any)), "Sets an attribute of the mesh's own, which shaders read by its name: a number, a vector, a colour or a matrix.", attribute)
        .method(sig!(addIndex(index: int)), "Appends one index.", |builder, call| builder.add_indices(call, &[call.get(0)?]))
        .method(sig!(addIndices(indices: array)), "Appends many indices in one call.", |builder, call| builder.add_indices(call, &call.get::<Vec<u32>>(0)?))
        .method(sig!(addTriangle(a: int, b: int, c: int)), "Appends a triangle. Its front is where the corners run counter-clockwise.", |builder, call| {
            builder.add_indices(call, &[call.get(0)?, call.get(1)?, call.get(2)?])
        })
        .method(sig!(addQuad(a: int, b: int, c: int, d: int)), "Appends the triangles (a, b, d) and (b, c, d).", |builder, call| {
            let [a, b, c, d] = [call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?];
            builder.add_indices(call, &[a, b, d, b, c, d])
        })
        .method(sig!(addMesh(mesh: Mesh)), "Appends a mesh with its own colours.", |builder, call| {
            let mesh = call.get::<Mesh>(0)?.data();
            builder.leftovers.note_geometry(|| call.place());
            make_room(call, builder.mesh.vertex_count(), mesh.vertices.len() as u64).map(|()| _ = builder.mesh.add_mesh(MeshData::clone(&mesh)))
        })
        .method(sig!(setTransformation(matrix: Matrix4x4 | SRT)), "Transforms the positions, normals, meshes and shapes that follow.", |builder, call| {
            builder.mesh.set_transform(call.get(0)?); Ok(())
        })
        .method(sig!(getTransformation() -> Matrix4x4), "That transformation.", |builder, _| Ok(Mat4::from(builder.mesh.transform())))
        .method(sig!(getNextIndex() -> int), "The number of vertices so far.", |builder, _| Ok(builder.mesh.vertex_count()))
        .method(sig!(isEmpty() -> bool), "Whether there is no vertex.", |builder, _| Ok(builder.mesh.vertex_count() == 0))
        .method(sig!(buildMesh() -> Mesh), "Gives the mesh and empties the builder. Without indices, the vertices are drawn in order.", |builder, call| builder.build(call));
    let is_same = |this: &Builder, other: &rhai::Dynamic| {
        other.read_lock::<Builder>().is_some_and(|other| Rc::ptr_eq(&this.0, &other.0))
    };
    api.class::<Builder>()
        .basics(is_same, |builder| format!("MeshBuilder({} vertices)", builder.0.borrow().mesh.vertex_count()));
}

fn add_vertices(builder: &mut Building, call: &Call) -> Result<usize> {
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
    let first = builder.mesh.vertex_count();
    make_room(call, first, positions.len() as u64)?;
    for (at, position) in positions.into_iter().enumerate() {
        colors.iter().for_each(|colors| _ = builder.mesh.color(colors[at]));
        normals.iter().for_each(|normals| _ = builder.mesh.normal(normals[at]));
        uvs.iter().for_each(|uvs| _ = builder.mesh.tex_coord(uvs[at]));
        builder.mesh.position(position).add_vertex();
    }
    builder.leftovers.note_vertex();
    Ok(first)
}

fn attribute(builder: &mut Building, call: &Call) -> Result<()> {
    let (name, numbers) = (call.get::<String>(0)?, super::shaders::uniform(String::new(), call.raw(1), call)?.numbers);
    let padded = |numbers: &[f64]| {
        Vec4::from_array(std::array::from_fn(|at| numbers.get(at).map_or(UNSET_ATTRIBUTE[at], |number| *number as f32)))
    };
    match numbers.len() {
        _ if Attribute::called(&name).is_some() => {
            bail!("`{name}` is one of the usual attributes; use position(), normal(), color() or texCoord0()")
        }
        1..=4 => builder.mesh.attribute(name, padded(&numbers)),
        16 => (0..4).for_each(|column| {
            builder.mesh.attribute(format!("{name}[{column}]"), padded(&[0, 4, 8, 12].map(|row| numbers[row + column])))
        }),
        count => bail!("an attribute has 1 to 4 numbers, or the 16 of a matrix, not {count}"),
    }
    Ok(())
}
