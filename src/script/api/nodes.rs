//! Nodes: making them, linking them, and what they carry.

use std::rc::Rc;

use rhai::Dynamic;

use crate::base::{Diagnostic, Limit, Result, bail};
use crate::scene::{Extras, Material, Mesh, Node, NodeData, NodeKind, Path, Srt, State, StateKind, Transform};
use crate::script::call::Call;
use crate::script::doubts::lost_color;
use crate::script::registry::{Api, same, whole};
use crate::script::signature::{Type, sig};
use crate::script::values::{exactly, expected, held_types};

held_types!(Node: "a node");

/// Methods of one kind of node, which work on the part of it that `$pattern` binds to `$part`.
macro_rules! node_class {
    ($api:expr, $pattern:pat => $part:expr) => {
        $api.part_of::<Node, _>(|receiver, lend| {
            if let Some(node) = receiver.read_lock::<Node>()
                && let $pattern = &mut node.data_mut().kind
            {
                lend($part);
            }
        })
    };
}
pub(super) use node_class;

fn make_room(call: &Call, more: usize) -> Result<()> {
    call.host
        .limits()
        .check(Limit::Nodes, Node::alive() + more as u64)
        .map_err(|error| error.within("the number of nodes"))
}

pub(super) fn make(call: &Call, kind: NodeKind) -> Result<Node> {
    if kind.is_drawn() && call.host.stage.first_drawn.get().is_none() {
        call.host.stage.first_drawn.set(Some(call.place()));
    }
    make_room(call, 1).map(|()| Node::new(kind, call.span()))
}

fn duplicate(original: &Node, call: &Call) -> Result<Node> {
    make_room(call, original.subtree().count())?;
    // Its copies may be the ones that shine.
    original.subtree().for_each(|node| call.host.doubts.unused.note_named(&node));
    let copy = original.duplicate(call.span().as_ref());
    copy.subtree().for_each(|node| call.host.keep_playing(&node));
    copy.subtree().filter(|node| node.data().extras.is_some()).for_each(|node| call.host.cycles.entangle(&node));
    Ok(copy)
}

fn edit_extras<T>(node: &Node, call: &Call, edit: impl FnOnce(&mut Extras) -> T) -> T {
    if node.data().extras.is_none() {
        call.host.cycles.entangle(node);
    }
    edit(node.data_mut().extras.get_or_insert_default())
}

fn attribute(node: &Node, name: &str) -> Option<Dynamic> {
    node.data().extras.as_ref()?.attributes.get(name)?.downcast_ref::<Dynamic>().cloned()
}

fn prototype(node: &Node) -> Option<Node> {
    node.data().extras.as_ref()?.prototype.clone()
}

fn add_child(parent: &Node, child: &Node, call: &Call) -> Result<()> {
    parent.add_child(child).map(|()| child.edit_label(|label| label.added_at = call.span()))
}

fn add_state(node: &Node, state: &State, call: &Call) {
    // A light that carries its own LightingState is a cycle.
    if matches!(node.data().kind, NodeKind::Light(_))
        && matches!(state.data().kind, StateKind::Lighting { .. } | StateKind::Group(_))
    {
        call.host.cycles.entangle(node);
    }
    // In a callback it may be a highlight that is taken off again.
    if !call.host.stage.is_in_frame() {
        call.host.warn(lost_color(node, state));
    }
    node.add_state(state);
}

/// A material that other nodes share is left to them.
fn set_color(node: &Node, call: &Call) -> Result<()> {
    let (color, mut data) = (call.color()?, node.data_mut());
    let own = match &mut data.kind {
        NodeKind::Light(light) => Some(&mut light.diffuse),
        NodeKind::Text(text) => Some(&mut text.color),
        NodeKind::Line(line) => Some(&mut line.color),
        _ => None,
    };
    if let Some(own) = own {
        *own = color;
        return Ok(());
    }
    let recolored = |state: &State| {
        let mut own = state.data().clone();
        let material = match &mut own.kind {
            StateKind::Material(material) => material,
            StateKind::Physical(physical) => &mut physical.base,
            _ => return None,
        };
        (material.ambient, material.diffuse) = (color, color);
        let copy = super::states::make(call, own.kind.clone());
        copy.data_mut().in_environment = own.in_environment;
        own.active.then_some(copy)
    };
    let mut has_one = false;
    for state in data.states.iter_mut().rev() {
        let Some(copy) = recolored(state) else { continue };
        (*state, has_one) = (copy, true);
        if state.data().in_environment.is_none() {
            break;
        }
    }
    data.states.extend((!has_one).then(|| super::states::make(call, StateKind::Material(Material::colored(color)))));
    Ok(())
}

fn remove_child(parent: &Node, child: &Node) {
    if child.parent().as_ref() == Some(parent) {
        child.detach();
    }
}

fn remove_state(node: &Node, state: &State) {
    node.data_mut().states.retain(|other| other != state);
}

fn neither(call: &Call) -> Diagnostic {
    let hint = match crate::script::api::type_name(call.raw(0)) {
        "Mesh" => Some("wrap it: GeometryNode(mesh)"),
        "MeshBuilder" => Some("build it and wrap it: GeometryNode(builder.buildMesh())"),
        "Shader" => Some("wrap it: ShaderState(shader)"),
        "Texture" | "Image" => Some("wrap it: TextureState(texture)"),
        "()" => Some("a function gives back its last expression only if no `;` follows it"),
        _ => None,
    };
    call.blame(0, expected("a node or a state", call.raw(0))).maybe_hint(hint)
}

pub(super) fn register(api: &mut Api) {
    register_common(api);
    api.section("ListNode").function(
        sig!(ListNode() -> Node),
        "A node that holds children and draws them in the order they were added.",
        |call| make(call, NodeKind::List),
    );
    api.class::<Node>()
        .method(
            sig!(addChild(child: Node)),
            "Appends a child. It leaves its former parent and keeps its relative transformation.",
            |node, call| add_child(node, &call.get(0)?, call),
        )
        .method(sig!(removeChild(child: Node)), "Removes a child, if it is one.", |node, call| {
            remove_child(node, &call.get(0)?);
            Ok(())
        })
        .method(sig!(countChildren() -> int), "The number of children.", |node, _| Ok(node.data().children().len()))
        .method(sig!(getChild(index: int) -> Node), "A child, counted from 0.", |node, call| {
            let (index, data) = (call.get::<u32>(0)?, node.data());
            data.children().get(index as usize).cloned().ok_or_else(|| {
                Diagnostic::new(format!("there is no child {index}: the node has {}", data.children().len()))
            })
        });

    api.section("GeometryNode").function(
        sig!(GeometryNode(mesh?: Mesh) -> Node),
        "A leaf that draws a mesh. Meshes are shared, not copied.",
        |call| {
            let hint = || match crate::script::api::type_name(call.raw(0)) {
                "MeshBuilder" => Some("call buildMesh() on the builder"),
                "ListNode" => Some("loadModel gives a node already; loadMesh gives a mesh"),
                _ => None,
            };
            make(
                call,
                NodeKind::Geometry(
                    (call.count() > 0).then(|| call.get(0)).transpose().map_err(|error| error.maybe_hint(hint()))?,
                ),
            )
        },
    );
    node_class!(api, NodeKind::Geometry(mesh) => mesh)
        .field::<Option<Mesh>>("Mesh", Type::Mesh, "The mesh, or `()`.", |mesh| mesh)
        .method(sig!(hasMesh() -> bool), "Whether there is one.", |mesh, _| Ok(mesh.is_some()));
    register_path(api);
}

fn register_common(api: &mut Api) {
    api.section("Node")
        .class::<Node>()
        .method(sig!("+="(b: Node | State)), "Appends a child or a state.", |node, call| {
            match (exactly::<Node>(call.raw(0)), exactly::<State>(call.raw(0))) {
                (Some(child), _) => add_child(node, &child, call)?,
                (_, Some(state)) => add_state(node, &state, call),
                _ => return Err(neither(call)),
            }
            Ok(Dynamic::UNIT)
        })
        .method(
            sig!("-="(b: Node | State)),
            "Removes a child, or every occurrence of a state. One that is not there is no error.",
            |node, call| {
                match (exactly::<Node>(call.raw(0)), exactly::<State>(call.raw(0))) {
                    (Some(child), _) => remove_child(node, &child),
                    (_, Some(state)) => remove_state(node, &state),
                    _ => return Err(neither(call)),
                }
                Ok(Dynamic::UNIT)
            },
        )
        .method(sig!(addState(state: State)), "Appends a state.", |node, call| {
            add_state(node, &call.get(0)?, call);
            Ok(())
        })
        .method(
            sig!(setColor(color: Color4f); setColor(r: number, g: number, b: number, a?: number)),
            "Gives it a material of its own in that colour: a copy of the one that it has, if it has one. For a light, text or a line, their colour.",
            |node, call| set_color(node, call),
        )
        .method(sig!(removeState(state: State)), "Removes every occurrence of a state.", |node, call| {
            remove_state(node, &call.get(0)?);
            Ok(())
        })
        .method(sig!(removeStates()), "Removes all states.", |node, _| {
            drop(std::mem::take(&mut node.data_mut().states));
            Ok(())
        })
        .method(sig!(getStates() -> array), "The node's own states.", |node, _| Ok(node.data().states.clone()))
        .method(sig!(hasStates() -> bool), "Whether it has any.", |node, _| Ok(!node.data().states.is_empty()))
        .method(sig!(getParent() -> Node), "The parent, or `()`.", |node, _| Ok(node.parent()))
        .method(sig!(hasParent() -> bool), "Whether it has one.", |node, _| Ok(node.parent().is_some()))
        .method(sig!(setName(name: string)), "Names it for the inspector, `explain` and warnings.", |node, call| {
            call.get(0).map(|name| node.edit_label(|label| label.name = name))
        })
        .method(sig!(getId() -> int), "The number that the `id` channel holds where it shows.", |node, call| {
            Ok(node.data().label.id.saturating_sub(call.host.stage.scene.root.data().label.id) as i64)
        })
        .method(sig!(getName() -> string), "The name; empty unless set.", |node, _| Ok(node.data().label.name.clone()))
        .method(sig!(getTypeName() -> string), "Such as `\"GeometryNode\"`.", |node, _| Ok(node.type_name()))
        .method(
            sig!(setRenderOrder(order: int)),
            "Below a `TransparencyRenderer`, lower orders draw first, whatever their depth. Descendants inherit it.",
            |node, call| call.get(0).map(|order| node.data_mut().render_order = Some(order)),
        )
        .method(sig!(getRenderOrder() -> int), "That order; 0 unless set.", |node, _| {
            Ok(node.data().render_order.unwrap_or(0))
        })
        .method(
            sig!(clone() -> Node),
            "Copies the subtree. Meshes and states are shared; the copy has no parent and no id.",
            |node, call| duplicate(node, call),
        )
        .method(sig!(getPrototype() -> Node), "What an instance was made from, or `()`.", |node, _| Ok(prototype(node)))
        .method(sig!(isInstance() -> bool), "Whether it has a prototype.", |node, _| Ok(prototype(node).is_some()))
        .method(sig!(setNodeAttribute(name: string, value: any)), "Keeps a value with the node.", |node, call| {
            let (name, value) = (call.get(0)?, Rc::new(call.get::<Dynamic>(1)?));
            edit_extras(node, call, |extras| extras.attributes.insert(name, value));
            Ok(())
        })
        .method(sig!(unsetNodeAttribute(name: string)), "Forgets that value.", |node, call| {
            call.get::<String>(0).map(|name| drop(edit_extras(node, call, |extras| extras.attributes.remove(&name))))
        })
        .method(sig!(getNodeAttribute(name: string) -> any), "The node's own value, or `()`.", |node, call| {
            Ok(attribute(node, &call.get::<String>(0)?))
        })
        .method(
            sig!(findNodeAttribute(name: string) -> any),
            "The node's own value, else its prototype's, else `()`.",
            |node, call| {
                let name = call.get::<String>(0)?;
                Ok(attribute(node, &name).or_else(|| attribute(&prototype(node)?, &name)))
            },
        )
        .basics(same, |node| format!("{}({})", node.type_name(), node.data().label.name));
    api.part_of::<Node, NodeData>(|receiver, lend| whole::<Node>(receiver, &mut |node| lend(&mut node.data_mut())))
        .method(sig!(activate()), "Shows it again.", |data, _| {
            data.active = true;
            Ok(())
        })
        .method(sig!(deactivate()), "Hides the subtree. An inactive light is off.", |data, _| {
            data.active = false;
            Ok(())
        })
        .method(sig!(isActive() -> bool), "Whether it is shown.", |data, _| Ok(data.active))
        .field(
            "RenderingLayers",
            Type::int,
            "Eight bits, by default 1. The subtree is skipped unless they overlap the frame context's.",
            |data| &mut data.layers,
        )
        .method(
            sig!(setOpacity(opacity: number)),
            "Multiplies the alpha of the whole subtree; from 0 to 1.",
            |data, call| {
                data.opacity = call.get::<f32>(0)?.clamp(0.0, 1.0);
                Ok(())
            },
        )
        .method(sig!(getOpacity() -> number), "That factor.", |data, _| Ok(data.opacity));
    api.function(
        sig!(Node::createInstance(prototype: Node) -> Node),
        "A clone that remembers its prototype. Later edits do not carry over.",
        |call| {
            let original: Node = call.get(0)?;
            let instance = duplicate(&original, call)?;
            for (copy, source) in instance.subtree().zip(original.subtree()) {
                edit_extras(&copy, call, |extras| *extras = Extras { prototype: Some(source), ..Extras::default() });
            }
            Ok(instance)
        },
    )
    .function(sig!(destroy(node: Node)), "Takes a node from its parent and dismantles its subtree.", |call| {
        let node: Node = call.get(0)?;
        node.subtree().for_each(|node| super::stage::unregister(call, &node));
        node.dismantle();
        Ok(())
    })
    .function(
        sig!(changeParentKeepTransformation(child: Node, parent: Node)),
        "Moves a node to another parent without moving it in the world.",
        |call| {
            let (child, parent): (Node, Node) = (call.get(0)?, call.get(1)?);
            let relative = Transform::from_matrix(crate::scene::inverse(parent.world_matrix())? * child.world_matrix());
            add_child(&parent, &child, call)?;
            child.edit_transform(|transform| *transform = relative)
        },
    );
}

fn register_path(api: &mut Api) {
    fn pose(path: &Path, call: &Call) -> Result<Srt> {
        path.pose_at(call.get(0)?).ok_or_else(|| Diagnostic::new("the path has no waypoints"))
    }
    api.section("PathNode").function(
        sig!(PathNode() -> Node),
        "Poses over time, for a camera or any node to follow.",
        |call| make(call, NodeKind::Path(Path::new())),
    );
    node_class!(api, NodeKind::Path(path) => path)
        .method(
            sig!(createWaypoint(pose: SRT, time: number)),
            "Adds a waypoint, or replaces the one at that time.",
            |path, call| {
                path.insert(call.get(1)?, call.get(0)?);
                Ok(())
            },
        )
        .method(sig!(closeLoop(time: number)), "Repeats the first waypoint at this time.", |path, call| {
            match path.waypoints().first() {
                Some(&(_, first)) => {
                    path.insert(call.get(0)?, first);
                    Ok(())
                }
                None => bail!("the path has no waypoints"),
            }
        })
        .method(sig!(countWaypoints() -> int), "The number of waypoints.", |path, _| Ok(path.waypoints().len()))
        .method(sig!(getMaxTime() -> number), "The last waypoint's time.", |path, _| Ok(path.max_time()))
        .method(
            sig!(setLooping(looping: bool)),
            "Whether time wraps round, as it does by default, or stops at the ends.",
            |path, call| {
                path.looping = call.get(0)?;
                Ok(())
            },
        )
        .method(sig!(isLooping() -> bool), "That switch.", |path, _| Ok(path.looping))
        .method(
            sig!(getPosition(time: number) -> SRT),
            "The pose at a time, blended linearly between its neighbours.",
            |path, call| pose(path, call),
        );
    api.class::<Node>().method(
        sig!(getWorldPosition(time: number) -> SRT),
        "That pose, with the path node's own transformation.",
        |node, call| match &node.data().kind {
            NodeKind::Path(path) => {
                Ok(Transform::from_matrix(node.world_matrix() * pose(path, call)?.to_transform().matrix()).to_srt())
            }
            _ => bail!("only a PathNode's `getWorldPosition` takes a time"),
        },
    );
}
