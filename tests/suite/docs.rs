//! The manual, the shipped scripts and the course say true things.

use pellucid::{Script, ScriptOptions};

use crate::support::*;

fn pages() -> Vec<(std::path::PathBuf, String)> {
    let paths = files_in(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_script_sample_runs_without_warnings() {
    let folder = Folder::new();
    for file in std::fs::read_dir(root().join("scripts/recipes/models")).unwrap().map(Result::unwrap) {
        folder.write(&format!("models/{}", file.file_name().display()), std::fs::read(file.path()).unwrap());
    }
    let mut count = 0;
    for (page, text) in pages() {
        for sample in text.split("```rhai\n").skip(1).map(|rest| rest.split("\n```").next().unwrap()) {
            folder.write("sample.rhai", sample);
            let command = if sample.contains("selectScene") {
                "render sample.rhai -o out.png --frames 2"
            } else {
                "run sample.rhai"
            };
            let outcome = folder.run(&format!("{command} --size 32x24 --deny-warnings"));
            assert_eq!(outcome.code, Some(0), "{}:\n{}", page.display(), outcome.stderr);
            count += 1;
        }
    }
    assert!(count >= 14, "{count}");
}

#[test]
fn every_link_leads_somewhere() {
    for (page, text) in pages() {
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.starts_with("http"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{} links to {link}", page.display());
            let slug = |line: &str| {
                line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-").replace(['?', '\'', '.'], "")
            };
            assert!(
                anchor.is_empty()
                    || std::fs::read_to_string(target)
                        .unwrap()
                        .lines()
                        .any(|line| line.starts_with('#') && slug(line) == anchor),
                "{link}"
            );
        }
    }
}

#[test]
fn the_reference_is_current() {
    assert!(Folder::new().ok("reference").text() == include_str!("../../docs/reference.md"), "run `make pictures`");
}

#[test]
fn every_shipped_script_draws_something_without_warnings() {
    for path in ["scripts", "scripts/states", "scripts/gallery", "scripts/course"]
        .iter()
        .flat_map(|folder| files_in(&root().join(folder), "rhai"))
    {
        let mut script = Script::load(&path, &ScriptOptions::new().size(64, 48).on_print(|_| {})).unwrap();
        let image = renderer().render(&script.frame(1).unwrap(), &script.render_options()).unwrap();
        assert!(pixels(&image).iter().any(|pixel| *pixel != pixels(&image)[0]), "{} is blank", path.display());
        assert_eq!(script.take_warnings().len(), 0, "{}", path.display());
    }
}

#[test]
fn the_recipes_work() {
    let folder = Folder::new();
    let recipe = |command: &str, name: &str, flags: &str| {
        let path = root().join(format!("scripts/recipes/{name}.rhai"));
        Outcome::of(
            folder
                .command([command])
                .arg(path)
                .args(flags.split(' '))
                .args(["--deny-warnings", "--allow-read"])
                .arg(root()),
        )
        .exits(0)
    };
    recipe("render", "turntable", "-D frames=4 --size 32x24 -o turn/#.png");
    assert_ne!(folder.read("turn/0.png"), folder.read("turn/3.png"));
    recipe("render", "factor-sweep", "--sweep src=ONE,DST_COLOR --sweep dst=ZERO,ONE --sheet factors.png");
    assert!(folder.image("factors.png").width() > 400);
    recipe("render", "shadertoy-buffers", "--size 64x36 --frames 5 -o waves.png");
    assert!(
        folder.image("waves.png").get_pixel(0, 0)[1] < 30
            && folder.image("waves.png").pixels().any(|pixel| pixel[1] > 200)
    );
    recipe("run", "thumbnails", "-D side=32 --out-dir thumbnails");
    assert_eq!(folder.names("thumbnails"), ["gem.png", "house.png"]);
    assert_eq!([(0, 0), (16, 16)].map(|(x, y)| folder.image("thumbnails/house.png").get_pixel(x, y)[3]), [0, 255]);
    assert_mentions(&recipe("run", "golden-test", "-q").text(), &["matches"]);
}

/// For each lesson, the edits that its text leads to.
const SOLUTIONS: [&[(&str, &str)]; 12] = [
    &[
        ("mb.addTriangle(0, 1, 2);", "mb.addTriangle(0, 1, 2); mb.addTriangle(0, 2, 3);"),
        ("Color4f(1, 0, 0)", "Color4f(1, 1, 0)"),
    ],
    &[("Vec3(-1, 0, 0)", "Vec3(1, 0, 0)"), ("scene += pane(0.35", "cart += pane(0.35")],
    &[("Vec3(3, 0, 5)", "Vec3(0, 0, 5)"), ("CameraNode(60)", "CameraNodeOrtho().setClippingPlanes(-4, 4, -3, 3)")],
    &[
        (
            "scene += glass;",
            "scene += glass; glass += BlendingState(BlendFunc::SRC_ALPHA, BlendFunc::ONE_MINUS_SRC_ALPHA);",
        ),
        ("0, 0, 0.5)", "0, 0, 0.25)"),
    ],
    &[
        ("(BlendFunc::ONE, BlendFunc::ZERO)", "(BlendFunc::ONE, BlendFunc::ONE)"),
        ("(BlendFunc::ONE, BlendFunc::ZERO)", "(BlendFunc::DST_COLOR, BlendFunc::ZERO)"),
    ],
    &[("Dst(BlendFunc::CONSTANT_ALPHA)", "Dst(BlendFunc::ONE_MINUS_CONSTANT_ALPHA)"), ("Alpha(0.3)", "Alpha(0.8)")],
    &[("FUNC_SUBTRACT", "FUNC_REVERSE_SUBTRACT"), ("FUNC_ADD", "MAX")],
    &[
        ("BlendingState(\"alpha\")", "BlendingState(\"alpha\").setBlendDepthMask(false)"),
        ("scene += near;\nscene += far;", "scene += far;\nscene += near;"),
    ],
    &[
        ("setBGColor", "scene += TransparencyRenderer(\"sorted\"); setBGColor"),
        ("Renderer(\"sorted\")", "Renderer(\"exact\")"),
    ],
    &[("Color4f(1, 0.8, 0, 0.5)", "Color4f(0.5, 0.4, 0, 0.5)"), ("Color4f(0.6, 0, 0, 1)", "Color4f(0.6, 0, 0, 0)")],
    &[("colorSpace: \"gamma\"", "colorSpace: \"linear\"")],
    &[("Color4f(1, 1, 1)", "Color4f(1, 0, 0)"), ("let alpha = 1.0;", "let alpha = in.uv.x;")],
];

#[test]
fn each_task_is_unmet_until_its_solution_meets_it() {
    let (folder, lessons) = (Folder::new(), files_in(&root().join("scripts/course"), "rhai"));
    assert_eq!(lessons.len(), SOLUTIONS.len());
    for (lesson, edits) in lessons.iter().zip(SOLUTIONS) {
        let mut text = std::fs::read_to_string(lesson).unwrap();
        for solved in 0..=edits.len() {
            folder.write("lesson.rhai", &text);
            let said = folder.ok("check lesson.rhai --tasks").text();
            let met: Vec<bool> = said.lines().map(|line| line.starts_with("[x]")).collect();
            assert_eq!(
                met,
                (0..edits.len()).map(|task| task < solved).collect::<Vec<_>>(),
                "{} after {solved} edits",
                lesson.display()
            );
            text = edits.get(solved).map_or(text.clone(), |(old, new)| text.replacen(old, new, 1));
        }
    }
}
