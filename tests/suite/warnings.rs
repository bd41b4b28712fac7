use crate::support::*;

/// The names and lines of the warnings over ten frames.
fn warnings(body: &str) -> Vec<(String, u32)> {
    let mut script = Folder::new().load(body).unwrap();
    (0..10).for_each(|frame| drop(script.frame(frame).unwrap()));
    let warnings = script.take_warnings();
    assert!(
        warnings.iter().all(|warning| warning.to_string().contains("hint:")),
        "a warning has no cure: {warnings:?}"
    );
    warnings.iter().map(|warning| (warning.code().unwrap().to_owned(), warning.location().unwrap().1)).collect()
}

#[test]
fn each_mistake_is_told_once_at_its_line_unless_it_is_allowed() {
    let crossed = format!("scene += TransparencyRenderer(); {CROSSED}");
    let mistakes = [
        ("unblended-alpha", 3, "scene += pane(0, [1, 1, 1]);\nscene += pane(1, [1, 0, 0, 0.5]);"),
        (
            "depth-write-hides",
            3,
            "scene += BlendingState(\"alpha\");\nscene += pane(1, [1, 0, 0, 0.5]);\nscene += pane(0, [0, 0, 1]);",
        ),
        ("sorted-crossing", 3, &crossed),
        (
            "ignored-factors",
            3,
            "scene += pane(0, [1, 1, 1]);\nscene += BlendingState(\"alpha\").setBlendEquation(\"MAX\");",
        ),
        ("straight-alpha", 3, "scene += BlendingState(\"premultiplied\");\nscene += pane(0, [1, 0, 0, 0.5]);"),
        ("integer-division", 2, "let half = 1/2;"),
        ("too-many-lights", 2, "for i in 0..8 { scene += LightingState(LightNode()); }"),
        (
            "unknown-uniform",
            3,
            "let shader = Shader::createShader(\"struct Uniforms { tint: f32 } fn fragment(in: Fragment) -> vec4f { return in.color; }\");\nscene += ShaderState(shader).setUniform(\"tnit\", 1);",
        ),
    ];
    for (name, line, body) in mistakes {
        assert_eq!(warnings(body), [(name.to_owned(), line)]);
        assert_eq!(warnings(&format!("{body} allow({name:?});")), []);
    }
}

#[test]
fn correct_scenes_are_silent() {
    let additive_crossing =
        format!(r#"scene += TransparencyRenderer(); scene += BlendingState("additive"); {CROSSED}"#);
    let exact_crossing = format!(r#"scene += TransparencyRenderer("exact"); {CROSSED}"#);
    let correct = [
        r#"scene += BlendingState("alpha"); scene += pane(0, [0, 0, 1, 0.5]); scene += pane(1, [1, 0, 0, 0.5]);"#,
        r#"scene += BlendingState("alpha"); scene += rect(-1, -1, 0, 1, 1, [0, 0, 1, 0.5]); scene += rect(0, -1, 1, 1, 0, [1, 0, 0, 0.5]);"#,
        r#"scene += BlendingState("alpha"); scene += pane(1, [0, 0, 1]); scene += pane(0, [1, 0, 0, 0.5]);"#,
        // The boxes overlap, and the triangles do not.
        "scene += TransparencyRenderer(); for z in [0, 0.3] { scene += poly([[-1, -1, z + 1], [1, -1, z - 1], [1, 1, z - 1], [-1, 1, z + 1]], [1, 0, 0, 0.5]); }",
        // One stands on the other.
        "scene += TransparencyRenderer(); scene += pane(0, [1, 0, 0, 0.5]); scene += poly([[0, -1, 0], [0, 1, 0], [0, 0, 1]], [0, 0, 1, 0.5]);",
        r#"scene += pane(0, [1, 0, 0, 0.5]); scene += AlphaTestState("GREATER", 0.2);"#,
        r#"scene += BlendingState("premultiplied"); scene += pane(0, [0.5, 0.2, 0, 0.5]); scene += pane(1, [1, 1, 1, 0]);"#,
        r#"scene += pane(0, [1, 1, 1]); scene += BlendingState("darken");"#,
        "let whole = 6/2; let count = 7; let half = count / 2;",
        &CROSSED.replace("[0, 0, 1, 0.5]", "[1, 0, 0, 0.5]").replacen(
            "scene",
            "scene += TransparencyRenderer(); scene",
            1,
        ),
        &additive_crossing,
        &exact_crossing,
    ];
    for body in correct {
        assert_eq!(warnings(body), [], "{body}");
    }
}

#[test]
fn deny_warnings_fails_and_writes_nothing() {
    let folder = Folder::with_scene("scene += pane(0, [1, 0, 0, 0.5]);");
    folder.ok("check scene.rhai").says(&["warning[unblended-alpha]", "scene.rhai:2:"]);
    assert_eq!(folder.ok("check scene.rhai --quiet").stderr, "");
    folder.run("render scene.rhai -o out.png --deny-warnings").exits(1).says(&["unblended-alpha"]);
    folder.run("render scene.rhai -o out.png --deny-warnings --adapter nonesuch").exits(1).says(&["unblended-alpha"]);
    assert_eq!(folder.names(""), ["scene.rhai"]);
}

#[test]
fn a_wrong_order_under_sorted_is_told_and_a_right_one_is_not() {
    let scene = |floor_end: i32, thing: &str, z: i32| {
        warnings(&format!(
            "scene += TransparencyRenderer(); setActiveCamera(CameraNode().moveRel([0, 3, 10]).lookAt([0, 0, 0]));
            scene += poly([[-9, 0, {floor_end}], [9, 0, {floor_end}], [9, 0, -9], [-9, 0, -9]], [0, 0, 1, 0.5]);
            scene += {thing}.moveRel([0, 0.5, {z}]);"
        ))
    };
    let sprite = "rect(-0.2, -0.2, 0.2, 0.2, 0, [1, 0, 0, 0.5])";
    let told = [("sorted-crossing".to_owned(), 4)];
    assert_eq!(scene(9, sprite, -4), told);
    // This floor runs on behind the camera.
    assert_eq!(scene(15, sprite, -4), told);
    assert_eq!(scene(9, &format!("{sprite}.addState(PolygonModeState(\"point\"))"), -4), told);
    assert_eq!(scene(9, sprite, 4), []);
    assert_eq!(scene(9, &format!("{sprite}.setRenderOrder(1)"), -4), []);
    assert_eq!(scene(9, "GeometryNode(createBox(Box(0, 0, 0, 1, 1, 1))).setOpacity(0.5)", 4), []);
    assert_eq!(warnings("scene += pane(0, [1, 0, 0, 0.99999994]);"), []);
}
