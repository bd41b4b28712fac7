//! A scene looks the same wherever it stands, whatever its size, and whatever was drawn before it.

use pellucid::{Image, RenderOptions, Script, ScriptOptions};

use crate::support::*;

/// Without the stage, so that the default camera frames the scene.
fn framed(folder: &Folder, script: &str) -> Image {
    let mut script = Script::load(folder.write("view.rhai", script), &ScriptOptions::new().size(96, 72)).unwrap();
    renderer().render(&script.frame(0).unwrap(), &RenderOptions::new(96, 72)).unwrap()
}

#[track_caller]
fn assert_alike(got: &Image, want: &Image, what: &str) {
    assert!(pixels(want).iter().any(|pixel| *pixel != pixels(want)[0]), "{what}: the picture is blank");
    let pairs = pixels(got).iter().zip(pixels(want));
    let differing = pairs.filter(|(got, want)| !is_near(**got, &want.map(f64::from), 3.0)).count();
    assert!(differing <= pixels(want).len() / 500, "{what}: {differing} pixels differ");
}

const SHINY: &str = "MaterialState([0.8, 0.4, 0.2]).setSpecular([1, 1, 1]).setShininess(20)";

#[test]
fn a_scene_far_from_the_origin_looks_as_it_does_there() {
    let folder = Folder::new();
    let wgsl = r#"Shader::createShader("fn fragment(in: Fragment) -> vec4f { return shade(in); }")"#;
    let glsl = r#"Shader::createShader("varying vec3 n; void main() { n = normalize(gl_NormalMatrix * gl_Normal); gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex; }", "varying vec3 n; void main() { gl_FragColor = vec4(n, 1.0); }")"#;
    let own_camera = "setActiveCamera(CameraNode().moveRel(place).moveRel([0.3, 1.1, 4.2]).lookAt(place));";
    let extras = [
        String::new(),
        own_camera.to_owned(),
        format!("ring += ShaderState({wgsl});"),
        format!("ring += ShaderState({glsl});"),
        "ring.setOpacity(0.5); scene += TransparencyRenderer(\"exact\");".to_owned(),
    ];
    for extra in extras {
        let at = |place: &str| {
            framed(&folder, &format!(
                "let place = {place}; let scene = ListNode().moveRel(place); selectScene(scene);
                let ring = GeometryNode(createTorus(0.5, 1.2, 32, 16)).moveRel([0.01, 0, 0]).addState({SHINY}); scene += ring;
                let lamp = LightNode().moveRel([0.1, 0.6, 0.3]); scene += lamp; scene += LightingState(lamp); {extra}"
            ))
        };
        for place in ["[1e6, 1e6, 1e6]", "[512345.678, 120.5, -5412345.321]", "[1.5e11, 0, 0]"] {
            assert_alike(&at(place), &at("[0, 0, 0]"), &format!("{place} {extra}"));
        }
    }
}

#[test]
fn shaders_see_the_true_world_however_far_the_camera_is() {
    for position in [
        "in.world_position",
        "camera.position",
        "camera.world_from_view[3]",
        "world_from_object[3]",
        "lights[1].position",
    ] {
        assert_centre(
            &format!(
                r#"scene.moveRel([1e6, 0, 0]); camera.moveRel([1e6, 0, 0]); scene += pane(0, [1, 1, 1]); scene += LightingState(LightNode().moveRel([1e6, 0, 0]));
            scene += ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f {{ return vec4f({position}.x / 5e6, -camera.view_from_world[3].x / 1e6, 0, 1); }}"));"#
            ),
            [51, 255, 0],
        );
    }
}

#[test]
fn a_scene_is_lit_the_same_at_any_scale() {
    let folder = Folder::new();
    for node in [
        "GeometryNode(createTorus(0.5, 1.2, 32, 16)).scale(s)",
        "GeometryNode(createTorus(0.5 * s, 1.2 * s, 32, 16))",
        "GeometryNode(createTorus(0.5, 1.2, 32, 16)).scale(-s, s, s)",
    ] {
        let at = |scale: &str| framed(&folder, &format!("let s = {scale}; selectScene({node}.addState({SHINY}));"));
        for scale in ["1e-15", "1e-10", "1e-4", "1e5", "1e10", "1e15"] {
            assert_alike(&at(scale), &at("1.0"), &format!("{node} at {scale}"));
        }
    }
}

#[test]
fn a_scene_is_framed_the_same_whatever_came_before() {
    let helpers = "fn cube(side) { GeometryNode(createBox(Box(0, 0, 0, side, side, side))) }";
    for (before, after) in [
        ("render(#{ scene: cube(4000), size: [8, 8] });", ""),
        ("render(#{ scene: cube(0.0001), size: [8, 8] });", ""),
        ("render(#{ scene: it, size: [4, 16] });", ""),
        ("frameScene(cube(4000));", "frameScene(it);"),
    ] {
        let script = |before: &str| format!("{helpers} let it = cube(1); {before} {after} selectScene(it);");
        assert_eq!(
            framed(&Folder::new(), &script(before)).as_bytes(),
            framed(&Folder::new(), &script("")).as_bytes(),
            "{before}"
        );
    }
}

#[test]
fn every_way_of_mirroring_the_view_gives_the_mirrored_picture() {
    let folder = Folder::new();
    let states = [
        "",
        "CullFaceState()",
        "TransparencyRenderer(), MaterialState([0.8, 0.4, 0.2, 0.5])",
        "CullFaceState(), PolygonModeState(\"point\")",
    ];
    for (lens, edge) in [("CameraNodeOrtho()", 2.0), ("CameraNode()", 0.4)] {
        for states in states {
            let view = |mirror: &str| {
                framed(&folder, &format!(
                "let ball = GeometryNode(createSphere(12, 12)).moveRel([0.5, 0.3, 0]).addState({SHINY}); selectScene(ball); for state in [{states}] {{ ball += state; }}
                let e = {edge:?}; let camera = {lens}.setClippingPlanes(-e, e, -e, e).moveRel([0, 0, 5]); setActiveCamera(camera); {mirror}"
            ))
            };
            let plain = image::RgbaImage::from_raw(96, 72, view("").as_bytes().to_vec()).unwrap();
            let (across, upside_down) =
                (image::imageops::flip_horizontal(&plain), image::imageops::flip_vertical(&plain));
            let ways = [
                ("camera.scale(-1, 1, 1);", &across),
                ("let rig = ListNode().scale(-1, 1, 1).addChild(camera);", &across),
                ("camera.setClippingPlanes(e, -e, -e, e);", &across),
                ("camera.setClippingPlanes(-e, e, e, -e);", &upside_down),
                ("camera.setClippingPlanes(e, -e, -e, e).scale(-1, 1, 1);", &plain),
            ];
            for (mirror, want) in ways {
                // The pattern of samples is not mirrored, so edges may differ.
                let got = view(mirror);
                let differing = pixels(&got)
                    .iter()
                    .zip(want.pixels())
                    .filter(|(got, want)| !is_near(**got, &want.0.map(f64::from), 3.0));
                assert!(differing.count() < 150, "{lens} {states} {mirror}");
            }
        }
    }
}

#[test]
fn frame_scene_fits_the_planes_of_a_new_camera() {
    let folder = Folder::new();
    for camera in ["CameraNode()", "CameraNodeOrtho()"] {
        let of_size = |size: f64| {
            framed(
                &folder,
                &format!(
                    "selectScene(GeometryNode(createBox(Box(0, 0, 0, {size:?}, {size:?}, {size:?})))); setActiveCamera({camera}); frameScene();"
                ),
            )
        };
        [0.3, 1e4].into_iter().for_each(|size| assert_alike(&of_size(size), &of_size(3.0), camera));
    }
}
