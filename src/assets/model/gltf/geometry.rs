//! A glTF primitive as a mesh.

use glam::{Affine2, Vec2, Vec3, Vec4};
use gltf::mesh::{Mode, Semantic};
use serde_json::Value;

use super::accessors::Buffers;
use super::json::items;
use super::materials::{Coordinates, FLIP};
use super::stored;
use crate::assets::model::reading::Reading;
use crate::assets::model::{polygon, repaired};
use crate::base::{Result, bail};
use crate::scene::{DrawMode, MORE_UVS, MeshData, Vertex, influence_names, target_names};

/// `original` is the primitive as the file has it.
pub(super) fn mesh(
    (primitive, original): (&gltf::Primitive, &Value),
    coordinates: &Coordinates,
    data: Buffers,
    file: &mut Reading,
) -> Result<MeshData> {
    let Some(positions) = primitive.get(&Semantic::Positions) else { bail!("it has no positions") };
    let mut vertices: Vec<_> =
        data.floats(&positions, "positions")?.into_iter().map(|at| Vertex::at(at.into())).collect();

    let normals = primitive.get(&Semantic::Normals).map(|normals| data.floats(&normals, "normals"));
    let colors = primitive.get(&Semantic::Colors(0)).map(|colors| match colors.dimensions().multiplicity() {
        3 => Ok(data.floats(&colors, "colours")?.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect()),
        _ => data.floats(&colors, "colours"),
    });
    for (vertex, normal) in vertices.iter_mut().zip(optional(normals, file)?) {
        vertex.normal = normal.into();
    }
    // Without a material, glTF's default one applies, which is opaque.
    let is_opaque = primitive.material().index().is_none();
    for (vertex, color @ [r, g, b, _]) in vertices.iter_mut().zip(optional(colors, file)?) {
        vertex.color = stored(if is_opaque { [r, g, b, 1.0] } else { color }).0;
    }
    let mut uvs = |set: u32, is_needed: bool, moved: Affine2| -> Result<Vec<Vec2>> {
        let given = primitive.get(&Semantic::TexCoords(set)).map(|uvs| data.floats(&uvs, "texture coordinates"));
        if is_needed && given.is_none() {
            file.flaws.note("a textured mesh has no texture coordinates", "it shows a single texel", None);
        }
        Ok(optional(given, file)?
            .into_iter()
            .map(|uv| FLIP.transform_point2(moved.transform_point2(uv.into())))
            .collect())
    };
    vertices
        .iter_mut()
        .zip(uvs(coordinates.set, coordinates.is_read, coordinates.moved)?)
        .for_each(|(vertex, uv)| vertex.uv = uv);
    let more = coordinates.more.iter().map(|set| uvs(*set, true, Affine2::IDENTITY)).collect::<Result<Vec<_>>>()?;

    let indices =
        primitive.indices().map_or_else(|| Ok((0..vertices.len() as u32).collect()), |given| data.indices(&given))?;
    let (count, (indices, mode)) = (vertices.len(), listed_plainly(indices, primitive.mode()));
    let mut mesh = MeshData::new(vertices, indices, mode);
    if !more.is_empty() {
        let uv = |set: usize, at: usize| {
            more.get(set).and_then(|uvs| uvs.get(at).copied()).filter(|uv| uv.is_finite()).unwrap_or_default()
        };
        mesh.own.extend(MORE_UVS, 0, (0..count).map(|at| Vec4::from((uv(0, at), uv(1, at)))));
    }
    let (given, has_normals) = (&original["attributes"], primitive.get(&Semantic::Normals).is_some());
    if coordinates.needs_tangents && has_normals && !given["TANGENT"].is_null() {
        let tangents = file.tolerate(data.named::<4>(&given["TANGENT"], "tangents"), "they are worked out")?;
        tangents.into_iter().for_each(|tangents| mesh.own.extend("tangent", 0, tangents.into_iter().map(Vec4::from)));
    }
    let influences = add_influences(&mut mesh, given, data);
    file.tolerate(influences, "the mesh is not skinned")?;
    add_targets(&mut mesh, items(original, "targets"), data, file)?;
    Ok(repaired(mesh, &mut file.flaws))
}

fn optional<T>(values: Option<Result<Vec<T>>>, file: &mut Reading) -> Result<Vec<T>> {
    Ok(file.tolerate(values.transpose(), "they are left out")?.flatten().unwrap_or_default())
}

/// Each vertex's weights are made to add up to 1.
fn add_influences(mesh: &mut MeshData, given: &Value, data: Buffers) -> Result<()> {
    let (mut sets, count) = (Vec::new(), mesh.vertices.len());
    for set in (0..).take_while(|set| !given[format!("JOINTS_{set}")].is_null()) {
        data.limits.check_memory(64 * count as u64)?;
        let [joints, weights] = [("JOINTS", "joints"), ("WEIGHTS", "weights of joints")]
            .map(|(name, what)| data.named::<4>(&given[format!("{name}_{set}")], what));
        sets.push([joints?, weights?].map(|all| {
            Vec::from_iter((0..count).map(|at| Vec4::from(all.get(at).copied().unwrap_or_default()).max(Vec4::ZERO)))
        }));
    }
    let totals: Vec<f32> = (0..count)
        .take_while(|_| !sets.is_empty())
        .map(|at| sets.iter().map(|[_, weights]| weights[at].element_sum()).sum())
        .collect();
    for (set, [joints, weights]) in sets.into_iter().enumerate() {
        let [of_joints, of_weights] = influence_names(set);
        let share = |(weights, total): (Vec4, &f32)| {
            if total.is_normal() { weights / *total } else { Vec4::X * f32::from(set == 0) }
        };
        mesh.own.extend(&of_joints, 0, joints);
        mesh.own.extend(&of_weights, 0, weights.into_iter().zip(&totals).map(share));
    }
    Ok(())
}

fn add_targets(mesh: &mut MeshData, targets: &[Value], data: Buffers, file: &mut Reading) -> Result<()> {
    data.limits.check_memory(64 * (targets.len() as u64).saturating_mul(mesh.vertices.len() as u64))?;
    for (number, target) in targets.iter().enumerate() {
        for (key, name) in ["POSITION", "NORMAL"].into_iter().zip(target_names(number)) {
            let offsets = optional(target.get(key).map(|at| data.named::<3>(at, "offsets of a morph target")), file)?;
            mesh.own.extend(
                &name,
                0,
                offsets.into_iter().take(mesh.vertices.len()).map(|offset| Vec3::from(offset).extend(0.0)),
            );
        }
        if target
            .as_object()
            .is_some_and(|target| target.keys().any(|key| key.starts_with("TEXCOORD") || key.starts_with("COLOR")))
        {
            file.flaws.leave_out(&["morphed colours and texture coordinates"]);
        }
    }
    Ok(())
}

/// Strips, fans and loops in the modes that meshes have.
fn listed_plainly(mut indices: Vec<u32>, mode: Mode) -> (Vec<u32>, DrawMode) {
    match mode {
        Mode::Points => (indices, DrawMode::Points),
        Mode::Lines => (indices, DrawMode::Lines),
        Mode::LineStrip => (indices, DrawMode::LineStrip),
        Mode::LineLoop => {
            indices.extend(indices.first().copied());
            (indices, DrawMode::LineStrip)
        }
        Mode::Triangles => (indices, DrawMode::Triangles),
        Mode::TriangleStrip => (polygon::strip(&indices).collect(), DrawMode::Triangles),
        Mode::TriangleFan => {
            ((2..indices.len()).flat_map(|at| [at - 1, at, 0].map(|at| indices[at])).collect(), DrawMode::Triangles)
        }
    }
}
