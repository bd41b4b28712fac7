//! What each stretch of a text is, for an editor to colour.

use std::ops::Range;

use super::tokens::{TokenKind, tokens};

/// Those of WGSL and GLSL that Rhai lacks.
const SHADER_KEYWORDS: [&str; 16] = [
    "var",
    "struct",
    "discard",
    "case",
    "default",
    "uniform",
    "out",
    "inout",
    "attribute",
    "varying",
    "layout",
    "precision",
    "flat",
    "define",
    "include",
    "version",
];
const SHADER_TYPES: [&str; 14] =
    ["vec", "ivec", "uvec", "bvec", "mat", "sampler", "float", "int", "uint", "bool", "void", "f", "i", "u"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shade {
    Keyword,
    Type,
    Function,
    Number,
    Text,
    Comment,
}

impl Shade {
    pub fn name(self) -> &'static str {
        match self {
            Self::Keyword => "keyword",
            Self::Type => "type",
            Self::Function => "function",
            Self::Number => "number",
            Self::Text => "text",
            Self::Comment => "comment",
        }
    }
}

fn is_shader_type(word: &str) -> bool {
    let (stem, size) = word.split_at(word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len()));
    SHADER_TYPES.contains(&stem) && (stem.len() > 1 || size == "32")
}

/// In order, and without what is plain. A shader in a long string is coloured as one.
pub(crate) fn highlight(text: &str, is_shader: bool) -> Vec<(Range<usize>, Shade)> {
    let mut stretches = Vec::new();
    for token in tokens(text) {
        let holds_shader = || {
            token.text.starts_with('`')
                && ["fn fragment", "fn vertex", "void main"].iter().any(|sign| token.text.contains(sign))
        };
        let shade = match token.kind {
            TokenKind::Text if !is_shader && holds_shader() => {
                let (inside, start) = (token.text[1..].trim_end_matches('`'), token.start + 1);
                let moved = |(range, shade): (Range<usize>, Shade)| (start + range.start..start + range.end, shade);
                stretches.extend(highlight(inside, true).into_iter().map(moved));
                continue;
            }
            TokenKind::Name if is_shader && SHADER_KEYWORDS.contains(&token.text) => Shade::Keyword,
            TokenKind::Name
                if token.text.starts_with(char::is_uppercase) || (is_shader && is_shader_type(token.text)) =>
            {
                Shade::Type
            }
            TokenKind::Name if text[token.range().end..].starts_with('(') => Shade::Function,
            TokenKind::Name | TokenKind::Sign => continue,
            TokenKind::Keyword => Shade::Keyword,
            TokenKind::Number => Shade::Number,
            TokenKind::Text => Shade::Text,
            TokenKind::Comment => Shade::Comment,
        };
        stretches.push((token.range(), shade));
    }
    stretches
}
