//! The input log, its callbacks, and `pick`.

use crate::support::*;

const LOG: &str = r#"{ "version": 1, "events": [
    { "frame": 3, "type": "pointer", "x": 0.5, "y": 1, "down": true },
    { "frame": 1, "type": "pointer", "x": 0.25, "y": 0.5, "down": true },
    { "frame": 1, "type": "key", "key": "ArrowLeft", "down": true },
    { "frame": 2, "type": "key", "key": "left", "down": true },
    { "frame": 3, "type": "pointer", "x": 0.5, "y": 1, "down": false },
    { "frame": 3, "type": "key", "key": "left", "down": false } ] }"#;

const LISTENER: &str = "configure(#{ size: [200, 100], frames: 4 });
    onClick(|event| print(`click ${event.x} ${event.y}`)); onDrag(|event| print(`drag ${event.dx} ${event.dy}`)); onKey(|event| print(`${event.key} ${event.down}`));
    onFrame(|frame| print(`${frame.index}: ${frame.mouse.x} ${frame.mouse.down} ${frame.isKeyDown(\"Left\")}`));";

const HEARD: &str = "0: 0.0 false false\nclick 50.0 50.0\nleft true\n1: 50.0 true true\n2: 50.0 true true\ndrag 50.0 50.0\nleft false\n3: 100.0 false false\n";

#[test]
fn events_come_before_their_frame_under_every_command_and_at_any_size() {
    let folder = Folder::with_scene(&format!("scene += pane(0, [1, 1, 1]); {LISTENER}"));
    folder.write("log.json", LOG);
    for command in [
        "check scene.rhai",
        "render scene.rhai -o a.gif --size 20x10",
        "render scene.rhai -o a.png --frames 3",
        "export scene.rhai -o a.stl --frame 3",
    ] {
        assert_eq!(folder.ok(&format!("{command} --input log.json")).text(), HEARD, "{command}");
    }
    folder.ok("explain scene.rhai --pixel 0,0 --frame 3 --input log.json").says(&[HEARD]);
    for (how, bytes) in as_people_save(LOG) {
        folder.write("log.json", bytes);
        assert_eq!(folder.ok("check scene.rhai --input log.json").text(), HEARD, "{how}");
    }
    assert_refused("onFrame(|frame| frame.isKeyDown(\"spcae\"));", &["did you mean `space`"]);
}

#[test]
fn a_damaged_or_newer_log_is_refused_with_its_place() {
    let folder = Folder::with_scene("");
    for (log, words) in [
        (LOG[..150].to_owned(), &["not valid JSON", "log.json:3"][..]),
        (LOG.replace("\"version\": 1", "\"version\": 2"), &["version 2", "newer Pellucid"]),
        (LOG.replace("\"version\": 1,", ""), &["`version` is missing"]),
        (LOG.replace("\"frame\": 2", "\"frame\": -2"), &["events[3]", "`frame`", "-2"]),
        (LOG.replace("\"x\": 0.25", "\"x\": \"a\""), &["events[1]", "`x`"]),
        (LOG.replace("\"key\", \"key\"", "\"kye\", \"key\""), &["events[2]", "did you mean `key`"]),
        (LOG.replace("ArrowLeft", "lfet"), &["events[2]", "did you mean `left`"]),
        ("[]".to_owned(), &["`version` is missing"]),
    ] {
        folder.write("log.json", log);
        folder.run("render scene.rhai -o a.png --input log.json").exits(1).says(words).says(&["log.json"]);
    }
    folder.run("check scene.rhai --input none.json").exits(1).says(&["none.json"]);
    assert_eq!(folder.names(""), ["log.json", "scene.rhai"]);
}

#[test]
fn pick_finds_what_is_seen() {
    holds(
        "configure(#{ size: [100, 100] });
        let far = pane(-2, [1, 1, 1]); let near = poly([[-1, -1, 2], [0, -1, 3], [0, 1, 3], [-1, 1, 2]], [1, 1, 1]); scene += near; scene += far;
        let hit = pick(25, 25); assert(hit.node == near && hit.instance == ()); near(hit.position, Vec3(-0.5, 0.5, 2.5)); near(hit.normal, Vec3(-1, 0, 1).normalize());
        assert(pick(75, 50).node == far && pick(101, 50) == ());
        for state in [CullFaceState(\"front\"), ClipPlaneState([0, 0, 0], [1, 0, 0]), ColorMaskState(false)] { near += state; assert(pick(25, 25).node == far); near -= state; }
        near.setPosition(0, 0, 7); assert(pick(25, 25).node == far);

        let line = LineNode([[0, 0.8], [1, 0.8]], #{ width: 8 }); let label = TextNode(\"a b\", #{ size: 0.3 }); scene += line; scene += label;
        assert(pick(75, 13).node == line && pick(75, 15).node == far && pick(50, 50).node == label);
        scene += InstancesNode(createBox(0.1), 3).setPosition(2, [0.5, -0.5, 0]); assert(pick(75, 75).instance == 2);
        let button = rect(70, 70, 80, 80, 0, [1, 1, 1]); getOverlay().addChild(button); assert(pick(75, 75).node == button);",
    );
    holds(
        "setActiveCamera(CameraNode(90).setPosition([1e7, 0, 0])); configure(#{ size: [200, 100] });
        scene += GeometryNode(createPlane(99, 99)).setPosition([1e7, -1, 0]); let hit = pick(100, 75);
        near(hit.position.z, -2); near(hit.normal, Vec3(0, 1, 0)); assert(pick(100, 25) == ());",
    );
}
