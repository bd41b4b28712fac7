//! A glTF file's buffers, and what is compressed in them. That is unpacked into new buffers, so the rest reads a plain file.

use base64::Engine;
use draco_core::{DecodeLimits, DecoderBuffer, FaceIndex, MeshDecoder};
use meshoptimizer_rs::{Workspace, codec};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use super::json::{append, entry, index, items};
use crate::assets::model::reading::Reading;
use crate::base::{Diagnostic, Limit, Limits, Result, bail};

pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];

/// `blob` is a GLB's binary chunk.
pub(super) fn unpacked(document: &mut Value, blob: &[u8], file: &Reading) -> Result<Vec<Vec<u8>>> {
    let read = |(number, buffer)| read_buffer(number, buffer, blob, file);
    let mut buffers: Vec<_> = items(document, "buffers").iter().enumerate().map(read).collect::<Result<_>>()?;
    for number in 0..items(document, "bufferViews").len() {
        let view = &document["bufferViews"][number];
        let is_there = index(&view["buffer"]).and_then(|at| buffers.get(at)).is_some_and(|buffer| !buffer.is_empty());
        let Some(packed) = meshopt(view).filter(|_| !is_there) else { continue };
        let bytes = from_meshopt(packed, &buffers, &file.files.limits)
            .map_err(|error| error.within(format!("buffer view {number}")))?;
        let stride = view["byteStride"].as_u64().unwrap_or(0);
        document["bufferViews"][number] = view_of(bytes, document, &mut buffers);
        document["bufferViews"][number]["byteStride"] = stride.into();
    }
    for mesh in 0..items(document, "meshes").len() {
        for number in 0..items(&document["meshes"][mesh], "primitives").len() {
            let primitive = &document["meshes"][mesh]["primitives"][number];
            let is_there = entry(&document["accessors"], &primitive["attributes"]["POSITION"])["bufferView"].is_u64();
            if primitive["extensions"][DRACO].is_object() && primitive["attributes"].is_object() && !is_there {
                let plain = from_draco(primitive.clone(), document, &mut buffers, &file.files.limits);
                document["meshes"][mesh]["primitives"][number] =
                    plain.map_err(|error| error.within(format!("mesh {mesh}")))?;
            }
        }
    }
    Ok(buffers)
}

fn meshopt(holder: &Value) -> Option<&Value> {
    MESHOPT.iter().find_map(|name| holder["extensions"].get(name))
}

fn read_buffer(number: usize, buffer: &Value, blob: &[u8], file: &Reading) -> Result<Vec<u8>> {
    let data = match buffer["uri"].as_str() {
        // Stand-ins for what is unpacked.
        _ if meshopt(buffer).is_some_and(|packed| packed["fallback"] == true) => return Ok(Vec::new()),
        None if number > 0 => return Ok(Vec::new()),
        None => blob.to_vec(),
        Some(uri) => fetch(uri, file)?,
    };
    let length = index(&buffer["byteLength"]).unwrap_or(0);
    if data.len().next_multiple_of(4) < length {
        bail!("buffer {number} is cut off: it should hold {length} bytes and holds {}", data.len());
    }
    Ok(data)
}

pub(super) fn fetch(uri: &str, file: &Reading) -> Result<Vec<u8>> {
    if let Some((kind, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        let mut data: Vec<u8> = percent_decode_str(data).collect();
        if !kind.ends_with("base64") {
            return Ok(data);
        }
        data.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        let decoded = base64::engine::general_purpose::STANDARD_NO_PAD.decode(data);
        decoded.map_err(|error| Diagnostic::new(format!("embedded data is damaged: {error}")))
    } else if uri.contains("://") && !uri.starts_with("file://") {
        bail!("it names `{uri}`; only files beside the model are read")
    } else {
        // Some exporters do not escape a name, so a percent sign in it is just that.
        let [decoded, literal] =
            [&*percent_decode_str(uri).decode_utf8_lossy(), uri].map(|name| file.locate(file.path, name));
        file.files.bytes(if !file.files.exists(&decoded) && file.files.exists(&literal) { &literal } else { &decoded })
    }
}

fn bytes_of<'a>(view: &Value, buffers: &'a [Vec<u8>]) -> Result<&'a [u8]> {
    let found = || {
        buffers
            .get(index(&view["buffer"])?)?
            .get(index(&view["byteOffset"]).unwrap_or(0)..)?
            .get(..index(&view["byteLength"])?)
    };
    found().ok_or_else(|| Diagnostic::new("its compressed data does not fit its buffer"))
}

fn view_of(bytes: Vec<u8>, document: &mut Value, buffers: &mut Vec<Vec<u8>>) -> Value {
    let length = buffers.push_mut(bytes).len();
    json!({ "buffer": append(document, "buffers", json!({ "byteLength": length })), "byteLength": length })
}

fn from_meshopt(packed: &Value, buffers: &[Vec<u8>], limits: &Limits) -> Result<Vec<u8>> {
    let (source, workspace) = (bytes_of(packed, buffers)?, &mut Workspace::default());
    let [count, stride] = ["count", "byteStride"].map(|key| index(&packed[key]).unwrap_or(0));
    limits.check(Limit::Vertices, count as u64 / if packed["mode"] == "ATTRIBUTES" { 1 } else { 6 })?;
    limits.check_memory((count as u64).saturating_mul(stride as u64))?;
    let damaged = |error| Diagnostic::new(format!("its meshopt data is damaged ({error:?})"));
    let decode = match packed["mode"].as_str() {
        Some("ATTRIBUTES") => codec::decode_vertex_buffer,
        Some("TRIANGLES") => codec::decode_index_buffer,
        Some("INDICES") => codec::decode_index_sequence,
        _ => bail!("meshopt has no mode {}", packed["mode"]),
    };
    let mut bytes = decode(count, stride, source, workspace).map_err(damaged)?;
    let filter = match packed["filter"].as_str() {
        None | Some("NONE") => return Ok(bytes),
        Some("OCTAHEDRAL") => codec::decode_filter_oct,
        Some("QUATERNION") => codec::decode_filter_quat,
        Some("EXPONENTIAL") => codec::decode_filter_exp,
        Some("COLOR") => codec::decode_filter_color,
        Some(other) => bail!("meshopt has no filter {other:?}"),
    };
    filter(&mut bytes, count, stride, workspace).map_err(damaged).map(|()| bytes)
}

/// The primitive, with accessors of its own.
fn from_draco(
    mut primitive: Value,
    document: &mut Value,
    buffers: &mut Vec<Vec<u8>>,
    limits: &Limits,
) -> Result<Value> {
    let (packed, mut mesh) = (primitive["extensions"][DRACO].take(), draco_core::Mesh::default());
    let claimed = entry(&document["accessors"], &primitive["attributes"]["POSITION"])["count"].as_u64().unwrap_or(0);
    limits.check(Limit::Vertices, claimed)?;
    let most = limits.get(Limit::Vertices);
    let mut bounds = DecodeLimits::default();
    (bounds.max_points, bounds.max_faces, bounds.max_decoded_bytes) =
        (most, most.saturating_mul(2), limits.memory_mib.saturating_mul(1 << 18));
    let mut source = DecoderBuffer::new(bytes_of(entry(&document["bufferViews"], &packed["bufferView"]), buffers)?)
        .with_limits(bounds);
    MeshDecoder::new()
        .decode(&mut source, &mut mesh)
        .map_err(|error| Diagnostic::new(format!("its Draco data cannot be unpacked ({error})")))?;

    let mut add = |document: &mut Value, bytes: &[u8], mut accessor: Value| {
        let view = view_of(bytes.to_vec(), document, buffers);
        accessor["bufferView"] = append(document, "bufferViews", view).into();
        Value::from(append(document, "accessors", accessor))
    };
    for (name, id) in packed["attributes"].as_object().into_iter().flatten() {
        let Some(attribute) = id.as_u64().and_then(|id| mesh.attribute_by_unique_id(id as u32)) else {
            bail!("its Draco data has no {name}")
        };
        let (width, said) = (
            usize::from(attribute.num_components()).clamp(2, 4),
            entry(&document["accessors"], &primitive["attributes"][name]),
        );
        let is_share = said["normalized"] == true || name.starts_with("COLOR");
        let most = match attribute.data_type() {
            _ if !is_share => 1.0,
            draco_core::DataType::Int8 => 127.0,
            draco_core::DataType::Uint8 => 255.0,
            draco_core::DataType::Int16 => 32_767.0,
            draco_core::DataType::Uint16 => 65_535.0,
            _ => 1.0,
        };
        limits.check_memory(48 * mesh.num_points() as u64)?;
        let numbers: Vec<f32> =
            attribute.read_f32s(mesh.num_points(), width).into_iter().map(|number| number / most).collect();
        let accessor = json!({ "componentType": 5126, "count": mesh.num_points(), "type": format!("VEC{width}") });
        primitive["attributes"][name] = add(document, bytemuck::cast_slice(&numbers), accessor);
    }
    let indices: Vec<u32> =
        (0..mesh.num_faces() as u32).flat_map(|face| mesh.face(FaceIndex(face)).map(|point| point.0)).collect();
    let accessor = json!({ "componentType": 5125, "count": indices.len(), "type": "SCALAR" });
    (primitive["indices"], primitive["mode"]) = (add(document, bytemuck::cast_slice(&indices), accessor), 4.into());
    Ok(primitive)
}
