//! Operators on values.

use super::Lowering;
use super::value::{Form, Value, at_run_time, widens};
use crate::scene::Scalar::{self, Bool, Float, Int, Uint};
use crate::scene::UniformType;
use crate::shader::glsl::types::Type;

/// The kind of scalar that both convert to.
pub(super) fn common(a: Scalar, b: Scalar) -> Option<Scalar> {
    [a, b].into_iter().find(|to| widens(a, *to) && widens(b, *to))
}

fn is_comparison(operator: &str) -> bool {
    matches!(operator, "<" | ">" | "<=" | ">=" | "==" | "!=")
}

fn fold(operator: &str, scalar: Scalar, a: f64, b: f64) -> f64 {
    let (x, y) = (a as i64, b as i64);
    let whole = match (operator, scalar) {
        ("<", _) => (a < b).into(),
        (">", _) => (a > b).into(),
        ("<=", _) => (a <= b).into(),
        (">=", _) => (a >= b).into(),
        ("==", _) => (a == b).into(),
        ("!=", _) => (a != b).into(),
        ("+", Float) => return f64::from((a + b) as f32),
        ("-", Float) => return f64::from((a - b) as f32),
        ("*", Float) => return f64::from((a * b) as f32),
        (_, Float) => return f64::from((a / b) as f32),
        ("+", _) => x + y,
        ("-", _) => x - y,
        ("*", _) => x.wrapping_mul(y),
        ("/", _) => x.checked_div(y).unwrap_or(0),
        ("%", _) => x.checked_rem(y).unwrap_or(0),
        ("<<", _) => x << (y & 31),
        (">>", _) => x >> (y & 31),
        ("&", _) => x & y,
        ("|", _) => x | y,
        _ => x ^ y,
    };
    if scalar == Uint { f64::from(whole as u32) } else { f64::from(whole as i32) }
}

impl Lowering<'_> {
    /// None if GLSL has no such operation.
    pub(super) fn unary(&mut self, operator: &str, value: Value) -> Option<Value> {
        let scalar = value.ty.basic()?.scalar;
        match (operator, scalar) {
            ("+", Int | Uint | Float) => Some(value),
            ("-", Int | Float) if value.numbers().is_none() && !value.ty.is_matrix() => {
                Some(self.computed(value.ty.clone(), format!("(-{})", value.code())))
            }
            ("-", Int | Uint | Float) => self.binary("*", value, Value::number(Int, -1.0)),
            ("~", Int | Uint) => self.binary("^", value, Value::number(Int, -1.0)),
            ("!", Bool) => Some(self.each("==", value, Value::number(Bool, 0.0))),
            _ => None,
        }
    }

    /// Of scalars and vectors that fit each other, component by component.
    pub(super) fn each(&mut self, operator: &str, a: Value, b: Value) -> Value {
        let (scalar, rows) = (a.ty.basic().map_or(Float, |basic| basic.scalar), a.ty.count().max(b.ty.count()).max(1));
        let (a, mut b) = (a.spread(rows), b.spread(rows));
        let ty = Type::vector(if is_comparison(operator) { Bool } else { scalar }, rows);
        match (a.numbers(), b.numbers()) {
            (Some(x), Some(y)) => {
                return Value::constant(ty, x.iter().zip(y).map(|(x, y)| fold(operator, scalar, *x, *y)));
            }
            (_, Some(counts)) if matches!(operator, "<<" | ">>") => {
                b = Value::constant(b.ty.clone(), counts.iter().map(|count| count % 32.0));
            }
            (_, Some(divisors)) if matches!(operator, "/" | "%") && scalar != Float && divisors.contains(&0.0) => {
                b.form = Form::Computed(format!("({} + {})", b.code(), at_run_time(scalar, 0.0)));
            }
            _ => {}
        }
        self.computed(ty, format!("({} {operator} {})", a.code(), b.code()))
    }

    /// None if GLSL has no such operation. Both sides of `&&` and `||` have been worked out.
    pub(super) fn binary(&mut self, operator: &str, a: Value, b: Value) -> Option<Value> {
        if matches!(operator, "==" | "!=") {
            let ty = if a.clone().coerced(&b.ty).is_some() { b.ty.clone() } else { a.ty.clone() };
            let equal = self.equal(a.coerced(&ty)?, b.coerced(&ty)?)?;
            return if operator == "==" { Some(equal) } else { self.unary("!", equal) };
        }
        let (left, right) = (a.ty.basic()?, b.ty.basic()?);
        let (are_scalars, is_whole) = (a.ty.count() + b.ty.count() == 0, |scalar| matches!(scalar, Int | Uint));
        if matches!(operator, "<<" | ">>") {
            let fits = is_whole(left.scalar) && is_whole(right.scalar) && [1, left.rows].contains(&right.rows);
            return fits.then(|| self.each(operator, a, b.converted(Uint)));
        }
        let scalar = common(left.scalar, right.scalar)?;
        let (a, b) = (a.converted(scalar), b.converted(scalar));
        let shapes_fit = a.ty == b.ty || a.ty.count() == 0 || b.ty.count() == 0;
        match operator {
            "&&" | "||" | "^^" => {
                let strict = if operator == "^^" { "!=" } else { &operator[1..] };
                (scalar == Bool && are_scalars).then(|| self.each(strict, a, b))
            }
            _ if scalar == Bool => None,
            "<" | ">" | "<=" | ">=" => are_scalars.then(|| self.each(operator, a, b)),
            "%" | "&" | "|" | "^" => (is_whole(scalar) && shapes_fit).then(|| self.each(operator, a, b)),
            "*" if left.columns + right.columns > 2 && left.rows > 1 && right.rows > 1 => self.product(a, b),
            _ => shapes_fit.then(|| self.by_columns(operator, a, b)),
        }
    }

    /// Like [`Self::each`], for matrices too.
    pub(super) fn by_columns(&mut self, operator: &str, a: Value, b: Value) -> Value {
        let Some(ty) = [&a.ty, &b.ty].into_iter().find(|ty| ty.is_matrix()).cloned() else {
            return self.each(operator, a, b);
        };
        let (a, b) = (self.held(a), self.held(b));
        let column = |value: &Value, index| if value.ty.is_matrix() { value.part(index) } else { value.clone() };
        let columns: Vec<_> =
            (0..ty.count()).map(|index| self.each(operator, column(&a, index), column(&b, index))).collect();
        self.composed(ty, &columns)
    }

    /// Of a matrix with a matrix or a vector. A vector on the left is a row.
    fn product(&mut self, a: Value, b: Value) -> Option<Value> {
        let (left, UniformType { rows: inner, columns, .. }) = (a.ty.basic()?, b.ty.basic()?);
        let (rows, wanted) = if left.columns == 1 { (1, left.rows) } else { (left.rows, left.columns) };
        let ty = if rows == 1 { Type::floats(columns) } else { Type::matrix(columns, rows) };
        (inner == wanted).then(|| match a.numbers().zip(b.numbers()) {
            Some((x, y)) => {
                let entry = |at: usize| {
                    (0..inner).map(|k| (x[k * rows + at % rows] * y[at / rows * inner + k]) as f32).sum::<f32>()
                };
                Value::constant(ty, (0..rows * columns).map(|at| entry(at).into()))
            }
            None => self.computed(ty, format!("({} * {})", a.code(), b.code())),
        })
    }

    /// Of two values of one type.
    fn equal(&mut self, a: Value, b: Value) -> Option<Value> {
        if let Some((x, y)) = a.numbers().zip(b.numbers()) {
            return Some(Value::number(Bool, (x == y).into()));
        } else if a.ty.as_vector().is_some() {
            let each = self.each("==", a, b);
            return Some(if each.ty == Type::BOOL {
                each
            } else {
                self.computed(Type::BOOL, format!("all({})", each.code()))
            });
        } else if a.ty.count() == 0 {
            return None;
        }
        let (a, b, mut all) = (self.held(a), self.held(b), Value::number(Bool, 1.0));
        for index in 0..a.ty.count() {
            let part = self.equal(a.part(index), b.part(index))?;
            all = self.each("&", all, part);
        }
        Some(all)
    }
}
