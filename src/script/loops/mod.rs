//! Runs counting loops faster than Rhai does, which looks up every operator and function anew in each round.
//!
//! Only arithmetic, `let`, `if` and calls to the host take the short way. Variables stay in Rhai's scope, so anything
//! else, and every operation that fails, is handed to Rhai as it stands. A script cannot tell the difference.

mod plan;
mod run;

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, EvalContext, Expression};

use self::plan::Plan;
use super::host::Host;
use super::registry::Natives;

/// `amend` puts each counting loop into a block after this word.
pub(super) const KEYWORD: &str = "pellucid_loop";

/// How many files had been read when a loop was last looked at, and its plan if it can have one.
type Cache = Rc<RefCell<(usize, Option<Rc<Plan>>)>>;

pub(super) fn install(engine: &mut Engine, host: &Rc<Host>, natives: Natives) {
    let host = host.clone();
    let run = move |context: &mut EvalContext, inputs: &[Expression], state: &Dynamic| {
        // A program that embeds Pellucid may overload any function, and a later import may bring one.
        let cache = state.read_lock::<Cache>().filter(|_| host.options.extensions.is_empty());
        let plan = cache.and_then(|cache| {
            let (mut cached, files) = (cache.borrow_mut(), host.units.count());
            if cached.0 != files {
                *cached = (files, Plan::new(&inputs[0], &host, &natives).map(Rc::new));
            }
            cached.1.clone()
        });
        match plan {
            Some(plan) => plan.run(context, &host.watchdog),
            None => context.eval_expression_tree(&inputs[0]),
        }
    };
    engine.register_custom_syntax_with_state_raw(
        KEYWORD,
        |read, _, state| {
            *state = Dynamic::from(Cache::default());
            Ok((read.len() == 1).then(|| "$block$".into()))
        },
        false,
        run,
    );
}
