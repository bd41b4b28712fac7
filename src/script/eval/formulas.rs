//! Expressions and statements that take nothing but numbers. Trying one has no effect unless it succeeds.

use std::cell::Cell;
use std::rc::Rc;

use rhai::Dynamic;

use super::numbers::{Number, Operator};
use super::tree::{Home, Node, Placed, Variable};

/// An operation on slots, constants and other formulas. Each kind is a closure of its own, with nothing left to decide.
#[derive(Clone)]
pub(super) struct Formula(Rc<Calculation>);
type Calculation = dyn Fn(&[Dynamic]) -> Option<Number>;

trait Term: 'static {
    fn number(&self, slots: &[Dynamic]) -> Option<Number>;
}

struct Slot(usize);

impl Term for Slot {
    #[inline(always)]
    fn number(&self, slots: &[Dynamic]) -> Option<Number> {
        Number::of(slots.get(self.0)?)
    }
}

impl Term for Number {
    #[inline(always)]
    fn number(&self, _: &[Dynamic]) -> Option<Number> {
        Some(*self)
    }
}

impl Term for Formula {
    #[inline(always)]
    fn number(&self, slots: &[Dynamic]) -> Option<Number> {
        self.0(slots)
    }
}

impl Formula {
    /// None unless both operands are terms.
    pub fn of(operator: &Rc<Cell<Operator>>, [a, b]: &[Placed; 2]) -> Option<Self> {
        match &a.node {
            Node::Variable(Variable { home: Home::Slot(slot), .. }) => Self::after(operator, Slot(*slot), &b.node),
            Node::Constant(value) => Self::after(operator, Number::of(value)?, &b.node),
            Node::Binary(binary) => Self::after(operator, binary.formula.clone()?, &b.node),
            _ => None,
        }
    }

    fn after(operator: &Rc<Cell<Operator>>, a: impl Term, b: &Node) -> Option<Self> {
        Some(match b {
            Node::Variable(Variable { home: Home::Slot(slot), .. }) => Self::joining(operator, a, Slot(*slot)),
            Node::Constant(value) => Self::joining(operator, a, Number::of(value)?),
            Node::Binary(binary) => Self::joining(operator, a, binary.formula.clone()?),
            _ => return None,
        })
    }

    fn joining(operator: &Rc<Cell<Operator>>, a: impl Term, b: impl Term) -> Self {
        Self(match operator.get() {
            Operator::Add => Rc::new(move |slots| Operator::Add.apply(a.number(slots)?, b.number(slots)?)),
            Operator::Subtract => Rc::new(move |slots| Operator::Subtract.apply(a.number(slots)?, b.number(slots)?)),
            Operator::Multiply => Rc::new(move |slots| Operator::Multiply.apply(a.number(slots)?, b.number(slots)?)),
            _ => {
                let operator = operator.clone();
                Rc::new(move |slots| operator.get().apply(a.number(slots)?, b.number(slots)?))
            }
        })
    }
}

/// The node's value, if working it out takes nothing but numbers.
#[inline(always)]
pub(super) fn number(node: &Node, slots: &[Dynamic]) -> Option<Number> {
    match node {
        Node::Variable(Variable { home: Home::Slot(slot), .. }) => Slot(*slot).number(slots),
        Node::Constant(value) => Number::of(value),
        Node::Binary(binary) => binary.formula.as_ref()?.number(slots),
        _ => None,
    }
}

/// Does the statement, if that takes nothing but numbers.
#[inline(always)]
pub(super) fn calculate(statement: &Node, slots: &mut [Dynamic]) -> Option<()> {
    match statement {
        Node::Let(declaration) if !declaration.is_constant => {
            number(&declaration.value, slots)?.store(&mut slots[declaration.slot])
        }
        Node::Assign(parts) if parts.0.links.is_empty() => {
            let (chain, how, value) = &**parts;
            let Node::Variable(Variable { home: Home::Slot(slot), .. }) = chain.root else { return None };
            let (value, target) = (number(value, slots)?, &mut slots[slot]);
            if target.is_shared() || target.tag() != 0 || target.is_read_only() {
                return None;
            }
            let result =
                if how.written.is_op_assignment() { how.operator?.apply(Number::of(target)?, value)? } else { value };
            result.store(target);
        }
        _ => return None,
    }
    Some(())
}
