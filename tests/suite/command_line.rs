use std::process::Stdio;

use crate::support::*;

const RED: &str = "scene += pane(0, [1, 0, 0]);";

#[test]
fn usage_errors_exit_with_2() {
    let folder = Folder::with_scene(RED);
    let mistakes = [
        ("-o x.png --size wide", "800x600"),
        ("-o x.png --size 0x5", "800x600"),
        ("-o x.png --samples 2", "1, 4"),
        ("-o x.bmp", "png, jpg"),
        ("-o x.png --frames 5-2", "upwards"),
        ("-o x.png --frames 0-9", "####"),
        ("-o - --frames 0-9", "one image"),
        ("-o x.png --shard 4/3", "I/N"),
        ("-o x.png --fps 0", "from 0.001"),
        ("-o x.jpg --transparent", "no alpha"),
        ("-o x.png --ref ./x.png", "would be lost"),
        ("-o x.png --ref g.png --diff g.png", "would be lost"),
        ("-o x.png --report scene.rhai", "would be lost"),
        ("-o x.png --sheet x.png", "one name"),
        ("-o x.gif --ref g.gif", "pellucid compare"),
    ];
    for (flags, word) in mistakes {
        folder.run(&format!("render scene.rhai {flags}")).exits(2).says(&[word]);
    }
    assert_eq!(folder.names(""), ["scene.rhai"]);
    folder.run("rendr scene.rhai").exits(2).says(&["render"]);
    folder.run("render missing.rhai -o x.png").exits(1).says(&["missing.rhai"]);
}

#[test]
fn a_failed_render_leaves_no_file_and_spares_an_earlier_one() {
    let folder = Folder::with_scene("onFrame(|frame| assert(frame.index < 3));");
    folder.write("old.png", "earlier");
    folder.write("old.gif", "earlier");
    for output in ["old.png --frames 5", "old.gif --frames 0-5", "new.apng --frames 0-5"] {
        folder.run(&format!("render scene.rhai --size 8x8 -o {output}")).exits(1);
    }
    assert_eq!(
        (folder.names(""), folder.read("old.png"), folder.read("old.gif")),
        (["old.gif", "old.png", "scene.rhai"].map(String::from).into(), b"earlier".into(), b"earlier".into())
    );
}

#[test]
fn an_output_that_cannot_be_written_exits_with_4() {
    let folder = Folder::with_scene(r#"if param("saves", false) { render().save("x.png"); }"#);
    folder.run("render scene.rhai -o scene.rhai/x.png").exits(4).says(&["cannot write `scene.rhai/x.png`"]);
    folder.run("run scene.rhai -D saves=true --out-dir scene.rhai/out").exits(4);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_a_read_only_folder_exit_with_4() {
    let folder = Folder::with_scene(RED);
    std::os::unix::fs::symlink("/dev/full", folder.path("full.png")).unwrap();
    folder.run("render scene.rhai -o full.png").exits(4).says(&["no space left"]);
    // Not even root can make a file there.
    folder.run("render scene.rhai -o /proc/x.png").exits(4);
}

#[cfg(target_os = "linux")]
#[test]
fn without_a_driver_or_a_display_it_says_what_to_install() {
    let folder = Folder::with_scene(RED);
    let driverless = |arguments: &str| {
        Outcome::of(folder.command(arguments.split(' ')).envs(
            ["VK_ICD_FILENAMES", "VK_DRIVER_FILES", "__EGL_VENDOR_LIBRARY_FILENAMES"].map(|name| (name, "none.json")),
        ))
    };
    driverless("render scene.rhai -o x.png").exits(3).says(&["mesa-vulkan-drivers"]);
    driverless("check scene.rhai").exits(0);
    driverless("blend --src 1,1,1,1 --dst 0,0,0,1").exits(0);
    folder.run("scene.rhai").exits(3).says(&["pellucid render"]);
    folder.run("render scene.rhai -o x.png --adapter nonesuch").exits(3).says(&["nonesuch", "found:"]);
    assert_eq!(folder.names(""), ["scene.rhai"]);
}

#[test]
fn standard_output_holds_only_the_result() {
    let folder = Folder::with_scene(&format!("{RED} print(\"chatter\"); configure(#{{ size: [5, 3] }});"));
    let outcome = folder.ok("render scene.rhai -o -");
    let image = image::load_from_memory(&outcome.stdout).unwrap().into_rgba8();
    assert_eq!(
        (image.dimensions(), image.get_pixel(2, 1).0, outcome.stderr.as_str()),
        ((5, 3), [255, 0, 0, 255], "chatter\n")
    );
    assert_eq!(image::load_from_memory(&folder.ok("render scene.rhai -o - --size 7,2").stdout).unwrap().width(), 7);
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let folder = Folder::with_scene("for i in 0..50000 { print(i); }");
    for (arguments, code) in [("run scene.rhai", 0), ("reference", 0), ("render scene.rhai -o -", 4)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Outcome::of(folder.command(arguments.split(' ')).stdout(Stdio::from(writer))).exits(code);
    }
}

#[test]
fn check_reports_every_script_and_writes_nothing() {
    let folder = Folder::with_scene(r#"render(#{ size: [2, 2] }).save("x.png"); loadImage("x.png");"#);
    folder.write(
        "late.rhai",
        "configure(#{ frames: 9 }); selectScene(ListNode()); onFrame(|frame| assert(frame.index < 8));",
    );
    folder.write("empty.rhai", "");
    folder.run("check late.rhai scene.rhai empty.rhai").exits(1).says(&["late.rhai:1", "empty.rhai:1", "2 of 3"]);
    assert_eq!(folder.names(""), ["empty.rhai", "late.rhai", "scene.rhai"]);
}

#[test]
fn new_and_learn_never_overwrite() {
    let folder = Folder::new();
    folder.ok("new demo");
    folder.ok("render demo/scene.rhai -o x.png --size 32x24 --deny-warnings");
    assert_mentions(
        &String::from_utf8(folder.read("demo/definitions/pellucid.d.rhai")).unwrap(),
        &["/// Appends the triangles", "fn addQuad(self: MeshBuilder, a: int"],
    );
    assert_eq!(folder.ok("learn").text().lines().count(), 30);
    folder.ok("learn 3 --no-open");
    for (name, command) in [("demo/scene.rhai", "new demo"), ("03-model-view-projection.rhai", "learn 3 --no-open")] {
        assert!(!folder.read(name).is_empty());
        folder.write(name, "mine");
        folder.ok(command).says(&["Kept"]);
        assert_eq!(folder.read(name), b"mine");
    }
    folder.run("learn 31").exits(2);
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let folder = Folder::new();
    for command in [
        "", "view ", "render ", "run ", "check ", "explain ", "blend ", "compare ", "new ", "learn ", "submit ",
        "grade ", "lsp ", "publish ",
    ] {
        assert_mentions(&folder.ok(&format!("{command}--help")).text(), &["Example"]);
    }
    assert_mentions(&folder.ok("completions bash").text(), &["--transparency", "weighted"]);
}

#[test]
fn help_fits_a_narrow_terminal_and_quotes_as_every_shell_does() {
    let folder = Folder::new();
    let help = Outcome::of(folder.command(["--help"]).env("COLUMNS", "80")).text();
    assert!(help.ends_with("  4  an output could not be written\n  5  images differ\n"), "{help}");
    for command in ["render", "submit", "blend"] {
        let help = folder.ok(&format!("{command} --help")).text();
        assert!(!help.split_once("Examples:").unwrap().1.contains('\''), "{help}");
    }
}

#[test]
#[cfg(unix)]
fn swatches_use_the_colours_that_the_terminal_has() {
    let swatches = |colors: &str| {
        let mut command = Folder::new().command("blend --src 1,0,0 --dst #808080".split(' '));
        command
            .current_dir(root())
            .env_remove("NO_COLOR")
            .env("CLICOLOR_FORCE", "1")
            .env("TERM_PROGRAM", "Apple_Terminal");
        Outcome::of(command.env("COLORTERM", colors)).text()
    };
    assert_mentions(&swatches(""), &["\x1b[48;5;196m", "\x1b[48;5;244m"]);
    assert_mentions(&swatches("truecolor"), &["\x1b[48;2;255;0;0m"]);
}
