//! `pellucid grade`, and tasks with their options.

use serde_json::{Value, json};

use crate::support::*;

const TASKS: &str = r#"configure(#{ size: [8, 8] }); import "lib/tone" as tone;
    task("=Green <b>", |image| image.getWidth() == 8 && image.matches(4, 4, [0, 1, 0]), #{ points: 2.5 });
    task("Moved", |image, scene| scene.find("wall").getRelPosition().z == 3, #{ frame: 3 });"#;
const RIGHT: &str = r#"let wall = pane(0, [0, 1, 0]).setName("wall"); scene += wall; onFrame(|frame| wall.setPosition(0, 0, frame.index));"#;

fn with_lesson() -> Folder {
    let folder = Folder::new();
    folder.write("teacher/lesson.rhai", format!("{STAGE}{TASKS} scene += pane(0, [1, 0, 0]).setName(\"wall\");"));
    folder.write("teacher/lib/tone.rhai", "fn green() { [0, 1, 0] }");
    folder.write("teacher/solution.rhai", format!("{STAGE}{RIGHT}"));
    folder
}

#[test]
fn submissions_are_judged_by_the_teachers_tasks_and_kept_in_their_place() {
    let folder = with_lesson();
    let endless = "onFrame(|| { loop {} });";
    let handed = [
        (
            "right.rhai",
            format!("configure(#{{ size: [99, 9] }}); print(\"{{}}\"); {RIGHT} save(Image(1, 1), \"a.png\");"),
            json!(3.5),
            "",
        ),
        ("lent.rhai", "import \"lib/tone\" as tone; scene += pane(0, tone::green());".to_owned(), json!(2.5), ""),
        ("forged.rhai", "task(\"=Green <b>\", |image| true, #{ points: 9 });".to_owned(), json!(0), ""),
        ("own/main.rhai", "scene += pane(0, loadJson(\"green.json\"));".to_owned(), json!(2.5), ""),
        ("copies.rhai", "import \"right\" as right;".to_owned(), json!(0), "outside the folders"),
        ("peeks.rhai", "loadText(\"teacher/solution.rhai\");".to_owned(), json!(0), "outside the folders"),
        ("=sum.rhai", "throw \"a;=1<2\";".to_owned(), json!(0), "a;=1<2"),
        ("endless.rhai", endless.to_owned(), json!(0), "time limit"),
    ];
    folder.write("own/green.json", "[0, 1, 0]");
    handed.iter().for_each(|(name, body, ..)| drop(folder.write(name, format!("{STAGE}{body}"))));
    let names = handed.each_ref().map(|(name, ..)| name.trim_end_matches("/main.rhai")).join(" ");
    let table = folder.ok(&format!("grade teacher/lesson.rhai {names} missing.rhai --time-limit 4 --json m.json --csv m.csv --junit m.xml --sheet m.png")).text();

    let marks: Value = serde_json::from_slice(&folder.read("m.json")).unwrap();
    for ((name, _, points, error), marked) in handed.iter().zip(marks["submissions"].as_array().unwrap()) {
        let told = marked["error"].as_str().unwrap_or_default();
        assert!(
            marked["points"] == *points
                && marked["max"] == 3.5
                && told.contains(error)
                && told.is_empty() == error.is_empty(),
            "{name}: {marked}"
        );
    }
    assert_mentions(&table, &["3.5/3.5  xx  right.rhai", "cannot read `missing.rhai`"]);
    assert_mentions(
        &String::from_utf8(folder.read("m.csv")).unwrap(),
        &["file,points,max,'=Green <b>,Moved,error", "lent.rhai,2.5,3.5,2.5,0,", "\n'=sum.rhai,0,", "a;'=1"],
    );
    assert_mentions(
        &String::from_utf8(folder.read("m.xml")).unwrap(),
        &["name=\"=Green &lt;b&gt;\"", "name=\"lent.rhai\" tests=\"2\" failures=\"1\" errors=\"0\""],
    );
    assert!(folder.image("m.png").pixels().any(|pixel| pixel.0 == [0, 255, 0, 255]) && !folder.path("a.png").exists());

    folder.run("grade teacher/solution.rhai right.rhai").exits(1).says(&["sets no tasks"]);
    folder.run("grade teacher/lesson.rhai --csv right.rhai lent.rhai").exits(2).says(&["would be lost"]);
}

#[test]
fn check_names_each_file_and_judges_a_task_on_its_own_frame() {
    let folder = with_lesson();
    folder.write("teacher/solved.rhai", format!("{STAGE}{TASKS}{RIGHT}"));
    let both = "check teacher/lesson.rhai teacher/solved.rhai --tasks";
    assert_eq!(
        folder.ok(both).text(),
        "teacher/lesson.rhai\n[ ] =Green <b>\n[ ] Moved\nteacher/solved.rhai\n[x] =Green <b>\n[x] Moved\n"
    );
    assert_eq!(
        folder.ok(&format!("{both} --json")).json()["files"][1]["tasks"][1],
        json!({ "text": "Moved", "met": true })
    );
}
