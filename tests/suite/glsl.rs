//! GLSL as people have it: the language, pairs, shaders that stand alone, and `watch`.

use pellucid::Script;
use serde_json::json;

use crate::support::*;

fn with_samples() -> Folder {
    let folder = Folder::new();
    for name in ["language.frag", "pair.vert", "pair.frag"] {
        folder.write(name, std::fs::read(root().join("tests/data/glsl").join(name)).unwrap());
    }
    folder
}

#[track_caller]
fn assert_centre_on_all_backends(folder: &Folder, body: &str, want: [u8; 3]) {
    let mut script: Script = folder.load(body).unwrap();
    let frame = script.frame(0).unwrap();
    for backend in BACKENDS {
        let got = centre(&renderer_on(*backend).render(&frame, &raw(16, 16)).unwrap());
        assert!(is_near(got, &want.map(f64::from), 2.0), "{backend:?}: {got:?} for {want:?}: {body}");
    }
    assert_eq!(script.take_warnings().iter().map(ToString::to_string).collect::<String>(), "");
}

fn pair(vertex: &str, fragment: &str) -> String {
    format!("ShaderState(Shader::createShader(`{vertex}`, `{fragment}`))")
}

#[test]
#[ignore = "needs both of Mesa's backends"]
fn the_language_means_what_its_specification_says() {
    assert_centre_on_all_backends(
        &with_samples(),
        "addPass(#{ shader: Shader::loadShader(\"language.frag\") });",
        [0, 0, 255],
    );
}

#[test]
#[ignore = "needs both of Mesa's backends"]
fn a_pair_gets_its_data_by_the_usual_names() {
    let scene = r#"let mb = MeshBuilder().normal(0, 0, 1).attribute("heat", 0.8);
        for p in [[-3, -1], [3, -1], [0, 3]] { mb.texCoord0(0.5 + 0.1 * p[1], 0.5 - 0.1 * p[0]).addVertex(p[0], p[1], 0); }
        let depths = RenderTarget();
        addPass(#{ target: depths, scene: pane(0, [1, 1, 1]), camera: CameraNodeOrtho(1, 3).setPosition(0, 0, 2) });
        let sky = createCubeTexture(["red", "red", "lime", "red", "red", "red"].map(|color| Image(1, 1, color)));
        let state = ShaderState(Shader::loadShader("pair.vert", "pair.frag")).setUniform("sky", sky).setUniform("shadow", depths.getDepthTexture());
        state.setUniform("paints", [#{}, #{ map: createChessTexture(2, 2, 1), gains: [1, 1] }]).setUniform("paints[1].gains[1]", 0.4);
        scene += state;
        scene += GeometryNode(mb.buildMesh()).setPosition(0, 0, 0.6).addState(TextureState(Image(1, 1), 6));"#;
    let colors = [[102; 3], [51, 51, 204], [0, 51, 153], [153; 3], [0, 255, 0], [255, 0, 0]];
    for (shown, color) in colors.into_iter().enumerate() {
        assert_centre_on_all_backends(
            &with_samples(),
            &format!("{scene} state.setUniform(\"Settings.shown\", {shown});"),
            color,
        );
    }
}

#[test]
fn what_the_script_sets_wins_and_released_pairs_get_nothing() {
    let fragment = "uniform vec3 viewPos; void main() { gl_FragColor = vec4(viewPos / 50., 1); }";
    let own = pair("attribute vec4 position; void main() { gl_Position = position; }", fragment);
    let on_pane = |state: &str| format!("scene += pane(0, [1, 1, 1]).addState({state});");
    assert_centre(&on_pane(&own), [0, 0, 51]);
    assert_centre(&on_pane(&format!("{own}.setUniform(\"viewPos\", [50, 0, 0])")), [255, 0, 0]);
    assert_centre(&on_pane(&pair("void main() { gl_Position = gl_Vertex; }", fragment)), [0, 0, 0]);
    assert_centre(
        &on_pane(&pair("attribute vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }", fragment)),
        [0, 0, 51],
    );
    let three = "varying vec2 vUv; void main() { vUv = uv; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.); }";
    assert_centre(
        &on_pane(&pair(
            three,
            "varying vec2 vUv; uniform float k; void main() { k += 1.; gl_FragColor = vec4(vUv, k, 1); }",
        )),
        [135, 120, 255],
    );
}

#[test]
fn own_attributes_reach_both_languages_or_are_missed() {
    let mesh = r#"let mb = MeshBuilder().attribute("tint", [0.2, 0.4]).addRectangle(2, 2);
        let mesh = eliminateDuplicateVertices(combineMeshes([transformMesh(createRectangle(1, 1), Matrix4x4().translate(5, 0, 0)), mb.buildMesh()]));"#;
    let glsl = pair(
        "in vec4 a_tint; out vec4 c; void main() { c = a_tint; gl_Position = ftransform(); }",
        "in vec4 c; void main() { gl_FragColor = c; }",
    );
    let wgsl = "ShaderState(Shader::createShader(`struct Attributes { tint: vec4f } fn fragment(in: Fragment) -> vec4f { return attributes.tint; }`))";
    for state in [&glsl, wgsl] {
        assert_centre(&format!("{mesh} scene += GeometryNode(mesh).addState({state});"), [51, 102, 0, 255]);
        let bare = format!("scene += pane(0, [1, 1, 1]).addState({state});");
        assert_centre(&bare, [0, 0, 0, 255]);
        assert_mentions(&Folder::new().warnings(&bare), &["missing-attribute", "tint"]);
    }
}

#[test]
fn depth_point_size_clip_distances_and_instances() {
    let plain = "void main() { gl_Position = ftransform(); }";
    let sunk = pair(
        plain,
        "void main() { gl_FragColor = vec4(1, 0, 0, .5); gl_FragDepth = gl_FragCoord.x < 8. ? .99 : gl_FragCoord.z; }",
    );
    for method in ["sorted", "weighted", "exact"] {
        let image = draw(&format!(
            "scene += TransparencyRenderer(\"{method}\"); scene += pane(0, [0, 0, 1]); scene += pane(1, [1, 1, 1, 0.5]).addState({sunk});"
        ));
        assert_near(image.pixel(4, 8).unwrap(), [0, 0, 255]);
        assert_near(image.pixel(12, 8).unwrap(), [128, 0, 128]);
    }
    let white = "void main() { gl_FragColor = vec4(1); }";
    let lit = |body: String| pixels(&draw(&body)).iter().filter(|pixel| pixel[0] == 255).count();
    let point = "let mb = MeshBuilder(); mb.addVertex(); let point = mb.buildMesh().setDrawPoints();";
    let growing = pair(
        "void main() { gl_PointSize = float(2 + 2 * gl_InstanceID); gl_Position = vec4(float(gl_InstanceID) - .5, 0, 0, 1); }",
        white,
    );
    assert_eq!(lit(format!("{point} scene += InstancesNode(point, 2).addState({growing});")), 4 + 16);
    let clipped = pair(
        "void main() { gl_Position = ftransform(); gl_ClipDistance[0] = gl_Vertex.x; gl_ClipDistance[1] = gl_Vertex.y; }",
        white,
    );
    assert_eq!(lit(format!("scene += pane(0, [1, 1, 1]).addState({clipped});")), 64);
    assert_centre(
        &format!(
            "scene += pane(1, [1, 1, 1]).addState({}); scene += pane(0, [1, 1, 1]);",
            pair(plain, "void main() {}")
        ),
        [0, 0, 0],
    );
}

#[test]
fn each_dialect_gets_its_uniforms() {
    let folder = Folder::new();
    image::RgbImage::from_pixel(4, 2, image::Rgb([10, 20, 30])).save(folder.path("wood.png")).unwrap();
    let pointer = |frame, x, down| json!({ "frame": frame, "type": "pointer", "x": x, "y": 0.2, "down": down });
    folder.write("input.json", json!({ "version": 1, "events": [pointer(1, 0.2, true), pointer(2, 0.6, true), pointer(3, 0.6, false), pointer(4, 1.0, false)] }).to_string());
    let toy = |color: &str| format!("void mainImage(out vec4 c, vec2 at) {{ c = vec4({color}, 1); }}");
    let plain = |uniforms: &str, color: &str| {
        format!(
            "#ifdef GL_OES_standard_derivatives\nuniform {uniforms}; void main() {{ gl_FragColor = vec4({color}, 1); }}\n#endif"
        )
    };
    for (text, flags, want) in [
        (toy("at / iResolution.xy, iTime"), "", [13, 242, 51]),
        (toy("iTimeDelta, iFrameRate / 255., float(iFrame) / 255."), "", [9, 30, 6]),
        (toy("iMouse.xy / 10., -iMouse.z / 10."), "", [153, 204, 51]),
        (toy("texture(iChannel1, at).rg, iChannelResolution[1].x / 255."), "-D iChannel1=wood.png", [10, 20, 4]),
        (plain("vec2 u_mouse, u_resolution, u_tex0Resolution; uniform sampler2D u_tex0", "u_mouse / u_resolution, texture2D(u_tex0, u_mouse).b * u_tex0Resolution.y"), "-D u_tex0=wood.png", [255, 204, 60]),
        (plain("vec2 mouse; uniform float time", "mouse, time"), "", [255, 204, 51]),
        (plain("sampler2D backbuffer", "texture2D(backbuffer, vec2(.5)).rgb + 10. / 255."), "", [70; 3]),
        (plain("vec3 tintColor; uniform int n = 2; uniform bool on", "on ? tintColor / float(n) : vec3(1)"), "-D tintColor=#f80 -D on=yes", [128, 68, 0]),
        ("struct Uniforms { k: f32 } fn fragment(in: Fragment) -> vec4f { return uniforms.k * sample_texture(0, in.uv); }".to_owned(), "-D k=2 -D texture0=wood.png", [20, 40, 60]),
    ] {
        folder.write("a.frag", &text);
        folder.ok(format!("render a.frag --size 10x10 --frames 6 --input input.json -o out.png --deny-warnings {flags}").trim());
        assert!(is_near(folder.image("out.png").get_pixel(0, 0).0, &want.map(f64::from), 1.0), "{text}: {:?}", folder.image("out.png").get_pixel(0, 0));
    }
    folder.write("a.frag", toy("texture(iChannel0, at).rgb"));
    folder.ok("check a.frag").says(&["empty-unit", "-D iChannel0="]);
}

#[test]
fn one_text_is_an_effect_a_pass_or_a_material() {
    let inverted = "Shader::createShader(`void mainImage(out vec4 c, vec2 at) { c = vec4(1. - texture(iChannel0, at / iResolution.xy).rgb, 1); }`)";
    assert_centre(&format!("scene += pane(0, [1, 0.2, 0]); addEffect({inverted});"), [0, 204, 255]);
    assert_centre(
        &format!("addPass(#{{ shader: {inverted}, uniforms: #{{ iChannel0: Image(1, 1, [1, 0.2, 0]) }} }});"),
        [0, 204, 255],
    );
    assert_centre(
        &format!(
            "scene += pane(0, [1, 1, 1]).addState(ShaderState({inverted})).addState(TextureState(Image(1, 1, [1, 0.2, 0])));"
        ),
        [0, 204, 255],
    );
    assert_mentions(
        &Folder::new().warnings(&format!("addPass(#{{ shader: {inverted} }});")),
        &["empty-unit", "iChannel0"],
    );
}

#[test]
fn includes_are_read_like_any_file() {
    let folder = Folder::new();
    for (ending, half, main) in [
        ("glsl", "#pragma once\nfloat half() { return .5; }", "void main() { gl_FragColor = vec4(half()); }"),
        (
            "wgsl",
            "// One.\nfn half() -> f32 { return .5; } // No line end.",
            "fn fragment(in: Fragment) -> vec4f { return vec4f(half()); }",
        ),
    ] {
        folder.write(
            &format!("lib/all.{ending}"),
            format!("#include \"half.{ending}\"\n#include \"../lib/half.{ending}\""),
        );
        folder.write(&format!("a.{ending}"), format!("#include \"lib/all.{ending}\"\n{main}"));
        let render = || folder.run(&format!("render a.{ending} --size 2x2 -o out.png --report report.json"));
        render().exits(1).says(&[&format!("all.{ending}:1"), "cannot read"]);
        folder.write(&format!("lib/half.{ending}"), half.replace(".5", "nowhere"));
        render().exits(1).says(&[&format!("half.{ending}:2:"), "nowhere"]);
        folder.write(&format!("lib/half.{ending}"), half);
        render().exits(0);
        assert_near(folder.image("out.png").get_pixel(0, 0).0, [128; 3]);
        assert_mentions(&String::from_utf8(folder.read("report.json")).unwrap(), &[&format!("half.{ending}")]);
    }
    folder.write("loop.frag", "#include \"loop.frag\"\n#include \"loop.frag\"");
    folder.run("check loop.frag").exits(1).says(&["include itself"]);
    folder.write("out.frag", "#include \"../outside.glsl\"");
    folder.run("check out.frag").exits(1).says(&["outside the folders"]);
}

#[test]
fn watched_values_are_listed_in_order() {
    let folder = Folder::new();
    folder.write("a.frag", "void mainImage(out vec4 c, vec2 at) {\nfor (int i = -1; i < 1; i++) watch(ivec2(i,  at.x));\nwatch(mat2(1, 2, 3, at.y)); watch(at.x > 0.);\nc = vec4(intBitsToFloat(0x7fc00000 + iFrame), 1. / iTime, 0, 1); }");
    folder.write("a.wgsl", "fn fragment(in: Fragment) -> vec4f {\nfor (var i = -1; i < 1; i++) { watch(vec2(i,  i32(in.pixel.x))); }\nwatch(mat2x2f(1, 2, 3, 8 - in.pixel.y)); watch(seen());\nreturn vec4f(bitcast<f32>(0x7fc00000u + frame.index), 1 / frame.time, 0, 1); }\nfn vertex(in: Vertex) -> Vertex { seen(); return in; } fn seen() -> bool { if frame.time > 1 { watch(1); } return true; }");
    for file in ["a.frag", "a.wgsl"] {
        let fragment = &folder.ok(&format!("explain {file} --size 8x8 --pixel 3,7 --json")).json()["fragments"][0];
        let listed: Vec<_> = fragment["watches"]
            .as_array()
            .unwrap()
            .iter()
            .map(|watch| json!([watch["line"], watch["value"]]))
            .collect();
        assert_eq!(json!(listed), json!([[2, [-1, 3]], [2, [0, 3]], [3, [1.0, 2.0, 3.0, 0.5]], [3, [1]]]), "{file}");
        assert_eq!(
            (&fragment["watches"][0]["file"], &fragment["not_finite"]),
            (&json!(file), &json!({ "r": "NaN", "g": "Infinity" }))
        );
    }
    assert_mentions(
        &folder.ok("explain a.frag --size 8x8 --pixel 3,7").text(),
        &["a.frag:2  ivec2(i, at.x) = (-1, 3)", "at.x > 0. = true", "NaN in red, infinity in green"],
    );
    folder.write(
        "e.rhai",
        "selectScene(ListNode()); addEffect(Shader::createShader(`#define mainImage(c, at) watch(at); c.r++`));",
    );
    let effect = &folder.ok("explain e.rhai --size 8x8 --pixel 3,7 --json").json()["effects"][0];
    assert_eq!((&effect["watches"][0]["value"], &effect["result"]), (&json!([3.5, 0.5]), &json!([1.0, 0.0, 0.0, 0.0])));
    folder.write("a.frag", "float watch(float x) { return x / 2.; } void main() { gl_FragColor = vec4(watch(1.)); }");
    assert_eq!(folder.ok("explain a.frag --pixel 0,0 --json").json()["fragments"][0]["watches"], json!([]));
}

#[test]
fn errors_speak_glsl_at_the_users_line() {
    let folder = Folder::new();
    for (line, words) in [
        ("vec3 v = vec3(1) * at;", "`*` does not work between a vec3 and a vec2"),
        ("float x = at;", "`x` needs a float, but this is a vec2"),
        ("float x = at.x % 2.;", "mod(a, b)"),
        ("c = vec4(at, 1);", "a vec4 needs 4 numbers, but is given 3"),
        ("c.x = at.z;", "a vec2 has no `z`"),
        ("c.x = smoothstpe(0., 1., at.x);", "did you mean `smoothstep`"),
        ("c.x = iTme;", "did you mean `iTime`"),
        ("c.xy = mix(at, c.xyz, .5);", "`mix` cannot be called with (vec2, vec3, float)"),
        ("c = texture(iChannel0, c.xyz);", "takes (sampler2D, vec2), not (sampler2D, vec3)"),
        ("if (at.x) c.x = 1.;", "a condition needs a bool"),
        ("iTime = 1.;", "it is a uniform"),
        ("c.xx = at;", "names a component twice"),
        ("float a[2]; a[2] = 1.;", "outside a float[2]"),
        ("c = vec4(1)", "a `;` is missing"),
        ("c.x = −1.;", "U+2212"),
        ("mainImage(c, at);", "calls itself"),
        ("double x;", "no `double`"),
        ("EmitVertex();", "wgpu has no geometry"),
        ("layout(triangles) in;", "wgpu has no geometry"),
        ("#error stop here", "stop here"),
        ("#if 1", "no `#endif`"),
        ("} float f() { 1.;", "has no `return`"),
        ("float3 v;", "vec3"),
        ("at /= iResolution;", ".xy"),
        ("c.x = u_time;", "uniform float u_time;"),
        ("#include <colorspace_fragment>", "three.js"),
        ("#iChannel0 \"a.png\"", "-D iChannel0="),
    ] {
        folder.write("a.frag", format!("void mainImage(out vec4 c, vec2 at) {{\n{line}\n}}"));
        let error = Script::load(folder.path("a.frag"), &Default::default()).err().unwrap().to_string();
        assert!(error.contains("a.frag:2:") && error.contains(words) && !error.contains("f32"), "{error}");
    }
    assert_refused("Shader::createShader(`void mainImage(vec4 c, vec2 at) { c.x = 1.; }`);", &["write `out`"]);
    assert_refused("Shader::createShader(`#define PI 3.;\nvoid main() { sin(PI * 2.); }`);", &["#define of `PI`"]);
    assert_refused("Shader::createShader(\"a\", \"b\", \"c\");", &["wgpu has no geometry"]);
    let sampler = pair(
        "void main() { gl_Position = ftransform(); }",
        "uniform samplerCube sky; uniform vec3 tint; void main() { gl_FragColor = texture(sky, tint); }",
    );
    assert_refused(
        &format!("scene += {sampler}.setUniform(\"sky\", Image(1, 1)); scene += pane(0, [1, 1, 1]);"),
        &["`sky` reads it as a cube"],
    );
    assert_refused(&format!("scene += {sampler}.setUniform(\"tint\", 1);"), &["`tint` as vec3,"]);
}
