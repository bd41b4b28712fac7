//! OBJ, PLY and STL, which get every mesh where it stands, with its colour in its vertices.

use std::fmt::Write;

use glam::Vec4;

use crate::base::Color;
use crate::scene::{DrawMode, Item, MeshData, Pass};

fn baked(pass: &Pass, item: &Item) -> MeshData {
    let (mut mesh, material) = (MeshData::clone(item.shape()), pass.material(item));
    mesh.transform(&item.world_from_object);
    let color = material.diffuse.0 * Vec4::ONE.with_w(item.opacity);
    mesh.vertices.update(|vertex, _| {
        vertex.color = (color * if material.tinted_by_vertices { vertex.color } else { Vec4::ONE }).saturate()
    });
    mesh
}

pub(super) fn obj(pass: &Pass, items: &[&Item]) -> Vec<u8> {
    let (mut text, mut first) = ("# Pellucid\n".to_owned(), 1);
    let is_colored =
        items.iter().any(|item| pass.tint(item) != Some(Vec4::ONE) || pass.material(item).diffuse != Color::WHITE);
    for (item, number) in items.iter().zip(1..) {
        let mesh = baked(pass, item);
        let name =
            item.label.name.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_");
        let _ = if name.is_empty() { writeln!(text, "o node{number}") } else { writeln!(text, "o {name}") };
        for vertex in mesh.vertices.iter() {
            let ([x, y, z], [r, g, b, _], [u, v], [nx, ny, nz]) =
                (vertex.position.into(), vertex.color.into(), vertex.uv.into(), vertex.normal.into());
            let color = if is_colored { format!(" {r} {g} {b}") } else { String::new() };
            let _ = writeln!(text, "v {x} {y} {z}{color}\nvt {u} {v}\nvn {nx} {ny} {nz}");
        }
        let corner = |index: u32| {
            if item.mesh.facts().has_normals {
                format!("{0}/{0}/{0}", first + index)
            } else {
                format!("{0}/{0}", first + index)
            }
        };
        text.extend(mesh.triangles().iter().map(|triangle| format!("f {}\n", triangle.map(corner).join(" "))));
        text.extend(mesh.segments().map(|[a, b]| format!("l {} {}\n", first + a, first + b)));
        text.extend(
            mesh.indices.iter().filter(|_| mesh.mode == DrawMode::Points).map(|index| format!("p {}\n", first + index)),
        );
        first += mesh.vertices.len() as u32;
    }
    text.into_bytes()
}

fn floats(numbers: impl IntoIterator<Item = f32>) -> impl Iterator<Item = u8> {
    numbers.into_iter().flat_map(f32::to_le_bytes)
}

pub(super) fn ply(pass: &Pass, items: &[&Item]) -> Vec<u8> {
    let has_normals = items.iter().any(|item| item.mesh.facts().has_normals);
    let ([mut vertices, mut faces, mut edges], mut count): ([Vec<u8>; 3], u32) = Default::default();
    for mesh in items.iter().map(|item| baked(pass, item)) {
        for vertex in mesh.vertices.iter() {
            vertices.extend(floats(
                [vertex.position].into_iter().chain(has_normals.then_some(vertex.normal)).flat_map(<[f32; 3]>::from),
            ));
            vertices.extend(Color(vertex.color).to_bytes());
        }
        let index = |index: u32| (count + index).to_le_bytes();
        faces.extend(
            mesh.triangles()
                .iter()
                .flat_map(|triangle| [3].into_iter().chain(triangle.map(index).into_iter().flatten())),
        );
        edges.extend(mesh.segments().flatten().flat_map(index));
        count += mesh.vertices.len() as u32;
    }
    let properties = |ty: &str, names: &str| {
        names.split_whitespace().map(|name| format!("property {ty} {name}\n")).collect::<String>()
    };
    let mut header = format!("ply\nformat binary_little_endian 1.0\ncomment Pellucid\nelement vertex {count}\n");
    header.extend([
        properties("float", if has_normals { "x y z nx ny nz" } else { "x y z" }),
        properties("uchar", "red green blue alpha"),
    ]);
    header.extend(
        (!faces.is_empty())
            .then(|| format!("element face {}\nproperty list uchar int vertex_indices\n", faces.len() / 13)),
    );
    header.extend(
        (!edges.is_empty())
            .then(|| format!("element edge {}\n{}", edges.len() / 8, properties("int", "vertex1 vertex2"))),
    );
    [(header + "end_header\n").into_bytes(), vertices, faces, edges].concat()
}

pub(super) fn stl(pass: &Pass, items: &[&Item]) -> Vec<u8> {
    let mut bytes = format!("{:80}", "Pellucid").into_bytes();
    bytes.extend((items.iter().map(|item| item.mesh.triangles().len()).sum::<usize>() as u32).to_le_bytes());
    for mesh in items.iter().map(|item| baked(pass, item)) {
        for triangle in mesh.triangles() {
            let normal = mesh.face_normal(triangle).normalize_or_zero().as_vec3();
            bytes.extend(
                floats([normal].into_iter().chain(mesh.corners(triangle)).flat_map(<[f32; 3]>::from)).chain([0, 0]),
            );
        }
    }
    bytes
}
