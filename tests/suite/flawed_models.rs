//! A model that other viewers open is drawn. What it says is used, or a warning names what was left out.

use image::{ImageFormat, Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::models::{binary_stl, glb, shown};
use crate::support::*;
use crate::textures::encoded;

const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];
const BLACK: [u8; 3] = [0; 3];

/// With `t.png`, red on the left and blue on the right, and `mask.png`, white on the left and black on the right.
fn with_textures() -> Folder {
    let folder = Folder::new();
    for (name, halves) in [("t.png", [RED, BLUE]), ("mask.png", [WHITE, BLACK])] {
        let pixel = |x: u32, _| Rgba(halves.map(|[r, g, b]| [r, g, b, 255])[x as usize / 8]);
        folder.write(name, encoded(&RgbaImage::from_fn(16, 1, pixel), ImageFormat::Png));
    }
    folder
}

/// Four pixels across the middle, and the words of the warnings: none if `words` is empty.
#[track_caller]
fn assert_drawn(folder: &Folder, name: &str, bytes: impl AsRef<[u8]>, want: [[u8; 3]; 4], words: &[&str]) {
    folder.write(name, &bytes);
    let (image, context) = (shown(folder, name), String::from_utf8_lossy(bytes.as_ref()));
    let got = [2, 6, 10, 14].map(|x| image.pixel(x, 8).unwrap());
    assert!(got.iter().zip(want).all(|(got, want)| is_near(*got, &want.map(f64::from), 1.0)), "{got:?} for {context}");
    let warnings = folder.warnings(&format!("scene += TransparencyRenderer(); scene += loadModel({name:?});"));
    assert_eq!(warnings.is_empty(), words.is_empty(), "{warnings} for {context}");
    assert_mentions(&warnings, words);
}

#[test]
fn one_flaw_in_an_obj_costs_a_warning() {
    let folder = Folder::new();
    let cases: [(&str, &[&str]); 11] = [
        ("vn nan nan nan\nf 1//1 2//1 3//1 4//1\n", &["a normal", "worked out"]),
        ("vn -1.#IND00 1.#QNAN0 0\nf 1//1 2//1 3//1 4//1\n", &["a normal"]),
        ("vt nan inf\nf 1/5 2/2 3/3 4/4\n", &["texture coordinate"]),
        ("f 1/9/9 2/9/9 3/9/9 4/9/9\n", &["does not have", "m.obj:9"]),
        ("f 1 2 3 4\nf 1 2 99\n", &["does not have", "m.obj:10"]),
        ("f 1 2 3 4\nf 1 2\n", &["three corners"]),
        ("f 1 2 3 4\nv nan 0 0\nf 1 2 5\n", &["not finite"]),
        ("Exported by something\nf 1 2 3 4\n", &["not understood", "m.obj:9"]),
        ("f 1 2 3 4\ncstype bspline\ncurv 0 1 1 2\n", &["curves"]),
        ("g\ns off\nusemtl\nf 1/0/0 2/ 3// 4#last\n", &[]),
        ("f 5 6 7 8\nv -1,0 -1,0 0\nv 1.0D+00 -1 0\nv 1 1 0 1.0\nv -1 1 0\n", &[]),
    ];
    for (faces, words) in cases {
        assert_drawn(&folder, "m.obj", format!("{SQUARE}{faces}"), [WHITE; 4], words);
    }
    let halves = "o a\nv -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nf 1 2 3 4\no b\nv 0 -1 0 0 1 0\nv 1 -1 0 0 1 0\nv 1 1 0 0 1 0\nv 0 1 0 0 1 0\nf 5 6 7 8\n";
    assert_drawn(&folder, "m.obj", halves, [WHITE, WHITE, GREEN, GREEN], &[]);
    assert_drawn(&folder, "m.obj", format!("{SQUARE}#MRGB {}\nf 1 2 3 4\n", "ff00ff00".repeat(4)), [GREEN; 4], &[]);
    folder.write("m.obj", format!("{SQUARE}f 1 2 3\nf 1 3 4\nf 1 2"));
    folder.assert_refused(r#"loadModel("m.obj");"#, &["cut off", "m.obj:11"]);
}

#[test]
fn what_an_mtl_says_is_used_or_named() {
    let folder = with_textures();
    folder.write("broken.png", "not a picture");
    let cases: [(_, _, &[&str]); 19] = [
        ("Kd 1 0 0\nmap_Kd\n", [RED; 4], &["no file name", "m.mtl:5"]),
        ("Kd 1 0 0\nTr 1.000000\n", [RED; 4], &["Tr 1", "opaque"]),
        ("Kd 1 0 0\nd 0\n", [RED; 4], &["d 0", "opaque"]),
        ("Kd 1 0 0\nTr 1\nd 0.4\n", [[102, 0, 0]; 4], &[]),
        ("kd 1 0 0\nNs\n", [RED; 4], &["m.mtl:5"]),
        ("Kd 255 0 51\n", [[255, 0, 51]; 4], &["0 to 255"]),
        ("Kd spectral sun.rfl\n", [[204; 3]; 4], &["colour"]),
        ("Kd 1 0 0\nmap_Kd broken.png\n", [RED; 4], &["broken.png", "left out"]),
        ("Kd 1 0 0\nmap_Kd /home/someone/gone.png\n", [RED; 4], &["gone.png", "left out"]),
        ("Kd 0 0 0\nmap_Kd C:\\Users\\someone\\T.PNG\n", [RED, RED, BLUE, BLUE], &["Kd 0 0 0"]),
        ("map_Kd -s 2 1 1 t.png\n", [RED, BLUE, RED, BLUE], &[]),
        ("map_Kd t.png -s 2\n", [RED, BLUE, RED, BLUE], &[]),
        ("map_Kd -blendu on -o 0.5 0 0 -bm 1 t.png\n", [BLUE, BLUE, RED, RED], &[]),
        ("map_Kd -clamp on -s 2 1 t.png\n", [RED, BLUE, BLUE, BLUE], &[]),
        ("map_Kd -mm 0.2 0.4 t.png\n", [[153, 51, 51], [153, 51, 51], [51, 51, 153], [51, 51, 153]], &[]),
        ("Kd 0 1 0\nmap_d mask.png\n", [GREEN, GREEN, BLACK, BLACK], &[]),
        ("Kd 0 1 0\nmap_d -imfchan b t.png\n", [BLACK, BLACK, GREEN, GREEN], &[]),
        ("map_Kd -t 1 1 1 t.png\n", [RED, RED, BLUE, BLUE], &["`-t`"]),
        ("Kd 1 0 0\nKe 1 1 1\nmap_Ke t.png\nbump -bm 2 t.png\n", [RED; 4], &["`bump`", "`map_ke`"]),
    ];
    let obj = |library: &str| format!("mtllib {library}\n{SQUARE}usemtl m\nf 1/1 2/2 3/3 4/4\n");
    for (lines, want, words) in cases {
        folder.write("m.mtl", format!("newmtl\nnewmtl unused\nnewmtl m\n{lines}"));
        assert_drawn(&folder, "m.obj", obj("m.mtl"), want, words);
    }
    folder.write("m.mtl", "newmtl m\nKd 1 0 0\n");
    assert_drawn(&folder, "m.obj", obj("before it was renamed.mtl"), [RED; 4], &["its own name"]);
}

/// Two squares side by side, with more lines in the header and more numbers in the rows.
fn ply(header: [&str; 3], vertex: &str, faces: [&str; 2]) -> String {
    let ([top, of_vertices, of_faces], [left, right]) = (header, faces);
    let vertices =
        ["-1 -1", "0 -1", "1 -1", "-1 1", "0 1", "1 1"].map(|place| format!("{place} 0 {vertex}\n")).concat();
    format!(
        "ply\nformat ascii 1.0\n{top}element vertex 6\nproperty float x\nproperty float y\nproperty float z\n{of_vertices}\
        element face 2\nproperty list uchar int vertex_indices\n{of_faces}end_header\n{vertices}4 0 1 4 3 {left}\n4 1 2 5 4 {right}\n"
    )
}

#[test]
fn what_a_ply_holds_is_used_or_named() {
    let folder = with_textures();
    let rgb = |ty: &str| ["red", "green", "blue"].map(|name| format!("property {ty} {name}\n")).concat();
    let drawn = |text: String, want, words: &[&str]| assert_drawn(&folder, "m.ply", text, want, words);
    let plain = ply([""; 3], "", [""; 2]);
    drawn(ply(["Made with some exporter\n", "", ""], "", [""; 2]), [WHITE; 4], &["not understood", "m.ply:3"]);
    drawn(ply(["", "", &rgb("uchar")], "", ["255 0 0", "0 255 0"]), [RED, RED, GREEN, GREEN], &[]);
    drawn(ply(["", &rgb("float"), ""], "255 0 51", [""; 2]), [[255, 0, 51]; 4], &["0 to 255"]);
    drawn(
        ply(["", &format!("{}property uchar alpha\n", rgb("uint8")), ""], "255 0 0 0", [""; 2]),
        [RED; 4],
        &["alpha is 0"],
    );
    drawn(ply([""; 3], "7", [""; 2]), [WHITE; 4], &["more than its header"]);
    drawn(plain.replace("4 0 1 4 3", "4.0\n0 1\n4 3"), [WHITE; 4], &[]);
    drawn(plain.replace("4 1 2 5 4", "3 1 2 9"), [WHITE, WHITE, BLACK, BLACK], &["does not have"]);
    drawn(
        plain.replace("face 2", "tristrips 1").replace("4 0 1 4 3 \n4 1 2 5 4", "9 0 1 3 4 -1 1 2 4 5"),
        [WHITE; 4],
        &[],
    );
    let header = [
        "comment TextureFile mask.png\ncomment TextureFile t.png\n",
        "",
        "property list uchar float texcoord\nproperty int texnumber\n",
    ];
    drawn(ply(header, "", ["8 0 0 1 0 1 1 0 1 1", "8 0 0 1 0 1 1 0 1 0"]), [RED, BLUE, WHITE, BLACK], &[]);
    let header = ["comment TextureFile t.png\n", "property float s\nproperty float t\n", ""];
    drawn(ply(header, "0.75 0.5", [""; 2]), [BLUE; 4], &[]);
    let materials = format!(
        "property int material_index\nelement material 2\n{}",
        rgb("uchar").replace("uchar ", "uchar diffuse_")
    );
    drawn(ply(["", "", &materials], "", ["1", "0\n255 0 0\n0 0 255"]), [BLUE, BLUE, RED, RED], &[]);

    folder.write("m.ply", plain.replacen("0 -1 0", "0 -1", 1));
    folder.assert_refused(r#"loadModel("m.ply");"#, &["m.ply:11", "`vertex` 2 of 6"]);
}

#[test]
fn stl_with_colours_a_wrong_count_or_no_end() {
    let folder = Folder::new();
    let lower_right = |color| [BLACK, BLACK, color, color];
    let changed = |at: usize, new: &[u8], bytes: Vec<u8>| [&bytes[..at], new, &bytes[at + new.len()..]].concat();
    assert_drawn(&folder, "m.stl", changed(80, &[0], binary_stl()), lower_right(WHITE), &["claims 0"]);
    assert_drawn(&folder, "m.stl", changed(132, &[0, 0xfc], binary_stl()), lower_right(RED), &[]);
    let materialise = changed(0, b"COLOR=\0\xff\0\xff", binary_stl());
    assert_drawn(&folder, "m.stl", changed(132, &[0, 0x7c], materialise.clone()), lower_right(BLUE), &[]);
    assert_drawn(&folder, "m.stl", materialise, lower_right(GREEN), &[]);
    let text = "FACET NORMAL nan nan nan\nOUTER LOOP\nVERTEX -1 -1 0\nVERTEX 1 -1 0\nVERTEX 1 1 0\nVERTEX -1 1 0\nENDLOOP\nENDFACET\n";
    assert_drawn(&folder, "m.stl", format!("SOLID a vertex\n{text}END SOLID"), [WHITE; 4], &[]);
    assert_drawn(&folder, "m.stl", format!("solid\n{text}"), [WHITE; 4], &["may be cut off"]);
}

/// A plain green square.
fn green_glb(edit: impl FnOnce(&mut Value)) -> Vec<u8> {
    glb(|document| {
        document["materials"][0] = json!({ "pbrMetallicRoughness": { "baseColorFactor": [0, 1, 0, 1] } });
        edit(document);
    })
}

#[test]
fn legal_or_slightly_wrong_gltf_is_drawn() {
    let folder = Folder::new();
    let cases: [(&str, &str, Value, &[&str]); 15] = [
        ("/meshes/0/primitives/0/attributes", "_BATCHID", json!(1), &[]),
        ("/meshes/0/primitives/0/attributes", "NORMAL", json!(1), &["normals", "left out"]),
        ("/meshes/0/primitives/0", "targets", json!([{ "POSITION": 0 }]), &[]),
        (
            "",
            "animations",
            json!([{ "channels": [{ "sampler": 0, "target": { "path": "pointer" } }] }]),
            &["an animation changes \"pointer\""],
        ),
        ("", "extensionsRequired", json!(["KHR_lights_punctual"]), &["KHR_lights_punctual"]),
        ("", "extensionsUsed", json!(["KHR_draco_mesh_compression", "KHR_mesh_quantization"]), &[]),
        ("", "scenes", json!([{ "name": null }]), &[]),
        ("/accessors/0", "min", Value::Null, &[]),
        ("/accessors/0", "count", json!(4.0), &[]),
        ("/bufferViews/0", "byteStride", json!(0), &[]),
        ("/nodes/0", "children", json!([1, 1]), &[]),
        ("/materials/0", "normalTexture", json!({ "index": 7 }), &["normal maps"]),
        ("/materials/0/pbrMetallicRoughness", "baseColorTexture", json!({ "index": 7 }), &["no picture"]),
        ("/textures/0", "source", Value::Null, &[]),
        ("", "samplers", json!([{ "wrapS": 33069 }]), &["wrapS"]),
    ];
    for (owner, key, value, words) in cases {
        let bytes = green_glb(|document| document.pointer_mut(owner).unwrap()[key] = value);
        assert_drawn(&folder, "m.glb", bytes, [GREEN; 4], words);
    }
    let glossy = json!({ "extensions": { "KHR_materials_pbrSpecularGlossiness": { "diffuseFactor": [1, 0, 0, 1] } } });
    assert_drawn(&folder, "m.glb", glb(|document| document["materials"][0] = glossy), [RED; 4], &[]);
    let damaged = glb(|document| document["bufferViews"][3]["byteLength"] = json!(20));
    assert_drawn(&folder, "m.glb", damaged, [WHITE; 4], &["image 0", "left out"]);
}

#[test]
fn gltfs_rules_for_alpha() {
    let folder = Folder::new();
    let colored = glb(|document| {
        let colors = json!({ "bufferView": 4, "componentType": 5121, "normalized": true, "count": 4, "type": "VEC4" });
        let view = json!({ "buffer": 1, "byteLength": 16 });
        let buffer = json!({ "byteLength": 16, "uri": format!("data:,{}", "%FF%00%00%40".repeat(4)) });
        for (list, item) in [("accessors", colors), ("bufferViews", view), ("buffers", buffer)] {
            document[list].as_array_mut().unwrap().push(item);
        }
        document["meshes"][0]["primitives"][0] = json!({ "attributes": { "POSITION": 0, "COLOR_0": 3 }, "indices": 2 });
    });
    assert_drawn(&folder, "m.glb", colored, [RED; 4], &[]);

    // Drawn in front to back order, which only a depth test puts right.
    folder.write("m.glb", green_glb(|document| document["materials"][0]["alphaMode"] = json!("BLEND")));
    let body = r#"getDefaultLight().deactivate(); scene += TransparencyRenderer(); scene += loadModel("m.glb").moveRel([0, 0, 1]);
        scene += pane(0, [1, 0, 0, 0.5]).setRenderOrder(1);"#;
    assert_near(centre(&folder.draw(body, &raw(4, 4))), GREEN);
}

#[test]
fn a_model_in_map_coordinates_keeps_its_shape() {
    let folder = Folder::new();
    let rim = |east: f64, north: f64| {
        (0..50)
            .map(f64::from)
            .map(move |i| format!("{:.4} {:.4} 0", east + 2.0 * (i / 8.0).cos(), north + 2.0 * (i / 8.0).sin()))
    };
    let corners = |first: usize| (first..first + 50).map(|index| format!(" {index}")).collect::<String>();
    let files = |east, north| {
        let lines = |start: &str| rim(east, north).map(|point| format!("{start}{point}\n")).collect::<String>();
        let header = "ply\nformat ascii 1.0\nelement vertex 50\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_index\nend_header";
        [
            ("m.obj", format!("{}f{}\n", lines("v "), corners(1))),
            ("m.ply", format!("{header}\n{}50{}\n", lines(""), corners(0))),
            ("m.stl", format!("solid\nfacet\nouter loop\n{}endloop\nendfacet\nendsolid\n", lines("vertex "))),
        ]
    };
    for ((name, near), (_, far)) in files(0.0, 0.0).into_iter().zip(files(512_345.0, 5_412_345.0)) {
        for (text, picture) in [(near, "near.png"), (far, "far.png")] {
            folder.write(name, text);
            folder.ok(&format!("render {name} --size 96x72 -o {picture} --deny-warnings"));
        }
        assert_looks_like(&folder.image("far.png"), &folder.path("near.png"));
        folder.load(&format!("assert(abs(loadModel({name:?}).getWorldBB().getCenter().y - 5412345) < 1);")).unwrap();
        assert_mentions(&folder.warnings(&format!("loadMesh({name:?});")), &["far from the origin", "loadModel"]);
    }
}

#[test]
fn what_scanners_and_scripts_write_is_used_or_named() {
    let folder = with_textures();
    let ply = |comment: &str, properties: &str, rest: [&str; 4]| {
        let corners: String =
            ["-1 -1", "1 -1", "1 1", "-1 1"].iter().zip(rest).map(|(xy, rest)| format!("{xy} {rest}\n")).collect();
        format!(
            "ply\nformat ascii 1.0\n{comment}element vertex 4\nproperty float x\nproperty float y\n{properties}element face 1\nproperty list uchar int vertex_indices\nend_header\n{corners}4 0 1 2 3\n"
        )
    };
    assert_drawn(&folder, "m.ply", ply("", "property uint rgba\n", ["4294901760"; 4]), [RED; 4], &[]);
    assert_drawn(&folder, "m.ply", ply("", "property float rgb\n", ["9.1477e-41"; 4]), [GREEN; 4], &[]);
    let properties = "property float s\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n";
    let black = ply("comment TextureFile t.png\n", properties, ["0 0 0 0", "1 0 0 0", "1 0 0 0", "0 0 0 0"]);
    assert_drawn(&folder, "m.ply", black, [RED, RED, BLUE, BLUE], &["every vertex is black"]);
    folder.write("m.mtl", "newmtl a\nKd 1 0 0\nillum 4\nTf 0.2 0.2 0.2\n");
    assert_drawn(&folder, "m.obj", format!("mtllib m.mtl\nusemtl a\n{SQUARE}f 1 2 3 4\n"), [RED; 4], &["`Tf`"]);

    folder.write(
        "m.bin",
        [[-1f32, -1.0, 0.0], [5.0, -1.0, 0.0], [-1.0, 5.0, 0.0]]
            .map(|xyz| xyz.map(f32::to_le_bytes))
            .as_flattened()
            .as_flattened(),
    );
    let python = r#"{"asset": {"version": "2.0", "extras": {"a\"NaN": NaN, "b": -Infinity}}, "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1]}}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": "m.bin", "byteLength": 36}]}"#;
    assert_drawn(&folder, "m.gltf", python, [BLUE; 4], &[]);
}
