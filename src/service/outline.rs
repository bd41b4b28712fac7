//! What a script declares, and the types of its expressions, as far as its words alone tell.

use std::ops::Range;
use std::rc::Rc;

use super::tokens::{Token, TokenKind, tokens};
use crate::script::{Catalogue, Described};

/// Calls in a chain, and variables made of variables, are followed this far.
const MOST_STEPS: u32 = 200;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Declared {
    /// With where its value ends, or the type that the host gives it.
    Variable(Option<usize>, Option<&'static str>),
    /// With the end of its parameters.
    Function(usize),
    /// With the path that is imported.
    Module(String),
}

/// Places are numbers of tokens.
pub(super) struct Declaration {
    pub name: usize,
    pub what: Declared,
    pub scope: Range<usize>,
}

pub(super) struct Outline<'a> {
    pub text: &'a str,
    /// Without the comments.
    pub tokens: Vec<Token<'a>>,
    pub declarations: Vec<Declaration>,
    pub catalogue: Rc<Catalogue>,
    /// For each token, the bracket that it is in. A closing one is in its own.
    opened_by: Vec<Option<usize>>,
    /// For each opening bracket, its closing one, or else the end.
    closed_by: Vec<usize>,
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str) -> Self {
        let tokens: Vec<_> = tokens(text).filter(|token| token.kind != TokenKind::Comment).collect();
        let (mut opened_by, mut closed_by, mut open) =
            (Vec::new(), vec![tokens.len(); tokens.len()], Vec::<usize>::new());
        for (at, token) in tokens.iter().enumerate() {
            // A statement's end closes the calls that are still being typed.
            while let Some(unclosed) =
                open.pop_if(|last| matches!(token.text, ";" | "}" | "let") && tokens[*last].text != "{")
            {
                closed_by[unclosed] = at;
            }
            opened_by.push(open.last().copied());
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open
                    .pop_if(|last| (tokens[*last].text == "{") == (token.text == "}"))
                    .into_iter()
                    .for_each(|opening| closed_by[opening] = at),
                _ => {}
            }
        }
        let mut outline =
            Self { text, tokens, declarations: Vec::new(), catalogue: Catalogue::get(), opened_by, closed_by };
        outline.declarations = (0..outline.tokens.len()).flat_map(|at| outline.declared_at(at)).collect();
        outline
    }

    /// Empty outside the text.
    pub fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    /// So many tokens back.
    pub fn before(&self, at: usize, steps: usize) -> &'a str {
        self.word(at.wrapping_sub(steps))
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == TokenKind::Name)
    }

    /// The brackets round a token, from the inside.
    pub fn brackets(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.opened_by.get(at).copied().flatten(), |bracket| self.opened_by[*bracket])
    }

    pub fn end_of(&self, bracket: usize) -> usize {
        self.closed_by[bracket]
    }

    fn declared_at(&self, at: usize) -> Vec<Declaration> {
        let (count, around) = (self.tokens.len(), self.opened_by[at]);
        let end = around.map_or(count, |bracket| self.closed_by[bracket]);
        let next = |sign: &[&str], from: usize| {
            (from..end)
                .take(10_000)
                .find(|at| self.opened_by[*at] == around && sign.contains(&self.word(*at)))
                .unwrap_or(end)
        };
        let variables = |names: Range<usize>, scope: Range<usize>, types: &[&'static str]| {
            let variable = |(index, name)| Declaration {
                name,
                what: Declared::Variable(None, types.get(index).copied()),
                scope: scope.clone(),
            };
            Vec::from_iter(names.take(64).filter(|at| self.is_name(*at)).enumerate().map(variable))
        };
        let body = |from: usize| {
            Some(next(&["{"], from))
                .filter(|block| *block < end)
                .map_or(from..end, |block| block..self.closed_by[block])
        };
        match self.word(at) {
            "let" | "const" if self.is_name(at + 1) => {
                let last = next(&[";", "let"], at + 1);
                vec![Declaration { name: at + 1, what: Declared::Variable(Some(last), None), scope: last..end }]
            }
            "fn" if self.is_name(at + 1) && self.word(at + 2) == "(" => {
                let close = self.closed_by[at + 2];
                let own = Declaration { name: at + 1, what: Declared::Function(close), scope: 0..count };
                variables(at + 3..close, body(close), &[]).into_iter().chain([own]).collect()
            }
            "for" => variables(at + 1..next(&["in"], at), body(at), &[]),
            "import" if self.word(at + 2) == "as" && self.is_name(at + 3) => {
                vec![Declaration {
                    name: at + 3,
                    what: Declared::Module(self.word(at + 1).trim_matches('"').to_owned()),
                    scope: 0..count,
                }]
            }
            "|" if matches!(self.before(at, 1), "(" | "," | "=" | ":" | "[") => {
                let types: &[_] = match around.map(|bracket| self.before(bracket, 1)) {
                    Some("onFrame") => &["Frame"],
                    Some("task") => &["Image", "Node"],
                    Some("ScriptedState" | "ScriptedNodeRendererState") => &["Node", "FrameContext"],
                    _ => &[],
                };
                let close = next(&["|"], at + 1);
                variables(at + 1..close, close..next(&[";", ","], close), types)
            }
            _ => Vec::new(),
        }
    }

    /// Those that can be named at a token, the innermost first.
    pub fn in_scope(&self, at: usize) -> impl Iterator<Item = &Declaration> {
        self.declarations.iter().rev().filter(move |declaration| {
            declaration.name == at
                || (declaration.scope.start < at && at <= declaration.scope.end)
                || declaration.scope.start == 0
        })
    }

    /// Of the name at a token.
    pub fn declaration_of(&self, at: usize) -> Option<&Declaration> {
        let is_called = self.word(at + 1) == "(";
        let fits = |declaration: &&Declaration| match declaration.what {
            Declared::Function(_) => is_called,
            Declared::Module(_) => self.word(at + 1) == "::" || declaration.name == at,
            Declared::Variable(..) => !is_called && !matches!(self.before(at, 1), "." | "::"),
        };
        self.in_scope(at).filter(|declaration| self.word(declaration.name) == self.word(at)).find(fits)
    }

    /// All of the host's that could be written at a token.
    pub fn offered(&self, at: usize) -> Vec<&Described> {
        self.offered_within(at, MOST_STEPS).0
    }

    /// With the type that they are members of.
    fn offered_within(&self, at: usize, steps: u32) -> (Vec<&Described>, Option<&'static str>) {
        match self.before(at, 1) {
            "." => {
                let ty = self.type_within(at - 1, steps);
                (self.catalogue.members(ty).collect(), ty)
            }
            "::" => (self.catalogue.within(self.before(at, 2)).collect(), None),
            _ => (self.catalogue.within("").collect(), None),
        }
    }

    /// Of the expression that ends before a token.
    pub fn type_before(&self, end: usize) -> Option<&'static str> {
        self.type_within(end, MOST_STEPS)
    }

    fn type_within(&self, end: usize, steps: u32) -> Option<&'static str> {
        let (last, steps) = (end.checked_sub(1)?, steps.checked_sub(1)?);
        let of_hosts = |name: usize| {
            let (offered, receiver) = self.offered_within(name, steps);
            let mut results =
                offered.into_iter().filter(|one| one.name == self.word(name)).map(|one| one.result.or(receiver));
            let first = results.next()??;
            (receiver.is_some() || self.before(name, 1) != "." || results.all(|other| other == Some(first)))
                .then_some(first)
        };
        match (self.tokens.get(last)?.kind, self.word(last), self.opened_by[last]) {
            (TokenKind::Text, ..) => Some("string"),
            (_, ")", Some(open)) if self.is_name(open.wrapping_sub(1)) => of_hosts(open - 1),
            (_, ")", _) => self.type_within(last, steps),
            (_, "]", Some(open)) if matches!(self.before(open, 1), "=" | "(" | ",") => Some("array"),
            (TokenKind::Name, ..) => match self.declaration_of(last).map(|declaration| &declaration.what) {
                Some(Declared::Variable(end, given)) => {
                    given.or_else(|| self.type_within(end.filter(|end| *end <= last)?, steps))
                }
                _ => of_hosts(last),
            },
            _ => None,
        }
    }
}
