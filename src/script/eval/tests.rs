//! Plain Rhai, with the host's functions and nothing else, is the oracle: for what is printed, the error, and its position.

use std::rc::Rc;
use std::sync::{Arc, Mutex};

use rhai::{EvalAltResult, OptimizationLevel, Scope};

use crate::base::{Source, locked};
use crate::script::host::Host;
use crate::script::{ScriptOptions, compile, engine};

/// An engine that runs a script both ways.
struct Pair {
    host: Rc<Host>,
    engine: Rc<rhai::Engine>,
    printed: Arc<Mutex<String>>,
}

/// Every level of a failed call with its position, but for that of a variable in use, which plain Rhai does not know.
fn spelt(error: &EvalAltResult) -> String {
    match error {
        EvalAltResult::ErrorInFunctionCall(name, source, inner, at) => {
            format!("{name} in {source} at {at:?}: {}", spelt(inner))
        }
        EvalAltResult::ErrorDataRace(what, _) => format!("in use: {what}"),
        EvalAltResult::ErrorRuntime(value, at) => {
            let own = value.read_lock::<crate::base::Diagnostic>().map(|error| error.message().to_owned());
            format!("{} at {at:?}", own.unwrap_or_else(|| value.to_string()))
        }
        other => other.to_string(),
    }
}

impl Pair {
    /// With a hook that changes nothing, variables go by name.
    #[expect(deprecated, reason = "that is how Rhai marks what may still change")]
    fn new(has_hook: bool) -> Self {
        let printed = Arc::<Mutex<String>>::default();
        let sink = printed.clone();
        let options = ScriptOptions::new().on_print(move |text| locked(&sink).push_str(text));
        let options = if has_hook { options.extend(|engine| _ = engine.on_var(|_, _, _| Ok(None))) } else { options };
        let host = Rc::new(Host::new("scene.rhai".as_ref(), &options).unwrap());
        Self { engine: engine::new(&host), host, printed }
    }

    fn transcript(&self, ast: &rhai::AST) -> String {
        let error = self.host.watchdog.watch(|| Ok(self.engine.run_ast(ast).err())).unwrap();
        [std::mem::take(&mut *locked(&self.printed)), error.map_or(String::new(), |error| spelt(&error))].concat()
    }

    /// None if it does not parse.
    #[track_caller]
    fn agreed(&self, script: &str) -> Option<String> {
        let mut plain =
            self.engine.optimize_ast(&Scope::new(), self.engine.compile(script).ok()?, OptimizationLevel::Simple);
        plain.set_source("scene.rhai");
        let own =
            compile::compile(&self.host, &self.engine, Source::new("scene.rhai".as_ref(), script.to_owned())).unwrap();
        let want = self.transcript(&plain);
        let got = self.transcript(&own);
        let difference = got.lines().chain([""]).zip(want.lines().chain([""])).find(|(got, want)| got != want);
        assert!(difference.is_none(), "{difference:#?} for {}", script.trim_start_matches(PRELUDE));
        Some(want)
    }
}

const PRELUDE: &str = r#"
fn same(a) { a } fn twice(a) { a + a } fn early(a) { for k in 0..3 { if k == a { return k; } } -1 } fn grow() { this += 1; this } fn none(a) {}
fn int.kind() { "int" } fn kind() { type_of(this) } fn outer() { n += 1; n } fn known() { global::K } fn deep(d) { if d > 0 { 1 + deep(d - 1) } else { 0 } }
const K = 3; const FIXED = [1, #{ a: Vec2(1, 2) }]; let n = 1; let x = 0.25; let v = Vec2(1, 2); let text = "tx"; let nothing = ();
let list = [1, 2.5, [3, 4], Vec2(5, 6)]; let map = #{ a: 1, v: Vec2(), inner: #{ b: [2] }, add: |d| { this.a += d; this.a } };
let u = Vec3(0.1, 2, 3); const U = Vec3(1, 2, 3); let held = 4; let kept = [1, 2]; let f = |d| { held += d; kept.push(d); held }; let node = ListNode(); let mb = MeshBuilder();
"#;

const LEAVES: &str =
    r#"i; i; i; n; n; x; x; K; 2; -3; 0; 0.5; 1.0; held; known(); map.a; list[1]; v.x; kept[0]; FIXED[0]"#;
const ODD_LEAVES: &str = r#"1e308; 9223372036854775807; 0.1 + 0.2; sqrt(-1.0); v; text; 'c'; true; unknown; nothing; list; map.none; this; global::none; list.pop(); outer!(); n.grow(); held.grow(); is_def_var("n"); held.is_shared(); is_shared(n); Rand; twice"#;
const FORMS: &str = r#"(@ + @); (@ - @); (@ * @); (@ / @); (@ % @); (@ ** @); (@ & @); (@ << @); (@ + @); (@ * @); -(@); abs(@); sin(@); min(@, @); max(n, @); (@).to_float(); twice(@); early(@); none(@); (@).kind(); deep(i);
    if ? { @ } else { @ }; { n += 1 ; @ }; (nothing ?? @); nothing?.a[@]; switch @ { 0 => @, 1 | 2 if ? => @, 2 => 7, 3..9 => @, _ => @ }; for k in 0..3 { if k == @ { break @ } };
    list[@]; list[2][@]; kept[@]; text[@]; (@)[0]; map.inner.b[@]; map["a"]; map.add(@); f.call(@); call(f, @); twice.call(@); f.curry(@).call(); (|a| a + n).call(@); list.len(); len(list); kept.map(|a| a + held).len(); kept.map(|a| kept.len());
    `a${@}b${@}`.len; [@, K].len(); #{ p: @ }.p; Vec2(@, @).length(); v.dot([@, @]); (v * @).y; (v + v).x.abs(); Vec2(@, 1).setY(@).length(); v.setX(@).length(); v[@]; v.z; u.z; (u + U).x; (U - u * @).y; (u + @).x; (u * 1e30 * 1e30 - u * 1e30 * 1e30).x; FIXED[1].a.setX(@).x; mb.position(@, @, 0).addVertex(); node.moveRel(@, 0, 0).getRelPosition().x; Geometry::Vec2(@, 1).x"#;
const CONDITIONS: &str = "@ < @; @ <= @; @ > @; @ >= @; @ == @; @ != @; (? && ?); (? || ?); !(?); @ in kept; @ !in 0..3; @ < @; @ == @; same(@)";
const STATEMENTS: &str = r#"let x = @ ;; let y = @ ; print(y) ;; const C = [@] ; print(C) ;; n = @ ;; n += @ ;; x *= @ ;; x %= @ ;; x **= @ ;; n /= @ ;; n -= x ;; held -= @ ;; text += @ ;; print(@) ;; print(?) ;; debug(@) ;;
    v.y = @ ;; u.y = @ ;; u.z *= @ ;; u += U * @ ;; u -= @ ;; u *= @ ;; u /= @ ;; v.x += @ ;; v += Vec2(@, 1) ;; v *= @ ;; v[@] = 2 ;; list[@] = @ ;; list[2][0] += @ ;; list[3].x -= @ ;; list[-1].setY(@) ;; list += @ ;; list.push(@) ;; push(list, @) ;; push(kept, @) ;; kept[0] += @ ;; FIXED.push(@) ;; push(FIXED, @) ;; n[0] = ? ;; text[0] = 'y' ;;
    map.a += @ ;; map.new = @ ;; map[`k${i}`] = @ ;; map.v.y += @ ;; map.inner.b.push(@) ;; map.none.a = @ ;; unknown = @ ;; unknown.a += @ ;; n.tag = 2 ; n += 1 ; print(n.tag) ;; node += ListNode() ; n += node.countChildren() ;;
    if ? { % } else { let n = 2 ; % } ;; if ? { continue } ;; if ? { break } ;; { % % } ;; if ? { throw @ } ;; if i > 2 { return @ } ;;
    for j in 0..i { % } ;; for (j, c) in [@, @] { % print([j, c]) } ;; for j in 1..=2 { % } ;; for (j, c) in range(0, 5, 2) { % x += j + c } ;; for c in text { % print(c) ; break } ;; for j in @ { % break } ;;
    let w = 0 ; while w < 2 { w += 1 ; % } ;; let w = 0 ; do { w += 1 ; if w > 3 { break } % } until w > 1 ;; let w = 0 ; loop { w += 1 ; if w > 2 { break } % } ;;
    try { % } catch (e) { if type_of(e) == "map" && e.error == "ErrorDataRace" { print(1) } else { print(e) } } ;; try { % } catch { % } ;; try { % } catch (e) { throw } ;; let g = |a| { n += 1 ; a } ; print(g.call(@))"#;

/// `@` stands for a value, `?` for a condition and `%` for a statement.
fn generated(rng: &mut fastrand::Rng, hole: char, depth: u32) -> String {
    let (all, separator) = match hole {
        '%' if depth == 0 => ("n += 1 ;; print(@)", ";;"),
        '%' => (STATEMENTS, ";;"),
        '?' if depth == 0 => ("i > 1; x < 1; true", ";"),
        '?' => (CONDITIONS, ";"),
        _ if depth > 0 && rng.u8(..4) > 0 => (FORMS, ";"),
        _ => (if rng.u8(..14) == 0 { ODD_LEAVES } else { LEAVES }, ";"),
    };
    // A semicolon after a space belongs to the code.
    let all = if separator == ";" { all.replace(" ;", "\0") } else { all.to_owned() };
    let form = rng.choice(all.split(separator).collect::<Vec<_>>()).unwrap().trim().replace('\0', ";");
    let form = form.replace("??", "\u{1}").replace("?.", "\u{2}").replace("@ % @", "@ \u{3} @").replace("%=", "\u{3}=");
    let mut text = String::new();
    for c in form.chars() {
        match c {
            '@' | '?' | '%' => text += &generated(rng, c, depth.saturating_sub(1)),
            '\u{1}'..='\u{3}' => text += ["??", "?.", "%"][c as usize - 1],
            c => text.push(c),
        }
    }
    if hole == '%' { text + ";\n" } else { text }
}

#[test]
fn generated_programs_do_what_plain_rhai_does() {
    let (mut parsed, mut finished, mut pair) = (0, 0, Pair::new(false));
    for seed in 0..4000 {
        if seed % 100 == 0 {
            pair = Pair::new(seed % 400 == 300);
        }
        let mut rng = fastrand::Rng::with_seed(seed);
        let body: String = (0..2)
            .map(|_| {
                let depth = rng.u32(1..4);
                generated(&mut rng, '%', depth)
            })
            .collect();
        // Most rounds go on after an error, so that calls are met again once their functions are known.
        let body = if seed % 3 == 0 {
            body
        } else {
            format!("try {{ {body} }} catch (e) {{ print(if type_of(e) == \"map\" {{ e.message }} else {{ e }}); }}")
        };
        let rounds = format!(
            "for i in 0..4 {{ {body} print([i, n, x, v, u, text, held, list, kept, map.a, map.v, map.keys(), FIXED]); }}"
        );
        let script = if seed % 4 == 0 {
            format!("{PRELUDE} let run = || {{ {rounds} }}; run.call();")
        } else {
            format!("{PRELUDE} {rounds}")
        };
        let transcript = pair.agreed(&format!("{script} print(\"finished\");"));
        parsed += usize::from(transcript.is_some());
        finished += usize::from(transcript.is_some_and(|text| text.ends_with("finished\n")));
    }
    assert!(
        parsed > 3400 && (2000..parsed - 200).contains(&finished),
        "{parsed} parsed, and {finished} ended without an error"
    );
}

#[test]
fn every_operator_agrees_on_awkward_numbers() {
    let numbers = "[0, 1, -1, 3, 64, -7, 9223372036854775807, -9223372036854775807 - 1, 0.0, -0.0, 0.3, 0.1 + 0.2, 1.0, -2.5, 1e-320, 1e308, 1e308 * 10.0, sqrt(-1.0)]";
    let pair = Pair::new(false);
    for operator in "+ - * / % ** & | ^ == != < <= > >= ..".split(' ') {
        let assigned = if operator.contains(['=', '<', '>', '.']) {
            String::new()
        } else {
            format!("let c = a; c {operator}= b; print(c);")
        };
        let script = format!(
            "let all = {numbers}; for a in all {{ for b in all {{ try {{ print(a {operator} b); {assigned} }} catch (e) {{ print(e); }} }} }}"
        );
        assert!(pair.agreed(&script).unwrap().lines().count() >= 18 * 18);
    }
}

#[test]
fn a_captured_variable_reaches_a_call_shared_where_it_does_in_plain_rhai() {
    let pair = Pair::new(false);
    let mut outcomes = std::collections::BTreeSet::new();
    for argument in [
        "held",
        "nothing ?? held",
        "{ n += 1; held }",
        "if n > 0 { held } else { 0 }",
        "switch n { 1 => held, _ => 0 }",
        "switch n { 1 => nothing ?? held, _ => 0 }",
        "if n > 0 { switch n { 0 => 0, _ => held } } else { 0 }",
        "loop { break held }",
        "for k in 0..2 { for j in 0..2 { break held } }",
        "for k in range(0, 4, 2) { if k > 0 { break held } }",
        "[switch n { 1 => held, _ => 0 }][0]",
    ] {
        let script = format!(
            "{PRELUDE} let g = |a| {{ a += 1 }}; call(g, {argument}); curry(g, {argument}).call(); print(held);"
        );
        outcomes.extend(pair.agreed(&script));
    }
    assert!(outcomes.contains("4\n") && outcomes.contains("6\n"), "{outcomes:?}");
}

#[test]
fn a_chaining_method_gives_its_receiver_wherever_that_is_used() {
    let pair = Pair::new(false);
    for value in [
        "{ v.setX(1); v.setX(i) }",
        "if i > 1 { v.setX(i) } else { v.setY(i) }",
        "switch i { 0 => v.setX(i), _ => v.setY(i) }",
        "loop { v.setX(1); break v.setY(i) }",
        "for k in 0..2 { if k > 0 { break v.setX(i) } v.setY(k) }",
        "{ v.setX(i) ?? v.setY(9); v }",
        "(|| v.setX(i)).call()",
    ] {
        let printed =
            pair.agreed(&format!("{PRELUDE} for i in 0..4 {{ let got = {value}; print(type_of(got)); print(got); }}"));
        assert_eq!(printed.unwrap().matches("Vec2\n").count(), 4, "{value}");
    }
}

#[test]
fn calls_nest_as_deeply_as_in_plain_rhai() {
    let pair = Pair::new(false);
    for call in ["down(n + 1)", "(n + 1).by_method()", "[n + 1].map(down)"] {
        let script = format!("fn by_method() {{ down(this) }} fn down(n) {{ print(n); {call} }} down(0);");
        assert!(pair.agreed(&script).unwrap().contains("Stack overflow"));
    }
}
