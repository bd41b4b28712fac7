//! `BlendingState` and `BlendingParameters`.

use rhai::{ImmutableString, Map};

use super::states::{make, state_class};
use crate::base::{Color, Result};
use crate::scene::{Blend, BlendComponent, BlendEquation, BlendFunc, Blending, Preset, State, StateKind};
use crate::script::call::Call;
use crate::script::registry::{Api, Class, same};
use crate::script::signature::{Type, sig};
use crate::script::values::held_types;

held_types!(Blending: "BlendingParameters, a preset's name or a map");

/// Wonderland Engine's keys, then XNA's.
const KEYS: [&[&str]; 7] = [
    &["blendSrcRgb", "ColorSourceBlend"],
    &["blendDstRgb", "blendDestRgb", "ColorDestinationBlend"],
    &["blendEqRgb", "ColorBlendFunction"],
    &["blendSrcAlpha", "AlphaSourceBlend"],
    &["blendDstAlpha", "blendDestAlpha", "AlphaDestinationBlend"],
    &["blendEqAlpha", "AlphaBlendFunction"],
    &["BlendFactor", "blendColor"],
];

fn from_map(call: &Call) -> Result<Blend> {
    let options = call.options(0, &KEYS)?;
    let component = |first: usize| -> Result<_> {
        Ok(BlendComponent {
            src: options.get(KEYS[first][0])?.unwrap_or(BlendFunc::One),
            dst: options.get(KEYS[first + 1][0])?.unwrap_or(BlendFunc::Zero),
            equation: options.get(KEYS[first + 2][0])?.unwrap_or(BlendEquation::Add),
        })
    };
    Ok(Blend { rgb: component(0)?, alpha: component(3)?, constant: options.get(KEYS[6][0])?.unwrap_or(Color::CLEAR) })
}

fn from_arguments(call: &Call, default: Blending) -> Result<Blending> {
    match call.count() {
        2 => {
            let both = BlendComponent::add(call.get(0)?, call.get(1)?);
            Ok(Blending::on(Blend::new(both, both)))
        }
        _ if call.is::<ImmutableString>(0) => Ok(Blending::on(call.get::<Preset>(0)?.blend())),
        _ if call.is::<Map>(0) => from_map(call).map(Blending::on),
        _ => call.get_or(0, default),
    }
}

/// What the state and the parameters both have.
fn shared_methods(class: &mut Class<Blending>) {
    class
        .method(sig!(enable()), "Turns blending on.", |b, _| { b.enabled = true; Ok(()) })
        .method(sig!(disable()), "Turns blending off.", |b, _| { b.enabled = false; Ok(()) })
        .method(sig!(isEnabled() -> bool), "Whether it is on.", |b, _| Ok(b.enabled))
        .method(sig!(setBlendFunc(src: int, dst: int)), "Sets both factors for RGB and alpha.", |Blending { blend, .. }, call| {
            (blend.rgb.src, blend.rgb.dst) = (call.get(0)?, call.get(1)?);
            Ok((blend.alpha.src, blend.alpha.dst) = (blend.rgb.src, blend.rgb.dst))
        })
        .method(sig!(setBlendFuncSeparate(srcRGB: int, dstRGB: int, srcAlpha: int, dstAlpha: int)), "Sets all four factors.", |Blending { blend, .. }, call| {
            Ok([blend.rgb.src, blend.rgb.dst, blend.alpha.src, blend.alpha.dst] = [call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?])
        })
        .method(sig!(setBlendEquation(equation: int)), "Sets the equation for RGB and alpha.", |Blending { blend, .. }, call| {
            call.get(0).map(|equation| [blend.rgb.equation, blend.alpha.equation] = [equation; 2])
        })
        .method(sig!(getBlendEquation() -> int), "The equation for RGB.", |b, _| Ok(b.blend.rgb.equation))
        .method(sig!(setBlendEquationSeparate(rgb: int, alpha: int)), "Sets both equations.", |Blending { blend, .. }, call| {
            Ok((blend.rgb.equation, blend.alpha.equation) = (call.get(0)?, call.get(1)?))
        })
        .field("BlendFuncSrcRGB", Type::int, "The source factor for RGB.", |b| &mut b.blend.rgb.src)
        .field("BlendFuncDstRGB", Type::int, "The destination factor for RGB.", |b| &mut b.blend.rgb.dst)
        .field("BlendFuncSrcAlpha", Type::int, "The source factor for alpha.", |b| &mut b.blend.alpha.src)
        .field("BlendFuncDstAlpha", Type::int, "The destination factor for alpha.", |b| &mut b.blend.alpha.dst)
        .field("BlendEquationRGB", Type::int, "The equation for RGB.", |b| &mut b.blend.rgb.equation)
        .field("BlendEquationAlpha", Type::int, "The equation for alpha.", |b| &mut b.blend.alpha.equation)
        .field("BlendColor", Type::Color4f, "The constant that the `CONSTANT` factors read.", |b| &mut b.blend.constant);
}

pub(super) fn register(api: &mut Api) {
    api.section("BlendingState")
        .function(
            sig!(
                BlendingState(from?: string | map | BlendingParameters) -> State;
                BlendingState(src: int, dst: int) -> State
            ),
            "Blends the subtree: by a preset, a map of Wonderland's or XNA's keys, or two factors. By default `CONSTANT_ALPHA` and its complement, at 0.5.",
            |call| Ok(make(call, StateKind::Blending { blending: from_arguments(call, Blending::HALF)?, depth_mask: None })),
        )
        .constants::<BlendFunc>("BlendFunc", "The factors. Their OpenGL, XNA, WebGPU and Wonderland names work as strings.")
        .constants::<BlendEquation>("BlendEquation", "The equations. `FUNC_SUBTRACT` is source − destination; `MIN` and `MAX` ignore the factors.");
    state_class!(api, StateKind::Blending { depth_mask, .. } => depth_mask)
        .method(
            sig!(setBlendDepthMask(writes: bool)),
            "Whether depth is written. It is until this says otherwise, unless a `DepthState` has turned it off.",
            |mask, call| {
                *mask = Some(call.get(0)?);
                Ok(())
            },
        )
        .method(sig!(getBlendDepthMask() -> bool), "That switch.", |mask, _| Ok(mask.unwrap_or(true)));
    shared_methods(
        state_class!(api, StateKind::Blending { blending, .. } => blending)
            .field("BlendFuncSrc", Type::int, "The source factor, for RGB only.", |b| &mut b.blend.rgb.src)
            .field("BlendFuncDst", Type::int, "The destination factor, for RGB only.", |b| &mut b.blend.rgb.dst)
            .method(sig!(setBlendConstAlpha(alpha: number)), "Makes the whole constant (0, 0, 0, alpha).", |b, call| {
                b.blend.constant = Color::rgba(0.0, 0.0, 0.0, call.get(0)?);
                Ok(())
            })
            .method(sig!(getBlendConstAlpha() -> number), "The constant's alpha.", |b, _| Ok(b.blend.constant.0.w))
            .field("Parameters", Type::BlendingParameters, "Everything but the depth mask, as a copy.", |b| b),
    );
    api.section("BlendingParameters").function(
        sig!(
            BlendingParameters(from?: string | map) -> BlendingParameters;
            BlendingParameters(src: int, dst: int) -> BlendingParameters
        ),
        "A blend state as a value. Without arguments it is disabled, with `ONE` and `ZERO`.",
        |call| from_arguments(call, Blending::OFF),
    );
    shared_methods(
        api.class::<Blending>()
            .basics(same, |b| format!("BlendingParameters({}, {})", b.blend.rgb.src, b.blend.rgb.dst)),
    );
}
