//! Rhai's arithmetic on plain numbers. Whatever would be an error gives none, and is put to Rhai.

use rhai::Dynamic;

/// Not an enum, because this travels in two registers, which doubles the speed of arithmetic.
#[derive(Clone, Copy)]
pub(super) struct Number {
    kind: Kind,
    bits: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Float,
    Bool,
}

#[inline(always)]
pub(super) fn owns_nothing(value: &Dynamic) -> bool {
    !value.is_shared() && (value.is_float() || value.is_int() || value.is_unit())
}

/// Dropping a value is a call, which numbers need not make.
#[inline(always)]
pub(super) fn discard(value: Dynamic) {
    if owns_nothing(&value) {
        std::mem::forget(value);
    }
}

/// On its own, the compiler sees that this is one load. `as_float` and `as_int` stay calls.
fn unshared<T: Copy + 'static>(value: &Dynamic) -> Option<T> {
    if value.is_shared() { None } else { value.read_lock::<T>().map(|number| *number) }
}

impl Number {
    pub fn int(number: i64) -> Self {
        Self { kind: Kind::Int, bits: number.cast_unsigned() }
    }

    fn float(number: f64) -> Self {
        Self { kind: Kind::Float, bits: number.to_bits() }
    }

    fn bool(truth: bool) -> Self {
        Self { kind: Kind::Bool, bits: truth.into() }
    }

    /// One with a tag, such as the mark of a rounded quotient, goes the slow way.
    #[inline(always)]
    pub fn of(value: &Dynamic) -> Option<Self> {
        if value.is_shared() {
            Self::of_shared(value)
        } else if value.is_float() && value.tag() == 0 {
            unshared(value).map(Self::float)
        } else if value.is_int() && value.tag() == 0 {
            unshared(value).map(Self::int)
        } else {
            None
        }
    }

    #[inline(never)]
    fn of_shared(value: &Dynamic) -> Option<Self> {
        Self::of(&*value.read_lock::<Dynamic>()?)
    }

    #[inline(always)]
    pub fn as_float(self) -> Option<f64> {
        match self.kind {
            Kind::Float => Some(f64::from_bits(self.bits)),
            Kind::Int => Some(self.bits.cast_signed() as f64),
            Kind::Bool => None,
        }
    }

    pub fn as_bool(self) -> Option<bool> {
        (self.kind == Kind::Bool).then_some(self.bits != 0)
    }

    #[inline(always)]
    pub fn into_value(self) -> Dynamic {
        match self.kind {
            Kind::Int => self.bits.cast_signed().into(),
            Kind::Float => f64::from_bits(self.bits).into(),
            Kind::Bool => (self.bits != 0).into(),
        }
    }

    #[inline(always)]
    pub fn store(self, place: &mut Dynamic) {
        discard(std::mem::replace(place, self.into_value()));
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The same, but for integers that leave a remainder, which `rounding.rs` wants to see.
    WatchedDivide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            "**" => Self::Power,
            "&" => Self::And,
            "|" => Self::Or,
            "^" => Self::Xor,
            "==" => Self::Equal,
            "!=" => Self::Unequal,
            "<" => Self::Less,
            "<=" => Self::AtMost,
            ">" => Self::Greater,
            ">=" => Self::AtLeast,

            _ => return None,
        })
    }

    #[inline(always)]
    pub fn apply(self, a: Number, b: Number) -> Option<Number> {
        if (a.kind, b.kind) == (Kind::Int, Kind::Int) {
            self.on_integers(a.bits.cast_signed(), b.bits.cast_signed())
        } else {
            self.on_floats(a.as_float()?, b.as_float()?)
        }
    }

    #[inline(always)]
    fn on_integers(self, a: i64, b: i64) -> Option<Number> {
        Some(match self {
            Self::Add => Number::int(a.checked_add(b)?),
            Self::Subtract => Number::int(a.checked_sub(b)?),
            Self::Multiply => Number::int(a.checked_mul(b)?),
            Self::Divide => Number::int(a.checked_div(b)?),
            Self::WatchedDivide if a.checked_rem(b)? != 0 => return None,
            Self::WatchedDivide => Number::int(a / b),
            Self::Remainder => Number::int(a.checked_rem(b)?),
            Self::Power => Number::int(a.checked_pow(b.try_into().ok()?)?),
            Self::And => Number::int(a & b),
            Self::Or => Number::int(a | b),
            Self::Xor => Number::int(a ^ b),
            Self::Equal => Number::bool(a == b),
            Self::Unequal => Number::bool(a != b),
            Self::Less => Number::bool(a < b),
            Self::AtMost => Number::bool(a <= b),
            Self::Greater => Number::bool(a > b),
            Self::AtLeast => Number::bool(a >= b),
        })
    }

    #[inline(always)]
    fn on_floats(self, a: f64, b: f64) -> Option<Number> {
        // Rhai takes floats as equal that differ by a rounding error.
        let lead =
            || Some((a - b) / if a * b == 0.0 { 1.0 } else { a.abs().max(b.abs()) }).filter(|lead| !lead.is_nan());
        Some(match self {
            Self::Add => Number::float(a + b),
            Self::Subtract => Number::float(a - b),
            Self::Multiply => Number::float(a * b),
            Self::Divide | Self::WatchedDivide => Number::float(a / b),
            Self::Remainder => Number::float(a % b),
            Self::Power => Number::float(a.powf(b)),
            Self::Equal => Number::bool(lead()?.abs() <= f64::EPSILON),
            Self::Unequal => Number::bool(lead()?.abs() > f64::EPSILON),
            Self::Less => Number::bool(lead()? < -f64::EPSILON),
            Self::AtMost => Number::bool(lead()? < f64::EPSILON),
            Self::Greater => Number::bool(lead()? > f64::EPSILON),
            Self::AtLeast => Number::bool(lead()? > -f64::EPSILON),
            Self::And | Self::Or | Self::Xor => return None,
        })
    }
}
