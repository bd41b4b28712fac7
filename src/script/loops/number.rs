//! Rhai's arithmetic on plain numbers.

use rhai::Dynamic;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    /// None for a value that a closure shares, which can change at any time.
    pub fn of(value: &Dynamic) -> Option<Self> {
        if value.is_shared() || value.tag() != 0 {
            return None;
        }
        value.as_float().map(Self::Float).or_else(|_| value.as_int().map(Self::Int)).ok()
    }

    pub fn float(self) -> f64 {
        match self {
            Self::Int(number) => number as f64,
            Self::Float(number) => number,
        }
    }
}

impl From<Number> for Dynamic {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(number) => number.into(),
            Number::Float(number) => number.into(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    /// On two integers, and on floats.
    Arithmetic(fn(i64, i64) -> Option<i64>, fn(f64, f64) -> f64),
    /// Floats are left to Rhai, which compares them with a tolerance.
    Comparison(fn(&i64, &i64) -> bool),
    Replace,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Arithmetic(i64::checked_add, |a, b| a + b),
            "-" => Self::Arithmetic(i64::checked_sub, |a, b| a - b),
            "*" => Self::Arithmetic(i64::checked_mul, |a, b| a * b),
            "/" => Self::Arithmetic(i64::checked_div, |a, b| a / b),
            "%" => Self::Arithmetic(i64::checked_rem, |a, b| a % b),
            "==" => Self::Comparison(i64::eq),
            "!=" => Self::Comparison(i64::ne),
            "<" => Self::Comparison(i64::lt),
            "<=" => Self::Comparison(i64::le),
            ">" => Self::Comparison(i64::gt),
            ">=" => Self::Comparison(i64::ge),
            _ => return None,
        })
    }

    /// None where the result is no number, or Rhai must decide.
    pub fn calculate(self, a: Number, b: Number) -> Option<Number> {
        match (self, a, b) {
            (Self::Arithmetic(on_integers, _), Number::Int(a), Number::Int(b)) => on_integers(a, b).map(Number::Int),
            (Self::Arithmetic(_, on_floats), ..) => Some(Number::Float(on_floats(a.float(), b.float()))),
            (Self::Comparison(_), ..) => None,
            (Self::Replace, ..) => Some(b),
        }
    }

    /// None where Rhai must decide.
    pub fn apply(self, a: &Dynamic, b: &Dynamic) -> Option<Dynamic> {
        match (self, Number::of(a)?, Number::of(b)?) {
            (Self::Comparison(holds), Number::Int(a), Number::Int(b)) => Some(holds(&a, &b).into()),
            (_, a, b) => self.calculate(a, b).map(Into::into),
        }
    }
}
