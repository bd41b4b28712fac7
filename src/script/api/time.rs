//! Parameters, frames and a script's own defaults.

use glam::{Vec2, Vec3};
use rhai::Dynamic;

use crate::base::{Color, Diagnostic, Limit, Result, bail, widen};
use crate::scene::FrameTime;
use crate::script::call::{Call, Options};
use crate::script::options::Framing;
use crate::script::registry::{Api, same};
use crate::script::signature::sig;
use crate::script::values::{Bytes, FromValue, IntoValue, exactly, expected, fixed};
use crate::script::{Param, Settings, Shape, Value};

impl FromValue for Value {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let numbers = |shape, numbers: &[f32]| Self::Numbers(shape, numbers.iter().copied().map(widen).collect());
        Ok(match super::type_name(value) {
            "bool" => Self::Bool(bool::from_value(value)?),
            "int" => Self::Integer(i64::from_value(value)?),
            "float" => Self::Float(f64::from_value(value)?),
            "string" => Self::Text(String::from_value(value)?),
            "Vec2" => numbers(Shape::Vec2, &Vec2::from_value(value)?.to_array()),
            "Vec3" => numbers(Shape::Vec3, &Vec3::from_value(value)?.to_array()),
            "Color4f" => numbers(Shape::Color4f, &Color::from_value(value)?.to_array()),
            "Color4ub" => numbers(Shape::Color4ub, &Color::from_value(value)?.to_array()),
            "array" => Self::Numbers(Shape::Array, Vec::from_value(value)?),
            _ => return Err(expected("a bool, a number, a string, a colour or a vector", value)),
        })
    }
}

impl IntoValue for Value {
    fn into_value(self) -> Dynamic {
        match self {
            Self::Bool(value) => value.into(),
            Self::Integer(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Text(value) => value.into(),
            Self::Numbers(shape, numbers) => {
                let [x, y, z, w] = std::array::from_fn(|at| numbers.get(at).copied().unwrap_or_default() as f32);
                match shape {
                    Shape::Vec2 => Vec2::new(x, y).into_value(),
                    Shape::Vec3 => Vec3::new(x, y, z).into_value(),
                    Shape::Color4f => Color::rgba(x, y, z, w).into_value(),
                    Shape::Color4ub => Bytes(Color::rgba(x, y, z, w).to_bytes()).into_value(),
                    Shape::Array => numbers.into_value(),
                }
            }
        }
    }
}

fn param(call: &Call) -> Result<Value> {
    let (name, default): (String, Value) = (call.get(0)?, call.get(1)?);
    if name.is_empty() || name.contains(['=', '{', '}']) {
        bail!("a parameter's name cannot be empty or hold =, {{ or }}");
    }
    if let Some(known) = call.host.declared.params.borrow().iter().find(|known| known.name == name) {
        return if known.default == default {
            Ok(known.value.clone())
        } else {
            bail!("the parameter `{name}` is already declared, with the default {}", known.default)
        };
    }
    let options = call.options(2, &[&["min"], &["max"], &["step"], &["choices"], &["help"]])?;
    let (min, max, step, help) =
        (options.get("min")?, options.get("max")?, options.get("step")?, options.get("help")?.unwrap_or_default());
    let mut param = Param { min, max, step, help, ..Param::new(name, default) };
    param.choices = options
        .get::<Vec<Value>>("choices")?
        .iter()
        .flatten()
        .map(|choice| param.choice(choice))
        .collect::<Result<_>>()?;
    if step.is_some_and(|step| step <= 0.0) {
        bail!("the step of `{}` must be above 0", param.name);
    }
    param.accept(param.default.clone()).map_err(|error| error.within(format!("the default of `{}`", param.name)))?;
    call.host.declare(param)
}

fn rate(value: &Dynamic) -> Result<f64> {
    let Some(text) = exactly::<rhai::ImmutableString>(value) else { return f64::from_value(value) };
    crate::base::rate::parse(&text)
        .ok_or_else(|| Diagnostic::new(format!("`{text}` is not a rate such as \"30000/1001\"")))
}

/// Reads the keys of [`Settings`] that the map may have, for a picture.
pub(super) fn settings(call: &Call, options: &Options) -> Result<Settings> {
    let settings = unbounded_settings(options)?;
    let [width, height] = settings.render_options().size;
    call.host.limits().check_pixels(Limit::ImageSize, width.into(), height.into()).map(|()| settings)
}

pub(super) fn unbounded_settings(options: &Options) -> Result<Settings> {
    let size = options.get::<Dynamic>("size")?.map(|size| {
        exactly::<Vec2>(&size).map_or_else(|| fixed(&size, "[width, height]"), |size| Ok(size.as_uvec2().to_array()))
    });
    let settings = Settings {
        size: size.transpose().map_err(|error| error.within("the option `size`"))?,
        samples: options.get("samples")?,
        color_space: options.get("colorSpace")?,
        transparency: options.get("transparency")?,
        fps: options
            .get::<Dynamic>("fps")?
            .as_ref()
            .map(rate)
            .transpose()
            .map_err(|error| error.within("the option `fps`"))?,
        frames: options.get("frames")?,
        duration: options.get("duration")?,
        framing: options.get("framing")?,
        format: options.get("format")?,
        tone_mapping: options.get("toneMapping")?,
        exposure: options.get("exposure")?,
        channel: options.get("channel")?,
    };
    settings.render_options().validate()?;
    if settings.fps() < 0.001 || settings.frames == Some(0) {
        bail!("fps and frames must be above 0");
    } else if settings.duration.is_some_and(|seconds| seconds <= 0.0) {
        bail!("the duration is in seconds, and must be above 0");
    } else if settings.duration.is_some() && settings.frames.is_some() {
        bail!("give either `frames` or a `duration`, which follows the rate");
    }
    Ok(settings)
}

pub(super) fn register(api: &mut Api) {
    api.section("Parameters and time")
        .function(
            sig!(param(name: string, default: any, options?: map) -> any),
            "Declares a bool, integer, float, string, colour or vector that a widget, `-D` or `--sweep` can set, and gives its value. Options: `min`, `max`, `step`, `choices`, `help`.",
            param,
        )
        .function(sig!(onFrame(callback: closure)), "Calls `callback(frame)` before every frame, frame 0 too.", |call| call.callback(0).map(|callback| call.host.declared.on_frame.borrow_mut().push(callback)))
        .function(sig!(configure(options: map)), "Sets the script's own `size`, `samples`, `colorSpace`, `format`, `toneMapping`, `exposure`, `fps` (a number, or a string such as `\"30000/1001\"`) and `frames` (how many) or `duration` (in seconds). Flags override them. With `framing: \"animation\"`, the default camera frames all frames at once.", |call| {
            let options = call.options(0, &[&["size"], &["samples"], &["colorSpace"], &["format"], &["toneMapping"], &["exposure"], &["fps"], &["frames"], &["duration"], &["framing"]])?;
            if call.host.stage.is_in_frame() {
                bail!("configure() belongs at the top level, not in a callback");
            }
            if options.get("framing")? == Some(Framing::Animation) { call.host.declared.framing_span.replace(call.span()); }
            settings(call, &options).map(|new| call.host.declared.configured.update(|old| new.or(old)))
        });
    api.section("Frame")
        .class::<FrameTime>()
        .method(
            sig!(index() -> int; "get$index"() -> int),
            "The frame's number, from 0; also `frame.index`.",
            |frame, _| Ok(frame.index),
        )
        .method(
            sig!(time() -> number; "get$time"() -> number),
            "index / fps, in seconds; also `frame.time`.",
            |frame, _| Ok(frame.time),
        )
        .method(
            sig!(dt() -> number; "get$dt"() -> number),
            "1 / fps, in the window too; also `frame.dt`.",
            |frame, _| Ok(frame.dt),
        )
        .method(
            sig!(progress() -> number; "get$progress"() -> number),
            "index / frames, which stops one step short of 1, so that loops close; also `frame.progress`. It needs a configured `duration` or `frames`.",
            |frame, call| {
                let endless = || {
                    Diagnostic::new("this script has no end, so a frame has no progress")
                        .hint("give it one: configure(#{ duration: 4 })")
                };
                Ok(f64::from(frame.index) / f64::from(call.host.settings().frames.ok_or_else(endless)?))
            },
        )
        .basics(same, |frame| format!("Frame({})", frame.index));
}
