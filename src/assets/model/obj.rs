//! Wavefront OBJ with its MTL files.

use std::cell::RefCell;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3};
use tobj::LoadError;

use super::{Model, Part, Surface, polygon};
use crate::assets::{Files, folder_of, source_of, text};
use crate::diagnostic::{Diagnostic, Origin, Result, Source, bail};
use crate::limits::Limit;
use crate::scene::{Color, DrawMode, Material, MeshData, Sampling, Vertex, Wrap};

/// A file's statements in the plain form that the reader takes, one to a line.
struct Statements {
    source: Arc<Source>,
    text: String,
    /// For each line of `text`, the line of the source.
    lines: Vec<u32>,
}

impl Statements {
    fn new(source: Arc<Source>) -> Result<Self> {
        let mut statements = Self { source: source.clone(), text: String::new(), lines: Vec::new() };
        let mut joined = String::new();
        for (line, number) in source.text.lines().zip(1..) {
            let line = line.split(" #").next().unwrap_or_default().trim();
            joined.extend([line.trim_end_matches('\\'), " "]);
            if !line.ends_with('\\') || line.starts_with('#') {
                statements.add(&joined, number)?;
                joined.clear();
            }
        }
        Ok(statements)
    }

    fn add(&mut self, statement: &str, line: u32) -> Result<()> {
        let words: Vec<&str> = statement.split_whitespace().collect();
        let origin = Origin { source: self.source.clone(), line, column: 1 };
        let mut put = |words: &[&str]| {
            self.text.extend(words.iter().flat_map(|word| [word, " "]).chain(["\n"]));
            self.lines.push(line);
        };
        match words[..] {
            ["f", ref corners @ ..] if corners.len() < 3 => {
                return Err(Diagnostic::new("this face has fewer than three corners").at(origin));
            }
            ["l", ref corners @ ..] => corners.windows(2).for_each(|ends| put(&["l", ends[0], ends[1]])),
            ["p", ref points @ ..] => points.iter().for_each(|point| put(&["l", point])),
            ["vt", u] => put(&["vt", u, "0"]),
            ["v", _, _, _, _, _, _, _] => put(&words[..7]),
            [color @ ("Ka" | "Kd" | "Ks" | "Ke"), grey] => put(&[color, grey, grey, grey]),
            ["d", "-halo", alpha] => put(&["d", alpha]),
            [] | ["usemtl" | "mtllib"] => {}
            [name @ ("mtllib" | "map_Kd"), ..] => put(&[name, statement.trim()[name.len()..].trim()]),
            _ => put(&words),
        }
        Ok(())
    }

    fn read<T>(&self, read: impl FnOnce(&mut Cursor<&str>) -> Result<T, LoadError>) -> Result<T> {
        let mut cursor = Cursor::new(self.text.as_str());
        read(&mut cursor).map_err(|error| {
            let what = match error {
                LoadError::FaceVertexOutOfBounds => "vertex",
                LoadError::FaceTexCoordOutOfBounds => "texture coordinate",
                LoadError::FaceNormalOutOfBounds => "normal",
                LoadError::FaceColorOutOfBounds => "vertex colour",
                _ => {
                    let done = self.text[..cursor.position() as usize].lines().count();
                    let origin = self.lines.get(done.saturating_sub(1)).map(|&line| Origin {
                        source: self.source.clone(),
                        line,
                        column: 1,
                    });
                    return Diagnostic::new(format!("this line is damaged or cut off ({error})")).at(origin);
                }
            };
            Diagnostic::new(format!("a face uses a {what} that the file does not have"))
        })
    }
}

pub(super) fn load(files: &Files, path: &Path, bytes: &[u8]) -> Result<Model> {
    let mut statements = Statements::new(source_of(path, text::decode(bytes)))?;
    let count = |start: &str| statements.text.lines().filter(|line| line.starts_with(start)).count();
    let (points, wants_materials) = (count("v "), count("usemtl ") > 0);
    files.limits.check(Limit::Vertices, points as u64)?;
    if count("f ") + count("l ") == 0 {
        statements.text.extend((1..=points).map(|point| format!("l {point}\n")));
    }
    let library = RefCell::new(Library { files, model: Model::default(), origins: Vec::new(), failure: None });
    let options = tobj::LoadOptions::default();
    let (objects, materials) =
        statements.read(|text| tobj::load_obj_buf(text, &options, |name| Ok(library.borrow_mut().load(path, name))))?;
    let Library { mut model, origins, failure, .. } = library.into_inner();
    failure.map_or(Ok(()), Err)?;
    let materials = materials.unwrap_or_default();
    let surfaces = materials.iter().zip(&origins).map(|(material, file)| surface(files, material, file, &mut model));
    let surfaces = surfaces.collect::<Result<Vec<_>>>()?;
    let mut named = statements.text.lines().filter_map(|line| Some(line.strip_prefix("usemtl ")?.trim()));
    let undefined = named.find(|name| materials.iter().all(|material| material.name != *name));
    if let Some(name) = undefined.filter(|_| wants_materials && model.warnings.is_empty()) {
        model.warn(path, format!("no MTL file defines the material `{name}`, so it is grey"));
    }
    let grey =
        Surface { material: wants_materials.then_some(Material::colored(Color::grey(0.8))), ..Surface::default() };
    for object in objects {
        let mut surface = object.mesh.material_id.and_then(|id| surfaces.get(id)).unwrap_or(&grey).clone();
        if let Some(material) = surface.material.as_mut().filter(|_| !object.mesh.vertex_color.is_empty()) {
            let white = Color::rgba(1.0, 1.0, 1.0, material.diffuse.0.w);
            *material = Material { ambient: white, diffuse: white, tinted_by_vertices: true, ..*material };
        }
        let name = if object.name == "unnamed_object" { "" } else { &object.name };
        for mesh in meshes(&object.mesh) {
            model.parts.push(Part {
                name: name.to_owned(),
                group: None,
                mesh: Arc::new(mesh),
                surface: surface.clone(),
            });
        }
    }
    Ok(model)
}

/// The MTL files of one OBJ.
struct Library<'a> {
    files: &'a Files,
    model: Model,
    /// For each material so far, its file.
    origins: Vec<PathBuf>,
    failure: Option<Diagnostic>,
}

impl Library<'_> {
    /// `names` is one name, which may hold spaces, or several.
    fn load<M: FromIterator<(String, usize)>>(&mut self, obj: &Path, names: &Path) -> (Vec<tobj::Material>, M) {
        let names = names.to_string_lossy();
        let several = names.split(' ').all(|name| name.to_lowercase().ends_with(".mtl"));
        let mut materials = Vec::new();
        for name in if several { names.split(' ').collect() } else { vec![&*names] } {
            let path = locate(self.files, obj, name);
            match self.files.source(&path) {
                Err(error) if self.files.is_allowed(&path) && !path.exists() => {
                    self.model.warn(obj, format!("{}, so the model is grey", error.message()));
                }
                source => {
                    match source.and_then(Statements::new).and_then(|mtl| mtl.read(|text| tobj::load_mtl_buf(text))) {
                        Ok((more, _)) => {
                            self.origins.extend(more.iter().map(|_| path.clone()));
                            materials.extend(more);
                        }
                        Err(error) => self.failure = Some(error),
                    }
                }
            }
        }
        let by_name = materials.iter().map(|material| material.name.clone()).zip(0..).collect();
        (materials, by_name)
    }
}

/// Exporters write paths of their own machine, and Windows ignores letter case; the file is then sought beside `from`.
fn locate(files: &Files, from: &Path, name: &str) -> PathBuf {
    let named = Files::beside(from, name.trim_matches('"'));
    if files.is_allowed(&named) && named.exists() {
        return named;
    }
    let wanted = named.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let within = |folder: &Path| {
        let entries = std::fs::read_dir(folder).ok().filter(|_| files.is_allowed(folder))?;
        entries
            .flatten()
            .find(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted)
            .map(|entry| entry.path())
    };
    within(folder_of(&named)).or_else(|| within(folder_of(from))).unwrap_or(named)
}

fn surface(files: &Files, given: &tobj::Material, mtl: &Path, model: &mut Model) -> Result<Surface> {
    let mut texture = None;
    if let Some(statement) = &given.diffuse_texture {
        let (name, clamps) = texture_statement(statement);
        let path = locate(files, mtl, name);
        let wrap = [if clamps { Wrap::Clamp } else { Wrap::Repeat }; 2];
        match files.image(&path, Limit::TextureSize) {
            Err(error) if files.is_allowed(&path) && !path.exists() => {
                model.warn(mtl, format!("{}, so the texture is left out", error.message()))
            }
            image => texture = Some((image?, Sampling { wrap, mipmaps: true, ..Sampling::DEFAULT })),
        }
    }
    let see_through = given.unknown_param.get("Tr").and_then(|value| value.trim().parse::<f32>().ok());
    let alpha = given.dissolve.or(see_through.map(|see_through| 1.0 - see_through)).unwrap_or(1.0);
    let color = |rgb: [f32; 3], alpha: f32| Color(Vec3::from(rgb).extend(alpha));
    let diffuse = color(given.diffuse.unwrap_or([if texture.is_some() { 1.0 } else { 0.8 }; 3]), alpha);
    let shininess = given.shininess.unwrap_or(0.0).clamp(0.0, 128.0);
    let shines = shininess >= 1.0 && given.illumination_model.is_none_or(|model| model >= 2);
    // `Ka` is mostly 0 or 1 whatever the colour, so the diffuse colour serves for ambient light too.
    let material = Material {
        specular: color(given.specular.filter(|_| shines).unwrap_or_default(), 1.0),
        emission: color(given.emissive.unwrap_or_default(), 0.0),
        shininess,
        ..Material::colored(diffuse)
    };
    if ![material.diffuse, material.specular, material.emission].iter().all(|color| color.0.is_finite())
        || shininess.is_nan()
    {
        bail!("the material `{}` has a number that is not finite", given.name);
    }
    let blends = alpha < 1.0 || texture.as_ref().is_some_and(|(image, _)| image.has_alpha());
    Ok(Surface { material: Some(material), texture, blends, ..Surface::default() })
}

/// The file name that follows the options, and whether one of them is `-clamp on`.
fn texture_statement(statement: &str) -> (&str, bool) {
    let (mut rest, mut in_option) = (statement.trim(), false);
    while let Some((word, after)) = rest.split_once(char::is_whitespace) {
        let is_value = word.parse::<f32>().is_ok() || matches!(word, "on" | "off" | "r" | "g" | "b" | "m" | "l" | "z");
        in_option = word.starts_with('-') || (in_option && is_value);
        if !in_option {
            break;
        }
        rest = after.trim_start();
    }
    (rest, statement.contains("-clamp on"))
}

/// An object's faces, its lines and its points.
fn meshes(object: &tobj::Mesh) -> Vec<MeshData> {
    fn entry<const N: usize>(numbers: &[f32], index: Option<&u32>) -> Option<[f32; N]> {
        numbers.as_chunks().0.get(*index? as usize).copied()
    }
    let corner = |at: usize| Vertex {
        position: entry(&object.positions, object.indices.get(at)).map_or(Vec3::NAN, Vec3::from),
        color: entry(&object.vertex_color, object.indices.get(at)).map_or(Vec3::ONE, Vec3::from).extend(1.0),
        normal: entry(&object.normals, object.normal_indices.get(at)).map_or(Vec3::ZERO, Vec3::from),
        uv: entry(&object.texcoords, object.texcoord_indices.get(at)).map_or(Vec2::ZERO, Vec2::from),
    };
    let in_bytes = object.vertex_color.iter().any(|level| *level > 2.0);
    let mut meshes = [DrawMode::Points, DrawMode::Lines, DrawMode::Triangles]
        .map(|mode| MeshData::new(Vec::new(), Vec::new(), mode));
    let arities =
        if object.face_arities.is_empty() { &vec![3; object.indices.len() / 3] } else { &object.face_arities };
    let mut next = 0;
    for arity in arities.iter().map(|arity| *arity as usize).filter(|arity| *arity > 0) {
        let mesh = &mut meshes[arity.min(3) - 1];
        let corners: Vec<u32> = (mesh.vertices.len() as u32..).take(arity).collect();
        mesh.vertices.extend((next..next + arity).map(corner).map(|vertex| Vertex {
            color: if in_bytes { (vertex.color / 255.0).with_w(1.0) } else { vertex.color },
            ..vertex
        }));
        next += arity;
        if arity < 3 {
            mesh.indices.extend(corners)
        } else {
            polygon::triangulate(&mesh.vertices, &corners, &mut mesh.indices)
        }
    }
    meshes.iter_mut().for_each(MeshData::eliminate_duplicate_vertices);
    meshes.into_iter().rev().filter(|mesh| !mesh.indices.is_empty()).collect()
}
