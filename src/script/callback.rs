//! Script functions that the host calls later, and the cycles that they make.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rhai::{Dynamic, FnPtr, GlobalRuntimeState, NativeCallContext, Position};

use super::host::Host;
use crate::base::{Diagnostic, Result, Span, bail};
use crate::scene::{Node, StateKind, WeakNode};

#[derive(Clone)]
struct Closure {
    function: FnPtr,
    /// The functions, imports and constants in reach where it was handed over.
    state: GlobalRuntimeState,
}

/// A script function that the host calls later.
#[derive(Clone)]
pub(super) struct Callback {
    closure: Rc<RefCell<Option<Closure>>>,
    host: Weak<Host>,
    pub span: Option<Span>,
}

impl Callback {
    pub fn new(host: &Rc<Host>, function: FnPtr, context: &NativeCallContext, span: Option<Span>) -> Self {
        let mut state = context.global_runtime_state().clone();
        host.units.enter_home_of(function.fn_name(), &mut state);
        let closure = Rc::new(RefCell::new(Some(Closure { function, state })));
        remember(&host.cycles.closures, Rc::downgrade(&closure), |closure| closure.strong_count() > 0);
        Self { closure, host: Rc::downgrade(host), span }
    }

    /// A function with fewer parameters gets only the first arguments.
    pub fn call(&self, mut arguments: Vec<Dynamic>) -> Result<Dynamic> {
        let (closure, host) = (self.closure.borrow().clone(), self.host.upgrade());
        let engine = host.as_ref().and_then(|host| host.engine.get()?.upgrade());
        let (Some(Closure { function, state }), Some(host), Some(engine)) = (closure, host, engine) else {
            bail!("the script that this callback belongs to has ended");
        };
        if let Some(parameters) = host.units.parameter_count(function.fn_name()) {
            let own = parameters.saturating_sub(function.curry().len());
            if own > arguments.len() {
                let message = format!("this closure has {own} parameters, and is given {}", arguments.len());
                return Err(Diagnostic::new(message).at(self.span.clone()));
            }
            arguments.truncate(own);
        }
        let context = NativeCallContext::from((&*engine, function.fn_name(), None, &state, Position::NONE));
        let outcome = function.call_raw(&context, None, arguments);
        outcome.map_err(|error| super::errors::diagnose(&host, &engine, *error, state.source()).at(self.span.clone()))
    }
}

/// Pushes, and now and then drops what is gone, so that long runs stay flat.
fn remember<T>(list: &RefCell<Vec<T>>, entry: T, is_alive: impl Fn(&T) -> bool) {
    let mut list = list.borrow_mut();
    if list.len() == list.capacity() {
        list.retain(is_alive);
        let alive = list.len();
        list.reserve(alive);
    }
    list.push(entry);
}

/// Closures and nodes that may be part of a cycle, which is cut when the run ends.
#[derive(Default)]
pub(super) struct Cycles {
    closures: RefCell<Vec<Weak<RefCell<Option<Closure>>>>>,
    entangled: RefCell<Vec<WeakNode>>,
}

impl Cycles {
    /// Notes a node that has been given something that can lead back to it.
    pub fn entangle(&self, node: &Node) {
        remember(&self.entangled, node.downgrade(), |node| node.upgrade().is_some());
    }

    /// Cuts the cycles that would keep this run's memory from being freed.
    pub fn release(&self) {
        self.closures.take().iter().filter_map(Weak::upgrade).for_each(|closure| drop(closure.take()));
        // All are held until all are cut, so that a long chain of them is not dropped by recursion.
        let nodes: Vec<Node> = self.entangled.take().iter().filter_map(WeakNode::upgrade).collect();
        for node in &nodes {
            let extras = node.data_mut().extras.take();
            drop(extras);
            let states = node.data().states.clone();
            for state in states.iter().flat_map(|state| state.with_members()) {
                if let StateKind::Lighting { light, .. } = &mut state.data_mut().kind {
                    *light = None;
                }
            }
        }
    }
}
