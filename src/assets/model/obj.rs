//! Wavefront OBJ.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::mtl::{Definition, Library};
use super::reading::{Reading, local_origin};
use super::statements::{Statement, statements};
use super::{Model, Part, Surface, polygon};
use crate::base::{Color, Diagnostic, Limit, Result, Source, Span};
use crate::scene::{DrawMode, Material, MeshData, Vertex};

/// Statements that change nothing in the picture.
const HARMLESS: [&str; 8] = ["s", "mg", "vp", "lod", "bevel", "c_interp", "d_interp", "usemap"];
const OF_CURVES: [&str; 15] = [
    "cstype", "deg", "bmat", "step", "curv", "curv2", "surf", "parm", "trim", "hole", "scrv", "sp", "end", "ctech",
    "stech",
];

/// Indices from 0. They are checked at the end, because a face may come before its vertices.
#[derive(Clone, Copy)]
struct Corner {
    position: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

/// A face, a line or a point.
struct Element {
    corners: u32,
    line: u32,
}

/// The elements from one `o`, `g` or `usemtl` to the next.
#[derive(Default)]
struct Run {
    name: String,
    material: Option<String>,
    elements: Vec<Element>,
    corners: Vec<Corner>,
}

#[derive(Default)]
struct Contents {
    positions: Vec<DVec3>,
    /// As long as `positions`, or shorter if the last have none.
    colors: Vec<Option<Vec3>>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    finished: Vec<Run>,
    current: Run,
    libraries: Vec<String>,
    left_out: BTreeSet<&'static str>,
}

pub(super) fn load(file: &mut Reading) -> Result<Model> {
    let (source, mut contents) = (file.decode(file.path, file.bytes, Some("#")), Contents::default());
    for statement in statements(&source) {
        match contents.take(&statement) {
            Ok(true) => {}
            Ok(false) => file.flaws.note("a line is not understood", "it is skipped", statement.span()),
            Err(cause) if statement.is_open => {
                return Err(Diagnostic::new(format!("the file is cut off: {cause}")).at(statement.span()));
            }
            Err(cause) if statement.keyword().len() == 1 => file.flaws.lose(cause, statement.span()),
            Err(cause) => file.flaws.note(cause, "it is left out", statement.span()),
        }
    }
    file.files.limits.check(Limit::Vertices, contents.positions.len() as u64)?;
    file.flaws.leave_out(&Vec::from_iter(&contents.left_out));
    let runs = contents.take_runs();
    let mut library = Library::load(file, &contents.libraries, runs.iter().any(|run| run.material.is_some()))?;
    let used =
        runs.iter().flat_map(|run| &run.corners).filter_map(|corner| contents.positions.get(corner.position as usize));
    let mut model = Model { origin: local_origin(used.copied()), ..Model::default() };
    if contents.colors.iter().flatten().any(|color| color.max_element() > 2.0) {
        contents.colors.iter_mut().flatten().for_each(|color| *color /= 255.0);
    }
    for run in &runs {
        let Definition { mut surface, uv_transform } = library.definition(file, run.material.as_deref())?;
        if run.corners.iter().any(|corner| contents.color(corner).is_some()) {
            surface = tinted(surface);
        }
        for mut mesh in contents.meshes(run, model.origin, &source, file) {
            mesh.vertices.update(|vertex, _| vertex.uv = uv_transform.transform_point2(vertex.uv));
            let mesh = Arc::new(super::repaired(mesh, &mut file.flaws));
            model.parts.push(Part { name: run.name.clone(), mesh, surface: surface.clone(), ..Part::default() });
        }
        file.files.limits.check(Limit::Nodes, model.parts.len() as u64)?;
    }
    library.finish(file, &mut model);
    Ok(model)
}

/// Vertex colours take the place of the material's.
fn tinted(surface: Surface) -> Surface {
    let material = surface.material.map(|material| {
        let white = Color::rgba(1.0, 1.0, 1.0, material.diffuse.0.w);
        Material { ambient: white, diffuse: white, tinted_by_vertices: true, ..material }
    });
    Surface { material, ..surface }
}

impl Contents {
    /// Says whether the statement is known. A damaged vertex still takes its number, so that the others keep theirs.
    fn take(&mut self, statement: &Statement) -> Result<bool, &'static str> {
        let numbers = || statement.numbers().unwrap_or_default();
        match statement.keyword() {
            "v" => match numbers()[..] {
                [x, y, z, ref more @ ..] => {
                    if let [r, g, b, ..] = *more {
                        self.colors.resize(self.positions.len(), None);
                        self.colors.push(Some(DVec3::new(r, g, b).as_vec3()));
                    }
                    self.positions.push(DVec3::new(x, y, z));
                }
                _ => {
                    self.positions.push(DVec3::NAN);
                    return Err("a vertex is damaged");
                }
            },
            "vt" => {
                let numbers = numbers();
                let [u, v] = [(0, f64::NAN), (1, 0.0)].map(|(at, missing)| *numbers.get(at).unwrap_or(&missing) as f32);
                self.uvs.push(Vec2::new(u, v));
            }
            "vn" => {
                self.normals.push(numbers().first_chunk().map_or(Vec3::NAN, |normal| DVec3::from(*normal).as_vec3()))
            }
            kind @ ("f" | "fo" | "l" | "p") => self.add_elements(kind, statement)?,
            "o" | "g" => self.start_run(statement.rest().to_owned(), self.current.material.clone()),
            "usemtl" => {
                let material = Some(statement.rest()).filter(|name| !name.is_empty());
                if material != self.current.material.as_deref() {
                    self.start_run(self.current.name.clone(), material.map(str::to_owned));
                }
            }
            "mtllib" => self.libraries.extend(Some(statement.rest().to_owned()).filter(|names| !names.is_empty())),
            // ZBrush's painted colours: a mask and RGB in hexadecimal for each vertex.
            "#MRGB" => self.colors.extend(statement.rest().as_bytes().chunks_exact(8).map(|digits| {
                let color = Color::from_hex(&format!("#{}", String::from_utf8_lossy(&digits[2..])));
                color.ok().map(|color| color.0.truncate())
            })),
            curve if OF_CURVES.contains(&curve) => drop(self.left_out.insert("curves and free-form surfaces")),
            other => return Ok(other.starts_with('#') || HARMLESS.contains(&other)),
        }
        Ok(true)
    }

    fn add_elements(&mut self, kind: &str, statement: &Statement) -> Result<(), &'static str> {
        let corners: Option<smallvec::SmallVec<[Corner; 8]>> =
            statement.words().map(|word| self.corner(word)).collect();
        let corners = corners.ok_or("a face or a line has a damaged index")?;
        let each = match kind {
            "p" => 1,
            "l" => corners.len().clamp(1, 2),
            _ if corners.len() < 3 => return Err("a face has fewer than three corners"),
            _ => corners.len(),
        };
        for element in corners.windows(each) {
            self.current.corners.extend(element);
            self.current.elements.push(Element { corners: each as u32, line: statement.line });
        }
        Ok(())
    }

    /// Negative indices count back from what has been read so far. Exporters write 0 for "none".
    fn corner(&self, word: &str) -> Option<Corner> {
        let mut parts = word.split('/');
        let mut index =
            |count: usize| match parts.next().filter(|part| !part.is_empty()).map_or(Ok(0), str::parse::<i64>).ok()? {
                0 => Some(None),
                given => Some(Some(
                    u32::try_from(if given < 0 { given + count as i64 } else { given - 1 }).unwrap_or(u32::MAX),
                )),
            };
        let position = index(self.positions.len())?.unwrap_or(u32::MAX);
        Some(Corner { position, uv: index(self.uvs.len())?, normal: index(self.normals.len())? })
    }

    fn start_run(&mut self, name: String, material: Option<String>) {
        let former = std::mem::replace(&mut self.current, Run { name, material, ..Run::default() });
        self.finished.extend(Some(former).filter(|run| !run.elements.is_empty()));
    }

    /// Vertices alone are a cloud of points.
    fn take_runs(&mut self) -> Vec<Run> {
        if self.finished.is_empty() && self.current.elements.is_empty() {
            for position in (0..self.positions.len() as u32).filter(|at| !self.positions[*at as usize].is_nan()) {
                self.current.corners.push(Corner { position, uv: None, normal: None });
                self.current.elements.push(Element { corners: 1, line: 1 });
            }
        }
        self.start_run(String::new(), None);
        std::mem::take(&mut self.finished)
    }

    fn color(&self, corner: &Corner) -> Option<Vec3> {
        *self.colors.get(corner.position as usize)?
    }

    /// A run's faces, its lines and its points.
    fn meshes(&self, run: &Run, origin: DVec3, source: &Arc<Source>, file: &mut Reading) -> Vec<MeshData> {
        let modes = [DrawMode::Triangles, DrawMode::Lines, DrawMode::Points];
        let (mut meshes, mut rest) = (modes.map(|mode| MeshData::new(Vec::new(), Vec::new(), mode)), &run.corners[..]);
        for element in &run.elements {
            let corners = rest.split_off(..element.corners as usize).unwrap_or_default();
            let place = || Span::whole_line(source, element.line);
            if corners.iter().any(|corner| corner.position as usize >= self.positions.len()) {
                file.flaws.lose("a face uses a vertex that the file does not have", place());
                continue;
            }
            let mesh = &mut meshes[3 - corners.len().min(3)];
            let indices: smallvec::SmallVec<[u32; 8]> = (mesh.vertices.len() as u32..).take(corners.len()).collect();
            for corner in corners {
                let uv = corner.uv.map_or(Some(Vec2::ZERO), |at| self.uvs.get(at as usize).copied());
                let normal = corner.normal.map_or(Some(Vec3::ZERO), |at| self.normals.get(at as usize).copied());
                if uv.is_none() || normal.is_none() {
                    let cause = "a face uses a normal or a texture coordinate that the file does not have";
                    file.flaws.note(cause, "it goes without", place());
                }
                mesh.vertices.push(Vertex {
                    position: (self.positions[corner.position as usize] - origin).as_vec3(),
                    color: self.color(corner).unwrap_or(Vec3::ONE).extend(1.0),
                    normal: normal.unwrap_or_default(),
                    uv: uv.unwrap_or_default(),
                });
            }
            match corners.len() {
                ..3 => mesh.indices.extend(indices),
                _ => polygon::triangulate(&mesh.vertices, &indices, &mut mesh.indices),
            }
        }
        meshes.iter_mut().for_each(MeshData::eliminate_duplicate_vertices);
        meshes.into_iter().filter(|mesh| !mesh.indices.is_empty()).collect()
    }
}
