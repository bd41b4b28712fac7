//! A parser that descends recursively. This is its cursor; the grammar is in the files beside it.
//!
//! Words that are keywords only in some versions are told from names by what follows them, so one grammar reads all.

use std::rc::Rc;

use super::lexer::{Place, Token, tokens};
use super::syntax::{Expr, Foresight, Statement};
use crate::base::{Diagnostic, Result};
use crate::shader::Code;

const MOST_DEPTH: usize = 400;
const KEYWORDS: [&str; 20] = [
    "if", "else", "for", "while", "do", "break", "continue", "return", "discard", "struct", "const", "uniform", "in",
    "out", "inout", "true", "false", "void", "float", "int",
];

pub(super) struct Parser {
    /// The last is empty.
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    pub foresight: Foresight,
}

pub(crate) fn parse(tokens: Vec<Token>) -> Result<(Vec<Statement>, Foresight)> {
    let (mut parser, mut items) = (Parser::new(tokens), Vec::new());
    while !parser.sees("") {
        if !parser.takes(";") {
            items.push(parser.item()?);
        }
    }
    Ok((items, parser.foresight))
}

/// An expression of the host's own.
pub(crate) fn parse_formula(text: &str) -> Result<Expr> {
    let mut tokens = tokens(&Rc::new(Code::inline(text, None)))?;
    tokens.extend(tokens.last().map(|last| last.with_text("")));
    Parser::new(tokens).expression()
}

impl Parser {
    pub fn new(tokens: Vec<Token>) -> Self {
        Self { tokens, at: 0, depth: 0, foresight: Foresight::default() }
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    pub fn sees(&self, text: &str) -> bool {
        self.peek(0).is(text)
    }

    pub fn next(&mut self) -> Token {
        let token = self.peek(0).clone();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    pub fn takes(&mut self, text: &str) -> bool {
        self.sees(text).then(|| self.next()).is_some()
    }

    /// Of the last token that was taken.
    pub fn behind(&self) -> &Place {
        &self.tokens[self.at.saturating_sub(1)].place
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = self.peek(0);
        match found.text.chars().next() {
            None => found.error(format!("expected {what}, but the text ends here")),
            Some(odd) if !odd.is_ascii() => found
                .error(format!("GLSL has no `{odd}` (U+{:04X}) outside comments", u32::from(odd)))
                .hint("a web page may have put it in the place of a plain `-`, `*` or space"),
            Some(_) => {
                let written = found.place.text();
                let source = (written != &*found.text).then(|| {
                    format!("it comes from the #define of `{}`", written.split('(').next().unwrap_or_default())
                });
                found.error(format!("expected {what}, found `{}`", found.text)).maybe_hint(source)
            }
        }
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        match text {
            _ if self.takes(text) => Ok(()),
            "" => Err(self.expected("the end of the line")),
            // The fault is then on the line before.
            ";" if self.peek(0).starts_line => Err(self.behind().end().error("a `;` is missing here")),
            _ => Err(self.expected(&format!("`{text}`"))),
        }
    }

    pub fn name(&mut self) -> Result<Token> {
        match self.peek(0) {
            word if KEYWORDS.contains(&&*word.text) => {
                Err(word.error(format!("`{}` is a keyword, and cannot be a name", word.text)))
            }
            word if word.is_word() => Ok(self.next()),
            _ => Err(self.expected("a name")),
        }
    }

    /// Counts one more level of the tree, until the enclosing `nested` ends.
    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MOST_DEPTH { Err(self.peek(0).error("the code is nested too deeply here")) } else { Ok(()) }
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        let parsed = self.descend().and_then(|()| parse(self));
        self.depth = depth;
        parsed
    }

    /// Up to `close`, which is taken too.
    pub fn list<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !(self.sees(close) && (items.is_empty() || close == "}")) {
            items.push(item(self)?);
            if !self.takes(",") {
                break;
            }
        }
        self.expect(close).map(|()| items)
    }
}
