//! The language service's answers, in the protocol's terms.

use std::path::Path;

use serde_json::{Value, json};

use super::wire::{place_of, range_of, uri_of};
use crate::base::Color;
use crate::script::Role;
use crate::service::{Document, Entry, Offered, Reader, spell_color};

pub(super) fn capabilities() -> Value {
    json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": 1, "save": true },
            "completionProvider": { "triggerCharacters": [".", ":"] },
            "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
            "hoverProvider": true, "definitionProvider": true, "colorProvider": true,
        },
        "serverInfo": { "name": "pellucid", "version": env!("CARGO_PKG_VERSION") },
    })
}

fn markdown(text: &str) -> Value {
    json!({ "kind": "markdown", "value": text })
}

fn completion(entry: &Entry) -> Value {
    let kind = match entry.kind {
        Offered::Host(Role::Method) => 2,
        Offered::Host(Role::Function) => 3,
        Offered::Variable => 6,
        Offered::Namespace => 9,
        Offered::Host(Role::Property) => 10,
        Offered::Keyword => 14,
        Offered::Host(Role::Constant) => 21,
    };
    json!({ "label": entry.name, "kind": kind, "detail": entry.spelling, "documentation": markdown(&entry.doc) })
}

fn signature(entry: &Entry) -> Value {
    json!({ "label": entry.spelling, "documentation": markdown(&entry.doc), "parameters": Vec::from_iter(entry.parameters.iter().map(|label| json!({ "label": label }))) })
}

/// Overloads share their description.
fn description(entries: &[Entry]) -> Value {
    let block = |alike: &[Entry]| {
        format!(
            "```rhai\n{}```\n{}",
            alike.iter().map(|entry| format!("{}\n", entry.spelling)).collect::<String>(),
            alike[0].doc
        )
    };
    markdown(&entries.chunk_by(|a, b| a.doc == b.doc).take(6).map(block).collect::<Vec<_>>().join("\n\n"))
}

/// None for a request that is not known.
pub(super) fn answer(method: &str, given: &Value, (path, text): (&Path, &str), read: Reader) -> Option<Value> {
    let (document, place) = (Document::new(path, text, read), place_of(text, &given["position"]));
    Some(match method.strip_prefix("textDocument/")? {
        "completion" => document.complete(place).1.iter().map(completion).collect(),
        "hover" => document.hover(place).map(|(range, entries)| json!({ "range": range_of(text, &range), "contents": description(&entries) })).into(),
        "signatureHelp" => document
            .signatures(place)
            .map(|(entries, argument)| {
                let fitting = entries.iter().position(|entry| entry.parameters.len() > argument).unwrap_or(0);
                json!({ "signatures": Vec::from_iter(entries.iter().map(signature)), "activeSignature": fitting, "activeParameter": argument })
            })
            .into(),
        "definition" => document
            .definition(place)
            .map(|(file, range)| {
                let uri = if file == path { given["textDocument"]["uri"].clone() } else { uri_of(&file).into() };
                json!({ "uri": uri, "range": range_of(&read(&file).unwrap_or_default(), &range) })
            })
            .into(),
        "documentColor" => {
            let swatch = |(range, Color(color)): &(_, Color)| json!({ "range": range_of(text, range), "color": { "red": color.x, "green": color.y, "blue": color.z, "alpha": color.w } });
            document.colors().iter().map(swatch).collect()
        }
        "colorPresentation" => {
            let levels = ["red", "green", "blue", "alpha"].map(|key| given["color"][key].as_f64().unwrap_or(1.0) as f32);
            json!([{ "label": spell_color(&text[place_of(text, &given["range"]["start"])..], Color(levels.into())) }])
        }
        _ => return None,
    })
}
