//! What `explain` says of vertices, textures and lights, and of a pixel that stays empty.

use serde_json::{Value, json};

use crate::support::*;

fn explained(body: &str) -> Value {
    Folder::with_scene(body).ok("explain scene.rhai --size 5x5 --pixel 2,2 --json").json()
}

#[track_caller]
fn assert_numbers(got: &Value, want: &[f64]) {
    let numbers = got.as_array().map_or(vec![got], |all| all.iter().collect());
    assert!(
        numbers.len() == want.len()
            && numbers.iter().zip(want).all(|(got, want)| (got.as_f64().unwrap() - want).abs() < 0.01),
        "{got} for {want:?}"
    );
}

#[test]
fn shares_are_corrected_for_perspective() {
    // The view's axis meets it at 0.5 a + 0.25 b + 0.25 c.
    let body = "setActiveCamera(CameraNode(90).setNearFar(1, 9)); let mb = MeshBuilder();
        for p in [[0, 1, 0], [-2, -1, -2], [2, -1, -4]] { mb.position(p).texCoord0([p[0], p[2]]).addVertex(); }
        scene += GeometryNode(mb.buildMesh()).moveRel(0, 0, -2);";
    let fragment = &explained(body)["fragments"][0];
    assert_numbers(&fragment["barycentric"], &[0.5, 0.25, 0.25]);
    assert_numbers(&fragment["uv"], &[0.0, -1.5]);
    let first = &fragment["vertices"][0];
    for (key, want) in [
        ("object", &[0.0, 1.0, 0.0][..]),
        ("world", &[0.0, 1.0, -2.0]),
        ("clip", &[0.0, 1.0, 0.25, 2.0]),
        ("window", &[2.5, 1.25, 0.5625]),
    ] {
        assert_numbers(&first[key], want);
    }
}

#[test]
fn textures_and_lights_come_from_the_shader() {
    let lit = "let wall = GeometryNode(createRectangle(2, 2)); scene += wall; getDefaultLight().setCastShadows(true); scene += rect(1.5, 1.5, 2.5, 2.5, 2, [1, 1, 1]).addState(BlendingState());
        let chess = createChessTexture(40, 40, 1).createMipmaps();";
    let fragment = &explained(&format!("{lit} wall += TextureState(chess, 1);"))["fragments"][0];
    let (texture, light) = (&fragment["textures"][0], &fragment["lights"][0]);
    assert_eq!((&texture["unit"], &light["kind"]), (&json!(1), &json!("directional")));
    assert_numbers(
        &json!([texture["level"], texture["color"][0], light["n_dot_l"], light["shadow"], light["color"][0]]),
        &[3.0, 0.5, 3f64.powf(-0.5), 0.5, 0.5 + 0.4 / 3f64.sqrt()],
    );
    let fragment =
        &explained(&format!("{lit} wall += PbrMaterialState(#{{ occlusionTexture: chess }});"))["fragments"][0];
    assert_eq!(fragment["textures"][0]["map"], "occlusionTexture");
    assert_numbers(&fragment["lights"][0]["shadow"], &[0.5]);
}

#[test]
fn an_empty_pixel_names_what_came_nearest() {
    let aside = "scene += rect(0.4, -1, 1, 1, 0, [1, 1, 1]).setName(\"aside\");";
    for (more, reason) in [
        ("", "beside"),
        ("scene += pane(9.5, [1, 1, 1]).moveRel(0.1, 0, 0);", "near_plane"),
        ("scene += pane(-30, [1, 1, 1]).moveRel(0.1, 0, 0);", "far_plane"),
    ] {
        assert_eq!(explained(&format!("{aside} {more}"))["nearest"]["reason"], reason);
    }
    assert_mentions(
        &Folder::with_scene(aside).ok("explain scene.rhai --size 5x5 --pixel 2,2").text(),
        &["`aside` made at scene.rhai:1", "passes 1.0 pixels"],
    );
}
