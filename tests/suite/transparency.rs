use pellucid::{Alpha, ColorSpace, Transparency};

use crate::support::*;

const PANES: [&str; 3] = ["pane(2, [1, 0, 0, 0.5])", "pane(1, [0, 1, 0, 0.5])", "pane(0, [0, 0, 1, 0.5])"];
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

fn added(nodes: [&str; 3], order: [usize; 3]) -> String {
    order.map(|at| format!("scene += {};", nodes[at])).concat()
}

#[test]
fn any_order_gives_one_picture() {
    let turned =
        "let all = ListNode(); all += scene; all += camera; all.rotateLocal_deg(133, [1, 2, 3]); selectScene(all);";
    for (order, method) in ORDERS.into_iter().flat_map(|order| [(order, "sorted"), (order, "exact")]) {
        let body = format!("scene += TransparencyRenderer({method:?}); {}", added(PANES, order));
        assert_centre(&body, [128, 64, 32]);
        assert_centre(&format!("{body} {turned}"), [128, 64, 32]);
        let mut linear = raw(4, 4);
        linear.color_space = ColorSpace::Linear;
        assert_near(centre(&Folder::new().draw(&body, &linear)), [188, 137, 99]);
    }
}

#[test]
fn nested_boxes_all_show() {
    let boxes = ["[1.8, [1, 0, 0, 0.5]]", "[1.2, [0, 1, 0, 0.5]]", "[0.6, [0, 0, 1, 0.5]]"]
        .map(|spec| format!("glass({spec})"));
    let glass = "fn glass(spec) { GeometryNode(createBox(Box(0, 0, 0, spec[0], spec[0], spec[0]))).addState(MaterialState(spec[1])) } getDefaultLight().deactivate();";
    for order in ORDERS {
        let nodes = added(boxes.each_ref().map(String::as_str), order);
        // Red, green, blue, blue, green, red, from the front.
        assert_centre(&format!(r#"{glass} {nodes} scene += TransparencyRenderer("exact");"#), [131.5, 71.7, 47.8]);
        let sorted = centre(&draw(&format!("{glass} {nodes} scene += TransparencyRenderer();")));
        assert!(sorted[..3].iter().all(|level| *level > 8), "{sorted:?}");
    }
}

#[test]
fn a_closed_mesh_shows_its_far_side_through_its_near_side() {
    // The near face comes first in the mesh, and the far one is wound to face away.
    let mesh = "combineMeshes([pane(1, [1, 0, 0, 0.5]).getMesh(), rect(1, -1, -1, 1, -1, [0, 0, 1, 0.5]).getMesh()])";
    assert_centre(&format!("scene += TransparencyRenderer(); scene += GeometryNode({mesh});"), [128, 0, 64]);
    assert_centre(
        &format!("scene += TransparencyRenderer(); scene += GeometryNode({mesh}).scale([-1, 1, 1]);"),
        [128, 0, 64],
    );
}

#[test]
fn crossed_panes_are_right_on_both_sides() {
    let image = draw(&format!(r#"scene += TransparencyRenderer("exact"); {CROSSED}"#));
    assert_near(image.pixel(3, 8).unwrap(), [128, 0, 64]);
    assert_near(image.pixel(12, 8).unwrap(), [64, 0, 128]);
}

#[test]
fn render_order_opaque_nodes_and_equal_depths() {
    for method in ["sorted", "exact"] {
        let renderer = format!("scene += TransparencyRenderer({method:?});");
        assert_centre(
            &format!("{renderer} scene += pane(1, [1, 0, 0, 0.5]); scene += pane(1, [0, 0, 1, 0.5]);"),
            [64, 0, 128],
        );
        assert_centre(
            &format!(
                "{renderer} scene += pane(1, [1, 0, 0, 0.5]).setRenderOrder(1); scene += pane(1, [0, 0, 1, 0.5]);"
            ),
            [128, 0, 64],
        );
        assert_centre(
            &format!(
                "{renderer} scene += pane(2, [1, 0, 0, 0.5]); scene += pane(0, [0, 0, 1, 0.5]); scene += pane(1, [0, 1, 0]);"
            ),
            [128, 128, 0],
        );
        assert_centre(
            &format!(
                "scene += TransparencyRenderer({method:?}).setUsePremultipliedAlpha(true); scene += pane(0, [0.4, 0, 0, 0.5]);"
            ),
            [102, 0, 0],
        );
    }
}

#[test]
#[ignore = "needs both Vulkan and GL"]
fn every_method_works_in_every_mode() {
    let snapshot = Folder::new()
        .load(&format!("scene += rect(-1, -1, 0, 1, 1.5, [1, 1, 1]); {}", added(PANES, ORDERS[2])))
        .unwrap()
        .frame(0)
        .unwrap();
    for mut renderer in BACKENDS.iter().copied().map(renderer_on) {
        for (method, samples) in [Transparency::Sorted, Transparency::Weighted, Transparency::Exact]
            .into_iter()
            .flat_map(|method| [(method, 1), (method, 4)])
        {
            for (space, in_front, all) in
                [(ColorSpace::Gamma, 128, [128, 64, 32]), (ColorSpace::Linear, 188, [188, 137, 99])]
            {
                let mut options = raw(8, 8);
                (options.transparency, options.samples, options.color_space) = (Some(method), samples, space);
                let image = renderer.render(&snapshot, &options).unwrap();
                assert_near(image.pixel(1, 4).unwrap(), [255, in_front, in_front]);
                let open = image.pixel(6, 4).unwrap();
                if method == Transparency::Weighted {
                    assert!(open[0] > open[1] && open[1] > open[2] && open[2] > 0, "{open:?}")
                } else {
                    assert_near(open, all)
                }
                options.alpha = Alpha::Transparent;
                let coverage = renderer.render(&snapshot, &options).unwrap().pixel(6, 4).unwrap()[3];
                assert!(coverage.abs_diff(223) <= 2, "{options:?} on {}: {coverage}", renderer.adapter());
            }
        }
    }
}

/// Corners, colour and state.
type Triangle = ([[f64; 3]; 3], [f64; 4], Formula);

/// The height above a point, if the triangle covers it; an error where that is too close to call.
fn height([a, b, c]: [[f64; 3]; 3], x: f64, y: f64) -> Result<Option<f64>, ()> {
    let side = |p: [f64; 3], q: [f64; 3]| (q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0]);
    if [(a, b), (b, c), (c, a)].iter().any(|(p, q)| side(*p, *q).abs() < 0.002 * (q[0] - p[0]).hypot(q[1] - p[1])) {
        return Err(());
    }
    let weights = [side(b, c), side(c, a), side(a, b)];
    let total: f64 = weights.iter().sum();
    Ok(weights
        .iter()
        .all(|weight| weight * total > 0.0)
        .then(|| (weights[0] * a[2] + weights[1] * b[2] + weights[2] * c[2]) / total))
}

fn sorted_on_the_processor(triangles: &[Triangle], x: f64, y: f64) -> Result<[f64; 4], ()> {
    let mut layers = Vec::new();
    for (corners, color, formula) in triangles {
        layers.extend(height(*corners, x, y)?.map(|z| (z, color, formula)));
    }
    layers.sort_by(|a, b| a.0.total_cmp(&b.0));
    if layers.windows(2).any(|pair| pair[1].0 - pair[0].0 < 0.02) {
        return Err(());
    }
    Ok(layers
        .iter()
        .fold([0.0, 0.0, 0.0, 1.0], |under, (_, color, formula)| formula.apply(**color, under))
        .map(|level| level * 255.0))
}

#[test]
fn exact_equals_a_per_pixel_sort_on_random_intersecting_triangles() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let triangle = |_| {
            let corners = [(); 3].map(|()| [1.6, 1.6, 4.0].map(|reach| (rng.f64() * 2.0 - 1.0) * reach));
            (corners, random_color(&mut rng), if seed % 2 == 0 { Formula::ALPHA } else { Formula::random(&mut rng) })
        };
        let triangles: Vec<Triangle> = (0..6 + 3 * seed).map(triangle).collect();
        let nodes: String = triangles
            .iter()
            .map(|(corners, color, formula)| {
                format!("scene += poly({corners:?}, {color:?}).addState({});\n", formula.in_rhai())
            })
            .collect();
        let image = Folder::new().draw(&format!(r#"scene += TransparencyRenderer("exact"); {nodes}"#), &raw(40, 40));
        let mut compared = 0;
        for (at, got) in (0..).zip(pixels(&image)) {
            let Ok(want) = sorted_on_the_processor(
                &triangles,
                (f64::from(at % 40) + 0.5) / 20.0 - 1.0,
                1.0 - (f64::from(at / 40) + 0.5) / 20.0,
            ) else {
                continue;
            };
            assert!(is_near(*got, &want, 1.0), "seed {seed}, pixel {at}: got {got:?}, want {want:?}");
            compared += 1;
        }
        assert!(compared > 900, "seed {seed}: only {compared} pixels were clear enough to compare");
    }
}

/// One mesh, so that nothing but the per-pixel sort can order its layers. Each adds 1 of 255 in all; the top one is red.
fn shuffled_layers(count: u32) -> String {
    format!(
        r#"scene += TransparencyRenderer("exact"); scene += BlendingState("premultiplied"); let mb = MeshBuilder();
        for i in 0..{count} {{
            let rank = i * 7919 % {count};
            mb.addMesh(pane(rank * 8.0 / {count}, if rank == {count} - 1 {{ [0.5, 0, 0, 0.5] }} else {{ [0, 0.8 / {count}, 0, 0] }}).getMesh());
        }}
        scene += GeometryNode(mb.buildMesh());"#
    )
}

#[test]
fn exact_sorts_thousands_of_layers_and_says_when_there_are_too_many() {
    // Fragments are stored in 16 bits, so each of 13,107 layers adds exactly 4 of 65,535.
    assert_near(centre(&Folder::new().draw(&shuffled_layers(13_107), &raw(3, 3))), [128, 102, 0]);
    let snapshot = Folder::new().load(&shuffled_layers(16_500)).unwrap().frame(0).unwrap();
    assert_mentions(renderer().render(&snapshot, &raw(1, 1)).unwrap_err().message(), &["pixel 0,0", "16384"]);
}

#[test]
fn exact_works_in_parts_where_the_fragments_do_not_fit() {
    // Nine million fragments, and room for little more than eight.
    let image = Folder::new().draw(&shuffled_layers(256), &raw(256, 138));
    assert!(pixels(&image).iter().all(|pixel| is_near(*pixel, &[128.0, 101.6, 0.0], 1.0)));
}

#[test]
fn exact_keeps_textures_lights_alpha_tests_and_shaders() {
    let body = r#"let ball = GeometryNode(createSphere(24, 24)).addState(MaterialState([0.8, 0.6, 0.4, 0.7])).addState(CullFaceState());
        ball += TextureState(createChessTexture(16, 16, 2)); scene += ball;
        let veil = pane(2, [0, 0.4, 1, 0.6]).addState(AlphaTestState("GREATER", 0.3));
        veil += ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f { return in.color * vec4f(1, 1, 1, in.uv.x); }")); scene += veil;"#;
    let [sorted, exact] = ["sorted", "exact"]
        .map(|method| Folder::new().draw(&format!("{body} scene += TransparencyRenderer({method:?});"), &raw(32, 32)));
    assert!(pixels(&sorted).iter().zip(pixels(&exact)).all(|(a, b)| is_near(*a, &b.map(f64::from), 2.0)));
    assert!(pixels(&exact).iter().collect::<std::collections::HashSet<_>>().len() > 50);
}

#[test]
fn depth_is_tested_where_nothing_in_the_pass_writes_it() {
    for method in ["sorted", "exact"] {
        let renderer = format!("scene += TransparencyRenderer(\"{method}\");");
        // With these planes the arithmetic is exact, and `LESS` fails on the far one.
        let panes = "camera.setNearFar(2, 18); scene += pane(-8, [1, 0, 0, 0.5]); scene += pane(0, [0, 1, 0, 0.5]);";
        assert_centre(&format!("{renderer} {panes}"), [0, 128, 0]);
        assert_centre(
            &format!("{renderer} scene += pane(0, [1, 0, 0, 0.5]).addState(DepthState(true, \"greater\"));"),
            [0, 0, 0],
        );
        // An earlier pass has left depth in the target.
        let passes = format!(
            "let target = RenderTarget(); addPass(#{{ target: target, scene: pane(1, [0, 0, 1]) }});
            let behind = pane(0, [1, 0, 0, 0.5]).addState(TransparencyRenderer(\"{method}\"));
            addPass(#{{ target: target, scene: behind, clear: false }});
            scene += pane(0, [1, 1, 1]).addState(TextureState(target.getTexture()));"
        );
        assert_centre(&passes, [0, 0, 255]);
    }
}
