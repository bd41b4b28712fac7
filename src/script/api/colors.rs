//! `Color4f` and `Color4ub`.

use colorous::Gradient;

use super::vectors::{compare_from_the_right, divisor, spell};
use crate::base::{Color, Diagnostic, Lint, Result, fold, unknown, widen};
use crate::script::call::Call;
use crate::script::registry::{Api, same};
use crate::script::signature::{Type, sig};
use crate::script::values::{Bytes, FromValue, exactly};

const CHANNELS: [&str; 4] = ["r", "g", "b", "a"];

const COLORMAPS: [(&str, Gradient); 16] = [
    ("viridis", colorous::VIRIDIS),
    ("plasma", colorous::PLASMA),
    ("inferno", colorous::INFERNO),
    ("magma", colorous::MAGMA),
    ("cividis", colorous::CIVIDIS),
    ("turbo", colorous::TURBO),
    ("warm", colorous::WARM),
    ("cool", colorous::COOL),
    ("rainbow", colorous::RAINBOW),
    ("spectral", colorous::SPECTRAL),
    ("redBlue", colorous::RED_BLUE),
    ("blues", colorous::BLUES),
    ("greens", colorous::GREENS),
    ("reds", colorous::REDS),
    ("oranges", colorous::ORANGES),
    ("greys", colorous::GREYS),
];

fn colormap(call: &Call) -> Result<Color> {
    let name: String = call.get(0)?;
    let found = COLORMAPS.iter().find(|(known, _)| fold(known) == fold(&name));
    let (_, gradient) = found.ok_or_else(|| unknown("colormap", &name, &COLORMAPS.map(|(name, _)| name)))?;
    let [r, g, b] = gradient.eval_continuous(call.get::<f64>(1)?.clamp(0.0, 1.0)).as_array();
    Ok(Color::from_bytes([r, g, b, 255]))
}

/// The arguments of any `Color4f` constructor.
pub(super) fn from_arguments(call: &Call) -> Result<Color> {
    if call.count() == 3 && !call.is_number(0) {
        return Ok(Color(call.get::<Color>(0)?.0.lerp(call.get::<Color>(1)?.0, call.get(2)?)));
    }
    call.color()
}

/// PADrend's conversion, which gives each byte an equal share of 0..1.
pub(super) fn to_bytes(color: Color) -> Bytes {
    Bytes(color.to_array().map(|channel| (256.0 * channel) as u8))
}

pub(super) fn register(api: &mut Api) {
    api.section("Color4f").function(
        sig!(
            Color4f(r: number, g: number, b: number, a?: number) -> Color4f;
            Color4f(color: Color4f) -> Color4f;
            Color4f(from: Color4f, to: Color4f, t: number) -> Color4f
        ),
        "A colour from 0 to 1, a copy, or a mix. Wherever one is taken, so are a `Color4ub`, `[r, g, b]`, `[r, g, b, a]`, `\"#rgb\"`, `\"#rrggbb\"`, `\"#rrggbbaa\"` and CSS's names.",
from_arguments,
)
.function(sig!(hsv(hue: number, saturation: number, value: number, alpha?: number) -> Color4f), "All from 0 to 1. The hue goes round from red through green and blue.", |call| {
if let Ok(degrees @ 2..) = call.raw(0).as_int() {
let warning = Diagnostic::warning(Lint::ColorRange, format!("hues go from 0 to 1, so {degrees} is red again"));
call.host.warn([warning.at(call.span()).hint("for degrees, divide by 360.0")]);
}
let share = |index| call.checked(index, "a number from 0 to 1", |share: f32| share <= 1.5).map(|share| share.clamp(0.0, 1.0));
Ok(Color(Color::from_hsv(call.get(0)?, share(1)?, call.get(2)?).0.with_w(call.get_or(3, 1.0)?)))
})
.function(sig!(colormap(name: string, t: number) -> Color4f), format!("A scale's colour at `t`, from 0 to 1: `{}`.", COLORMAPS.map(|(name, _)| name).join("`, `")), colormap);
    let mut class = api.class::<Color>();
    for (index, name) in CHANNELS.into_iter().enumerate() {
        class.component(name, Type::number, &format!("Reads or sets {name}; `c.{name}` does too."), move |color| {
            &mut color.0[index]
        });
    }
    class
        .method(sig!("+"(b: Color4f)), "The sum, alpha included.", |color, call| {
            Ok(Color(color.0 + call.get::<Color>(0)?.0))
        })
        .method(sig!("-"(b: Color4f)), "The difference, alpha included.", |color, call| {
            Ok(Color(color.0 - call.get::<Color>(0)?.0))
        })
        .method(
            sig!("*"(b: number | Color4f)),
            "Scaled, or multiplied channel by channel; alpha included.",
            |color, call| {
                Ok(Color(if call.is_number(0) {
                    color.0 * call.get::<f32>(0)?
                } else {
                    color.0 * call.get::<Color>(0)?.0
                }))
            },
        )
        .method(sig!("/"(b: number)), "Scaled down, alpha included.", |color, call| Ok(Color(color.0 / divisor(call)?)))
        .method(sig!(clone() -> Color4f), "A copy, as assignment makes.", |color, _| Ok(*color))
        .method(sig!(toArray() -> array), "The four channels.", |color, _| Ok(color.to_array().map(widen).to_vec()))
        .basics(
            |color, other| {
                same(color, other)
                    || (other.is_array() && Color::from_value(other).is_ok_and(|other| other == *color))
                    || exactly::<Bytes>(other).is_some_and(|bytes| bytes == to_bytes(*color))
            },
            |color| spell("Color4f", &color.to_array()),
        );
    api.setup(|engine| {
        engine.register_fn("*", |factor: f64, color: Color| Color(color.0 * factor as f32));
        engine.register_fn("*", |factor: i64, color: Color| Color(color.0 * factor as f32));
    });

    api.setup(compare_from_the_right::<Color>).setup(compare_from_the_right::<Bytes>);
    api.section("Color4ub").function(
        sig!(Color4ub(r: int, g: int, b: int, a?: int) -> Color4ub; Color4ub(color: Color4f) -> Color4ub),
        "A colour from 0 to 255. An array given here holds bytes too.",
        |call| match (call.count(), call.is::<rhai::Array>(0)) {
            (1, true) => match call.get::<Vec<u8>>(0)?[..] {
                [r, g, b] => Ok(Bytes([r, g, b, 255])),
                _ => crate::script::values::fixed(call.raw(0), "three or four bytes").map(Bytes),
            },
            (1, false) => call.get(0).map(to_bytes),
            _ => Ok(Bytes([call.get(0)?, call.get(1)?, call.get(2)?, call.get_or(3, 255)?])),
        },
    );
    let mut class = api.class::<Bytes>();
    for (index, name) in CHANNELS.into_iter().enumerate() {
        class.component(name, Type::int, &format!("Reads or sets {name}; `c.{name}` does too."), move |color| {
            &mut color.0[index]
        });
    }
    class.method(sig!(toArray() -> array), "The four channels.", |color, _| Ok(color.0.to_vec())).basics(
        |bytes, other| {
            same(bytes, other)
                || Vec::<u8>::from_value(other)
                    .is_ok_and(|other| other == bytes.0 || [&other[..], &[255]].concat() == bytes.0)
                || exactly(other).is_some_and(|color| *bytes == to_bytes(color))
        },
        |color| spell("Color4ub", &color.0.map(f32::from)),
    );
}
