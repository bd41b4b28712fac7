//! Seeded property tests: whatever comes in, the answer is a picture or an error that names the place.

use pellucid::{Limit, Limits, Script, ScriptOptions};

use crate::support::*;

/// Loads, takes two frames and draws. A panic that the product caught would show in its message.
pub fn survive(path: &std::path::Path, draws: bool) -> Result<(), pellucid::Diagnostic> {
    let limits =
        Limits::default().with(Limit::Vertices, 20_000).with(Limit::TextureSize, 300).with(Limit::ImageSize, 900);
    let mut script = Script::load(
        path,
        &ScriptOptions::new().limits(limits).size(8, 8).out_dir(path.parent().unwrap()).on_print(|_| {}),
    )?;
    let snapshot = script.frame(1)?;
    if draws {
        renderer().render(&snapshot, &raw(8, 8)).unwrap();
    }
    Ok(())
}

/// Each call in the manual's reference: its receiver's section, its name, and its parameters' types.
fn calls() -> Vec<(Option<&'static str>, &'static str, Vec<&'static str>)> {
    let (mut section, mut calls) = ("", Vec::new());
    for line in include_str!("../../docs/reference.md").lines().take_while(|line| *line != "## Rhai's own functions") {
        section = line.strip_prefix("## ").unwrap_or(section);
        for call in line
            .strip_prefix("| `")
            .and_then(|row| row.split_once("` | "))
            .into_iter()
            .flat_map(|(calls, _)| calls.split("`<br>`"))
        {
            let Some((name, rest)) = call.split_once('(') else { continue };
            let types = rest
                .split(')')
                .next()
                .unwrap()
                .split(", ")
                .filter_map(|parameter| parameter.split_once(": "))
                .map(|(_, ty)| ty)
                .collect();
            calls.push((name.starts_with('.').then_some(section), name, types));
        }
    }
    calls
}

const PRELUDE: &str = r#"let pool = #{ Vec2: Vec2(1, 2), Vec3: Vec3(0, 1, 0), Vec4: Vec4(0, 1, 0, 1), Keyframes: keyframes([[0, 1], [1, 2]]), Array: [1, 2.5], Color4f: Color4f(1, 0, 0, 0.5), Color4ub: Color4ub(1, 2, 3), Box: Box(0, 0, 0, 1, 1, 1), Rect: Rect(0, 0, 1, 1),
    Line3: Line3([0, 0, 0], [0, 1, 0]), Sphere: Sphere([0, 0, 0], 1), SRT: SRT(), Matrix4x4: Matrix4x4(), MeshBuilder: MeshBuilder().addSphere(3, 3), Mesh: createTorus(1, 2, 3, 3),
    VertexDescription: VertexDescription(), ListNode: scene, GeometryNode: pane(0, [1, 1, 1, 0.5]), PathNode: PathNode(), CameraNode: camera, LightNode: LightNode(), Node: ListNode(), InstancesNode: InstancesNode(createBox(1), 3), TextNode: TextNode("a\nb"), LineNode: LineNode([[0, 0], [1, 1], [0, 1]], #{ dash: true, arrow: "both" }),
    Shader: Shader::createShader("struct Uniforms { alpha: f32 } fn fragment(in: Fragment) -> vec4f { return shade(in) * uniforms.alpha; }"), Uniform: Uniform("alpha", 1),
    Texture: createChessTexture(3, 5, 1), BlendingParameters: BlendingParameters(), AlphaTestParameters: AlphaTestParameters(), PolygonModeParameters: PolygonModeParameters(),
    SceneManager: getSceneManager(), FrameContext: frameContext, Rand: Rand, State: MaterialState(), Image: loadImage("t.png"), Frame: (),
    RenderTarget: RenderTarget(#{ size: [4, 4], colors: 2 }), TextureProcessor: TextureProcessor(), RenderingContext: renderingContext };
    pool.Pass = addPass(#{ target: pool.RenderTarget });
    for state in [LightingState(pool.LightNode), MaterialState(), AlphaTestState(), DepthState(), CullFaceState(), PolygonModeState(), PointParameterState(), GroupState(),
        TransparencyRenderer(), BlendingState(), TextureState(pool.Texture), ShaderState(), ShaderUniformState(), StencilState(), ColorMaskState(), PolygonOffsetState(),
        ClipPlaneState([0, 0, 0], [0, 1, 0]), ScissorState(), LineState(3), BillboardState(), PbrMaterialState()] { pool[state.getTypeName()] = state; scene += state; }
    scene += pool.GeometryNode; scene += GeometryNode(pool.Mesh); scene += pool.Node; scene += pool.TextNode; scene += pool.InstancesNode; getOverlay().addChild(pool.LineNode);
"#;

fn argument(rng: &mut fastrand::Rng, ty: &str) -> String {
    let pick = |rng: &mut fastrand::Rng, choices: &str| {
        rng.choice(choices.split("; ").collect::<Vec<_>>()).unwrap().to_owned()
    };
    let ty = rng.choice(ty.split(" or ").collect::<Vec<_>>()).unwrap();
    match if rng.u8(..12) == 0 { "any" } else { ty } {
        "number" => pick(rng, "0; 1; -1; 0.5; 3; 90; 1e-30; 3e38; -3e38; 1e300; 0.0 / 0.0; 9223372036854775807"),
        "int" => pick(rng, "0; 1; 2; 3; 7; -1; 255; 4294967295; 9223372036854775807"),
        "bool" => pick(rng, "true; false"),
        "string" => pick(
            rng,
            r##""";  "alpha"; "incr"; "back"; "fog"; "exact"; "weighted"; "nearest"; "t.png"; "m.glb"; "m.obj"; "é"; "#ff00é"; "..""##,
        ),
        "closure" => pick(
            rng,
            "|| (); |a| a; |a, b, c| 1; |n| destroy(n); |n| n.getParent().removeChild(n); |n| selectScene(n); |n| n.removeStates(); |n| 3",
        ),
        "array" => pick(rng, "[]; [0]; [1, 2, 3]; [pool.Mesh, pool.Mesh]; [[0, 0, 0], [1, 1, 1]]; [[[[[1]]]]]"),
        "map" => pick(
            rng,
            "#{}; #{ size: [0, 1] }; #{ min: 2, max: 1 }; #{ choices: [] }; #{ samples: 3 }; #{ fps: 1e300 }; #{ scale: 1e30 }; #{ cube: true }; #{ viewport: Rect(-3e38, 2, 3e38, 1) }; #{ target: pool.RenderTarget, clear: false, state: pool.StencilState }; #{ shader: pool.Shader, textures: [pool.Texture], viewport: pool.Rect }",
        ),
        "Vec3" => pick(rng, "[0, 0, 0]; [0, 1, 0]; [1, -2, 3]; [3e38, 3e38, 0]; pool.Vec3"),
        "Node" => pick(
            rng,
            "scene; camera; getRootNode(); getDolly(); getDefaultLight(); pool.Node; pool.GeometryNode; pool.LightNode; pool.TextNode; pool.LineNode; getOverlay()",
        ),
        "State" => pick(rng, "pool.State; pool.GroupState; pool.LightingState; pool.ShaderState"),
        "any" => {
            pick(rng, "(); 1; 0.5; true; \"x\"; [1, 2]; #{}; scene; pool.Mesh; pool.Matrix4x4; pool.Color4f; || 1")
        }
        other => format!("pool.{other}"),
    }
}

#[test]
fn generated_scripts_over_the_whole_api_never_panic() {
    let (mut calls, folder) = (calls(), Folder::new());
    // These open a device of their own each time, which would make the test slow.
    calls.retain(|(_, name, _)| !matches!(*name, "render" | ".process" | ".execute" | ".toImage" | "saveTexture"));
    assert!(calls.len() > 500, "{}", calls.len());
    folder.write("t.png", crate::textures::encoded(&crate::textures::marked(), image::ImageFormat::Png));
    let mut completed = 0;
    for seed in 0..400 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let statement = |_| {
            let (section, name, types) = &calls[rng.usize(..calls.len())];
            let receiver = section.map_or(String::new(), |section| argument(&mut rng, section));
            let arguments: Vec<_> = types.iter().map(|ty| argument(&mut rng, ty)).collect();
            format!("try {{ let it = {receiver:0}; let made = it{name}({}); pool[type_of(made)] = made; if type_of(made) == \"State\" {{ scene += made; }} }} catch {{ }}\n", arguments.join(", "))
                .replace("let it = ; let made = it", "let made = ")
        };
        let body: String = (0..60).map(statement).collect();
        match survive(&folder.write_scene(&format!("{PRELUDE}{body}")), seed % 4 == 0) {
            Ok(()) => completed += 1,
            Err(error) => assert!(
                !error.message().contains("could not go on") && !error.message().contains("syntax"),
                "seed {seed}: {error}"
            ),
        }
    }
    assert!(completed > 100, "only {completed} scripts got as far as a frame");
}
