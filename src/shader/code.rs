//! Shader text that remembers where each part of it was written.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::{Diagnostic, Result, Source, Span, extension_of};
use crate::scene::Language;

/// Gives the file that the one at a path includes by a name.
pub(crate) type Includer<'a> = &'a dyn Fn(&Path, &str) -> Result<Code>;

/// A file of its own, or a string inside a script.
#[derive(Clone)]
pub(crate) struct Code {
    pub text: String,
    /// What `#include` resolves against.
    pub path: PathBuf,
    /// In order, and the first starts at 0.
    pieces: Vec<Piece>,
}

/// From `at` on, the text runs as `source` does from `start`.
#[derive(Clone)]
struct Piece {
    at: usize,
    source: Arc<Source>,
    start: usize,
}

impl Code {
    pub fn file(source: Arc<Source>) -> Self {
        Self { text: source.text.clone(), path: source.path.clone(), pieces: vec![Piece { at: 0, source, start: 0 }] }
    }

    /// A string given to a call at `call`. Errors point into the script if it holds the text literally.
    pub fn inline(text: &str, call: Option<&Span>) -> Self {
        let literal = call.and_then(|call| {
            let (script, at) = (&call.source.text, call.range().start);
            let start = script[at..].find(text).map(|found| at + found).or_else(|| script.rfind(text))?;
            Some(Piece { at: 0, source: call.source.clone(), start })
        });
        let piece = literal.unwrap_or_else(|| {
            let name = call.map_or("shader".to_owned(), |call| {
                format!("(shader from line {} of {})", call.line(), call.source.name)
            });
            Piece { at: 0, source: Source::new(name.as_ref(), text.to_owned()), start: 0 }
        });
        let path = call.map(|call| call.source.path.clone()).unwrap_or_default();
        Self { text: text.to_owned(), path, pieces: vec![piece] }
    }

    /// By its words, or where it has too few by its name.
    pub fn language(&self) -> Language {
        let words = super::tokens(&self.text);
        let has = |first: &str| words.array_windows().any(|[a, b, c]| a.text == first && b.is_word() && c.text == "(");
        match extension_of(&self.path).as_str() {
            _ if has("fn") && !has("void") => Language::Wgsl,
            _ if has("void") || self.text.contains("mainImage(") || self.text.trim_start().starts_with("#version") => {
                Language::Glsl
            }
            extension if super::GLSL_EXTENSIONS.contains(&extension) => Language::Glsl,
            _ => Language::Wgsl,
        }
    }

    fn piece_at(&self, offset: usize) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.at <= offset) - 1]
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        let [start, end] = [range.start, range.end].map(|offset| offset.min(self.text.len()));
        let piece = self.piece_at(start);
        Span::new(&piece.source, piece.start + start - piece.at..piece.start + end.max(start) - piece.at)
    }

    pub(super) fn error_over(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.span(range))
    }

    /// At the word that starts there.
    pub(super) fn error(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        let start = self.span(offset..offset);
        Diagnostic::new(message).at(Span::word(&start.source, start.range().start))
    }

    /// Puts other code, which keeps its own places, in the place of a range.
    pub(super) fn splice(&mut self, range: Range<usize>, other: &Self) {
        let last = self.piece_at(range.end);
        let resumed = Piece { at: range.end, source: last.source.clone(), start: last.start + range.end - last.at };
        let later = self.pieces.split_off(self.pieces.partition_point(|piece| piece.at <= range.end));
        self.pieces.retain(|piece| piece.at < range.start);
        self.pieces.extend(other.pieces.iter().map(|piece| Piece { at: piece.at + range.start, ..piece.clone() }));
        let moved = |piece: Piece| Piece { at: piece.at + other.text.len() - range.len(), ..piece };
        self.pieces.extend([resumed].into_iter().chain(later).map(moved));
        self.text.replace_range(range, &other.text);
    }

    /// Puts the host's text in the place of a range, which errors in it then point at.
    pub(super) fn replace(&mut self, range: Range<usize>, text: &str) {
        let place = self.span(range.clone());
        let pieces = vec![Piece { at: 0, start: place.range().start, source: place.source }];
        self.splice(range, &Self { text: text.to_owned(), path: PathBuf::new(), pieces });
    }
}
