//! What all states share, and the small ones.

use std::rc::Rc;

use rhai::Dynamic;

use crate::base::{Result, bail};
use crate::scene::{
    AlphaTest, Comparison, CullMode, Depth, Hook, Node, PointStyle, PolygonMode, Sorting, State, StateData, StateKind,
    StateResult, Transparency,
};
use crate::script::call::Call;
use crate::script::registry::{Api, Class, same, whole};
use crate::script::signature::{Type, sig};
use crate::script::values::{FromValue, exactly, held_types};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct PolygonModeParameters(PolygonMode);

held_types!(State: "a state", AlphaTest: "AlphaTestParameters", PolygonModeParameters: "PolygonModeParameters");

/// Methods of one kind of state, which work on the part of it that `$pattern` binds to `$part`.
macro_rules! state_class {
    ($api:expr, $pattern:pat => $part:expr) => {
        $api.part_of::<State, _>(|receiver, lend| {
            if let Some(state) = receiver.read_lock::<State>()
                && let $pattern = &mut state.data_mut().kind
            {
                lend($part);
            }
        })
    };
}
pub(super) use state_class;

pub(super) fn make(call: &Call, kind: StateKind) -> State {
    let state = State::new(kind);
    state.data_mut().span = call.span();
    state
}

pub(super) fn register(api: &mut Api) {
    api.section("State")
        .part_of::<State, StateData>(|receiver, lend| {
            whole::<State>(receiver, &mut |state| lend(&mut state.data_mut()))
        })
        .method(sig!(activate()), "Lets it act again.", |data, _| {
            data.active = true;
            Ok(())
        })
        .method(sig!(deactivate()), "Makes it as if it were not there.", |data, _| {
            data.active = false;
            Ok(())
        })
        .method(sig!(isActive() -> bool), "Whether it acts.", |data, _| Ok(data.active))
        .method(sig!(getTypeName() -> string), "Such as `\"BlendingState\"`.", |data, _| Ok(data.kind.type_name()))
        .field(
            "RenderingLayers",
            Type::int,
            "Eight bits, by default 1. It is skipped unless they overlap the frame context's.",
            |data| &mut data.layers,
        );
    api.class::<State>()
        .method(sig!(clone() -> State), "A copy that can be edited on its own.", |state, call| {
            let copy = state.duplicate();
            copy.data_mut().span = call.span();
            Ok(copy)
        })
        .basics(same, |state| format!("{}()", state.data().kind.type_name()));
    register_tests(api);
    register_rasterising(api);
    register_group(api);
    register_scripted(api);

    api.section("TransparencyRenderer").function(
        sig!(TransparencyRenderer(method?: string) -> State),
        "Draws the subtree's opaque nodes first, then its translucent ones by `\"sorted\"` (the default), `\"weighted\"` or `\"exact\"`.",
        |call| Ok(make(call, StateKind::Transparency(Sorting { method: call.get_or(0, Transparency::Sorted)?, premultiplied: false }))),
    );
    state_class!(api, StateKind::Transparency(sorting) => sorting)
        .method(sig!(setMethod(method: string)), "Changes the method. `\"off\"` draws in tree order.", |sorting, call| { sorting.method = call.get(0)?; Ok(()) })
        .method(sig!(getMethod() -> string), "The method.", |sorting, _| Ok(sorting.method.name()))
        .field("UsePremultipliedAlpha", Type::bool, "Whether nodes without a `BlendingState` blend as `\"premultiplied\"` and not as `\"alpha\"`; by default not.", |sorting| {
            &mut sorting.premultiplied
        });
}

fn alpha_test_fields(class: &mut Class<AlphaTest>) {
    class.field("Mode", Type::int, "How alpha is compared with the reference.", |test| &mut test.mode).field(
        "ReferenceValue",
        Type::number,
        "What it is compared with.",
        |test| &mut test.reference,
    );
}

fn register_tests(api: &mut Api) {
    let alpha_test = |call: &Call| match exactly(call.raw(0)) {
        Some(parameters) => Ok(parameters),
        None => Ok(AlphaTest { mode: call.get_or(0, Comparison::Always)?, reference: call.get_or(1, 0.0)? }),
    };
    api.section("AlphaTestState")
        .function(
            sig!(
                AlphaTestState(mode?: int, reference?: number) -> State;
                AlphaTestState(parameters: AlphaTestParameters) -> State
            ),
            "Keeps only the fragments whose alpha compares so with the reference; by default all.",
            move |call| Ok(make(call, StateKind::AlphaTest(alpha_test(call)?))),
        )
        .constants::<Comparison>("Comparison", "The comparisons of the alpha test and the depth test.");
    alpha_test_fields(state_class!(api, StateKind::AlphaTest(test) => test).field(
        "Parameters",
        Type::AlphaTestParameters,
        "Both at once, as a copy.",
        |test| test,
    ));
    api.section("AlphaTestParameters").function(
        sig!(AlphaTestParameters(mode?: int, reference?: number) -> AlphaTestParameters),
        "An alpha test as a value.",
        alpha_test,
    );
    alpha_test_fields(
        api.class::<AlphaTest>().basics(same, |test| format!("AlphaTestParameters({}, {})", test.mode, test.reference)),
    );

    api.section("DepthState").function(
        sig!(DepthState(test?: bool, function?: int, mask?: bool) -> State),
        "The depth test; by default on, `LESS`, and writing.",
        |call| {
            let depth = Depth {
                test: call.get_or(0, true)?,
                function: call.get_or(1, Comparison::Less)?,
                mask: call.get_or(2, true)?,
            };
            Ok(make(call, StateKind::Depth(depth)))
        },
    );
    state_class!(api, StateKind::Depth(depth) => depth)
        .field(
            "Test",
            Type::bool,
            "Whether depth is tested. As in OpenGL, without the test nothing is written either.",
            |depth| &mut depth.test,
        )
        .field("Function", Type::int, "How a fragment's depth must compare with the stored one.", |depth| {
            &mut depth.function
        })
        .field("Mask", Type::bool, "Whether depth is written.", |depth| &mut depth.mask);
}

fn register_rasterising(api: &mut Api) {
    api.section("CullFaceState")
        .function(
            sig!(CullFaceState(mode?: int) -> State),
            "Drops triangles by the side they show; by default their backs. Without one, nothing is culled.",
            |call| Ok(make(call, StateKind::CullFace { enabled: true, mode: call.get_or(0, CullMode::Back)? })),
        )
        .constants::<CullMode>("", "The cull modes.");
    state_class!(api, StateKind::CullFace { mode, .. } => mode).field(
        "CullMode",
        Type::int,
        "Which side is dropped.",
        |mode| mode,
    );
    state_class!(api, StateKind::CullFace { enabled, .. } => enabled).field(
        "CullingEnabled",
        Type::bool,
        "`false` turns culling off for the subtree.",
        |enabled| enabled,
    );

    let polygon_mode = |call: &Call| {
        exactly(call.raw(0)).map_or_else(|| call.get_or(0, PolygonMode::Fill), |PolygonModeParameters(mode)| Ok(mode))
    };
    api.section("PolygonModeState").function(
        sig!(PolygonModeState(mode?: int | PolygonModeParameters) -> State),
        "Draws triangles filled, as their edges, or as their corners.",
        move |call| Ok(make(call, StateKind::PolygonMode(polygon_mode(call)?))),
    );
    state_class!(api, StateKind::PolygonMode(mode) => mode)
        .field("Mode", Type::int, "The mode; by default `FILL`.", |mode| mode)
        .method(sig!(setParameters(parameters: PolygonModeParameters)), "The mode, from a value.", move |mode, call| {
            *mode = polygon_mode(call)?;
            Ok(())
        })
        .method(sig!(getParameters() -> PolygonModeParameters), "The mode as a value.", |mode, _| {
            Ok(PolygonModeParameters(*mode))
        });
    api.section("PolygonModeParameters")
        .function(
            sig!(PolygonModeParameters(mode?: int) -> PolygonModeParameters),
            "A polygon mode as a value.",
            move |call| polygon_mode(call).map(PolygonModeParameters),
        )
        .constants::<PolygonMode>("PolygonModeParameters", "The polygon modes.")
        .class::<PolygonModeParameters>()
        .field("Mode", Type::int, "The mode.", |parameters| &mut parameters.0)
        .basics(same, |parameters| format!("PolygonModeParameters({})", parameters.0));

    let size = |call: &Call| call.checked(0, "a size above 0", |size: f32| size > 0.0);
    api.section("PointParameterState").function(
        sig!(PointParameterState(size?: number) -> State),
        "How points are drawn; by default as squares of one pixel.",
        move |call| {
            Ok(make(
                call,
                StateKind::Point(PointStyle { size: if call.count() > 0 { size(call)? } else { 1.0 }, smooth: false }),
            ))
        },
    );
    state_class!(api, StateKind::Point(style) => style)
        .method(sig!(setSize(pixels: number)), "The width of a point.", move |style, call| {
            style.size = size(call)?;
            Ok(())
        })
        .method(sig!(getSize() -> number), "That width.", |style, _| Ok(style.size))
        .method(sig!(setPointSmoothingEnabled(round: bool)), "Whether points are round.", |style, call| {
            style.smooth = call.get(0)?;
            Ok(())
        })
        .method(sig!(isPointSmoothingEnabled() -> bool), "That switch.", |style, _| Ok(style.smooth));
}

fn register_group(api: &mut Api) {
    fn edit(group: &State, change: impl FnOnce(&mut Vec<State>)) {
        if let StateKind::Group(members) = &mut group.data_mut().kind {
            change(members);
        }
    }
    api.section("GroupState").function(
        sig!(GroupState() -> State),
        "Several states as one, enabled in order.",
        |call| Ok(make(call, StateKind::Group(Vec::new()))),
    );
    let only_groups = |receiver: &mut Dynamic, lend: &mut dyn FnMut(&mut State)| {
        exactly::<State>(receiver)
            .filter(|state| matches!(state.data().kind, StateKind::Group(_)))
            .iter_mut()
            .for_each(lend);
    };
    api.part_of::<State, State>(only_groups)
        .method(sig!(addState(state: State); "+="(b: State)), "Appends a member.", |group, call| {
            let member: State = call.get(0)?;
            if member == *group || (group.data().was_grouped && member.with_members().contains(group)) {
                bail!("this would make a cycle: a GroupState cannot hold itself");
            }
            member.data_mut().was_grouped = true;
            edit(group, |members| members.push(member));
            Ok(())
        })
        .method(
            sig!(removeState(state: State); "-="(b: State)),
            "Removes every occurrence of a member.",
            |group, call| {
                call.get::<State>(0).map(|member| edit(group, |members| members.retain(|other| *other != member)))
            },
        );
    state_class!(api, StateKind::Group(members) => members).method(
        sig!(getStates() -> array),
        "The members.",
        |members, _| Ok(members.clone()),
    );
}

/// Wraps the closure at `index`; `read` turns what it gives into the hook's answer.
fn hook<T: 'static>(call: &Call, index: usize, read: fn(&Dynamic) -> Result<T>) -> Result<Hook<T>> {
    call.host.stage.has_hooks.set(true);
    let callback = call.callback(index)?;
    Ok(Rc::new(move |node: &Node| {
        let answer = callback.call(vec![Dynamic::from(node.clone()), Dynamic::from(super::stage::FrameContext)])?;
        read(&answer).map_err(|error| error.within("what the closure gives back").at(callback.span.clone()))
    }))
}

/// A closure that ends in a setter gives that setter's receiver without meaning to.
fn meant<T: FromValue>(answer: &Dynamic) -> Result<Option<T>> {
    if answer.is_variant() { Ok(None) } else { Option::from_value(answer) }
}

fn register_scripted(api: &mut Api) {
    api.section("ScriptedState")
        .function(
            sig!(ScriptedState(enable: closure, disable?: closure) -> State),
            "Calls `enable(node)` before the node is drawn, and `disable(node)` after. `enable` may give a result; nothing means `STATE_OK`.",
            |call| {
                let enable = hook(call, 0, |answer| Ok(meant(answer)?.unwrap_or(StateResult::Ok)))?;
                Ok(make(call, StateKind::Scripted { enable, disable: (call.count() > 1).then(|| hook(call, 1, |_| Ok(()))).transpose()? }))
            },
        )
        .constants::<StateResult>("", "Go on; go on without `disable`; ignore the node's later states; skip the node and its subtree.");
    let channels = ["DEFAULT_CHANNEL", "APPROXIMATION_CHANNEL"];
    api.section("ScriptedNodeRendererState")
        .function(
            sig!(
                ScriptedNodeRendererState(display: closure) -> State;
                ScriptedNodeRendererState(channel: string, display: closure) -> State
            ),
            "Offers each descendant to `display(node)`, innermost renderer first. Nothing means `PASS_ON`. Only the default channel is drawn.",
            move |call| {
                let default_channel = call.count() == 1 || call.get::<String>(0)? == channels[0];
                let display = hook(call, call.count() - 1, |answer| Ok(meant(answer)?.unwrap_or(true)))?;
                Ok(make(call, StateKind::NodeRenderer { display, default_channel }))
            },
        )
        .values("FrameContext", vec![("PASS_ON", true.into()), ("NODE_HANDLED", false.into())], "Draw the node as usual; or leave it and its subtree out.")
        .values("", vec![("PASS_ON", true.into()), ("NODE_HANDLED", false.into())], "The same.")
        .values("FrameContext", channels.map(|name| (name, name.into())).to_vec(), "The channels.");
}
