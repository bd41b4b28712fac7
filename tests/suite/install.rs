//! A binary must work from any folder with the checkout gone.

use std::process::Command;

use crate::support::*;

/// The paths in a source file's `include_str!` and `include_bytes!` calls; for a `concat!`, the folder it starts with.
fn embedded(source: &str) -> impl Iterator<Item = &str> {
    ["include_str!(", "include_bytes!("]
        .into_iter()
        .flat_map(|call| source.split(call).skip(1))
        .filter_map(|rest| rest.split('"').nth(1))
}

#[test]
fn the_package_holds_everything_that_is_built_into_the_binary() {
    let listing = Outcome::of(
        Command::new(env!("CARGO")).args(["package", "--list", "--allow-dirty", "--offline"]).current_dir(root()),
    )
    .exits(0)
    .text();
    let packaged: Vec<_> = listing.lines().filter_map(|name| root().join(name).canonicalize().ok()).collect();
    let mut found = 0;
    for source in packaged.iter().filter(|path| {
        path.extension().is_some_and(|extension| extension == "rs")
            && path.components().any(|part| part.as_os_str() == "src")
    }) {
        let text = std::fs::read_to_string(source).unwrap();
        assert!(!text.contains("CARGO_MANIFEST_DIR"), "{} looks for the checkout", source.display());
        for name in embedded(&text) {
            let wanted = source.with_file_name(name).canonicalize().unwrap();
            assert!(packaged.iter().any(|path| path.starts_with(&wanted)), "{name} is not in the package");
            found += 1;
        }
    }
    assert!(found > 15, "{found}");
}
