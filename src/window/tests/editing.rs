//! The editor: what is typed reaches the picture and the file, and is never lost.

use std::fs;

use egui::{Event, Key, Modifiers};

use super::*;
use crate::course::{COURSE, Progress};

const RED: &str = "quad.setColor(\"red\");";

impl Rig {
    fn text(&mut self) -> String {
        self.studio().editor.shown().unwrap().text().to_owned()
    }

    fn on_disk(&self) -> String {
        fs::read_to_string(self.script()).unwrap()
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.turn();
        self.turn();
    }

    fn append(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, Key::E);
        self.press(Modifiers::COMMAND, Key::ArrowDown);
        self.harness.event(Event::Text(text.to_owned()));
        self.turn();
    }
}

fn files(folder: PathBuf, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| crate::base::extension_of(path).starts_with(extension)).collect()
}

#[test]
fn the_picture_follows_typing_undo_and_redo_and_the_file_only_a_save() {
    let mut rig = Rig::new("");
    rig.append(RED);
    rig.shows([255, 0, 0]);
    rig.press(Modifiers::COMMAND, Key::Z);
    rig.shows([255, 255, 255]);
    rig.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    rig.shows([255, 0, 0]);
    assert_eq!(rig.on_disk(), STAGE);
    rig.press(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.on_disk(), format!("{STAGE}{RED}"));
    assert!(files(rig.folder.path().join("store/unsaved"), "").is_empty());
    rig.append(" let = ;");
    rig.reads("The last good picture");
    rig.reads("line 3");
}

#[test]
fn a_save_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = |text: &str| text.replace('\n', "\r\n").chars().map(|c| c as u8).collect();
    let forms: [fn(&str) -> Vec<u8>; 2] = [utf16, latin];
    for form in forms {
        let text = format!("{STAGE}// Un café très léger\n");
        let mut rig = Rig::with_file("scene.rhai", form(&text));
        rig.append("// déjà");
        rig.press(Modifiers::COMMAND, Key::S);
        assert_eq!(fs::read(rig.script()).unwrap(), form(&format!("{text}// déjà")));
    }
    let mut rig = Rig::with_file("scene.rhai", latin(&format!("{STAGE}// très léger")));
    rig.append(" λ");
    rig.press(Modifiers::COMMAND, Key::S);
    rig.click("Save as UTF-8");
    assert!(rig.on_disk().ends_with("\r\n// très léger λ"));
}

#[test]
fn a_change_from_outside_is_taken_over_or_offered_and_the_loser_is_kept() {
    for (answer, winner, loser) in
        [("Save mine over it", "// mine", "// theirs"), ("Take the disk's", "// theirs", "// mine")]
    {
        let mut rig = Rig::new("");
        rig.save(RED);
        rig.until("the new text", |rig| rig.text().ends_with(RED));
        rig.append("// mine");
        rig.save("// theirs");
        rig.press(Modifiers::COMMAND, Key::S);
        assert!(rig.on_disk().ends_with("// theirs") && rig.text().ends_with("// mine"));
        rig.click(answer);
        assert!(rig.on_disk().ends_with(winner) && rig.text().ends_with(winner));
        assert!(fs::read_to_string(rig.folder.path().join("store/set-aside/1-scene.rhai")).unwrap().ends_with(loser));
    }
}

#[test]
fn edits_outlast_a_crash_also_if_the_file_changes_meanwhile() {
    let mut rig = Rig::new("");
    rig.append(RED);
    let mut rig = rig.crash(|_| {});
    rig.reads("Your unsaved edits from last time are back.");
    rig.shows([255, 0, 0]);
    let mut rig = rig.crash(|folder| fs::write(folder.join("scene.rhai"), "// theirs").unwrap());
    rig.reads("has changed on the disk");
    assert_eq!((rig.text(), rig.on_disk()), (format!("{STAGE}{RED}"), "// theirs".to_owned()));
}

#[test]
fn kept_edits_of_version_1_open_and_others_cost_nothing_else() {
    let first =
        serde_json::json!({ "version": 1, "path": "", "base": "", "text": format!("{STAGE}// kept") }).to_string();
    let entries = [
        (&first[..], "are back"),
        ("{\"version\": 1, \"te", "could not be read"),
        ("{\"version\": 2}", "A newer Pellucid"),
    ];
    for (entry, notice) in entries {
        let mut rig = Rig::new("");
        rig.append(RED);
        let mut rig = rig.crash(|folder| fs::write(&files(folder.join("store/unsaved"), "json")[0], entry).unwrap());
        rig.reads(notice);
        assert_eq!(rig.text().ends_with("// kept"), entry == first);
        rig.append("// more");
        let kept = files(rig.folder.path().join("store/unsaved"), "");
        assert!(entry == first || kept.iter().any(|path| fs::read_to_string(path).unwrap() == entry));
    }
}

#[test]
fn what_cannot_be_written_is_said_and_stays_in_the_editor() {
    let mut rig = Rig::new("");
    fs::write(rig.folder.path().join("store"), "in the way").unwrap();
    rig.append(RED);
    rig.reads("A crash would lose your edits");
    fs::remove_file(rig.script()).and_then(|()| fs::create_dir(rig.script())).unwrap();
    rig.press(Modifiers::COMMAND, Key::S);
    rig.reads("Not saved");
    fs::remove_dir(rig.script()).unwrap();
    rig.press(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.on_disk(), format!("{STAGE}{RED}"));
}

#[test]
fn names_are_completed_lines_commented_and_text_found() {
    let mut rig = Rig::new("");
    rig.append("quad.deact");
    rig.reads("deactivate");
    rig.press(Modifiers::NONE, Key::Tab);
    rig.append("();");
    rig.shows([0, 0, 255]);
    rig.press(Modifiers::COMMAND, Key::Slash);
    assert_eq!(rig.text(), format!("{STAGE}// quad.deactivate();"));
    rig.press(Modifiers::COMMAND, Key::F);
    rig.harness.event(Event::Text("quad".to_owned()));
    rig.reads("1 of 4");
    rig.press(Modifiers::NONE, Key::Enter);
    rig.reads("2 of 4");
}

#[test]
fn an_import_has_a_tab_and_a_half_typed_name_makes_no_file() {
    let mut rig = Rig::new("");
    fs::write(rig.folder.path().join("tone.rhai"), "export const TONE = \"lime\";").unwrap();
    rig.save("import \"tone\" as tone; quad.setColor(tone::TONE);");
    rig.click("tone.rhai");
    rig.press(Modifiers::COMMAND, Key::E);
    rig.press(Modifiers::COMMAND, Key::A);
    rig.harness.event(Event::Text("export const TONE = \"red\"; render().save(\"a.png\");".to_owned()));
    rig.shows([255, 0, 0]);
    assert!(!rig.folder.path().join("a.png").exists());
}

#[test]
fn a_lesson_has_hints_a_solution_and_a_next_and_progress_is_kept() {
    let first = &COURSE[0];
    let mut rig = Rig::with_file("01-first-quad.rhai", first.script);
    rig.until("the target", |rig| {
        rig.studio().tutor.as_ref().unwrap().model().is_some_and(|model| model.target.is_some())
    });
    rig.click("Hint");
    rig.reads("Full is 1, not 255");
    rig.click("Solution");
    rig.reads("Color4f(1, 1, 0)");
    rig.studio().editor.shown().unwrap().edit(first.solved(2), false);
    rig.until("both ticks", |rig| rig.studio().session.tasks_met == [true, true]);
    rig.click(&format!("Next: {}", COURSE[1].title()));
    rig.reads("Lesson 2 of 30");
    assert_eq!(fs::read_to_string(rig.folder.path().join(first.file())).unwrap(), first.solved(2));
    assert_eq!(rig.text(), COURSE[1].script);
    assert!(Progress::read(&*crate::system::world(), rig.folder.path()).score(first).is_full());
}
