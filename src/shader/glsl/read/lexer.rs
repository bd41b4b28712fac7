//! Text to tokens, without comments and with continued lines joined.

use std::ops::Range;
use std::rc::Rc;

use crate::base::{Diagnostic, Result, Span};
use crate::shader::Code;

/// The longer ones first.
const SYMBOLS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=", "*=", "/=", "%=", "&=",
    "|=", "^=", "##",
];

/// A stretch of the user's text.
#[derive(Clone)]
pub(crate) struct Place {
    pub code: Rc<Code>,
    pub range: Range<usize>,
}

impl Place {
    pub fn span(&self) -> Span {
        self.code.span(self.range.clone())
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.span())
    }

    pub fn text(&self) -> &str {
        &self.code.text[self.range.clone()]
    }

    /// Up to the end of `other`, if that follows in the same file.
    pub fn to(&self, other: &Self) -> Self {
        let end = if Rc::ptr_eq(&self.code, &other.code) { other.range.end } else { 0 };
        Self { code: self.code.clone(), range: self.range.start..end.max(self.range.end) }
    }

    pub fn end(&self) -> Self {
        Self { code: self.code.clone(), range: self.range.end..self.range.end }
    }
}

#[derive(Clone)]
pub(crate) struct Token {
    /// Empty at the end of all.
    pub text: Rc<str>,
    /// For one from a macro's body, where the macro is used.
    pub place: Place,
    pub(super) starts_line: bool,
    pub(super) follows_space: bool,
    /// It named a macro while that was being expanded, and so never will again.
    pub(super) is_spent: bool,
}

impl Token {
    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
    }

    pub(super) fn is_number(&self) -> bool {
        starts_number(self.text.as_bytes())
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.place.error(message)
    }

    pub fn with_text(&self, text: impl Into<Rc<str>>) -> Self {
        Self { text: text.into(), is_spent: false, ..self.clone() }
    }
}

fn starts_number(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

/// The text without its line continuations; and where each was, with how many bytes are gone by then.
fn joined(text: &str) -> (String, Vec<(usize, usize)>) {
    let (mut whole, mut cuts, mut copied) = (String::with_capacity(text.len()), Vec::new(), 0);
    for (at, _) in text.match_indices('\\') {
        if let Some(end) = ["\\\n", "\\\r\n"].iter().find(|end| text[at..].starts_with(**end)) {
            whole.push_str(&text[copied..at]);
            copied = at + end.len();
            cuts.push((whole.len(), copied - whole.len()));
        }
    }
    (whole + &text[copied..], cuts)
}

/// Of the token that `text` starts with.
pub(super) fn token_length(text: &str) -> usize {
    let (bytes, in_word) = (text.as_bytes(), |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_');
    let until = |goes_on: &dyn Fn(usize) -> bool| (1..bytes.len()).find(|at| !goes_on(*at)).unwrap_or(bytes.len());
    if starts_number(bytes) {
        let has_exponent = !matches!(bytes, [b'0', b'x' | b'X', ..]);
        let is_sign = |at: usize| has_exponent && matches!(bytes[at - 1..=at], [b'e' | b'E', b'+' | b'-']);
        until(&|at| in_word(bytes[at]) || bytes[at] == b'.' || is_sign(at))
    } else if in_word(bytes[0]) {
        until(&|at| in_word(bytes[at]))
    } else if let Some(length) =
        text.strip_prefix('"').and_then(|rest| rest.find(['"', '\n'])).filter(|end| bytes[end + 1] == b'"')
    {
        length + 2
    } else {
        let symbol = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol));
        symbol.map_or(text.ceil_char_boundary(1), |symbol| symbol.len())
    }
}

pub(super) fn tokens(code: &Rc<Code>) -> Result<Vec<Token>> {
    let (text, cuts) = joined(&code.text);
    let original = |at: usize| at + cuts[..cuts.partition_point(|cut| cut.0 <= at)].last().map_or(0, |cut| cut.1);
    let place = |range: Range<usize>| Place { code: code.clone(), range: original(range.start)..original(range.end) };
    let (mut found, mut at, mut starts_line, mut follows_space) = (Vec::new(), 0, true, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let skipped = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.find("*/").ok_or_else(|| place(at..at + 2).error("this comment has no end"))? + 4
        } else if first.is_whitespace() || matches!(first, '\0' | '\u{feff}') {
            starts_line |= first == '\n';
            first.len_utf8()
        } else {
            0
        };
        let length = if skipped > 0 { skipped } else { token_length(rest) };
        if skipped == 0 {
            let (text, place) = (rest[..length].into(), place(at..at + length));
            found.push(Token { text, place, starts_line, follows_space, is_spent: false });
            starts_line = false;
        }
        (at, follows_space) = (at + length, skipped > 0);
    }
    Ok(found)
}
