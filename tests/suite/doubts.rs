//! The warnings about scripts that run without an error and draw the wrong picture. None may fire on a right one.

use crate::support::*;

const SHOWN: &str = "scene += pane(0, [1, 1, 1]);";

/// Of the first three frames, with something in view.
fn warnings(body: &str) -> String {
    let mut script = Folder::new().load(&format!("{body}\n{SHOWN}")).unwrap();
    (0..3).for_each(|index| drop(script.frame(index).unwrap()));
    script.take_warnings().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_warns(name: &str, wrong: &[&str], right: &[&str]) {
    for body in wrong {
        let said = warnings(body);
        assert!(
            said.matches("warning[").count() == 1
                && said.contains(name)
                && said.contains("scene.rhai:2")
                && said.contains("hint"),
            "{body}\n{said}"
        );
        assert_eq!(warnings(&format!("{body} allow(\"{name}\");")), "");
    }
    for body in right {
        assert_eq!(warnings(body), "", "{body}");
    }
}

#[test]
fn a_rounded_quotient_that_goes_on_into_a_float() {
    assert_warns(
        "integer-division",
        &[
            "let n = 8; for i in 0..n { let x = i / n * 3.0; }",
            "let n = 8; for i in 0..n { let share = i / n; scene.setPosition([share, 0, 0]); }",
            "fn place(node, x) { node.moveRel(x, 0, 0) } let row = #{ value: 47 }; place(ListNode(), 1 - row.value / 10);",
            "let n = 8; for i in 0..n { if i % 2 == 0 { sin(i * 6 / n); } }",
            "let n = 8; let sum = 0.5; for i in 0..n { sum += i / n; }",
            "let n = 3; (1 / n).to_float();",
            "for i in 0..60 { let angle = i / 60 * TAU; let is_hour = i % 5 == 0; }",
            "let n = 3; let v = Vec3(1, 1, 1) * -(2 / n);",
            "configure(#{ frames: 9 }); onFrame(|frame| setBGColor(hsv(frame.index / 9, 1, 1)));",
        ],
        &[
            "let cells = [1.0, 2.0, 3.0]; let n = 5; let x = cells[n / 2] * 0.5; for i in 0..n / 2 { x += i * 0.5; }",
            "let n = 4; for i in 0..16 { ListNode().setPosition(i % n * 1.5, i / n * 1.5, 0); }",
            "let n = 3; for i in 0..27 { ListNode().setPosition(i % n, i / n % n, i / (n * n)); }",
            "let n = 4; for i in 0..16 { let row = i / n; ListNode().setPosition(i - row * n, row, 0); }",
            "let n = 8; for i in 0..n { let x = i * 16 / n * 0.5 + i.to_float() / n + floor(i / n) * 0.5; }",
            "let n = 7; createSphere(n / 2, n); Image(n, n).setPixel(n / 2, n / 2, \"red\"); let text = `${n / 2}`; assert((n / 2).tag == 0 && n / 2 == 3);",
            "let width = 801; scene.setPosition(0, 0, 0.001 * (width / 2));",
        ],
    );
}

#[test]
fn a_change_to_a_copy() {
    let particles = "let ps = [#{ y: 0.0, v: 1.0, node: ListNode() }];";
    let with = |bodies: &[&str]| bodies.iter().map(|body| format!("{particles} {body}")).collect::<Vec<_>>();
    let wrong = with(&[
        "for p in ps { p.y += 1; }",
        "for p in ps { p.v -= 1; p.y += p.v; if p.y <= 0 { p.y = 0; } }",
        "for row in [[1, 2]] { for i in 0..row.len() { row[i] = 0; } }",
        "let vs = [Vec3(2, 0, 0)]; for v in vs { v.normalize(); }",
        "onFrame(|frame| for p in ps { p.y += p.v * frame.dt; p.node.setPosition(0, p.y, 0); });",
        "fn step(ps) { for p in ps { p.y += p.v; p.node.position = [0, p.y, 0]; } } onFrame(|| step(ps));",
        "onFrame(|| for p in ps { p.y += 0.1; p.node.setPosition(0, p.y, 0); });",
        "const V = Vec3(2, 0, 0); V.normalize();",
    ]);
    let right = with(&[
        "for p in ps { p.y += 1; p.node.setPosition(0, p.y, 0); }",
        "onFrame(|frame| for (p, i) in ps { p.y += p.v * frame.dt; p.node.setPosition(0, p.y, 0); ps[i] = p; });",
        "onFrame(|frame| { let alive = []; for p in ps { p.y += p.v * frame.dt; if p.y < 9 { alive.push(p); } } ps = alive; });",
        "onFrame(|frame| for p in ps { p.y += sin(frame.time); p.node.setPosition(0, p.y, 0); });",
        "for p in ps { p.node.position.y += 1; p.node += ListNode(); p.node.scale(2); }",
        "for node in [ListNode()] { node += MaterialState(); node.position = [1, 0, 0]; }",
        "for n in [12] { let digits = 0; while n > 0 { n /= 10; digits += 1; } }",
        "for p in ps { p.y += 1; let copy = p; ps.push(copy); }",
        "const V = Vec3(2, 0, 0); let unit = V.normalize(); const N = ListNode(); N.scale(2); V.length();",
    ]);
    let [wrong, right] = [&wrong, &right].map(|bodies| bodies.iter().map(String::as_str).collect::<Vec<_>>());
    assert_warns("lost-change", &wrong, &right);
}

#[test]
fn a_colour_from_0_to_255() {
    assert_warns(
        "color-range",
        &[
            "scene += pane(1, Color4f(255, 128, 0));",
            "scene.setColor(200, 30, 30);",
            "hsv(120, 1, 1);",
            "setBGColor([30, 30, 40]);",
            "scene += TextNode(\"a\", #{ color: [1, 0, 0, 128] });",
            "getDefaultLight().setDiffuseLightColor([255, 240, 200]);",
        ],
        &[
            "scene += pane(1, Color4f(255, 128, 0, 255) / 255); scene += pane(2, Color4ub(255, 128, 0));",
            "scene += MaterialState([2, 2, 2]).setEmission([40, 20, 10, 0]); getDefaultLight().setDiffuseLightColor([100, 100, 100]);",
            "configure(#{ format: \"rgba16f\" }); scene += pane(1, [30, 20, 10]);",
        ],
    );
}

#[test]
fn what_a_builder_or_a_light_is_never_used_for() {
    let corners = "let mb = MeshBuilder(); for p in [[0, 0, 0], [1, 0, 0], [0, 1, 0]] { mb.addVertex(p); }";
    let with = |body: &str| format!("{corners} {body}");
    assert_warns(
        "unused",
        &[
            &with("let mesh = mb.buildMesh(); mb.addTriangle(0, 1, 2);"),
            &with("mb.color(\"red\"); let mesh = mb.buildMesh();"),
            "onFrame(|| { MeshBuilder().addBox(1); });",
            "scene += LightNode();",
        ],
        &[
            &with("mb.addTriangle(0, 1, 2); mb.buildMesh(); mb.color(\"red\").addBox(1).buildMesh();"),
            &with("mb.addTriangle(0, 1, 2); onFrame(|frame| if frame.index == 50 { mb.buildMesh(); });"),
            &with(
                "for row in [[1], []] { mb.color(\"red\"); for x in row { mb.addVertex(x, 0, 0); } } mb.buildMesh();",
            ),
            "scene += LightingState(LightNode()); LightNode().switchOn(); let lamp = LightNode(); scene += LightingState(lamp.clone());",
            "let lamp = LightNode(); onKey(|| { scene += LightingState(lamp); });",
        ],
    );
    // Without the prelude, whose functions a callback could build a mesh through.
    let folder = Folder::new();
    folder.write("moving.rhai", with("mb.addTriangle(0, 1, 2); onFrame(|| 1); selectScene(ListNode());"));
    folder.ok("check moving.rhai").says(&["unused", "buildMesh"]);
}

#[test]
fn a_bad_index_is_reported_where_it_was_added() {
    let body = "let mb = MeshBuilder(); mb.addTriangle(0, 1, 2);\nmb.addTriangle(0, 2, 4);\nmb.addTriangle(0, 2, 5); for x in 0..4 { mb.addVertex(x, 0, 0); }\nmb.buildMesh();";
    assert_refused(body, &["index 4", "scene.rhai:3"]);
}

#[test]
fn a_missing_key_or_column_is_named_with_those_that_exist() {
    let folder = Folder::new();
    folder.write("t.csv", "name,height\na,1\n");
    for body in [
        "createBox(1, row.heigth, 1)",
        "let h = row[\"heigth\"];\nh * 2",
        "row.heigth += 1",
        "row.heigth.x",
        "TextNode(row.heigth)",
    ] {
        folder.assert_refused(
            &format!("for row in loadCsv(\"t.csv\") {{ {body}; }}"),
            &["no key `heigth`", "`height`, `name`", "did you mean `height`"],
        );
    }
    for test in ["m.size ?? 1", "m.size == ()"] {
        let Err(error) = folder.load(&format!("let m = #{{}}; let given = {test}; createBox(());")) else {
            panic!("{test}")
        };
        assert!(!error.to_string().contains("no key"), "{error}");
    }
}

#[test]
fn an_empty_picture_says_why() {
    let folder = Folder::new();
    for (body, reason) in [
        ("scene += pane(9.5, [1, 1, 1]);", "nearer than the near plane"),
        ("scene += pane(12, [1, 1, 1]);", "behind the camera"),
        ("scene += pane(10, [1, 1, 1]);", "where the camera stands"),
        ("scene += pane(-15, [1, 1, 1]);", "beyond the far plane"),
        ("scene += pane(12, [1, 1, 1]); scene += LineNode([[0, 3], [3, 0]]);", "outside the view"),
        ("scene += GeometryNode(createPlane(1, 1));", "no area"),
        ("scene += pane(0, [1, 1, 1]).addState(CullFaceState(\"front\"));", "culled"),
        ("scene += pane(0, [1, 1, 1]).setOpacity(0); scene += TransparencyRenderer();", "clear"),
        ("pane(0, [1, 1, 1]);", "scene += node"),
        ("scene += pane(9.5, [1, 1, 1]); onFrame(|| scene.rotateLocal_deg(1, [0, 0, 1]));", "near plane"),
        ("render(#{ scene: pane(12, [1, 1, 1]), size: [2, 2] });", "behind the camera"),
    ] {
        assert_mentions(&folder.warnings(body), &["nothing-visible", reason, "scene.rhai:"]);
    }
    for body in [
        "",
        "scene += pane(12, [1, 1, 1]); scene += TextNode(\"a\");",
        "scene += pane(0, [1, 1, 1]).scale(1000);",
        "scene += pane(12, [1, 1, 1]); getOverlay().addChild(TextNode(\"a\", #{ size: 9 }));",
        "scene += pane(0, [1, 1, 1]); scene += TransparencyRenderer(); onFrame(|frame| scene.setOpacity(frame.time));",
        "scene += pane(0, [1, 1, 1]); onFrame(|frame| scene.setPosition(frame.time - 5, 0));",
        "let late = pane(0, [1, 1, 1]); onFrame(|frame| if frame.index == 40 { scene += late; });",
        "let shot = pane(0, [1, 1, 1]); onClick(|| { scene += shot; });",
        "scene += pane(12, [1, 1, 1]); render(#{ size: [2, 2] }); scene.moveRel(0, 0, -9); render(#{ size: [2, 2] });",
    ] {
        assert_eq!(folder.warnings(body), "", "{body}");
    }
}

#[test]
fn a_scene_that_leaves_its_frame_is_told_how_to_frame_all_of_it() {
    let folder = Folder::new();
    let flight = "let ball = GeometryNode(createSphere()).setColor(\"red\"); selectScene(ball); print(\"once\"); onFrame(|frame| ball.setPosition(frame.index, 0));";
    folder.write("ball.rhai", format!("configure(#{{ frames: 20 }}); {flight}"));
    folder.ok("check ball.rhai").says(&["nothing-visible", "framing: \"animation\""]);

    folder.write("ball.rhai", format!("configure(#{{ frames: 20, framing: \"animation\" }}); {flight}"));
    assert_eq!(folder.ok("render ball.rhai --size 64x48 --frames 0,19 -o ##.png --deny-warnings").text(), "once\n");
    let red_at = |name| folder.image(name).enumerate_pixels().find(|(.., pixel)| pixel[1] < 20).map(|(x, ..)| x);
    assert!(red_at("00.png").is_some_and(|x| x < 24) && red_at("19.png").is_some_and(|x| x > 40));
    folder.ok("render ball.rhai --size 64x48 --frames 19 -o alone.png --ref 19.png");

    folder.write("ball.rhai", format!("configure(#{{ framing: \"animation\" }}); {flight}"));
    folder.run("check ball.rhai").exits(1).says(&["ball.rhai:1", "duration"]);
}

#[test]
fn text_in_the_colour_of_the_background() {
    let title = "setBGColor(\"white\"); getOverlay().addChild(TextNode(\"a\", #{ size: 4 }).setPosition(8, 8));";
    assert_mentions(&Folder::new().warnings(title), &["nothing-visible", "colour of the background"]);
    assert_eq!(Folder::new().warnings(&format!("{title} scene += pane(0, [0, 0, 1]);")), "");
}

#[test]
fn habits_from_elsewhere_work_or_are_shown_the_way() {
    holds(
        "let seen = []; for v in range(0, 1, 0.5) { seen.push(v); } for v in range(0.0, 10.0, 5) { seen.push(v); } assert(seen == [0.0, 0.5, 0.0, 5.0]);",
    );
    holds(
        "assert(ListNode().setPosition(Vec2(1, 2)).position == [1, 2, 0] && ListNode().setPosition([1, 2]).position == [1, 2, 0] && ceil(1.2) == 2);",
    );
    assert_refused("scene.setColor(0x3070ff);", &["write \"#3070ff\""]);
    assert_refused("MaterialState(#{ emissive: 1 });", &["setEmission"]);
    assert_refused(
        "let ps = [#{}]; for p in ps { p.node = ListNode(); scene += p.node; } ps[0].node.scale(2);",
        &["in a copy"],
    );
}

#[test]
fn settings_that_can_have_no_effect() {
    let sun = "getDefaultLight().setCastShadows(true); setEnvironment(\"white\");";
    let lamp = "let lamp = LightNode(\"directional\").setPosition(-2, 4, 2); LightingState(lamp);";
    let gold = "ListNode().setColor(\"gold\")";
    assert_warns(
        "unused",
        &[
            sun,
            "PbrMaterialState(#{ thickness: 1 });",
            lamp,
            &format!("{gold}.addState(PbrMaterialState(#{{ metallic: 1 }}));"),
        ],
        &[
            &format!("{sun} getDefaultLight().activate();"),
            &format!("{sun} onFrame(|frame| if frame.index == 9 {{ getDefaultLight().activate(); }});"),
            "getDefaultLight().setCastShadows(true);",
            &format!("{lamp} lamp.lookAt([0, 0, 0]);"),
            &format!("{lamp} onFrame(|frame| lamp.setRelRotation_deg(frame.index, [0, 1, 0]));"),
            &format!("{gold}.addState(PbrMaterialState(\"red\"));"),
            "ListNode().addState(PbrMaterialState()).setColor(\"gold\");",
            "PbrMaterialState(#{ thickness: 1, transmission: 0 });",
            "PbrMaterialState(#{ thickness: 1 }).setTransmission(1);",
        ],
    );
    assert_warns(
        "nothing-visible",
        &[
            "addPass(#{ viewport: Rect(800, 0, 10, 10) });",
            "addPass(#{ target: RenderTarget(#{ size: [8, 8] }), viewport: Rect(0, 8, 4, 4) });",
            "getOverlay().addChild(TextNode(\"Title (Åg)\").setPosition(100, 50));",
        ],
        &["addPass(#{ viewport: Rect(799, -9, 10, 10) });", "getOverlay().addChild(TextNode(\"Title\").setScale(20));"],
    );
}

#[test]
fn an_effect_that_is_added_in_every_frame() {
    assert_warns(
        "repeated-pass",
        &["onFrame(|frame| addEffect(\"vignette\"));", "onFrame(|frame| addPass(#{}));"],
        &[
            "for i in 0..3 { addEffect(\"vignette\"); }",
            "onFrame(|frame| if frame.index == 1 { for i in 0..3 { addEffect(\"vignette\"); } });",
            "let last = addEffect(\"vignette\"); onFrame(|frame| { last.remove(); last = addEffect(\"vignette\"); });",
        ],
    );
}
