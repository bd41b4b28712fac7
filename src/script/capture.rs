//! Keeps a script's `fn` from capturing the host's method of the same name.
//!
//! For `mb.buildMesh()`, Rhai takes a script's `fn buildMesh()` before the builder's method. That is right if the
//! function uses `this`, and an endless recursion if it is a plain function that merely shares the name. Such calls are
//! parsed under an alias, which no function has, and sent on by the receiver's type when they run.

use rhai::{AST, ASTNode, Dynamic, EvalAltResult, EvalContext, Expr, FnPtr, Map, NativeCallContext, Position};
use rustc_hash::FxHashSet;

use super::api;

/// No name in a script can hold it.
const MARK: char = '@';

/// Where the method calls are that a function would capture.
pub(super) fn captured_calls(ast: &AST) -> FxHashSet<Position> {
    let plain_functions = ast.iter_fn_def().filter(|function| {
        let mut uses_this = false;
        let mut look = |path: &[ASTNode]| {
            uses_this |= matches!(path.last(), Some(ASTNode::Expr(Expr::ThisPtr(_))));
            true
        };
        AST::new([], module_of(function)).walk(&mut look);
        !uses_this && function.this_type.is_none()
    });
    let names: FxHashSet<_> = plain_functions
        .map(|function| (function.name.as_str(), function.params.len()))
        .filter(|(name, arity)| api::all().has_method(None, name, *arity))
        .collect();
    let mut places = FxHashSet::default();
    ast.walk(&mut |path: &[ASTNode]| {
        if let Some(ASTNode::Expr(Expr::MethodCall(call, place))) = path.last()
            && names.contains(&(call.name.as_str(), call.args.len()))
        {
            places.insert(*place);
        }
        !names.is_empty()
    });
    places
}

fn module_of(function: &rhai::Shared<rhai::ScriptFuncDef>) -> rhai::Module {
    let mut module = rhai::Module::new();
    module.set_script_fn(function.clone());
    module
}

/// It holds the place, which Rhai does not tell a missing function.
pub(super) fn alias(name: &str, place: Position) -> String {
    format!("{name}{MARK}{}{MARK}{}", place.line().unwrap_or(1), place.position().unwrap_or(1))
}

/// None if `alias` is not one.
pub(super) fn call(
    alias: &str,
    arguments: &mut [&mut Dynamic],
    context: &EvalContext,
) -> Option<Result<Dynamic, Box<EvalAltResult>>> {
    let (name, place) = alias.split_once(MARK)?;
    let (line, column) = place.split_once(MARK)?;
    let state = context.global_runtime_state();
    let place = Position::new(line.parse().ok()?, column.parse().ok()?);
    let call = NativeCallContext::from((context.engine(), name, None, state, place));
    let (receiver, rest) = arguments.split_first_mut()?;
    let own = receiver.read_lock::<Map>().and_then(|map| map.get(name)?.flatten_clone().try_cast::<FnPtr>());
    Some(match own {
        Some(closure) => {
            closure.call_raw(&call, Some(receiver), rest.iter_mut().map(|value| value.take()).collect::<Vec<_>>())
        }
        None if api::all().has_method(Some((**receiver).type_id()), name, rest.len()) => {
            call.call_native_fn_raw(name, true, arguments)
        }
        None => call.call_fn_raw(name, true, true, arguments),
    })
}
