//! Text, wide lines, billboards and the overlay.

use pellucid::{Alpha, Image, RenderOptions, Renderer};

use crate::everywhere::*;
use crate::support::*;

fn at_size(body: &str, side: u32) -> Image {
    Folder::new().draw(body, &RenderOptions::new(side, side))
}

/// How many pixels' worth of full red there are.
fn area(image: &Image) -> f64 {
    pixels(image).iter().map(|pixel| f64::from(pixel[0]) / 255.0).sum()
}

/// Left, top, right and bottom of what is more than half red.
fn extent(image: &Image) -> [u32; 4] {
    let inked = (0..)
        .zip(pixels(image))
        .filter(|(_, pixel)| pixel[0] > 127)
        .map(|(at, _)| (at % image.width(), at / image.width()));
    inked.fold([u32::MAX, u32::MAX, 0, 0], |[left, top, right, bottom], (x, y)| {
        [left.min(x), top.min(y), right.max(x + 1), bottom.max(y + 1)]
    })
}

#[test]
fn a_letter_has_its_fonts_shape_at_any_size() {
    // In DejaVu Sans, whose em is 2,048 units, an L is 1,493 high and 929 wide, with strokes of 202 and 170.
    let share = (1493.0 * 202.0 + (929.0 - 202.0) * 170.0) / (2048.0 * 2048.0);
    for em in [12, 32, 100, 500] {
        let image = at_size("scene += TextNode(\"L\");", 2 * em);
        let ([left, top, right, bottom], em) = (extent(&image).map(f64::from), f64::from(em));
        assert_floats([right - left, bottom - top], [em * 929.0 / 2048.0, em * 1493.0 / 2048.0], 1.0);
        assert_floats([area(&image) / (em * em) / share], [1.0], if em < 20.0 { 0.08 } else { 0.03 });
        if em > 20.0 {
            let corner = |x: f64, y: f64| image.pixel(x as u32, y as u32).unwrap()[0] > 127;
            assert!(
                corner(left + 1.0, top + 1.0) && corner(right - 2.0, bottom - 2.0) && !corner(right - 2.0, top + 1.0)
            );
        }
    }
    // An edge is one pixel wide, however large the letter is.
    let huge = at_size("scene += TextNode(\"O\", #{ size: 300 }).setPosition(85, 0);", 64);
    assert!((0..64).all(|y| (0..64).filter(|x| (8..247).contains(&huge.pixel(*x, y).unwrap()[0])).count() <= 2));
}

#[test]
fn text_is_kerned_aligned_and_measured() {
    holds(
        r#"fn width(text) { TextNode(text).getBB().getExtentX() }
        near(width("L"), 1141.0 / 2048); assert(width("AV") < width("A") + width("V") - 0.05); near(width("e\u0301"), width("é"));
        let left = TextNode("one\r\nthree", #{ size: 2, align: "left" }).getBB();
        near(left.getMin(), Vec3(0, -2.4, 0)); near(left.getMaxX(), 2 * width("three"));
        near(TextNode("one", #{ align: "right" }).getBB().getMaxX(), 0);
        let label = TextNode(12).setText(0.5).setSize(3); assert(label.getText() == "0.5"); near(label.getBB().getExtentX(), 3 * width("0.5"));"#,
    );
    // Hebrew runs from the right, so its first letter, the small yod, ends up right of the tall lamed.
    let image = at_size("scene += TextNode(\"יל\");", 64);
    let top = extent(&image)[1];
    assert!((0..32).any(|x| image.pixel(x, top).unwrap()[0] > 127));
}

#[test]
fn fonts_come_from_files_and_a_missing_glyph_is_named() {
    let folder = Folder::new();
    folder.write("mono.ttf", dejavu::sans_mono::regular());
    folder.write("cut.ttf", &dejavu::sans_mono::regular()[..3000]);
    folder.load("assert(TextNode(\"iiii\", #{ font: \"mono.ttf\" }).getBB().getExtentX() == TextNode(\"MMMM\", #{ font: \"mono.ttf\" }).getBB().getExtentX());").unwrap();
    folder.assert_refused("TextNode(\"a\", #{ font: \"cut.ttf\" });", &["cut.ttf", "font"]);
    folder.assert_refused("TextNode(\"a\", #{ font: \"scene.rhai\" });", &["TTF"]);
    folder.assert_refused("TextNode(());", &["found nothing"]);
    // The monospaced font has no Hebrew, and the built-in one stands in.
    assert_eq!(
        folder.warnings("scene += TextNode(\"Ωж→∑≤\\t\\u200d\"); scene += TextNode(\"ש\", #{ font: \"mono.ttf\" });"),
        ""
    );
    // No font has a code point that Unicode has not assigned.
    for body in ["scene += TextNode(\"\\u0378\");", "lesson(\"\\u0378\", \"\");"] {
        assert_mentions(&folder.warnings(body), &["missing-glyph", "U+0378", "scene.rhai:2"]);
    }
    folder.write_scene("param(\"word\", \"\");");
    folder.ok("render scene.rhai --size 8x8 --sweep word=Ω,\u{378} --sheet sheet.png").says(&["missing-glyph"]);
}

#[test]
fn a_damaged_font_gives_text_or_an_error() {
    let (folder, mut rng) = (Folder::new(), fastrand::Rng::with_seed(1));
    for _ in 0..40 {
        let mut bytes = dejavu::sans_mono::regular().to_vec();
        (0..300).for_each(|_| bytes[rng.usize(..40_000)] = rng.u8(..));
        folder.write("font.ttf", bytes);
        if let Err(error) = folder.load("TextNode(\"Quartz fig é\", #{ font: \"font.ttf\" });") {
            assert!(error.message().contains("font"), "{error}");
        }
    }
}

#[test]
fn a_line_has_its_width_in_picture_units_with_round_ends() {
    let disc = std::f64::consts::PI * 9.0;
    let line = "scene += LineNode([[-0.5, 0], [0.5, 0]], #{ width: 6 });";
    assert_floats([area(&at_size(line, 64))], [32.0 * 6.0 + disc], 2.0);
    assert_floats([area(&at_size(line, 128))], [64.0 * 6.0 + disc], 2.0);
    assert_floats(
        [area(&at_size(&format!("configure(#{{ size: [64, 64] }}); {line}"), 128)) / 4.0],
        [32.0 * 6.0 + disc],
        2.0,
    );
    assert_floats([area(&at_size(&line.replace('6', "0.5"), 64))], [16.0], 1.0);
    // It keeps its width on its way past the camera.
    let passing =
        at_size("setActiveCamera(CameraNode()); scene += LineNode([[0, -1, -50], [0, -1, 50]], #{ width: 4 });", 64);
    assert_eq!((0..64).filter(|x| passing.pixel(*x, 60).unwrap()[0] > 127).count(), 4);
}

fn ink_blends_once(renderer: &mut Renderer) {
    let curve = "steps.map(|i| [0.6 * cos(i * 0.12), 0.6 * sin(i * 0.12)])";
    for (points, options) in [
        ("[[-0.8, 0], [0.5, 0], [0.1, 0.7]]", "closed: true"),
        (curve, ""),
        ("steps.map(|i| [0.045 * i - 0.9, 0.1 * sin(0.1 * i)])", "arrow: true"),
    ] {
        let body = format!(
            "let steps = []; for i in 0..40 {{ steps.push(i); }} scene += LineNode({points}, #{{ width: 7, color: [1, 1, 1, 0.5], {options} }});"
        );
        let snapshot = Folder::new().load(&body).unwrap().frame(0).unwrap();
        for options in every_way(64) {
            let (image, once) = (renderer.render(&snapshot, &options).unwrap(), level(0.5, &options));
            let brightest = pixels(&image).iter().map(|pixel| pixel[0]).max().unwrap();
            assert_floats([brightest], [once], 2.0);
            let is_full = |x: u32, y: u32| f64::from(image.pixel(x, y).unwrap()[0]) > once - 3.0;
            let is_hole = |x, y| {
                !is_full(x, y) && is_full(x - 1, y) && is_full(x + 1, y) && is_full(x, y - 1) && is_full(x, y + 1)
            };
            assert!(!(1..63).any(|y| (1..63).any(|x| is_hole(x, y))), "{body}");
        }
    }
    // A full block, under glass and over it.
    let block = |x: &str, z: i32| {
        format!("scene += TextNode(\"█\", #{{ size: 1.2, color: [0, 1, 0, 0.5] }}).setPosition({x}, 0, {z});")
    };
    let body = format!("{} {} scene += rect(-1, -1, 0, 1, 0, [1, 0, 0]);", block("-0.5", -1), block("0.5", 1));
    assert_every_way(
        renderer,
        &body,
        &[([4, 8], |_| [255.0, 0.0, 0.0]), ([12, 8], |options| [0.0, level(0.5, options), 0.0])],
    );
}

#[test]
fn translucent_lines_and_text_blend_once_in_every_way() {
    ink_blends_once(&mut renderer());
}

#[test]
#[ignore = "needs every backend"]
fn lines_and_text_work_on_the_other_backends() {
    BACKENDS[1..].iter().for_each(|backend| ink_blends_once(&mut renderer_on(*backend)));
}

#[test]
fn ink_shows_on_its_surface_and_over_what_is_added_later_and_keeps_its_colour() {
    let block = "scene += TextNode(\"█\", #{ size: 2, color: [0, 1, 0, 0.5] });";
    let line = "scene += LineNode([[-1, 0], [1, 0]], #{ width: 6, color: [0, 1, 0, 0.5] });";
    for ink in [block, line] {
        assert_centre(&format!("scene += pane(0, [1, 0, 0]); {ink}"), [128, 128, 0]);
        assert_centre(&format!("{ink} scene += pane(-1, [1, 0, 0]);"), [128, 128, 0]);
        assert_centre(&format!("{ink} scene += pane(1, [1, 0, 0]);"), [255, 0, 0]);
        assert_centre(
            &format!("{ink} scene += pane(1, [0, 0, 1, 0.5]).addState(BlendingState(\"alpha\"));"),
            [0, 64, 128],
        );
        assert_centre(
            &format!(
                "scene += MaterialState(\"red\"); scene += CullFaceState(\"front\"); scene += PolygonModeState(\"line\"); {ink}"
            ),
            [0, 128, 0],
        );
        assert_eq!(Folder::new().warnings(&format!("{ink} {ink} scene += pane(-1, [1, 0, 0]);")), "");
        let fragments = explained(ink, "--pixel 8,8")["fragments"].clone();
        assert_eq!(fragments.as_array().unwrap().len(), 1);
        assert_floats(numbers(&fragments[0]["source"]), [0.0, 1.0, 0.0, 0.5], 0.001);
    }
}

#[test]
fn dashes_and_arrowheads_are_measured_on_the_screen() {
    let dashed = at_size("scene += LineNode([[-1, 0], [-0.3, 0], [90000, 0]], #{ width: 2, dash: [6, 2] });", 64);
    assert!((0..64).all(|x| (dashed.pixel(x, 32).unwrap()[0] > 127) == (x % 8 < 6)));
    let [left, top, right, bottom] =
        extent(&at_size("scene += LineNode([[-0.5, 0], [0.5, 0]], #{ width: 2, arrow: true });", 64));
    assert!(
        left == 15 && (46..=48).contains(&right) && (8..=10).contains(&(bottom - top)),
        "{left} {top} {right} {bottom}"
    );
    assert_refused("LineNode([], #{ dash: [0, 1] });", &["dash", "longer than 0"]);
    assert_refused("LineNode([[0, 0], 1]);", &["element 1"]);
}

#[test]
fn a_line_state_widens_meshes_and_wireframes_under_any_shader() {
    let wgsl = "ShaderState(Shader::createShader(`fn vertex(in: Vertex) -> Vertex { var out = in; out.position.y += 0.5; return out; }`))";
    let glsl = "ShaderState(Shader::createShader(`void main() { gl_Position = ftransform(); }`, `void main() { gl_FragColor = vec4(1.0); }`))";
    for (state, top) in [("GroupState()", 29), (wgsl, 13), (glsl, 29)] {
        let body = format!(
            "let mb = MeshBuilder(); mb.addVertex(-0.5, 0, 0); mb.addVertex(0.5, 0, 0); scene += GeometryNode(mb.buildMesh().setDrawLines()).addState(LineState(6)).addState({state});"
        );
        let [_, got_top, _, bottom] = extent(&at_size(&body, 64));
        assert_eq!([got_top, bottom], [top, top + 6], "{state}");
    }
    let wireframe = "scene += rect(-0.5, -0.5, 0.5, 0.5, 0, [1, 1, 1]).addState(PolygonModeState(\"line\")).addState(LineState(4));";
    assert_eq!(extent(&at_size(wireframe, 64)), [14, 14, 50, 50]);
    assert_floats([area(&at_size(&format!("{wireframe} scene += CullFaceState(\"front\");"), 64))], [0.0], 0.0);
}

#[test]
fn a_billboard_faces_any_camera_and_keeps_its_place_and_size() {
    let square = "let sign = rect(-0.25, -0.25, 0.25, 0.5, 0, [1, 1, 1]).addState(BillboardState()).setPosition(0, 0.25, 0); scene += sign;";
    for turn in [
        "",
        "camera.setPosition(10, 0, 0).lookAt(0, 0, 0);",
        "scene.rotateLocal_deg(70, [0, 1, 0]); sign.rotateLocal_deg(40, [1, 0, 0]);",
    ] {
        assert_eq!(extent(&at_size(&format!("{square} {turn}"), 64)), [24, 8, 40, 32], "{turn}");
    }
}

#[test]
fn guides_have_their_sizes() {
    holds(
        "near(createGroundGrid(4, 0.5).getBB().getMax(), Vec3(2, 0, 2)); assert(createGroundGrid(4, 0.5).getPoints().len() == 36);
        near(createAxes(3).find(\"y axis\").getBB().getMax(), Vec3(0, 3, 0));
        configure(#{ size: [200, 100] }); let frustum = createFrustum(CameraNode(90).setNearFar(1, 3).setPosition(0, 0, 5)).getWorldBB();
        near(frustum.getMin(), Vec3(-6, -3, 2)); near(frustum.getMaxZ(), 5);",
    );
    assert_refused("createGroundGrid(1e9, 1e-9);", &["vertices limit"]);
}

const BADGE: &str = "configure(#{ size: [16, 16] }); getOverlay().addChild(rect(0, 0, 8, 4, 0, [0, 1, 0, 0.5]));";

#[test]
fn the_overlay_is_drawn_last_from_the_top_left() {
    let body = format!("{BADGE} scene += pane(8, [1, 0, 0]);");
    let mixed: fn(&RenderOptions) -> [f64; 3] = |options| [level(0.5, options), level(0.5, options), 0.0];
    assert_every_way(
        &mut renderer(),
        &body,
        &[([7, 3], mixed), ([8, 3], |_| [255.0, 0.0, 0.0]), ([7, 4], |_| [255.0, 0.0, 0.0])],
    );
    let filtered = format!("{body} addEffect({});", filter("c.bgra"));
    assert_every_way(
        &mut renderer(),
        &filtered,
        &[([7, 3], |options| [0.0, level(0.5, options), level(0.5, options)])],
    );
    let history = explained(&filtered, "--pixel 7,3");
    assert_eq!(history["fragments"][1]["pass"], "overlay");
    assert_floats(numbers(&history["final"]), [0.0, 0.5, 0.5], 0.004);

    let mut options = RenderOptions::new(4200, 16);
    (options.exposure, options.alpha) = (0.5, Alpha::Transparent);
    let image =
        Folder::new().draw(&format!("{BADGE} getOverlay().addChild(rect(4090, 0, 4100, 4, 0, [0, 0, 1]));"), &options);
    assert_near(image.pixel(7, 3).unwrap(), [0, 255, 0, 128]);
    assert_eq!([4089, 4090, 4099, 4100].map(|x| image.pixel(x, 3).unwrap()[3]), [0, 255, 255, 0]);
}

#[test]
fn text_and_pictures_are_upright_on_the_overlay() {
    let flat = at_size(
        "configure(#{ size: [64, 64] }); getOverlay().addChild(TextNode(\"L\", #{ size: 32 }).setPosition(32, 32));",
        128,
    );
    let placed = at_size("scene += TextNode(\"L\");", 128);
    assert!(pixels(&flat).iter().zip(pixels(&placed)).all(|(flat, placed)| flat[0].abs_diff(placed[0]) < 4));
    let picture = "let image = Image(1, 2, \"blue\").setPixel(0, 0, \"red\"); getOverlay().addChild(GeometryNode(createRectangle(Rect(0, 0, 16, 16))).addState(TextureState(Texture(image).setFilter(\"nearest\"))));";
    assert_near(draw(picture).pixel(8, 2).unwrap(), [255, 0, 0]);
}
