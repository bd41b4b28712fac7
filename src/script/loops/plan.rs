//! A loop's body with its operators and functions looked up.

use std::any::TypeId;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rhai::{ASTFlags, Expr, FnCallExpr, ImmutableString, Position, RhaiFunc, Stmt, StmtBlock};

use rustc_hash::FxHashMap;

use super::number::{Number, Operator};
use super::variable::Variable;
use crate::script::api::float_function;
use crate::script::host::Host;
use crate::script::registry::Natives;

pub(super) struct Plan {
    pub variable: Rc<Variable>,
    pub range: Expr,
    pub body: Vec<Step>,
    pub position: Position,
}

pub(super) enum Step {
    Let(Rc<Variable>, Term),
    /// The whole statement twice: as the two sides of an operator on numbers, and for when that is given up.
    Assign(Rc<Variable>, Term, Term),
    If(Term, Vec<Step>, Vec<Step>),
    Do(Term),
}

/// An expression, and a shorter way to its value.
pub(super) struct Term {
    pub written: Expr,
    pub form: Form,
    /// Set once the operands have turned out not to be plain numbers.
    pub given_up: Cell<bool>,
}

pub(super) enum Form {
    Other,
    Constant(Number),
    Variable(Rc<Variable>),
    Binary(Operator, Box<[Term; 2]>),
    Unary(fn(f64) -> f64, Box<Term>),
    Array(Vec<Term>),
    /// `&&` stops at false and `||` at true.
    Logic(bool, Vec<Term>),
    Function(RhaiFunc, Call),
    Methods(Box<Term>, Chain),
}

/// Calls on one receiver, and their functions for each type that it may have.
pub(super) struct Chain {
    pub calls: Vec<Call>,
    pub functions: Vec<(TypeId, Vec<RhaiFunc>)>,
}

pub(super) struct Call {
    pub name: ImmutableString,
    pub arguments: Vec<Term>,
    pub position: Position,
}

impl Plan {
    pub fn new(statements: &[Stmt], host: &Host, natives: &Natives) -> Option<Self> {
        let [Stmt::For(parts, _)] = statements else { return None };
        let (variable, None, flow) = &**parts else { return None };
        let planner = Planner { host, natives, variables: RefCell::default() };
        let (variable, body) = (planner.variable(&variable.name), planner.steps(&flow.body)?);
        Some(Self { variable, range: flow.expr.clone(), body, position: flow.body.position() })
    }
}

pub(super) fn as_expression(statements: &[Stmt]) -> Expr {
    Expr::Stmt(Box::new(StmtBlock::new(statements.iter().cloned(), Position::NONE, Position::NONE)))
}

fn term(written: Expr, form: Option<Form>) -> Term {
    Term { written, form: form.unwrap_or(Form::Other), given_up: Cell::new(false) }
}

struct Planner<'a> {
    host: &'a Host,
    natives: &'a Natives,
    variables: RefCell<FxHashMap<ImmutableString, Rc<Variable>>>,
}

impl Planner<'_> {
    fn variable(&self, name: &ImmutableString) -> Rc<Variable> {
        self.variables.borrow_mut().entry(name.clone()).or_insert_with(|| Rc::new(Variable::new(name.clone()))).clone()
    }

    /// A variable that the script has declared.
    fn local(&self, expr: &Expr) -> Option<Rc<Variable>> {
        let Expr::Variable(variable, short_index, _) = expr else { return None };
        (short_index.is_some() || variable.0.is_some()).then(|| self.variable(&variable.1))
    }

    /// None if the block declares anything in a way that only Rhai can.
    fn steps(&self, block: &StmtBlock) -> Option<Vec<Step>> {
        let step = |statement: &Stmt| match statement {
            Stmt::Var(parts, flags, _) if flags.is_empty() && parts.2.is_none() => {
                Some(Step::Let(self.variable(&parts.0.name), self.term(&parts.1)))
            }
            Stmt::Var(..) | Stmt::Import(..) | Stmt::Export(..) => None,
            _ => Some(
                self.step(statement)
                    .unwrap_or_else(|| Step::Do(term(as_expression(std::slice::from_ref(statement)), None))),
            ),
        };
        block.iter().map(step).collect()
    }

    fn step(&self, statement: &Stmt) -> Option<Step> {
        Some(match statement {
            Stmt::If(flow, _) => Step::If(self.term(&flow.expr), self.steps(&flow.body)?, self.steps(&flow.branch)?),
            Stmt::Expr(expr) => Step::Do(self.term(expr)),
            Stmt::FnCall(call, position) => Step::Do(self.term(&Expr::FnCall(call.clone(), *position))),
            Stmt::Assignment(parts) => {
                let (how, sides) = &**parts;
                let operator =
                    how.get_op_assignment_info().map_or(Some(Operator::Replace), |how| Operator::named(how.5));
                let form = Form::Binary(operator?, Box::new([self.term(&sides.lhs), self.term(&sides.rhs)]));
                let method = how.get_op_assignment_info().map(|names| {
                    let call =
                        Call { name: names.3.into(), arguments: vec![self.term(&sides.rhs)], position: how.position() };
                    Form::Methods(Box::new(self.term(&sides.lhs)), self.chain(vec![call]))
                });
                let written = as_expression(std::slice::from_ref(statement));
                Step::Assign(self.local(&sides.lhs)?, term(written.clone(), Some(form)), term(written, method))
            }
            _ => return None,
        })
    }

    fn term(&self, expr: &Expr) -> Term {
        let terms = |all: &[Expr]| all.iter().map(|expr| self.term(expr)).collect();
        let form = match expr {
            Expr::IntegerConstant(number, _) => Some(Form::Constant(Number::Int(*number))),
            Expr::FloatConstant(number, _) => Some(Form::Constant(Number::Float(**number))),
            Expr::Variable(..) => self.local(expr).map(Form::Variable),
            Expr::Array(items, _) => Some(Form::Array(terms(items))),
            Expr::And(operands, _) => Some(Form::Logic(false, terms(operands))),
            Expr::Or(operands, _) => Some(Form::Logic(true, terms(operands))),
            Expr::FnCall(call, position) => self.function(call, *position),
            Expr::Dot(sides, flags, _) if *flags == ASTFlags::empty() => self.methods(&sides.lhs, &sides.rhs),
            _ => None,
        };
        term(expr.clone(), form)
    }

    /// Whether the name can only mean a function of the host's.
    fn is_plain(&self, call: &FnCallExpr) -> bool {
        call.namespace.is_empty() && !call.capture_parent_scope && self.host.units.parameter_count(&call.name).is_none()
    }

    fn call(&self, call: &FnCallExpr, position: Position) -> Call {
        Call { name: call.name.clone(), arguments: call.args.iter().map(|expr| self.term(expr)).collect(), position }
    }

    fn function(&self, call: &FnCallExpr, position: Position) -> Option<Form> {
        match (&call.args[..], Operator::named(&call.name), float_function(&call.name)) {
            _ if !self.is_plain(call) => None,
            ([a, b], Some(operator), _) => Some(Form::Binary(operator, Box::new([self.term(a), self.term(b)]))),
            ([only], _, Some(function)) => Some(Form::Unary(function, Box::new(self.term(only)))),
            // Rhai has functions of its own under some of the other names.
            _ if call.name.starts_with(char::is_uppercase) => {
                let native =
                    self.natives.named(&call.name, call.args.len()).find(|native| native.receiver.is_none())?;
                Some(Form::Function(native.function.clone(), self.call(call, position)))
            }
            _ => None,
        }
    }

    fn methods(&self, receiver: &Expr, mut rest: &Expr) -> Option<Form> {
        let (receiver, mut links) = (self.term(receiver), Vec::new());
        if !matches!(receiver.form, Form::Variable(_) | Form::Function(..)) {
            return None;
        }
        while let Expr::Dot(sides, flags, _) = rest {
            links.push(flags.is_empty().then_some(&sides.lhs)?);
            rest = &sides.rhs;
        }
        let call = |link: &Expr| match link {
            Expr::MethodCall(call, position) if self.is_plain(call) => Some(self.call(call, *position)),
            _ => None,
        };
        let calls = links.into_iter().chain([rest]).map(call).collect::<Option<_>>()?;
        Some(Form::Methods(Box::new(receiver), self.chain(calls)))
    }

    fn chain(&self, calls: Vec<Call>) -> Chain {
        let candidates = |call: &Call| self.natives.named(&call.name, call.arguments.len());
        let for_type = |receiver: TypeId| {
            // Each but the last must give the receiver back, or the next one's type is not known.
            let function = |(index, call): (usize, &Call)| {
                let native = candidates(call).find(|native| native.receiver == Some(receiver))?;
                (native.chains || index + 1 == calls.len()).then(|| native.function.clone())
            };
            Some((receiver, calls.iter().enumerate().map(function).collect::<Option<_>>()?))
        };
        let functions = candidates(&calls[0]).filter_map(|native| for_type(native.receiver?)).collect();
        Chain { calls, functions }
    }
}
