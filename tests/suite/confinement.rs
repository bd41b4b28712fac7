use crate::support::*;

/// Runs `body` in `work/`, beside `private/`.
fn in_work(folder: &Folder, body: &str, flags: &[&str]) -> Outcome {
    folder.write("work/scene.rhai", format!("{STAGE}{body}"));
    Outcome::of(folder.command(["run", "scene.rhai"]).args(flags).current_dir(folder.path("work")))
}

fn with_private_files() -> Folder {
    let folder = Folder::new();
    folder.write("private/other.rhai", "");
    folder.write("private/m.mtl", "newmtl a\n");
    folder.write("private/data.bin", crate::models::gltf(|_| {}).1);
    folder.write("work/m.obj", "mtllib ../private/m.mtl\nv 0 0 0\n");
    folder.write(
        "work/m.glb",
        crate::models::glb(|document| document["buffers"][0]["uri"] = "%2E%2E/private/data.bin".into()),
    );
    folder
}

#[test]
fn reading_stays_below_the_allowed_folders() {
    let folder = with_private_files();
    let absolute = format!("loadText({:?});", folder.path("private/m.mtl"));
    for body in [
        r#"import "../private/other";"#,
        r#"loadText("..\\private\\m.mtl");"#,
        r#"listFiles("../private");"#,
        r#"loadModel("m.obj");"#,
        r#"loadModel("m.glb");"#,
        &absolute,
    ] {
        in_work(&folder, body, &[]).exits(1).says(&["--allow-read"]);
        in_work(&folder, body, &["--allow-read", "../private"]).exits(0);
    }
    // Whether a file out there exists is not told either.
    in_work(&folder, r#"loadText("../private/missing");"#, &[]).exits(1).says(&["outside"]);
}

#[test]
fn writing_stays_below_the_output_folder() {
    let folder = with_private_files();
    let before = folder.names("private");
    for name in ["../x.png", "../../private/x.png", "a/../../x.png", folder.path("private/x.png").to_str().unwrap()] {
        in_work(&folder, &format!("render(#{{ size: [1, 1] }}).save({name:?});"), &["--out-dir", "out"])
            .exits(1)
            .says(&["outside"]);
    }
    in_work(&folder, r#"render(#{ size: [1, 1] }).save("scene.rhai");"#, &[]).exits(1).says(&["format"]);
    assert_eq!(
        (folder.names("private"), folder.names("work")),
        (before, vec!["m.glb".into(), "m.obj".into(), "scene.rhai".into()])
    );
    in_work(&folder, r#"render(#{ size: [1, 1] }).save("a/x.png");"#, &["--out-dir", "../out"]).exits(0);
    assert_eq!(folder.names("out/a"), ["x.png"]);
}

#[cfg(unix)]
#[test]
fn links_do_not_lead_out() {
    let folder = with_private_files();
    let before = folder.names("private");
    std::os::unix::fs::symlink("../private", folder.path("work/door")).unwrap();
    std::os::unix::fs::symlink("../private/new.png", folder.path("work/dangling.png")).unwrap();
    for body in [
        r#"loadText("door/m.mtl");"#,
        r#"loadText("door/../private/m.mtl");"#,
        r#"render().save("door/x.png");"#,
        r#"render().save("dangling.png");"#,
    ] {
        in_work(&folder, body, &["--size", "1x1"]).exits(1).says(&["outside"]);
    }
    assert_eq!(folder.names("private"), before);
}
