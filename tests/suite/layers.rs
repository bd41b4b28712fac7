//! The folders of `src/` import one way, and the outside is reached only where `docs/architecture.md` says.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::support::*;

/// Each folder, and those that it may use. It names only folders above it.
const LAYERS: [(&str, &str); 20] = [
    ("base", ""),
    ("scene", "base"),
    ("text", "base scene"),
    ("shader", "base scene"),
    ("draw_list", "base scene shader"),
    ("advice", "base scene shader draw_list"),
    ("assets", "base scene"),
    ("script", "base scene text shader draw_list advice assets"),
    ("session", "base scene script"),
    ("service", "base assets script"),
    ("course", "base script"),
    ("prose", "script service"),
    ("gpu", "base scene"),
    ("render", "base scene shader draw_list gpu"),
    ("explain", "base scene shader draw_list gpu render"),
    ("system", "base scene assets script render"),
    ("output", "base scene text draw_list assets script service course prose render explain system"),
    ("web", "base scene draw_list assets script session service course prose gpu render explain"),
    ("window", "base scene text draw_list assets script session service course prose gpu render explain system"),
    ("cli", "base scene draw_list assets script session service course render explain system output window"),
];

/// What only some folders may name.
const RESERVED: [(&str, &str); 7] = [
    ("wgpu::", "gpu render explain web window"),
    ("rhai::", "script"),
    ("std::fs", "system output window cli"),
    ("std::thread", "system output window cli"),
    ("std::process", "system output web window cli"),
    ("Instant", "system output window cli"),
    ("pollster::", "render window"),
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Each line of code in a folder, with its place.
fn code_in(folder: &str) -> Vec<(String, String)> {
    let lines = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.lines().zip(1..).filter(|(line, _)| !line.trim_start().starts_with("//"));
        code.map(|(line, number)| (format!("{}:{number}", path.display()), line.to_owned())).collect::<Vec<_>>()
    };
    sources(&root().join("src").join(folder)).into_iter().flat_map(lines).collect()
}

#[test]
fn folders_import_only_from_those_above_them() {
    let folders = std::fs::read_dir(root().join("src"))
        .unwrap()
        .map(|entry| entry.unwrap())
        .filter(|entry| entry.path().is_dir());
    let folders: BTreeSet<String> = folders.map(|entry| entry.file_name().into_string().unwrap()).collect();
    assert_eq!(folders, LAYERS.iter().map(|(name, _)| (*name).to_owned()).collect());
    let mut faults = Vec::new();
    for (index, (folder, allowed)) in LAYERS.into_iter().enumerate() {
        assert!(
            allowed.split_whitespace().all(|used| LAYERS[..index].iter().any(|(above, _)| *above == used)),
            "{folder}"
        );
        for (place, line) in code_in(folder) {
            let used = line
                .split("crate::")
                .skip(1)
                .filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next());
            let is_wrong = |used: &&str| *used != folder && !allowed.split_whitespace().any(|name| name == *used);
            faults.extend(used.filter(is_wrong).map(|used| format!("{place} uses crate::{used}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn only_the_outer_folders_touch_files_threads_and_clocks() {
    let mut faults = Vec::new();
    for (folder, _) in LAYERS {
        let forbidden = RESERVED.iter().filter(|(_, owners)| !owners.split_whitespace().any(|owner| owner == folder));
        for (place, line) in code_in(folder) {
            faults.extend(
                forbidden
                    .clone()
                    .filter(|(name, _)| line.contains(name))
                    .map(|(name, _)| format!("{place} names {name}")),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_wgpu_object_has_a_label() {
    let code = ["gpu", "render", "window"].map(code_in).concat();
    let is_unlabelled = |line: &str| {
        line.contains("label: None")
            || (["create_", "begin_"].iter().any(|word| line.contains(word)) && line.contains("(&Default::default())"))
    };
    let faults: Vec<_> = code.iter().filter(|(_, line)| is_unlabelled(line)).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
