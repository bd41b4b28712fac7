//! `saveModel` and `pellucid export`.

use crate::support::*;

const THINGS: &str = r#"let box = createBox(1, 2, 3); scene += GeometryNode(box).setPosition(5, 0, 0).setName("a\nf 1 1 1").setColor("red");
    scene += GeometryNode(box).scale([-1, 1, 1]).setColor([0, 0, 1, 0.5]); scene += TransparencyRenderer();
    scene += ListNode().scale([1, 3, 1]).addChild(GeometryNode(box).rotateLocal_deg(45, [0, 0, 1]));
    scene += InstancesNode(box, 2).setPosition(1, [0, 0, -7]); scene += GeometryNode(createBox(99)).deactivate();"#;

#[test]
fn every_format_reads_back_with_its_triangles_where_they_stood() {
    let folder = Folder::with_scene(THINGS);
    for format in ["glb", "obj", "ply", "stl"] {
        folder.ok(&format!("export scene.rhai -o out/m.{format} --deny-warnings"));
        let check = format!(
            "let mesh = loadMesh(\"out/m.{format}\"); let bounds = mesh.getBoundingBox(); assert(mesh.getPrimitiveCount() == 60);
            assert(bounds.getMax().distance([5.5, 4.5 * sqrt(0.5), 1.5]) < 1e-4 && bounds.getMinZ() == -8.5, bounds);"
        );
        let colors = if format == "stl" { "" } else { "assert(mesh.getColor(0) == [1, 0, 0]);" };
        folder.write("read.rhai", check + colors);
        folder.ok("run read.rhai --deny-warnings");
    }
}

#[test]
fn a_glb_shares_its_meshes_and_looks_like_its_scene() {
    let textured = "scene += GeometryNode(createSphere(0.6)).addState(TextureState(Texture(Image(2, 2, \"orange\").setPixel(0, 0, \"teal\"))));
        scene += rect(-1, -1, 0, 0, 3, [0, 1, 0, 0.5]); scene += TransparencyRenderer();";
    let folder = Folder::with_scene(&format!("{textured} saveModel(scene, \"m.glb\");"));
    folder.ok("render scene.rhai --size 32x32 -o first.png");
    folder.write_scene("scene += loadModel(\"m.glb\"); scene += TransparencyRenderer();");
    folder.ok("render scene.rhai --size 32x32 -o again.png --ref first.png --deny-warnings");

    folder.write_scene(THINGS);
    folder.ok("export scene.rhai -o m.glb");
    let file = gltf::Gltf::from_slice(&folder.read("m.glb")).unwrap();
    // The box once, and once more for the node that is sheared: positions, normals and indices.
    assert_eq!((file.nodes().len(), file.accessors().len()), (5, 6));
    assert_eq!(file.nodes().next().unwrap().name(), Some("a\nf 1 1 1"));
}

#[test]
fn what_a_format_cannot_hold_is_named() {
    let folder = Folder::with_scene("scene += TextNode(\"a\"); scene += LineNode([[0, 0], [1, 1]]);");
    folder.ok("export scene.rhai -o m.glb").says(&["model-detail", "text", "scene.rhai:2"]);
    folder.run("export scene.rhai -o m.stl").exits(1).says(&["nothing that STL could hold"]);
    folder.run("export scene.rhai -o m.fbx").exits(2).says(&["glb, obj, ply, stl"]);
    folder.run("export m.glb -o m.glb").exits(2).says(&["would be lost"]);
    assert_eq!(folder.names(""), ["m.glb", "scene.rhai"]);
}

#[test]
fn a_script_saves_below_its_output_folder_and_a_check_saves_nothing() {
    let folder = Folder::with_scene(
        "saveModel(createBox(1), \"box.ply\"); assert(loadMesh(\"box.ply\").getPrimitiveCount() == 12);",
    );
    folder.ok("check scene.rhai");
    assert_eq!(folder.names(""), ["scene.rhai"]);
    folder.ok("run scene.rhai --out-dir out");
    assert_eq!(folder.names("out"), ["box.ply"]);
    assert_refused("saveModel(createBox(1), \"../box.ply\");", &["outside the folder"]);

    folder.write_scene(
        "let box = GeometryNode(createBox(1)); scene += box; onFrame(|frame| box.setPosition(frame.index, 0));",
    );
    folder.ok("export scene.rhai --frame 7 -o m.obj");
    assert!(String::from_utf8(folder.read("m.obj")).unwrap().contains("v 7.5 0.5 0.5"));
}
