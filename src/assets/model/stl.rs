//! STL, binary and text.

use glam::{DVec3, Vec3, Vec4};

use super::reading::{Reading, local_origin, number};
use super::{BLANK, Model, polygon};
use crate::assets::text::{self, TextOptions};
use crate::base::{Color, Limit, Result, Span, bail};
use crate::scene::{DrawMode, MeshData, Vertex, Vertices};

const HEADER: usize = 84;
const FACET: usize = 50;

pub(super) fn load(file: &mut Reading) -> Result<Model> {
    let (header, body) = file.bytes.split_at_checked(HEADER).unwrap_or((&[], &[]));
    let claimed = header.last_chunk().map_or(0, |count| u32::from_le_bytes(*count) as usize);
    let (facets, rest) = body.as_chunks::<FACET>();
    // Binary files start with `solid` too, so only the length tells. Text claims far more facets than it holds.
    let is_binary = claimed <= facets.len() && !facets.is_empty();
    let (origin, mut mesh) = if is_binary {
        // A writer that streams its facets may never go back to count them.
        let is_miscounted = rest.is_empty() && facets[claimed..].iter().any(|facet| *facet != [0; FACET]);
        if is_miscounted {
            file.flaws.note(format!("it claims {claimed} triangles and holds {}", facets.len()), "all are drawn", None);
        }
        let facets = if is_miscounted { facets } else { &facets[..claimed] };
        file.files.limits.check(Limit::Vertices, 3 * facets.len() as u64)?;
        (DVec3::ZERO, binary(header, facets))
    } else {
        let source = text::decode(file.path, file.bytes, TextOptions { encoding: file.encoding, comment: None }).source;
        let start = source.text.trim_start().get(..5).unwrap_or_default().to_lowercase();
        match claimed {
            _ if !source.text.contains('\0') && (start == "solid" || source.text.contains("facet")) => {
                from_text(&source, file)?
            }
            0 => bail!("the file is cut off, or is not an STL file"),
            _ => bail!("the file is cut off: it claims {claimed} triangles and holds {}", facets.len()),
        }
    };
    // The stored normal is often zero or wrong; the winding is what other programs go by.
    let normals: Vec<_> =
        mesh.triangles().iter().map(|triangle| mesh.face_normal(triangle).normalize_or_zero()).collect();
    mesh.vertices
        .update(|vertex, index| vertex.normal = normals.get(index / 3).map_or(Vec3::ZERO, |normal| normal.as_vec3()));
    Ok(Model::of_one(super::repaired(mesh, &mut file.flaws), origin))
}

fn binary(header: &[u8], facets: &[[u8; FACET]]) -> MeshData {
    let attribute = |facet: &[u8; FACET]| u16::from_le_bytes([facet[48], facet[49]]);
    let channels = |bits: u16, shifts: [u16; 3]| {
        (Vec3::from(shifts.map(|shift| f32::from(bits >> shift & 31))) / 31.0).extend(1.0)
    };
    // Materialise names a colour in the header and clears the top bit of a facet that has its own. VisCAM sets that bit.
    let named = header.windows(9).find_map(|bytes| bytes.strip_prefix(b"COLOR=")?.first_chunk::<3>());
    let named = named.map(|&[r, g, b]| Color::from_bytes([r, g, b, 255]).0);
    let is_unused = facets.iter().all(|facet| attribute(facet) == 0);
    let color = |facet: &[u8; FACET]| match (attribute(facet), named) {
        (bits @ ..0x8000, Some(_)) if !is_unused => Some(channels(bits, [0, 5, 10])),
        (bits @ 0x8000.., None) => Some(channels(bits, [10, 5, 0])),
        _ => named,
    };
    let blank = if facets.iter().any(|facet| color(facet).is_some()) { BLANK.0 } else { Vec4::ONE };
    let corners = |facet: &[u8; FACET]| {
        let number = |at: usize| f32::from_le_bytes(facet.as_chunks().0[at]);
        let color = color(facet).unwrap_or(blank);
        [3, 6, 9].map(|at| Vertex { color, ..Vertex::at(Vec3::new(number(at), number(at + 1), number(at + 2))) })
    };
    MeshData::unindexed(facets.iter().flat_map(corners), DrawMode::Triangles)
}

fn from_text(source: &std::sync::Arc<crate::base::Source>, file: &mut Reading) -> Result<(DVec3, MeshData)> {
    let is_name = |line: &str| {
        line.split_whitespace().next().is_some_and(|word| word.to_lowercase().ends_with("solid"))
            && !line.contains("endfacet")
    };
    let mut words = source.text.lines().zip(1..).flat_map(|(line, number)| {
        line.split_whitespace().take(if is_name(line) { 1 } else { usize::MAX }).map(move |word| (word, number))
    });
    let (mut positions, mut faces, mut start, mut last) = (Vec::new(), Vec::new(), 0, "");
    while let Some((word, line)) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        if is("vertex") {
            positions.push(DVec3::from(
                [(); 3].map(|()| words.next().and_then(|(word, _)| number(word)).unwrap_or(f64::NAN)),
            ));
            file.files.limits.check(Limit::Vertices, positions.len() as u64)?;
        } else if ["facet", "endloop", "endfacet", "endsolid"].into_iter().any(is) && start < positions.len() {
            match positions.len() - start {
                ..3 => file.flaws.lose("a facet has fewer than three corners", Span::whole_line(source, line)),
                _ => faces.push(start as u32..positions.len() as u32),
            }
            start = positions.len();
        }
        last = if ["vertex", "facet", "outer", "endloop", "endfacet", "endsolid", "solid"].into_iter().any(is) {
            word
        } else {
            last
        };
    }
    match last.to_lowercase().as_str() {
        "endsolid" | "solid" if !faces.is_empty() || source.text.to_lowercase().contains("endsolid") => {}
        "endfacet" => file.flaws.note("it does not end with `endsolid`", "it may be cut off", None),
        _ => bail!("the file is cut off: it does not end with `endsolid`"),
    }
    let origin = local_origin(positions.iter().copied());
    let vertices: Vertices = positions.iter().map(|position| Vertex::at((*position - origin).as_vec3())).collect();
    let mut indices = Vec::new();
    faces.into_iter().for_each(|face| polygon::triangulate(&vertices, &Vec::from_iter(face), &mut indices));
    Ok((origin, MeshData::new(vertices.iter(), indices, DrawMode::Triangles)))
}
