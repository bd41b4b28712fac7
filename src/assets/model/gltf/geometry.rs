//! A glTF primitive as a mesh.

use glam::{Affine2, Vec2};
use gltf::accessor::{DataType, Item, Iter};
use gltf::mesh::{Mode, Semantic};

use super::stored;
use crate::assets::model::reading::Reading;
use crate::assets::model::{polygon, repaired};
use crate::base::{Limit, Result, bail};
use crate::scene::{DrawMode, MeshData, Vertex};

pub(super) fn mesh(primitive: &gltf::Primitive, buffers: &[Vec<u8>], file: &mut Reading) -> Result<MeshData> {
    let texture = primitive.material().pbr_metallic_roughness().base_color_texture();
    let moved = texture.as_ref().and_then(|texture| texture.texture_transform());
    let set =
        moved.as_ref().and_then(|moved| moved.tex_coord()).or(texture.as_ref().map(|t| t.tex_coord())).unwrap_or(0);
    let moved = moved.map_or(Affine2::IDENTITY, |moved| {
        Affine2::from_scale_angle_translation(moved.scale().into(), -moved.rotation(), moved.offset().into())
    });
    let data = Buffers { buffers, limits: &file.files.limits };
    let Some(positions) = primitive.get(&Semantic::Positions) else { bail!("it has no positions") };
    let mut vertices: Vec<_> =
        data.floats(&positions, "positions")?.into_iter().map(|at| Vertex::at(at.into())).collect();

    let normals = primitive.get(&Semantic::Normals).map(|normals| data.floats(&normals, "normals"));
    let colors = primitive.get(&Semantic::Colors(0)).map(|colors| match colors.dimensions().multiplicity() {
        3 => Ok(data.floats(&colors, "colours")?.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect()),
        _ => data.floats(&colors, "colours"),
    });
    let uvs = primitive.get(&Semantic::TexCoords(set)).map(|uvs| data.floats(&uvs, "texture coordinates"));
    for (vertex, normal) in vertices.iter_mut().zip(optional(normals, file)?) {
        vertex.normal = normal.into();
    }
    // Without a material, glTF's default one applies, which is opaque.
    let is_opaque = primitive.material().index().is_none();
    for (vertex, color @ [r, g, b, _]) in vertices.iter_mut().zip(optional(colors, file)?) {
        vertex.color = stored(if is_opaque { [r, g, b, 1.0] } else { color }).0;
    }
    if texture.is_some() && uvs.is_none() {
        file.flaws.note("a textured mesh has no texture coordinates", "it shows a single texel", None);
    }
    for (vertex, uv) in vertices.iter_mut().zip(optional(uvs, file)?) {
        // In glTF v = 0 is the top.
        vertex.uv = Vec2::Y + moved.transform_point2(uv.into()) * Vec2::new(1.0, -1.0);
    }
    let indices =
        primitive.indices().map_or_else(|| Ok((0..vertices.len() as u32).collect()), |given| data.indices(&given))?;
    let (indices, mode) = listed_plainly(indices, primitive.mode());
    Ok(repaired(MeshData::new(vertices, indices, mode), &mut file.flaws))
}

fn optional<T>(values: Option<Result<Vec<T>>>, file: &mut Reading) -> Result<Vec<T>> {
    Ok(file.tolerate(values.transpose(), "they are left out")?.flatten().unwrap_or_default())
}

#[derive(Clone, Copy)]
struct Buffers<'a> {
    buffers: &'a [Vec<u8>],
    limits: &'a crate::base::Limits,
}

impl Buffers<'_> {
    /// The library trusts an accessor's type and count.
    fn read<T: Item, U>(self, accessor: &gltf::Accessor, what: &str, convert: impl Fn(T) -> U) -> Result<Vec<U>> {
        if accessor.size() != size_of::<T>() {
            bail!(
                "a mesh's {what} are {:?} of {:?}, which glTF does not allow",
                accessor.dimensions(),
                accessor.data_type()
            );
        }
        if accessor.count() == 0 {
            return Ok(Vec::new());
        }
        if let Some(view) = accessor.view() {
            let stride = view.stride().unwrap_or(accessor.size());
            let end = (accessor.count() - 1)
                .saturating_mul(stride)
                .saturating_add(accessor.offset().saturating_add(accessor.size()));
            let in_buffer = view.offset().saturating_add(view.length()) <= self.buffers[view.buffer().index()].len();
            if stride < accessor.size() || end > view.length() || !in_buffer {
                bail!("a mesh's {} {what} do not fit their buffer", accessor.count());
            }
        }
        self.limits.check(Limit::Vertices, (accessor.count() / if what == "indices" { 6 } else { 1 }) as u64)?;
        match Iter::<T>::new(accessor.clone(), |buffer| self.buffers.get(buffer.index()).map(Vec::as_slice)) {
            Some(values) => Ok(values.take(accessor.count()).map(convert).collect()),
            None => bail!("a mesh's {what} have no data"),
        }
    }

    fn floats<const N: usize>(self, accessor: &gltf::Accessor, what: &str) -> Result<Vec<[f32; N]>>
    where
        [i8; N]: Item,
        [u8; N]: Item,
        [i16; N]: Item,
        [u16; N]: Item,
        [u32; N]: Item,
        [f32; N]: Item,
    {
        // Exporters forget to say so of colours, which can be nothing else.
        let is_normalized = accessor.normalized() || what == "colours";
        let unit = |value: f32, most: f32| if is_normalized { (value / most).max(-1.0) } else { value };
        match accessor.data_type() {
            DataType::I8 => self.read(accessor, what, |all: [i8; N]| all.map(|value| unit(value.into(), 127.0))),
            DataType::U8 => self.read(accessor, what, |all: [u8; N]| all.map(|value| unit(value.into(), 255.0))),
            DataType::I16 => self.read(accessor, what, |all: [i16; N]| all.map(|value| unit(value.into(), 32_767.0))),
            DataType::U16 => self.read(accessor, what, |all: [u16; N]| all.map(|value| unit(value.into(), 65_535.0))),
            DataType::U32 => self.read(accessor, what, |all: [u32; N]| all.map(|value| value as f32)),
            DataType::F32 => self.read(accessor, what, |all: [f32; N]| all),
        }
    }

    fn indices(self, accessor: &gltf::Accessor) -> Result<Vec<u32>> {
        match accessor.data_type() {
            DataType::U8 | DataType::I8 => self.read::<u8, _>(accessor, "indices", u32::from),
            DataType::U16 | DataType::I16 => self.read::<u16, _>(accessor, "indices", u32::from),
            DataType::U32 => self.read(accessor, "indices", |index: u32| index),
            DataType::F32 => self.read(accessor, "indices", |index: f32| index as u32),
        }
    }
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
