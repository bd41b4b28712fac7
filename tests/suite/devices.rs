//! Graphics devices at their worst, through `faulty_driver.rs`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::*;

/// Makes the command see only the faulty driver, and `others`.
pub fn with_faults<'a>(command: &'a mut Command, faults: &str, others: &[PathBuf]) -> &'a mut Command {
    static MANIFEST: LazyLock<PathBuf> = LazyLock::new(|| {
        let (folder, source) = (Path::new(env!("CARGO_TARGET_TMPDIR")), root().join("tests/suite/faulty_driver.rs"));
        let (library, manifest) = (folder.join("libfaulty_driver.so"), folder.join("faulty_driver.json"));
        Outcome::of(
            Command::new("rustc").args(["--edition=2024", "--crate-type=cdylib", "-o"]).arg(&library).arg(source),
        )
        .exits(0);
        let text = serde_json::json!({ "file_format_version": "1.0.0", "ICD": { "api_version": "1.1.230", "library_path": library } });
        std::fs::write(&manifest, text.to_string()).unwrap();
        manifest
    });
    let drivers = std::env::join_paths([&*MANIFEST].into_iter().chain(others)).unwrap();
    command.env("VK_ICD_FILENAMES", &drivers).env("VK_DRIVER_FILES", drivers).env("FAULTY_DRIVER", faults)
}

fn run(folder: &Folder, faults: &str, arguments: &str) -> Outcome {
    Outcome::of(with_faults(&mut folder.command(arguments.split(' ')), faults, &[]))
}

#[test]
#[ignore = "needs Mesa's Vulkan driver"]
fn a_lost_device_is_exit_3_with_a_report_and_the_finished_frames() {
    let folder = Folder::with_scene(&format!(
        "configure(#{{ size: [8, 8] }}); scene += TransparencyRenderer(); {CROSSED} allow(\"sorted-crossing\");"
    ));
    for flags in ["", " --transparency exact", " --transparent"] {
        for submission in 1..=8 {
            let arguments = format!("render scene.rhai --frames 0-9 -o out/#.png --report r.json{flags}");
            run(&folder, &format!("lose={submission}"), &arguments).exits(3).says(&["lost"]);
            assert_mentions(&String::from_utf8(folder.read("r.json")).unwrap(), &["lost"]);
        }
    }
    assert!(folder.path("out/0.png").exists() && !folder.path("out/9.png").exists());
    run(&folder, "lose=1", "explain scene.rhai --pixel 4,4").exits(3).says(&["lost"]);
    folder.write_scene("render(); render();");
    run(&folder, "lose=3", "run scene.rhai").exits(3).says(&["lost"]);
}

#[test]
#[ignore = "needs both of Mesa's backends"]
fn the_next_adapter_is_tried_when_the_best_does_not_open() {
    let (folder, arguments) = (Folder::with_scene(""), "render scene.rhai --size 8x8 -o out.png --verbose");
    let mesas = files_in("/usr/share/vulkan/icd.d".as_ref(), "json");
    Outcome::of(with_faults(&mut folder.command(arguments.split(' ')), "discrete closed", &mesas))
        .exits(0)
        .says(&["driver: device", "on vulkan"]);
    run(&folder, "discrete closed", arguments).exits(0).says(&["on gl"]);
    run(&folder, "closed", &format!("{arguments} --backend vulkan")).exits(3).says(&["could not be opened"]);
}

#[test]
#[ignore = "needs Mesa's Vulkan driver"]
fn too_few_storage_buffers_are_named() {
    let folder = Folder::with_scene(CROSSED);
    let render = |method| {
        run(&folder, "two-buffers", &format!("render scene.rhai --size 8x8 -o out.png --transparency {method}"))
    };
    render("exact").exits(3).says(&["needs 5 storage buffers", "has 2", "weighted"]);
    render("weighted").exits(0);
    run(&folder, "two-buffers", "explain scene.rhai --size 8x8 --pixel 4,4").exits(0);
}

#[test]
#[ignore = "needs Mesa's Vulkan driver"]
fn discarded_fragments_stay_out_of_the_lists_where_discard_does_not_stop_writes() {
    let discarding = [
        r#"AlphaTestState("GREATER", 0.9)"#,
        r#"ShaderState(Shader::createShader("fn fragment(in: Fragment) -> vec4f { if in.uv.x >= 0 { discard; } return in.color; }"))"#,
    ];
    for state in discarding {
        let folder = Folder::with_scene(&format!(
            r#"setBGColor(0, 0, 1); scene += TransparencyRenderer("exact"); scene += BlendingState("opaque");
            scene += pane(0, [1, 0, 0, 0.5]).addState({state});"#
        ));
        run(&folder, "writes-on", "render scene.rhai --size 4x4 --samples 1 -o out.png").exits(0);
        assert_near(folder.image("out.png").get_pixel(2, 2).0, [0, 0, 255]);
        let story = run(&folder, "writes-on", "explain scene.rhai --size 4x4 --pixel 2,2 --json").exits(0).json();
        assert!(
            story["fragments"].as_array().unwrap().iter().all(|fragment| fragment["verdict"] != "drawn"),
            "{story}"
        );
    }
}

#[test]
#[ignore = "needs Mesa's Vulkan driver"]
fn a_gpu_gets_a_heavy_scene_in_several_submissions_with_the_same_picture() {
    let folder = Folder::with_scene(
        "let one = createRectangle(0.02, 0.02); for i in 0..12000 {
            let mesh = if i < 6000 { one } else { createRectangle(0.02, 0.03) };
            scene += GeometryNode(mesh).moveRel([Rand::uniform(-1, 1), Rand::uniform(-1, 1), i / 9000.0]).addState(MaterialState([i % 2, 0.5, 0, 0.5])); }",
    );
    for method in ["sorted", "weighted", "exact"] {
        let submissions = |faults: &str, flags: &str| {
            let arguments = format!("render scene.rhai --size 1024x1024 --samples 1 --transparency {method} {flags}");
            run(&folder, faults, &arguments).exits(0).stderr.matches("submission").count()
        };
        assert!(submissions("discrete", "-o gpu.png") >= submissions("", "-o software.png") + 2, "{method}");
        assert_eq!(folder.read("gpu.png"), folder.read("software.png"), "{method}");
    }
}

#[test]
#[ignore = "needs Vulkan's validation layers"]
fn the_shipped_scripts_pass_vulkans_validation() {
    let folder = Folder::new();
    let validated = |command: &str, script: &Path, flags: &str| {
        let mut command = folder.command([command.as_ref(), script]);
        command
            .args(flags.split(' '))
            .args(["--size", "64x48", "--backend", "vulkan"])
            .env("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
        let outcome = Outcome::of(command.env("VK_LOADER_DEBUG", "layer"))
            .exits(0)
            .says(&["Insert instance layer \"VK_LAYER_KHRONOS_validation"]);
        let said = format!("{}{}", outcome.text(), outcome.stderr);
        assert!(
            !said.contains("VUID") && !said.contains("Validation Error"),
            "{} {flags}:\n{}",
            script.display(),
            outcome.text()
        );
    };
    for script in
        ["", "states", "gallery", "course"].iter().flat_map(|name| files_in(&root().join("scripts").join(name), "rhai"))
    {
        validated("render", &script, "-o out.png");
    }
    for method in ["sorted", "weighted", "exact"] {
        let script = root().join("scripts/gallery/nested-glass.rhai");
        validated("render", &script, &format!("-o out.png --transparent --color-space linear --transparency {method}"));
        validated("explain", &script, &format!("--pixel 32,24 --transparency {method}"));
    }
}
