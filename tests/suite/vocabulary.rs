//! What sketches reach for: numbers, colours, easing, matrices, shapes, and the hints for other libraries' names.

use pellucid::{Script, ScriptOptions};

use crate::support::*;

#[test]
fn numbers_mean_what_they_do_in_glsl() {
    holds(
        "near(TAU, 6.283185); near(PI, PI()); near(lerp(2, 6, 0.25), 3); near(mix(Vec3(0, 0, 0), [4, 0, 8], 0.25), Vec3(1, 0, 2));
        assert(lerp([0, 2], [2, 4], 0.5) == [1.0, 3.0]); assert(lerp(\"black\", \"white\", 0.5) == [0.5, 0.5, 0.5]);
        near(smoothstep(0, 1, 0.25), 0.15625); near(smoothstep(1, 1, 2), 1); near(fract(-0.25), 0.75); near(pow(2, -1), 0.5);
        near(atan2(1, -1), 2.356194); near(radians(180), PI); near(degrees(PI / 2), 90); near(reflect(Vec3(1, -1, 0), [0, 2, 0]), Vec3(1, 1, 0));
        assert([1, 5, 2].sum() == 8 && type_of([1, 2].sum()) == \"i64\" && [1, 2.5].sum() == 3.5 && [].sum() == 0);
        assert([1, 5, 2].max() == 5 && [3, -0.5].min() == -0.5 && max(1, 2) == 2);
        assert(Vec3(1, 2, 3) == [1, 2, 3] && [1, 2, 3] == Vec3(1, 2, 3) && Vec2(1, 2) != [1, 2, 3] && [1, 0, 0] != Color4f(0, 1, 0));
        assert(Color4ub(1, 2, 3) == [1, 2, 3]);
        for i in 0..100 { let x = random(2, 3); assert(x >= 2 && x < 3 && random() < 1); }",
    );
    assert_refused("[].max();", &["empty"]);
    assert_refused("[1, \"2\"].sum();", &["element 1", "a string"]);
    assert_refused("lerp([1, 2], [1, 2, 3], 0.5);", &["2", "3"]);
}

#[test]
fn a_scripts_own_names_win() {
    holds(
        "fn noise(x) { 7 } fn lerp(a, b, t) { 8 } fn sum(list) { 9 } fn twice(PI) { 2 * PI } fn radians(x) { x }
        assert(noise(1) == 7 && lerp(0, 1, 0.5) == 8 && sum([1]) == 9 && twice(2) == 4 && radians(3) == 3);
        for TAU in [5] { assert(TAU == 5); } assert((|PI| PI).call(6) == 6);
        near((|| PI).call(), 3.141593); { const PI = 3; assert(PI == 3); } let PI = 9; PI += 1; assert(PI == 10 && (|| PI).call() == 10);",
    );
}

#[test]
fn noise_is_smooth_and_seeded_and_not_flat_at_whole_numbers() {
    let values = |seed: u64, step: f64| {
        let folder = Folder::new();
        folder.write("noise.rhai", format!("for i in 0..2000 {{ print(noise(i * {step:?}, 3)); }}"));
        folder
            .ok(&format!("run noise.rhai --seed {seed}"))
            .text()
            .lines()
            .map(|line| line.parse().unwrap())
            .collect::<Vec<f64>>()
    };
    let (fine, whole) = (values(0, 0.01), values(0, 1.0));
    assert!(fine.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.04));
    assert!(
        whole.iter().all(|value| value.abs() <= 1.0)
            && whole.iter().any(|value| *value > 0.5)
            && whole.iter().any(|value| *value < -0.5)
    );
    assert!(whole.iter().sum::<f64>().abs() < 60.0);
    assert!(values(0, 1.0) == whole && values(1, 1.0) != whole);
}

#[test]
fn colours_by_name_by_hue_and_by_scale() {
    holds(
        r##"assert(Color4ub("SteelBlue") == [70, 130, 180] && Color4f("#f80") == Color4f("#ff8800") && Color4f("transparent").a == 0);
        assert(hsv(0, 1, 1) == [1, 0, 0] && hsv(0.5, 0.5, 0.5) == [0.25, 0.5, 0.5] && hsv(-0.5, 1, 1) == [0, 1, 1]);
        assert(colormap("viridis", -1) == Color4f("#440154") && colormap("viridis", 1) == Color4f("#fde725"));
        assert(Color4f(0.5, 1, 1, 0.5) * Color4f(0.5, 0, 1) == [0.25, 0, 1, 0.5]);"##,
    );
    assert_refused("hsv(120, 100, 100);", &["from 0 to 1"]);
    assert_refused("Color4f(\"bleu\");", &["`bleu` is not a colour"]);
    assert_refused("colormap(\"virdis\", 0);", &["did you mean `viridis`"]);
}

#[test]
fn easing_follows_penners_equations() {
    // Worked out from the equations as easings.net gives them, at 0.3: in, out, and in-out.
    let curves = [
        ("Sine", [0.108993, 0.453990, 0.206107]),
        ("Quad", [0.09, 0.51, 0.18]),
        ("Cubic", [0.027, 0.657, 0.108]),
        ("Quart", [0.0081, 0.7599, 0.0648]),
        ("Quint", [0.00243, 0.83193, 0.03888]),
        ("Expo", [0.0078125, 0.875, 0.03125]),
        ("Circ", [0.046061, 0.714143, 0.1]),
        ("Back", [-0.080200, 0.907132, -0.078833]),
        ("Elastic", [-0.003906, 0.875, 0.023939]),
        ("Bounce", [0.069375, 0.680625, 0.045]),
    ];
    let checks = curves.iter().flat_map(|(curve, values)| {
        ["in", "out", "easeInOut"].iter().zip(values).map(move |(side, value)| {
            format!("near(ease(\"{side}{curve}\", 0.3), {value}); assert(ease(\"{side}{curve}\", 0) == 0 && ease(\"{side}{curve}\", 2) == 1);")
        })
    });
    holds(&checks.collect::<String>());
    assert_refused("ease(\"inOutCubc\", 0);", &["did you mean `inOutCubic`"]);
}

#[test]
fn keyframes_hold_their_ends_and_ease_each_step() {
    holds(
        "let keys = keyframes([[0, 2], [2, 6], [2, 10], [3, 0]]); near(keys.at(-1), 2); near(keys.at(0.5), 3); near(keys.at(2), 10); near(keys.at(9), 0);
        near(keyframes([[1, Vec3(0, 0, 0)], [3, [0, 8, 0]]], \"inQuad\").at(2), Vec3(0, 2, 0));",
    );
    assert_refused("keyframes([[1, 0], [0, 1]]);", &["element 1", "in order"]);
    assert_refused("keyframes([[0, 0], [1, Vec3()]]);", &["element 1", "a number"]);
}

#[test]
fn a_duration_follows_the_rate_and_progress_closes_the_loop() {
    let folder = Folder::with_scene("configure(#{ duration: 0.4 }); onFrame(|frame| print(frame.progress));");
    assert_eq!(folder.ok("check scene.rhai --fps 10").text(), "0.0\n0.25\n0.5\n0.75\n");
    assert_eq!(folder.ok("check scene.rhai").text().lines().count(), 12);
    assert_refused("onFrame(|frame| frame.progress);", &["no end", "duration"]);
    assert_refused("configure(#{ duration: 1, frames: 3 });", &["either"]);
}

#[test]
fn matrices_are_opengls() {
    holds(
        "assert(Matrix4x4::perspective(90, 2, 1, 3) * Vec4(6, 3, -3, 1) == [3, 3, 3, 3]);
        assert(Matrix4x4::ortho(0, 4, 0, 2, 1, 3) * Vec4(4, 0, -1, 1) == [1, -1, -1, 1]);
        near(Matrix4x4::lookAt([5, 0, 0], [0, 0, 0], [0, 1, 0]) * Vec3(0, 1, -2), Vec3(2, 1, -5));
        assert(Matrix4x4().translate(1, 2, 3).transpose().toArray()[12] == 1);
        let eye = CameraNode(90).setNearFar(1, 3).setPosition(5, 0, 0).lookAt(0, 0, 0);
        near(eye.getViewMatrix() * Vec3(0, 1, -2), Vec3(2, 1, -5)); assert(eye.getProjectionMatrix(2) == Matrix4x4::perspective(90, 2, 1, 3));",
    );
    assert_refused("Matrix4x4::ortho(0, 0, 0, 1, 0, 1);", &["no width"]);
}

#[test]
fn shapes_are_centred_and_nodes_have_short_setters() {
    holds(
        "for pair in [[createBox(1, 2, 3), [0.5, 1, 1.5]], [createBox(2), [1, 1, 1]], [createSphere(), [1, 1, 1]], [createSphere(3), [3, 3, 3]],
            [createCylinder(1, 4), [1, 2, 1]], [createPlane(2, 6), [1, 0, 3]], [createCircle(2), [2, 2, 0]]] {
            near(pair[0].getBoundingBox().getMax(), Vec3(pair[1])); near(pair[0].getBoundingBox().getCenter(), Vec3());
        }
        let mb = MeshBuilder(); mb.addVertex([1, 2, 3]); assert(mb.addVertex(4, 5, 6) == 1); near(mb.buildMesh().getBoundingBox().getCenter(), Vec3(2.5, 3.5, 4.5));
        let node = ListNode().setName(\"it\").setPosition(1, 2, 3); node.position.x += 1; node.position += Vec3(0, 1, 0); assert(node.position == [2, 3, 3]);
        node.position = [0, 0, 7]; assert(node.getRelPosition().z == 7 && node.setPosition(1, 2).getPosition() == [1, 2, 0]);
        scene += node; assert(scene.find(\"it\") == node && scene.find(\"other\") == ());
        let paint = MaterialState([1, 0, 0]).setShininess(9); node += paint; node.setColor(\"blue\").setColor(0, 1, 0);
        assert(paint.getDiffuse() == [1, 0, 0] && node.getStates().len() == 1 && node.getStates()[0].getShininess() == 9);",
    );
    assert_centre("scene += pane(0, [1, 0, 0]).setColor(\"lime\");", [0, 255, 0]);
    assert_refused("createSphere(0.5, 32, 16);", &["for a radius"]);
}

#[test]
fn an_image_is_painted_by_the_pixel_and_is_a_value() {
    let paint = "let image = Image(2, 2, \"blue\"); let texture = Texture(image).setFilter(\"nearest\"); image.setPixel(0, 0, \"red\").setPixel(1, 0, \"lime\");
        scene += pane(0, [1, 1, 1]).addState(TextureState(texture));";
    let corners = |body: &str| [[0, 0], [15, 0], [0, 15]].map(|[x, y]| draw(body).pixel(x, y).unwrap());
    assert_eq!(corners(paint), [[0, 0, 255, 255]; 3]);
    assert_eq!(
        corners(&format!("{paint} texture.setImage(image);")),
        [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]]
    );
    assert_refused("Image(2, 2).setPixel(2, 0, \"red\");", &["outside the 2x2"]);
}

#[test]
fn other_libraries_names_lead_to_ours_and_lookalikes_lead_nowhere() {
    for (code, ours) in [
        ("scene.translate(1, 0, 0)", "moveRel"),
        ("translate(1, 0)", "moveRel"),
        ("scene.rotateY(1)", "rotateLocal_rad"),
        ("scene.rotation.y += 1", "rotateLocal_deg"),
        ("scene.add(ListNode())", "+="),
        ("scene.hide()", "deactivate"),
        ("scene.visible = false", "deactivate"),
        ("text(\"a\", 1, 2)", "TextNode"),
        ("map(1, 0, 2, 0, 9)", "lerp"),
        ("print(mouseX)", "frame.mouse"),
        ("print([1].length)", "len()"),
        ("smoothstp(0, 1, 2)", "`smoothstep`"),
        ("scene.setPositon(1, 2, 3)", "`setPosition`"),
        ("lrep(0, 1, 2)", "`lerp`"),
    ] {
        assert_refused(&format!("{code};"), &[ours]);
    }
    for name in ["tint", "norm", "fractal", "step", "createTube", "glow"] {
        let Err(error) = Script::from_text("s.rhai", &format!("{name}(1, 2);"), &ScriptOptions::new()) else {
            panic!("{name} exists")
        };
        assert!(!error.to_string().contains("did you mean"), "{error}");
    }
}
