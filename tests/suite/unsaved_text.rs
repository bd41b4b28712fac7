//! Scripts and their files need not be on the disk.

use pellucid::{Script, ScriptOptions};

use crate::support::*;

#[test]
fn text_runs_with_imports_and_assets_from_memory_and_from_the_disk() {
    let folder = Folder::new();
    folder.write("lib/green.rhai", "fn level() { 0.0 }");
    folder.write("lib/blue.txt", "0.4");
    let options = ScriptOptions::new()
        .file(folder.path("lib/green.rhai"), "fn level() { 1.0 }")
        .file(folder.path("new/red.txt"), "0.2");
    let text = format!(
        r#"{STAGE}import "lib/green" as green; assert(listFiles("lib").len() == 2);
        scene += pane(0, [parse_float(loadText(listFiles("new")[0])), green::level(), parse_float(loadText("lib/../lib/blue.txt"))]);"#
    );
    let mut script = Script::from_text(folder.path("unsaved.rhai"), &text, &options).unwrap();
    script.frame(2).unwrap();
    // Going back runs the same text again.
    assert_near(centre(&renderer().render(&script.frame(0).unwrap(), &raw(2, 2)).unwrap()), [51, 255, 102]);
    assert_eq!(folder.names(""), ["lib"]);
}

#[test]
fn its_errors_have_its_name_and_it_is_confined_like_any_other() {
    let error = |text: &str| Script::from_text("buffer.rhai", text, &ScriptOptions::new()).err().unwrap();
    assert_eq!(error("\n  oops();").location(), Some(("buffer.rhai", 2, 3)));
    assert_mentions(error(r#"loadText("../secret");"#).message(), &["outside"]);
}
