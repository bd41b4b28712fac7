//! Counts draw calls and uploads, so that batching cannot silently get worse.

use pellucid::{DeviceOptions, Renderer, Stats};

use crate::support::*;

/// Calls `node(i)` 2,000 times and places what it gives. The counts are those of frames 0 and 1.
fn stats(setup: &str, node: &str) -> [Stats; 2] {
    let body = format!(
        "let cube = createBox(Box(0, 0, 0, 0.02, 0.02, 0.02)); let ball = createSphere(3, 4); {setup}
        for i in 0..2000 {{ scene += {node}.moveRel([i % 50 / 26.0 - 0.95, i / 50 / 21.0 - 0.95, i * 0.001]); }}"
    );
    let (mut script, mut renderer) =
        (Folder::new().load(&body).unwrap(), Renderer::new(&DeviceOptions::default()).unwrap());
    [0, 1].map(|frame| {
        renderer.render(&script.frame(frame).unwrap(), &raw(32, 32)).map(|_| renderer.take_stats()).unwrap()
    })
}

#[test]
fn plain_scenes_are_one_draw_call_and_upload_nothing_twice() {
    let scenes = [
        ("", "GeometryNode(cube).addState(MaterialState([i / 2000.0, 0, 0]).setShininess(i))"),
        ("", "GeometryNode(cube).addState(BlendingState(\"alpha\")).addState(CullFaceState())"),
        ("scene += TransparencyRenderer();", "GeometryNode(cube).addState(MaterialState([1, 0, i / 2000.0, 0.5]))"),
        ("", "GeometryNode(createBox(Box(0, 0, 0, 0.01, 0.01, i * 0.0001)))"),
        (
            "scene += TransparencyRenderer(\"exact\");",
            "GeometryNode(if i % 2 == 0 { cube } else { ball }).scale(0.02).setOpacity(0.5)",
        ),
    ];
    for (setup, node) in scenes {
        let [first, second] = stats(setup, node);
        assert!((first.nodes, first.draw_calls) == (2000, 1) && first.uploads <= 8, "{node}: {first:?}");
        assert_eq!((second.draw_calls, second.uploads, second.pipelines_created), (1, 0, 0), "{node}");
    }
}

#[test]
fn moving_nodes_uploads_no_geometry() {
    for node in ["GeometryNode(cube)", "GeometryNode(createBox(Box(0, 0, 0, 0.01, 0.01, 0.01)))"] {
        let [_, moved] = stats("onFrame(|| scene.getChild(5).moveRel([0.001, 0, 0]));", node);
        assert!(moved.uploads == 1 && moved.uploaded_bytes <= 2000 * 128, "{node}: {moved:?}");
    }
}

#[test]
fn nodes_outside_the_picture_are_left_out() {
    let [first, _] = stats("scene.moveRel([1, 0, 0]);", "GeometryNode(cube)");
    assert!((1000..1250).contains(&first.nodes), "{first:?}");
}

#[test]
fn merging_keeps_the_order_and_every_pixel() {
    // Giving every other node a state that changes nothing keeps each in a draw call of its own.
    let picture = |apart: bool| {
        let body = format!(
            r#"scene += BlendingState("alpha").setBlendDepthMask(false);
            for i in 0..60 {{
                let node = GeometryNode(createSphere(3 + i % 3, 5)).scale(0.4).moveRel([Rand::uniform(-1, 1), Rand::uniform(-1, 1), 0]);
                node += MaterialState([Rand::uniform(0, 1), 0.5, Rand::uniform(0, 1), 0.6]).setSpecular([1, 1, 1]).setShininess(i);
                if {apart} && i % 2 == 0 {{ node += PointParameterState(2); }}
                scene += node;
            }}"#
        );
        let (snapshot, mut renderer) = (Folder::new().load(&body).unwrap().frame(0).unwrap(), renderer());
        renderer.take_stats();
        (renderer.render(&snapshot, &raw(48, 48)).unwrap(), renderer.take_stats().draw_calls)
    };
    let ((merged, one), (separate, many)) = (picture(false), picture(true));
    assert_eq!((one, many), (1, 60));
    assert_eq!(merged.as_bytes(), separate.as_bytes());
}

#[test]
fn a_scene_that_is_submitted_in_portions_is_drawn_once_and_whole() {
    let cells = "scene += BlendingState(\"additive\"); let cell = rect(-1, -1, -0.992, -0.992, 0, Color4ub(100, 0, 0));
        let joined = MeshBuilder(); let mesh = cell.getMesh();
        for n in 0..62500 { let by = Vec3(n % 250, n / 250, 0) * 0.008;";
    let endings = [
        "scene += GeometryNode(mesh).moveRel(by); }",
        "joined.setTransformation(Matrix4x4().translate(by)).addMesh(mesh); } scene += GeometryNode(joined.buildMesh());",
    ];
    for (ending, samples) in endings.into_iter().zip([1, 4]) {
        let mut options = raw(250, 250);
        options.samples = samples;
        assert!(
            pixels(&Folder::new().draw(&format!("{cells} {ending}"), &options)).iter().all(|pixel| pixel[0] == 100)
        );
    }
}
