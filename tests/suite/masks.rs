//! The stencil, colour masks, polygon offset, clip planes and scissors.

use pellucid::{Renderer, Transparency};

use crate::everywhere::*;
use crate::support::*;

const COMPARISONS: [&str; 8] = ["never", "less", "equal", "lequal", "greater", "notequal", "gequal", "always"];
const OPERATIONS: [&str; 8] = ["keep", "zero", "replace", "incr", "incr_wrap", "decr", "decr_wrap", "invert"];

/// Random rectangles, and each pixel's colour and stencil by the rules of OpenGL's specification.
fn stencil_scene(seed: u64) -> (String, Vec<([u8; 4], u8)>) {
    let (mut rng, mut script) = (fastrand::Rng::with_seed(seed), String::new());
    let mut pixels = vec![([0, 0, 0, 255], 0u8, f64::MIN); 256];
    for index in 0..40 {
        let [[left, right], [top, bottom]] = [(); 2].map(|()| [rng.usize(..8), rng.usize(9..=16)]);
        let (z, color, mask) =
            (f64::from(index * 17 % 41) / 10.0, [(); 3].map(|()| rng.u8(..)), [(); 3].map(|()| rng.u8(..5) > 0));
        let (test, reference, reads, writes) =
            (rng.usize(..8), rng.u8(..4), [255, 3, 1, 0][rng.usize(..4)], [255, 255, 6, 0][rng.usize(..4)]);
        let (sides, shows_back) = ([(); 2].map(|()| [(); 3].map(|()| OPERATIONS[rng.usize(..8)])), rng.bool());
        let [x0, x1] = if shows_back { [right, left] } else { [left, right] }.map(|x| x as f64 / 8.0 - 1.0);
        let [y0, y1] = [bottom, top].map(|y| 1.0 - y as f64 / 8.0);
        let list = |items: String| items.trim_matches(['[', ']']).to_owned();
        script += &format!(
            "scene += rect({x0:?}, {y0:?}, {x1:?}, {y1:?}, {z:?}, Color4ub({color:?})).addState(ColorMaskState({}, true)).addState(StencilState()\
             .setFunction({:?}, {reference}, {reads}).setWriteMask({writes}).setOperations({}).setOperations({}, \"back\"));\n",
            list(format!("{mask:?}")),
            COMPARISONS[test],
            list(format!("{:?}", sides[0])),
            list(format!("{:?}", sides[1])),
        );
        for at in (top..bottom).flat_map(|y| (left..right).map(move |x| y * 16 + x)) {
            let (stored_color, stencil, nearest) = &mut pixels[at];
            let (a, b) = (reference & reads, *stencil & reads);
            let passes = [false, a < b, a == b, a <= b, a > b, a != b, a >= b, true][test];
            let written = match sides[usize::from(shows_back)][if passes { 1 + usize::from(z > *nearest) } else { 0 }] {
                "keep" => *stencil,
                "zero" => 0,
                "replace" => reference,
                "incr" => (i32::from(*stencil) + 1).min(255) as u8,
                "incr_wrap" => (i32::from(*stencil) + 1) as u8,
                "decr" => (i32::from(*stencil) - 1).max(0) as u8,
                "decr_wrap" => (i32::from(*stencil) - 1) as u8,
                _ => 255 - *stencil,
            };
            *stencil ^= (*stencil ^ written) & writes;
            if passes && z > *nearest {
                *nearest = z;
                (0..3).filter(|channel| mask[*channel]).for_each(|channel| stored_color[channel] = color[channel]);
            }
        }
    }
    (script, pixels.into_iter().map(|(color, stencil, _)| (color, stencil)).collect())
}

fn stencil_follows_opengl(renderer: &mut Renderer) {
    for seed in 0..3 {
        let (script, want) = stencil_scene(seed);
        let snapshot = Folder::new().load(&script).unwrap().frame(0).unwrap();
        for (method, samples) in [(None, 1), (Some(Transparency::Exact), 4)] {
            let mut options = raw(16, 16);
            (options.transparency, options.samples) = (method, samples);
            let image = renderer.render(&snapshot, &options).unwrap();
            assert!(pixels(&image).iter().eq(want.iter().map(|(color, _)| color)), "seed {seed}, {method:?}");
        }
    }
}

const MARK_LEFT: &str = r#"scene += rect(-1, -1, 0, 1, -3, [1, 1, 1]).addState(ColorMaskState(false))
    .addState(StencilState().setFunction("always", 130).setOperations("keep", "keep", "replace"));"#;

fn masks_hold_for_translucent_nodes(renderer: &mut Renderer) {
    let left_only: &[Expectation] = &[([3, 8], |options| [level(0.5, options), 0.0, 0.0]), ([12, 8], |_| [0.0; 3])];
    let glass = |state: &str| format!("scene += pane(0, [1, 0, 0, 0.5]).addState({state});");
    let tested = glass(r#"StencilState().setFunction("equal", 130)"#);
    for body in [
        format!("{MARK_LEFT} {tested}"),
        format!("{} {tested}", MARK_LEFT.replace("[1, 1, 1]).addState(ColorMaskState(false))", "[0, 0, 0, 0.5])")),
        glass("ClipPlaneState([0, 0, 0], [-1, 0, 0])"),
        glass("ScissorState(Rect(0, 0, 8, 16))"),
        "scene += rect(-1, -1, 0, 1, 0, [1, 1, 1, 0.5]).addState(ColorMaskState(true, false, false, true));".to_owned(),
        // Shadows that overlap darken only once.
        r#"scene += StencilState().setFunction("equal", 0).setOperations("keep", "keep", "incr");
           for z in 0..3 { scene += rect(-1, -1, 0, 1, z, [1, 0, 0, 0.5]); }"#
            .to_owned(),
    ] {
        assert_every_way(renderer, &body, left_only);
    }
    let wall = |x: &str, color: &str| format!("poly([[-1, -1, -2], [{x}, -1, 1], [{x}, 1, 1], [-1, 1, -2]], {color})");
    for (offset, shows) in [("-1, -1", true), ("0, -4", true), ("-1, 0", true), ("1, 1", false), ("0, 0", false)] {
        for (alpha, seen) in [(1.0, (|_| [255.0, 0.0, 0.0]) as fn(&_) -> _), (0.5, left_only[0].1)] {
            let decal =
                format!("{}.addState(PolygonOffsetState({offset}))", wall("1", &format!("[1, 0, 0, {alpha:?}]")));
            let body = format!("scene += {}; scene += {decal};", wall("1", "[0, 0, 0]"));
            assert_every_way(renderer, &body, &[([5, 9], if shows { seen } else { |_| [0.0; 3] })]);
        }
    }
}

#[test]
fn the_stencil_and_colour_masks_follow_opengl() {
    stencil_follows_opengl(&mut renderer());
}

#[test]
fn every_mask_works_with_every_method() {
    masks_hold_for_translucent_nodes(&mut renderer());
}

#[test]
#[ignore = "needs every backend of this system"]
fn masks_work_on_the_other_backends() {
    for mut renderer in BACKENDS[1..].iter().copied().map(renderer_on) {
        stencil_follows_opengl(&mut renderer);
        masks_hold_for_translucent_nodes(&mut renderer);
    }
}

#[test]
fn explain_and_the_channel_follow_the_stencil() {
    let (script, want) = stencil_scene(7);
    let folder = Folder::with_scene(&script);
    folder.ok("render scene.rhai --size 16x16 --channel stencil -o stencil.exr");
    let values = image::open(folder.path("stencil.exr")).unwrap().into_rgba32f();
    assert!(values.pixels().map(|pixel| pixel[0]).eq(want.iter().map(|(_, stencil)| f32::from(*stencil))));
    for [x, y] in [[8, 8], [2, 13]] {
        let (story, (color, stencil)) = (explained(&script, &format!("--pixel {x},{y}")), want[y * 16 + x]);
        assert_eq!(story["fragments"].as_array().unwrap().last().unwrap()["stencil"]["after"], stencil);
        assert_floats(numbers(&story["final"]), color.map(|byte| f64::from(byte) / 255.0), 1e-3);
    }
}

#[test]
fn explain_says_what_kept_a_fragment_out() {
    let states = [
        r#"StencilState().setFunction("never", 0)"#,
        "ClipPlaneState([0.5, 0, 0], [1, 0, 0])",
        "ScissorState(Rect(0, 0, 16, 8))",
        "ColorMaskState(true, false, true, true)",
    ];
    let body: String =
        (0..).zip(states).map(|(z, state)| format!("scene += pane({z}, [1, 1, 1, 0.5]).addState({state});")).collect();
    for method in ["sorted", "exact"] {
        let story = explained(&body, &format!("--pixel 8,8 --transparency {method}"));
        let verdicts: Vec<_> =
            story["fragments"].as_array().unwrap().iter().map(|step| step["verdict"].as_str().unwrap()).collect();
        assert_eq!(verdicts, ["stencil_failed", "clipped", "scissored", "drawn"]);
        assert_floats(numbers(&story["final"]), [0.5, 0.0, 0.5], 0.003);
    }
    let said = Folder::with_scene(&body).ok("explain scene.rhai --size 16x16 --pixel 8,8").text();
    assert_mentions(
        &said,
        &["fails the stencil test", "NEVER, of the reference 0 and the stored 0", "clip plane", "only RBA"],
    );
}

#[test]
fn clip_planes_nest_in_the_world_with_any_shader_and_have_smooth_edges() {
    let glsl = r#"ShaderState(Shader::createShader("void main() { gl_Position = ftransform(); }", "void main() { gl_FragColor = vec4(1.0); }"))"#;
    for (shader, far) in [("GroupState()", 0.0), (glsl, 0.0), ("GroupState()", 5e6)] {
        let body = format!(
            "camera.moveRel([{far:?}, 0, 0]); scene += ClipPlaneState([{far:?} + 0.0625, 0, 0], [3, 0, 0]);
             scene += pane(0, [1, 1, 1]).moveRel([{far:?}, 0, 0]).rotateLocal_deg(90, [0, 0, 1]).addState({shader}).addState(ClipPlaneState([0, 0, 0], [0, 1, 0]));"
        );
        let image = Folder::new().draw(&body, &pellucid::RenderOptions::new(16, 16));
        for ([x, y], want) in [([3, 3], 0.0), ([12, 12], 0.0), ([12, 3], 255.0), ([8, 3], 127.5)] {
            assert_near(image.pixel(x, y).unwrap(), [want]);
        }
    }
    assert_refused(
        "scene += pane(0, [1, 1, 1]);\nfor i in 0..9 { scene += ClipPlaneState([i, 0, 0], [1, 0, 0]); }",
        &["8 clip planes", "scene.rhai:3"],
    );
}

#[test]
fn an_offset_lifts_an_outline_off_its_polygon() {
    let ball = |offset: &str| {
        let body = format!(
            r#"getDefaultLight().deactivate(); let ball = createSphere(8, 12); scene += GeometryNode(ball).addState(MaterialState([0, 0, 1]));
               scene += GeometryNode(ball).addState(PolygonModeState("LINE")).addState(CullFaceState()).addState({offset});"#
        );
        pixels(&Folder::new().draw(&body, &raw(96, 96))).iter().filter(|pixel| pixel[0] == 255).count() as f64
    };
    let whole = ball("DepthState(false)");
    assert!(ball("GroupState()") < 0.8 * whole && ball("PolygonOffsetState(-1, -1)") > 0.95 * whole);
}
