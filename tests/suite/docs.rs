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
