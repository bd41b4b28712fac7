//! File names with places for the frame number and for parameters' values.

use std::path::{Path, PathBuf};

use super::selection::Combination;

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Text(String),
    /// The least number of digits.
    Frame(usize),
    Value(String),
    /// The value itself, which is the same for all pictures.
    Defined(String),
}

#[derive(Clone, Debug)]
pub(super) struct Template {
    path: PathBuf,
    pieces: Vec<Piece>,
}

impl Template {
    /// Braces count only around a swept name or one that `definitions` set. A lone `#` or `%d`, as in `C#` or `take #1`,
    /// counts only just before the extension.
    pub fn new(path: &Path, swept: &[&str], definitions: &[(String, String)]) -> Self {
        let (mut pieces, text) = (Vec::new(), path.to_string_lossy());
        let mut rest = &*text;
        while let Some(first) = rest.chars().next() {
            let hashes = rest.len() - rest.trim_start_matches('#').len();
            let printf = rest.strip_prefix('%').and_then(|after| after.split_once('d')).map(|(digits, _)| digits);
            let printf = printf.filter(|digits| {
                digits.len() <= 3
                    && digits.bytes().all(|byte| byte.is_ascii_digit())
                    && (digits.is_empty() || digits.starts_with('0'))
            });
            let name = rest
                .strip_prefix('{')
                .and_then(|after| after.split_once('}'))
                .map(|(name, _)| name)
                .filter(|name| swept.contains(name) || defined(definitions, name).is_some());
            let may_be_short = |mark: &str| {
                rest.rsplit_once('.')
                    .is_some_and(|(stem, extension)| stem == mark && !extension.contains(std::path::is_separator))
            };
            let (piece, length) = match (printf, name) {
                _ if hashes > 1 || may_be_short("#") => (Piece::Frame(hashes), hashes),
                (Some(digits), _) if !digits.is_empty() || may_be_short("%d") => {
                    (Piece::Frame(digits.parse().unwrap_or(1)), digits.len() + 2)
                }
                (_, Some(name)) => {
                    (defined(definitions, name).map_or(Piece::Value(name.to_owned()), Piece::Defined), name.len() + 2)
                }
                _ => (Piece::Text(first.into()), first.len_utf8()),
            };
            pieces.push(piece);
            rest = &rest[length..];
        }
        Self { path: path.to_owned(), pieces }
    }

    pub fn has_frame(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Frame(_)))
    }

    /// A word in braces that is not filled.
    pub fn unknown_name(&self) -> Option<String> {
        let text: String =
            self.pieces.iter().map(|piece| if let Piece::Text(text) = piece { text } else { " " }).collect();
        let words = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
        words
            .into_iter()
            .find(|word| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_'))
            .map(str::to_owned)
    }

    pub fn fill(&self, values: &Combination, frame: u32) -> PathBuf {
        // A path that is not Unicode survives only untouched.
        if self.pieces.iter().all(|piece| matches!(piece, Piece::Text(_))) {
            return self.path.clone();
        }
        let filled = self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) | Piece::Defined(text) => text.clone(),
            Piece::Frame(digits) => format!("{frame:0digits$}"),
            Piece::Value(name) => {
                values.iter().find(|(known, _)| known == name).map(|(_, value)| harmless(value)).unwrap_or_default()
            }
        });
        filled.collect::<String>().into()
    }
}

/// The last definition counts.
fn defined(definitions: &[(String, String)], name: &str) -> Option<String> {
    definitions.iter().rfind(|(known, _)| known == name).map(|(_, value)| harmless(value))
}

/// For a file of which a job has only one.
pub(crate) fn with_definitions(path: &Path, definitions: &[(String, String)]) -> PathBuf {
    let fill = |text: String, (name, value): &(String, String)| text.replace(&format!("{{{name}}}"), &harmless(value));
    path.to_str().map_or(path.to_owned(), |text| definitions.iter().rev().fold(text.to_owned(), fill).into())
}

/// A value as part of one file name on any system. It cannot name another folder, and distinct values stay distinct.
pub(super) fn harmless(value: &str) -> String {
    let only_dots = value.chars().all(|c| c == '.');
    let escaped = |c: char| {
        if only_dots || c.is_ascii_control() || "/\\:*?\"<>|%".contains(c) {
            format!("%{:02X}", u32::from(c))
        } else {
            c.into()
        }
    };
    if value.is_empty() { "%00".to_owned() } else { value.chars().map(escaped).collect() }
}
