//! From Rhai's syntax tree to the one that is run.

use std::cell::{Cell, OnceCell};
use std::rc::{Rc, Weak};

use rhai::{
    AST, ASTFlags, ASTNode, BinaryExpr, Dynamic, Engine, Expr, FlowControl, FnCallExpr, Ident, ImmutableString, Module,
    OpAssignment, Position, ScriptFuncDef, Stmt, StmtBlock, SwitchCasesCollection,
};
use rustc_hash::FxHashMap;

use super::by_name;
use super::calls::Namesake;
use super::fallback::as_expression;
use super::formulas::Formula;
use super::lost_changes::Suspicion;
use super::natives::Site;
use super::numbers::Operator;
use super::rounding::Remainders;
use super::tree::{
    Assignment, Binary, Block, Call, Callee, Chain, For, Function, Home, Jump, Let, Link, Node, Passing, Placed,
    Program, Property, Step, Switch, Try, Variable, While,
};
use crate::script::api::FLOAT_FUNCTIONS;
use crate::script::host::Host;

pub(super) fn program(ast: &AST, engine: &Engine, host: &Host, itself: &Weak<Program>) -> Program {
    let is_extended = !host.options.extensions.is_empty();
    let has_variable_hooks = is_extended && by_name::has_variable_hooks(engine);
    let by_name = (has_variable_hooks || is_extended && by_name::has_custom_syntax(ast)).then(|| itself.clone());
    // Only Rhai can put arguments into its scope.
    let called_here =
        || ast.iter_fn_def().enumerate().filter(|(_, function)| function.this_type.is_none() && by_name.is_none());
    let mut lowering = Lowering {
        functions: called_here()
            .map(|(index, function)| ((function.name.clone(), function.params.len()), index))
            .collect(),
        has_fast_operators: engine.fast_operators(),
        is_extended,
        remainders: Remainders::of(ast),
        by_name: by_name.clone(),
        ..Lowering::default()
    };
    let body = lowering.statements(ast.statements(), Position::NONE, Gives::Copy);
    let top_level = Function {
        name: ImmutableString::new(),
        names: std::mem::take(&mut lowering.names),
        slot_count: lowering.slot_count,
        body,
    };
    let mut namesakes = Vec::new();
    let functions = ast.iter_fn_def().map(|definition| {
        let function = lowering.function(definition);
        let namesake =
            if lowering.uses_this || definition.this_type.is_some() { Namesake::Method } else { Namesake::Plain };
        namesakes.push(((definition.name.clone(), definition.params.len()), namesake));
        function
    });
    let functions = functions.collect();
    host.units.script_functions.add_file(namesakes);
    let limits =
        [engine.max_operations() as usize, engine.max_array_size(), engine.max_map_size(), engine.max_string_size()];
    Program {
        source: ast.source().unwrap_or_default().into(),
        library: OnceCell::new(),
        top_level,
        functions,
        closures: called_here()
            .filter(|(_, function)| function.name.starts_with("anon$"))
            .map(|(index, function)| (function.name.clone(), index))
            .collect(),
        is_extended,
        has_variable_hooks,
        takes_shortcuts: limits == [0; 4] && engine.fast_operators(),
    }
}

/// Rhai shows a function's statements only to a walk.
fn statements_of(definition: &Rc<ScriptFuncDef>) -> Vec<Stmt> {
    let (mut alone, mut statements) = (Module::new(), Vec::new());
    alone.set_script_fn(definition.clone());
    AST::new([], alone).walk(&mut |path: &[ASTNode]| {
        if let [ASTNode::Stmt(statement)] = path {
            statements.push((*statement).clone());
        }
        true
    });
    statements
}

/// What becomes of a statement's value, and above all of a variable that a closure has captured.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Gives {
    #[default]
    Copy,
    /// Only `call` and `curry` can tell.
    Shared,
    /// The value is dropped, whatever it is.
    Nothing,
}

impl Gives {
    fn of(self, variable: Variable) -> Node {
        if self == Self::Shared { Node::SharedVariable(variable) } else { Node::Variable(variable) }
    }
}

#[derive(Default)]
pub(super) struct Lowering {
    functions: FxHashMap<(ImmutableString, usize), usize>,
    has_fast_operators: bool,
    is_extended: bool,
    remainders: Remainders,
    /// The program being made, if its variables stay in Rhai's scope.
    pub by_name: Option<Weak<Program>>,
    /// What the innermost loop gives.
    break_gives: Gives,
    /// The variables in reach, by slot. They stand as in Rhai's scope.
    names: Vec<ImmutableString>,
    slot_count: usize,
    /// 0 at the top level.
    depth: usize,
    uses_this: bool,
}

impl Lowering {
    fn function(&mut self, definition: &Rc<ScriptFuncDef>) -> Function {
        let names = if self.by_name.is_some() { Vec::new() } else { definition.params.to_vec() };
        (self.names, self.slot_count, self.depth, self.uses_this) = (names.clone(), names.len(), 1, false);
        let mut body = self.statements(&statements_of(definition), Position::NONE, Gives::Copy);
        // They end with the call.
        body.slots = 0..0;
        Function { name: definition.name.clone(), names, slot_count: self.slot_count, body }
    }

    fn slot(&self, name: &str) -> Option<usize> {
        self.names.iter().rposition(|known| known == name)
    }

    fn declare(&mut self, name: &ImmutableString) -> usize {
        self.names.push(name.clone());
        self.slot_count = self.slot_count.max(self.names.len());
        self.names.len() - 1
    }

    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names.len();
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        self.names.truncate(outer);
        lowered
    }

    fn block(&mut self, block: &StmtBlock, gives: Gives) -> Block {
        if self.by_name.is_some() && !block.is_empty() {
            return self.statements(&[Stmt::Block(Box::new(block.clone()))], block.position(), gives);
        }
        self.scoped(|this| this.statements(block.statements(), block.position(), gives))
    }

    fn loop_body(&mut self, body: &StmtBlock, gives: Gives) -> Block {
        let outer = std::mem::replace(&mut self.break_gives, gives);
        let body = self.block(body, Gives::Nothing);
        self.break_gives = outer;
        body
    }

    fn statements(&mut self, written: &[Stmt], position: Position, gives: Gives) -> Block {
        if self.by_name.is_some() && !written.is_empty() {
            let node = Node::Foreign(Box::new(Expr::Stmt(Box::new(self.for_rhai(written, position)))), Vec::new());
            return Block { statements: vec![Placed { node, position }], slots: 0..0, position };
        }
        let (first, mut statements) = (self.names.len(), Vec::with_capacity(written.len()));
        for (count, statement) in (1..).zip(written) {
            let (position, gives) = (statement.position(), if count < written.len() { Gives::Nothing } else { gives });
            statements.push(Placed { node: self.statement(statement, gives), position });
            if let Stmt::Var(parts, flags, _) = statement
                && flags.contains(ASTFlags::EXPORTED)
            {
                statements.extend(self.export(&parts.0, &parts.0).map(|node| Placed { node, position }));
            }
        }
        Block { statements, slots: first..self.names.len(), position }
    }

    fn export(&self, variable: &Ident, alias: &Ident) -> Option<Node> {
        Some(Node::Export(
            self.slot(&variable.name)?,
            if alias.name.is_empty() { variable } else { alias }.name.clone(),
        ))
    }

    pub fn statement(&mut self, statement: &Stmt, gives: Gives) -> Node {
        match statement {
            Stmt::Noop(_) => Node::Constant(Dynamic::UNIT),
            Stmt::Expr(expr) if gives == Gives::Nothing => self.giving(expr, gives),
            Stmt::Expr(expr) => self.expression(expr),
            Stmt::FnCall(call, position) => self.call(call, *position),
            Stmt::Block(block) => Node::Block(self.block(block, gives)),
            Stmt::Var(parts, flags, _) => {
                let ((variable, value, replaced), is_constant) = (&**parts, flags.contains(ASTFlags::CONSTANT));
                let value = self.expression(value);
                let slot =
                    replaced.and_then(|_| self.slot(&variable.name)).unwrap_or_else(|| self.declare(&variable.name));
                let global = (is_constant && self.depth == 0).then(|| variable.name.clone());
                Node::Let(Box::new(Let { slot, value, is_constant, global }))
            }
            Stmt::Assignment(parts) => {
                let (written, BinaryExpr { lhs, rhs }) = &**parts;
                Node::Assign(Box::new((self.chain(lhs), assignment(written), self.expression(rhs))))
            }
            Stmt::If(flow, _) => Node::If(Box::new((
                self.condition(&flow.expr),
                self.block(&flow.body, gives),
                self.block(&flow.branch, gives),
            ))),
            Stmt::Switch(parts, position) => self.switch(&parts.0, &parts.1, *position, gives),
            Stmt::While(flow, _) => self.repeat(flow, true, true, gives),
            Stmt::Do(flow, flags, _) => self.repeat(flow, false, !flags.contains(ASTFlags::NEGATED), gives),
            Stmt::For(parts, _) => {
                let (variable, counter, FlowControl { expr, body, .. }) = &**parts;
                let items = self.argument(expr);
                let rounds = self.scoped(|this| For {
                    counter: counter.as_ref().map(|counter| this.declare(&counter.name)),
                    variable: this.declare(&variable.name),
                    body: this.loop_body(body, gives),
                    suspicion: Suspicion::of(&parts.0, parts.1.as_ref(), &parts.2),
                });
                Node::For(Box::new(items), Rc::new(rounds))
            }
            Stmt::TryCatch(flow, _) => {
                let body = self.block(&flow.body, gives);
                self.scoped(|this| {
                    let variable = if let Expr::Variable(variable, ..) = &flow.expr {
                        Some(this.declare(&variable.1))
                    } else {
                        None
                    };
                    Node::Try(Box::new(Try { body, variable, handler: this.block(&flow.branch, Gives::Copy) }))
                })
            }
            Stmt::BreakLoop(value, flags, position) | Stmt::Return(value, flags, position) => {
                let kinds = if matches!(statement, Stmt::Return(..)) {
                    [Jump::Return, Jump::Throw]
                } else {
                    [Jump::Continue, Jump::Break]
                };
                let gives = if matches!(statement, Stmt::Return(..)) { Gives::Copy } else { self.break_gives };
                let node = value.as_ref().map_or(Node::Constant(Dynamic::UNIT), |value| self.giving(value, gives));
                Node::Jump(
                    kinds[usize::from(flags.contains(ASTFlags::BREAK))],
                    Box::new(Placed { node, position: *position }),
                )
            }
            Stmt::Import(parts, position) => {
                Node::Import(Box::new((self.argument(&parts.0), parts.1.clone(), *position)))
            }
            Stmt::Export(parts, _) if let Some(export) = self.export(&parts.0, &parts.1) => export,
            Stmt::Share(captured)
                if let Some(slots) = self.captured_slots(captured.iter().map(|(variable, _)| &variable.name)) =>
            {
                Node::Share(slots)
            }
            other => self.foreign(as_expression(other.clone())),
        }
    }

    /// None unless each is in a slot, or is a constant of the host's, which needs no sharing.
    fn captured_slots<'a>(&self, names: impl Iterator<Item = &'a ImmutableString>) -> Option<Vec<usize>> {
        let is_hosts =
            |name: &str| self.by_name.is_none() && self.slot(name).is_none() && crate::script::api::is_constant(name);
        names.filter(|name| !is_hosts(name)).map(|name| self.slot(name)).collect()
    }

    fn repeat(&mut self, flow: &FlowControl, tests_first: bool, goes_on_at: bool, gives: Gives) -> Node {
        let is_endless = tests_first && matches!(flow.expr, Expr::Unit(_));
        let condition = (!is_endless).then(|| (self.condition(&flow.expr), goes_on_at));
        Node::While(Box::new(While { condition, tests_first, body: self.loop_body(&flow.body, gives) }))
    }

    fn switch(&mut self, subject: &Expr, written: &SwitchCasesCollection, position: Position, gives: Gives) -> Node {
        let mut numbered = SwitchCasesCollection {
            expressions: Default::default(),
            cases: written.cases.clone(),
            ranges: Default::default(),
            def_case: None,
        };
        let mut cases = Vec::new();
        for case in numbered.cases.values_mut() {
            let (number, arms) = (cases.len(), case.blocks.to_vec());
            numbered.expressions.push(BinaryExpr {
                lhs: Expr::BoolConstant(true, position),
                rhs: Expr::IntegerConstant(number as i64, position),
            });
            case.blocks = [number].into_iter().collect();
            cases.push(arms);
        }
        Node::Switch(Box::new(Switch {
            subject: self.expression(subject),
            selector: as_expression(Stmt::Switch(Box::new((Expr::ThisPtr(position), numbered)), position)),
            cases,
            ranges: written.ranges.to_vec(),
            default: written.def_case,
            arms: written
                .expressions
                .iter()
                .map(|arm| (self.condition(&arm.lhs), self.giving(&arm.rhs, gives)))
                .collect(),
        }))
    }

    fn foreign(&mut self, expr: Expr) -> Node {
        self.uses_this |= matches!(expr, Expr::Custom(..));
        Node::Foreign(Box::new(expr), self.names.clone())
    }

    fn condition(&mut self, expr: &Expr) -> Placed {
        Placed { node: self.expression(expr), position: expr.position() }
    }

    fn argument(&mut self, expr: &Expr) -> Placed {
        Placed { node: self.expression(expr), position: expr.start_position() }
    }

    pub fn expression(&mut self, expr: &Expr) -> Node {
        self.giving(expr, Gives::Copy)
    }

    fn giving(&mut self, expr: &Expr, gives: Gives) -> Node {
        match expr {
            Expr::Variable(variable, _, position) => {
                let slot = self.slot(&variable.1).filter(|_| variable.2.is_empty());
                let name = if variable.2.is_empty() { variable.1.clone() } else { ImmutableString::new() };
                let home = slot.map_or_else(|| Home::Elsewhere(Box::new((name, expr.clone()))), Home::Slot);
                gives.of(Variable { home, position: *position })
            }
            Expr::ThisPtr(position) => {
                self.uses_this = true;
                gives.of(Variable { home: Home::This, position: *position })
            }
            Expr::Array(items, _) => Node::Array(items.iter().map(|item| self.expression(item)).collect()),
            Expr::Map(parts, _) => Node::Map(
                parts.0.iter().map(|(key, value)| (key.name.as_str().into(), self.expression(value))).collect(),
            ),
            Expr::InterpolatedString(parts, _) => {
                Node::Interpolation(parts.iter().map(|part| self.condition(part)).collect())
            }
            Expr::And(operands, _) | Expr::Or(operands, _) => Node::Logic(
                matches!(expr, Expr::Or(..)),
                operands.iter().map(|operand| self.condition(operand)).collect(),
            ),
            Expr::Coalesce(operands, _) => {
                let gives = if gives == Gives::Nothing { Gives::Copy } else { gives };
                Node::Coalesce(operands.iter().map(|operand| self.giving(operand, gives)).collect())
            }
            Expr::Stmt(block) => Node::Block(self.block(block, gives)),
            Expr::Custom(custom, position) => {
                let custom = self.custom_syntax(custom);
                self.foreign(Expr::Custom(Box::new(custom), *position))
            }
            Expr::FnCall(call, position) => self.call(call, *position),
            Expr::Dot(..) | Expr::Index(..) => {
                let mut chain = self.chain(expr);
                if let Some(Link { step: Step::Method(callee), .. }) = chain.links.last_mut() {
                    callee.site.drops_result = gives == Gives::Nothing && !self.is_extended;
                }
                let asks_for_sharing =
                    |link: &Link| matches!(&link.step, Step::Method(callee) if callee.written.name == "is_shared");
                if chain.links.iter().any(asks_for_sharing) {
                    self.foreign(expr.clone())
                } else {
                    Node::Chain(Box::new(chain))
                }
            }
            other => other.get_literal_value(None).map_or_else(|| self.foreign(other.clone()), Node::Constant),
        }
    }

    fn call(&mut self, call: &FnCallExpr, position: Position) -> Node {
        let is_plain = call.namespace.is_empty();
        if call.capture_parent_scope || (is_plain && call.name == "is_def_var") {
            return self.foreign(Expr::FnCall(Box::new(call.clone()), position));
        }
        let is_operator = call.op_token.is_some() && self.has_fast_operators;
        let passing = match (call.name.as_str(), call.args.first()) {
            ("curry", _) if is_plain => Passing::Curried,
            ("call" | "is_shared" | "Fn", _) if is_plain => Passing::Shared,
            (_, Some(Expr::Variable(..) | Expr::ThisPtr(_))) if !is_operator => Passing::FirstLent,
            _ => Passing::Values,
        };
        let own = self
            .functions
            .get(&(call.name.clone(), call.args.len()))
            .copied()
            .filter(|_| is_plain && !call.hashes.is_native_only());
        let callee = callee(call, position, false);
        if let (Some(operator), [a, b], true) = (Operator::named(&call.name), &call.args[..], is_operator) {
            let operator = if operator == Operator::Divide && !self.remainders.go_with(a, b) {
                Operator::WatchedDivide
            } else {
                operator
            };
            let (operator, operands) = (Rc::new(Cell::new(operator)), [self.argument(a), self.argument(b)]);
            let formula = Formula::of(&operator, &operands);
            return Node::Binary(Box::new(Binary { operator, roundings: Cell::new(0), operands, formula, callee }));
        }
        let gives = if matches!(passing, Passing::Shared | Passing::Curried) { Gives::Shared } else { Gives::Copy };
        let arguments = call
            .args
            .iter()
            .map(|argument| Placed { node: self.giving(argument, gives), position: argument.start_position() })
            .collect();
        let maths = FLOAT_FUNCTIONS
            .iter()
            .find(|(name, _)| call.name == *name && is_plain && call.args.len() == 1 && !self.is_extended);
        Node::Call(Box::new(Call { callee, arguments, passing, own, maths: maths.map(|(_, function)| *function) }))
    }

    /// Rhai nests a chain to the right: each dot or bracket holds what is left of it, and all the rest.
    fn chain(&mut self, expr: &Expr) -> Chain {
        let root = joint(expr).map_or(expr, |(sides, ..)| &sides.lhs);
        let (mut links, mut next) = (Vec::new(), Some(expr));
        while let Some((sides, flags, position)) = next.and_then(joint) {
            let is_index = matches!(next, Some(Expr::Index(..)));
            let following = joint(&sides.rhs).filter(|_| !(is_index && flags.contains(ASTFlags::BREAK)));
            next = following.map(|_| &sides.rhs);
            let (step, arguments) = match following.map_or(&sides.rhs, |(sides, ..)| &sides.lhs) {
                Expr::MethodCall(call, at) if !is_index => (
                    Step::Method(Box::new(callee(call, *at, true))),
                    call.args.iter().map(|argument| self.condition(argument)).collect(),
                ),
                written @ Expr::Property(names, at) if !is_index => {
                    let [getter, setter] = [&names.0.0, &names.1.0].map(|name| Site::new(name, *at, 0));
                    (
                        Step::Property(Box::new(Property {
                            name: names.2.as_str().into(),
                            written: written.clone(),
                            axis: super::vectors::axis_named(&names.2),
                            getter,
                            setter,
                        })),
                        Vec::new(),
                    )
                }
                index => (Step::Index, vec![self.argument(index)]),
            };
            links.push(Link { step, arguments, flags, position });
        }
        let first_method = links
            .iter()
            .enumerate()
            .find_map(|(at, link)| if let Step::Method(callee) = &link.step { Some((at, callee)) } else { None });
        let reentrant = first_method
            .filter(|(_, callee)| super::chains::REENTRANT.contains(&callee.written.name.as_str()))
            .map(|(at, _)| at);
        let may_be_setter =
            |link: &Link| matches!(&link.step, Step::Method(callee) if callee.may_be_setter(link.arguments.len()));
        let could_see = |later: &[Link]| {
            later.iter().flat_map(|link| &link.arguments).any(|argument| !matches!(argument.node, Node::Constant(_)))
        };
        let setters = first_method
            .map(|(at, _)| at)
            .filter(|at| could_see(&links[at + 1..]) && links[*at..at + 2].iter().all(may_be_setter));
        let setters = setters.map(|at| Box::new((at, assignment(&OpAssignment::new_assignment(root.position())))));
        let root_name =
            if let Expr::Variable(variable, ..) = root { variable.1.clone() } else { ImmutableString::new() };
        Chain {
            root: self.expression(root),
            root_name,
            root_position: root.start_position(),
            links,
            reentrant,
            setters,
        }
    }
}

fn assignment(written: &OpAssignment) -> Assignment {
    let (name, base) = written.get_op_assignment_info().map_or(("=", "="), |names| (names.3, names.5));
    Assignment {
        written: written.clone(),
        operator: Operator::named(base),
        site: Site::of_assignment(name, base, written.position()),
    }
}

fn joint(expr: &Expr) -> Option<(&BinaryExpr, ASTFlags, Position)> {
    match expr {
        Expr::Dot(sides, flags, position) | Expr::Index(sides, flags, position) => Some((sides, *flags, *position)),
        _ => None,
    }
}

fn callee(call: &FnCallExpr, position: Position, is_method: bool) -> Callee {
    let FnCallExpr { namespace, name, hashes, op_token, .. } = call;
    let written = FnCallExpr {
        namespace: namespace.clone(),
        name: name.clone(),
        hashes: *hashes,
        args: Default::default(),
        capture_parent_scope: false,
        op_token: op_token.clone(),
    };
    // For a method, Rhai first looks for one of that type, and then for any.
    let script_lookups = if hashes.is_native_only() { 0 } else { 1 + usize::from(is_method) };
    let mut site = Site::new(name, position, script_lookups);
    if !namespace.is_empty() || ["print", "debug", "call", "curry"].contains(&name.as_str()) {
        site.leave_to_rhai();
    }
    Callee { written, site, namesake: Cell::new((0, Namesake::None)), host_receivers: OnceCell::new() }
}
