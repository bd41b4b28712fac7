use serde_json::Value;

use crate::support::*;

fn bytes(color: &Value) -> [u8; 4] {
    std::array::from_fn(|channel| (color[channel].as_f64().unwrap() * 255.0).round() as u8)
}

const EVERY_VERDICT: &str = r#"scene += BlendingState("alpha");
    scene += pane(1, [0, 1, 0, 0.5]).setName("green");
    scene += pane(0, [0, 0, 1, 0.5]);
    scene += pane(3, [1, 1, 1, 0.1]).addState(AlphaTestState("GREATER", 0.5));
    scene += rect(1, -1, -1, 1, 4, [1, 1, 1]).addState(CullFaceState());
    scene += pane(2, [1, 0, 0, 0.5]); print("not JSON");"#;

#[test]
fn every_fragment_has_its_verdict_line_and_sum() {
    let folder = Folder::with_scene(EVERY_VERDICT);
    let story = folder.ok("explain scene.rhai --pixel 5,9 --size 16x16 --json").json();
    let fragments = story["fragments"].as_array().unwrap();
    let told: Vec<_> = fragments
        .iter()
        .map(|fragment| (fragment["verdict"].as_str().unwrap(), fragment["added_at"]["line"].as_u64().unwrap()))
        .collect();
    assert_eq!(told, [("drawn", 3), ("depth_failed", 4), ("alpha_test_failed", 5), ("culled", 6), ("drawn", 7)]);
    assert_eq!(
        (&fragments[0]["file"], &fragments[0]["line"], &fragments[0]["name"]),
        (&"scene.rhai".into(), &1.into(), &"green".into())
    );
    assert!((fragments[0]["distance"].as_f64().unwrap() - 9.0).abs() < 1e-4);
    assert_near(bytes(&fragments[4]["destination"]), [0, 128, 0, 255]);
    assert_near(bytes(&fragments[4]["blend"]["destination_product"]), [0, 64, 0, 128]);
    assert_near(bytes(&story["final"]), [128, 64, 0, 255]);
    let text = folder.ok("explain scene.rhai --pixel 5,9 --size 16x16").text();
    assert_mentions(
        &text,
        &[
            "R: 1.000 × 0.500 + 0.000 × 0.500 = 0.500",
            "which fragment 1 wrote",
            "culled: it shows its back",
            "added on line 7",
        ],
    );
    folder.run("explain scene.rhai --pixel 16,0 --size 16x16").exits(2).says(&["outside"]);
}

fn random_scene(rng: &mut fastrand::Rng) -> String {
    let node = |_| {
        let color = random_color(rng);
        let shape = match rng.u8(..4) {
            0 => format!("GeometryNode(createSphere(6, 7)).scale(1.4).addState(MaterialState({color:?}))"),
            1 => format!("GeometryNode(createTorus(0.1, 1.8, 7, 5)).addState(MaterialState({color:?}))"),
            _ => format!("pane(0, {color:?}).scale(3)"),
        };
        let state = match rng.u8(..10) {
            0..=2 => Formula::random(rng).in_rhai(),
            3 => r#"BlendingState("alpha").setBlendDepthMask(false)"#.to_owned(),
            4 => r#"AlphaTestState("LESS", 0.6)"#.to_owned(),
            5 => format!("CullFaceState({})", rng.u8(..3)),
            6 => format!("DepthState().setFunction({})", rng.u8(..8)),
            7 => "TextureState(createChessTexture(8, 8, 1))".to_owned(),
            8 => r#"ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f { return vec4f(in.uv, 0.5, in.color.a); }"))"#.to_owned(),
            _ => "GroupState().addState(PolygonModeState(\"POINT\")).addState(PointParameterState(14))".to_owned(),
        };
        let [angle, z, mirror] = [rng.f64() * 50.0, rng.f64() * 3.0, if rng.bool() { 1.0 } else { -1.0 }];
        format!(
            "scene += {shape}.rotateLocal_deg({angle:?}, [1, {z:?}, 0]).moveRel([0, 0, {z:?}]).scale([{mirror:?}, 1, 1]).addState({state});\n"
        )
    };
    (0..7).map(node).collect()
}

fn assert_the_last_line_is_the_pixel(seeds: std::ops::Range<u64>, device: &str) {
    for seed in seeds {
        let mut rng = fastrand::Rng::with_seed(seed);
        let folder = Folder::with_scene(&random_scene(&mut rng));
        let method = ["off", "sorted", "weighted", "exact"][seed as usize % 4];
        let common = format!(
            "scene.rhai --size 16x16 --transparency {method} --color-space {}{device}",
            if seed % 8 < 4 { "gamma" } else { "linear" }
        );
        folder.ok(&format!("render {common} --samples 1 --raw -o out.png"));
        let (x, y) = (rng.u32(3..13), rng.u32(3..13));
        let story = folder.ok(&format!("explain {common} --pixel {x},{y} --json")).json();
        assert_eq!(bytes(&story["final"]), folder.image("out.png").get_pixel(x, y).0, "seed {seed}: {story:#}");
        let mut current = &story["background"];
        for fragment in story["fragments"].as_array().unwrap() {
            assert_eq!(&fragment["destination"], current, "seed {seed}");
            current = &fragment["result"];
            if seed % 8 < 4 && !fragment["blend"].is_null() {
                assert!(
                    is_near(bytes(current), &bytes(&fragment["blend"]["unclamped"]).map(f64::from), 2.0),
                    "seed {seed}: the sum is not the result: {fragment:#}"
                );
            }
        }
        assert_eq!(current, &story["final"], "seed {seed}");
    }
}

#[test]
fn the_last_line_equals_the_rendered_pixel() {
    assert_the_last_line_is_the_pixel(0..24, "");
}

#[test]
#[ignore = "needs both Vulkan and GL"]
fn the_last_line_equals_the_rendered_pixel_on_gl() {
    assert_the_last_line_is_the_pixel(24..40, &format!(" --backend {}", BACKENDS[BACKENDS.len() - 1]));
}

#[test]
fn the_calculator_gives_the_sum_and_code_that_reproduces_it() {
    let folder = Folder::new();
    let text = folder
        .ok("blend --src 1,1,1,0.5 --dst 1,0,1,1 --src-factor SourceAlpha --dst-factor one-minus-src-alpha")
        .text();
    assert_mentions(
        &text,
        &[
            "(1.000, 0.500, 1.000, 0.750)",
            "glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA",
            "Blend.InverseSourceAlpha",
            "\"one-minus-src-alpha\"",
            "THREE.OneMinusSrcAlphaFactor",
        ],
    );
    let mixed = "blend --src 0.8,0.4,0.2,0.6 --dst 0.2,0.6,1,0.8 --src-factor CONSTANT_ALPHA --dst-factor CONSTANT_COLOR --equation-alpha MAX --constant 1,0.5,0.25,0.5";
    let answer = folder.ok(&format!("{mixed} --json")).json();
    assert_near(bytes(&answer["result"]), [153.0, 127.5, 89.25, 204.0]);
    assert_mentions(answer["code"]["wgpu"].as_str().unwrap(), &["Cannot be expressed"]);
    let body = format!(
        "scene += pane(0, [0.2, 0.6, 1, 0.8]); let node = pane(1, [0.8, 0.4, 0.2, 0.6]); scene += node; {}",
        answer["code"]["Pellucid"].as_str().unwrap()
    );
    assert_centre(&body, bytes(&answer["result"]));
    folder.run("blend --src 1,1,1 --dst 0,0,0 --src-factor SRC_ALFA").exits(2).says(&["SRC_ALPHA"]);
}
