//! Text files, and stretches of them.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// Decoded text: a script, a shader, a model or data.
#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    /// Made on first use: most models are never pointed into.
    lines: OnceLock<Lines>,
}

#[derive(Debug)]
struct Lines {
    starts: Vec<usize>,
    /// Columns are then bytes, and need no counting.
    is_ascii: bool,
}

impl Source {
    pub fn new(path: &Path, text: String) -> Arc<Self> {
        Arc::new(Self { name: path.display().to_string(), path: path.to_owned(), text, lines: OnceLock::new() })
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines {
            starts: std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect(),
            is_ascii: self.text.is_ascii(),
        })
    }

    /// Without its line end. Lines count from 1; one past the last is empty.
    fn line_range(&self, line: u32) -> Range<usize> {
        let (starts, index) = (&self.lines().starts, line.max(1) as usize - 1);
        let start = starts.get(index).copied().unwrap_or(self.text.len());
        start..starts.get(index + 1).map_or(self.text.len(), |next| next - 1)
    }

    /// Lines and columns count from 1, columns in characters.
    pub fn offset(&self, line: u32, column: u32) -> usize {
        let (range, before) = (self.line_range(line), column.max(1) as usize - 1);
        match self.lines().is_ascii {
            true => range.end.min(range.start + before),
            false => self.text[range.clone()].char_indices().nth(before).map_or(range.end, |(at, _)| range.start + at),
        }
    }
}

/// A stretch of a source, which may be empty.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub source: Arc<Source>,
    // In bytes. Every node holds two spans, so they are kept small.
    start: u32,
    end: u32,
}

impl Span {
    /// The range is cut to the text, and to whole characters.
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        let within = |offset: usize| source.text.floor_char_boundary(offset.min(u32::MAX as usize)) as u32;
        Self { source: source.clone(), start: within(range.start), end: within(range.end.max(range.start)) }
    }

    /// The word that starts there, for parsers that tell only where something starts.
    pub fn word(source: &Arc<Source>, offset: usize) -> Self {
        let rest = &source.text[source.text.floor_char_boundary(offset)..];
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        Self::new(source, offset..offset + length)
    }

    pub fn whole_line(source: &Arc<Source>, line: u32) -> Self {
        Self::new(source, source.line_range(line))
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Where it starts, counted from 1.
    pub fn line(&self) -> u32 {
        self.source.lines().starts.partition_point(|start| *start <= self.start as usize) as u32
    }

    /// Where it starts, in characters from 1.
    pub fn column(&self) -> u32 {
        self.around().0.chars().count() as u32 + 1
    }

    pub fn line_text(&self) -> &str {
        &self.source.text[self.source.line_range(self.line())]
    }

    /// Its first line, before it and from it on.
    pub fn around(&self) -> (&str, &str) {
        let line = self.source.line_range(self.line());
        self.source.text[line.clone()].split_at(self.start as usize - line.start)
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line(), self.column())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_and_places_past_the_end_are_cut() {
        let source = Source::new("a".as_ref(), "é = 1;\n  größe.x\n".to_owned());
        let word = Span::word(&source, source.offset(2, 3));
        assert_eq!((word.to_string().as_str(), &source.text[word.range()]), ("a:2:3", "größe"));
        assert_eq!(word.around(), ("  ", "größe.x"));
        assert_eq!(Span::word(&source, source.offset(1, 99)).to_string(), "a:1:7");
        assert_eq!(Span::whole_line(&source, 99).to_string(), "a:3:1");
        assert_eq!(Span::new(&source, 1..1).range(), 0..0);
    }
}
