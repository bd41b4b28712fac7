//! The value of a node. It is a copy, neither constant nor, but for `SharedVariable`, shared with a closure.

use std::fmt::Write;

use rhai::{Dynamic, EvalAltResult, Expr, Identifier, Position};

use super::fallback::{call_with, constant, own_copy};
use super::numbers::{Number, Operator, discard};
use super::tree::{Binary, Home, Node, Placed, Variable};
use super::{Frame, Machine, Outcome, Values, by_name, formulas};

#[cold]
pub(super) fn in_use(position: Position) -> Box<EvalAltResult> {
    EvalAltResult::ErrorDataRace(String::new(), position).into()
}

impl Frame<'_, '_> {
    #[inline]
    pub(super) fn place(&mut self, variable: &Variable) -> Option<&mut Dynamic> {
        match &variable.home {
            Home::Slot(slot) => Some(&mut self.slots[*slot]),
            Home::This => self.this.as_deref_mut(),
            Home::Elsewhere(named) => by_name::in_scope(self.outer, &named.0),
        }
    }
}

impl Machine<'_> {
    pub(super) fn value(&mut self, node: &Node, frame: &mut Frame) -> Outcome {
        match node {
            Node::Constant(_) | Node::Variable(_) | Node::Binary(_)
                if let Some(number) = formulas::number(node, frame.slots) =>
            {
                Ok(number.into_value())
            }
            Node::Constant(value) => Ok(value.clone()),
            Node::Variable(Variable { home: Home::Slot(slot), .. }) if !frame.slots[*slot].is_shared() => {
                Ok(frame.slots[*slot].clone())
            }
            Node::Variable(variable) => self.read(variable, frame).map(own_copy),
            Node::SharedVariable(variable) => self.read(variable, frame),
            Node::Binary(binary) => self.binary(binary, frame),
            Node::Call(call) => self.call(call, frame),
            Node::Chain(chain) => self.chain(chain, frame),
            Node::Array(items) => self.array(items, frame),
            Node::Map(entries) => self.map(entries, frame),
            Node::Interpolation(parts) => self.interpolate(parts, frame),
            Node::Logic(decisive, operands) => self.logic(*decisive, operands, frame).map(Into::into),
            Node::Coalesce(operands) => self.first_present(operands, frame),
            Node::Foreign(expr, names) => self.foreign(expr, names, frame),
            Node::Assign(parts) => self.assignment(&parts.0, &parts.1, &parts.2, frame).map(|()| Dynamic::UNIT),
            Node::Let(declaration) => self.declare(declaration, frame).map(|()| Dynamic::UNIT),
            Node::Block(block) => self.block(block, frame),
            Node::If(parts) => {
                let branch = if self.truth(&parts.0, frame)? { &parts.1 } else { &parts.2 };
                self.block(branch, frame)
            }
            Node::Switch(switch) => self.switch(switch, frame),
            Node::While(repeated) => self.repeat(repeated, frame),
            Node::For(items, rounds) => self.for_each(items, rounds, frame),
            Node::Try(attempt) => self.attempt(attempt, frame),
            Node::Jump(jump, value) => Err(self.jump(*jump, value, frame)),
            Node::Import(parts) => self.import(&parts.0, &parts.1, parts.2, frame),
            Node::Share(slots) => {
                slots.iter().for_each(|slot| frame.slots[*slot] = frame.slots[*slot].take().into_shared());
                Ok(Dynamic::UNIT)
            }
            Node::Export(slot, alias) => {
                self.exports.push((*slot, alias.clone()));
                Ok(Dynamic::UNIT)
            }
        }
    }

    #[inline(always)]
    pub(super) fn push_values(&mut self, arguments: &[Placed], values: &mut Values, frame: &mut Frame) -> Outcome<()> {
        for Placed { node, .. } in arguments {
            match formulas::number(node, frame.slots) {
                Some(number) => values.push(number.into_value()),
                None => values.push(self.value(node, frame)?),
            }
        }
        Ok(())
    }

    /// As Rhai gives it: still shared if it is, and constant if it is a module's.
    #[inline]
    pub(super) fn read(&mut self, variable: &Variable, frame: &mut Frame) -> Outcome {
        if let Home::Elsewhere(named) = &variable.home {
            return self.ask_in(frame.outer, &named.1, frame.this.as_deref_mut());
        }
        match frame.place(variable) {
            Some(value) if value.is_shared() && value.is_locked() => Err(in_use(variable.position)),
            Some(value) => Ok(value.clone()),
            None => Err(EvalAltResult::ErrorUnboundThis(variable.position).into()),
        }
    }

    /// None if only Rhai can find it.
    #[inline]
    pub(super) fn place<'a>(&mut self, variable: &Variable, frame: &'a mut Frame) -> Outcome<Option<&'a mut Dynamic>> {
        let is_replaced = match &variable.home {
            Home::Elsewhere(named) if self.program.has_variable_hooks => self.is_replaced(&named.0, &named.1, frame)?,
            _ => false,
        };
        Ok(frame.place(variable).filter(|_| !is_replaced))
    }

    #[inline(never)]
    fn binary(&mut self, binary: &Binary, frame: &mut Frame) -> Outcome {
        let (Binary { operands, callee, .. }, operator) = (binary, binary.operator.get());
        let mut a = self.value(&operands[0].node, frame)?;
        let b = self.value(&operands[1].node, frame)?;
        if let Some(result) = Number::of(&a).zip(Number::of(&b)).and_then(|(a, b)| operator.apply(a, b)) {
            discard(a);
            discard(b);
            return Ok(result.into_value());
        } else if !self.program.is_extended && super::vectors::apply(operator, &mut a, &b).is_some() {
            return Ok(a);
        } else if let Some(result) = self.with_rounding(binary, &a, &b) {
            return Ok(result);
        } else if a.is_unit() && b.is_unit() && matches!(operator, Operator::Equal | Operator::Unequal) {
            self.host.doubts.missing_key.forget();
        }
        self.native(&callee.site, None, &mut [a, b], &|values| {
            Expr::FnCall(call_with(&callee.written, operands, values), callee.site.position)
        })
    }

    #[inline]
    pub(super) fn truth(&mut self, condition: &Placed, frame: &mut Frame) -> Outcome<bool> {
        match &condition.node {
            Node::Logic(decisive, operands) => self.logic(*decisive, operands, frame),
            formula if let Some(truth) = formulas::number(formula, frame.slots).and_then(Number::as_bool) => Ok(truth),
            other => self.value(other, frame)?.as_bool().map_err(|found| {
                EvalAltResult::ErrorMismatchDataType("bool".into(), found.into(), condition.position).into()
            }),
        }
    }

    #[inline(never)]
    fn logic(&mut self, decisive: bool, operands: &[Placed], frame: &mut Frame) -> Outcome<bool> {
        for operand in operands {
            if self.truth(operand, frame)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    #[inline(never)]
    fn first_present(&mut self, operands: &[Node], frame: &mut Frame) -> Outcome {
        let mut values = operands.iter().map(|operand| self.value(operand, frame));
        let found = values.find(|value| !value.as_ref().is_ok_and(Dynamic::is_unit));
        found.unwrap_or(Ok(Dynamic::UNIT)).inspect(|_| self.host.doubts.missing_key.forget())
    }

    #[inline(never)]
    fn array(&mut self, items: &[Node], frame: &mut Frame) -> Outcome {
        let mut array = Vec::with_capacity(items.len());
        for item in items {
            array.push(self.value(item, frame)?);
        }
        Ok(Dynamic::from_array(array))
    }

    #[inline(never)]
    fn map(&mut self, entries: &[(Identifier, Node)], frame: &mut Frame) -> Outcome {
        entries
            .iter()
            .map(|(key, value)| Ok((key.clone(), self.value(value, frame)?)))
            .collect::<Outcome<_>>()
            .map(Dynamic::from_map)
    }

    #[inline(never)]
    fn interpolate(&mut self, parts: &[Placed], frame: &mut Frame) -> Outcome {
        let mut text = String::new();
        for Placed { node, position } in parts {
            let mut value = self.value(node, frame)?;
            if !value.is_string() {
                let alone = Expr::InterpolatedString([constant(value, *position)].into_iter().collect(), *position);
                value = self.ask(&alone, None, *position)?;
            }
            let _ = write!(text, "{value}");
        }
        Ok(text.into())
    }
}
