//! PLY, text and binary in either byte order.

use std::path::Path;

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};

use super::{Model, polygon};
use crate::assets::{Files, text};
use crate::diagnostic::{Diagnostic, Result, bail};
use crate::limits::Limit;
use crate::scene::{DrawMode, MeshData, Vertex};

/// A vertex, a face or an edge.
struct Row {
    vertex: Vertex,
    corners: Vec<i64>,
}

impl PropertyAccess for Row {
    fn new() -> Self {
        Self { vertex: Vertex::at(glam::Vec3::ZERO), corners: Vec::new() }
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        fn widen<T: Into<i64>>(list: Vec<T>) -> Vec<i64> {
            list.into_iter().map(Into::into).collect()
        }
        let (number, full) = match property {
            Property::Char(number) => (number.into(), 127.0),
            Property::UChar(number) => (number.into(), 255.0),
            Property::Short(number) => (number.into(), 32_767.0),
            Property::UShort(number) => (number.into(), 65_535.0),
            Property::Int(number) => (number.into(), 255.0),
            Property::UInt(number) => (number.into(), 255.0),
            Property::Float(number) => (number.into(), 1.0),
            Property::Double(number) => (number, 1.0),
            _ if !matches!(name, "vertex_index" | "vertex_indices") => return PropertyAccessResult::Ignored,
            list => {
                self.corners = match list {
                    Property::ListChar(list) => widen(list),
                    Property::ListUChar(list) => widen(list),
                    Property::ListShort(list) => widen(list),
                    Property::ListUShort(list) => widen(list),
                    Property::ListInt(list) => widen(list),
                    Property::ListUInt(list) => widen(list),
                    _ => vec![-1],
                };
                return PropertyAccessResult::Set;
            }
        };
        let (Vertex { position, normal, uv, color }, value, level) =
            (&mut self.vertex, number as f32, (number / full) as f32);
        match name.trim_start_matches("diffuse_").trim_start_matches("texture_") {
            "x" => position.x = value,
            "y" => position.y = value,
            "z" => position.z = value,
            "nx" => normal.x = value,
            "ny" => normal.y = value,
            "nz" => normal.z = value,
            "s" | "u" => uv.x = value,
            "t" | "v" => uv.y = value,
            "red" | "r" => color.x = level,
            "green" | "g" => color.y = level,
            "blue" | "b" => color.z = level,
            "alpha" | "a" => color.w = level,
            "vertex1" | "vertex2" => self.corners.push(number as i64),
            _ => return PropertyAccessResult::Ignored,
        }
        PropertyAccessResult::Set
    }
}

pub(super) fn load(files: &Files, _: &Path, bytes: &[u8]) -> Result<Model> {
    let plain = tidied(bytes)?;
    let damaged = |error: ply_rs_bw::parser::ParseError| {
        // The parser's own state follows, which tells a user nothing.
        let said = error.to_string();
        let words: Vec<_> = said.split("\tError: ParseError").next().unwrap_or_default().split_whitespace().collect();
        Diagnostic::new(format!("the file is damaged or cut off: {}", words.join(" ")))
    };
    let (parser, mut reader) = (Parser::<Row>::new(), Reader::new(plain.as_slice()));
    let header = parser.read_header(&mut reader).map_err(damaged)?;
    for (name, element) in &header.elements {
        if element.count > plain.len() {
            bail!("the file is cut off: it claims {} of `{name}` and holds {} bytes", element.count, plain.len());
        }
        files.limits.check_memory((element.count * size_of::<Row>()) as u64)?;
    }
    let Some(points) = header
        .elements
        .get("vertex")
        .filter(|points| ["x", "y"].iter().all(|axis| points.properties.contains_key(*axis)))
    else {
        bail!("the header declares no vertices with x and y");
    };
    files.limits.check(Limit::Vertices, points.count as u64)?;
    let mut payload = parser.read_payload(&mut reader, &header).map_err(damaged)?;
    let mut rows = |name: &str| payload.get_mut(name).map(std::mem::take).unwrap_or_default();
    let vertices: Vec<Vertex> = rows("vertex").into_iter().map(|row| row.vertex).collect();
    let (faces, edges, mut indices) = (rows("face"), rows("edge"), Vec::new());
    let corners = |row: &Row| -> Result<Vec<u32>> {
        match row.corners.iter().find(|index| !(0..vertices.len() as i64).contains(index)) {
            Some(index) => bail!("a face or edge uses vertex {index}, and there are {}", vertices.len()),
            None => Ok(row.corners.iter().map(|index| *index as u32).collect()),
        }
    };
    for face in &faces {
        polygon::triangulate(&vertices, &corners(face)?, &mut indices);
    }
    if !faces.is_empty() {
        return Ok(Model::of_one(MeshData::new(vertices, indices, DrawMode::Triangles)));
    }
    for edge in &edges {
        indices.extend(corners(edge)?.first_chunk::<2>().into_iter().flatten());
    }
    Ok(Model::of_one(if indices.is_empty() {
        MeshData::unindexed(vertices, DrawMode::Points)
    } else {
        MeshData::new(vertices, indices, DrawMode::Lines)
    }))
}

/// The same file with its text decoded, and without comments and empty lines.
fn tidied(bytes: &[u8]) -> Result<Vec<u8>> {
    const END: &[u8] = b"end_header";
    let is_end = |at: &usize| bytes[*at..].starts_with(END) && matches!(bytes[at - 1], b'\n' | b'\r');
    let header_end = (1..bytes.len()).find(is_end).map(|at| at + END.len());
    let (text, data) = match header_end.filter(|end| text::decode(&bytes[..*end]).contains("format binary")) {
        Some(end) => {
            let line_end = if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
            (text::decode(&bytes[..end]), bytes.get(end + line_end..).unwrap_or_default())
        }
        None => (text::decode(bytes), &[][..]),
    };
    if !text.trim_start().starts_with("ply") || !text.contains("end_header") {
        bail!("the file is cut off, or is not a PLY file: it needs a header from `ply` to `end_header`");
    }
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("comment") && !line.starts_with("obj_info"));
    Ok(lines.flat_map(|line| line.bytes().chain([b'\n'])).chain(data.iter().copied()).collect())
}
