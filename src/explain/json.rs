//! The JSON forms. Their keys are promised, so they are spelt out here and not derived from internal types.

use glam::Vec4;
use serde_json::{Value, json};

use crate::base::{Color, ColorSpace, PixelFormat, widen};
use crate::render::{Afterwards, PixelHistory, Step, Verdict, Watched};
use crate::scene::{Blend, BlendComponent, Scalar};
use crate::shader::Output;

fn channels(color: Vec4) -> Value {
    json!(color.to_array().map(widen))
}

/// A blend, in the space that it is computed in.
pub(crate) fn sum_json(
    blend: &Blend,
    source: Color,
    destination: Color,
    space: ColorSpace,
    format: PixelFormat,
) -> Value {
    let sum = blend.sum(space.decode(source), space.decode(destination), format);
    let part = |part: BlendComponent| json!({ "source_factor": part.src.name(), "destination_factor": part.dst.name(), "equation": part.equation.name() });
    json!({
        "rgb": part(blend.rgb),
        "alpha": part(blend.alpha),
        "constant": channels(blend.constant.0),
        "source_factor": channels(sum.source_factor),
        "destination_factor": channels(sum.destination_factor),
        "source_product": channels(sum.source * sum.source_factor),
        "destination_product": channels(sum.destination * sum.destination_factor),
        "unclamped": channels(sum.unclamped),
    })
}

/// JSON has no NaN and no infinity, so those are strings.
fn number(number: f64) -> Value {
    if number.is_finite() { json!(number) } else { json!(number.to_string().replace("inf", "Infinity")) }
}

fn watch_json(Watched { site, numbers }: &Watched) -> Value {
    let is_float = site.ty.scalar == Scalar::Float;
    json!({
        "file": site.span.source.name,
        "line": site.span.line(),
        "expression": site.expression,
        "value": numbers.iter().map(|value| if is_float { number(*value) } else { json!(*value as i64) }).collect::<Vec<_>>(),
    })
}

fn step_json(step: &Step, &PixelHistory { space, format, .. }: &PixelHistory) -> Value {
    let (made, added) = (step.label.made_at.as_ref(), step.label.added_at.as_ref());
    let blended = match step.output {
        _ if step.verdict != Verdict::Drawn => None,
        Output::Weighted => step.average.map(|average| (Blend::ALPHA, average)),
        _ => step.blend.map(|blend| (blend, step.source)),
    };
    let mut keys = json!({
        "file": made.map(|span| &span.source.name),
        "line": made.map(|span| span.line()),
        "column": made.map(|span| span.column()),
        "added_at": added.map(|span| json!({ "file": span.source.name, "line": span.line() })),
        "name": step.label.name,
        "pass": Some(&step.pass).filter(|name| !name.is_empty()),
        "primitive": step.primitive,
        "depth": widen(step.depth),
        "distance": widen(step.distance),
        "verdict": step.verdict.name(),
        "writes_depth": step.writes_depth,
        "instance": step.instance,
        "stencil": step.stencil.map(|stencil| json!({ "before": stencil.before, "after": stencil.after })),
        "color_mask": step.color_mask.0,
        "watches": step.watches.iter().map(watch_json).collect::<Vec<_>>(),
        "not_finite": "rgba".chars().zip(step.not_finite).filter_map(|(name, value)| Some((name.to_string(), number(value?.into())))).collect::<serde_json::Map<_, _>>(),
        "source": channels(step.source.0),
        "destination": channels(step.destination.0),
        "blend": blended.map(|(blend, source)| sum_json(&blend, source, step.destination, space, format)),
        "weight": step.weight.map(widen),
        "average": step.average.map(|average| channels(average.0)),
        "result": channels(step.result.0),
    });
    super::way::json(step).as_object().into_iter().flatten().for_each(|(key, value)| keys[key] = value.clone());
    keys
}

pub(crate) fn history_json(history: &PixelHistory) -> Value {
    let effect = |effect: &Afterwards| json!({ "name": effect.name, "watches": effect.watches.iter().map(watch_json).collect::<Vec<_>>(), "result": channels(effect.result.0) });
    json!({
        "pixel": history.pixel,
        "color_space": history.space.name(),
        "format": history.format.name(),
        "pass": history.pass,
        "background": channels(history.background.0),
        "fragments": history.steps.iter().chain(&history.overlay).map(|step| step_json(step, history)).collect::<Vec<_>>(),
        "nearest": history.near_miss.as_ref().map(super::way::near_miss_json),
        "effects": history.afterwards.iter().map(effect).collect::<Vec<_>>(),
        "final": channels(history.result.0),
    })
}
