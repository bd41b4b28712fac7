//! A program's hooks and custom syntax look at variables in Rhai's scope, and may add some. Where a file meets either, it
//! has no slots: Rhai runs the statements that declare variables, and comes back here for all that lies between them.

use rhai::{
    AST, ASTNode, BinaryExpr, CustomExpr, Dynamic, Engine, EvalContext, Expr, FlowControl, Ident, Position, Scope,
    Stmt, StmtBlock,
};

use super::fallback::block_of;
use super::lower::{Gives, Lowering};
use super::tree::Node;
use super::{Entry, Frame, Machine, Outcome, enter, parser_spelling};

/// A method that says where its receiver is kept. No script can spell it.
const ADDRESS: &str = "pellucid address";

thread_local! {
    /// Only a parser can work out a call's hashes.
    static ASK_FOR_ADDRESS: Expr = {
        let mut call = Expr::default();
        parser_spelling(ADDRESS).compile("this_one.unspelt()").expect("the text is fixed").walk(&mut |path: &[ASTNode]| {
            if let Some(ASTNode::Expr(method @ Expr::MethodCall(..))) = path.last() {
                call = (*method).clone();
            }
            true
        });
        call
    };
}

fn address(value: &Dynamic) -> i64 {
    std::ptr::from_ref(value).addr() as i64
}

pub(super) fn install(engine: &mut Engine) {
    let method = rhai::FuncRegistration::new(ADDRESS).with_purity(true);
    method.register_into_engine(engine, |value: &mut Dynamic| address(value));
}

pub(super) fn has_variable_hooks(engine: &Engine) -> bool {
    // Rhai tells of its hooks in no other way.
    let described = format!("{engine:?}");
    ["resolve_var: true", "def_var_filter: true"].iter().any(|hook| described.contains(hook))
        || engine.max_variables() < usize::MAX
        || !engine.allow_shadowing()
}

pub(super) fn has_custom_syntax(ast: &AST) -> bool {
    !ast.walk(&mut |path: &[ASTNode]| !matches!(path.last(), Some(ASTNode::Expr(Expr::Custom(..)))))
}

/// Also a constant, which is not copied that way.
pub(super) fn in_scope<'a>(scope: &'a mut Scope, name: &str) -> Option<&'a mut Dynamic> {
    if scope.get(name)?.is_shared() { scope.get_mut(name) } else { scope.get_value_mut(name) }
}

impl Machine<'_> {
    /// Whether `on_var` gives something else for a variable that is in the scope.
    #[cold]
    pub(super) fn is_replaced(&mut self, name: &str, variable: &Expr, frame: &mut Frame) -> Outcome<bool> {
        let own = |scope: &Scope| scope.get(name)?.read_lock::<Dynamic>().map(|value| address(&value));
        if own(frame.outer).is_none() {
            return Ok(false);
        }
        let sides = BinaryExpr { lhs: variable.clone(), rhs: ASK_FOR_ADDRESS.with(Expr::clone) };
        let asked = Expr::Dot(Box::new(sides), rhai::ASTFlags::empty(), variable.position());
        Ok(self.ask_in(frame.outer, &asked, frame.this.as_deref_mut())?.as_int().ok() != own(frame.outer))
    }
}

impl Lowering {
    pub fn for_rhai(&mut self, statements: &[Stmt], position: Position) -> StmtBlock {
        StmtBlock::new(statements.iter().map(|statement| self.statement_for_rhai(statement)), position, Position::NONE)
    }

    fn block_for_rhai(&mut self, block: &StmtBlock) -> StmtBlock {
        self.for_rhai(block.statements(), block.position())
    }

    fn statement_for_rhai(&mut self, statement: &Stmt) -> Stmt {
        match statement {
            Stmt::Block(block) => Stmt::Block(Box::new(self.block_for_rhai(block))),
            Stmt::Var(parts, flags, position) => {
                Stmt::Var(Box::new((parts.0.clone(), self.expression_for_rhai(&parts.1), parts.2)), *flags, *position)
            }
            Stmt::For(parts, position) => {
                let (variable, counter, FlowControl { expr, body, .. }) = &**parts;
                let round = round(self.block_for_rhai(body), counter.iter().chain([variable]).cloned().collect());
                let flow = FlowControl {
                    expr: self.expression_for_rhai(expr),
                    body: block_of([round.statement()]),
                    branch: StmtBlock::NONE,
                };
                Stmt::For(Box::new((variable.clone(), counter.clone(), flow)), *position)
            }
            Stmt::TryCatch(flow, position) => {
                let (body, branch) = (self.block_for_rhai(&flow.body), self.block_for_rhai(&flow.branch));
                Stmt::TryCatch(Box::new(FlowControl { expr: flow.expr.clone(), body, branch }), *position)
            }
            Stmt::Noop(_) | Stmt::Share(_) | Stmt::Export(..) | Stmt::Import(..) => statement.clone(),
            other => {
                let node = self.statement(other, Gives::Copy);
                Stmt::Expr(Box::new(self.way_back(node, other.position())))
            }
        }
    }

    /// Names and literals stay as they are, since custom syntax reads those without running them.
    fn expression_for_rhai(&mut self, expr: &Expr) -> Expr {
        match expr {
            Expr::Stmt(block) => Expr::Stmt(Box::new(self.block_for_rhai(block))),
            _ if expr.is_constant() || matches!(expr, Expr::Variable(..)) => expr.clone(),
            _ => {
                let node = self.expression(expr);
                self.way_back(node, expr.start_position())
            }
        }
    }

    pub fn custom_syntax(&mut self, custom: &CustomExpr) -> CustomExpr {
        CustomExpr {
            inputs: custom.inputs.iter().map(|input| self.expression_for_rhai(input)).collect(),
            ..custom.clone()
        }
    }

    fn way_back(&self, node: Node, position: Position) -> Expr {
        let program = self.by_name.clone().unwrap_or_default();
        let entry = Entry::new(move |context, host| match program.upgrade() {
            Some(program) => enter(context, host, &program, &mut [], |machine, frame| machine.value(&node, frame)),
            None => Ok(Dynamic::UNIT),
        });
        entry.expression(position)
    }
}

/// Runs a loop's body, and then parts its variables from the closures that captured them.
fn round(body: StmtBlock, variables: Vec<Ident>) -> Entry {
    let body = Expr::Stmt(Box::new(body));
    #[expect(deprecated, reason = "that is how Rhai marks what may still change")]
    Entry::new(move |context: &mut EvalContext, _| {
        let outer = context.scope().len();
        let outcome = context.eval_expression_tree_raw(&(&body).into(), false);
        let scope = context.scope_mut().rewind(outer);
        variables.iter().for_each(|variable| drop(scope.get_mut(&variable.name).map(Dynamic::take)));
        outcome
    })
}
