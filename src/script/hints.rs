//! The way out of common mistakes: misspellings, Rhai's traps, EScript's forms, and text pasted from web pages.

use rhai::Engine;

use super::api;
use super::foreign_names::elsewhere;
use super::host::Host;
use super::registry::{Entry, NAMESPACES};
use crate::base::{Diagnostic, Span, did_you_mean, nearest};

/// Characters that word processors and web pages put in place of plain ones: each, its name, and the plain one.
const LOOKALIKES: [(&str, &str, &str); 8] = [
    ("\u{201c}\u{201d}\u{201e}\u{ab}\u{bb}", "a curly quote", "a straight \""),
    ("\u{2018}\u{2019}\u{b4}", "a curly quote", "a straight \""),
    ("\u{a0}\u{202f}\u{2007}", "a no-break space", "a plain space"),
    ("\u{2002}\u{2003}\u{2009}\u{3000}", "a wide or thin space", "a plain space"),
    ("\u{200b}\u{200c}\u{200d}\u{2060}\u{ad}", "an invisible character", "nothing: delete it"),
    ("\u{2212}", "a Unicode minus sign", "a plain -"),
    ("\u{2013}\u{2014}\u{2010}\u{2011}", "a dash", "a plain minus, -"),
    ("\u{d7}\u{b7}", "a multiplication sign", "*"),
];

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty())
}

fn leading_word(text: &str) -> &str {
    &text[..text.find(|c| !is_word(c)).unwrap_or(text.len())]
}

/// The line before and from a place.
fn around(span: Option<&Span>) -> (&str, &str) {
    span.map_or(("", ""), Span::around)
}

/// The names that follow `keyword` anywhere in the file.
fn declared<'a>(span: Option<&'a Span>, keyword: &'a str) -> impl Iterator<Item = &'a str> {
    let text = span.map_or("", |span| &span.source.text);
    words(text).zip(words(text).skip(1)).filter(move |(first, _)| *first == keyword).map(|(_, name)| name)
}

/// Rhai's message with Rust's names for types replaced.
pub(super) fn in_script_terms(message: &str) -> String {
    let names = [
        ("&str | ImmutableString | String", "string"),
        ("core::ops::range::RangeInclusive<i64>", "range"),
        ("core::ops::range::Range<i64>", "range"),
        // All that Rhai tells of a variable that a closure shares.
        (std::any::type_name::<std::rc::Rc<std::cell::RefCell<rhai::Dynamic>>>(), "a value of another type"),
        ("i64", "int"),
        ("f64", "float"),
    ];
    api::rust_type_names()
        .into_iter()
        .chain(names)
        .fold(message.to_owned(), |message, (rust, script)| message.replace(rust, script))
}

pub(super) fn syntax(error: Diagnostic, span: Option<&Span>) -> Diagnostic {
    let (before, from) = around(span);
    let lookalike =
        |c: char| LOOKALIKES.iter().find(|(group, ..)| group.contains(c)).map(|(_, name, plain)| (c, name, plain));
    // A curly quote inside a string shows only further on, so the rest of the line is searched too.
    let touching = from.chars().take_while(|c| !c.is_ascii() || is_word(*c)).find_map(lookalike);
    if let Some((c, name, plain)) =
        touching.or_else(|| from.chars().find_map(lookalike).filter(|_| from.starts_with('"')))
    {
        return Diagnostic::new(format!("this is {name} (U+{:04X}), as pasted from a page", u32::from(c)))
            .hint(format!("write {plain}"));
    }
    let (word, previous) = (leading_word(from), before.trim_end());
    let after = from[word.len()..].trim_start();
    let hint = match word {
        "var" | "static" | "auto" => format!("write `let` in place of `{word}`"),
        "new" => format!("leave out `new`: {}(…)", after.split(['(', ';']).next().unwrap_or_default().replace('.', "::")),
        "fn" | "function" => "write fn name(a) { … } at the top level of the file, or a closure: let f = |a| { … };".into(),
        "loop" | "in" | "default" if after.starts_with(':') => format!("`{word}` is a word of Rhai's, so as a key it needs quotes: \"{word}\": …"),
        "eval" => "scripts cannot use eval; write a function, or import a file".into(),
        _ if previous.ends_with("function") => "write `fn` in place of `function`".into(),
        _ if previous.ends_with("fn") && from.starts_with('(') => "write fn name(a) { … }, or a closure: |a| { … }".into(),
        _ if from.starts_with('.') && from[1..].starts_with(|c: char| c.is_ascii_digit()) => format!("write 0.{0} in place of .{0}", leading_word(&from[1..])),
        _ if from.starts_with('\'') => "strings take double quotes".into(),
        _ if from.starts_with('"') => "a string that spans lines takes backticks: `…`".into(),
        _ if from.starts_with('?') => "Rhai has no ?: operator; write if a { b } else { c }".into(),
        _ if from.starts_with("++") || from.starts_with("--") => "write x += 1 or x -= 1".into(),
        _ if from.starts_with("::=") || from.starts_with('@') || from.starts_with(":=") => {
            "in place of overriding a method, pass a closure: ScriptedState(|node| …), ScriptedNodeRendererState(|node| …)".into()
        }
        _ if previous.trim_start().starts_with("for") && previous.contains('(') => "write for i in 0..10 { … }, or for item in array { … }".into(),
        _ if previous.ends_with(')') && error.message().contains("'{'") => "the body of an `if` or a loop needs braces".into(),
        _ if from.starts_with(':') && previous.contains('{') && !previous.contains("#{") => "a map starts with #{, as in #{ name: 1 }".into(),
        "f" if before.ends_with(|c: char| c.is_ascii_digit()) => "a number takes no `f` after it".into(),
        _ if error.message().contains("constant") => "declare it with `let`; or, for a node, call addChild(…) or addState(…)".into(),
        _ if previous.ends_with(')') && from.starts_with("+=") || error.message().contains("cannot be assigned") => {
            "put it in a variable first, or call addChild(…) or addState(…)".into()
        }
        _ if previous.is_empty() && error.message().contains("';'") => "the statement before this one lacks its `;`".into(),
        _ => return error.maybe_hint(elsewhere(word)),
    };
    error.hint(hint)
}

fn namespaces() -> Vec<String> {
    let api = api::all();
    let of_functions =
        api.entries.iter().flat_map(|entry| entry.signatures.iter().map(|signature| signature.namespace));
    let all = of_functions.chain(api.constants.iter().map(|constants| constants.namespace)).chain(NAMESPACES);
    all.filter(|name| !name.is_empty()).map(str::to_owned).collect()
}

/// The hint for `A.B.c` at this place, if `A` is a namespace.
fn dotted(from: &str) -> Option<String> {
    let path: Vec<&str> = from[..from.find(|c| !is_word(c) && c != '.').unwrap_or(from.len())].split('.').collect();
    let spaces =
        path.iter().take_while(|part| namespaces().iter().any(|name| name == *part)).count().min(path.len() - 1);
    (spaces > 0).then(|| format!("names in a namespace take two colons: {}", path[..=spaces].join("::")))
}

fn dotted_before(span: Option<&Span>) -> Option<String> {
    let line = span?.line_text();
    dotted(&line[around(span).0.trim_end_matches(|c| is_word(c) || c == '.').len()..])
}

pub(super) fn unknown_namespace(name: &str, span: Option<&Span>) -> Diagnostic {
    let known = namespaces();
    let first = name.split("::").next().unwrap_or(name);
    let similar = did_you_mean(first, known.iter().map(String::as_str).chain(declared(span, "as")));
    Diagnostic::new(format!("unknown namespace `{first}`")).maybe_hint(elsewhere(first).or(similar))
}

pub(super) fn unknown_variable(host: &Host, name: &str, span: Option<&Span>) -> Diagnostic {
    let api = api::all();
    let (path, last) = name.rsplit_once("::").unwrap_or(("", name));
    let constants =
        || api.constants.iter().flat_map(|group| group.values.iter().map(|(name, _)| (group.namespace, *name)));
    let qualified = |(namespace, name): (&str, &str)| {
        if namespace.is_empty() { name.to_owned() } else { format!("{namespace}::{name}") }
    };
    let in_reach = || ["let", "const", "for"].into_iter().flat_map(|keyword| declared(span, keyword));
    let namespace = path.rsplit("::").next().filter(|last| !NAMESPACES.contains(last)).unwrap_or("");
    let hint = if let Some(hint) = dotted(around(span).1)
        .or_else(|| elsewhere(name).filter(|_| in_reach().all(|known| known != name)))
        .or_else(|| elsewhere(last).filter(|_| NAMESPACES.contains(&path)))
    {
        Some(hint)
    } else if declared(span, "as").any(|alias| alias == name) {
        Some(format!("names from an import take two colons: {name}::…"))
    } else if declared(span, "as").any(|alias| alias == path) {
        Some(format!("an imported file must declare it as `export const {last} = …`"))
    } else if path == "global" || (path.is_empty() && declared(span, "const").any(|known| known == name)) {
        Some(format!("a `fn` reads a top-level `const {last}` as global::{last}, once that line has run"))
    } else if path.is_empty() && in_reach().any(|known| known == name) {
        Some(format!(
            "a `fn` sees only its parameters, not `let`s outside it: pass `{name}` in, or use a closure. A `let` also ends with its block"
        ))
    } else if let Some(found) = constants().find(|(_, known)| *known == last) {
        Some(format!("did you mean `{}`?", qualified(found)))
    } else if !api.spellings(last, |_| true).is_empty() || host.units.parameter_count(last).is_some() {
        Some(format!("`{last}` is a function: call it as {name}(…)"))
    } else {
        let siblings = constants().filter(|(known, _)| *known == namespace).map(|(_, name)| name);
        did_you_mean(last, siblings.chain(in_reach().filter(|_| path.is_empty()))).or_else(|| {
            let parent = nearest(namespace, constants().map(|(namespace, _)| namespace))?;
            Some(format!("did you mean `{parent}::{last}`?"))
        })
    };
    Diagnostic::new(format!("unknown {} `{name}`", if path.is_empty() { "variable" } else { "name" })).maybe_hint(hint)
}

pub(super) fn unknown_property(message: &str, span: Option<&Span>) -> Diagnostic {
    let name = message.split('\'').nth(1).unwrap_or_else(|| leading_word(around(span).1));
    let owner = message.split_once("type '").and_then(|(_, rest)| rest.split('\'').next()).map(in_script_terms);
    let api = api::all();
    let own = api
        .entries
        .iter()
        .filter(|entry| entry.receiver.and_then(api::name_of).is_some_and(|ty| Some(ty) == owner.as_deref()));
    let known: Vec<&str> = own.flat_map(|entry| entry.signatures.iter()).map(|signature| &*signature.name).collect();
    let method = [name.to_owned(), format!("get{name}")]
        .into_iter()
        .find_map(|wanted| known.iter().find(|known| known.eq_ignore_ascii_case(&wanted)));
    let hint = dotted_before(span)
        .or_else(|| elsewhere(name).filter(|_| name != "length" || method.is_none()))
        .or_else(|| did_you_mean(name, known.iter().filter_map(|known| known.strip_prefix("get$"))))
        .or_else(|| method.map(|method| format!("it has methods, which take brackets, such as {method}()")));
    let message = match owner.as_deref() {
        Some("()") => format!("the value is nothing, so it has no `{name}`"),
        owner => format!("{} has no property `{name}` that can be used here", owner.unwrap_or("this value")),
    };
    Diagnostic::new(message).maybe_hint(hint)
}

pub(super) fn unknown_function(host: &Host, engine: &Engine, signature: &str, span: Option<&Span>) -> Diagnostic {
    let signature = in_script_terms(signature);
    let (path, types) =
        signature.split_once(" (").map_or((signature.as_str(), "()"), |(path, _)| (path, &signature[path.len() + 1..]));
    let name = path.rsplit("::").next().unwrap_or(path);
    if !name.starts_with(is_word) {
        let hint = match name {
            "+=" | "-=" | "+" | "-" if types.contains("()") => {
                Some("one side is nothing; a function gives back its last expression, without a `;`")
            }
            ".." | "..=" => Some("a range takes integers: convert a float with .to_int()"),
            _ => None,
        };
        return Diagnostic::new(format!("`{name}` does not work on {types}")).maybe_hint(hint);
    }
    let api = api::all();
    let standard = engine.collect_fn_metadata(None, |function| Some(function.metadata.name.to_string()), true);
    let receiver = types[1..].split([',', ')']).next().unwrap_or_default();
    let is_method = around(span).0.trim_end().ends_with('.');
    let is_receivers = |entry: &Entry| entry.receiver.and_then(api::name_of) == Some(receiver);
    let mut usages = api.spellings(name, |entry| is_receivers(entry) || (entry.receiver.is_none() && !is_method));
    let mut owners: Vec<_> = (api.entries.iter().filter(|entry| entry.receiver.is_some() && usages.is_empty()))
        .filter(|entry| entry.signatures.iter().any(|signature| signature.name == name))
        .map(|entry| entry.section)
        .collect();
    owners.dedup();
    if let Some(hint) = dotted_before(span) {
        return Diagnostic::new(format!("unknown function `{path}`")).hint(hint);
    }
    usages.extend(host.units.sources().iter().filter_map(|source| {
        let start = source.text.find(&format!("fn {name}("))?;
        source.text[start..].split_inclusive(')').next().map(str::to_owned)
    }));
    let own = host.units.function_names();
    if !usages.is_empty() || standard.iter().chain(&own).any(|known| known == name) {
        let error = Diagnostic::new(format!("`{path}` cannot be called with {types}"));
        let error = match owners.is_empty() || receiver == "(" {
            true => error,
            false => error.note(format!("it is a method of {}, and not of {receiver}", owners.join(", "))),
        };
        let on_nothing = types.starts_with("(()").then_some("the value before the dot is nothing");
        let imported =
            (path == name && own.iter().any(|known| known == name) && declared(span, "fn").all(|known| known != name))
                .then_some("a function of an imported file takes its name: shapes::make(…)");
        return usages
            .iter()
            .take(12)
            .fold(error, |error, usage| error.note(format!("usage: {usage}")))
            .maybe_hint(on_nothing.or(imported))
            .maybe_hint(elsewhere(name).filter(|_| usages.is_empty()));
    }
    let is_closure = declared(span, "let").chain(declared(span, "const")).any(|known| known == name)
        || span
            .is_some_and(|span| words(&span.source.text).filter(|word| *word == name).count() > 1 && name.len() <= 2);
    let hosts = api.entries.iter().flat_map(|entry| entry.signatures.iter()).map(|signature| &*signature.name);
    let candidates =
        hosts.chain(standard.iter().chain(&own).map(String::as_str)).filter(|known| known.chars().all(is_word));
    let hint = elsewhere(name)
        .filter(|_| declared(span, "let").all(|known| known != name))
        .or_else(|| is_closure.then(|| format!("a closure is called as {name}.call(…)")))
        .or_else(|| did_you_mean(name, candidates));
    Diagnostic::new(format!("unknown function `{path}`")).maybe_hint(hint)
}
