//! Makes a few things work that plain Rhai gets silently wrong, refuses or is slow at, by putting text into a script's
//! lines before it is parsed for good. Lines stay where they are, and columns are mapped back.

use std::sync::Arc;

use rhai::{AST, ASTNode, Expr, Position, Stmt};

use super::{api, loops};
use crate::base::{Source, Span};

/// Text to put in at an offset of the source.
pub(super) type Insertion = (usize, String);

/// In order of offset.
pub(super) fn insertions(ast: &AST, source: &Arc<Source>) -> Vec<Insertion> {
    let offset = |position: Position| Some(source.offset(position.line()? as u32, position.position()? as u32));
    let is_own = |name: &str| ast.iter_functions().any(|function| function.name == name);
    let (mut found, mut roots, mut counting) = (Vec::new(), Vec::new(), Vec::new());
    ast.walk(&mut |path: &[ASTNode]| {
        match path.last() {
            Some(ASTNode::Stmt(Stmt::Share(shared))) => {
                for node in path {
                    // All rounds of a loop have one variable, so every closure would see the last value.
                    let ASTNode::Stmt(Stmt::For(parts, _)) = node else { continue };
                    let brace = offset(parts.2.body.span().start()).filter(|at| source.text[*at..].starts_with('{'));
                    let variables = [Some(&parts.0), parts.1.as_ref()].into_iter().flatten();
                    let captured =
                        variables.filter(|variable| shared.iter().any(|(name, _)| name.name == variable.name));
                    found.extend(
                        captured.filter_map(|variable| Some((brace? + 1, format!("let {0} = {0};", variable.name)))),
                    );
                }
            }
            Some(ASTNode::Stmt(Stmt::For(parts, position))) => {
                let start = offset(*position).filter(|at| word(&source.text[*at..]) == "for");
                let end = offset(parts.2.body.span().end()).filter(|at| source.text[*at..].starts_with('}'));
                let counts = matches!(&parts.2.expr, Expr::FnCall(call, _) if call.name.starts_with(".."));
                counting.extend(start.zip(end).filter(|_| counts));
            }
            Some(ASTNode::Expr(Expr::Dot(chain, ..) | Expr::Index(chain, ..))) => match &chain.lhs {
                Expr::Variable(variable, _, position) if variable.2.is_empty() => {
                    roots.push((*position, variable.1.clone()))
                }
                Expr::ThisPtr(position) => roots.push((*position, "this".into())),
                _ => {}
            },
            _ => {}
        }
        true
    });
    found.sort();
    found.dedup();
    counting.sort();
    counting.dedup();
    // One loop may end where the next one starts.
    found.extend(counting.iter().map(|(_, end)| (end + 1, "}}".into())));
    found.extend(counting.iter().map(|(start, _)| (*start, format!("{{{}{{", loops::KEYWORD))));
    roots.sort();
    roots.dedup();
    for (position, name) in roots {
        let start = offset(position).filter(|at| source.text[*at..].starts_with(name.as_str()));
        found.extend(start.into_iter().flat_map(|start| chain(&source.text, start, &is_own)));
    }
    found.sort_by_key(|(at, _)| *at);
    found
}

/// Line, column and length of each insertion, for mapping columns back.
pub(super) fn places(insertions: &[Insertion], source: &Arc<Source>) -> Vec<(u32, u32, u32)> {
    let place = |(at, text): &Insertion| {
        let span = Span::new(source, *at..*at);
        (span.line(), span.column(), text.chars().count() as u32)
    };
    insertions.iter().map(place).collect()
}

pub(super) fn apply(text: &str, insertions: &[Insertion]) -> String {
    let (mut amended, mut copied) = (String::new(), 0);
    for (at, inserted) in insertions {
        amended.extend([&text[copied..*at], inserted]);
        copied = *at;
    }
    amended + text.get(copied..).unwrap_or_default()
}

/// What the chain of calls on the variable at `start` needs.
fn chain(text: &str, start: usize, is_own: &dyn Fn(&str) -> bool) -> Vec<Insertion> {
    let mut end = start + word(&text[start..]).len();
    // The root runs on through properties and plain indices, as in `poses[i].matrix`.
    loop {
        match (member(text, end), text[end..].starts_with('[').then(|| closed(text, end)).flatten()) {
            (Some((_, after)), _) if !text[after..].starts_with('(') => end = after,
            (_, Some(after)) if !text[end..after].contains('(') => end = after,
            _ => break,
        }
    }
    let root = &text[start..end];
    let call = |from: usize| {
        member(text, from)
            .and_then(|(name, open)| Some((name, open, closed(text, open).filter(|_| text[open..].starts_with('('))?)))
    };
    // Rhai locks a variable while its method runs, so the closure could not use it; a copy of the handle serves as well.
    if call(end).is_some_and(|(name, ..)| matches!(name, "traverse" | "setNodeAttribute") && !is_own(name)) {
        return vec![(start, "({let copy=".into()), (end, ";copy})".into())];
    }
    // A setter gives a copy of a value, so in `m.translate(…).scale(…)` the second would change only the copy.
    let setters = std::iter::successors(call(end), |(.., close)| call(*close));
    let setters = setters.take_while(|(name, open, close)| {
        !is_own(name) && api::changes_a_value(name, !text[open + 1..close - 1].trim().is_empty())
    });
    match &setters.map(|(.., close)| close).collect::<Vec<_>>()[..] {
        [between @ .., last] if !between.is_empty() && !root.contains('\n') => {
            let repeats = between.iter().map(|at| (*at, format!(";{root}")));
            [(start, "({".into())].into_iter().chain(repeats).chain([(*last, "})".into())]).collect()
        }
        _ => Vec::new(),
    }
}

fn word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())]
}

/// The name after a dot at `from`, and where it ends.
fn member(text: &str, from: usize) -> Option<(&str, usize)> {
    let mut rest = text[from..].trim_start();
    while let Some(comment) = rest.strip_prefix("//") {
        rest = comment.split_once('\n')?.1.trim_start();
    }
    let rest = rest.strip_prefix('.')?;
    Some((word(rest), text.len() - rest.len() + word(rest).len())).filter(|(name, _)| !name.is_empty())
}

/// The offset after the bracket that closes the one at `open`.
fn closed(text: &str, open: usize) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), open, 0);
    loop {
        let skip_to = |end: &str| text[at + 1..].find(end).map(|found| at + found + end.len());
        match bytes.get(at..)? {
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] if depth <= 1 => return Some(at + 1),
            [b')' | b']' | b'}', ..] => depth -= 1,
            [b'/', b'/', ..] => at = skip_to("\n")?,
            [b'/', b'*', ..] => at = skip_to("*/")?,
            [b'`', ..] => at = skip_to("`")?,
            [quote @ (b'"' | b'\''), ..] => {
                at += 1;
                while bytes.get(at)? != quote {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            _ => {}
        }
        at += 1;
    }
}
