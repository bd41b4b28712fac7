//! The language service, for the page's editor. It never runs a script, so the page itself can ask it.

use std::ops::Range;
use std::path::Path;

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use super::units;
use super::world::name_of;
use crate::assets::TextForm;
use crate::base::{Color, extension_of};
use crate::prose::lesson::prose;
use crate::service::{Document, Entry, highlight, spell_color};

fn byte_at(text: &str, unit: usize) -> usize {
    let mut passed = 0;
    text.char_indices()
        .find(|(_, c)| {
            passed += c.len_utf16();
            passed > unit
        })
        .map_or(text.len(), |(place, _)| place)
}

fn ends(text: &str, range: Range<usize>) -> [usize; 2] {
    [range.start, range.end].map(|place| units(&text[..place]))
}

/// `[from, to, what]` for each. They are in order, so the text is counted through once.
fn stretches(text: &str, found: impl IntoIterator<Item = (Range<usize>, Value)>) -> Value {
    let (mut byte, mut unit) = (0, 0);
    let stretch = |(range, what): (Range<usize>, Value)| {
        (byte, unit) = (range.start, unit + units(&text[byte..range.start]));
        json!([unit, unit + units(&text[range]), what])
    };
    found.into_iter().map(stretch).collect()
}

fn entries(entries: &[Entry]) -> Value {
    let entry = |entry: &Entry| json!({ "name": entry.name, "spelling": entry.spelling, "doc": entry.doc, "parameters": entry.parameters });
    entries.iter().map(entry).collect()
}

/// Answers a `Question` of `web/src/language.ts`.
#[wasm_bindgen]
pub fn ask(question: &str) -> String {
    let question: Value = serde_json::from_str(question).unwrap_or_default();
    let (path, text) =
        (Path::new(question["path"].as_str().unwrap_or_default()), question["text"].as_str().unwrap_or_default());
    let read = |path: &Path| question["others"][name_of(path)].as_str().map(str::to_owned);
    let document = || Document::new(path, text, &read);
    let place = byte_at(text, question["place"].as_u64().unwrap_or(0) as usize);
    let answer = match question["about"].as_str().unwrap_or_default() {
        "shades" => {
            let shades = highlight(text, extension_of(path) != "rhai").into_iter();
            Some(stretches(text, shades.map(|(range, shade)| (range, shade.name().into()))))
        }
        "colors" => Some(stretches(
            text,
            document().colors().into_iter().map(|(range, color)| (range, json!(color.to_bytes()))),
        )),
        "completions" => Some(document().complete(place))
            .map(|(range, found)| json!({ "range": ends(text, range), "entries": entries(&found) })),
        "meanings" => document()
            .hover(place)
            .map(|(range, found)| json!({ "range": ends(text, range), "entries": entries(&found) })),
        "signatures" => document()
            .signatures(place)
            .map(|(found, argument)| json!({ "argument": argument, "entries": entries(&found) })),
        "definition" => document().definition(place).map(|(found, range)| {
            let from = ends(&read(&found).filter(|_| found != path).unwrap_or_else(|| text.to_owned()), range)[0];
            json!({ "path": name_of(&found), "from": from })
        }),
        _ => None,
    };
    json!(answer).to_string()
}

/// A file's text, in whatever encoding it was saved.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    TextForm::read(bytes).0
}

#[wasm_bindgen(js_name = proseHtml)]
pub fn prose_html(markdown: &str) -> String {
    prose(markdown)
}

#[wasm_bindgen(js_name = spellColor)]
pub fn respell_color(written: &str, css: &str) -> Option<String> {
    Some(spell_color(written, Color::from_css(css).ok()?))
}
