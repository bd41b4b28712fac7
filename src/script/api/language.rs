//! Output, assertions, random numbers, and additions to Rhai's own functions.

use rhai::{Dynamic, Engine, ImmutableString};

use crate::base::{Diagnostic, Result, bail};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::{Signature, sig};
use crate::script::values::{IntoValue, exactly};

#[derive(Clone, Copy)]
pub(super) struct Rand;

fn text(call: &Call, index: usize) -> Result<ImmutableString> {
    let shown = call.context.call_native_fn("to_string", (call.raw(index).clone(),));
    shown.map_err(|error| Diagnostic::new(format!("the value cannot be shown: {error}")))
}

fn out(call: &Call) -> Result<()> {
    let mut line = (0..call.count()).map(|index| text(call, index).map(String::from)).collect::<Result<String>>()?;
    line.extend((call.context.fn_name() == "outln").then_some('\n'));
    (call.host.options.print)(&line);
    Ok(())
}

pub(super) fn register(api: &mut Api) {
    api.section("Language")
        .function(sig!(out(...values: any); outln(...values: any)), "Writes up to 16 values to standard output with nothing between them; `outln` ends the line, as `print` does.", out)
        .function(sig!(assert(condition: bool, message?: any)), "Stops the script with an error unless the condition holds.", |call| match (call.get(0)?, call.count()) {
            (true, _) => Ok(()),
            (false, 1) => bail!("assertion failed"),
            (false, _) => bail!("assertion failed: {}", text(call, 1)?),
        })
        .function(sig!(clamp(value: number, low: number, high: number) -> number), "The value, held between two bounds; an integer if all three are.", |call| {
            Ok(match [0, 1, 2].map(|index| exactly::<i64>(call.raw(index))) {
                [Some(value), Some(low), Some(high)] => value.max(low).min(high).into_value(),
                _ => call.get::<f64>(0)?.max(call.get(1)?).min(call.get(2)?).into_value(),
            })
        })
        .function(sig!(mix(from: number, to: number, t: number) -> number), "`from` at t = 0 and `to` at t = 1.", |call| {
            call.get::<f64>(2).and_then(|t| Ok(call.get::<f64>(0)? * (1.0 - t) + call.get::<f64>(1)? * t))
        })
        .setup(accept_integers)
        .setup(|engine| {
            engine.register_get("message", |error: &mut Diagnostic| error.message().to_owned());
            let number = |number: Option<u32>| number.map_or(Dynamic::UNIT, |number| i64::from(number).into());
            engine.register_get("line", move |error: &mut Diagnostic| number(error.span().map(|span| span.line())));
            engine.register_get("position", move |error: &mut Diagnostic| number(error.span().map(|span| span.column())));
            ["to_string", "to_debug", "print", "debug"].into_iter().for_each(|name| _ = engine.register_fn(name, |error: &mut Diagnostic| error.message().to_owned()));
        });
    register_random(api);
}

type Unary = fn(f64) -> f64;

const FLOAT_FUNCTIONS: [(&str, Unary); 18] = [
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
}

fn register_random(api: &mut Api) {
    type Draw = fn(&Call) -> Result<Dynamic>;
    let draws: [(Vec<Signature>, &str, Draw); 5] = [
        (sig!(uniform(low: number, high: number) -> number), "From `low` up to but not including `high`.", |call| {
            let (low, high) = (call.get::<f64>(0)?, call.get::<f64>(1)?);
            Ok((low + (high - low) * call.host.random.unit()).into())
        }),
        (sig!(equilikely(low: int, high: int) -> int), "A whole number, both ends included.", |call| {
            match (call.get(0)?, call.get(1)?) {
                (low, high) if low <= high => Ok(call.host.random.integer(low, high).into()),
                (low, high) => bail!("the low end, {low}, is above the high end, {high}"),
            }
        }),
        (sig!(normal(mean: number, deviation: number) -> number), "Normally distributed.", |call| {
            Ok((call.get::<f64>(0)? + call.get::<f64>(1)? * call.host.random.normal()).into())
        }),
        (sig!(bernoulli(p: number) -> int), "1 with the probability `p`, else 0.", |call| {
            Ok(i64::from(call.host.random.unit() < call.get(0)?).into())
        }),
        (
            sig!(setSeed(seed: int)),
            "Starts the sequence again. It starts from `--seed`, and is the same on every platform and in every release.",
            |call| {
                call.host.random.seed(call.get::<i64>(0)?.cast_unsigned());
                Ok(Dynamic::UNIT)
            },
        ),
    ];
    api.section("Rand").values(
        "",
        vec![("Rand", Dynamic::from(Rand))],
        "Lets `Rand.uniform(…)` work as `Rand::uniform(…)` does.",
    );
    for (signatures, doc, draw) in draws {
        api.function(
            signatures.iter().map(|signature| Signature { namespace: "Rand", ..signature.clone() }).collect(),
            doc,
            draw,
        );
        api.class::<Rand>().method(signatures, "The same.", move |_, call| draw(call));
    }
}
