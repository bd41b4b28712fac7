//! Shadows. The view looks straight down on a white floor, and a roof hangs outside it.

use pellucid::Transparency;

use crate::physical::encoded;
use crate::support::*;

/// The lamp stands 45° to the right, so the roof's shadow covers x from −0.6 to 0.
const SCENE: &str = "getDefaultLight().deactivate(); let lamp = LightNode(LightNode::DIRECTIONAL).setAmbientLightColor([0, 0, 0]).setDiffuseLightColor([1, 1, 1]);
    lamp.moveRel(400, 0, 400).lookAt([0, 0, 0]).setCastShadows(true).setExponent(0); scene += LightingState(lamp);
    let floor = GeometryNode(createRectangle(2, 2)).addState(MaterialState([1, 1, 1])); scene += floor;
    let roof = rect(1.4, -0.4, 2, 0.4, 2, [1, 1, 1]); scene += roof;";
const LIT: f64 = 255.0 * std::f64::consts::FRAC_1_SQRT_2;

/// In the shadow, and beside it.
#[track_caller]
fn assert_floor(more: &str, shadowed: [f64; 3], lit: f64) {
    let image = Folder::new().draw(&format!("{SCENE} {more}"), &raw(64, 64));
    for (x, y, want) in
        [(22, 32, shadowed), (15, 22, shadowed), (22, 10, [lit; 3]), (36, 32, [lit; 3]), (8, 32, [lit; 3])]
    {
        assert!(
            is_near(image.pixel(x, y).unwrap(), &want, 2.0),
            "{:?} at {x},{y} for {want:?}: {more}",
            image.pixel(x, y)
        );
    }
}

#[test]
fn every_kind_of_light_shadows_both_kinds_of_material() {
    for kind in ["DIRECTIONAL", "SPOT", "POINT"] {
        let lamp = format!("lamp.setLightType(LightNode::{kind}).setCutoff(1);");
        assert_floor(&lamp, [0.0; 3], LIT);
        assert_floor(&format!("{lamp} floor += PbrMaterialState(#{{ specular: 0 }});"), [0.0; 3], encoded(LIT / 255.0));
    }
    for switch in [
        "lamp.setCastShadows(false);",
        "roof.setCastShadows(false);",
        "scene.setReceiveShadows(false);",
        "lamp.setShadowBias(3);",
    ] {
        assert_floor(switch, [LIT; 3], LIT);
    }
    assert_floor("floor.setCastShadows(false); lamp.setShadowSize(256).setShadowSoftness(0);", [0.0; 3], LIT);
}

#[test]
fn what_is_translucent_lets_its_share_through() {
    let veiled = |alpha: f64| format!("roof += MaterialState([1, 0, 0, {alpha}]);");
    assert_floor(&format!("{} roof += BlendingState(\"alpha\");", veiled(0.25)), [0.75 * LIT; 3], LIT);
    assert_floor(&format!("{} roof += AlphaTestState(Comparison::GREATER, 0.5);", veiled(0.25)), [LIT; 3], LIT);
    assert_floor(&format!("{} roof += BlendingState(\"multiply\");", veiled(1.0)), [LIT, 0.0, 0.0], LIT);
    assert_floor("roof += PbrMaterialState(#{ baseColor: [0, 1, 0], transmission: 1 });", [0.0, 0.96 * LIT, 0.0], LIT);
    for method in [Transparency::Sorted, Transparency::Weighted, Transparency::Exact] {
        let two = format!(
            "scene += TransparencyRenderer(\"{method}\"); {} scene += roof.clone().moveRel(1, 0, 1);",
            veiled(0.5)
        );
        assert_floor(&two, [0.25 * LIT; 3], LIT);
        // The floor does not shadow itself.
        assert_floor(&format!("{two} floor.setOpacity(0.5);"), [0.125 * LIT; 3], 0.5 * LIT);
    }
}

#[test]
fn a_shader_casts_the_shadow_of_where_it_moves_the_vertices() {
    let wgsl = "`fn vertex(in: Vertex) -> Vertex { var out = in; out.position.y -= 3.0; return out; }`";
    let glsl = "`void main() { gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex - vec4(0, 3, 0, 0)); }`, `void main() { gl_FragColor = vec4(1); }`";
    for code in [wgsl, glsl] {
        assert_floor(
            &format!("roof.moveRel(0, 3, 0).addState(ShaderState(Shader::createShader({code})));"),
            [0.0; 3],
            LIT,
        );
    }
}

#[test]
fn what_nothing_covers_is_as_bright_as_without_shadows_at_any_scale() {
    for (scale, kind) in [(1e-3, 1), (1.0, 1), (1e4, 1), (1.0, 2), (1.0, 3)] {
        let body = |casts: bool| {
            format!(
                "let lamp = LightNode({kind}).moveRel(-3, 2, 1).lookAt([0, 0, 0]).setCutoff(50).setCastShadows({casts}); scene += LightingState(lamp); scene += lamp;
                scene += GeometryNode(createBox(400, 1, 400)).moveRel(0, -0.5, 0); scene.scale({scale});
                setActiveCamera(CameraNode(50).setNearFar(0.1 * {scale}, 500 * {scale}).moveRel(0, 2 * {scale}, 6 * {scale}).lookAt([0, 0, 0]));"
            )
        };
        let [with, without] = [true, false].map(|casts| Folder::new().draw(&body(casts), &raw(96, 96)));
        pixels(&with).iter().zip(pixels(&without)).for_each(|(with, without)| assert_near(*with, *without));
    }
}

#[test]
#[ignore = "needs both of Mesa's backends"]
fn explain_and_both_backends_see_the_same_shadow() {
    let folder =
        Folder::with_scene(&format!("{SCENE} roof += BlendingState(); floor += PbrMaterialState(#{{ specular: 0 }});"));
    for backend in ["vulkan", "gl"] {
        let history =
            folder.ok(&format!("explain scene.rhai --size 64x64 --pixel 22,32 --json --backend {backend}")).json();
        assert!((history["final"][0].as_f64().unwrap() * 255.0 - encoded(LIT / 510.0)).abs() < 2.0, "{history}");
    }
}
