use pellucid::glam::DVec3;

use crate::support::*;

/// A surface at z = 0 that faces the camera, with only the lights that a test adds.
const LIT: &str = "getDefaultLight().deactivate(); let wall = GeometryNode(createRectangle(2, 2)); scene += wall;
    wall += MaterialState().setAmbient([0.3, 0.1, 0.1]).setDiffuse([0.2, 0.7, 0.3]).setSpecular([0.1, 0.2, 0.6]).setEmission([0.05, 0, 0, 0]).setShininess(12);";

/// Compares every pixel with the manual's formula. `light` gives the direction to the light and the attenuation at a point.
fn assert_lit(node: &str, light: impl Fn(DVec3) -> (DVec3, f64)) {
    let image = draw(&format!(
        "{LIT} wall += LightingState({node}.setAmbientLightColor([0.5, 0.5, 0.5]).setDiffuseLightColor([1, 0.9, 0.8]));"
    ));
    for (at, got) in (0..).zip(pixels(&image)) {
        let (towards, strength) =
            light(DVec3::new((f64::from(at % 16) + 0.5) / 8.0 - 1.0, 1.0 - (f64::from(at / 16) + 0.5) / 8.0, 0.0));
        let highlight = (towards + DVec3::Z).normalize().z.powi(12);
        let sum = DVec3::new(0.3, 0.1, 0.1) * 0.5
            + DVec3::new(0.2, 0.7, 0.3) * DVec3::new(1.0, 0.9, 0.8) * towards.z
            + DVec3::new(0.1, 0.2, 0.6) * highlight;
        let want = ((sum * strength + DVec3::X * 0.05).min(DVec3::ONE) * 255.0).to_array();
        assert!(is_near(*got, &want, 1.0), "{node}, pixel {at}: got {got:?}, want {want:?}");
    }
}

#[test]
fn lighting_follows_the_formula() {
    assert_lit("LightNode(LightNode::DIRECTIONAL).setLinearAttenuation(9).lookAt([-1, 0, -2])", |_| {
        (DVec3::new(1.0, 0.0, 2.0).normalize(), 1.0)
    });
    let bulb = DVec3::new(0.3, -0.2, 1.0);
    assert_lit(
        "LightNode().moveRel([0.3, -0.2, 1]).setConstantAttenuation(0.5).setLinearAttenuation(0.4).setQuadraticAttenuation(0.3)",
        |point| {
            let reach = bulb.distance(point);
            ((bulb - point) / reach, 1.0 / (0.5 + 0.4 * reach + 0.3 * reach * reach))
        },
    );
    assert_lit("LightNode(\"spot\").moveRel([0.3, -0.2, 1]).setCutoff(35).setExponent(3)", |point| {
        let towards = (bulb - point).normalize();
        (towards, if towards.z >= 35f64.to_radians().cos() { towards.z.powi(3) } else { 0.0 })
    });
}

#[test]
fn the_sun_lights_what_has_normals_from_either_side() {
    let sunlit = 0.5 * (0.5 + 0.8 / 3f64.sqrt()) * 255.0;
    let wall = "GeometryNode(setColor(createRectangle(2, 2), [0.5, 0.5, 0.5]))";
    assert_centre(&format!("scene += {wall};"), [sunlit]);
    assert_centre(&format!("scene += {wall}.rotateLocal_deg(180, [0, 1, 0]);"), [sunlit]);
    assert_centre(&format!("scene += {wall}.scale([-3, 1, 0.2]).addState(CullFaceState());"), [sunlit]);
    assert_centre(&format!("scene += {wall}; scene += LightingState(getDefaultLight()).setEnableLight(false);"), [128]);
    assert_centre(
        "scene += pane(0, [1, 1, 1]).addState(MaterialState([0.2, 0.4, 0]).setEmission([0.2, 0, 0, 0]));",
        [102, 102, 0, 255],
    );
}

#[test]
fn eight_lights_add_up_and_a_ninth_is_left_out() {
    let lights = |count| {
        format!(
            "{LIT} for i in 0..{count} {{ wall += LightingState(LightNode(\"directional\").setAmbientLightColor([0.25, 0, 0]).setDiffuseLightColor([0, 0, 0]).setSpecularLightColor([0, 0, 0])); }}"
        )
    };
    assert_centre(&lights(8), [(0.05 + 8.0 * 0.075) * 255.0]);
    assert_centre(&lights(9), [(0.05 + 8.0 * 0.075) * 255.0]);
    assert_centre(
        &format!(
            "{LIT} let lamp = LightNode(\"directional\").switchOn(frameContext); lamp.setDiffuseLightColor([0, 0, 0]);"
        ),
        [(0.05 + 0.06 + 0.16 + 0.1) * 255.0],
    );
}

#[test]
fn a_mirrored_mesh_keeps_its_outside_outside() {
    let ball = |scale| {
        draw(&format!(
            "scene += CullFaceState(); scene += GeometryNode(createSphere(32, 32)).scale({scale}).addState(MaterialState([0.6, 0.6, 0.6]));"
        ))
    };
    let (plain, mirrored) = (ball("1"), ball("[-1, 1, 1]"));
    assert!(
        centre(&plain)[0] > 100 && pixels(&plain).iter().zip(pixels(&mirrored)).all(|(a, b)| a[0].abs_diff(b[0]) <= 3)
    );
}

#[test]
fn alpha_test_and_depth_functions() {
    for (mode, kept) in
        ["NEVER", "LESS", "EQUAL", "LEQUAL", "GREATER", "NOTEQUAL", "GEQUAL", "ALWAYS"].into_iter().zip(0..)
    {
        let strips = |make: &dyn Fn(usize) -> String| {
            (0..3)
                .map(|at| format!("scene += rect({0} - 1.5, -1, {0} - 0.5, 1, {1});", at, make(at)))
                .collect::<String>()
        };
        let alpha = strips(&|at| format!("0, [1, 1, 1, {}]", 0.25 * (at + 1) as f64))
            + format!("scene += AlphaTestState(Comparison::{mode}, 0.5);").as_str();
        let depth = format!(
            "scene += pane(0, [0, 0, 0]).addState(DepthState()); {} scene += DepthState().setFunction({mode:?});",
            strips(&|at| format!("1 - {at}, [1, 1, 1]"))
        );
        for image in [draw(&alpha), draw(&depth)] {
            assert_eq!(
                [1, 8, 14].map(|x| image.pixel(x, 8).unwrap()[0] == 255),
                [1, 2, 4].map(|bit| kept & bit != 0),
                "{mode}"
            );
        }
    }
    assert_centre(
        "scene += pane(1, [1, 0, 0]); scene += pane(0, [0, 1, 0]).addState(DepthState().setTest(false));",
        [0, 255, 0],
    );
}

#[test]
fn culling_goes_by_winding() {
    let two = "scene += rect(-1, -1, 0, 1, 0, [1, 1, 1]); scene += rect(1, -1, 0, 1, 0, [1, 1, 1]);";
    for (state, want) in [
        ("GroupState()", [255, 255]),
        ("CullFaceState()", [255, 0]),
        ("CullFaceState(CULL_FRONT)", [0, 255]),
        ("CullFaceState(CULL_FRONT_AND_BACK)", [0, 0]),
        ("CullFaceState().setCullingEnabled(false)", [255, 255]),
    ] {
        let image = draw(&format!("{two} scene += {state};"));
        assert_eq!([3, 12].map(|x| image.pixel(x, 8).unwrap()[0]), want, "{state}");
    }
}

fn covered(body: &str) -> usize {
    pixels(&Folder::new().draw(body, &raw(64, 64))).iter().filter(|pixel| pixel[0] > 0).count()
}

#[test]
fn polygon_modes_and_points() {
    let square = "scene += rect(-0.49, -0.49, 0.51, 0.51, 0, [1, 1, 1]);";
    assert_eq!(covered(square), 32 * 32);
    let lines = covered(&format!("{square} scene += PolygonModeState(PolygonModeParameters::LINE);"));
    // Four edges and a diagonal, which has two pixels to a column where the driver draws lines as rectangles.
    assert!((5 * 31..=6 * 32).contains(&lines), "{lines}");
    assert_eq!(
        covered(&format!("{square} scene += PolygonModeState(\"LINE\"); scene += CullFaceState(CULL_FRONT);")),
        0
    );
    let corners = format!("{square} scene += PolygonModeState().setParameters(PolygonModeParameters(\"POINT\"));");
    assert_eq!(covered(&corners), 4);
    assert_eq!(covered(&format!("{corners} scene += PointParameterState().setSize(10);")), 400);
    assert!(
        (300..=330)
            .contains(&covered(&format!("{corners} scene += PointParameterState(10).setPointSmoothingEnabled(true);")))
    );
    let path = "let mb = MeshBuilder(); for p in [[-0.49, -0.49], [0.51, -0.49], [0.51, 0.51], [-0.49, 0.51]] { mb.position([p[0], p[1], 0]).addVertex(); } let mesh = mb.buildMesh(); scene += GeometryNode(mesh);";
    assert_eq!(
        ["Points", "Lines", "LineStrip"]
            .map(|mode| covered(&format!("{path} mesh.setDraw{mode}();")).next_multiple_of(4)),
        [4, 64, 96]
    );
}

#[test]
fn a_later_or_deeper_state_replaces_an_earlier_one() {
    let (red, green) = ("MaterialState([1, 0, 0])", "MaterialState([0, 1, 0])");
    assert_centre(&format!("scene += {red}; scene += {green}; scene += pane(0, [1, 1, 1]);"), [0, 255, 0]);
    assert_centre(
        &format!("scene += {red}; scene += pane(0, [1, 1, 1]).addState({green}); scene += pane(1, [1, 1, 1]);"),
        [255, 0, 0],
    );
    assert_centre(
        &format!("scene += {red}; scene += GroupState().addState({green}).deactivate(); scene += pane(0, [1, 1, 1]);"),
        [255, 0, 0],
    );
    assert_centre(
        &format!("let state = {red}; scene += state; scene += state; scene -= state; scene += pane(0, [0, 0, 1]);"),
        [0, 0, 255],
    );
    assert_centre(
        &format!(
            "scene += {red}.setRenderingLayers(2); scene += pane(0, [0, 0, 1]); scene += pane(1, [1, 1, 1]).setRenderingLayers(6);"
        ),
        [0, 0, 255],
    );
}

#[test]
fn scripted_states_run_in_order_and_steer_drawing() {
    let with = |result| {
        format!(
            "scene += pane(0, [0, 0, 1]).addState(GroupState().addState(ScriptedState(|node| {result}))).addState(MaterialState([0, 1, 0]));"
        )
    };
    assert_centre(&with("()"), [0, 255, 0]);
    assert_centre(&with("STATE_SKIP_OTHER_STATES"), [0, 0, 255]);
    assert_centre(&with("MinSG::STATE_SKIP_RENDERING"), [0, 0, 0]);
    holds(
        r#"let log = []; let note = |name, result| ScriptedState(|| { log.push(name); result }, || log.push(`/${name}`));
        scene += note.call("a", ()); scene += note.call("b", STATE_SKIPPED); scene += ScriptedNodeRendererState(|node| log.push(node.getName()));
        scene += pane(0, [1, 1, 1]).setName("leaf").addState(note.call("c", STATE_OK)).addState(note.call("d", STATE_SKIP_RENDERING));
        render(#{ size: [1, 1] });
        assert(log == ["a", "b", "leaf", "c", "d", "/c", "/a"], log);"#,
    );
    assert_centre(
        "scene += pane(0, [1, 1, 1]); scene += ScriptedNodeRendererState(|node| FrameContext::NODE_HANDLED);",
        [0, 0, 0],
    );
}

#[test]
fn each_states_script_matches_its_picture_in_the_manual() {
    let scripts = files_in(&root().join("scripts/states"), "rhai");
    assert_eq!(scripts.len(), 23);
    for path in scripts {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut script = pellucid::Script::load(&path, &pellucid::ScriptOptions::new().size(320, 240)).unwrap();
        let image = renderer().render(&script.frame(0).unwrap(), &script.render_options()).unwrap();
        assert_looks_like(image.as_bytes(), &root().join(format!("docs/images/states/{name}.png")));
    }
}
