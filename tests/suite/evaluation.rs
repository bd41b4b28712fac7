//! Counting loops take a short way round Rhai. An engine with an extension does not, which gives the right answers.

use std::sync::{Arc, Mutex};

use pellucid::{Script, ScriptOptions};

use crate::support::*;

/// What the script prints, and then its error.
fn transcript(path: &std::path::Path, options: ScriptOptions) -> String {
    let printed = Arc::new(Mutex::new(String::new()));
    let sink = printed.clone();
    let error = Script::load(path, &options.on_print(move |text| sink.lock().unwrap().push_str(text))).err();
    let error = error.map_or(String::new(), |error| match error.message().starts_with("expected true or false") {
        // Rhai cannot name the type of a variable that a closure shares, and the short way can.
        true => error.to_string().replace(error.message(), "not a condition"),
        false => error.to_string(),
    });
    format!("{}{error}", printed.lock().unwrap())
}

#[track_caller]
fn assert_same(folder: &Folder, script: &str) -> String {
    let path = folder.write("scene.rhai", script);
    let plain = transcript(&path, ScriptOptions::new().extend(|_| {}));
    assert_eq!(transcript(&path, ScriptOptions::new()), plain, "{script}");
    plain
}

#[test]
fn the_odd_corners_agree_with_rhai() {
    let folder = Folder::new();
    let cases = [
        ("print(for i in 0..9 { if i == 4 { break i * 2; } });", "8\n"),
        ("fn f() { let n = 0; for i in 0..3 { n += i; } [n] } print(f());", "[3]\n"),
        ("fn f() { for i in 0..9 { if i > 2 { return i; } } } print(f());", "3\n"),
        ("let n = 0; for i in 0..2{n+=1}for i in 0..2{for j in 0..2{n+=10}} print(n);", "42\n"),
        ("for i in 0..2 { let i = i + 5; let i = i * 2; const K = 1; print(i + K); }", "11\n13\n"),
        (
            "fn Vec3(x, y, z) { x } fn setX(x) { this; 9 } let v = Vec2(); for i in 0..1 { let a = Vec3(4, 0, 0) + v.setX(1); print(a); }",
            "13\n",
        ),
        ("let f = |n| { let sum = 0; for i in 1..=n { sum += i; } sum }; print([2, 3].map(f));", "[3, 6]\n"),
        ("for i in 3..=2 { print(i); } for (x, i) in 5..=5 { print([x, i]); } for i in 0..9 { }", "[5, 0]\n"),
        ("let x = 1; for i in 0..2 { x = x + { x += 10; 1 }; print(x); }", "12\n23\n"),
        ("fn sin(x) { 7 } for i in 0..1 { let y = sin(i); print(y); }", "7\n"),
        ("fn f(n) { let sum = n; for i in 0..n { sum += f(i) + i; } sum } print(f(3));", "11\n"),
        (
            "let node = ListNode(); for i in 0..2 { node.setNodeAttribute(`a`, || node); } print(node.countChildren());",
            "0\n",
        ),
        ("let n = 0; let f = || n; for i in 0..3 { n += 2; print(f.call()); }", "2\n4\n6\n"),
        ("let x = 1; for i in 0..1 { let v = Vec2(x, { x = 5; 0 }); print(v.x); }", "5.0\n"),
        ("let v = Vec2(); try { for i in 0..1 { let a = 1; v.setX(\"no\"); } } catch { print(v.y); }", "0.0\n"),
    ];
    for (script, want) in cases {
        assert_eq!(assert_same(&folder, script), want, "{script}");
    }
}

fn expression(rng: &mut fastrand::Rng, depth: u32) -> String {
    let leaves = match rng.u8(..6) {
        0 => "1e308; 9223372036854775807; 0; v; text; true; unknown",
        _ => "i; i; n; n; x; x; K; 2; -3; 0.5; held; PI(); list.pop()",
    };
    let forms = "(# + #); (# - #); (# * #); (# / #); (# % #); (# < #); (# >= #); (# == #); (# > 1 && # != 2); (# <= 1 || #); \
        -(#); sin(#); sqrt(#); log(#); Vec2(#, #); v.setX(#).length(); v.dot(#); v.dot([#, #]); [#, K]; Vec2(#, 1).setY(#).length(); Vec2(1, #).type_of(); Vec2(#, 1).getRelPosition(#); mb.position(#, #, 0).addVertex(); node.moveRel(#, 0, 0).getRelPosition().x";
    let form = *rng.choice(&if depth == 0 { leaves } else { forms }.split("; ").collect::<Vec<_>>()).unwrap();
    let mut parts = form.split('#');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        let depth = rng.u32(..depth);
        format!("{text}{}{part}", expression(rng, depth))
    })
}

#[test]
fn generated_loops_agree_with_rhai() {
    let statements = [
        "let x = #;",
        "let y = #; print(y);",
        "n = #;",
        "n += #;",
        "x *= #;",
        "x %= #;",
        "held -= #;",
        "v.setY(#);",
        "v += Vec2(#, 1);",
        "node += ListNode().moveRel(#, 0, 0); n += node.countChildren();",
        "if n > 0 { n = { x += 1; # }; }",
        "if # { n += 1; } else { let n = 2; x += n; }",
        "if i > 1 && # > 0 { continue; }",
        "if # == 2 { break; }",
        "for j in 0..i { x += #; }",
    ];
    let (folder, mut finished) = (Folder::new(), 0);
    for seed in 0..1500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let statement = |_| {
            let depth = rng.u32(..3);
            rng.choice(statements).unwrap().replace('#', &expression(&mut rng, depth))
        };
        let body: String = (0..3).map(statement).collect();
        let (open, close) = if seed % 4 == 0 { ("let g = || {", "}; g.call();") } else { ("", "") };
        let script = format!(
            "const K = 3; let n = 1; let x = 0.25; let v = Vec2(1, 2); let text = \"t\"; let list = [1, 2.5, 3, 4];
            let mb = MeshBuilder(); let node = ListNode(); let held = 4; let f = || held;
            {open} for i in 0..4 {{ {body} print([i, n, x, v, held, list]); }} {close} print(\"finished\");"
        );
        finished += usize::from(assert_same(&folder, &script).ends_with("finished\n"));
    }
    assert!((300..1350).contains(&finished), "{finished} of the loops ended without an error");
}
