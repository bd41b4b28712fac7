//! Runs scripts several times as fast as Rhai's own walker, which looks up every name anew each time.
//!
//! Rhai parses and optimises. Its tree is then lowered to one in which variables are slots. Control flow, arithmetic on
//! plain numbers and `Vec3`s, arrays, maps and calls to the script's own functions are done here. Any other single operation, and
//! every one that fails, is put to Rhai with its operands worked out; and where Rhai answers it with a native function, that
//! function is remembered for those types.
//!
//! Four things differ from plain Rhai, all on purpose and in the manual: a closure keeps its round of a `for`; `global::`
//! works in callbacks; and the two rules for host methods at the top of `chains.rs` and `calls.rs`.

mod by_name;
mod calls;
mod chains;
mod expressions;
mod fallback;
mod formulas;
mod lost_changes;
mod lower;
mod natives;
mod numbers;
mod rounding;
mod statements;
#[cfg(test)]
mod tests;
mod tree;
mod vectors;

use std::cell::Cell;
use std::rc::Rc;

use rhai::{
    AST, Caches, Dynamic, Engine, EvalAltResult, EvalContext, Expr, GlobalRuntimeState, ImmutableString, Module,
    Position, Scope, ScriptFuncDef, Stmt, Token,
};

pub(super) use self::calls::ScriptFunctions;
use self::tree::{Function, Program};
use super::host::Host;

type Outcome<T = Dynamic> = Result<T, Box<EvalAltResult>>;
/// Arguments. Those of a script's function become its slots where they stand.
type Values = smallvec::SmallVec<[Dynamic; 10]>;

/// The name of the custom syntax through which Rhai comes back here. No script can spell it.
const KEYWORD: &str = "pellucid entry";

/// What one piece of that syntax does.
#[derive(Clone)]
struct Entry(Rc<Enter>);
type Enter = dyn Fn(&mut EvalContext, &Host) -> Outcome;

impl Entry {
    fn new(enter: impl Fn(&mut EvalContext, &Host) -> Outcome + 'static) -> Self {
        Self(Rc::new(enter))
    }

    fn statement(self) -> Stmt {
        Stmt::Expr(Box::new(self.expression(Position::NONE)))
    }

    fn expression(self, position: Position) -> Expr {
        let custom = rhai::CustomExpr {
            inputs: Default::default(),
            tokens: [KEYWORD.into()].into_iter().collect(),
            state: Dynamic::from(self),
            scope_may_be_changed: false,
            self_terminated: false,
        };
        Expr::Custom(Box::new(custom), position)
    }
}

pub(super) fn prepare_thread() {
    natives::recording_caches();
}

pub(super) fn install(engine: &mut Engine, host: &Rc<Host>) {
    if !host.options.extensions.is_empty() {
        by_name::install(engine);
    }
    let host = host.clone();
    engine.register_custom_syntax_with_state_raw(
        KEYWORD,
        |_, _, _| Ok(None),
        false,
        move |context, _, state| state.read_lock::<Entry>().map_or(Ok(Dynamic::UNIT), |entry| entry.0(context, &host)),
    );
}

/// The same script, whose top level and functions all run here when Rhai runs them.
pub(super) fn compile(ast: AST, engine: &Engine, host: &Host) -> AST {
    let program = Rc::new_cyclic(|itself| lower::program(&ast, engine, host, itself));
    let (mut library, bodies) = (Module::new(), Bodies::new());
    for (index, definition) in ast.iter_fn_def().enumerate() {
        let (shared, mut definition) = (program.clone(), ScriptFuncDef::clone(definition));
        if !program.functions[index].body.statements.is_empty() {
            bodies.replace(
                &mut definition,
                Entry::new(move |context, host| enter_function(context, host, &shared, &shared.functions[index])),
            );
        }
        library.set_script_fn(definition);
    }
    let shared = program.clone();
    let mut ast =
        AST::new([Entry::new(move |context, host| enter_top_level(context, host, &shared)).statement()], library);
    ast.set_source(program.source.clone());
    program.library.get_or_init(|| Rc::downgrade(ast.shared_lib()));
    ast
}

/// Reads the word `unspelt` as `name`.
#[expect(deprecated, reason = "that is how Rhai marks what may still change")]
fn parser_spelling(name: &'static str) -> Engine {
    let mut parser = Engine::new_raw();
    parser.on_parse_token(move |token, _, _| match token {
        Token::Identifier(word) if *word == "unspelt" => Token::Identifier(Box::new(name.into())),
        token => token,
    });
    parser
}

/// Makes bodies for functions. Rhai does not export their type, so only a parser can.
struct Bodies {
    parser: Engine,
    next: Rc<Cell<Dynamic>>,
}

impl Bodies {
    fn new() -> Self {
        let (mut parser, next) = (parser_spelling(KEYWORD), Rc::<Cell<Dynamic>>::default());
        let taken = next.clone();
        let parse = move |_: &[ImmutableString], _: &str, state: &mut Dynamic| {
            *state = taken.take();
            Ok(None)
        };
        parser.register_custom_syntax_with_state_raw(KEYWORD, parse, false, |_, _, _| Ok(Dynamic::UNIT));
        Self { parser, next }
    }

    fn replace(&self, definition: &mut ScriptFuncDef, entry: Entry) {
        self.next.set(Dynamic::from(entry));
        let parsed = self.parser.compile("fn body() { unspelt }").expect("the text is fixed");
        parsed.iter_fn_def().for_each(|made| definition.body = made.body.clone());
    }
}

/// One stay here, from when Rhai calls in until it has its answer.
struct Machine<'a> {
    engine: &'a Engine,
    host: &'a Host,
    program: &'a Rc<Program>,
    global: &'a mut GlobalRuntimeState,
    caches: Caches,
    /// Slots of the top level, and the names that they are exported under.
    exports: Vec<(usize, ImmutableString)>,
}

/// One call's variables.
struct Frame<'a, 'scope> {
    slots: &'a mut [Dynamic],
    this: Option<&'a mut Dynamic>,
    /// Empty, unless the function was called as `name!()`, or variables go by name.
    outer: &'a mut Scope<'scope>,
}

/// A context lends only one of its parts at a time, so the others are taken out of it for as long.
fn enter<T>(
    context: &mut EvalContext,
    host: &Host,
    program: &Rc<Program>,
    slots: &mut [Dynamic],
    work: impl FnOnce(&mut Machine, &mut Frame) -> T,
) -> T {
    let (mut outer, mut this) = (std::mem::take(context.scope_mut()), context.this_ptr_mut().map(Dynamic::take));
    let (engine, global) = (context.engine(), context.global_runtime_state_mut());
    let mut machine = Machine { engine, host, program, global, caches: Caches::new(), exports: Vec::new() };
    let outcome = work(&mut machine, &mut Frame { slots, this: this.as_mut(), outer: &mut outer });
    *context.scope_mut() = outer;
    if let Some((place, this)) = context.this_ptr_mut().zip(this) {
        *place = this;
    }
    outcome
}

fn take_variable(scope: &mut Scope, name: &str) -> Dynamic {
    scope.get_mut(name).map(Dynamic::take).or_else(|| scope.get(name).cloned()).unwrap_or_default()
}

fn enter_function(context: &mut EvalContext, host: &Host, program: &Rc<Program>, function: &Function) -> Outcome {
    let mut slots = function.names.iter().map(|name| take_variable(context.scope_mut(), name)).collect();
    function.add_slots(&mut slots);
    enter(context, host, program, &mut slots, |machine, frame| machine.block(&function.body, frame))
}

/// Its variables end up in Rhai's scope, where an import finds its exports.
fn enter_top_level(context: &mut EvalContext, host: &Host, program: &Rc<Program>) -> Outcome {
    // Made now, so that callbacks share the table and see later constants too.
    context.global_runtime_state_mut().constants.get_or_insert_default();
    let mut slots = Values::new();
    program.top_level.add_slots(&mut slots);
    let (outcome, exports) = enter(context, host, program, &mut slots, |machine, frame| {
        (machine.statements(&program.top_level.body, frame), std::mem::take(&mut machine.exports))
    });
    for (slot, (name, value)) in program.top_level.names.iter().zip(slots).enumerate() {
        let scope = context.scope_mut().push_dynamic(name.as_str(), value);
        exports
            .iter()
            .filter(|(exported, _)| *exported == slot)
            .for_each(|(_, alias)| scope.set_alias(name.as_str(), alias.clone()));
    }
    outcome
}
