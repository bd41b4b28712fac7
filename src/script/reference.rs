//! The script reference and the editor's definitions, both written from the API's table.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::api;
use super::registry::{Api, Entry, NAMESPACES};
use super::signature::{OneOf, Presence, Signature};

const INTRODUCTION: &str = "# Script reference

Written by `pellucid reference` from the descriptions that editors show. [Writing scripts](scripts.md) has the rules that
hold throughout. A parameter with `?` may be left out. A method that shows no result gives its receiver, so calls chain.
";

const RHAI_LIBRARY: &str = include_str!("library.md");

fn shown(entry: &Entry) -> impl Iterator<Item = &Signature> {
    entry.signatures.iter().filter(|signature| !entry.doc.is_empty() && !signature.name.contains('$'))
}

fn sections(api: &Api) -> Vec<&'static str> {
    let mut sections = Vec::new();
    for section in api.entries.iter().map(|entry| entry.section) {
        if !sections.contains(&section) {
            sections.push(section);
        }
    }
    sections
}

/// `docs/reference.md`.
pub(crate) fn manual_page() -> String {
    let api = api::all();
    let link = |section: &str| format!("[{section}](#{})", section.to_lowercase().replace(' ', "-").replace('\'', ""));
    let links: Vec<_> = sections(&api).into_iter().chain(["Rhai's own functions"]).map(link).collect();
    let mut page = format!("{INTRODUCTION}\n{}\n", links.join(" · "));
    for section in sections(&api) {
        let _ = write!(page, "\n## {section}\n\n| Call | Meaning |\n|---|---|\n");
        let mut row = |calls: Vec<String>, doc: &str| {
            let _ = writeln!(page, "| `{}` | {} |", calls.join("`<br>`").replace('|', "\\|"), doc.replace('|', "\\|"));
        };
        for entry in api.entries.iter().filter(|entry| entry.section == section && !entry.doc.is_empty()) {
            let call = |signature: &Signature| match (signature.is_implicit(), entry.receiver) {
                (true, _) if signature.parameters.is_empty() => format!("{}a", signature.name),
                (true, _) => format!("a {} {}", signature.name, signature.parameter_list()),
                (false, Some(_)) => format!(".{signature}"),
                (false, None) => signature.to_string(),
            };
            row(shown(entry).map(call).collect(), &entry.doc);
        }
        for constants in api.constants.iter().filter(|constants| constants.section == section) {
            let prefix =
                if constants.namespace.is_empty() { String::new() } else { format!("{}::", constants.namespace) };
            row(constants.values.iter().map(|(name, _)| format!("{prefix}{name}")).collect(), constants.doc);
        }
    }
    page + RHAI_LIBRARY
}

/// A type as Rhai's definition files spell it.
fn defined_type(ty: &str) -> &str {
    match ty {
        "number" | "any" => "?",
        "string" => "String",
        "array" => "Array",
        "map" => "Map",
        "closure" => "FnPtr",

        _ if ty.contains(|c: char| !c.is_alphanumeric()) => "?",
        _ => ty,
    }
}

fn declare(entry: &Entry, signature: &Signature, arity: usize) -> String {
    let spelt = |types: OneOf| if let [only] = types.0 { defined_type(only.name()) } else { "?" };
    let listed = signature.parameters.iter().map(|parameter| format!("{}: {}", parameter.name, spelt(parameter.types)));
    let parameters: Vec<_> = match signature.parameters.iter().any(|parameter| parameter.presence == Presence::Repeated)
    {
        true => (0..arity).map(|index| format!("value{index}: ?")).collect(),
        false => {
            entry.receiver.map(|_| format!("self: {}", entry.section)).into_iter().chain(listed.take(arity)).collect()
        }
    };
    let result = signature
        .result
        .map_or(if entry.receiver.is_some() { entry.section } else { "()" }, |ty| defined_type(ty.name()));
    format!("/// {}\nfn {}({}) -> {result};\n\n", entry.doc, signature.name, parameters.join(", "))
}

/// The `.d.rhai` files for an editor: each one's name and text.
pub(crate) fn definitions() -> Vec<(String, String)> {
    let api = api::all();
    // By namespace; methods go with the empty one, but not into the five that mirror it.
    let (mut methods, mut bodies) = (String::new(), BTreeMap::<&str, String>::new());
    for entry in &api.entries {
        for signature in shown(entry).filter(|signature| !signature.is_implicit()) {
            let body =
                if entry.receiver.is_some() { &mut methods } else { bodies.entry(signature.namespace).or_default() };
            body.extend(signature.arities().take(5).map(|arity| declare(entry, signature, arity)));
        }
    }
    for constants in &api.constants {
        for (name, value) in &constants.values {
            let _ = write!(
                bodies.entry(constants.namespace).or_default(),
                "/// {}\nconst {name}: {};\n\n",
                constants.doc,
                defined_type(api::type_name(value))
            );
        }
    }
    let top = bodies.remove("").unwrap_or_default();
    let modules = bodies.into_iter().chain(NAMESPACES.map(|namespace| (namespace, top.clone())));
    let modules = modules.map(|(name, body)| (format!("{name}.d.rhai"), format!("module {name};\n\n{body}")));
    std::iter::once(("pellucid.d.rhai".to_owned(), format!("module static;\n\n{top}{methods}")))
        .chain(modules)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::script::{Script, ScriptOptions};

    #[test]
    fn what_is_listed_of_rhais_library_runs() {
        let names = r#"let x = 0.5; let y = 2.0; let i = 1; let n = 2; let s = "a b"; let t = " ";
            let a = [1, 2, 3]; let b = a; let m = #{ key: 1 };"#;
        let rows = RHAI_LIBRARY.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | "));
        let calls: Vec<_> = rows.flat_map(|(calls, _)| calls.split("`<br>`")).collect();
        assert!(calls.len() > 100);
        for call in calls {
            let text = format!("{names} {}; selectScene(ListNode());", call.replace("\\|", "|"));
            let outcome = Script::from_text("library.rhai", &text, &ScriptOptions::default());
            assert_eq!(outcome.err().map(|error| error.to_string()), None);
        }
    }

    #[test]
    fn every_function_is_documented() {
        let api = api::all();
        let is_plumbing = |name: &str| {
            matches!(name, "==" | "!=" | "to_string" | "to_debug" | "print" | "debug") || name.contains('$')
        };
        let page = manual_page();
        for entry in &api.entries {
            for signature in entry.signatures.iter().filter(|signature| !is_plumbing(&signature.name)) {
                assert!(entry.doc.ends_with('.'), "{} has no description", entry.spelt(signature));
                assert!(page.contains(&*signature.name), "{} is not in the manual", entry.spelt(signature));
            }
        }
        assert!(
            api.constants
                .iter()
                .all(|constants| constants.doc.ends_with('.') && sections(&api).contains(&constants.section))
        );
    }
}
