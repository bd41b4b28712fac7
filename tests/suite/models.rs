use serde_json::{Value, json};

use crate::support::*;
use crate::textures::{encoded, marked};

const SQUARE: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];

/// Unlit, under a transparency renderer.
pub fn shown(folder: &Folder, name: &str) -> pellucid::Image {
    folder.draw(
        &format!("getDefaultLight().deactivate(); scene += TransparencyRenderer(); scene += loadModel({name:?});"),
        &raw(16, 16),
    )
}

#[track_caller]
fn assert_mesh(name: &str, bytes: &[u8], primitives: usize, width: f32) {
    let folder = Folder::new();
    folder.write(name, bytes);
    folder.load(&format!("let mesh = loadMesh({name:?}); let got = [mesh.getPrimitiveCount(), mesh.getBoundingBox().getExtentX()]; assert(got == [{primitives}, {width:?}], got);")).unwrap();
}

/// A textured square under a parent, changed by `edit`, and its buffer.
pub fn gltf(edit: impl FnOnce(&mut Value)) -> (Value, Vec<u8>) {
    let uvs = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0f32];
    let mut buffer: Vec<u8> = SQUARE
        .as_flattened()
        .iter()
        .chain(&uvs)
        .flat_map(|number| number.to_le_bytes())
        .chain([0, 1, 2, 0, 2, 3, 0, 0])
        .collect();
    let picture = encoded(&marked(), image::ImageFormat::Png);
    buffer.extend(&picture);
    let view = |offset: usize, length: usize| json!({ "buffer": 0, "byteOffset": offset, "byteLength": length });
    let mut document = json!({
        "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "parent", "children": [1] }, { "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "source": 0 }], "images": [{ "bufferView": 3, "mimeType": "image/png" }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": SQUARE[0], "max": SQUARE[2] },
            { "bufferView": 1, "componentType": 5126, "count": 4, "type": "VEC2" },
            { "bufferView": 2, "componentType": 5121, "count": 6, "type": "SCALAR" }],
        "bufferViews": [view(0, 48), view(48, 32), view(80, 6), view(88, picture.len())],
        "buffers": [{ "byteLength": buffer.len() }],
    });
    edit(&mut document);
    (document, buffer)
}

pub fn glb(edit: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (document, buffer) = gltf(edit);
    let chunk = |kind: &[u8], mut data: Vec<u8>, padding| {
        data.resize(data.len().next_multiple_of(4), padding);
        [&(data.len() as u32).to_le_bytes(), kind, &data].concat()
    };
    let chunks = [chunk(b"JSON", document.to_string().into_bytes(), b' '), chunk(b"BIN\0", buffer, 0)].concat();
    [&b"glTF\x02\0\0\0"[..], &(chunks.len() as u32 + 12).to_le_bytes(), &chunks].concat()
}

fn shown_glb(edit: impl FnOnce(&mut Value)) -> pellucid::Image {
    let folder = Folder::new();
    folder.write("m.glb", glb(edit));
    shown(&folder, "m.glb")
}

#[test]
fn gltf_hierarchy_and_textures() {
    let image = shown_glb(|_| {});
    assert_near(image.pixel(3, 3).unwrap(), [255, 0, 0]);
    assert_near(image.pixel(3, 12).unwrap(), [0, 0, 255]);
    let moved = shown_glb(|document| {
        (document["nodes"][0]["scale"], document["nodes"][1]["translation"]) = (json!([0.5, 1, 1]), json!([1, 0, 0]))
    });
    assert_eq!([3, 10].map(|x| moved.pixel(x, 3).unwrap()[0]), [0, 255]);
    let (folder, (document, buffer)) =
        (Folder::new(), gltf(|document| document["buffers"][0]["uri"] = json!("my%20data.bin")));
    folder.write("my data.bin", buffer);
    for (form, bytes) in as_people_save(&format!("{document:#}")) {
        folder.write("m.GLTF", bytes);
        assert_eq!(shown(&folder, "m.GLTF").as_bytes(), image.as_bytes(), "{form}");
    }
}

#[test]
fn gltf_alpha_modes_and_sides() {
    let with = |material: Value, turned: bool| {
        centre(&shown_glb(|document| {
            document["materials"][0] = material;
            document["materials"][0]["pbrMetallicRoughness"] = json!({ "baseColorFactor": [1, 0.2159, 0, 0.4] });
            document["nodes"][0]["rotation"] = if turned { json!([0, 1, 0, 0]) } else { json!([0, 0, 0, 1]) };
        }))
    };
    assert_near(with(json!({}), false), [255, 128, 0, 255]);
    assert_near(with(json!({ "alphaMode": "BLEND" }), false), [102, 51, 0]);
    assert_near(with(json!({ "alphaMode": "MASK" }), false), [0, 0, 0]);
    assert_near(with(json!({ "alphaMode": "MASK", "alphaCutoff": 0.3 }), false), [255, 128, 0, 255]);
    assert_near(with(json!({}), true), [0, 0, 0]);
    assert_near(with(json!({ "doubleSided": true }), true), [255, 128, 0]);
}

#[test]
fn gltf_primitive_modes() {
    for (mode, primitives) in [4, 2, 4, 3, 1, 2, 2].into_iter().enumerate() {
        assert_mesh(
            "m.glb",
            &glb(|document| {
                document["meshes"][0]["primitives"][0] = json!({ "attributes": { "POSITION": 0 }, "mode": mode })
            }),
            primitives,
            2.0,
        );
    }
}

#[test]
fn faulty_gltf_is_refused_by_its_cause() {
    type Edit = fn(&mut Value);
    let faults: [(Edit, &str); 4] = [
        (|document| document["nodes"][1]["children"] = json!([0]), "its own ancestor"),
        (|document| document["accessors"][0]["count"] = json!(4_000_000_000u64), "do not fit"),
        (|document| document["accessors"][0]["count"] = json!(3), "index 3"),
        (
            |document| document["buffers"][0]["uri"] = json!("https://example.invalid/a.bin"),
            "only files beside the model",
        ),
    ];
    for (edit, word) in faults {
        let folder = Folder::new();
        folder.write("m.glb", glb(edit));
        folder.assert_refused(r#"loadModel("m.glb");"#, &["m.glb", word]);
    }
}

pub const OBJ: &str = "# café\nmtllib m.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl matière\nf 1/1 2/2 3/3 4/4\n";

#[test]
fn obj_materials_as_people_save_them() {
    let folder = Folder::new();
    folder.write("my maps/été.png", encoded(&marked(), image::ImageFormat::Png));
    for ((form, obj), (_, mtl)) in as_people_save(OBJ)
        .into_iter()
        .zip(as_people_save("newmtl matière\nKd 1 1 1\nd 0.4\nmap_Kd -s 1 1 1 my maps\\été.png\n"))
    {
        folder.write("m.OBJ", obj);
        folder.write("m.mtl", mtl);
        assert!(is_near(shown(&folder, "m.OBJ").pixel(3, 3).unwrap(), &[102.0, 0.0, 0.0], 1.0), "{form}");
    }
    folder.write("m.mtl", "newmtl matière\nKd 0 1 0\nTr 0.2\n");
    assert_near(centre(&shown(&folder, "m.OBJ")), [0, 204, 0]);
    std::fs::remove_file(folder.path("m.mtl")).unwrap();
    assert_near(centre(&shown(&folder, "m.OBJ")), [204, 204, 204]);
    folder.ok("check m.OBJ").says(&["warning", "m.mtl", "grey"]);
}

#[test]
fn obj_geometry() {
    // Negative indices count back from the vertices so far, not from the end of the file.
    assert_mesh(
        "m.obj",
        b"o a\nv 0 0 0\nv 9 0 0\nv 0 1 0\nf -3 -2 -1\no b\nv 0 0 1\nv 1 0 1\nv 0 1 1\nf -3 -2 -1\n",
        2,
        9.0,
    );
    assert_mesh("m.obj", b"v 0 0 0 # first\nv 1 0 0\nv 2 \\\n 1 0\nl 1 2 3\n", 2, 2.0);
    assert_mesh("m.obj", b"v 0 0 0\nv 3 0 0\n", 2, 3.0);
    let folder = Folder::new();
    folder.write(
        "notch.obj",
        "v 1 1 0 0 1 0\nv 0 -0.5 0 0 1 0\nv -1 1 0 0 1 0\nv -1 -1 0 0 1 0\nv 1 -1 0 0 1 0\nf 1 2 3 4 5\n",
    );
    let image = shown(&folder, "notch.obj");
    assert_eq!(
        [(8, 4), (1, 8), (14, 8), (8, 14)].map(|(x, y)| image.pixel(x, y).unwrap()),
        [[0, 0, 0, 255], [0, 255, 0, 255], [0, 255, 0, 255], [0, 255, 0, 255]]
    );
    for (text, words) in [
        ("v 0 0 0\nv 1 0\n", ["bad.obj:2", "damaged"]),
        ("v 0 0 0\nf 1 1", ["bad.obj:2", "three corners"]),
        ("v 0 0 0\nf 1 2 3\n", ["bad.obj", "does not have"]),
    ] {
        folder.write("bad.obj", text);
        folder.assert_refused(r#"loadMesh("bad.obj");"#, &words);
    }
}

pub fn ply(format: &str, list: &str, line_end: &str) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\ncomment café\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar uchar {list}\nend_header\n"
    );
    let body: Vec<u8> = match format {
        "ascii" => "-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n4 0 1 2 3\n".replace('\n', line_end).into_bytes(),
        _ => SQUARE
            .as_flattened()
            .iter()
            .flat_map(|number| if format.contains("big") { number.to_be_bytes() } else { number.to_le_bytes() })
            .chain([4, 0, 1, 2, 3])
            .collect(),
    };
    [header.replace('\n', line_end).into_bytes(), body].concat()
}

#[test]
fn ply_in_every_form() {
    for format in ["ascii", "binary_little_endian", "binary_big_endian"] {
        for (list, line_end) in [("vertex_index", "\n"), ("vertex_indices", "\r\n")] {
            assert_mesh("m.ply", &ply(format, list, line_end), 2, 2.0);
        }
    }
    assert_mesh("m.ply", b"ply\nformat ascii 1.0\nelement vertex 2\nproperty double x\nproperty double y\nproperty double z\nend_header\n0 0 0\n5 0 0\n", 2, 5.0);
    let folder = Folder::new();
    folder.write("m.ply", "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\nproperty float x\nproperty float y\nend_header\n");
    folder.assert_refused(r#"loadMesh("m.ply");"#, &["m.ply", "claims 4000000000"]);
}

pub const STL: &str = "solid pièce\nfacet normal 0 0 1\n outer loop\n  vertex 0 0 0\n  vertex 4 0 0\n  vertex 0 1 0\n endloop\nendfacet\nendsolid pièce\n";

pub fn binary_stl() -> Vec<u8> {
    let facet = [[0.0; 3], SQUARE[0], SQUARE[1], SQUARE[2]]
        .as_flattened()
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect::<Vec<_>>();
    [format!("{:80}", "solid, though binary").as_bytes(), &1u32.to_le_bytes(), &facet, &[0, 0]].concat()
}

#[test]
fn stl_in_every_form() {
    assert_mesh("m.STL", &binary_stl(), 1, 2.0);
    assert_mesh("m.stl", STL.repeat(2).as_bytes(), 2, 4.0);
    for (_, bytes) in as_people_save(STL) {
        assert_mesh("m.stl", &bytes, 1, 4.0);
    }
}

#[test]
fn a_model_needs_no_script_and_gets_normals_there() {
    let folder = Folder::new();
    folder.write("tent.obj", "v 0 1 1\nv 0 -1 1\nv -1 0 0\nv 1 0 0\nf 1 3 2\nf 1 2 4\n");
    folder.ok("render tent.obj -D shading=classic -o out.png --size 64x64 --samples 1 --deny-warnings");
    let shades: std::collections::BTreeSet<u8> = folder.image("out.png").pixels().map(|pixel| pixel[0]).collect();
    assert_eq!(shades.len(), 3, "the background and two differently lit faces: {shades:?}");
}
