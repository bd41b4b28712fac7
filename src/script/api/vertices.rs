//! A mesh's vertices, read and changed one by one or all at once.

use glam::{Vec2, Vec3};

use crate::base::Color;
use crate::scene::{Mesh, Vertex, Vertices};
use crate::script::call::Call;
use crate::script::registry::{Api, Class};
use crate::script::signature::{Parameter, Signature, Type};
use crate::script::values::{FromValue, IntoValue};

fn edit(mesh: &Mesh, call: &Call, change: impl FnOnce(&mut Vertices)) {
    mesh.edit(|data| {
        change(&mut data.vertices);
        if call.host.stage.is_in_frame() {
            data.lineage.get_or_insert_default();
        }
    });
}

fn attribute<T: FromValue + IntoValue + Copy + 'static>(
    class: &mut Class<Mesh>,
    name: &str,
    ty: Type,
    get: fn(Vertex) -> T,
    set: fn(&mut Vertex, T),
) {
    let signature = |name: String, parameters: &[Parameter], result| vec![Signature::new(name, parameters, result)];
    let index = Parameter::new("index", Type::int);
    class
        .method(signature(format!("get{name}"), &[index], Some(ty)), "One vertex's.", move |mesh, call| {
            let data = mesh.data();
            Ok(get(data.vertices.get(call.index_into(0, data.vertices.len(), "vertices")?)))
        })
        .method(
            signature(format!("set{name}"), &[index, Parameter::new("value", ty)], None),
            "Changes that, wherever the mesh is used.",
            move |mesh, call| {
                let (index, value) = (call.index_into(0, mesh.vertex_count(), "vertices")?, call.get(1)?);
                edit(mesh, call, |vertices| {
                    let mut vertex = vertices.get(index);
                    set(&mut vertex, value);
                    vertices.set(index, vertex);
                });
                Ok(())
            },
        )
        .method(signature(format!("get{name}s"), &[], Some(Type::array)), "Those of all vertices.", move |mesh, _| {
            Ok(mesh.data().vertices.iter().map(get).collect::<Vec<_>>())
        })
        .method(
            signature(format!("set{name}s"), &[Parameter::new("values", Type::array)], None),
            "Changes them all.",
            move |mesh, call| {
                let values = call.one_each::<T>(mesh.vertex_count(), "vertices")?;
                edit(mesh, call, |vertices| vertices.update(|vertex, index| set(vertex, values[index])));
                Ok(())
            },
        );
}

pub(super) fn register(api: &mut Api) {
    let class = &mut api.section("Mesh").class::<Mesh>();
    attribute::<Vec3>(
        class,
        "Position",
        Type::Vec3,
        |vertex| vertex.position,
        |vertex, position| vertex.position = position,
    );
    attribute::<Color>(
        class,
        "Color",
        Type::Color4f,
        |vertex| Color(vertex.color),
        |vertex, color| vertex.color = color.0,
    );
    attribute::<Vec3>(class, "Normal", Type::Vec3, |vertex| vertex.normal, |vertex, normal| vertex.normal = normal);
    attribute::<Vec2>(class, "TexCoord", Type::Vec2, |vertex| vertex.uv, |vertex, uv| vertex.uv = uv);
}
