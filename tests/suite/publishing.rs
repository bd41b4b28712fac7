//! `pellucid publish`, with a stand-in for the player. `web/tests` has the pages in a browser.

use crate::support::*;

fn publish(folder: &Folder, arguments: &str) -> Outcome {
    ["player.js", "worker.js", "engine.wasm", "player.css"]
        .iter()
        .for_each(|name| drop(folder.write(&format!("player/{name}"), name)));
    Outcome::of(folder.command(["publish"]).args(arguments.split(' ')).env("PELLUCID_PLAYER", folder.path("player")))
}

fn page(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn a_site_has_only_what_is_read_and_loses_what_no_longer_is() {
    let folder = Folder::with_scene(
        r#"import "lib/a" as a; if param("more", false) { import "b" as b; print(b::B); } setBGColor(a::A);"#,
    );
    for (name, text) in
        [("lib/a.rhai", "export const A = \"red\";"), ("b.rhai", "export const B = 1;"), ("solution.rhai", "")]
    {
        folder.write(name, text);
    }
    let said = publish(&folder, "scene.rhai -o site").exits(0).says(&["scene.rhai", "lib/a.rhai", "b.rhai"]);
    assert!(!said.stderr.contains("solution"));
    assert_eq!(folder.names("site"), ["b.rhai", "index.html", "lib", "pellucid", "scene.rhai", "scene.rhai.png"]);
    assert_eq!(folder.image("site/scene.rhai.png").get_pixel(0, 0).0, [255, 0, 0, 255]);
    assert!(!page(&folder, "site/index.html").contains(folder.path("").to_str().unwrap()));
    folder.write_scene("");
    folder.write("site/mine.txt", "");
    publish(&folder, "scene.rhai -o site").exits(0);
    assert_eq!(folder.names("site"), ["index.html", "lib", "mine.txt", "pellucid", "scene.rhai", "scene.rhai.png"]);
    assert!(folder.names("site/lib").is_empty());
}

#[test]
fn nothing_of_the_users_is_written_over_and_a_failure_writes_nothing() {
    let folder = Folder::with_scene("");
    publish(&folder, "scene.rhai -o .").exits(2).says(&["one of the files to publish"]);
    folder.write("site/index.html", "mine");
    publish(&folder, "scene.rhai -o site").exits(4).says(&["index.html", "would be lost"]);
    folder.write("broken.rhai", "let = 1;");
    publish(&folder, "scene.rhai broken.rhai -o site").exits(1).says(&["broken.rhai:1"]);
    folder.write("fixed.rhai", format!("{STAGE}import {:?} as other;", folder.path("scene.rhai")));
    publish(&folder, "fixed.rhai -o site").exits(1).says(&["absolute path"]);
    assert_eq!(
        (folder.names("site"), page(&folder, "site/index.html")),
        (vec!["index.html".to_owned()], "mine".to_owned())
    );
    let without =
        Outcome::of(folder.command("publish scene.rhai -o site".split(' ')).env("PELLUCID_PLAYER", "nowhere"));
    without.exits(1).says(&["no player", "make install"]);
}

#[test]
fn a_list_of_version_1_is_read_and_a_damaged_one_removes_nothing() {
    // FNV-1a of "a".
    let first =
        r#"{ "version": 1, "readable": {}, "written": { "old": "af63dc4c8601ec8c", "../old": "af63dc4c8601ec8c" } }"#;
    for (list, stays) in [(first, false), (&first[..60], true)] {
        let folder = Folder::with_scene("");
        [("site/pellucid/site.json", list), ("site/old", "a"), ("old", "a")]
            .iter()
            .for_each(|(name, text)| drop(folder.write(name, text)));
        publish(&folder, "scene.rhai -o site").exits(0);
        assert_eq!([folder.path("site/old").exists(), folder.path("old").exists()], [stays, true]);
    }
}

#[test]
fn markdown_becomes_pages_with_live_examples_in_any_encoding() {
    let text = "# Café <b>\n\n[The scene](../scene.rhai#top), [gone](none.md), [odd](javascript:x), <script>x</script>\n\n\
        ![far](https://a.example/a.png)\n\n```rhai\nselectScene(ListNode());\n```\n\n```rhai\nlet = 1;\n```\n\n```rhai,plain\nx\n```\n";
    for (form, bytes) in as_people_save(text) {
        let folder = Folder::with_scene("");
        folder.write("notes/front.md", bytes);
        publish(&folder, "notes/front.md scene.rhai -o site").exits(0).says(&[
            "front.md:3",
            "none.md",
            "front.md:11",
            "plain code",
        ]);
        let html = page(&folder, "site/index.html");
        assert_mentions(
            &html,
            &[
                "<title>Café &lt;b&gt;",
                "<a href=\"scene.html#top\">",
                ", gone, odd, &lt;script&gt;",
                "<a href=\"https://a.example/a.png\">far",
            ],
        );
        assert_eq!(
            html.matches("<pellucid-scene src=\"notes/front.md.1.rhai\"").count()
                + html.matches("</pellucid-scene").count(),
            2,
            "{form}"
        );
        publish(&folder, "notes/front.md -o other --deny-warnings").exits(1);
    }
}
