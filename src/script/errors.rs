//! Rhai's errors as diagnostics.

use rhai::{Dynamic, Engine, EvalAltResult, ParseErrorType, Position};

use super::engine::MOST_NESTING;
use super::hints;
use super::host::Host;
use crate::base::{Diagnostic, Limit, Span};

const SHOWN_CALLS: usize = 6;

/// Carries a diagnostic through the script, which may catch it.
pub(super) fn raise(error: Diagnostic) -> Box<EvalAltResult> {
    Box::new(EvalAltResult::ErrorRuntime(Dynamic::from(error), Position::NONE))
}

/// `file` is where the outermost position lies.
pub(super) fn diagnose(host: &Host, engine: &Engine, mut error: EvalAltResult, file: Option<&str>) -> Diagnostic {
    let (mut file, mut calls) = (file.map(str::to_owned), Vec::new());
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _) | EvalAltResult::ErrorInModule(_, inner, _) = &mut error
    {
        let inner = std::mem::replace(&mut **inner, EvalAltResult::ErrorFor(Position::NONE));
        if let EvalAltResult::ErrorInFunctionCall(name, source, _, position) = error {
            let name = if name.starts_with("anon$") || name.contains("closure") {
                "a closure".to_owned()
            } else {
                format!("`{name}`")
            };
            calls.extend(host.units.span(file.as_deref(), position).map(|span| (name, span)));
            file = Some(source).filter(|source| !source.is_empty()).or(file);
        }
        error = inner;
    }
    let position = error.take_position();
    let said = error.to_string();
    let mut span = match error {
        EvalAltResult::ErrorFunctionNotFound(..) | EvalAltResult::ErrorVariableNotFound(..) => {
            host.units.span_of(host.units.locate(file.as_deref(), position, |name| said.contains(name)))
        }
        _ => host.units.span(file.as_deref(), position),
    };
    let diagnostic = match host.watchdog.verdict() {
        Some(verdict) => verdict.at(own_diagnostic(&error).and_then(|own| own.span().cloned())),
        None => own_diagnostic(&error).unwrap_or_else(|| translate(host, engine, &error, span.as_ref())),
    };
    let diagnostic = host.doubts.missing_key.explain(diagnostic, host);
    if span.is_none() && diagnostic.span().is_none() {
        span = calls.pop().map(|(_, span)| span);
    }
    let shown = calls.iter().rev().take(SHOWN_CALLS).map(|(name, span)| format!("in {name}, called at {span}"));
    let rest = (calls.len() > SHOWN_CALLS).then(|| format!("and {} more calls", calls.len() - SHOWN_CALLS));
    shown.chain(rest).fold(diagnostic.at(span), Diagnostic::note)
}

fn own_diagnostic(error: &EvalAltResult) -> Option<Diagnostic> {
    match error {
        EvalAltResult::ErrorRuntime(value, _) => super::values::exactly(value),
        _ => None,
    }
}

fn translate(host: &Host, engine: &Engine, error: &EvalAltResult, span: Option<&Span>) -> Diagnostic {
    use EvalAltResult::*;
    let plain = || Diagnostic::new(hints::in_script_terms(&error.to_string()));
    match error {
        ErrorParsing(ParseErrorType::ExprTooDeep, _) => {
            Diagnostic::new(format!("this is nested more than {MOST_NESTING} deep"))
                .hint("split it into several statements")
        }
        ErrorParsing(cause, _) => hints::syntax(
            Diagnostic::new(format!("syntax error: {}", hints::in_script_terms(&cause.to_string()))),
            span,
        ),
        ErrorFunctionNotFound(signature, _) => hints::unknown_function(host, engine, signature, span),
        ErrorVariableNotFound(name, _) => hints::unknown_variable(host, name, span),
        ErrorModuleNotFound(name, _) => hints::unknown_namespace(name, span),
        ErrorPropertyNotFound(..) | ErrorDotExpr(..) => hints::unknown_property(&error.to_string(), span),
        ErrorStackOverflow(_) => {
            let depth = host.limits().get(Limit::CallDepth);
            host.limits()
                .passed(Limit::CallDepth, depth.saturating_add(1))
                .within("calls within calls")
                .hint("look for a recursion that never ends")
        }
        ErrorDataRace(..) => {
            Diagnostic::new("a closure uses a variable while a method of that same variable is running")
                .hint("call the method on a second variable: let copy = list; copy.map(|item| list.len())")
        }
        ErrorRuntime(value, _) => {
            Diagnostic::new(if value.is_unit() { "the script threw an error".to_owned() } else { value.to_string() })
        }
        ErrorMismatchDataType(wanted, found, _) if wanted == "bool" => {
            Diagnostic::new(format!("expected true or false, found {}", hints::in_script_terms(found)))
                .hint("Rhai takes nothing else as a condition; compare it, as in x != 0")
        }
        ErrorMismatchDataType(wanted, found, _) if wanted == "i64" && found == "f64" => {
            Diagnostic::new("expected an integer, found a float").hint("convert it with .to_int()")
        }
        ErrorMismatchDataType(wanted, found, _) => {
            Diagnostic::new(hints::in_script_terms(&format!("expected {wanted}, found {found}")))
        }
        ErrorFor(_) => plain().hint("loop over a range of integers or an array: for i in 0..10 { … }"),
        _ => plain(),
    }
}
