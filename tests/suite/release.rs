//! What was written against a release keeps working. `tests/release/README.md` has the rules.

#[path = "../release/examples/build_scene.rs"]
mod build_scene;
#[path = "../release/examples/host_function.rs"]
mod host_function;
#[path = "../release/examples/surface.rs"]
mod surface;

use std::path::{Path, PathBuf};

use pellucid::{Script, ScriptOptions};
use serde_json::Value;

use crate::support::*;

fn frozen(name: &str) -> PathBuf {
    root().join("tests/release").join(name)
}

/// Each file's path from `folder`.
fn files_below(folder: &Path) -> Vec<String> {
    let below = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => files_below(&entry.path()).iter().map(|inner| format!("{name}/{inner}")).collect(),
            false => vec![name],
        }
    };
    std::fs::read_dir(folder).unwrap().map(Result::unwrap).flat_map(below).collect()
}

fn working_copy() -> Folder {
    let folder = Folder::new();
    for name in files_below(&frozen("")) {
        folder.write(&name, std::fs::read(frozen(&name)).unwrap());
    }
    folder
}

#[test]
fn scripts_and_lessons_keep_their_pictures_and_raise_no_warning() {
    let folder = working_copy();
    let pictures = files_below(&frozen("pictures"));
    let scripts: Vec<_> = pictures.iter().filter_map(|name| name.strip_suffix(".rhai.png")).collect();
    assert!(scripts.len() >= 44, "{}", scripts.len());
    for name in scripts {
        let options = ScriptOptions::new().size(160, 120).out_dir(folder.path("")).on_print(|_| {});
        let mut script = Script::load(folder.path(&format!("{name}.rhai")), &options).unwrap();
        let snapshot = script.frame(3).unwrap();
        let image = renderer().render(&snapshot, &script.render_options()).unwrap();
        assert_looks_like(image.as_bytes(), &frozen(&format!("pictures/{name}.rhai.png")));
        let warnings = script.take_warnings();
        assert!(warnings.is_empty(), "{warnings:?}");
    }
}

#[test]
fn the_manuals_samples_still_run() {
    let folder = working_copy();
    let samples = files_in(&folder.path("manual"), "rhai");
    assert!(samples.len() >= 14, "{}", samples.len());
    for sample in samples {
        Outcome::of(folder.command(["run", "--size", "32x24", "--deny-warnings"]).arg(sample)).exits(0);
    }
}

#[test]
fn rust_programs_compile_and_keep_their_pictures() {
    let folder = Folder::new();
    build_scene::main(&folder.path("build_scene.png")).unwrap();
    host_function::main(&folder.path("host_function.png")).unwrap();
    for name in ["build_scene.png", "host_function.png"] {
        assert_looks_like(&folder.image(name), &frozen(&format!("pictures/examples/{name}")));
    }
    surface::enums();
    surface::values();
    surface::functions();
}

/// Equal, but for the last digits of the numbers in them.
fn reads_alike(got: &str, want: &str) -> bool {
    let words = |text: &str| text.split([' ', ',', '(', ')', '[', ']', '}']).map(str::to_owned).collect::<Vec<_>>();
    let is_alike = |(got, want): (&String, &String)| match (got.parse::<f64>(), want.parse::<f64>()) {
        (Ok(got), Ok(want)) => got == want || (got - want).abs() <= 1e-5 * want.abs().max(1.0),
        _ => got == want,
    };
    let (got, want) = (words(got), words(want));
    got.len() == want.len() && got.iter().zip(&want).all(is_alike)
}

#[test]
fn every_script_name_gives_what_it_gave() {
    let folder = working_copy();
    let table = std::fs::read_to_string(frozen("calls.tsv")).unwrap();
    let calls: Vec<_> = table.lines().map(|row| row.split_once('\t').unwrap()).collect();
    assert!(calls.len() >= 900, "{}", calls.len());
    let report = |(call, _): &(&str, &str)| {
        format!("try {{ let it = {{ {call} }}; print(`${{type_of(it)}} ${{it}}`); }} catch {{ print(\"failed\"); }}\n")
    };
    let prelude = std::fs::read_to_string(frozen("prelude.rhai")).unwrap();
    folder.write("calls.rhai", std::iter::once(prelude).chain(calls.iter().map(report)).collect::<String>());
    let printed = folder.ok("run calls.rhai --size 8x6").text();
    assert_eq!(printed.lines().count(), calls.len());
    let changed: Vec<_> =
        calls.iter().zip(printed.lines()).filter(|((_, want), got)| !reads_alike(got, want)).collect();
    assert!(changed.is_empty(), "{changed:#?}");
}

#[test]
fn commands_keep_their_flags_and_exit_codes() {
    let folder = working_copy();
    let commands = std::fs::read_to_string(frozen("commands.txt")).unwrap();
    for (code, arguments) in commands.lines().skip(1).map(|line| line.split_once(' ').unwrap()) {
        let outcome = folder.run(arguments);
        assert_eq!(outcome.code, code.parse().ok(), "pellucid {arguments}\n{}", outcome.stderr);
    }
    #[cfg(target_os = "linux")]
    for arguments in ["scripts/blending.rhai --no-ui --paused", "view scripts/blending.rhai --size 640x480"] {
        folder.run(arguments).exits(3).says(&["cannot open a window"]);
    }
}

#[track_caller]
fn assert_keeps_keys(now: &Value, then: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(now), std::mem::discriminant(then), "{path} was {then} and is {now}");
    for (key, value) in then.as_object().into_iter().flatten() {
        assert_keeps_keys(
            now.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone")),
            value,
            &format!("{path}.{key}"),
        );
    }
    for (index, value) in then.as_array().into_iter().flatten().enumerate() {
        assert_keeps_keys(&now[index], value, &format!("{path}[{index}]"));
    }
}

#[test]
fn json_keeps_its_keys() {
    let folder = working_copy();
    folder.write("warns.rhai", "let half = 1/2; selectScene(ListNode());\nonFrame(|frame| assert(frame.index == 0));");
    let report = |arguments: &str, code| {
        folder.run(&format!("render {arguments} --size 8x6 --report r.json")).exits(code);
        serde_json::from_slice(&folder.read("r.json")).unwrap()
    };
    let explain =
        |flags: &str| folder.ok(&format!("explain scripts/blending.rhai --pixel 330,290 --json{flags}")).json();
    let outputs = [
        ("explain", explain("")),
        ("explain-weighted", explain(" --transparency weighted")),
        ("blend", folder.ok("blend --src 1,0,0,0.5 --dst 0,0,1,1 --json").json()),
        ("report", report("scripts/starter.rhai --sweep alpha=0,1 -o {alpha}.png", 0)),
        ("report-failed", report("warns.rhai --frames 0-1 -o ##.png", 1)),
    ];
    for (name, now) in outputs {
        let then = serde_json::from_slice(&std::fs::read(frozen(&format!("json/{name}.json"))).unwrap()).unwrap();
        assert_keeps_keys(&now, &then, name);
    }
}

#[test]
fn files_that_were_written_read_as_they_were_meant() {
    let folder = working_copy();
    for name in ["clear.exr", "clear.webp"] {
        folder.ok(&format!("compare files/clear.png files/{name} --tolerance 0"));
    }
}
