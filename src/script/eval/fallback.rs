//! Puts single operations to Rhai. Operands go in as constants, and what may be changed as `this`.

use rhai::{
    BinaryExpr, Dynamic, EvalAltResult, EvalContext, Expr, FnCallExpr, ImmutableString, OpAssignment, Position, Scope,
    Stmt, StmtBlock,
};

use super::tree::{Link, Placed, Step};
use super::{Frame, Machine, Outcome};

pub(super) fn block_of(statements: impl IntoIterator<Item = Stmt>) -> StmtBlock {
    StmtBlock::new(statements, Position::NONE, Position::NONE)
}

pub(super) fn as_expression(statement: Stmt) -> Expr {
    Expr::Stmt(Box::new(block_of([statement])))
}

pub(super) fn constant(value: Dynamic, position: Position) -> Expr {
    Expr::DynamicConstant(Box::new(value), position)
}

pub(super) fn assignment(how: OpAssignment, lhs: Expr, rhs: Expr) -> Stmt {
    Stmt::Assignment(Box::new((how, BinaryExpr { lhs, rhs })))
}

/// If there are fewer `values` than `arguments`, the first argument is `this`.
pub(super) fn call_with(written: &FnCallExpr, arguments: &[Placed], values: &mut [Dynamic]) -> Box<FnCallExpr> {
    let (lent, given) = arguments.split_at(arguments.len() - values.len());
    let constants = values.iter_mut().zip(given).map(|(value, argument)| constant(value.take(), argument.position));
    let args = lent.iter().map(|argument| Expr::ThisPtr(argument.position)).chain(constants).collect();
    Box::new(FnCallExpr { args, ..written.clone() })
}

impl Link {
    pub fn joining(&self, lhs: Expr, rhs: Expr) -> Expr {
        let sides = Box::new(BinaryExpr { lhs, rhs });
        if matches!(self.step, Step::Index) {
            Expr::Index(sides, self.flags, self.position)
        } else {
            Expr::Dot(sides, self.flags, self.position)
        }
    }

    fn written(&self, values: &mut [Dynamic]) -> Expr {
        match &self.step {
            Step::Index => constant(values[0].take(), self.arguments[0].position),
            Step::Property(property) => property.written.clone(),
            Step::Method(callee) => {
                Expr::MethodCall(call_with(&callee.written, &self.arguments, values), callee.site.position)
            }
        }
    }
}

/// `this`, followed by the links.
pub(super) fn chain_of(root: Position, links: &[Link], mut values: &mut [Dynamic]) -> Expr {
    let mut operands = vec![Expr::ThisPtr(root)];
    operands.extend(
        links.iter().map(|link| link.written(values.split_off_mut(..link.arguments.len()).unwrap_or_default())),
    );
    let last = operands.pop().unwrap_or_default();
    links.iter().zip(operands).rev().fold(last, |rest, (link, operand)| link.joining(operand, rest))
}

impl Machine<'_> {
    /// The value may be a constant, or shared.
    #[expect(deprecated, reason = "that is how Rhai marks what may still change")]
    pub(super) fn ask_in(&mut self, scope: &mut Scope, expr: &Expr, this: Option<&mut Dynamic>) -> Outcome {
        EvalContext::new(self.engine, self.global, &mut self.caches, scope, this)
            .eval_expression_tree_raw(&expr.into(), false)
    }

    /// `position` is for the one error that Rhai gives none.
    #[inline(never)]
    pub(super) fn ask(&mut self, expr: &Expr, this: Option<&mut Dynamic>, position: Position) -> Outcome {
        self.ask_in(&mut Scope::new(), expr, this).map(own_copy).map_err(|mut error| {
            if matches!(*error, EvalAltResult::ErrorDataRace(_, Position::NONE)) {
                error.set_position(position);
            }
            error
        })
    }

    /// Lends Rhai all variables by name.
    #[inline(never)]
    pub(super) fn foreign(&mut self, expr: &Expr, names: &[ImmutableString], frame: &mut Frame) -> Outcome {
        if names.is_empty() {
            // What it declares stays.
            return self.ask_in(frame.outer, expr, frame.this.as_deref_mut()).map(own_copy);
        }
        let outer = frame.outer.len();
        for (name, slot) in names.iter().zip(&mut *frame.slots) {
            if slot.is_read_only() && !slot.is_shared() {
                frame.outer.push_constant_dynamic(name.as_str(), slot.clone());
            } else if let Some(place) = frame.outer.push(name.as_str(), ()).get_mut(name) {
                // Pushing the value itself would visit every element of it.
                *place = slot.take();
            }
        }
        let outcome = self.ask_in(frame.outer, expr, frame.this.as_deref_mut());
        for (index, name) in names.iter().enumerate().rev() {
            if let Some(value) = frame.outer.rewind(outer + index + 1).get_mut(name) {
                frame.slots[index] = value.take();
            }
        }
        frame.outer.rewind(outer);
        outcome.map(own_copy)
    }
}

/// Neither shared nor constant.
#[inline]
pub(super) fn own_copy(value: Dynamic) -> Dynamic {
    if value.is_shared() || value.is_read_only() { value.flatten_clone() } else { value }
}
