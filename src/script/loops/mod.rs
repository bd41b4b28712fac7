//! Runs counting loops faster than Rhai does, which looks up every operator and function anew in each round.
//!
//! Only arithmetic, `let`, `if` and calls to the host take the short way. Variables stay in Rhai's scope, so anything
//! else, and every operation that fails, is handed to Rhai as it stands. A script cannot tell the difference.

mod number;
mod plan;
mod run;
mod variable;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rhai::{AST, Dynamic, Engine, EvalContext, Expr, Expression, Module, OptimizationLevel, Scope, Stmt};
use rustc_hash::FxHashMap;

use self::plan::{Plan, as_expression};
use super::host::Host;
use super::registry::Natives;

/// `amend` puts each counting loop into a block after this word.
pub(super) const KEYWORD: &str = "pellucid_loop";

/// How a loop runs. That is settled when it first does.
enum Way {
    Short(Plan),
    Rhai(Expr),
}

impl Way {
    fn new(block: &Expr, engine: &Engine, host: &Host, natives: &Natives) -> Self {
        // Rhai's optimiser does not look inside custom syntax.
        let statements = match block {
            Expr::Stmt(block) => block.statements().to_vec(),
            other => vec![Stmt::Expr(Box::new(other.clone()))],
        };
        let ast = engine.optimize_ast(&Scope::new(), AST::new(statements, Module::new()), OptimizationLevel::Simple);
        // A program that embeds Pellucid may overload any function.
        let plan = host.options.extensions.is_empty().then(|| Plan::new(ast.statements(), host, natives));
        plan.flatten().map_or_else(|| Self::Rhai(as_expression(ast.statements())), Self::Short)
    }
}

pub(super) fn install(engine: &mut Engine, host: &Rc<Host>, natives: Natives) {
    // A loop's state is only a number, because Rhai hashes the code of a closure.
    let count = Cell::new(0_i64);
    let parse = move |read: &[rhai::ImmutableString], _: &str, state: &mut Dynamic| {
        *state = count.replace(count.get() + 1).into();
        Ok((read.len() == 1).then(|| "$block$".into()))
    };
    let (host, ways) = (host.clone(), RefCell::<FxHashMap<_, Rc<Way>>>::default());
    let run = move |context: &mut EvalContext, inputs: &[Expression], state: &Dynamic| {
        let settle = || Rc::new(Way::new(&inputs[0], context.engine(), &host, &natives));
        let way = ways.borrow_mut().entry(state.as_int().ok()).or_insert_with(settle).clone();
        match &*way {
            Way::Short(plan) => plan.run(context, &host.watchdog),
            Way::Rhai(expr) => context.eval_expression_tree(&expr.into()),
        }
    };
    engine.register_custom_syntax_with_state_raw(KEYWORD, parse, false, run);
}
