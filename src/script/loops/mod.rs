//! Runs counting loops faster than Rhai does, which looks up every operator and function anew in each round.
//!
//! Only arithmetic, `let`, `if` and calls to the host take the short way. Variables stay in Rhai's scope, so anything
//! else, and every operation that fails, is handed to Rhai as it stands. A script cannot tell the difference.

mod number;
mod plan;
mod run;
mod variable;

use std::cell::OnceCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, EvalContext, Expression};

use self::plan::Plan;
use super::host::Host;
use super::registry::Natives;

/// `amend` puts each counting loop into a block after this word.
pub(super) const KEYWORD: &str = "pellucid_loop";

/// A loop's plan, if it can have one. It is made when the loop first runs.
type Cache = Rc<OnceCell<Option<Plan>>>;

pub(super) fn install(engine: &mut Engine, host: &Rc<Host>, natives: Natives) {
    let host = host.clone();
    let run = move |context: &mut EvalContext, inputs: &[Expression], state: &Dynamic| {
        // A program that embeds Pellucid may overload any function.
        let cache = state.read_lock::<Cache>().filter(|_| host.options.extensions.is_empty());
        match cache.as_ref().and_then(|cache| cache.get_or_init(|| Plan::new(&inputs[0], &host, &natives)).as_ref()) {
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
