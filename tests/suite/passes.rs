//! Targets, passes, cubes and the sky box.

use pellucid::{Limit, Limits, RenderOptions, Renderer, Script, ScriptOptions};

use crate::everywhere::*;
use crate::support::*;

const SHOW: &str = "scene += pane(0, [1, 1, 1]).addState(TextureState(target.getTexture()));";
const RED: fn(&RenderOptions) -> [f64; 3] = |_| [255.0, 0.0, 0.0];
const GREEN: fn(&RenderOptions) -> [f64; 3] = |_| [0.0, 255.0, 0.0];
const BLUE: fn(&RenderOptions) -> [f64; 3] = |_| [0.0, 0.0, 255.0];

fn targets_are_textures(renderer: &mut Renderer) {
    for shape in ["", "samples: 4", r#"format: "rgba16f", samples: 4, colors: 2"#, "size: [32, 8]"] {
        let body = format!(
            "let target = RenderTarget(#{{ {shape} }}); let room = ListNode();
             room += rect(-1, 0, 0, 1, 0, [1, 0, 0]); room += rect(0, -1, 1, 0, 0, [0, 1, 0, 0.5]);
             addPass(#{{ target: target, scene: room, clear: [0, 0, 1] }}); {SHOW}"
        );
        let mixed = |options: &RenderOptions| [0.0, level(0.5, options), level(0.5, options)];
        assert_every_way(renderer, &body, &[([3, 3], RED), ([3, 12], BLUE), ([12, 3], BLUE), ([12, 12], mixed)]);
    }

    // Within a target, depth lasts from pass to pass. Over the picture it is fresh.
    let body = format!(
        "let target = RenderTarget(); addPass(#{{ target: target, scene: rect(-1, -1, 0, 1, 1, [1, 0, 0]) }});
         addPass(#{{ target: target, scene: pane(0, [0, 1, 0]), clear: false }}); {SHOW}
         addPass(#{{ scene: rect(-1, -1, 0, 1, -5, [0, 0, 1]), viewport: Rect(0, 8, 8, 12) }});
         addPass(#{{ scene: ListNode(), viewport: Rect(12, -4, 9, 8), clear: [0, 0, 1] }});"
    );
    assert_every_way(
        renderer,
        &body,
        &[
            ([3, 3], RED),
            ([10, 3], GREEN),
            ([3, 12], BLUE),
            ([4, 12], RED),
            ([3, 7], RED),
            ([12, 3], BLUE),
            ([12, 4], GREEN),
        ],
    );

    for samples in [1, 4] {
        // The camera sees from 1 to 20, and this pane is 5.75 away.
        let body = format!(
            "let target = RenderTarget(#{{ samples: {samples} }}); addPass(#{{ target: target, scene: rect(-1, -1, 0, 1, 4.25, [1, 0, 0]) }}); {}",
            SHOW.replace("getTexture", "getDepthTexture")
        );
        assert_every_way(renderer, &body, &[([3, 3], |options| [level(0.25, options); 3]), ([12, 3], |_| [255.0; 3])]);
    }

    let glsl =
        |fragment: &str| format!("Shader::createShader(`void main() {{ gl_Position = ftransform(); }}`, `{fragment}`)");
    for shader in [
        "Shader::createShader(`struct Two { a: vec4f, b: vec4f } fn fragment(in: Fragment) -> Two { return Two(vec4f(1, 0, 0, 1), vec4f(0, 1, 0, 1)); }`)".to_owned(),
        "Shader::createShader(`fn fragment(in: Fragment) -> array<vec4f, 2> { return array(vec4f(1, 0, 0, 1), vec4f(0, 1, 0, 1)); }`)".to_owned(),
        glsl("void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(0, 1, 0, 1); }"),
        glsl("layout(location = 1) out vec4 b; layout(location = 0) out vec4 a; void main() { a = vec4(1, 0, 0, 1); b = vec4(0, 1, 0, 1); }"),
    ] {
        let body = format!(
            "let target = RenderTarget(#{{ colors: 3, samples: 4 }}); addPass(#{{ target: target, scene: pane(0, [1, 1, 1, 0.5]), state: ShaderState({shader}), clear: [0, 0, 1] }});
             for i in 0..3 {{ scene += rect(i - 1.5, -1, i - 0.5, 1, 0, [1, 1, 1]).addState(TextureState(target.getTexture(i))); }}"
        );
        assert_every_way(renderer, &body, &[([1, 8], RED), ([8, 8], GREEN), ([14, 8], BLUE)]);
    }
}

/// Directions, and the face and quarter that OpenGL's table of cube map coordinates gives for each.
const LOOKS: [([f64; 3], usize, [u32; 2]); 6] = [
    ([1.0, 0.5, 0.5], 0, [0, 0]),
    ([-1.0, 0.5, 0.5], 1, [1, 0]),
    ([0.5, 1.0, 0.5], 2, [1, 1]),
    ([0.5, -1.0, 0.5], 3, [1, 0]),
    ([0.5, -0.5, 1.0], 4, [1, 1]),
    ([0.5, -0.5, -1.0], 5, [0, 1]),
];

fn cubes_have_opengls_orientation(renderer: &mut Renderer) {
    let folder = Folder::new();
    for face in 0..6u8 {
        let image =
            image::RgbaImage::from_fn(8, 8, |x, y| [40 * face, 255 * (x / 4) as u8, 255 * (y / 4) as u8, 255].into());
        image.save(folder.path(&format!("{face}.png"))).unwrap();
    }
    let sky = "let faces = []; for i in 0..6 { faces.push(`${i}.png`); } setSkybox(createCubeTexture(faces));";
    for (direction, face, [x, y]) in LOOKS {
        let through_target = format!(
            "let cube = RenderTarget(#{{ size: [16, 16], cube: true }}); addPass(#{{ target: cube, scene: ListNode() }});
             addPass(#{{ textures: [cube.getTexture().setMipmaps(true)], shader: Shader::createShader(`fn fragment(in: Fragment) -> vec4f {{ return sample_cube_level(0, vec3f({}), 1.0); }}`) }});",
            format!("{direction:?}").trim_matches(['[', ']'])
        );
        for body in [format!("setActiveCamera(CameraNode(5).lookAt({direction:?}));"), through_target] {
            let image =
                renderer.render(&folder.load(&format!("{sky} {body}")).unwrap().frame(0).unwrap(), &raw(4, 4)).unwrap();
            assert_near(centre(&image), [40.0 * face as f64, 255.0 * f64::from(x), 255.0 * f64::from(y)]);
        }
    }
}

#[test]
fn a_target_is_a_texture_in_every_way() {
    targets_are_textures(&mut renderer());
}

#[test]
fn cubes_and_sky_boxes() {
    cubes_have_opengls_orientation(&mut renderer());
    let folder = Folder::new();
    let quarter = |x: u32| [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]][((x + 8) / 16 % 4) as usize];
    image::RgbImage::from_fn(64, 32, |x, y| if y < 8 { [255; 3] } else { quarter(x) }.into())
        .save(folder.path("sky.png"))
        .unwrap();
    for (look, want) in
        [("-1, 0, 0", [255, 0, 0]), ("0, 0, -1", [0, 255, 0]), ("1, 0, 0", [0, 0, 255]), ("0.1, 1, 0", [255; 3])]
    {
        let body =
            format!(r#"setSkybox(createCubeTexture("sky.png")); setActiveCamera(CameraNode(5).lookAt([{look}]));"#);
        assert_near(centre(&folder.draw(&body, &raw(4, 4))), want);
    }
    folder.write_scene(r#"setSkybox(createCubeTexture("sky.png")); scene += rect(-1, -1, 0, 1, -9, [1, 0, 0]);"#);
    folder.ok("render scene.rhai --size 2x1 --transparency sorted -o sky-behind.png");
    folder.ok("render scene.rhai --size 2x1 --transparent -o no-sky.png");
    assert_eq!(*folder.image("sky-behind.png"), [255, 0, 0, 255, 0, 255, 0, 255]);
    assert_eq!(*folder.image("no-sky.png"), [255, 0, 0, 255, 0, 0, 0, 0]);
}

#[test]
#[ignore = "needs every backend of this system"]
fn targets_work_on_the_other_backends() {
    for mut renderer in BACKENDS[1..].iter().copied().map(renderer_on) {
        targets_are_textures(&mut renderer);
        cubes_have_opengls_orientation(&mut renderer);
    }
}

#[test]
fn a_pass_has_its_own_camera_layers_state_and_uniforms() {
    let with = |options: &str| {
        format!(
            "let target = RenderTarget(); let room = ListNode().setRenderingLayers(3);
             room += pane(0, [1, 0, 0]).addState(MaterialState([1, 0, 0])); room += pane(1, [0, 1, 0]).setRenderingLayers(2);
             getRootNode().setRenderingLayers(3); let pass = addPass(#{{ target: target, scene: room, {options} }}); {SHOW}"
        )
    };
    assert_centre(&with(""), [255, 0, 0]);
    assert_centre(&with("layers: 2"), [0, 255, 0]);
    assert_centre(&with("camera: CameraNodeOrtho().moveRel([9, 0, 5])"), [0, 0, 0]);
    assert_centre(&with("state: MaterialState([0, 0, 1])"), [0, 0, 255]);
    let tinted = with(
        "state: ShaderState(Shader::createShader(`struct Uniforms { g: f32 } fn fragment(in: Fragment) -> vec4f { return vec4f(0, uniforms.g, 0, 1); }`))",
    );
    assert_centre(&format!(r#"{tinted} pass.setUniform("g", 0.2);"#), [0, 51, 0]);
    assert_centre(&format!("{} pass.deactivate();", with("")), [0, 0, 0, 0]);
    assert_centre(
        &format!(
            "let target = RenderTarget(#{{ size: [64, 64] }}); target.getTexture().setMipmaps(true);
        addPass(#{{ target: target, shader: {} }}); {SHOW}",
            filter("vec4f(f32(u32(in.pixel.x) % 4u == 0u), 0, 0, 1)")
        ),
        [63.75],
    );
}

#[test]
fn viewports_and_scissors_hold_across_tiles() {
    let body = format!(
        "let target = RenderTarget(); addPass(#{{ target: target, scene: rect(0, -1, 1, 1, 0, [1, 0, 0]) }}); {SHOW}
         addPass(#{{ scene: rect(0, -1, 1, 1, 0, [0, 1, 0]), viewport: Rect(4000, 0, 400, 2), clear: [0, 0, 1] }});
         addPass(#{{ scene: pane(0, [1, 1, 1]), state: ScissorState(Rect(4090, 2, 10, 2)) }});"
    );
    let image = Folder::new().draw(&body, &RenderOptions::new(5000, 4));
    let [black, red, green, blue, white] = [[0; 3], [255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]];
    for (x, y, want) in [
        (2400, 0, black),
        (3999, 0, red),
        (4000, 0, blue),
        (4199, 1, blue),
        (4200, 1, green),
        (4400, 1, red),
        (4089, 2, red),
        (4090, 2, white),
        (4099, 3, white),
        (4100, 3, red),
    ] {
        assert_near(image.pixel(x, y).unwrap(), want);
    }
}

#[test]
fn a_pass_explains_its_target() {
    let body = format!(
        r#"let target = RenderTarget(#{{ size: [4, 4], format: "rgba16f" }}); {SHOW}
           addPass(#{{ name: "first", target: target, scene: rect(-1, 0, 1, 1, 0, [2, 0, 0]) }});
           addPass(#{{ name: "second", target: target, scene: pane(1, [1, 1, 0]), state: BlendingState("additive"), clear: false }});"#
    );
    let story = explained(&body, "--pixel 3,0 --pass second");
    assert_eq!([&story["fragments"][0]["pass"], &story["fragments"][1]["pass"]], ["first", "second"]);
    assert_floats(numbers(&story["final"]), [3.0, 1.0, 0.0], 1e-3);
    assert_floats(numbers(&explained(&body, "--pixel 3,0 --pass first")["final"]), [2.0, 0.0], 1e-3);
    assert_floats(numbers(&explained(&body, "--pixel 3,3 --pass second")["final"]), [1.0, 1.0], 1e-3);
    let folder = Folder::with_scene(&body);
    folder.run("explain scene.rhai --pixel 4,0 --pass first").exits(2).says(&["4x4 target"]);
    folder.run("explain scene.rhai --pixel 0,0 --pass frist").exits(2).says(&["did you mean `first`"]);
}

#[test]
fn a_wrong_pass_is_an_error_at_its_line() {
    let (any, cube) = (filter("c"), "RenderTarget(#{ cube: true, size: [2, 2] }).getTexture()");
    for (code, words) in [
        ("addPass(#{ target: () });".to_owned(), "RenderTarget()"),
        ("addPass(#{ target: createChessTexture(2, 2, 1) });".into(), "found a Texture"),
        ("addPass(#{ camera: scene });".into(), "not a camera"),
        ("addPass(#{ viewport: Rect(0, 0, 0.4, 0.4) });".into(), "in pixels"),
        (r#"for i in 0..2 { addPass(#{ name: "a" }); }"#.into(), "already a pass"),
        (format!("addPass(#{{ scene: scene, shader: {any} }});"), "either"),
        ("addPass(#{ textures: [] });".into(), "`shader`"),
        (format!("addPass(#{{ shader: {any}, textures: [{cube}] }});"), "is a cube"),
        (format!("scene += pane(0, [1, 1, 1]).addState(TextureState({cube}));"), "is a cube"),
        (format!("addEffect({});", filter("sample_cube(0, vec3f(1))")), "is flat"),
        ("setSkybox(createChessTexture(2, 2, 1));".into(), "needs a cube"),
        ("createCubeTexture([createChessTexture(2, 2, 1)]);".into(), "six faces"),
        ("RenderTarget(#{ colors: 5 });".into(), "1 to 4"),
        ("RenderTarget().getTexture(1);".into(), "no texture 1"),
        ("RenderTarget(#{ size: [4, 2], cube: true });".into(), "square"),
        ("RenderTarget(#{ size: [20000, 2] });".into(), "texture-size"),
        ("RenderTarget(#{ scale: 1e30 });".into(), "texture-size"),
        ("let all = []; loop { all.push(RenderTarget(#{ size: [1, 1] })); }".into(), "targets limit"),
        ("let all = []; loop { all.push(RenderTarget(#{ size: [8192, 8192] })); }".into(), "memory limit"),
        ("loop { addPass(#{}); }".into(), "passes limit"),
        ("Rendering::FBO();".into(), "RenderTarget"),
        ("PPEffect();".into(), "addEffect"),
    ] {
        assert_refused(&format!("\n{code}"), &[words, "scene.rhai:3"]);
    }
    assert_mentions(&Folder::new().warnings(&format!("let target = RenderTarget(); {SHOW}")), &["unwritten-target"]);

    let folder = Folder::with_scene("addPass(#{ target: RenderTarget(#{ size: [100000, 1] }) });");
    let options = ScriptOptions::new().limits(Limits::default().with(Limit::TextureSize, 100_000));
    let snapshot = Script::load(folder.path("scene.rhai"), &options).unwrap().frame(0).unwrap();
    assert_mentions(
        &renderer().render(&snapshot, &raw(4, 4)).unwrap_err().to_string(),
        &["device's limit", "scene.rhai:2"],
    );
}

#[test]
fn padrends_texture_processor() {
    let folder = Folder::new();
    let script = r#"
        let shader = Rendering::Shader::createShader("void main() { gl_TexCoord[0] = gl_MultiTexCoord0; gl_Position = ftransform(); }",
            "uniform sampler2D a, b; uniform float gain; void main() { gl_FragColor = gain * texture2D(a, gl_TexCoord[0].st) + texture2D(b, gl_TexCoord[0].st); }",
            Rendering::Shader::USE_UNIFORMS);
        shader.setUniform(renderingContext, Uniform("b", Uniform::INT, [1])).setUniform(Uniform("gain", 3)).setUniform(Uniform("none", 1), false);
        let wide = Rendering::createHDRTexture(2, 2, true);
        let processor = TextureProcessor().setInputTextures([createChessTexture(2, 2, 1), wide]).setOutputTexture(wide).setShader(shader);
        processor.execute().execute();
        near(wide.toImage().getColor(0, 0).r, 6); near(wide.toImage().getColor(0, 1).r, 0);
        let narrow = createStdTexture(2, 2, false);
        shader.setUniform("gain", 0.2);
        processor.setInputTextures([createChessTexture(2, 2, 1), createStdTexture(1, 1, true)]).setOutputTexture(narrow).execute();
        saveTexture(renderingContext, narrow, "narrow.png");
        saveTexture(createNoiseTexture(64, 64, false, 0.1), "noise.png");
        let target = RenderTarget(#{ scale: 0.01 }); addPass(#{ target: target, clear: [0, 1, 0] }); saveTexture(target.getTexture(), "target.png");
        fn near(a, b) { assert(abs(a - b) < 0.001, a); }"#;
    assert_eq!(folder.warnings(script), "");
    assert_eq!(folder.image("narrow.png").as_raw()[..8], [51, 51, 51, 255, 0, 0, 0, 255]);
    assert_eq!(*folder.image("target.png"), [0, 255, 0, 255].repeat(8 * 6));
    let reds: Vec<u8> = folder.image("noise.png").pixels().map(|pixel| pixel[0]).collect();
    assert!(reds.chunks(64).all(|row| row.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 30)));
    assert!(reds.iter().min() < Some(&80) && reds.iter().max() > Some(&175));
}

#[test]
fn a_pass_with_layers_of_its_own_gets_past_the_root() {
    assert_centre(
        "scene.setRenderingLayers(3); scene += pane(0, [0, 1, 0]).setRenderingLayers(2); addPass(#{ layers: 2 });",
        [0, 255, 0],
    );
}

#[test]
fn a_shader_pass_without_its_texture_is_told_so() {
    let warnings =
        |options: &str| Folder::new().warnings(&format!("addPass(#{{ shader: {}, {options} }});", filter("c")));
    assert_mentions(&warnings(""), &["empty-unit", "unit 0", "textures"]);
    assert_eq!(warnings("textures: [createChessTexture(2, 2, 1)]"), "");
}

#[test]
fn explain_stops_after_a_pass_over_the_picture_or_an_effect() {
    let body = format!(
        r#"addPass(#{{ name: "red", scene: pane(0, [1, 0, 0]) }}); addPass(#{{ scene: pane(0, [0, 1, 0]) }});
addEffect({}, #{{ name: "turn" }}); addEffect({});"#,
        filter("c.brga"),
        filter("c * 0.5")
    );
    assert_floats(numbers(&explained(&body, "--pixel 8,8 --pass red")["final"]), [1.0, 0.0, 0.0], 0.0);
    assert_floats(numbers(&explained(&body, "--pixel 8,8 --pass turn")["final"]), [0.0, 0.0, 1.0], 0.0);
}
