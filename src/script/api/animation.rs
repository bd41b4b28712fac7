//! `ease` and `keyframes`.

use std::rc::Rc;

use rhai::{Dynamic, ImmutableString};

use super::numbers::mixed;
use crate::base::{Result, bail};
use crate::script::call::Call;
use crate::script::easing::Easing;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::{FromValue, exactly, returned_as_is};

#[derive(Clone)]
pub(super) struct Keyframes {
    /// At least one, in order of time.
    keys: Rc<[Key]>,
    easing: Easing,
}

returned_as_is!(Keyframes);

struct Key {
    time: f64,
    value: Dynamic,
}

impl FromValue for Key {
    fn from_value(value: &Dynamic) -> Result<Self> {
        match &Vec::<Dynamic>::from_value(value)?[..] {
            [time, value] => Ok(Self { time: f64::from_value(time)?, value: value.clone() }),
            other => bail!("expected [time, value], found an array of {}", other.len()),
        }
    }
}

impl FromValue for Easing {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Self::named(&ImmutableString::from_value(value)?)
    }
}

fn keyframes(call: &Call) -> Result<Keyframes> {
    let keys: Vec<Key> = call.get(0)?;
    let Some(first) = keys.first() else { bail!("keyframes needs at least one [time, value]") };
    for (before, (at, key)) in [first].into_iter().chain(&keys).zip(keys.iter().enumerate()) {
        if key.time < before.time {
            bail!("element {at} has the time {}, which is before {}; they must be in order", key.time, before.time);
        }
        _ = mixed(&before.value, &key.value, 0.0).map_err(|error| error.within(format!("element {at}")))?;
    }
    Ok(Keyframes { keys: keys.into(), easing: call.get_or(1, Easing::default())? })
}

impl Keyframes {
    fn at(&self, time: f64) -> Result<Dynamic> {
        let next = self.keys.partition_point(|key| key.time <= time);
        let (from, to) = (&self.keys[next.saturating_sub(1)], &self.keys[next.min(self.keys.len() - 1)]);
        let share = if from.time == to.time { 0.0 } else { (time - from.time) / (to.time - from.time) };
        mixed(&from.value, &to.value, self.easing.at(share))
    }
}

pub(super) fn register(api: &mut Api) {
    api.section("Keyframes")
.function(sig!(ease(name: string, t: number) -> number), "A curve from 0 to 1, as `t` goes there: `linear`, or `in`, `out` or `inOut` with `Sine`, `Quad`, `Cubic`, `Quart`, `Quint`, `Expo`, `Circ`, `Back`, `Elastic` or `Bounce`.", |call| {
Ok(call.get::<Easing>(0)?.at(call.get(1)?))
})
.function(sig!(keyframes(keys: array, easing?: string) -> Keyframes), "From `[[time, value], …]`, with values that `lerp` takes. Each step is eased; by default linear.", keyframes)
.class::<Keyframes>()
.method(sig!(at(time: number) -> any), "The value then. Before the first key and after the last, theirs.", |keys, call| keys.at(call.get(0)?))
.basics(|this, other| exactly::<Keyframes>(other).is_some_and(|other| Rc::ptr_eq(&this.keys, &other.keys)), |this| format!("Keyframes({})", this.keys.len()));
}
