//! The inspector, the probe, parameters, time and passes.

use super::*;

const GLASS: &str =
    "quad += MaterialState([1, 0, 0, 0.4]); quad += BlendingState(\"ONE\", \"ZERO\"); allow(\"straight-alpha\");";

#[test]
fn edits_show_at_once_can_be_copied_and_end_with_a_reload() {
    let mut rig = Rig::new(GLASS);
    rig.shows([255, 0, 0]);
    rig.click("Scene");
    rig.click_picture();
    rig.reads("made at line 3");
    rig.until("an outline", |rig| rig.is_outlined);
    rig.choose("Destination choice", "ONE_MINUS_SRC_ALPHA");
    rig.shows([255, 0, 153]);
    rig.reads("RGB = src × ONE + dst × ONE_MINUS_SRC_ALPHA");
    rig.click("Separate");
    rig.choose("RGB Source choice", "SRC_ALPHA");
    rig.shows([102, 0, 153]);
    rig.reads("A = src × ONE + ");
    rig.click("Copy as Rhai");
    let with_edits = format!("{STAGE}{GLASS}\n{}", rig.clipboard);
    assert!(is_centre(&rig.rendered(&with_edits, 0), [102, 0, 153]), "{with_edits}");
    rig.choose("Preset choice", "additive");
    rig.shows([102, 0, 255]);
    rig.click("Shown");
    rig.shows([0, 0, 255]);
    rig.save(GLASS);
    rig.shows([255, 0, 0]);
}

#[test]
fn every_field_of_every_state_is_valid_rhai() {
    let mut rig = Rig::new(
        r#"let shader = Shader::createShader("struct Uniforms { a: f32, b: vec3f, c: bool, d: vec4f, e: vec2i } fn fragment(in: Fragment) -> vec4f { return in.color; }");
        for state in [AlphaTestState(), BlendingState(), CullFaceState(), DepthState(), LightingState(LightNode("spot")), MaterialState(), PolygonModeState(),
            PointParameterState(), TextureState(createChessTexture(2, 2, 1)), TransparencyRenderer(), GroupState().addState(ScriptedState(|| ())),
            ShaderState(shader).setUniform("a", 1).setUniform("b", Vec3()).setUniform("c", true).setUniform("d", Color4f(1, 1, 1)),
            ShaderUniformState().setUniform("e", Uniform::VEC2I, [1, 2]), StencilState().setOperations("incr", "keep", "zero", "back"),
            ColorMaskState(true, false, true, true), PolygonOffsetState(1, 2), ClipPlaneState([0, 0, 0], [1, 1, 0]), ScissorState(Rect(1, 1, 9, 9)), LineState(2), BillboardState(), PbrMaterialState(#{ sheen: 1 })] { quad += state; }"#,
    );
    for (path, least) in [(vec![2, 0], 74), (vec![0], 8), (vec![1, 0], 6)] {
        rig.studio().session.inspection.outline.sections.clear();
        rig.studio().session.inspection.query.select(path);
        rig.until("the details", |rig| !rig.studio().session.inspection.outline.sections.is_empty());
        let sections = rig.studio().session.inspection.outline.sections.clone();
        let lines: Vec<_> = sections
            .iter()
            .flat_map(|section| section.fields.iter().map(|field| format!("{}.{};\n", section.target, field.calls())))
            .collect();
        assert!(lines.len() >= least, "{}", lines.len());
        let script = std::fs::read_to_string(rig.script()).unwrap();
        assert_eq!(
            rig.rendered(&format!("{script}{}", lines.concat()), 0).as_bytes(),
            rig.rendered(&script, 0).as_bytes()
        );
    }
}

#[test]
fn parameters_survive_reloads_reset_and_copy_as_flags() {
    let body = |blue: u8| {
        format!(
            r#"quad += MaterialState([if param("red", false) {{ 1 }} else {{ 0 }}, if param("tone", "no green", #{{ choices: ["no green", "all green"] }}) == "all green" {{ 1 }} else {{ 0 }}, {blue}]);"#
        )
    };
    let mut rig = Rig::new(&body(0));
    rig.click("Parameters");
    rig.click("red");
    rig.choose("tone choice", "all green");
    rig.shows([255, 255, 0]);
    rig.save(&body(1));
    rig.shows([255, 255, 255]);
    rig.click("Copy as -D flags");
    assert_eq!(
        rig.clipboard,
        if cfg!(windows) { r#"-D "red=true" -D "tone=all green""# } else { "-D red=true -D 'tone=all green'" }
    );
    rig.click("Reset all");
    rig.shows([0, 0, 255]);
}

#[test]
fn the_probe_follows_the_script_and_the_switches() {
    let mut rig = Rig::new("quad += MaterialState([1, 1, 1, 0.5]);");
    rig.reads("nothing blends it");
    rig.click("Pixel");
    rig.click_picture();
    rig.reads("replaces what was there");
    rig.choose("View", "exact");
    rig.reads("× ONE_MINUS_SRC_ALPHA");
    rig.click("Copy as text");
    assert!(rig.clipboard.contains("R: 1.000 × 0.500 + 0.000 × 0.500 = 0.500"), "{}", rig.clipboard);
    rig.choose("View", "linear");
    rig.shows([188, 188, 255]);
    rig.save("quad += MaterialState([1, 1, 1, 0.25]); print(\"saved again\");");
    rig.reads("0.750");
    rig.reads("saved again");
    rig.choose("View", "Chequerboard");
    rig.until("grey", |rig| {
        rig.studio().drawing.probed.as_ref().is_some_and(|probed| probed.history.background.0.x > 0.5)
    });
}

#[test]
fn frame_n_is_frame_n_of_render_forwards_and_back() {
    let body = "onFrame(|| quad.scale(0.9).rotateLocal_deg(Rand::uniform(5, 20), [0, 0, 1]));";
    let mut rig = Rig::new(body);
    for (button, frame) in [("Step", 1), ("Step", 2), ("Step", 3), ("Back", 2)] {
        rig.click(button);
        let want = rig.rendered(&format!("{STAGE}{body}"), frame);
        rig.until("the frame", |rig| rig.picture.as_ref().is_some_and(|picture| picture.as_bytes() == want.as_bytes()));
    }
    rig.click("Play");
    rig.until("time passes", |rig| {
        rig.studio().session.frame.as_ref().is_some_and(|frame| frame.snapshot.moment().index > 5)
    });
}

#[test]
fn the_camera_can_be_framed_and_copied_and_the_picture_saved() {
    let mut rig = Rig::new("quad.scale(0.1);");
    let before = rig.picture.clone().unwrap();
    rig.harness.key_press(egui::Key::F);
    rig.until("another view", |rig| {
        rig.picture.as_ref().is_some_and(|picture| picture.as_bytes() != before.as_bytes())
    });
    rig.choose("View", "Copy the camera as Rhai");
    let copied = rig.rendered(&format!("{STAGE}quad.scale(0.1); {}", rig.clipboard), 0);
    assert!(crate::base::compare(&copied, rig.picture.as_ref().unwrap(), 1).unwrap().share < 0.001);
    rig.choose("View", "Screenshot");
    assert_eq!(
        image::open(rig.folder.path().join("scene-001.png")).unwrap().into_rgba8().as_raw(),
        rig.picture.as_ref().unwrap().as_bytes()
    );
    rig.click("Keys");
    rig.reads("Frame the scene");
}

#[test]
fn a_large_tree_sends_only_the_rows_in_sight_and_reveals_what_is_picked() {
    let mut rig = Rig::new("for i in 0..100000 { scene += ListNode(); } scene += quad;");
    rig.click("Scene");
    rig.click_picture();
    rig.until("the last row", |rig| {
        rig.studio().session.inspection.outline.rows.last().is_some_and(|row| row.title == "quad")
    });
    assert!(
        rig.studio().session.inspection.outline.total == 100_005
            && rig.studio().session.inspection.outline.rows.len() < 300
    );
}

#[test]
fn a_task_is_ticked_off_from_the_pixels_and_another_file_can_be_opened() {
    let lesson = |color| {
        format!(
            "quad += MaterialState({color}); lesson(\"Green\", \"Some [[code]].\"); task(\"Go green.\", |image| image.matches(400, 300, [0, 1, 0]));"
        )
    };
    let mut rig = Rig::new(&lesson("[1, 0, 0]"));
    rig.until("a verdict", |rig| rig.studio().session.tasks_met == [false]);
    rig.reads("To do");
    rig.save(&lesson("[0, 1, 0]"));
    rig.reads("Done");
    let dropped = rig.folder.path().join("my scene.rhai");
    std::fs::write(&dropped, format!("{STAGE}quad += MaterialState([1, 1, 0]);")).unwrap();
    rig.harness.event(egui::Event::Paste(format!("file://{}\n", dropped.display()).replace(' ', "%20")));
    rig.shows([255, 255, 0]);
}

#[test]
fn a_reload_reuses_unchanged_assets_and_pipelines() {
    let body = |red| {
        format!(
            r#"scene += loadModel("m.stl"); quad += TextureState(createTextureFromFile("t.png")); quad += MaterialState([{red}, 1, 1]);
        quad += ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f {{ return shade(in); }}")); quad.setMesh(loadModel("m.stl").getChild(0).getMesh()).moveRel([0, 0, 1]);"#
        )
    };
    let mut rig = Rig::new("");
    Image::new(1, 1, vec![255, 255, 0, 255]).save(rig.folder.path().join("t.png")).unwrap();
    std::fs::write(rig.folder.path().join("m.stl"), "solid\nfacet normal 0 0 1\nouter loop\nvertex -1 -1 0\nvertex 1 -1 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid").unwrap();
    rig.save(&body(0));
    rig.shows([0, 255, 0]);
    rig.save(&body(1));
    rig.shows([255, 255, 0]);
    // Only the nodes' own records are new.
    assert_eq!((rig.studio().drawing.stats.pipelines_created, rig.studio().drawing.stats.uploads), (0, 1));
}

#[test]
fn a_warning_ends_with_the_override_that_cures_it() {
    let mut rig = Rig::new("quad += MaterialState([1, 1, 1, 0.5]);");
    rig.reads("nothing blends it");
    rig.choose("View", "exact");
    rig.until("no warning", |rig| rig.studio().session.health.warnings.is_empty());
    rig.turn();
    assert_eq!(rig.harness.query_all_by_label_contains("nothing blends it").count(), 0);
}

const COUNTER: &str = "let sum = RenderTarget(#{ format: \"rgba16f\" });
    addPass(#{ name: \"count\", target: sum, textures: [sum.getTexture()], shader: Shader::createShader(`
        fn fragment(in: Fragment) -> vec4f { return vec4f(sample_texture(0, in.uv).r + 0.125, 0, 0, 1); }`) });
    quad += TextureState(sum.getTexture());";

#[test]
fn feedback_goes_by_frames_whatever_else_is_drawn() {
    let mut rig = Rig::new(COUNTER);
    rig.shows([32, 0, 0]);
    rig.studio().session.seek(1);
    rig.studio().session.seek(3);
    rig.shows([128, 0, 0]);
    for zoom in [1.01, 1.02] {
        let mut orbit =
            crate::session::orbit::Orbit::around(rig.studio().session.frame.as_ref().unwrap().snapshot.main());
        orbit.zoom(zoom);
        (rig.studio().canvas.orbit, rig.picture) = (Some(orbit), None);
        rig.harness.set_size(egui::vec2(1280.0 * zoom, 900.0));
        rig.shows([128, 0, 0]);
    }
    rig.studio().session.seek(1);
    rig.shows([64, 0, 0]);
    rig.choose("View", "linear");
    rig.shows([137, 0, 0]);
}

#[test]
fn a_target_can_be_opened_and_probed_and_an_effect_switched_off() {
    let mut rig = Rig::new(&format!(
        "{COUNTER} addEffect(Shader::createShader(`fn fragment(in: Fragment) -> vec4f {{ return vec4f(0, 1, 0, 1); }}`));"
    ));
    rig.shows([0, 255, 0]);
    rig.click("Passes");
    rig.click("Open count");
    rig.shows([32, 0, 0]);
    rig.click_picture();
    rig.click("Pixel");
    rig.reads("after the pass `count`");
    rig.click("Back to the picture");
    rig.shows([0, 255, 0]);
    rig.click("Passes");
    rig.click("Active");
    rig.shows([32, 0, 0]);
    rig.choose("View", "normal");
    rig.shows([128, 128, 255]);
}

#[test]
fn going_back_replays_the_input_until_new_input_takes_over() {
    let mut rig = Rig::new(
        "quad.deactivate(); let red = 0.0; onFrame(|frame| { if frame.isKeyDown(\"a\") { red += 0.2; } setBGColor(red, 0.1 * frame.index, 0); });",
    );
    let key = |name: &str, down| crate::script::Action::Key { name: name.to_owned(), down };
    rig.studio().take_input(key("a", true));
    rig.studio().session.seek(4);
    rig.studio().take_input(key("a", false));
    for (frame, want) in [(6, [204, 153, 0]), (2, [102, 51, 0]), (6, [204, 153, 0]), (1, [51, 26, 0])] {
        rig.studio().session.seek(frame);
        rig.shows(want);
    }
    // The old future had the release of the first key.
    rig.studio().take_input(key("b", true));
    rig.studio().session.seek(6);
    rig.shows([51, 153, 0]);
}

#[test]
fn the_overlay_is_in_the_tree_and_its_text_can_be_edited() {
    let mut rig =
        Rig::new("getOverlay().addChild(TextNode(\"█\", #{ size: 400, color: \"red\" }).setPosition(400, 300));");
    rig.shows([255, 0, 0]);
    rig.click("Scene");
    rig.click_picture();
    rig.reads("TextNode \"█\"");
    rig.click("Shown");
    rig.shows([255, 255, 255]);
    assert_eq!(rig.studio().session.inspection.edits_as_rhai(), "getOverlay().getChild(0).deactivate();\n");
}

#[test]
fn the_guides_are_drawn_only_on_request() {
    let mut rig = Rig::new("quad.deactivate();");
    let is_plain =
        |rig: &mut Rig| rig.picture.as_ref().unwrap().as_bytes().chunks(4).all(|pixel| pixel[..3] == [0, 0, 255]);
    for wanted in [false, true] {
        rig.harness.key_press(egui::Key::G);
        rig.until("the change", |rig| is_plain(rig) == wanted);
    }
}
