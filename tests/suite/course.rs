//! The built-in course: its tasks, its solutions, and a student's progress.

use crate::support::*;

fn lesson(number: usize) -> (String, Vec<String>) {
    let [script, solution] =
        [("scripts/course", "rhai"), ("scripts/course/solutions", "diff")].map(|(folder, extension)| {
            std::fs::read_to_string(&files_in(&root().join(folder), extension)[number - 1]).unwrap()
        });
    (script, solution.trim_end().split("\n\n").map(str::to_owned).collect())
}

/// As a student would who follows the solution that the window reveals.
fn follow(text: &str, change: &str) -> String {
    change.split("\n@@\n").fold(text.to_owned(), |text, hunk| {
        let [old, new] = ['+', '-'].map(|other| {
            String::from_iter(
                hunk.lines().filter(|line| !line.starts_with(other)).map(|line| format!("{}\n", &line[1..])),
            )
        });
        assert!(text.contains(&old), "{old}");
        text.replacen(&old, &new, 1)
    })
}

fn ticks(text: &str) -> Vec<bool> {
    let folder = Folder::new();
    folder.write("lesson.rhai", text);
    folder.ok("check lesson.rhai --tasks").text().lines().map(|line| line.starts_with("[x]")).collect()
}

#[test]
fn each_task_is_unmet_until_its_solution_meets_it() {
    let mut faults = Vec::new();
    for number in 1..=30 {
        let (mut text, changes) = lesson(number);
        for solved in 0..=changes.len() {
            let met = ticks(&text);
            if met != Vec::from_iter((0..changes.len()).map(|task| task < solved)) {
                faults.push(format!("lesson {number} after {solved} changes: {met:?}"));
            }
            text = changes.get(solved).map_or(text.clone(), |change| follow(&text, change));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn likely_mistakes_tick_nothing() {
    for (number, old, new) in [
        (1, "Color4f(1, 0, 0)", "Color4f(255, 128, 0)"),
        (1, "mb.addTriangle(0, 1, 2);", "mb.addTriangle(0, 1, 2); mb.addTriangle(1, 2, 3);"),
        (3, "camera.setRelPosition(Vec3(3, 0, 5));", "let camera = CameraNodeOrtho().setClippingPlanes(-4, 4, -3, 3);"),
        (5, "(BlendFunc::ONE, BlendFunc::ZERO)", "(BlendFunc::ZERO, BlendFunc::ONE)"),
        (24, "camera: front", "camera: above"),
    ] {
        let text = lesson(number).0;
        assert!(text.contains(old) && !ticks(&text.replacen(old, new, 1)).contains(&true), "lesson {number}: {new}");
    }
}

#[test]
fn progress_follows_the_copies_and_outlasts_a_damaged_file() {
    let (folder, (text, changes)) = (Folder::new(), lesson(1));
    let first_line = || folder.ok("learn").text().lines().next().unwrap().to_owned();
    folder.ok("learn next --no-open").says(&["01-first-quad.rhai"]);
    assert!(first_line().ends_with("started"));
    let half = follow(&text, &changes[0]);
    folder.write("01-first-quad.rhai", &half);
    assert!(first_line().ends_with("1 of 2 tasks"));
    folder.write("01-first-quad.rhai", follow(&half, &changes[1]));
    for damage in ["", "{\"version\": 1, \"les", "[]", "{\"version\": 2}"] {
        folder.write(".pellucid-progress.json", damage);
        folder.ok("learn next --no-open").says(&[".pellucid-progress.json", "02-scene-graph.rhai"]);
        assert!(first_line().ends_with("done"));
    }
    assert_eq!(folder.read(".pellucid-progress.json"), b"{\"version\": 2}");
}

#[test]
fn progress_of_version_1_opens() {
    let folder = Folder::new();
    let lessons = r#"{ "05-factors": { "met": 2, "tasks": 2, "judged": "" } }"#;
    folder.write(
        ".pellucid-progress.json",
        format!(r#"{{ "version": 1, "current": "05-factors", "lessons": {lessons} }}"#),
    );
    folder.ok("learn next --no-open").says(&["06-constant-alpha.rhai"]);
}
