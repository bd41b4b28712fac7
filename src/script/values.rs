//! Between script values and Rust values. Numbers may be integers or floats, and arrays stand in for vectors and colours.

use glam::{Affine3A, DAffine3, DVec3, Mat4, Vec2, Vec3, Vec4};
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};

use super::doubts;
use crate::base::{Color, Diagnostic, Named, Result, bail, widen};
use crate::scene::{Srt, narrowed};

/// A float that is a whole number.
pub(super) fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() < 9e18).then_some(number as i64)
}

/// A value's type, with its article, as scripts know it.
pub(super) fn describe(value: &Dynamic) -> String {
    match super::api::type_name(value) {
        "()" => "nothing".to_owned(),
        "array" => format!("an array of {}", value.read_lock::<Array>().map_or(0, |array| array.len())),
        name if name.starts_with(['a', 'i', 'A', 'I']) => format!("an {name}"),
        name => format!("a {name}"),
    }
}

pub(super) fn expected(what: &str, value: &Dynamic) -> Diagnostic {
    Diagnostic::new(format!("expected {what}, found {}", describe(value)))
}

pub(super) trait FromValue: Sized {
    fn from_value(value: &Dynamic) -> Result<Self>;
}

/// The value, if it has exactly this type.
#[inline]
pub(super) fn exactly<T: Clone + 'static>(value: &Dynamic) -> Option<T> {
    value.read_lock::<T>().map(|held| T::clone(&held))
}

/// Implements both conversions for types that scripts hold as they are.
macro_rules! held_types {
    ($($ty:ty: $what:literal),+ $(,)?) => {$(
        impl $crate::script::values::FromValue for $ty {
            fn from_value(value: &rhai::Dynamic) -> $crate::base::Result<Self> {
                $crate::script::values::exactly(value).ok_or_else(|| $crate::script::values::expected($what, value))
            }
        }
        $crate::script::values::returned_as_is!($ty);
    )+};
}
pub(super) use held_types;

macro_rules! returned_as_is {
    ($($ty:ty),+) => {$(
        impl $crate::script::values::IntoValue for $ty {
            fn into_value(self) -> rhai::Dynamic {
                rhai::Dynamic::from(self)
            }
        }
    )+};
}
pub(super) use returned_as_is;

held_types!(bool: "true or false", ImmutableString: "a string", Map: "a map, as in #{ name: value }", FnPtr: "a closure, as in |x| …");
returned_as_is!(i64, f64, String, Vec2, Vec3, Vec4, Color, Mat4, Srt);

impl FromValue for Dynamic {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Ok(value.flatten_clone())
    }
}

impl FromValue for String {
    fn from_value(value: &Dynamic) -> Result<Self> {
        ImmutableString::from_value(value).map(Into::into)
    }
}

impl FromValue for f64 {
    #[inline]
    fn from_value(value: &Dynamic) -> Result<Self> {
        match value.as_float().or_else(|_| value.as_int().map(|integer| doubts::as_fraction(integer, value))) {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(number) => bail!("expected a finite number, found {number}"),
            Err(_) => Err(expected("a number", value)),
        }
    }
}

impl FromValue for f32 {
    #[inline]
    fn from_value(value: &Dynamic) -> Result<Self> {
        let number = f64::from_value(value)?;
        if (number as f32).is_finite() {
            Ok(number as f32)
        } else {
            bail!("{number:e} is not finite as a 32-bit float")
        }
    }
}

impl FromValue for i64 {
    #[inline]
    fn from_value(value: &Dynamic) -> Result<Self> {
        value.as_int().or_else(|_| match value.as_float() {
            Ok(number) => {
                whole(number).ok_or_else(|| Diagnostic::new(format!("expected a whole number, found {number}")))
            }
            Err(_) => Err(expected("a whole number", value)),
        })
    }
}

macro_rules! integers {
    ($($ty:ty),+) => {$(
        impl FromValue for $ty {
            #[inline]
            fn from_value(value: &Dynamic) -> Result<Self> {
                let number = i64::from_value(value)?;
                let out_of_range = || Diagnostic::new(format!("expected a number from {} to {}, found {number}", Self::MIN, Self::MAX));
                number.try_into().map_err(|_| out_of_range())
            }
        }

        impl IntoValue for $ty {
            fn into_value(self) -> Dynamic {
                i64::from(self).into()
            }
        }
    )+};
}
integers!(u8, u32, i32);

/// Nothing, `()`, is none.
impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (!value.is_unit()).then(|| T::from_value(value)).transpose()
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let array = value.read_lock::<Array>().ok_or_else(|| expected("an array", value))?;
        array
            .iter()
            .enumerate()
            .map(|(at, item)| T::from_value(item).map_err(|error| error.within(format!("element {at}"))))
            .collect()
    }
}

/// An array of exactly `N`; `what` names all that the caller would have taken.
pub(super) fn fixed<T: FromValue + Default + Copy, const N: usize>(value: &Dynamic, what: &str) -> Result<[T; N]> {
    let array = value.read_lock::<Array>().filter(|array| array.len() == N).ok_or_else(|| expected(what, value))?;
    let mut items = [T::default(); N];
    for (item, value) in items.iter_mut().zip(array.iter()) {
        *item = T::from_value(value)?;
    }
    Ok(items)
}

/// Arithmetic on values can overflow, so they are checked again where they are used.
fn finite<T: std::fmt::Display>(value: T, is_finite: bool) -> Result<T> {
    if is_finite { Ok(value) } else { bail!("{value} is not finite") }
}

impl FromValue for Vec2 {
    fn from_value(value: &Dynamic) -> Result<Self> {
        exactly(value)
            .map_or_else(|| fixed(value, "a Vec2 or [x, y]").map(Self::from_array), |v: Self| finite(v, v.is_finite()))
    }
}

impl FromValue for Vec3 {
    #[inline]
    fn from_value(value: &Dynamic) -> Result<Self> {
        exactly(value).map_or_else(
            || fixed(value, "a Vec3 or [x, y, z]").map(Self::from_array),
            |v: Self| finite(v, v.is_finite()),
        )
    }
}

impl FromValue for Vec4 {
    fn from_value(value: &Dynamic) -> Result<Self> {
        exactly(value).map_or_else(
            || fixed(value, "a Vec4 or [x, y, z, w]").map(Self::from_array),
            |v: Self| finite(v, v.is_finite()),
        )
    }
}

/// A position. An array keeps all its digits, which a `Vec3` cannot.
impl FromValue for DVec3 {
    #[inline]
    fn from_value(value: &Dynamic) -> Result<Self> {
        let rounded = Vec3::from_value(value)?;
        if value.is_array() { fixed(value, "").map(Self::from_array) } else { Ok(rounded.as_dvec3()) }
    }
}

/// A script's `Color4ub`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bytes(pub [u8; 4]);
returned_as_is!(Bytes);

impl FromValue for Color {
    fn from_value(value: &Dynamic) -> Result<Self> {
        const WHAT: &str = "a colour: a Color4f, [r, g, b], [r, g, b, a], \"#rrggbb\" or a name";
        if let Some(Self(channels)) = exactly(value) {
            finite(channels, channels.is_finite()).map(Self).map(doubts::color)
        } else if value.is::<Vec4>() {
            Vec4::from_value(value).map(Self)
        } else if let Some(Bytes(bytes)) = exactly(value) {
            Ok(Self::from_bytes(bytes))
        } else if let Some(text) = exactly::<ImmutableString>(value) {
            Self::from_css(&text)
        } else if let Ok(number @ 0x100..=0xff_ffff) = value.as_int() {
            Err(expected(WHAT, value).hint(format!("write \"#{number:06x}\"")))
        } else if value.read_lock::<Array>().is_some_and(|array| array.len() == 3) {
            fixed(value, WHAT).map(|[r, g, b]| doubts::color(Self::rgb(r, g, b)))
        } else {
            fixed(value, WHAT).map(|channels| doubts::color(Self(Vec4::from_array(channels))))
        }
    }
}

impl FromValue for Srt {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if let Some(srt) = exactly::<Self>(value) {
            return if srt.to_transform().matrix().is_finite() { Ok(srt) } else { bail!("the SRT is not finite") };
        }
        let [x, y, z, qx, qy, qz, qw, scale] = fixed(value, "an SRT or [x, y, z, qx, qy, qz, qw, scale]")?;
        let Some(rotation) = Vec4::new(qx, qy, qz, qw).try_normalize() else { bail!("the quaternion has no length") };
        Ok(Self { translation: Vec3::new(x, y, z), rotation: glam::Quat::from_vec4(rotation), scale })
    }
}

impl FromValue for Mat4 {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let matrix = match (exactly::<Self>(value), exactly::<Srt>(value)) {
            (Some(matrix), _) => matrix,
            (_, Some(srt)) => narrowed(srt.to_transform().matrix()).into(),
            _ => Self::from_cols_array(&fixed(value, "a Matrix4x4, an SRT or 16 numbers")?).transpose(),
        };
        if matrix.is_finite() { Ok(matrix) } else { bail!("the matrix is not finite") }
    }
}

impl FromValue for Affine3A {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let matrix = Mat4::from_value(value)?;
        if matrix.row(3).abs_diff_eq(Vec4::W, 1e-5) {
            Ok(Self::from_mat4(matrix))
        } else {
            bail!("the matrix's last row must be 0, 0, 0, 1")
        }
    }
}

impl FromValue for DAffine3 {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Affine3A::from_value(value).map(|matrix| Self::from_mat4(Mat4::from(matrix).as_dmat4()))
    }
}

/// A constant, or its name as a string.
impl<T: Named> FromValue for T {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match exactly::<ImmutableString>(value) {
            Some(name) => T::from_name(&name),
            None => T::from_number(
                i64::from_value(value).map_err(|_| expected(&format!("a {} or its name", T::WHAT), value))?,
            ),
        }
    }
}

/// What a host function can give back. A method that gives `()` gives its receiver, so that calls chain.
pub(super) trait IntoValue: Sized {
    fn chains(&self) -> bool {
        false
    }

    fn into_value(self) -> Dynamic;
}

impl IntoValue for () {
    fn chains(&self) -> bool {
        true
    }

    fn into_value(self) -> Dynamic {
        Dynamic::UNIT
    }
}

impl IntoValue for Dynamic {
    fn into_value(self) -> Dynamic {
        self
    }
}

impl IntoValue for f32 {
    fn into_value(self) -> Dynamic {
        widen(self).into()
    }
}

impl IntoValue for usize {
    fn into_value(self) -> Dynamic {
        (self as i64).into()
    }
}

impl IntoValue for &str {
    fn into_value(self) -> Dynamic {
        self.into()
    }
}

impl<T: Named> IntoValue for T {
    fn into_value(self) -> Dynamic {
        self.number().into()
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self) -> Dynamic {
        self.map_or(Dynamic::UNIT, T::into_value)
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self) -> Dynamic {
        Dynamic::from_array(self.into_iter().map(T::into_value).collect())
    }
}
