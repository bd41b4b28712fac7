//! Calls of functions, closures and methods.
//!
//! For `mb.buildMesh()`, plain Rhai takes a script's `fn buildMesh()` before the builder's method. That is right if the
//! function uses `this`, and an endless recursion if it merely shares the name. So here the host's method wins over a
//! function that does not use `this`.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rhai::{Dynamic, EvalAltResult, Expr, FnCallHashes, FnPtr, ImmutableString, Position, Scope};
use rustc_hash::FxHashMap;

use super::fallback::{call_with, own_copy};
use super::natives::any_in_use;
use super::numbers::Number;
use super::tree::{Call, Callee, Function, Link, Node, Passing};
use super::{Frame, Machine, Outcome, Values, formulas};
use crate::script::doubts::Mark;

/// What scripts have defined under a name and a number of parameters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Namesake {
    None,
    Plain,
    /// It uses `this`.
    Method,
}

/// Of all files of a run.
#[derive(Default)]
pub(in crate::script) struct ScriptFunctions {
    known: RefCell<FxHashMap<(ImmutableString, usize), Namesake>>,
    files: Cell<usize>,
}

impl ScriptFunctions {
    pub(super) fn add_file(&self, functions: Vec<((ImmutableString, usize), Namesake)>) {
        self.files.update(|count| count + 1);
        for (key, namesake) in functions {
            self.known.borrow_mut().entry(key).and_modify(|known| *known = namesake.max(*known)).or_insert(namesake);
        }
    }

    #[inline(always)]
    fn namesake(&self, callee: &Callee, arity: usize) -> Namesake {
        if callee.namesake.get().0 != self.files.get() {
            self.look_up(callee, arity);
        }
        callee.namesake.get().1
    }

    #[cold]
    fn look_up(&self, callee: &Callee, arity: usize) {
        let found = self.known.borrow().get(&(callee.written.name.clone(), arity)).copied();
        callee.namesake.set((self.files.get(), found.unwrap_or(Namesake::None)));
    }
}

impl Callee {
    fn host_receivers(&self, arity: usize) -> &[(std::any::TypeId, bool)] {
        self.host_receivers.get_or_init(|| crate::script::api::receivers(&self.written.name, arity))
    }

    pub(super) fn may_be_setter(&self, arity: usize) -> bool {
        self.host_receivers(arity).iter().any(|(_, is_setter)| *is_setter)
    }

    /// None if the host has no such method for the value; else whether it changes a value type in place.
    fn on_host_type(&self, receiver: &Dynamic, arity: usize) -> Option<bool> {
        let receivers = self.host_receivers(arity);
        receivers.iter().find(|(known, _)| *known == receiver.type_id()).map(|(_, is_setter)| *is_setter)
    }
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn call(&mut self, call: &Call, frame: &mut Frame) -> Outcome {
        if let Some(function) = call.maths
            && self.host.units.script_functions.namesake(&call.callee, 1) == Namesake::None
            && let Some(number) = formulas::number(&call.arguments[0].node, frame.slots).and_then(Number::as_float)
        {
            return Ok(function(number).into());
        }
        let (mut values, position) = (Values::new(), call.callee.site.position);
        let lends = call.passing == Passing::FirstLent;
        self.push_values(&call.arguments[usize::from(lends)..], &mut values, frame)?;
        let own = call.own.filter(|_| self.is_at_home());
        let mut lent = None;
        if lends && let Node::Variable(variable) = &call.arguments[0].node {
            // Through a module, even a constant is lent.
            let can_be_lent = |value: &mut Dynamic| {
                own.is_none()
                    && !value.is_shared()
                    && (!value.is_read_only() || !call.callee.written.namespace.is_empty())
            };
            if self.place(variable, frame)?.is_some_and(can_be_lent) {
                lent = frame.place(variable);
            } else {
                values.insert(0, own_copy(self.read(variable, frame)?));
            }
        }
        if let Some(index) = own.filter(|_| !any_in_use(&values)) {
            return self.run(&self.program.functions[index], &mut values, position);
        } else if let Some(result) = without_lookup(call, &mut values) {
            return Ok(result);
        }
        let written =
            |values: &mut [Dynamic]| Expr::FnCall(call_with(&call.callee.written, &call.arguments, values), position);
        match self.host.units.script_functions.namesake(&call.callee, call.arguments.len()) {
            Namesake::None if !matches!(call.passing, Passing::Shared | Passing::Curried) => {
                self.native(&call.callee.site, lent, &mut values, &written)
            }
            _ => self.ask(&written(&mut values), lent, position),
        }
    }

    /// Whether a name means this file's function. In a closure that another file calls, it may mean that file's.
    #[inline]
    fn is_at_home(&self) -> bool {
        let innermost = self.global.lib.last().zip(self.program.library.get());
        innermost.is_some_and(|(library, own)| Rc::as_ptr(library) == own.as_ptr())
            && self.global.source.as_ref() == Some(&self.program.source)
    }

    fn run(&mut self, function: &Function, slots: &mut Values, position: Position) -> Outcome {
        self.report_progress(position)?;
        if self.global.level >= self.engine.max_call_levels() && !function.body.statements.is_empty() {
            return Err(EvalAltResult::ErrorStackOverflow(position).into());
        }
        function.add_slots(slots);
        self.global.level += 1;
        let outcome = self.block(&function.body, &mut Frame { slots, this: None, outer: &mut Scope::new() });
        self.global.level -= 1;
        outcome.or_else(|error| self.leave(function, error, position))
    }

    #[inline(never)]
    fn leave(&self, function: &Function, mut error: Box<EvalAltResult>, position: Position) -> Outcome {
        match *error {
            EvalAltResult::Return(value, _) => Ok(value),
            _ if error.is_system_exception() || matches!(*error, EvalAltResult::Exit(..)) => {
                error.set_position(position);
                Err(error)
            }
            _ => Err(EvalAltResult::ErrorInFunctionCall(
                function.name.to_string(),
                self.global.source().unwrap_or_default().to_owned(),
                error,
                position,
            )
            .into()),
        }
    }

    /// None unless `target` is a closure of this file that takes so many values.
    fn call_closure(&mut self, target: &Dynamic, values: &mut [Dynamic], position: Position) -> Option<Outcome> {
        let closure = target.read_lock::<FnPtr>().filter(|_| self.global.lib.len() == 1 && self.is_at_home())?;
        let function = &self.program.functions[*self.program.closures.get(closure.fn_name())?];
        let fits = closure.curry().len() + values.len() == function.names.len();
        let arguments = closure.iter_curry().cloned().chain(values.iter_mut().map(Dynamic::take));
        fits.then(|| self.run(function, &mut arguments.collect(), position))
    }

    /// Whether the host's method runs, and changes `target`, which is a value and not a handle, in place.
    pub(super) fn is_setter(&self, target: &Dynamic, link: &Link) -> bool {
        let (super::tree::Step::Method(callee), arity) = (&link.step, link.arguments.len()) else { return false };
        self.host.units.script_functions.namesake(callee, arity) != Namesake::Method
            && callee.on_host_type(target, arity) == Some(true)
    }

    pub(super) fn method(
        &mut self,
        target: &mut Dynamic,
        link: &Link,
        callee: &Callee,
        values: &mut [Dynamic],
    ) -> Outcome {
        let (position, name) = (callee.site.position, &callee.written.name);
        if target.is_fnptr()
            && name == "call"
            && let Some(outcome) = self.call_closure(target, values, position)
        {
            return outcome;
        }
        let namesake = self.host.units.script_functions.namesake(callee, values.len());
        let overrules = namesake == Namesake::Plain && callee.on_host_type(target, values.len()).is_some();
        let written = |values: &mut [Dynamic]| {
            let mut call = call_with(&callee.written, &link.arguments, values);
            if overrules {
                call.hashes = FnCallHashes::from_native_only(call.hashes.native());
            }
            link.joining(Expr::ThisPtr(position), Expr::MethodCall(call, position))
        };
        let is_maps_own = target.is_map() && target.as_map_ref().is_ok_and(|map| map.contains_key(name.as_str()));
        if overrules || (namesake == Namesake::None && !is_maps_own) {
            self.native(&callee.site, Some(target), values, &written)
        } else {
            self.ask(&written(values), Some(target), position)
        }
    }
}

/// The frequent things that Rhai does with no function: making a closure or a range, `-` and `!`.
#[inline]
fn without_lookup(call: &Call, values: &mut [Dynamic]) -> Option<Dynamic> {
    match (call.passing, values) {
        (Passing::Curried, [closure, captured @ ..]) if !captured.is_empty() && !closure.is_shared() => {
            let mut function = closure.write_lock::<FnPtr>()?;
            captured.iter_mut().for_each(|value| _ = function.add_curry(value.take()));
            drop(function);
            Some(closure.take())
        }
        (Passing::Values, [from, to]) if call.callee.written.name == ".." && from.is_int() && to.is_int() => {
            Some(Dynamic::from(from.as_int().ok()?..to.as_int().ok()?))
        }
        (Passing::Values, [only]) if call.callee.written.op_token.is_some() => {
            match call.callee.written.name.as_str() {
                "-" if only.is_float() => only.as_float().ok().map(|number| (-number).into()),
                "-" if only.is_int() => only.as_int().ok()?.checked_neg().map(|number| {
                    let mut negated = Dynamic::from(number);
                    Mark::of(only).inspect(|mark| mark.put_on(&mut negated));
                    negated
                }),
                "!" => only.as_bool().ok().map(|truth| (!truth).into()),
                _ => None,
            }
        }
        _ => None,
    }
}
