//! STL, binary and text.

use std::io::Cursor;
use std::path::Path;

use glam::Vec3;

use super::Model;
use crate::assets::{Files, text};
use crate::diagnostic::{Diagnostic, Result, bail};
use crate::limits::Limit;
use crate::scene::{DrawMode, MeshData, Vertex};

const HEADER: usize = 84;
const FACET: usize = 50;

pub(super) fn load(files: &Files, _: &Path, bytes: &[u8]) -> Result<Model> {
    let claimed =
        bytes.get(HEADER - 4..).and_then(|rest| rest.first_chunk()).map(|count| u32::from_le_bytes(*count) as usize);
    let held = bytes.len().saturating_sub(HEADER) / FACET;
    // Binary files start with `solid` too, so only the length tells. Text claims far more facets than it holds.
    let plain = if claimed.is_some_and(|claimed| claimed <= held && claimed > 0) {
        [&[0; HEADER - 4], &bytes[HEADER - 4..]].concat()
    } else {
        let text = text::decode(bytes).to_lowercase();
        match claimed {
            _ if text.trim_start().starts_with("solid") && !text.contains('\0') => one_solid(&text)?.into_bytes(),
            Some(claimed) if claimed > 0 => {
                bail!("the file is cut off: it claims {claimed} triangles and holds {held}")
            }
            _ => bail!("the file is cut off, or is not an STL file"),
        }
    };
    let damaged = |error: std::io::Error| Diagnostic::new(format!("the file is damaged: {error}"));
    let (mut cursor, mut vertices) = (Cursor::new(plain), Vec::new());
    for facet in stl_io::create_stl_reader(&mut cursor).map_err(damaged)? {
        let [a, b, c] = facet.map_err(damaged)?.vertices.map(|vertex| Vec3::from(vertex.0));
        // The stored normal is often zero or wrong; the winding is what other programs go by.
        let normal = (b - a).cross(c - a).normalize_or_zero();
        vertices.extend([a, b, c].map(|position| Vertex { normal, ..Vertex::at(position) }));
        files.limits.check(Limit::Vertices, vertices.len() as u64)?;
    }
    Ok(Model::of_one(MeshData::unindexed(vertices, DrawMode::Triangles)))
}

/// The reader takes one solid with a plain name and readable normals.
fn one_solid(text: &str) -> Result<String> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
    if !lines().next_back().is_some_and(|last| last.replace(' ', "").starts_with("endsolid")) {
        bail!("the file is cut off: it does not end with `endsolid`");
    }
    let facets = lines().filter(|line| !["solid", "endsolid", "end solid"].iter().any(|word| line.starts_with(word)));
    let facets = facets.map(|line| if line.starts_with("facet") { "facet normal 0 0 0" } else { line });
    Ok(["solid model"].into_iter().chain(facets).chain(["endsolid model\n"]).collect::<Vec<_>>().join("\n"))
}
