//! In Rhai a key that a map lacks reads as nothing, and the error comes later, if at all. This lets it name the key.

use std::cell::RefCell;

use rhai::{Identifier, ImmutableString, Map, Position};

use crate::base::{Diagnostic, did_you_mean};
use crate::script::host::Host;

const MOST_KEYS: usize = 24;

struct Miss {
    key: Identifier,
    known: Vec<Identifier>,
    count: usize,
    file: ImmutableString,
    position: Position,
}

/// The last one that the script has not tested for.
#[derive(Default)]
pub(in crate::script) struct MissingKey(RefCell<Option<Miss>>);

impl MissingKey {
    #[cold]
    pub fn note(&self, key: &str, map: &Map, file: &ImmutableString, position: Position) {
        let known = map.keys().take(MOST_KEYS).cloned().collect();
        self.0.replace(Some(Miss { key: key.into(), known, count: map.len(), file: file.clone(), position }));
    }

    pub fn forget(&self) {
        self.0.take();
    }

    /// Adds to an error about nothing, and leaves any other as it is.
    pub fn explain(&self, error: Diagnostic, host: &Host) -> Diagnostic {
        let is_about_nothing =
            ["found nothing", "is nothing", "(()", " ()"].iter().any(|words| error.message().contains(words));
        let Some(Miss { key, known, count, file, position }) = self.0.take().filter(|_| is_about_nothing) else {
            return error;
        };
        let place = host.units.span(Some(&file), position).map_or(String::new(), |span| format!(" at {span}"));
        let listed = match count {
            0 => "it is empty".to_owned(),
            1..=MOST_KEYS => format!("it has `{}`", known.join("`, `")),
            _ => format!("it has `{}` and {} more", known.join("`, `"), count - MOST_KEYS),
        };
        let is_set_somewhere = host.units.sources().iter().any(|source| source.text.contains(&format!(".{key} = ")));
        let copied = is_set_somewhere.then(|| {
            format!("if a `for` loop or a function sets `{key}`, it does so in a copy; write list[i].{key} = …")
        });
        error
            .note(format!("the map{place} has no key `{key}`, which gives nothing; {listed}"))
            .maybe_hint(did_you_mean(&key, known.iter().map(Identifier::as_str)).or(copied))
    }
}
