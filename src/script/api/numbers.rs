//! The arithmetic that sketches reach for, and integers for Rhai's own maths.

use std::f64::consts::{PI, TAU};

use std::any::TypeId;

use glam::{Vec2, Vec3, Vec4};
use rhai::{Array, Dynamic, Engine};

use crate::base::{Color, Result, bail};
use crate::scene::Srt;
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{Bytes, FromValue, IntoValue, exactly};

/// An array goes with whatever the other is, and two arrays are mixed element by element.
pub(super) fn mixed(from: &Dynamic, to: &Dynamic, t: f64) -> Result<Dynamic> {
    fn both<T: FromValue + IntoValue>(from: &Dynamic, to: &Dynamic, mix: impl Fn(T, T) -> T) -> Result<Dynamic> {
        Ok(mix(T::from_value(from)?, T::from_value(to)?).into_value())
    }
    let (like, share) = (if from.is_array() { to } else { from }, t as f32);
    if like.is_int() || like.is_float() {
        both(from, to, |from: f64, to| from * (1.0 - t) + to * t)
    } else if like.is::<Vec3>() {
        both(from, to, |from: Vec3, to| from.lerp(to, share))
    } else if like.is::<Vec2>() {
        both(from, to, |from: Vec2, to| from.lerp(to, share))
    } else if like.is::<Vec4>() {
        both(from, to, |from: Vec4, to| from.lerp(to, share))
    } else if like.is::<Color>() || like.is::<Bytes>() || like.is_string() {
        both(from, to, |from: Color, to| Color(from.0.lerp(to.0, share)))
    } else if like.is::<Srt>() {
        both(from, to, |from: Srt, to| from.blend(&to, share))
    } else if like.is_array() {
        let [from, to] = [Vec::<f64>::from_value(from)?, Vec::from_value(to)?];
        if from.len() != to.len() {
            bail!("an array of {} cannot be mixed with one of {}", from.len(), to.len());
        }
        Ok(from.iter().zip(to).map(|(from, to)| from * (1.0 - t) + to * t).collect::<Vec<_>>().into_value())
    } else {
        Err(crate::script::values::expected("a number, a vector, a colour or an SRT", like))
    }
}

fn smoothstep(call: &Call) -> Result<f64> {
    let (low, high, x) = (call.get::<f64>(0)?, call.get::<f64>(1)?, call.get::<f64>(2)?);
    let t = if low == high { f64::from(x >= high) } else { ((x - low) / (high - low)).clamp(0.0, 1.0) };
    Ok(t * t * (3.0 - 2.0 * t))
}

fn reflect(call: &Call) -> Result<Dynamic> {
    if call.is::<Vec2>(0) {
        let Some(normal) = call.get::<Vec2>(1)?.try_normalize() else { bail!("the normal has no length") };
        return Ok(call.get::<Vec2>(0)?.reflect(normal).into_value());
    }
    Ok(call.get::<Vec3>(0)?.reflect(call.direction(1)?).into_value())
}

/// An integer if all elements are.
fn sum(array: &Array) -> Result<Dynamic> {
    match array.iter().try_fold(0i64, |sum, item| sum.checked_add(item.as_int().ok()?)) {
        Some(whole) => Ok(whole.into()),
        None => Ok(numbers(array)?.iter().sum::<f64>().into()),
    }
}

fn numbers(array: &Array) -> Result<Vec<f64>> {
    (0..)
        .zip(array)
        .map(|(at, item)| f64::from_value(item).map_err(|error| error.within(format!("element {at}"))))
        .collect()
}

fn extreme(array: &Array, call: &Call) -> Result<Dynamic> {
    let (name, pairs) = (call.context.fn_name(), numbers(array)?.into_iter().zip(array));
    let found =
        if name == "min" { pairs.min_by(|a, b| a.0.total_cmp(&b.0)) } else { pairs.max_by(|a, b| a.0.total_cmp(&b.0)) };
    let Some((_, item)) = found else { bail!("an empty array has no `{name}`") };
    Ok(item.clone())
}

pub(super) fn register(api: &mut Api) {
    api.section("Numbers")
        .values("", vec![("PI", PI.into()), ("TAU", TAU.into())], "Half a turn and a whole one, in radians.")
        .function(
            sig!(clamp(value: number, low: number, high: number) -> number),
            "The value, held between two bounds; an integer if all three are.",
            |call| {
                Ok(match [0, 1, 2].map(|index| exactly::<i64>(call.raw(index))) {
                    [Some(value), Some(low), Some(high)] => value.max(low).min(high).into_value(),
                    _ => call.get::<f64>(0)?.max(call.get(1)?).min(call.get(2)?).into_value(),
                })
            },
        )
        .function(
            ["lerp", "mix"]
                .map(
                    |name| sig!({ name }(from: number | Vec3 | Color4f, to: number | Vec3 | Color4f, t: number) -> any),
                )
                .concat(),
            "`from` at t = 0 and `to` at t = 1. Any vectors, arrays of numbers and SRTs work too.",
            |call| {
                mixed(call.raw(0), call.raw(1), call.get(2)?)
                    .map_err(|error| error.within(format!("`{}`", call.context.fn_name())))
            },
        )
        .function(
            sig!(smoothstep(low: number, high: number, x: number) -> number),
            "0 up to `low` and 1 from `high`, with a soft step between.",
            smoothstep,
        )
        .function(sig!(fract(x: number) -> number), "What `x` is above its floor, so never below 0.", |call| {
            call.get(0).map(|x: f64| x - x.floor())
        })
        .function(sig!(ceil(x: number) -> number), "Rhai's `ceiling`.", |call| call.get(0).map(f64::ceil))
        .function(sig!(pow(base: number, exponent: number) -> number), "`base ** exponent`, as a float.", |call| {
            Ok(call.get::<f64>(0)?.powf(call.get(1)?))
        })
        .function(sig!(atan2(y: number, x: number) -> number), "The angle of a point, from −π to π.", |call| {
            Ok(call.get::<f64>(0)?.atan2(call.get(1)?))
        })
        .function(sig!(radians(degrees: number) -> number), "From degrees.", |call| call.get(0).map(f64::to_radians))
        .function(sig!(degrees(radians: number) -> number), "From radians.", |call| call.get(0).map(f64::to_degrees))
        .function(
            sig!(reflect(direction: Vec3 | Vec2, normal: Vec3 | Vec2) -> any),
            "The direction after it has bounced off a surface.",
            reflect,
        )
        .setup(accept_integers)
        .section("Array")
        .class::<Array>()
        .method(sig!(sum() -> number), "Of its numbers; an integer if all are.", |array, _| sum(array))
        .method(sig!(min() -> number; max() -> number), "Its least or its greatest number.", |array, call| {
            extreme(array, call)
        });
}

type Unary = fn(f64) -> f64;

pub(in crate::script) const FLOAT_FUNCTIONS: [(&str, Unary); 18] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::log10),
    ("to_radians", f64::to_radians),
    ("to_degrees", f64::to_degrees),
];

/// Rhai's maths takes only floats.
fn accept_integers(engine: &mut Engine) {
    for (name, function) in FLOAT_FUNCTIONS {
        engine.register_fn(name, move |x: i64| function(x as f64));
    }
    for name in ["floor", "ceiling", "round", "int"] {
        engine.register_fn(name, |x: i64| x as f64);
    }
    engine.register_fn("fraction", |_: i64| 0.0).register_fn("to_int", |x: i64| x).register_fn("to_float", |x: f64| x);
    for (name, function) in [("atan", f64::atan2 as fn(f64, f64) -> f64), ("hypot", f64::hypot), ("log", f64::log)] {
        engine.register_fn(name, move |x: i64, y: i64| function(x as f64, y as f64));
        engine.register_fn(name, move |x: f64, y: i64| function(x, y as f64));
        engine.register_fn(name, move |x: i64, y: f64| function(x as f64, y));
    }
    let (int, float) = (TypeId::of::<i64>(), TypeId::of::<f64>());
    for floats in 1..0b111 {
        let types = [0, 1, 2].map(|index| if floats >> index & 1 == 1 { float } else { int });
        engine.register_raw_fn("range", types, |context, bounds| {
            let as_float =
                |bound: &&mut Dynamic| bound.as_int().map_or_else(|_| (*bound).clone(), |whole| (whole as f64).into());
            context.call_native_fn::<Dynamic>("range", bounds.iter().map(as_float).collect::<Vec<_>>())
        });
    }
}
