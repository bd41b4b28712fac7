//! What glTF has beyond still meshes: animations, skins, morphs, cameras, lights, variants and compression.

use base64::Engine;
use serde_json::{Value, json};

use crate::physical::encoded;
use crate::support::*;

/// A document, to which accessors are added.
struct Gltf(Value);

impl Gltf {
    /// Its one node has a white, unlit square from −0.25 to 0.25.
    fn square() -> Self {
        let mut file = Self(json!({
            "asset": { "version": "2.0" }, "buffers": [], "bufferViews": [], "accessors": [], "nodes": [{ "mesh": 0 }],
            "materials": [{ "extensions": { "KHR_materials_unlit": {} } }],
        }));
        let corners = file.floats("VEC3", &[-0.25, -0.25, 0.0, 0.25, -0.25, 0.0, -0.25, 0.25, 0.0, 0.25, 0.25, 0.0]);
        file.0["meshes"] =
            json!([{ "primitives": [{ "attributes": { "POSITION": corners }, "mode": 5, "material": 0 }] }]);
        file
    }

    fn floats(&mut self, ty: &str, numbers: &[f32]) -> usize {
        let (index, bytes) = (self.0["accessors"].as_array().unwrap().len(), bytemuck::cast_slice::<_, u8>(numbers));
        let width = match ty {
            "SCALAR" => 1,
            "MAT4" => 16,
            vector => vector[3..].parse().unwrap(),
        };
        let uri = format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
        for (list, entry) in [
            ("buffers", json!({ "uri": uri, "byteLength": bytes.len() })),
            ("bufferViews", json!({ "buffer": index, "byteLength": bytes.len() })),
            (
                "accessors",
                json!({ "bufferView": index, "componentType": 5126, "type": ty, "count": numbers.len() / width }),
            ),
        ] {
            self.0[list].as_array_mut().unwrap().push(entry);
        }
        index
    }

    fn primitive(&mut self) -> &mut Value {
        &mut self.0["meshes"][0]["primitives"][0]
    }

    /// Over two seconds.
    fn animate(&mut self, (node, path): (usize, &str), interpolation: &str, ty: &str, values: &[f32]) {
        let sampler = json!({ "input": self.floats("SCALAR", &[0.0, 2.0]), "output": self.floats(ty, values), "interpolation": interpolation });
        self.0["animations"] = json!([{ "name": "Go", "samplers": [sampler], "channels": [{ "sampler": 0, "target": { "node": node, "path": path } }] }]);
    }

    /// Its top corners follow node 1, which rises by 0.5 and starts 0.25 higher than it was bound.
    fn skinned() -> Self {
        let mut file = Self::square();
        file.primitive()["attributes"]["JOINTS_0"] = file.floats("VEC4", &[[0.0; 8], [1.0; 8]].concat()).into();
        file.primitive()["attributes"]["WEIGHTS_0"] = file.floats("VEC4", &[0.5; 16]).into();
        let binds = [0.0, -1.0].map(|y| glam::Mat4::from_translation(glam::Vec3::Y * y).to_cols_array());
        file.0["skins"] =
            json!([{ "joints": [2, 1], "inverseBindMatrices": file.floats("MAT4", binds.as_flattened()) }]);
        file.0["nodes"] =
            json!([{ "mesh": 0, "skin": 0, "translation": [9, 0, 0] }, { "translation": [0, 1.25, 0] }, {}]);
        file.animate((1, "translation"), "LINEAR", "VEC3", &[0.0, 1.25, 0.0, 0.0, 1.75, 0.0]);
        file
    }

    fn folder(&self) -> Folder {
        let folder = Folder::new();
        folder.write("a.gltf", self.0.to_string());
        folder
    }

    /// Left, right, bottom and top of what is drawn, to about a pixel.
    #[track_caller]
    fn assert_covers(&self, code: &str, frame: u32, want: [f64; 4]) {
        let mut script =
            self.folder().load(&format!("let model = loadModel(\"a.gltf\"); scene += model; {code}")).unwrap();
        let image = renderer().render(&script.frame(frame).unwrap(), &raw(80, 80)).unwrap();
        let lit = || (0..6400).filter(|at| pixels(&image)[*at][0] > 0).map(|at| [at % 80, 79 - at / 80]);
        let [across, up] =
            [0, 1].map(|axis| [lit().map(|at| at[axis]).min().unwrap(), lit().map(|at| at[axis] + 1).max().unwrap()]);
        let got: Vec<_> = [across, up].concat().iter().map(|edge| *edge as f64 / 40.0 - 1.0).collect();
        assert!(got.iter().zip(want).all(|(got, want)| (got - want).abs() < 0.03), "{got:?} for {want:?}: {code}");
        assert_eq!(script.take_warnings().iter().map(ToString::to_string).collect::<String>(), "");
    }
}

#[test]
fn keys_are_joined_in_all_three_ways() {
    // A quarter of the way, Hermite's polynomials give 0.15625 of the rise, and 0.140625 of the first slope times the span.
    for (interpolation, xs, want) in [
        ("STEP", &[0.0, 0.5][..], 0.0),
        ("LINEAR", &[0.0, 0.5], 0.125),
        ("CUBICSPLINE", &[9.0, 0.0, 1.0, 0.0, 0.5, 9.0], 0.359_375),
    ] {
        let mut file = Gltf::square();
        file.animate(
            (0, "translation"),
            interpolation,
            "VEC3",
            &Vec::from_iter(xs.iter().flat_map(|x| [*x, 0.0, 0.0])),
        );
        let at = |x: f64| [x - 0.25, x + 0.25, -0.25, 0.25];
        file.assert_covers("model.setAnimationTime(\"Go\", 0.5);", 0, at(want));
        file.assert_covers("model.playAnimation(0);", 75, at(want));
        file.assert_covers("model.playAnimation(\"Go\", #{ speed: -1 });", 45, at(want));
        file.assert_covers("model.playAnimation(0, #{ speed: 2, \"loop\": false });", 45, at(0.5));
    }
    let mut file = Gltf::square();
    file.animate((0, "rotation"), "LINEAR", "VEC4", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -1.0, -1.0]);
    file.assert_covers("model.setAnimationTime(0, 1);", 0, [-0.34, 0.34, -0.34, 0.34]);
    file.folder().assert_refused("loadModel(\"a.gltf\").playAnimation(\"Og\");", &["unknown animation `Og`", "Go"]);
}

#[test]
fn a_skin_follows_its_joints_and_so_does_all_that_measures_it() {
    let file = Gltf::skinned();
    file.assert_covers("", 0, [-0.25, 0.25, -0.25, 0.5]);
    file.assert_covers(
        "model.deactivate(); scene += GeometryNode(loadMesh(\"a.gltf\"));",
        0,
        [-0.25, 0.25, -0.25, 0.5],
    );
    file.assert_covers(
        "model.setAnimationTime(0, 1).addState(PolygonModeState(\"line\")).addState(LineState(1.5));",
        0,
        [-0.26, 0.26, -0.26, 0.76],
    );
    file.assert_covers(
        "let copy = model.clone().moveRel(0.5, 0, 0).setAnimationTime(0, 1); scene += copy; model.deactivate();",
        0,
        [0.25, 0.75, -0.25, 0.75],
    );
    let measured = "model.setAnimationTime(0, 1); if abs(model.getWorldBB().getMaxY() - 0.75) > 0.001 || pick(400, 90) == () { throw 1; }";
    file.assert_covers(measured, 0, [-0.25, 0.25, -0.25, 0.75]);
}

#[test]
fn morph_targets_add_up() {
    let mut file = Gltf::square();
    let targets =
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|shift| json!({ "POSITION": file.floats("VEC3", &shift.repeat(4)) }));
    (file.primitive()["targets"], file.0["meshes"][0]["weights"]) = (json!(targets), json!([0.5, 0]));
    file.animate((0, "weights"), "LINEAR", "SCALAR", &[0.0, 0.0, -1.0, 0.5]);
    file.assert_covers("", 0, [0.25, 0.75, -0.25, 0.25]);
    file.assert_covers("model.setAnimationTime(0, 1);", 0, [-0.75, -0.25, 0.0, 0.5]);
}

#[test]
fn a_pose_uploads_no_vertices() {
    let mut script = Gltf::skinned().folder().load("scene += loadModel(\"a.gltf\").playAnimation();").unwrap();
    let mut renderer = renderer_on(BACKENDS[0]);
    let mut uploads = |frame| {
        renderer.render(&script.frame(frame).unwrap(), &raw(8, 8)).map(|_| renderer.take_stats().uploads).unwrap()
    };
    // Only the record with the joints.
    assert_eq!([uploads(0) > 3, uploads(1) == 1, uploads(2) == 1], [true; 3]);
}

#[test]
fn instances_cameras_and_variants() {
    let mut file = Gltf::square();
    let places = file.floats("VEC3", &[-0.5, 0.0, 0.0, 0.0, 0.5, 0.0]);
    file.0["nodes"] = json!([{ "mesh": 0, "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": places } } } }, { "camera": 0, "translation": [0, 0, 2], "scale": [3, 3, 3] }]);
    file.0["cameras"] =
        json!([{ "type": "perspective", "perspective": { "yfov": std::f64::consts::FRAC_PI_2, "znear": 1 } }]);
    file.assert_covers("", 0, [-0.75, 0.25, -0.25, 0.75]);
    file.assert_covers("setActiveCamera(model.getCameras()[0]);", 0, [-0.375, 0.125, -0.125, 0.375]);

    let mut file = Gltf::square();
    file.0["materials"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "pbrMetallicRoughness": { "baseColorFactor": [0, 0, 1, 1] } }));
    file.0["extensions"] =
        json!({ "KHR_materials_variants": { "variants": [{ "name": "Day" }, { "name": "Night" }] } });
    file.primitive()["extensions"] =
        json!({ "KHR_materials_variants": { "mappings": [{ "material": 1, "variants": [1] }] } });
    assert_near(
        centre(&file.folder().draw("scene += loadModel(\"a.gltf\", #{ variant: \"Night\" });", &raw(8, 8))),
        [0, 0, 255],
    );
    file.folder().assert_refused("loadModel(\"a.gltf\", #{ variant: \"Nigth\" });", &["did you mean `Night`"]);
}

#[test]
fn lights_fade_as_gltf_says_however_many_there_are() {
    let mut file = Gltf::square();
    file.0["materials"] = json!([{ "pbrMetallicRoughness": { "metallicFactor": 0 }, "extensions": { "KHR_materials_specular": { "specularFactor": 0 } } }]);
    file.0["extensions"] = json!({ "KHR_lights_punctual": { "lights": [{ "type": "spot", "intensity": 0.02, "range": 4, "spot": { "innerConeAngle": 0.5 } }] } });
    file.0["extensionsRequired"] = json!(["KHR_lights_punctual"]);
    let lamp = json!({ "translation": [0, 0, 2], "extensions": { "KHR_lights_punctual": { "light": 0 } } });
    file.0["nodes"].as_array_mut().unwrap().extend(vec![lamp; 200]);
    let want = encoded(200.0 * 0.02 / 4.0 * (1.0 - 0.5f64.powi(4)) / std::f64::consts::PI);
    for body in [
        "scene += loadModel(\"a.gltf\"); setEnvironment([0, 0, 0]);",
        "getDefaultLight().deactivate(); scene += loadModel(\"a.gltf\", #{ pbr: true });",
    ] {
        assert_near(centre(&file.folder().draw(body, &raw(9, 9))), [want; 3]);
    }
    assert_mentions(
        &file.folder().warnings("scene += loadModel(\"a.gltf\");"),
        &["need an environment", "KHR_lights_punctual"],
    );
}

#[test]
fn each_map_has_its_own_coordinates() {
    let mut file = Gltf::square();
    for (set, u) in [(0, 0.25), (2, 0.75)] {
        file.primitive()["attributes"][format!("TEXCOORD_{set}")] = file.floats("VEC2", &[u, 0.5].repeat(4)).into();
    }
    (file.0["images"], file.0["textures"]) = (json!([{ "uri": "two.pnm" }]), json!([{ "source": 0 }]));
    let shifted = json!({ "KHR_texture_transform": { "offset": [0.5, 0] } });
    for (glow, want) in [
        (json!({}), [255, 0, 0]),
        (json!({ "texCoord": 2 }), [0, 0, 255]),
        (json!({ "texCoord": 2, "extensions": shifted }), [255, 0, 0]),
    ] {
        file.0["materials"] = json!([{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0, "extensions": shifted } }, "emissiveFactor": [1, 1, 1], "emissiveTexture": glow }]);
        file.0["materials"][0]["emissiveTexture"]["index"] = 0.into();
        let folder = file.folder();
        folder.write("two.pnm", "P3 2 1 1 1 0 0 0 0 1\n");
        assert_near(
            centre(&folder.draw("setEnvironment([0, 0, 0]); scene += loadModel(\"a.gltf\");", &raw(8, 8))),
            want,
        );
    }
}

#[test]
fn compressed_files_show_what_went_into_them_and_keep_to_the_limits() {
    let folder = Folder::new();
    for name in ["draco.gltf", "meshopt.gltf", "meshopt.bin", "orange.ktx2"] {
        folder.write(name, std::fs::read(root().join("tests/data/gltf").join(name)).unwrap());
    }
    for model in [
        "loadModel(\"draco.gltf\")",
        "loadModel(\"meshopt.gltf\")",
        "pane(0, [1, 1, 1]).scale(0.5).addState(TextureState(createTextureFromFile(\"orange.ktx2\")))",
    ] {
        let image = folder.draw(&format!("scene += {model};"), &raw(8, 8));
        assert!(is_near(centre(&image), &[255.0, 128.0, 0.0], 4.0), "{model}: {:?}", centre(&image));
        assert_eq!(pixels(&image).iter().filter(|pixel| pixel[0] > 0).count(), 16, "{model}");
    }
    for name in ["draco.gltf", "meshopt.gltf"] {
        let text = String::from_utf8(folder.read(name)).unwrap().replace("\"count\":4", "\"count\":4000000000");
        folder.write("huge.gltf", text);
        folder.assert_refused("loadModel(\"huge.gltf\");", &["vertices limit"]);
    }
    let mut huge = folder.read("orange.ktx2");
    huge[23] = 1;
    folder.write("huge.ktx2", huge);
    folder.assert_refused("createTextureFromFile(\"huge.ktx2\");", &["texture-size limit"]);
}

#[test]
fn a_model_on_the_command_line_fills_the_picture_and_moves_in_a_film() {
    let frames = |folder: &Folder| {
        let decoder = image::codecs::gif::GifDecoder::new(std::io::Cursor::new(folder.read("a.gif"))).unwrap();
        image::AnimationDecoder::into_frames(decoder).map(|frame| frame.unwrap().into_buffer()).collect::<Vec<_>>()
    };
    let folder = Gltf::square().folder();
    folder.ok("render a.gltf --size 100x50 -o a.png");
    let rows: Vec<_> = folder.image("a.png").rows().map(|mut row| row.any(|pixel| pixel.0 == [255; 4])).collect();
    assert!(!rows[0] && !rows[49] && rows.iter().filter(|has| **has).count() >= 40, "{rows:?}");
    folder.ok("render a.gltf --size 16x16 --fps 2 -o a.gif");
    let turning = frames(&folder);
    assert!(turning.len() > 4 && turning[0] != turning[1]);

    let folder = Gltf::skinned().folder();
    folder.ok("render a.gltf --size 32x32 --fps 2 -o a.gif");
    assert_eq!(frames(&folder).len(), 4);
    folder.run("render a.gltf -D animation=Run -o a.png").exits(2).says(&["unknown animation `Run`", "Go"]);
}
