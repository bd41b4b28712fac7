//! The states that decide where a fragment may go, and what it may write.

use glam::DVec3;

use super::geometry::Rect;
use super::states::{make, state_class};
use crate::base::{Diagnostic, Result, named_enum};
use crate::scene::{Area, ClipPlane, ColorMask, PolygonOffset, State, StateKind, Stencil, StencilOperation};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::{Type, sig};
use crate::script::values::FromValue;

named_enum! {
    enum Face: "face" {
        Front = "front",
        Back = "back",
        Both = "front-and-back" | "both",
    }
}

impl FromValue for Area {
    fn from_value(value: &rhai::Dynamic) -> Result<Self> {
        match Rect::from_value(value)? {
            Rect { size, .. } if size.min_element() < 0.0 => {
                Err(Diagnostic::new("a width or a height cannot be below 0"))
            }
            Rect { corner, size } => Ok(Self::between(corner, corner + size)),
        }
    }
}

/// As in OpenGL, only the lowest eight bits count, so -1 and 0xFFFFFFFF are all of them.
fn bits(call: &Call, index: usize) -> Result<u8> {
    call.get_or(index, 255i64).map(|mask| mask as u8)
}

fn color_mask(call: &Call) -> Result<ColorMask> {
    let first = call.get_or(0, true)?;
    Ok(ColorMask([first, call.get_or(1, first)?, call.get_or(2, first)?, call.get_or(3, first)?]))
}

fn clip_plane(call: &Call) -> Result<ClipPlane> {
    Ok(ClipPlane { point: call.get::<DVec3>(0)?, normal: call.direction(1)? })
}

pub(super) fn register(api: &mut Api) {
    register_stencil(api);

    api.section("ColorMaskState").function(
        sig!(ColorMaskState(red: bool, green: bool, blue: bool, alpha: bool) -> State; ColorMaskState(all?: bool) -> State),
        "Which channels are written. Depth and stencil are written all the same.",
        |call| Ok(make(call, StateKind::ColorMask(color_mask(call)?))),
    );
    state_class!(api, StateKind::ColorMask(mask) => mask)
        .method(
            sig!(setChannels(red: bool, green: bool, blue: bool, alpha: bool)),
            "Chooses them anew.",
            |mask, call| color_mask(call).map(|new| *mask = new),
        )
        .method(sig!(getChannels() -> array), "Those four.", |mask, _| Ok(mask.0.to_vec()));

    api.section("PolygonOffsetState").function(
        sig!(PolygonOffsetState(factor: number, units: number) -> State; PolygonOffsetState() -> State),
        "Adds `factor` times a polygon's depth slope, and `units` least steps, to its depth. -1 and -1 lift a decal off its wall.",
        |call| Ok(make(call, StateKind::PolygonOffset(PolygonOffset { factor: call.get_or(0, 0.0)?, units: call.get_or(1, 0.0)? }))),
    );
    state_class!(api, StateKind::PolygonOffset(offset) => offset)
        .field("Factor", Type::number, "What the slope is multiplied by.", |offset| &mut offset.factor)
        .field("Units", Type::number, "The steps; part of one counts as a whole one.", |offset| &mut offset.units);

    api.section("ClipPlaneState").function(
        sig!(ClipPlaneState(point: Vec3, normal: Vec3) -> State),
        "Keeps the side that the normal points to, in the world's frame. Up to eight are in force together.",
        |call| Ok(make(call, StateKind::ClipPlane(clip_plane(call)?))),
    );
    state_class!(api, StateKind::ClipPlane(plane) => plane)
        .method(sig!(setPoint(point: Vec3)), "Moves the plane.", |plane, call| {
            call.get(0).map(|point| plane.point = point)
        })
        .method(sig!(getPoint() -> Vec3), "That point.", |plane, _| Ok(plane.point.as_vec3()))
        .method(sig!(setNormal(normal: Vec3)), "Turns the plane.", |plane, call| {
            call.direction(0).map(|normal| plane.normal = normal)
        })
        .method(sig!(getNormal() -> Vec3), "That normal, of length 1.", |plane, _| Ok(plane.normal));

    api.section("ScissorState").function(
        sig!(ScissorState(rect?: Rect) -> State),
        "Keeps only the pixels in a rectangle, counted from the top left of the target. Without one, all.",
        |call| Ok(make(call, StateKind::Scissor(call.get(0)?))),
    );
    state_class!(api, StateKind::Scissor(area) => area)
        .method(sig!(setRect(rect: Rect)), "The rectangle; `()` is none.", |area, call| {
            call.get(0).map(|new| *area = new)
        })
        .method(sig!(getRect() -> Rect), "That rectangle, or `()`.", |area, _| {
            Ok(area.map(|area| Rect { corner: area.min.as_vec2(), size: area.size() }))
        });
}

fn register_stencil(api: &mut Api) {
    api.section("StencilState").function(
        sig!(StencilState() -> State),
        "The stencil test, on eight bits that start at 0. At first it passes always and keeps all.",
        |call| Ok(make(call, StateKind::Stencil(Stencil::DEFAULT))),
    );
    state_class!(api, StateKind::Stencil(stencil) => stencil)
        .method(sig!(setFunction(comparison: int, reference: int, mask?: int)), "A fragment passes where `reference & mask` compares so with `stored & mask`.", |stencil, call| {
            (stencil.function, stencil.reference, stencil.read_mask) = (call.get(0)?, call.get(1)?, bits(call, 2)?);
            Ok(())
        })
        .method(sig!(getFunction() -> int), "That comparison.", |stencil, _| Ok(stencil.function))
        .method(sig!(getReference() -> int), "That reference.", |stencil, _| Ok(stencil.reference))
        .method(sig!(getReadMask() -> int), "That mask.", |stencil, _| Ok(stencil.read_mask))
        .method(
            sig!(setOperations(stencilFails: string, depthFails: string, passes: string, face?: string)),
            "What a fragment does to the stencil in each case; with `\"front\"` or `\"back\"`, for that side of polygons only. The operations are `keep`, `zero`, `replace`, `incr`, `incr_wrap`, `decr`, `decr_wrap` and `invert`.",
            |stencil, call| {
                let (operations, face) = ([call.get(0)?, call.get(1)?, call.get(2)?], call.get_or(3, Face::Both)?);
                stencil.front = if face == Face::Back { stencil.front } else { operations };
                stencil.back = if face == Face::Front { stencil.back } else { operations };
                Ok(())
            },
        )
        .method(sig!(getOperations(face?: string) -> array), "Those three; by default the front's.", |stencil, call| {
            let operations = if call.get_or(0, Face::Front)? == Face::Back { stencil.back } else { stencil.front };
            Ok(operations.map(StencilOperation::name).to_vec())
        })
        .method(sig!(setWriteMask(mask: int)), "The bits that the operations may change; by default all.", |stencil, call| bits(call, 0).map(|mask| stencil.write_mask = mask))
        .method(sig!(getWriteMask() -> int), "That mask.", |stencil, _| Ok(stencil.write_mask));
}
