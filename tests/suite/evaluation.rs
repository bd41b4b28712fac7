//! What scripts mean, with and without a program that extends the engine. `src/script/eval` compares them with plain Rhai.

use std::sync::{Arc, Mutex};

use pellucid::{Script, ScriptOptions};

use crate::support::*;

/// What the script prints, and then its error.
fn transcript(path: &std::path::Path, options: ScriptOptions) -> String {
    let printed = Arc::new(Mutex::new(String::new()));
    let sink = printed.clone();
    let error = Script::load(path, &options.on_print(move |text| sink.lock().unwrap().push_str(text))).err();
    let error = error.map_or(String::new(), |error| error.to_string());
    format!("{}{error}", printed.lock().unwrap())
}

#[track_caller]
fn assert_same(folder: &Folder, script: &str) -> String {
    let path = folder.write("scene.rhai", script);
    let plain = transcript(&path, ScriptOptions::new().extend(|_| {}));
    assert_eq!(transcript(&path, ScriptOptions::new()), plain, "{script}");
    #[expect(deprecated, reason = "that is how Rhai marks what may still change")]
    let hooked = ScriptOptions::new().extend(|engine| _ = engine.on_var(|_, _, _| Ok(None)));
    assert_eq!(transcript(&path, hooked), plain, "{script}");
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

#[test]
fn the_deliberate_differences_go_by_types_and_not_by_how_they_are_written() {
    let folder = Folder::new();
    let moved = |body: &str, name: &str| format!("{body} print({name}.transformPosition([1, 0, 0]).x);");
    let cases = [
        (moved("let l = [Matrix4x4()]; l[l.len() - 1].translate(5, 0, 0).scale(2);", "l[0]"), "7.0\n"),
        (moved("let m = Matrix4x4(); m.translate(5, 0, 0) /* then */ .scale(2);", "m"), "7.0\n"),
        (moved("fn scale(a) {} let m = #{ m: Matrix4x4() }; m.m.translate(5, 0, 0).scale(2);", "m.m"), "7.0\n"),
        (moved("const M = Matrix4x4(); let m = M.translate(5, 0, 0).scale(2); assert(M == Matrix4x4());", "m"), "7.0\n"),
        ("let l = [Vec2()]; let n = 0; let at = || { n += 1; 0 }; l[at.call()].setX(5).setY(2); print([n, l[0].y]);".into(), "[1, 2.0]\n"),
        ("let o = #{ x: 0, y: 0, setX: |v| { this.x = v; this }, setY: |v| { this.y = v; this } }; let r = o.setX(3).setY(4); print([r.x, r.y, o.y]);".into(), "[3, 4, 0]\n"),
        ("let c = #{ n: 0, traverse: |f| { this.n += 1; } }; let f = || c; c.traverse(1); c.traverse(1); print(c.n);".into(), "2\n"),
        ("let v = Vec3(1, 2, 3); v.setX(9).setY(v.x); print(v);".into(), "Vec3(9, 9, 3)\n"),
        ("let l = [Vec2(3, 4)]; let f = || l[0].length(); print(l[0].normalize().setY(f.call() + 1).setX(l[0].y).x);".into(), "2.0\n"),
        ("const V = Vec2(1, 2); print([V.setX(9).setY(V.x), V]);".into(), "[Vec2(9, 1), Vec2(1, 2)]\n"),
        ("let all = [ListNode()]; all[0].traverse(|node| print(all.len()));".into(), "1\n"),
        ("if for j in 0..1 { break true; } {} let fs = []; for (c, i) in \"ab\".chars() { fs.push(|| [c, i]); } print(fs.map(|f| f.call()));".into(), "[[a, 0], [b, 1]]\n"),
        ("#!/usr/bin/env pellucid\nlet pellucid_loop = 1; print([pellucid_loop, is_def_var(\"pellucid_constants\")]);".into(), "[1, false]\n"),
        ("let v = Vec2();\nv.setX(1).setY(1); try { v.setX(\"no\") } catch (e) { print([e.line, e.position]); }".into(), "[2, 28]\n"),
    ];
    for (script, want) in cases {
        assert_eq!(assert_same(&folder, &script), want, "{script}");
    }
}

#[test]
fn what_a_program_adds_to_the_engine_holds_in_every_round() {
    use pellucid::rhai::{Dynamic, Engine};
    let folder = Folder::new();
    let run = |script: &str, extend: fn(&mut Engine)| {
        transcript(&folder.write("scene.rhai", script), ScriptOptions::new().extend(extend))
    };
    let overload = |engine: &mut Engine| {
        _ = engine.register_fn("sin", |_: i64| 7_i64).register_fn("double", |n: &mut i64| *n *= 2)
    };
    assert_eq!(run("let n = 1; for i in 0..4 { double(n); n += sin(i); } print(n);", overload), "121\n");
    let operator = |engine: &mut Engine| _ = engine.set_fast_operators(false).register_fn("+", |a: i64, b: i64| a * b);
    assert_eq!(run("for i in 2..6 { out(i + i); }", operator), "491625");
    let syntax = |engine: &mut Engine| {
        let twice = engine.register_custom_syntax(["twice", "$block$"], false, |context, inputs| {
            context.eval_expression_tree(&inputs[0]).and_then(|_| context.eval_expression_tree(&inputs[0]))
        });
        let define = twice.unwrap().register_custom_syntax(["define_k"], true, |context, _| {
            context.scope_mut().push("k", 5_i64);
            Ok(Dynamic::UNIT)
        });
        define.unwrap();
    };
    assert_eq!(
        run("const ONE = [1]; let n = 0; for i in 0..3 { twice { n += ONE[0] + i; } } print(n);", syntax),
        "12\n"
    );
    assert_eq!(run("let n = 1; define_k; print(n + k);", syntax), "6\n");
    let chained = "let v = Vec2(); let fs = []; twice { for i in 1..3 { fs.push(|| i); } v.setX(1).setY(v.y + 1); }";
    assert_eq!(run(&format!("define_k; {chained} print([k, v.y, fs[0].call()]);"), syntax), "[5, 2.0, 1]\n");
    assert_mentions(&run("loop {}", |engine| _ = engine.set_max_operations(1000)), &["Too many operations"]);
}

#[test]
#[expect(deprecated, reason = "that is how Rhai marks what may still change")]
fn a_programs_hooks_hear_of_every_variable() {
    use pellucid::rhai::{Dynamic, Engine};
    let folder = Folder::new();
    let run = |script: &str, extend: fn(&mut Engine)| {
        transcript(&folder.write("scene.rhai", script), ScriptOptions::new().extend(extend))
    };
    let replace = |engine: &mut Engine| {
        engine.on_var(|name, _, context| match name {
            "forced" => Ok(Some(vec![Dynamic::from_int(7)].into())),
            "twice_n" => Ok(context.scope().get_value::<i64>("n").map(|n| (2 * n).into())),
            "secret" => Err("not this one".into()),
            _ => Ok(None),
        });
    };
    assert_eq!(
        run("let forced = []; print([forced, forced.len(), len(forced), forced[0]]);", replace),
        "[[7], 1, 1, 7]\n"
    );
    assert_eq!(run("fn f(n) { twice_n } for n in 1..3 { print([twice_n, f(n + 4)]); }", replace), "[2, 10]\n[4, 12]\n");
    assert_eq!(run("let own = []; let f = || own; own.push(1); push(own, 2); print(own);", replace), "[1]\n");
    assert_mentions(&run("let forced = []; forced = [1];", replace), &["constant", "forced"]);
    assert_mentions(&run("let secret = [];\nsecret.push(1);", replace), &["not this one", "scene.rhai:2"]);

    let report = |engine: &mut Engine| {
        engine.on_def_var(|is_running, variable, _| {
            Ok(!is_running || variable.nesting_level() < 2 || variable.is_const())
        });
    };
    assert_eq!(
        run("let a = ListNode(); for i in 0..1 { let b = a; if i == 0 { const C = b; print(C == a); } }", report),
        "true\n"
    );
    assert_mentions(&run("for i in 0..1 { if i == 0 { let deep = ListNode(); print(deep); } }", report), &["deep"]);
    assert_mentions(
        &run("let a = Vec2(); let b = a; let c = b; print(c);", |engine| _ = engine.set_max_variables(2)),
        &["Too many variables"],
    );
}
