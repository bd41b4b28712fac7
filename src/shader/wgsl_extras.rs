//! What users' WGSL may have that WGSL does not: `#include` and `watch`.

use std::ops::Range;

use naga::Module;
use naga::valid::ModuleInfo;

use super::uniforms::simple_type;
use super::{Code, Includer, tokens, watch};
use crate::base::Result;
use crate::scene::WatchSite;

const MOST_INCLUDES: usize = 200;

/// Each file is read once, because WGSL's declarations hold wherever they stand.
pub(super) fn with_includes(code: &Code, includer: Includer) -> Result<Code> {
    let (mut whole, mut seen) = (code.clone(), vec![code.path.clone()]);
    let directive = |code: &Code| {
        tokens(&code.text)
            .array_windows()
            .find(|[a, b]| (a.text, b.text) == ("#", "include"))
            .map(|[hash, _]| hash.offset)
    };
    let mut count = 0..MOST_INCLUDES;
    while let Some(start) = directive(&whole) {
        let line = whole.text[start..].lines().next().unwrap_or_default();
        let (before, name) = line
            .split_once('"')
            .and_then(|(before, rest)| Some((before, rest.split_once('"')?.0)))
            .ok_or_else(|| whole.error(start, "write #include \"file\""))?;
        let range = start..start + before.len() + name.len() + 2;
        count.next().ok_or_else(|| whole.error(start, format!("the shader has more than {MOST_INCLUDES} includes")))?;
        let place = whole.span(range.clone());
        let from = if seen.contains(&place.source.path) { &place.source.path } else { &code.path };
        let mut included = includer(from, name).map_err(|error| error.at(place.clone()))?;
        if seen.contains(&included.path) {
            included.text.clear();
        }
        // Its last line may be a comment.
        included.text.push('\n');
        whole.splice(range, &included);
        seen.push(included.path);
    }
    Ok(whole)
}

/// The calls of `watch`: where each name stands, and what is between its brackets.
pub(super) struct Watches(Vec<(Range<usize>, Range<usize>)>);

impl Watches {
    /// None are the host's if the code declares the name itself.
    pub fn of(code: &Code) -> Self {
        let tokens = tokens(&code.text);
        let is_declared =
            tokens.array_windows().any(|[a, b]| matches!(a.text, "fn" | "struct" | "alias") && b.text == "watch");
        let call = |at: usize| {
            let ([name, open], mut depth) = (tokens[at..].first_chunk()?, 0);
            let is_call = !is_declared && (name.text, open.text) == ("watch", "(");
            let close = tokens[at + 1..].iter().take_while(|_| is_call).find(|token| {
                depth += i32::from(token.text == "(") - i32::from(token.text == ")");
                depth == 0
            })?;
            Some((name.offset..name.end(), open.end()..close.offset))
        };
        let mut calls: Vec<_> = (0..tokens.len()).filter_map(call).collect();
        calls.dedup_by(|later, earlier| later.0.start < earlier.1.end);
        Self(calls)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// With a name for each value, and after it the statements that record it, once those are known.
    pub fn apply(&self, code: &Code, recordings: &[String]) -> Code {
        let mut edited = code.clone();
        for (index, (name, argument)) in self.0.iter().enumerate().rev() {
            recordings
                .get(index)
                .inspect(|statements| edited.replace(argument.end + 1..argument.end + 1, &format!("; {statements}")));
            edited.replace(name.clone(), &format!("let pellucid_watched{index} = "));
        }
        edited
    }

    /// From the module of the code with names alone, which knows their types.
    pub fn recordings(
        &self,
        code: &Code,
        (module, info): (&Module, &ModuleInfo),
        sites: &mut Vec<WatchSite>,
    ) -> Result<Vec<String>> {
        let recording = |(index, (_, argument)): (usize, &(_, Range<usize>))| {
            let name = format!("pellucid_watched{index}");
            let ty = module.functions.iter().find_map(|(handle, function)| {
                let (expression, _) = function.named_expressions.iter().find(|(_, known)| **known == name)?;
                simple_type(info[handle][*expression].ty.inner_with(&module.types))
            });
            let ty =
                ty.ok_or_else(|| code.error_over(argument.clone(), "`watch` takes one scalar, vector or matrix"))?;
            Ok(watch::statements(sites, code.span(argument.clone()), &code.text[argument.clone()], ty, &name))
        };
        self.0.iter().enumerate().map(recording).collect()
    }
}
