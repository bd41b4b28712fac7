//! Rhai's words, from text that need not parse.

use std::ops::Range;

pub(super) const KEYWORDS: [&str; 27] = [
    "let", "const", "fn", "if", "else", "switch", "for", "in", "while", "loop", "do", "until", "break", "continue",
    "return", "throw", "try", "catch", "import", "export", "as", "private", "this", "global", "true", "false", "Fn",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenKind {
    Name,
    Keyword,
    Number,
    /// With its quotes. One that is not closed ends with its line, or for a backtick with the text.
    Text,
    Comment,
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            _ if c == quote => return at + 1,
            '\\' if quote != '`' => is_escaped = true,
            '\n' if quote != '`' => return at,
            _ => {}
        }
    }
    text.len()
}

/// They nest.
fn comment_length(text: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        let step = i32::from(pair == b"/*") - i32::from(pair == b"*/");
        (depth, at) = (depth + step, at + if step == 0 { 1 } else { 2 });
        if depth == 0 {
            return at;
        }
    }
    text.len()
}

fn number_length(text: &str) -> usize {
    let is_past = |(at, c): &(usize, char)| match c {
        '.' => !text[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
        '-' | '+' => !text[..*at].ends_with('e') || text.starts_with("0x"),
        _ => !is_in_word(*c),
    };
    text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)
}

pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (first, start) = (rest.chars().next()?, text.len() - rest.len());
        let (kind, length) = match first {
            _ if rest.starts_with("//") => (TokenKind::Comment, rest.find('\n').unwrap_or(rest.len())),
            _ if rest.starts_with("/*") => (TokenKind::Comment, comment_length(rest)),
            '"' | '\'' | '`' => (TokenKind::Text, quoted_length(rest, first)),
            '0'..='9' => (TokenKind::Number, number_length(rest)),
            _ if is_in_word(first) => {
                let length = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
                (if KEYWORDS.contains(&&rest[..length]) { TokenKind::Keyword } else { TokenKind::Name }, length)
            }
            _ if ["::", "..", "||", "=="].iter().any(|sign| rest.starts_with(sign)) => (TokenKind::Sign, 2),
            _ => (TokenKind::Sign, first.len_utf8()),
        };
        let (own, after) = rest.split_at(length);
        rest = after;
        Some(Token { kind, text: own, start })
    })
}
