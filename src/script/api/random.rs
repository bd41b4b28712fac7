//! `random`, `noise` and `Rand`.

use glam::DVec3;
use rhai::Dynamic;

use crate::base::{Result, bail};
use crate::scene::noise;
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::{Signature, sig};

#[derive(Clone, Copy)]
pub(super) struct Rand;

fn between(low: f64, high: f64, call: &Call) -> f64 {
    low + (high - low) * call.host.random.unit()
}

pub(super) fn register(api: &mut Api) {
    api.section("Numbers")
.function(sig!(random(high?: number) -> number; random(low: number, high: number) -> number), "A float from `low`, by default 0, up to but not including `high`, by default 1. It shares `Rand`'s sequence.", |call| {
Ok(if call.count() == 2 { between(call.get(0)?, call.get(1)?, call) } else { between(0.0, call.get_or(0, 1.0)?, call) })
})
.function(sig!(noise(x: number, y?: number, z?: number) -> number), "Smooth, from −1 to 1, with features about 1 apart. It depends on `--seed`, and is the same on every platform and in every release.", |call| {
Ok(noise(DVec3::new(call.get(0)?, call.get_or(1, 0.0)?, call.get_or(2, 0.0)?), call.host.options.seed))
});
    register_rand(api);
}

fn register_rand(api: &mut Api) {
    type Draw = fn(&Call) -> Result<Dynamic>;
    let draws: [(Vec<Signature>, &str, Draw); 5] = [
        (sig!(uniform(low: number, high: number) -> number), "From `low` up to but not including `high`.", |call| {
            Ok(between(call.get(0)?, call.get(1)?, call).into())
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
