use pellucid::{Alpha, ColorSpace, Renderer};

use crate::support::*;

const COLUMNS: usize = 45;

/// A state, a source, a destination, and the bytes that must come of them.
type Case = (Formula, [f64; 4], [f64; 4], [f64; 4]);

/// Draws each case on a pixel of its own.
fn assert_cases(renderer: &mut Renderer, cases: &[Case], method: &str) {
    let rows = cases.len().div_ceil(COLUMNS);
    let mut body = format!(
        "camera.setClippingPlanes(0, {COLUMNS}, -{rows}, 0); let top = ListNode().addState(TransparencyRenderer({method:?}));"
    );
    for (at, (formula, source, destination, _)) in cases.iter().enumerate() {
        let (x, y) = (at % COLUMNS, at / COLUMNS);
        let cell = format!("{x}, -{}, {}, -{y}", y + 1, x + 1);
        body += &format!(
            "scene += rect({cell}, 0, {destination:?}); top += rect({cell}, 1, {source:?}).addState({});\n",
            formula.in_rhai()
        );
    }
    let snapshot = Folder::new().load(&format!("{body} scene += top;")).unwrap().frame(0).unwrap();
    let image = renderer.render(&snapshot, &raw(COLUMNS as u32, rows as u32)).unwrap();
    for (case, got) in cases.iter().zip(pixels(&image)) {
        assert!(is_near(*got, &case.3, 2.0), "{method} on {}: got {got:?} for {case:?}", renderer.adapter());
    }
}

fn measured_on_opengl() -> Vec<Case> {
    let bytes = |text: &str| -> [f64; 4] {
        text.split(' ').map(|byte| byte.parse().unwrap()).collect::<Vec<_>>().try_into().unwrap()
    };
    let color = |text| bytes(text).map(|byte| byte / 255.0);
    let case = |line: &'static str| {
        let fields: Vec<_> = line.split(',').collect();
        let formula = Formula {
            factors: [1, 2, 4, 5].map(|at| fields[at]),
            equations: [fields[0], fields[3]],
            constant: color(fields[8]),
        };
        (formula, color(fields[6]), color(fields[7]), bytes(fields[9]))
    };
    let cases: Vec<_> = include_str!("../data/opengl-blend.csv").lines().skip(1).map(case).collect();
    assert_eq!(cases.len(), 15 * 15 * 5);
    cases
}

#[test]
#[ignore = "needs both Vulkan and GL"]
fn every_state_matches_opengl_on_both_backends() {
    for &backend in BACKENDS {
        let mut renderer = renderer_on(backend);
        assert_cases(&mut renderer, &measured_on_opengl(), "off");
        assert_cases(&mut renderer, &measured_on_opengl(), "exact");
    }
}

#[test]
fn random_states_match_an_independent_formula() {
    let mut rng = fastrand::Rng::with_seed(1);
    let case = |_| {
        let (formula, source, destination) =
            (Formula::random(&mut rng), random_color(&mut rng), random_color(&mut rng));
        (formula, source, destination, formula.apply(source, destination).map(|level| level * 255.0))
    };
    let cases: Vec<Case> = (0..180).map(case).collect();
    assert_cases(&mut renderer(), &cases, "off");
    assert_cases(&mut renderer(), &cases, "exact");
}

#[track_caller]
fn assert_blend(source: [f64; 4], destination: [f64; 4], state: &str, want: [f64; 4]) {
    let got =
        centre(&draw(&format!("scene += pane(0, {destination:?}); scene += pane(1, {source:?}).addState({state});")));
    assert!(is_near(got, &want.map(|level| level * 255.0), 1.5), "{state}: got {got:?}, want {want:?}");
}

#[test]
fn published_results_hold() {
    assert_blend(
        [1.0, 1.0, 1.0, 0.5],
        [1.0, 0.0, 1.0, 1.0],
        "BlendingState(BlendFunc::SRC_ALPHA, BlendFunc::ONE_MINUS_SRC_ALPHA)",
        [1.0, 0.5, 1.0, 0.75],
    );
    let (particle, screen) = ([0.20, 0.39, 0.59, 0.5], [0.39, 0.59, 0.78, 1.0]);
    assert_blend(particle, screen, r#"BlendingState("alpha")"#, [0.295, 0.49, 0.685, 1.0]);
    assert_blend(particle, screen, r#"BlendingState("additive")"#, [0.49, 0.785, 1.0, 1.0]);
}

#[test]
fn presets_and_other_systems_names() {
    let states = [
        ("BlendingState()", [0.5, 0.5, 0.5, 0.6]),
        (r#"BlendingState("Opaque")"#, [0.4, 0.2, 0.8, 0.4]),
        (r#"BlendingState("NonPremultiplied")"#, [0.52, 0.56, 0.44, 0.64]),
        (r#"BlendingState("AlphaBlend")"#, [0.76, 0.68, 0.92, 0.88]),
        (r#"BlendingState("multiply")"#, [0.24, 0.16, 0.16, 0.8]),
        (r#"BlendingState("screen")"#, [0.76, 0.84, 0.84, 0.88]),
        (r#"BlendingState("darken")"#, [0.4, 0.2, 0.2, 0.8]),
        (r#"BlendingState("lighten")"#, [0.6, 0.8, 0.8, 0.8]),
        (
            r#"BlendingState(#{ blendDestRgb: "One Minus Source Color", blendEqRgb: "Subtract-Reverse" })"#,
            [0.0, 0.44, 0.0, 0.4],
        ),
        (
            r#"BlendingState(#{ colorsourceblend: "BlendFactor", BlendFactor: [0.5, 1, 0], AlphaBlendFunction: "Max" })"#,
            [0.2, 0.2, 0.0, 0.8],
        ),
        (r#"BlendingState("GL_ZERO", "one-minus-src")"#, [0.36, 0.64, 0.04, 0.48]),
        ("BlendingState(BlendingParameters())", [0.4, 0.2, 0.8, 0.4]),
        ("BlendingState().setBlendFuncSrc(BlendFunc::ZERO).setBlendFuncDst(BlendFunc::ONE)", [0.6, 0.8, 0.2, 0.6]),
    ];
    for (state, want) in states {
        assert_blend([0.4, 0.2, 0.8, 0.4], [0.6, 0.8, 0.2, 0.8], state, want);
    }
}

#[test]
fn order_depth_mask_and_opacity() {
    let panes = "scene += pane(2, [1, 0, 0, 0.5]); scene += pane(1, [0, 1, 0, 0.5]); scene += pane(0, [0, 0, 1, 0.5]);";
    assert_centre(panes, [255, 0, 0]);
    assert_centre(&format!(r#"{panes} scene += BlendingState("alpha");"#), [128, 0, 0]);
    assert_centre(&format!(r#"{panes} scene += BlendingState("alpha").setBlendDepthMask(false);"#), [32, 64, 128]);
    assert_centre(
        &format!(r#"{panes} scene += DepthState().setMask(false); scene += BlendingState("alpha");"#),
        [32, 64, 128],
    );
    assert_centre(
        r#"scene += pane(0, [1, 1, 1]).setOpacity(0.5); scene.setOpacity(0.5); scene += BlendingState("alpha");"#,
        [64, 64, 64],
    );
}

#[test]
fn colour_spaces_and_a_clear_background() {
    let white = "scene += pane(0, [1, 1, 1, 0.5]); scene += BlendingState().setBlendFuncSrc(BlendFunc::SRC_ALPHA).setBlendFuncDst(BlendFunc::ONE_MINUS_SRC_ALPHA);";
    let cases = [
        (ColorSpace::Gamma, Alpha::Opaque, [128, 128, 128, 255]),
        (ColorSpace::Linear, Alpha::Opaque, [188, 188, 188, 255]),
        (ColorSpace::Gamma, Alpha::Transparent, [255, 255, 255, 128]),
        (ColorSpace::Linear, Alpha::Transparent, [255, 255, 255, 128]),
    ];
    for (space, alpha, want) in cases {
        let mut options = raw(4, 4);
        (options.color_space, options.alpha) = (space, alpha);
        assert_near(centre(&Folder::new().draw(white, &options)), want);
    }
}

#[test]
fn a_transparent_picture_laid_over_a_colour_matches_the_render_on_it() {
    let body = r#"setBGColor([0.2, 0.8, 0.4]); scene += poly([[-1, -1, 0], [0.9, -0.7, 0], [-0.3, 0.8, 0]], [1, 0.6, 0]);
        scene += rect(-0.5, -0.5, 1, 1, 1, [0, 0.2, 1, 0.3]).addState(BlendingState().setBlendFuncSrc("SRC_ALPHA").setBlendFuncDst("ONE_MINUS_SRC_ALPHA"));"#;
    let [opaque, clear] = [Alpha::Opaque, Alpha::Transparent].map(|alpha| {
        let mut options = pellucid::RenderOptions::new(32, 32);
        options.alpha = alpha;
        Folder::new().draw(body, &options)
    });
    for (want, got) in pixels(&opaque).iter().zip(pixels(&clear)) {
        let alpha = f64::from(got[3]) / 255.0;
        let laid =
            [0, 1, 2].map(|channel| f64::from(got[channel]) * alpha + [51.0, 204.0, 102.0][channel] * (1.0 - alpha));
        assert!(is_near(*want, &laid, 2.0), "{got:?} over the colour is not {want:?}");
    }
    let edges: Vec<_> = pixels(&clear)[24 * 32..].iter().filter(|pixel| (1..255).contains(&pixel[3])).collect();
    assert!(
        edges.len() > 5 && edges.iter().all(|pixel| is_near(**pixel, &[255.0, 153.0, 0.0], 5.0)),
        "edges lost their colour: {edges:?}"
    );
}

#[test]
fn the_tutorial_in_both_variants() {
    for (constant, want) in [(false, [47.8, 79.7, 143.4]), (true, [10.3, 26.4, 79.9])] {
        let mut script = pellucid::Script::load(
            root().join("scripts/blending.rhai"),
            &pellucid::ScriptOptions::new().define("useConstantAlpha", constant),
        )
        .unwrap();
        let camera = pellucid::Node::camera(30.0);
        camera.set_position([0.0, 0.5, 6.0]).and(script.scene().set_camera(&camera)).unwrap();
        let got = centre(&renderer().render(&script.frame(0).unwrap(), &raw(16, 16)).unwrap());
        assert!(is_near(got, &want, 2.0), "{got:?}");
    }
}

#[test]
fn rows_of_any_width_are_straight_and_upright() {
    for width in [1, 63, 65, 101] {
        let image = Folder::new().draw("scene += rect(-1, 0, 0.01, 1, 0, [1, 1, 0]);", &raw(width, 10));
        for (at, pixel) in (0..).zip(pixels(&image)) {
            let inside = at / width < 5 && (f64::from(at % width) + 0.5) / f64::from(width) < 0.505;
            assert_eq!(pixel[0], if inside { 255 } else { 0 }, "width {width}, pixel {at}");
        }
    }
}
