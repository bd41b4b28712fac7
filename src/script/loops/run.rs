//! Carries out a plan.

use std::ops::{Range, RangeInclusive};

use rhai::{Dynamic, EvalAltResult, EvalContext, Expr, NativeCallContext, Position, RhaiFunc, Scope, Stmt};
use smallvec::SmallVec;

use super::number::{Number, Operator};
use super::plan::{Call, Chain, Form, Plan, Step, Term};
use super::variable::{Variable, forget_all};
use crate::script::watchdog::Watchdog;

type Outcome<T = Dynamic> = Result<T, Box<EvalAltResult>>;
type Values = SmallVec<[Dynamic; 4]>;

impl Plan {
    pub fn run(&self, context: &mut EvalContext, watchdog: &Watchdog) -> Outcome {
        let range = by_rhai(&self.range, context)?;
        let exclusive = range.read_lock::<Range<i64>>().map(|range| range.clone());
        let inclusive = range.try_cast::<RangeInclusive<i64>>();
        if exclusive.is_none() && inclusive.is_none() {
            return Err(EvalAltResult::ErrorFor(self.range.start_position()).into());
        }
        let outer = context.scope().len();
        context.scope_mut().push(self.variable.name.as_str(), ());
        let mut outcome = Ok(Dynamic::UNIT);
        for number in exclusive.into_iter().flatten().chain(inclusive.into_iter().flatten()) {
            let variable = context.scope_mut().get_mut(&self.variable.name);
            self.variable.remember(None);
            if let Some(mut variable) = variable.and_then(Dynamic::write_lock::<Dynamic>) {
                *variable = number.into();
            }
            let round = match watchdog.must_stop() {
                true => Err(EvalAltResult::ErrorTerminated(Dynamic::UNIT, self.position).into()),
                false => block(&self.body, context),
            };
            let Err(error) = round else { continue };
            outcome = match *error {
                EvalAltResult::LoopBreak(false, ..) => continue,
                EvalAltResult::LoopBreak(true, value, _) => Ok(value),
                _ => Err(error),
            };
            break;
        }
        context.scope_mut().rewind(outer);
        forget_all();
        outcome
    }
}

fn by_rhai(expr: &Expr, context: &mut EvalContext) -> Outcome {
    let outcome = context.eval_expression_tree(&expr.into()).map(Dynamic::flatten);
    forget_all();
    outcome
}

fn block(steps: &[Step], context: &mut EvalContext) -> Outcome<()> {
    let outer = context.scope().len();
    let outcome = steps.iter().try_for_each(|step| step.run(context));
    if context.scope().len() > outer {
        context.scope_mut().rewind(outer);
        forget_all();
    }
    outcome
}

impl Step {
    fn run(&self, context: &mut EvalContext) -> Outcome<()> {
        match self {
            Self::Let(variable, term) => {
                let value = term.value(context)?;
                variable.remember(Number::of(&value));
                // A copy of a constant can be changed.
                let value = if value.is_read_only() { value.clone() } else { value };
                context.scope_mut().push_dynamic(variable.name.as_str(), value);
                Ok(())
            }
            Self::Assign(variable, term @ Term { form: Form::Binary(operator, sides), .. }, _)
                if !term.given_up.get() =>
            {
                let operand = sides[1].value(context)?;
                match variable
                    .lend(context.scope_mut())
                    .and_then(|target| Some((operator.apply(target, &operand)?, target)))
                {
                    Some((result, target)) => *target = result,
                    None => drop(term.give_up([operand], context)?),
                }
                Ok(())
            }
            Self::Assign(.., term) => term.value(context).map(drop),
            Self::If(condition, then, otherwise) => {
                block(if condition.truth(context)? { then } else { otherwise }, context)
            }
            Self::Do(term) => term.value(context).map(drop),
        }
    }
}

impl Term {
    /// The value, if working it out takes nothing but numbers. So trying has no effect.
    fn number(&self, scope: &Scope) -> Option<Number> {
        match &self.form {
            Form::Constant(number) => Some(*number),
            Form::Variable(variable) => variable.number(scope),
            Form::Binary(operator @ Operator::Arithmetic(..), operands) if !self.given_up.get() => {
                operator.calculate(operands[0].number(scope)?, operands[1].number(scope)?)
            }
            Form::Unary(function, operand) => Some(Number::Float(function(operand.number(scope)?.float()))),
            _ => None,
        }
    }

    #[inline]
    fn value(&self, context: &mut EvalContext) -> Outcome {
        match self.number(context.scope()) {
            Some(number) => Ok(number.into()),
            None => self.other_value(context),
        }
    }

    fn other_value(&self, context: &mut EvalContext) -> Outcome {
        match &self.form {
            Form::Variable(variable) if let Some(value) = context.scope().get(&variable.name) => {
                Ok(value.flatten_clone())
            }
            Form::Binary(operator, operands) if !self.given_up.get() => {
                let (a, b) = (operands[0].value(context)?, operands[1].value(context)?);
                operator.apply(&a, &b).map_or_else(|| self.give_up([a, b], context), Ok)
            }
            Form::Unary(function, operand) if !self.given_up.get() => {
                let operand = operand.value(context)?;
                Number::of(&operand)
                    .map_or_else(|| self.give_up([operand], context), |x| Ok(function(x.float()).into()))
            }
            Form::Array(items) => {
                items.iter().map(|item| item.value(context)).collect::<Outcome<_>>().map(Dynamic::from_array)
            }
            Form::Logic(decisive, operands) => {
                for operand in operands {
                    if operand.truth(context)? == *decisive {
                        return Ok((*decisive).into());
                    }
                }
                Ok((!decisive).into())
            }
            Form::Function(function, call) => {
                let mut arguments = Values::new();
                // Rhai reads a variable in the first place last.
                let late =
                    usize::from(matches!(call.arguments.first(), Some(Self { written: Expr::Variable(..), .. })));
                evaluate(call.arguments[late..].iter().chain(&call.arguments[..late]), &mut arguments, context)?;
                arguments.rotate_right(late);
                call.make(function, None, &mut arguments, context)
            }
            Form::Methods(receiver, chain) if let Form::Variable(variable) = &receiver.form => {
                match variable.lend(context.scope_mut()).and_then(|receiver| chain.functions_for(receiver)) {
                    Some(functions) => chain.on_variable(variable, functions, context),
                    None => by_rhai(&self.written, context),
                }
            }
            Form::Methods(receiver, chain) if !self.given_up.get() => {
                let (mut arguments, mut receiver) = (chain.arguments(context)?, receiver.value(context)?);
                match chain.functions_for(&receiver) {
                    Some(functions) => chain.make(functions, &mut receiver, &mut arguments, context),
                    None => self.give_up([receiver].into_iter().chain(arguments), context),
                }
            }
            _ => by_rhai(&self.written, context),
        }
    }

    fn truth(&self, context: &mut EvalContext) -> Outcome<bool> {
        self.value(context)?.as_bool().map_err(|found| {
            let found = context.engine().map_type_name(found).into();
            EvalAltResult::ErrorMismatchDataType("bool".into(), found, self.written.position()).into()
        })
    }

    /// Has Rhai finish with the operands that were worked out already, and do all of it from now on.
    #[cold]
    fn give_up(&self, values: impl IntoIterator<Item = Dynamic>, context: &mut EvalContext) -> Outcome {
        self.given_up.set(true);
        let mut expr = self.written.clone();
        for (operand, value) in operands(&mut expr).into_iter().zip(values) {
            *operand = Expr::DynamicConstant(Box::new(value), operand.position());
        }
        by_rhai(&expr, context)
    }
}

/// In the order written.
fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::FnCall(call, _) | Expr::MethodCall(call, _) => call.args.iter_mut().collect(),
        Expr::Dot(sides, ..) => {
            let first =
                if matches!(sides.lhs, Expr::MethodCall(..)) { operands(&mut sides.lhs) } else { vec![&mut sides.lhs] };
            first.into_iter().chain(operands(&mut sides.rhs)).collect()
        }
        Expr::Stmt(block) => match &mut block.statements_mut()[..] {
            [Stmt::Assignment(parts)] => vec![&mut parts.1.rhs],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

fn evaluate<'a>(terms: impl Iterator<Item = &'a Term>, values: &mut Values, context: &mut EvalContext) -> Outcome<()> {
    for term in terms {
        values.push(term.value(context)?);
    }
    Ok(())
}

impl Chain {
    fn functions_for(&self, receiver: &Dynamic) -> Option<&[RhaiFunc]> {
        let receiver = receiver.type_id();
        self.functions.iter().find(|(known, _)| *known == receiver).map(|(_, functions)| &functions[..])
    }

    /// As in Rhai, they are all worked out before the receiver and the first call.
    fn arguments(&self, context: &mut EvalContext) -> Outcome<Values> {
        let mut values = Values::new();
        evaluate(self.calls.iter().flat_map(|call| &call.arguments), &mut values, context).map(|()| values)
    }

    fn on_variable(&self, variable: &Variable, functions: &[RhaiFunc], context: &mut EvalContext) -> Outcome {
        let mut arguments = self.arguments(context)?;
        // An argument may have shared the variable with a closure just now; what is taken is then the shared cell.
        let mut receiver = context.scope_mut().get_mut(&variable.name).map(Dynamic::take).unwrap_or_default();
        let outcome = self.make(functions, &mut receiver, &mut arguments, context);
        if let Some(place) = variable.lend(context.scope_mut()) {
            *place = receiver;
        }
        outcome
    }

    fn make(
        &self,
        functions: &[RhaiFunc],
        receiver: &mut Dynamic,
        mut rest: &mut [Dynamic],
        context: &EvalContext,
    ) -> Outcome {
        let mut result = None;
        for (call, function) in self.calls.iter().zip(functions) {
            let arguments = rest.split_off_mut(..call.arguments.len()).unwrap_or_default();
            result = Some(call.make(function, Some(result.as_mut().unwrap_or(receiver)), arguments, context)?);
        }
        Ok(result.unwrap_or_default())
    }
}

impl Call {
    fn make(
        &self,
        function: &RhaiFunc,
        receiver: Option<&mut Dynamic>,
        arguments: &mut [Dynamic],
        context: &EvalContext,
    ) -> Outcome {
        let Some(function) = function.get_native_fn() else { return Ok(Dynamic::UNIT) };
        let mut all = SmallVec::<[&mut Dynamic; 5]>::new();
        receiver.into_iter().chain(arguments).for_each(|argument| all.push(argument));
        let state = context.global_runtime_state();
        let caller = NativeCallContext::from((context.engine(), self.name.as_str(), None, state, self.position));
        function(Some(caller), &mut all).map_err(|mut error| {
            if error.position() == Position::NONE {
                error.set_position(self.position);
            }
            error
        })
    }
}
