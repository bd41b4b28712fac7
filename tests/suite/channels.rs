//! Pictures of numbers: depth, normals, ids and overdraw.

use crate::everywhere::*;
use crate::support::*;

/// A wall 10 away on the left. Before its top, glass 7 away. On the right, a lit square that is turned 45°.
const SCENE: &str = r#"scene += rect(-1, -1, 0, 1, 0, [1, 1, 1]).setName("wall");
    let glass = rect(-1, 0, 0, 1, 3, [1, 1, 1, 0.5]); scene += glass;
    scene += GeometryNode(createRectangle(1, 1)).rotateLocal_deg(45, [0, 1, 0]).moveRel([0.5, 0.5, 0]);
    scene += pane(5, [1, 1, 1]).addState(AlphaTestState("never")); addEffect("vignette");"#;

fn numbers_at(folder: &Folder, arguments: &str) -> [[f32; 4]; 4] {
    folder.ok(&format!("render scene.rhai --size 16x16 -o out.exr --report report.json {arguments}"));
    let image = image::open(folder.path("out.exr")).unwrap().into_rgba32f();
    [(3, 12), (3, 3), (12, 3), (12, 12)].map(|place| image[place].0)
}

fn channels_hold_numbers(backend: &str) {
    let folder = Folder::with_scene(SCENE);
    for way in ["sorted", "exact --color-space linear --tone-mapping aces", "weighted --samples 1 --format rgba16f"] {
        let of = |channel: &str| {
            numbers_at(&folder, &format!("--backend {backend} --channel {channel} --transparency {way}"))
        };
        assert_floats(of("depth").map(|pixel| pixel[0]), [10.0, 7.0, 10.0625, 0.0], 1e-3);
        let ([wall, _, square, nothing], half) = (of("normal"), 0.5f64.sqrt());
        assert_floats(
            [&wall[..3], &square[..3], &nothing[..3]].concat(),
            [0.0, 0.0, 1.0, half, 0.0, half, 0.0, 0.0, 0.0],
            1e-3,
        );
        assert_floats(of("overdraw").map(|pixel| pixel[0]), [1.0, 2.0, 1.0, 0.0], 0.0);
        let ids = of("id").map(|pixel| pixel[0].to_string());
        let report: serde_json::Value = serde_json::from_slice(&folder.read("report.json")).unwrap();
        assert_eq!(
            ids.map(|id| report["ids"][id].as_str().unwrap_or("none").to_owned()),
            ["wall", "node at scene.rhai:3", "node at scene.rhai:4", "none"]
        );
    }
}

#[test]
fn exr_holds_each_channels_numbers() {
    channels_hold_numbers(&BACKENDS[0].to_string());
}

#[test]
#[ignore = "needs every backend of this system"]
fn channels_work_on_the_other_backends() {
    BACKENDS[1..].iter().for_each(|backend| channels_hold_numbers(&backend.to_string()));
}

#[test]
fn scripts_read_the_numbers_and_people_a_picture_of_them() {
    holds(&format!(
        r#"{SCENE} near(render(#{{ size: [16, 16], channel: "id" }}).getColor(3, 3).r, glass.getId());
           render(#{{ size: [16, 16], channel: "depth" }}).save("depth.exr"); near(loadImage("depth.exr").getColor(3, 12).g, 10);"#
    ));
    let folder = Folder::with_scene(SCENE);
    let bytes = |channel: &str| {
        folder.ok(&format!("render scene.rhai --size 16x16 --transparent --channel {channel} -o out.png"));
        [(3, 12), (3, 3), (12, 12)].map(|place| folder.image("out.png")[place].0)
    };
    let [wall, glass, nothing] = bytes("depth");
    assert!(glass[0] > wall[0] + 50 && wall[0] > 20 && nothing == [0; 4], "{wall:?} {glass:?}");
    assert_near(bytes("normal")[0], [127.5, 127.5, 255.0, 255.0]);
    for [wall, glass, nothing] in ["id", "overdraw"].map(bytes) {
        assert!(!is_near(wall, &glass.map(f64::from), 40.0) && nothing == [0; 4]);
    }
    assert_floats(numbers(&explained(SCENE, "--pixel 3,12 --channel depth")["final"]), [10.0], 1e-3);
}
