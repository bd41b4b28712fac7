//! `LightNode`, `LightingState` and `MaterialState`.

use super::nodes::{make, node_class};
use super::stage::FrameContext;
use super::states::{self, state_class};
use crate::base::{Color, Diagnostic, Lint, Result, bail};
use crate::scene::{Light, LightType, MAX_LIGHTS, Material, Node, NodeKind, State, StateKind};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::{Type, sig};

fn light_node(call: &Call) -> Result<Option<Node>> {
    match call.get::<Option<Node>>(0)? {
        Some(node) if node.type_name() != "LightNode" => {
            Err(call.blame(0, crate::script::values::expected("a LightNode", call.raw(0))))
        }
        node => Ok(node.inspect(|light| call.host.doubts.unused.note_named(light))),
    }
}

pub(super) fn register(api: &mut Api) {
    register_light(api);
    api.section("LightingState").function(
        sig!(LightingState(light?: Node) -> State),
        "Lights the subtree, beside the lights in force; eight at once, the sun included.",
        |call| Ok(states::make(call, StateKind::Lighting { light: light_node(call)?, enable: true })),
    );
    state_class!(api, StateKind::Lighting { light, .. } => light)
        .method(sig!(setLight(light: Node)), "The light; it needs no parent.", |light, call| {
            *light = light_node(call)?;
            Ok(())
        })
        .method(sig!(getLight() -> Node), "That light, or `()`.", |light, _| Ok(light.clone()));
    state_class!(api, StateKind::Lighting { enable, .. } => enable).field(
        "EnableLight",
        Type::bool,
        "`false` switches that light off for the subtree.",
        |enable| enable,
    );

    api.section("MaterialState").function(
        sig!(MaterialState(color?: Color4f) -> State),
        "A material, which replaces the vertex colours. `color` sets ambient and diffuse.",
        |call| {
            Ok(states::make(
                call,
                StateKind::Material(if call.count() == 0 {
                    Material::DEFAULT
                } else {
                    let setters = call
                        .raw(0)
                        .is_map()
                        .then_some("the rest has setters, as in MaterialState(color).setEmission(glow)");
                    Material::colored(call.get(0).map_err(|error| error.maybe_hint(setters))?)
                }),
            ))
        },
    );
    state_class!(api, StateKind::Material(material) => material)
        .field("Ambient", Type::Color4f, "What it reflects of ambient light; by default 0.2.", |material| {
            &mut material.ambient
        })
        .field("Diffuse", Type::Color4f, "What it scatters; by default 0.8. Its alpha is the surface's.", |material| {
            &mut material.diffuse
        })
        .field("Specular", Type::Color4f, "The highlight's colour; by default black.", |material| {
            &mut material.specular
        })
        .field(
            "Emission",
            Type::Color4f,
            "Light of its own; by default (0, 0, 0, 0). Its alpha adds to the diffuse alpha.",
            |material| &mut material.emission,
        )
        .method(
            sig!(setShininess(exponent: number)),
            "The highlight's exponent, held to 0..128; by default 0.",
            |material, call| {
                material.shininess = call.get::<f32>(0)?.clamp(0.0, 128.0);
                Ok(())
            },
        )
        .method(sig!(getShininess() -> number), "That exponent.", |material, _| Ok(material.shininess))
        .method(
            sig!(preMultiplyAlpha()),
            "Multiplies the ambient, diffuse and specular colours each by its alpha.",
            |material, _| {
                for Color(color) in [&mut material.ambient, &mut material.diffuse, &mut material.specular] {
                    *color = (*color * color.w).with_w(color.w);
                }
                Ok(())
            },
        );
}

fn register_light(api: &mut Api) {
    api.section("LightNode")
        .function(
            sig!(LightNode(lightType?: int) -> Node),
            "A light that shines along its −Z; by default a point. It lights nothing until a `LightingState` names it.",
            |call| {
                make(call, NodeKind::Light(Box::new(Light::new(call.get_or(0, LightType::Point)?))))
                    .inspect(|light| call.host.doubts.unused.new_light(light, call.place()))
            },
        )
        .constants::<LightType>("LightNode", "The types of light.");
    let mut class = node_class!(api, NodeKind::Light(light) => &mut **light);
    class
        .field("LightType", Type::int, "Directional, point or spot.", |light| &mut light.kind)
        .field("AmbientLightColor", Type::Color4f, "By default 0.2.", |light| &mut light.ambient)
        .field("DiffuseLightColor", Type::Color4f, "By default 0.8.", |light| &mut light.diffuse)
        .field("SpecularLightColor", Type::Color4f, "By default white.", |light| &mut light.specular)
        .method(
            sig!(setIntensity(factor: number)),
            "Multiplies the diffuse and the specular colour; by default 1.",
            |light, call| {
                call.checked(0, "at least 0", |factor: f32| factor >= 0.0).map(|factor| light.intensity = factor)
            },
        )
        .method(sig!(getIntensity() -> number), "That factor.", |light, _| Ok(light.intensity))
        .field("ConstantAttenuation", Type::number, "c in 1 / (c + l·d + q·d²); by default 1.", |light| {
            &mut light.attenuation[0]
        })
        .field("LinearAttenuation", Type::number, "l in that formula; by default 0.", |light| &mut light.attenuation[1])
        .field("QuadraticAttenuation", Type::number, "q in that formula; by default 0.", |light| {
            &mut light.attenuation[2]
        })
        .field("Cutoff", Type::number, "Half a spot's angle in degrees; by default 20.", |light| &mut light.cutoff)
        .field("Exponent", Type::number, "How fast a spot fades from its axis; by default 2.", |light| {
            &mut light.exponent
        });
    api.class::<Node>().method(
        sig!(switchOn(context?: FrameContext); switchOff(context?: FrameContext)),
        "Lights the whole scene with the light as it is now, until it is switched off.",
        |node, call| {
            call.get_or(0, FrameContext)?;
            let Some(light) = node.placed_light() else {
                bail!("only a LightNode can be switched, and this is a {}", node.type_name())
            };
            call.host.doubts.unused.note_named(node);
            let mut lights = call.host.stage.scene.switched_on.borrow_mut();
            lights.retain(|other| other.id != light.id);
            if call.context.fn_name() == "switchOn" && lights.len() < MAX_LIGHTS {
                lights.push(light);
            } else if call.context.fn_name() == "switchOn" {
                let message = format!("this light is left out: {MAX_LIGHTS} are already switched on");
                call.host.warn([Diagnostic::warning(Lint::TooManyLights, message).at(call.span())]);
            }
            Ok(())
        },
    );
}
