use crate::support::*;

#[track_caller]
fn assert_stopped(body: &str, flags: &str, words: &[&str]) {
    Folder::with_scene(body).run(&format!("check scene.rhai {flags}")).exits(1).says(&["scene.rhai"]).says(words);
}

#[test]
fn time_runs_out_wherever_it_is_spent() {
    let runaways = [
        "loop {}",
        "onFrame(|| { loop {} });",
        "scene += ScriptedState(|| { loop {} });",
        "sleep(1000);",
        "[3, 1, 2].sort(|a, b| { loop {} });",
        "loop { try { loop {} } catch {} }",
    ];
    for body in runaways {
        assert_stopped(body, "--time-limit 0.2", &["time limit", "--time-limit"]);
    }
}

#[test]
fn memory_runs_out_however_it_is_taken() {
    let greedy = [
        "let s = \"x\"; loop { s += s; }",
        "let a = []; a.pad(2000000000, 0);",
        "let a = []; loop { a.push(#{ b: [1, 2, 3] }); }",
        "blob(100000000000);",
        "let s = \"\"; s.pad(50000, 'x'); s.replace(\"x\", s + \"y\");",
        "createChessTexture(16000, 16000, 8);",
    ];
    for body in greedy {
        assert_stopped(body, "--memory-limit 64", &["memory limit", "--memory-limit"]);
    }
}

#[test]
fn each_size_limit_names_its_flag_and_can_be_changed() {
    assert_stopped("fn f(n) { f(n + 1) } f(0);", "-q", &["--limit call-depth="]);
    assert_stopped("createSphere(100000, 100000);", "-q", &["--limit vertices="]);
    assert_stopped("createChessTexture(1000000, 1, 8);", "-q", &["--limit texture-size="]);
    assert_stopped("configure(#{ size: [900000, 1] });", "-q", &["--limit image-size="]);
    assert_stopped("loop { scene += scene.clone(); }", "--limit nodes=5000", &["--limit nodes="]);
    assert_stopped("let mb = MeshBuilder(); loop { mb.addVertex(); }", "--limit vertices=5000", &["--limit vertices="]);
    assert_stopped(
        "let g = GroupState(); for i in 0..60 { g = GroupState().addState(g).addState(g); } scene += g;",
        "-q",
        &["--limit nodes="],
    );
    let deep = "let tip = scene; for i in 0..200000 { let next = ListNode(); tip += next; tip = next; } scene.clone().getWorldBB();";
    assert_stopped(deep, "-q", &["--limit scene-depth="]);
    Folder::with_scene(deep).ok("check scene.rhai --limit scene-depth=300000");
    Folder::with_scene("fn f(n) { if n > 0 { f(n - 1) } } f(20000);").ok("check scene.rhai --limit call-depth=30000");
    let folder = Folder::with_scene(r#"loadText("big.txt");"#);
    folder.write("big.txt", vec![b'x'; 3 << 20]);
    folder.run("check scene.rhai --limit file-size=2").exits(1).says(&["big.txt", "--limit file-size="]);
    folder.run("render scene.rhai -o x.png --size 900000x900000").exits(2).says(&["image-size"]);
}

#[test]
fn a_size_in_a_header_is_checked_before_memory_is_taken() {
    let mut bytes = Vec::new();
    png::Encoder::new(&mut bytes, 500_000, 500_000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0; 16])
        .unwrap();
    let folder = Folder::new();
    folder.write("huge.png", bytes);
    folder.assert_refused(r#"createTextureFromFile("huge.png");"#, &["huge.png", "500000x500000", "texture-size"]);
}

#[test]
fn very_deep_values_never_overflow_the_stack() {
    // Rhai walks the whole value in each round, so a round adds many levels.
    let wrapped = format!("{}a.take(){}", "[".repeat(50), "]".repeat(50));
    let nest = |depth: u32| format!("let a = []; for i in 0..{} {{ a = {wrapped}; }}", depth / 50);
    assert_stopped(&nest(100_000_000), "--memory-limit 8", &["memory limit"]);
    Folder::with_scene(&format!("{} let b = a; a = ();", nest(100_000))).ok("run scene.rhai");
    Folder::with_scene(&format!("{} assert(`${{a}}`.len() == 6002);", nest(3000))).ok("run scene.rhai");
    let printed = Folder::with_scene(&format!("{} print(a);", nest(100_000))).run("run scene.rhai --time-limit 1");
    assert!(matches!(printed.code, Some(0 | 1)), "{:?}", printed.code);
    assert_stopped(&format!("let x = {}1{};", "(".repeat(100_000), ")".repeat(100_000)), "-q", &["nested"]);
    assert_refused("fn f(n) { f(n + 1) } f(0);", &["call-depth"]);
}

#[test]
fn a_million_pushes_stay_within_the_default_limits() {
    Folder::with_scene("let a = []; for i in 0..1000000 { a.push(i); } assert(a.len() == 1000000);")
        .ok("run scene.rhai");
}
