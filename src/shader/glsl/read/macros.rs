//! Macros and their expansion.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Place, Token, token_length};
use crate::base::Result;

/// How many tokens macros and includes may make, on the way too. The largest real shaders need a tenth of that.
const MOST_TOKENS: usize = 2_000_000;
const MOST_NESTED_ARGUMENTS: usize = 200;
const LONGEST_TOKEN: usize = 1024;

struct Macro {
    /// None if it takes no brackets.
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

enum Pending {
    Token(Token),
    EndOf(Rc<str>),
}

#[derive(Default)]
pub(super) struct Macros {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Those that are being expanded.
    active: FxHashSet<Rc<str>>,
    tokens_made: usize,
    depth: usize,
    /// What `#line` adds to `__LINE__`, and what it makes of `__FILE__`.
    pub line_shift: i64,
    pub file_number: i64,
}

impl Macros {
    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name) || matches!(name, "__LINE__" | "__FILE__")
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    /// From the rest of a `#define` line.
    pub fn define(&mut self, name: &Token, rest: &[Token]) -> Result<()> {
        let (mut parameters, mut body) = (None, rest);
        if let [open, after @ ..] = rest
            && open.is("(")
            && !open.follows_space
        {
            let end = after.iter().position(|token| token.is(")"));
            let end = end.ok_or_else(|| open.error("the macro's parameters have no `)`"))?;
            let name_of = |part: &[Token]| match part {
                [word] if word.is_word() => Ok(word.text.clone()),
                _ => Err(part.first().unwrap_or(open).error("a macro's parameters are names with commas between them")),
            };
            let names = after[..end].split(|token| token.is(",")).filter(|_| end > 0).map(name_of);
            (parameters, body) = (Some(names.collect::<Result<_>>()?), &after[end + 1..]);
        }
        self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(())
    }

    pub fn count(&mut self, tokens: usize, place: &Place) -> Result<()> {
        self.tokens_made += tokens + 1;
        if self.tokens_made > MOST_TOKENS {
            let message = format!("with its macros and includes, the shader grows past {MOST_TOKENS} words");
            return Err(place
                .error(message)
                .hint("one that uses another several times, which does so too, grows very fast"));
        }
        Ok(())
    }

    pub fn expand(&mut self, input: Vec<Token>, output: &mut Vec<Token>) -> Result<()> {
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Token).collect();
        while let Some(mut token) = self.next(&mut pending) {
            let found = self.defined.get(&token.text).filter(|_| !token.is_spent).cloned();
            token.is_spent |= found.is_some() && self.active.contains(&token.text);
            let is_called = || {
                let next = pending
                    .iter()
                    .rev()
                    .find_map(|next| if let Pending::Token(next) = next { Some(next) } else { None });
                next.is_some_and(|next| next.is("("))
            };
            let Some(found) = found.filter(|found| !token.is_spent && (found.parameters.is_none() || is_called()))
            else {
                output.push(match &*token.text {
                    "__LINE__" => token.with_text((i64::from(token.place.span().line()) + self.line_shift).to_string()),
                    "__FILE__" => token.with_text(self.file_number.to_string()),
                    _ => token,
                });
                continue;
            };
            let (arguments, place) = match &found.parameters {
                Some(parameters) => self.arguments(&token, parameters.len(), &mut pending)?,
                None => (Vec::new(), token.place.clone()),
            };
            let body = self.substituted(&found, &arguments, &place)?;
            self.active.insert(token.text.clone());
            pending.push(Pending::EndOf(token.text));
            pending.extend(body.into_iter().rev().map(Pending::Token));
        }
        Ok(())
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(name) => _ = self.active.remove(&name),
            }
        }
    }

    /// And the place of the whole call.
    fn arguments(
        &mut self,
        name: &Token,
        count: usize,
        pending: &mut Vec<Pending>,
    ) -> Result<(Vec<Vec<Token>>, Place)> {
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        self.next(pending);
        let close = loop {
            let token =
                self.next(pending).ok_or_else(|| name.error(format!("this call of `{}` has no `)`", name.text)))?;
            self.count(0, &name.place)?;
            match (&*token.text, depth) {
                (")", 0) => break token,
                (",", 0) => arguments.push(std::mem::take(&mut current)),
                (text, _) => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push(token);
                }
            }
        };
        arguments.extend((count > 0 || !current.is_empty()).then_some(current));
        if arguments.len() != count {
            return Err(name.error(format!(
                "the macro `{}` takes {count} argument(s), not {}",
                name.text,
                arguments.len()
            )));
        }
        Ok((arguments, name.place.to(&close.place)))
    }

    fn substituted(&mut self, called: &Macro, arguments: &[Vec<Token>], place: &Place) -> Result<Vec<Token>> {
        let (mut body, mut expanded) = (Vec::<Token>::new(), vec![None::<Vec<Token>>; arguments.len()]);
        // Where the operand before a `##` starts. An empty argument leaves nothing to join.
        let mut operand_start = 0;
        for (at, token) in called.body.iter().enumerate().filter(|(_, token)| !token.is("##")) {
            let is_joint =
                |at: Option<usize>| at.and_then(|at| called.body.get(at)).is_some_and(|token| token.is("##"));
            let (joins_left, start) = (is_joint(at.checked_sub(1)), body.len());
            match called.parameters.iter().flatten().position(|name| *name == token.text) {
                Some(index) if joins_left || is_joint(Some(at + 1)) => body.extend_from_slice(&arguments[index]),
                Some(index) => {
                    let tokens = expanded[index].take().map_or_else(|| self.argument(&arguments[index], place), Ok)?;
                    body.extend_from_slice(expanded[index].insert(tokens));
                }
                None => body.push(Token { place: place.clone(), ..token.clone() }),
            }
            self.count(body.len() - start, place)?;
            if !joins_left {
                operand_start = start;
            } else if operand_start < start && start < body.len() {
                let right = body.remove(start);
                let text = [&*body[start - 1].text, &right.text].concat();
                if text.len() > LONGEST_TOKEN || token_length(&text) != text.len() {
                    return Err(
                        place.error(format!("`##` gives `{text:.40}`, which is not one word, number or operator"))
                    );
                }
                body[start - 1] = Token { place: place.clone(), ..right.with_text(text) };
            }
        }
        Ok(body)
    }

    fn argument(&mut self, tokens: &[Token], place: &Place) -> Result<Vec<Token>> {
        if self.depth == MOST_NESTED_ARGUMENTS {
            return Err(place.error(format!("macros are nested more than {MOST_NESTED_ARGUMENTS} deep here")));
        }
        let mut expanded = Vec::new();
        self.depth += 1;
        self.expand(tokens.to_vec(), &mut expanded)?;
        self.depth -= 1;
        Ok(expanded)
    }
}
