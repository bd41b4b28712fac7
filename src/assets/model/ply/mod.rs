//! PLY: what its tables mean.

mod table;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3, Vec4};

use self::table::{Column, Scalar, Table};
use super::reading::{Reading, local_origin};
use super::{Model, Part, Surface, polygon, repaired};
use crate::base::{Limit, Result, bail};
use crate::scene::{DrawMode, MeshData, Sampling, Vertex};

const COLUMNS: [&str; 34] = [
    "rgb",
    "rgba",
    "x",
    "y",
    "z",
    "nx",
    "ny",
    "nz",
    "normal_x",
    "normal_y",
    "normal_z",
    "s",
    "t",
    "u",
    "v",
    "red",
    "green",
    "blue",
    "alpha",
    "r",
    "g",
    "b",
    "a",
    "f_dc_0",
    "f_dc_1",
    "f_dc_2",
    "vertex_index",
    "vertex_indices",
    "vertex1",
    "vertex2",
    "texcoord",
    "texnumber",
    "material_index",
    "vertex_ids",
];
const CORNERS: [&str; 3] = ["vertex_indices", "vertex_index", "vertex_ids"];
/// The constant term of the spherical harmonics in which Gaussian splats hold their colour.
const FIRST_HARMONIC: f32 = 0.282_094_8;

impl Table {
    fn list(&self, names: &[&str]) -> Option<&Column> {
        self.columns.iter().find(|column| column.is_list() && names.contains(&column.name.as_str()))
    }

    fn scalar(&self, names: &[&str]) -> Option<&Column> {
        self.columns.iter().find(|column| !column.is_list() && names.contains(&column.name.as_str()))
    }

    /// Gives each row's values in these columns, with 0 for a column that is not there.
    fn vector<const N: usize>(&self, names: [&[&str]; N]) -> impl Fn(usize) -> [f64; N] {
        let columns = names.map(|names| self.scalar(names));
        move |row| columns.map(|column| column.map_or(0.0, |column| column.values[row]))
    }
}

pub(super) fn load(file: &mut Reading) -> Result<Model> {
    let contents = table::read(file, |name| COLUMNS.contains(&name))?;
    let table = |name: &str| contents.tables.iter().find(|table| table.name == name);
    let Some(points) = table("vertex").filter(|points| points.scalar(&["x"]).and(points.scalar(&["y"])).is_some())
    else {
        bail!("the header declares no vertices with x and y");
    };
    file.files.limits.check(Limit::Vertices, points.rows as u64)?;
    let is_known = |name: &str| ["vertex", "face", "tristrips", "edge", "material", "camera"].contains(&name);
    let unknown = contents.tables.iter().filter(|table| table.rows > 0 && !is_known(&table.name));
    file.flaws.leave_out(&unknown.map(|table| format!("the element `{}`", table.name)).collect::<Vec<_>>());

    let palette = table("material").and_then(|materials| colors(materials, None, file));
    let (origin, vertices) = vertices(points, colors(points, palette.as_deref(), file), file);
    // MeshLab writes colours for both, and those of the faces are then mere averages.
    let are_plain = vertices.iter().all(|vertex| vertex.color == vertices[0].color);
    let mut meshes = Vec::new();
    for name in ["face", "tristrips", "edge"] {
        let Some(table) = table(name).filter(|table| table.rows > 0) else { continue };
        let colors = colors(table, palette.as_deref(), file).filter(|_| are_plain || name == "edge");
        let colors = colors.filter(|colors| colors.iter().any(|color| *color != Vec4::ONE));
        meshes.extend(elements(table, &vertices, colors, file));
    }
    if meshes.is_empty() {
        meshes.push((0, MeshData::unindexed(vertices, DrawMode::Points)));
    }

    let mut model = Model { origin, ..Model::default() };
    for (texture_number, mut mesh) in meshes {
        let is_mapped = mesh.mode != DrawMode::Lines && mesh.vertices.iter().any(|vertex| vertex.uv != Vec2::ZERO);
        let name = contents.texture_files.get(texture_number).filter(|_| is_mapped);
        let image = name.map(|name| file.texture(file.path, name)).transpose()?.flatten();
        let texture = image.map(|image| (image, Sampling { mipmaps: true, ..Sampling::DEFAULT }));
        if texture.is_some() && mesh.vertices.iter().all(|vertex| vertex.color.truncate() == Vec3::ZERO) {
            file.flaws.note(
                "every vertex is black, which would hide the texture",
                "the texture is shown as it is",
                None,
            );
            mesh.vertices.update(|vertex, _| vertex.color = Vec3::ONE.extend(vertex.color.w));
        }
        let mesh = Arc::new(repaired(mesh, &mut file.flaws));
        model.parts.push(Part {
            name: String::new(),
            group: None,
            mesh,
            surface: Surface { texture, ..Surface::default() },
            ..Part::default()
        });
    }
    Ok(model)
}

fn vertices(points: &Table, colors: Option<Vec<Vec4>>, file: &mut Reading) -> (DVec3, Vec<Vertex>) {
    let position = points.vector([&["x"], &["y"], &["z"]]);
    let normal = points.vector([&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]]);
    let (uv, harmonic) =
        (points.vector([&["s", "u"], &["t", "v"]]), points.vector([&["f_dc_0"], &["f_dc_1"], &["f_dc_2"]]));
    let are_splats = points.scalar(&["f_dc_0"]).is_some();
    if are_splats {
        file.flaws.note("Gaussian splats are not supported", "they are drawn as points", None);
    }
    let origin = local_origin((0..points.rows).map(|row| position(row).into()));
    let vertex = |row| Vertex {
        position: (DVec3::from(position(row)) - origin).as_vec3(),
        normal: DVec3::from(normal(row)).as_vec3(),
        uv: glam::DVec2::from(uv(row)).as_vec2(),
        color: match &colors {
            Some(colors) => colors[row],
            None if are_splats => (0.5 + FIRST_HARMONIC * DVec3::from(harmonic(row)).as_vec3()).extend(1.0).saturate(),
            None => Vec4::ONE,
        },
    };
    (origin, (0..points.rows).map(vertex).collect())
}

/// Each row's own colour, or else that of its material.
fn colors(table: &Table, palette: Option<&[Vec4]>, file: &mut Reading) -> Option<Vec<Vec4>> {
    let mut channels = [["red", "r"], ["green", "g"], ["blue", "b"], ["alpha", "a"]].map(|names| table.scalar(&names));
    if channels.iter().all(Option::is_none) {
        if let Some(packed) = table.scalar(&["rgb", "rgba"]) {
            return Some(packed.values.iter().map(|value| unpacked(*value, packed)).collect());
        }
        let (palette, indices) = palette.zip(table.scalar(&["material_index"]))?;
        return Some(
            indices.values.iter().map(|index| palette.get(*index as usize).copied().unwrap_or(Vec4::ONE)).collect(),
        );
    }
    let greatest = |columns: &[Option<&Column>]| {
        columns.iter().flatten().flat_map(|column| &column.values).fold(0.0, |most, level| level.max(most))
    };
    let (brightest, most_opaque) = (greatest(&channels[..3]), greatest(&channels[3..]));
    if channels[3].is_some() && most_opaque == 0.0 && table.rows > 0 {
        file.flaws.note("every alpha is 0, which would hide the model", "it is taken as opaque", None);
        channels[3] = None;
    }
    let mut white = |column: &Column, greatest: f64| match column.scalar {
        Scalar::Float(_) if greatest <= 2.0 => 1.0,
        Scalar::Signed(1) => 127.0,
        Scalar::Signed(2) if greatest > 255.0 => 32_767.0,
        Scalar::Unsigned(2) if greatest > 255.0 => 65_535.0,
        Scalar::Float(_) | Scalar::Signed(2) | Scalar::Unsigned(2) => {
            file.flaws.note("the colours do not fit their type", "they are taken to run from 0 to 255", None);
            255.0
        }
        _ => 255.0,
    };
    let scaled = [0, 1, 2, 3]
        .map(|at| channels[at].map(|column| (column, white(column, if at < 3 { brightest } else { most_opaque }))));
    let color =
        |row: usize| scaled.map(|channel| channel.map_or(1.0, |(column, white)| (column.values[row] / white) as f32));
    Some((0..table.rows).map(color).map(Vec4::from).collect())
}

/// The Point Cloud Library packs a colour into 32 bits, which it may call a float. It often leaves alpha at 0.
fn unpacked(value: f64, column: &Column) -> Vec4 {
    let is_bit_pattern = matches!(column.scalar, Scalar::Float(_)) && !(1.0..=f64::from(u32::MAX)).contains(&value);
    let [a, r, g, b] = if is_bit_pattern { (value as f32).to_bits() } else { value as i64 as u32 }.to_be_bytes();
    crate::base::Color::from_bytes([r, g, b, if a == 0 || column.name == "rgb" { 255 } else { a }]).0
}

/// One mesh for each texture, by its number.
fn elements(
    table: &Table,
    vertices: &[Vertex],
    colors: Option<Vec<Vec4>>,
    file: &mut Reading,
) -> BTreeMap<usize, MeshData> {
    let mut meshes = BTreeMap::new();
    let (listed, ends) = (table.list(&CORNERS), table.vector([&["vertex1"], &["vertex2"]]));
    let (uvs, texture_number) = (table.list(&["texcoord"]), table.vector([&["texnumber"]]));
    let normals = table.scalar(&["nx"]).map(|_| table.vector([&["nx"], &["ny"], &["nz"]]));
    let is_edges = table.name == "edge";
    let shares_vertices =
        colors.is_none() && uvs.is_none() && normals.is_none() && table.scalar(&["texnumber"]).is_none();
    let is_in_range = |index: &f64| (0.0..vertices.len() as f64).contains(index);
    for row in 0..table.rows {
        let mesh = meshes.entry(texture_number(row)[0] as usize).or_insert_with(|| {
            let mode = if is_edges { DrawMode::Lines } else { DrawMode::Triangles };
            MeshData::new(if shares_vertices { vertices.to_vec() } else { Vec::new() }, Vec::new(), mode)
        });
        let ends = ends(row);
        let given = listed.map_or(&ends[..], |listed| listed.row(row));
        // A strip starts anew after −1.
        for given in given.split(|index| *index == -1.0 && table.name == "tristrips") {
            if !given.iter().all(is_in_range) {
                file.flaws.lose("a face or an edge uses a vertex that the file does not have", None);
                continue;
            }
            let mut corners: Vec<u32> = given.iter().map(|index| *index as u32).collect();
            if !shares_vertices {
                let uvs = uvs.map_or(&[][..], |uvs| uvs.row(row).as_chunks::<2>().0);
                for (at, corner) in corners.iter_mut().enumerate() {
                    let mut vertex = vertices[*corner as usize];
                    vertex.uv = uvs.get(at).map_or(vertex.uv, |uv| glam::DVec2::from(*uv).as_vec2());
                    vertex.color = colors.as_ref().map_or(vertex.color, |colors| colors[row]);
                    let of_face = normals.as_ref().filter(|_| vertex.normal == Vec3::ZERO);
                    vertex.normal = of_face.map_or(vertex.normal, |normal| DVec3::from(normal(row)).as_vec3());
                    *corner = mesh.vertices.len() as u32;
                    mesh.vertices.push(vertex);
                }
            }
            match table.name.as_str() {
                "edge" => mesh.indices.extend(corners.windows(2).flatten()),
                "tristrips" => mesh.indices.extend(polygon::strip(&corners)),
                _ if corners.len() < 3 => file.flaws.lose("a face has fewer than three corners", None),
                _ => polygon::triangulate(&mesh.vertices, &corners, &mut mesh.indices),
            }
        }
    }
    if !shares_vertices {
        meshes.values_mut().for_each(MeshData::eliminate_duplicate_vertices);
    }
    meshes
}
