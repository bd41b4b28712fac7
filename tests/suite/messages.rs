use crate::support::*;

#[track_caller]
fn assert_hints(cases: &[(&str, &[&str])]) {
    let folder = Folder::new();
    for (body, words) in cases {
        folder.assert_refused(body, words);
    }
}

#[test]
fn an_error_shows_the_place_the_line_and_the_calls() {
    assert_refused(
        "fn f(x) {\n  x.moveRel(\"up\")\n}\nf(scene);",
        &["scene.rhai:3:5", "x.moveRel(\"up\")", "in `f`, called at", "scene.rhai:5:1"],
    );
    assert_refused(
        "onFrame(|frame| {\n  assert(frame.index > 0, \"too early\");\n});",
        &["scene.rhai:3:3", "too early"],
    );
    assert_refused("selectScene(());", &["selectScene(scene)"]);
    assert_refused("throw \"mine\";", &["mine", "scene.rhai:2"]);
}

#[test]
fn wrong_names_get_the_nearest() {
    assert_hints(&[
        ("BlendFunc::SRC_ALFA;", &["did you mean `SRC_ALPHA`"]),
        ("Rendering::BlendFunk::ONE;", &["BlendFunc::ONE"]),
        ("let f = SRC_ALPHA;", &["BlendFunc::SRC_ALPHA"]),
        ("Renderer::MeshBuilder();", &["did you mean `Rendering`"]),
        ("MeshBuilder().add_vertex();", &["did you mean `addVertex`"]),
        ("MeshBuilder::createShpere(3, 3);", &["did you mean `createSphere`"]),
        ("scen += ListNode();", &["did you mean `scene`"]),
        ("BlendingState(\"aditive\");", &["did you mean `additive`"]),
        ("configure(#{ sample: 1 });", &["did you mean `samples`"]),
        ("onFrame(|frame| frame.tiem);", &["did you mean `time`"]),
    ]);
}

#[test]
fn wrong_arguments_show_the_real_signatures() {
    assert_hints(&[
        (
            "MeshBuilder().addQuad(0, 1, 2);",
            &["(MeshBuilder, int, int, int)", "MeshBuilder.addQuad(a: int, b: int, c: int, d: int)"],
        ),
        ("Vec3(1, \"2\", 3);", &["argument 2", "found a string", "Vec3(x: number, y: number, z: number)"]),
        ("scene += createSphere(3, 3);", &["found a Mesh", "GeometryNode(mesh)"]),
        ("BlendingState().setAmbient([1, 1, 1]);", &["belongs to MaterialState", "is a BlendingState"]),
        ("Vec3() * Color4f(1, 1, 1);", &["found a Color4f"]),
        ("pane(0);", &["fn pane(z, color)"]),
        ("MeshBuilder().addIndex(0.5);", &["whole number"]),
    ]);
}

#[test]
fn bad_geometry_is_refused_where_it_is_given() {
    assert_hints(&[
        (
            "let mb = MeshBuilder(); mb.addVertex(); mb.addTriangle(0, 0, 77);\nmb.buildMesh();",
            &["scene.rhai:2", "index 77"],
        ),
        ("MeshBuilder().position([0, 0.0 / 0.0, 0]);", &["finite"]),
        ("scene.scale(1e30).scale(1e30);", &["finite"]),
        ("let a = ListNode(); scene += a; a += scene;", &["cycle"]),
        ("let a = GroupState(); let b = GroupState(); a += b; b += a;", &["cycle"]),
        ("pane(0, [1, 1, 1]).addChild(scene);", &["cannot have children"]),
        ("camera.setNearFar(5, 5);", &["near plane"]),
        ("camera.scale(0);", &["sees nothing"]),
    ]);
}

#[test]
fn rhais_traps_show_the_way_out() {
    assert_hints(&[
        ("let size = 2; fn f() { size } f();", &["sees only its parameters"]),
        ("fn f() { SIZE } let x = f(); const SIZE = 2;", &["global::SIZE"]),
        ("let twice = |x| 2 * x; twice(1);", &["twice.call("]),
        ("let list = [1]; list.map(|item| list.len());", &["second variable"]),
        ("let list = [1]; list[0.0];", &["to_int()"]),
        ("onFrame(|a, b| 1);", &["2 parameters"]),
        ("Vec3().w;", &["x, y, z"]),
        ("scene.rotation = 1;", &["Node has no property", "setRelRotation_deg"]),
        ("if (true) print(1);", &["needs braces"]),
        ("let n = 1; let f = || n; if n { print(n); }", &["true or false, found int"]),
        ("let list = [1]; list.insert(0, || list);", &["scene.rhai:2:22", "a second variable"]),
        ("let n = [].len(); if n { print(n); }", &["true or false"]),
    ]);
}

#[test]
fn escript_and_pasted_text_are_named() {
    assert_hints(&[
        ("var x = 1;", &["`let`"]),
        ("let b = new Rendering.MeshBuilder();", &["leave out `new`", "Rendering::MeshBuilder("]),
        ("let b = Rendering.MeshBuilder();", &["Rendering::MeshBuilder"]),
        ("let f = Rendering.BlendFunc.SRC_ALPHA;", &["Rendering::BlendFunc::SRC_ALPHA"]),
        ("LightNode(LightNode.POINT);", &["LightNode::POINT"]),
        ("let f = fn(a) { a };", &["|a|"]),
        ("let s = 'text';", &["double quotes"]),
        ("let s = \"two\nlines\";", &["backticks"]),
        ("let x = void;", &["()"]),
        ("let x = .5;", &["0.5"]),
        ("let s = \u{201c}alpha\u{201d};", &["curly quote", "U+201C"]),
        ("let\u{a0}x = 1;", &["no-break space"]),
        ("let x = \u{2212}1;", &["Unicode minus"]),
    ]);
}

#[test]
fn usage_lines_are_those_of_the_receivers_type() {
    let report = |body| Folder::new().load(body).err().unwrap().to_string();
    let of_a_node = report("scene.scale(1, 2);");
    assert!(of_a_node.contains("usage: Node.scale(") && !of_a_node.contains("Matrix4x4"), "{of_a_node}");
    let of_a_number = report("let n = 1; n.addVertex();");
    assert!(
        of_a_number.contains("a method of MeshBuilder, and not of int") && !of_a_number.contains("usage"),
        "{of_a_number}"
    );
}
