//! The lines of OBJ and MTL files: a keyword, and the rest.

use std::borrow::Cow;
use std::sync::Arc;

use super::reading::number;
use crate::base::{Source, Span};

pub(super) struct Statement<'a> {
    text: Cow<'a, str>,
    source: &'a Arc<Source>,
    pub line: u32,
    /// Nothing follows, not even a line end: if it is incomplete, the file was cut off here.
    pub is_open: bool,
}

impl Statement<'_> {
    pub fn keyword(&self) -> &str {
        self.text.split(char::is_whitespace).next().unwrap_or_default()
    }

    pub fn rest(&self) -> &str {
        self.text[self.keyword().len()..].trim()
    }

    /// Up to a comment that touches the last of them.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let before_comment =
            |word| if number(word).is_some() { word } else { str::split(word, '#').next().unwrap_or_default() };
        let mut has_ended = false;
        self.rest().split_whitespace().map_while(move |word| {
            let own = if word.contains('#') { before_comment(word) } else { word };
            (!std::mem::replace(&mut has_ended, own.len() < word.len()) && !own.is_empty()).then_some(own)
        })
    }

    /// None if any word is something else.
    pub fn numbers(&self) -> Option<smallvec::SmallVec<[f64; 8]>> {
        self.words().map(number).collect()
    }

    pub fn span(&self) -> Span {
        Span::whole_line(self.source, self.line)
    }
}

/// Whole-line comments are statements too, because ZBrush keeps colours in them.
pub(super) fn statements(source: &Arc<Source>) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = source.text.split_inclusive('\n').zip(1..);
    let content = |line| str::split(line, " #").next().unwrap_or_default().trim();
    std::iter::from_fn(move || {
        let (mut last, line) = lines.find(|(line, _)| !content(*line).is_empty())?;
        let mut text = Cow::Borrowed(content(last));
        while text.ends_with('\\') && !text.starts_with('#') {
            last = lines.next().map_or("", |(next, _)| next);
            let joined = text.to_mut();
            joined.pop();
            joined.extend([" ", content(last)]);
        }
        Some(Statement { text, source, line, is_open: !last.ends_with('\n') })
    })
}
