//! Carries out a plan.

use std::ops::Range;

use rhai::{Dynamic, EvalAltResult, EvalContext, Expr, NativeCallContext, Position, RhaiFunc, Stmt};
use smallvec::SmallVec;

use super::plan::{Call, Form, Operator, Plan, Step, Term};
use crate::script::watchdog::Watchdog;

type Outcome<T = Dynamic> = Result<T, Box<EvalAltResult>>;
type Values = SmallVec<[Dynamic; 4]>;

impl Plan {
    pub fn run(&self, context: &mut EvalContext, watchdog: &Watchdog) -> Outcome {
        let range = by_rhai(&self.range, context)?.try_cast::<Range<i64>>();
        let range = range.ok_or_else(|| EvalAltResult::ErrorFor(self.range.start_position()))?;
        let outer = context.scope().len();
        context.scope_mut().push(self.variable.as_str(), ());
        let mut outcome = Ok(Dynamic::UNIT);
        for number in range {
            let variable = context.scope_mut().get_mut(&self.variable);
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
        outcome
    }
}

fn by_rhai(expr: &Expr, context: &mut EvalContext) -> Outcome {
    context.eval_expression_tree(&expr.into()).map(Dynamic::flatten)
}

fn block(steps: &[Step], context: &mut EvalContext) -> Outcome<()> {
    let outer = context.scope().len();
    let outcome = steps.iter().try_for_each(|step| step.run(context));
    if context.scope().len() > outer {
        context.scope_mut().rewind(outer);
    }
    outcome
}

fn as_float(value: &Dynamic) -> Option<f64> {
    value.as_float().or_else(|_| value.as_int().map(|number| number as f64)).ok()
}

impl Operator {
    /// None where Rhai must decide.
    fn apply(self, a: &Dynamic, b: &Dynamic) -> Option<Dynamic> {
        let integers = || Some((a.as_int().ok()?, b.as_int().ok()?));
        match self {
            Self::Arithmetic(on_integers, on_floats) => match integers() {
                Some((a, b)) => on_integers(a, b).map(Into::into),
                None => Some(on_floats(as_float(a)?, as_float(b)?).into()),
            },
            Self::Comparison(holds) => integers().map(|(a, b)| holds(&a, &b).into()),
            Self::Replace => as_float(b).map(|_| b.clone()),
        }
    }
}

impl Step {
    fn run(&self, context: &mut EvalContext) -> Outcome<()> {
        match self {
            Self::Let(name, term) => {
                let value = term.value(context)?;
                context
                    .scope_mut()
                    .push_dynamic(name.as_str(), if value.is_read_only() { value.clone() } else { value });
                Ok(())
            }
            Self::Assign(name, term @ Term { form: Form::Binary(operator, sides), .. }) if !term.given_up.get() => {
                let operand = sides[1].value(context)?;
                let target = context.scope_mut().get_mut(name).filter(|target| !target.is_shared());
                match target.and_then(|target| Some((operator.apply(target, &operand)?, target))) {
                    Some((result, target)) => *target = result,
                    None => drop(term.give_up([operand], context)?),
                }
                Ok(())
            }
            Self::Assign(_, term) => by_rhai(&term.written, context).map(drop),
            Self::If(condition, then, otherwise) => {
                block(if condition.truth(context)? { then } else { otherwise }, context)
            }
            Self::Do(term) => term.value(context).map(drop),
        }
    }
}

impl Term {
    fn value(&self, context: &mut EvalContext) -> Outcome {
        match &self.form {
            Form::Int(number) => Ok((*number).into()),
            Form::Float(number) => Ok((*number).into()),
            Form::Variable(name) if let Some(value) = context.scope().get(name) => Ok(value.flatten_clone()),
            Form::Binary(operator, operands) if !self.given_up.get() => {
                let (a, b) = (operands[0].value(context)?, operands[1].value(context)?);
                operator.apply(&a, &b).map_or_else(|| self.give_up([a, b], context), Ok)
            }
            Form::Unary(function, operand) if !self.given_up.get() => {
                let operand = operand.value(context)?;
                as_float(&operand).map_or_else(|| self.give_up([operand], context), |x| Ok(function(x).into()))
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
                let late = usize::from(matches!(call.arguments.first(), Some(Self { form: Form::Variable(_), .. })));
                evaluate(call.arguments[late..].iter().chain(&call.arguments[..late]), &mut arguments, context)?;
                arguments.rotate_right(late);
                call.make(function, None, &mut arguments, context)
            }
            Form::Methods(name, calls, by_type) => {
                let variable = context.scope_mut().get_mut(name).filter(|variable| !variable.is_shared());
                let ty = variable.map(|variable| Dynamic::type_id(variable));
                match by_type.iter().find(|(receiver, _)| Some(*receiver) == ty) {
                    Some((_, functions)) => chain(name, calls, functions, context),
                    None => by_rhai(&self.written, context),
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
    fn give_up<const N: usize>(&self, values: [Dynamic; N], context: &mut EvalContext) -> Outcome {
        self.given_up.set(true);
        let mut expr = self.written.clone();
        let operands = match &mut expr {
            Expr::FnCall(call, _) => &mut call.args[..],
            Expr::Stmt(block) => match &mut block.statements_mut()[..] {
                [Stmt::Assignment(parts)] => std::slice::from_mut(&mut parts.1.rhs),
                _ => &mut [],
            },
            _ => &mut [],
        };
        for (operand, value) in operands.iter_mut().zip(values) {
            *operand = Expr::DynamicConstant(Box::new(value), operand.position());
        }
        by_rhai(&expr, context)
    }
}

fn evaluate<'a>(terms: impl Iterator<Item = &'a Term>, values: &mut Values, context: &mut EvalContext) -> Outcome<()> {
    for term in terms {
        values.push(term.value(context)?);
    }
    Ok(())
}

/// As in Rhai, all the arguments are worked out before the first call.
fn chain(variable: &str, calls: &[Call], functions: &[RhaiFunc], context: &mut EvalContext) -> Outcome {
    let mut values = Values::new();
    evaluate(calls.iter().flat_map(|call| &call.arguments), &mut values, context)?;
    let mut receiver = context.scope_mut().get_mut(variable).map(Dynamic::take).unwrap_or_default();
    let (mut rest, mut result) = (&mut values[..], None);
    let outcome = calls.iter().zip(functions).try_for_each(|(call, function)| {
        let arguments = rest.split_off_mut(..call.arguments.len()).unwrap_or_default();
        let value = call.make(function, Some(result.as_mut().unwrap_or(&mut receiver)), arguments, context);
        value.map(|value| result = Some(value))
    });
    if let Some(variable) = context.scope_mut().get_mut(variable) {
        *variable = receiver;
    }
    outcome.map(|()| result.unwrap_or_default())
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
