//! Expressions, in the order that their side effects happen.

use super::constructors::coerce;
use super::value::{Form, Value};
use super::{Lowering, Symbol};
use crate::base::{Diagnostic, Result, did_you_mean};
use crate::scene::Scalar;
use crate::shader::glsl::read::syntax::{Expr, ExprKind};
use crate::shader::glsl::read::{Place, Token};
use crate::shader::glsl::types::Type;

/// Code this short costs less to run than to branch around.
const CHEAP: usize = 120;

fn mismatch(operator: &Token, a: &Type, b: &Type) -> Diagnostic {
    let (name, are_vectors) = (&*operator.text, a.count() > 0 && a.as_vector().is_some() && a == b);
    let hint = match name {
        "%" | "%=" if [a, b].iter().any(|ty| ty.basic().is_some_and(|basic| basic.scalar == Scalar::Float)) => {
            Some("for floats, write mod(a, b)")
        }
        "^" => Some("for a power, write pow(a, b)"),
        "<" | ">" | "<=" | ">=" if are_vectors => {
            Some("compare vectors with lessThan(a, b) and its like, within all(…) or any(…)")
        }
        _ if [a, b].map(Type::count) == [2, 3] && b.as_vector().is_some() => {
            Some("take two numbers of the vec3 with .xy")
        }
        _ => None,
    };
    operator.error(format!("`{name}` does not work between {} and {}", a.described(), b.described())).maybe_hint(hint)
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            ExprKind::Number(number, scalar) => Ok(Value::number(*scalar, *number)),
            ExprKind::Name(name) => self.name(name, usize::MAX),
            ExprKind::Unary(operator, operand) => {
                let value = self.expression(operand)?;
                let refused = operator.error(format!("`{}` does not work on {}", operator.text, value.ty.described()));
                self.unary(&operator.text, value).ok_or(refused)
            }
            ExprKind::Step { operator, target, is_postfix } => {
                let variable = self.expression(target)?;
                let before = self.held(variable.clone());
                let after = self.binary(&operator.text[1..], before.clone(), Value::number(Scalar::Int, 1.0));
                let after = after.ok_or_else(|| {
                    operator.error(format!("`{}` does not work on {}", operator.text, before.ty.described()))
                })?;
                self.store(&variable, &after, &target.place)?;
                Ok(if *is_postfix { before } else { after })
            }
            ExprKind::Chain(first, rest) => {
                let first = self.expression(first)?;
                rest.iter().try_fold(first, |left, (operator, right)| self.operation(left, operator, right))
            }
            ExprKind::Assign(target, operator, value) => self.assignment(target, operator, value),
            ExprKind::Choice(cases, otherwise) => self.choice(cases, otherwise),
            ExprKind::Index(whole, Some(index)) => self.index(whole, index),
            ExprKind::Index(_, None) => Err(expr.place.error("these brackets need an index")),
            ExprKind::Member(whole, name) => self.expression(whole).and_then(|whole| member(&whole, name)),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, &expr.place),
            ExprKind::Braces(_) => Err(expr.place.error("braces can stand only where a variable is declared")),
        }
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Result<Value> {
        coerce(self.expression(expr)?, &Type::BOOL, &expr.place, "a condition")
    }

    pub(super) fn constant_integer(&mut self, expr: &Expr, what: &str) -> Result<i64> {
        let (_, value) = self.apart(|this| this.expression(expr))?;
        match (value.ty.as_vector(), value.numbers()) {
            (Some((Scalar::Int | Scalar::Uint, 1)), Some([number])) => Ok(*number as i64),
            _ => Err(expr.place.error(format!("{what} must be a constant integer"))),
        }
    }

    /// Of an array, only the first `reach` elements are wanted.
    fn name(&mut self, name: &Token, reach: usize) -> Result<Value> {
        if self.symbols(&name.text).next().is_none() {
            self.declare_implicitly(name)?;
        }
        let value = match self.symbols(&name.text).next() {
            Some(Symbol::Value(value)) => value.clone(),
            Some(Symbol::Type(_)) => return Err(name.error(format!("`{}` is a type, not a value", name.text))),
            Some(Symbol::Functions(_)) => {
                return Err(name.error(format!("`{0}` is a function; call it, as in {0}(…)", name.text)));
            }
            None => return Err(self.undeclared(name)),
        };
        if self.scopes[1..].iter().all(|scope| !scope.contains_key(&name.text)) {
            self.stage.mentioned.insert(name.text.clone());
            if let (Form::Variable { path, .. }, Type::Array(..)) = (&value.form, &value.ty) {
                let known = self.stage.reach.entry(path.clone()).or_default();
                *known = reach.max(*known);
            }
        }
        Ok(value)
    }

    fn undeclared(&self, name: &Token) -> Diagnostic {
        if Type::named(&name.text).is_some() {
            return name.error(format!("`{}` is a type, not a value", name.text));
        }
        let own = self.scopes.iter().flat_map(|scope| scope.keys()).map(|name| &**name);
        let hint = match &*name.text {
            "PI" | "M_PI" => Some("GLSL has no π of its own; write #define PI 3.14159265".to_owned()),
            "fragCoord" | "fragColor" => Some("only mainImage has this name, as its parameter".to_owned()),
            "FragColor" | "outColor" => Some(format!("write `out vec4 {};` above", name.text)),
            "vUv" => Some("write `varying vec2 vUv;` above".to_owned()),
            "u_time" | "time" => Some(format!("write `uniform float {};` above", name.text)),
            "u_resolution" | "u_mouse" | "resolution" | "mouse" => {
                Some(format!("write `uniform vec2 {};` above", name.text))
            }
            text => did_you_mean(text, own.chain(crate::shader::glsl::host::names().map(|name| -> &str { name }))),
        };
        name.error(format!("`{}` is not declared", name.text)).maybe_hint(hint)
    }

    fn operation(&mut self, left: Value, operator: &Token, right: &Expr) -> Result<Value> {
        let (effects, right) = self.apart(|this| this.expression(right))?;
        let refused = || mismatch(operator, &left.ty, &right.ty);
        let may_skip = matches!(&*operator.text, "&&" | "||") && (!effects.is_empty() || right.code().len() > CHEAP);
        if !may_skip {
            self.body.text += &effects;
            return match operator.is(",") {
                true => Ok(right),
                false => self.binary(&operator.text, left.clone(), right.clone()).ok_or_else(refused),
            };
        } else if left.ty != Type::BOOL || right.ty != Type::BOOL {
            return Err(refused());
        }
        let (result, negation) = (self.new_variable(&Type::BOOL, false), if operator.is("||") { "!" } else { "" });
        self.emit(format!(
            "{result} = {};\nif {negation}{result} {{\n{effects}{result} = {};\n}}",
            left.code(),
            right.code()
        ));
        Ok(Value { ty: Type::BOOL, form: Form::Computed(result) })
    }

    fn assignment(&mut self, target: &Expr, operator: &Token, value: &Expr) -> Result<Value> {
        let (variable, mut given) = (self.expression(target)?, self.expression(value)?);
        if let Some(arithmetic) = operator.text.strip_suffix('=').filter(|rest| !rest.is_empty()) {
            let result =
                self.binary(arithmetic, variable.clone(), given.clone()).filter(|result| result.ty == variable.ty);
            given = result.ok_or_else(|| mismatch(operator, &variable.ty, &given.ty))?;
        }
        let given = coerce(given, &variable.ty, &value.place, &format!("`{}`", target.place.text()))?;
        let given = self.held(given);
        self.store(&variable, &given, &target.place).map(|()| given)
    }

    fn choice(&mut self, cases: &[(Expr, Expr)], otherwise: &Expr) -> Result<Value> {
        let mut lowered = Vec::new();
        for (condition, value) in cases {
            lowered.push((
                self.apart(|this| this.condition(condition))?,
                self.apart(|this| this.expression(value))?,
                &value.place,
            ));
        }
        let (last_effects, last) = self.apart(|this| this.expression(otherwise))?;
        let wider = |ty: Type, value: &Value| if value.clone().coerced(&ty).is_some() { ty } else { value.ty.clone() };
        let ty = lowered.iter().map(|(_, (_, value), _)| value).fold(last.ty.clone(), wider);
        let fitted = |value: &Value, place: &Place| {
            coerce(value.clone(), &ty, place, "to match the other side of the `:`, this side")
        };
        let last = fitted(&last, &otherwise.place)?;
        let mut branches = Vec::new();
        for ((before, condition), (effects, value), place) in lowered {
            match condition.numbers().filter(|_| before.is_empty()) {
                Some([0.0]) => _ = fitted(&value, place)?,
                Some(_) => return Ok(self.chosen(branches, (effects, fitted(&value, place)?))),
                None => branches.push(((before, condition), (effects, fitted(&value, place)?))),
            }
        }
        Ok(self.chosen(branches, (last_effects, last)))
    }

    /// Each value comes with the statements that it needs first.
    fn chosen(&mut self, branches: Vec<((String, Value), (String, Value))>, (effects, last): (String, Value)) -> Value {
        let is_cheap = |effects: &str, value: &Value| {
            effects.is_empty() && value.ty.as_vector().is_some() && value.code().len() < CHEAP
        };
        match &branches[..] {
            [] => {
                self.body.text += &effects;
                last
            }
            [((before, condition), (own, value))]
                if is_cheap(own, value) && is_cheap(&effects, &last) && condition.numbers().is_none() =>
            {
                self.body.text += before;
                self.computed(
                    last.ty.clone(),
                    format!("select({}, {}, {})", last.code(), value.code(), condition.code()),
                )
            }
            _ => {
                let result = (last.ty != Type::Void).then(|| self.new_variable(&last.ty, false));
                let kept = |effects: String, value: &Value| match &result {
                    Some(result) => format!("{effects}{result} = {};\n", value.code()),
                    None => effects,
                };
                let branches =
                    branches.into_iter().map(|(condition, (effects, value))| (condition, kept(effects, &value)));
                self.branch(branches.collect(), &kept(effects, &last));
                Value { ty: last.ty, form: Form::Computed(result.unwrap_or_default()) }
            }
        }
    }

    fn index(&mut self, whole: &Expr, index: &Expr) -> Result<Value> {
        let (effects, position) = self.apart(|this| this.expression(index))?;
        let known = position.numbers().map(|numbers| numbers[0]);
        let value = match &whole.kind {
            ExprKind::Name(name) => self.name(name, known.map_or(usize::MAX, |index| (index + 1.0) as usize))?,
            _ => self.expression(whole)?,
        };
        self.body.text += &effects;
        let count = value.ty.count();
        if count == 0 || matches!(value.ty, Type::Struct(_)) {
            return Err(whole.place.error(format!("{} has no elements to index", value.ty.described())));
        } else if !matches!(position.ty.as_vector(), Some((Scalar::Int | Scalar::Uint, 1))) {
            let error = index.place.error(format!("an index must be an int, but this is {}", position.ty.described()));
            return Err(error.maybe_hint((position.ty == Type::FLOAT).then_some("int(…) converts it")));
        }
        match known {
            Some(known) if (0.0..count as f64).contains(&known) => Ok(value.part(known as usize)),
            Some(known) => Err(index.place.error(format!(
                "the index {known} is outside {}, which runs from 0 to {}",
                value.ty.described(),
                count - 1
            ))),
            None => Ok(self.element(value, position)),
        }
    }
}

fn member(whole: &Value, name: &Token) -> Result<Value> {
    let error = || name.error(format!("{} has no `{}`", whole.ty.described(), name.text));
    if let Type::Struct(definition) = &whole.ty {
        let names = || definition.members.iter().map(|(name, _)| &**name);
        let index = names().position(|known| name.is(known)).ok_or_else(|| {
            error()
                .note(format!("it has {}", names().collect::<Vec<_>>().join(", ")))
                .maybe_hint(did_you_mean(&name.text, names()))
        });
        return Ok(whole.part(index?));
    }
    let (_, rows) = whole.ty.as_vector().ok_or_else(error)?;
    let of_set = |set: &str| name.text.chars().map(|letter| set[..rows].find(letter)).collect::<Option<Vec<_>>>();
    let components = ["xyzw", "rgba", "stpq"].into_iter().find_map(of_set).filter(|components| components.len() <= 4);
    let hint =
        || format!("take up to four of `{}`, of `{}` or of `{}`", &"xyzw"[..rows], &"rgba"[..rows], &"stpq"[..rows]);
    Ok(whole.swizzled(&components.ok_or_else(|| error().hint(hint()))?))
}
