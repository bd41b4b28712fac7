//! The scene as a whole: what is shown, from where, and on what.

use crate::base::{Diagnostic, Lint, Result};
use crate::scene::{Node, Scene};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::held_types;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct SceneManager;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct FrameContext;

/// PADrend's functions take one, and have no use for it here.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct RenderingContext;

held_types!(SceneManager: "the scene manager", FrameContext: "frameContext", RenderingContext: "renderingContext");

pub(super) fn unregister(call: &Call, node: &Node) {
    let ids = &mut *call.host.stage.ids.borrow_mut();
    ids.names.remove(&node.data().label.id).and_then(|name| ids.nodes.remove(&name));
}

fn register_node(call: &Call) -> Result<String> {
    let node: Node = call.get(call.count() - 1)?;
    let known = |name: &String| call.host.stage.ids.borrow().nodes.get(name).cloned();
    let name = match call.count() {
        2 => call.get(0)?,
        _ => (call.host.stage.ids.borrow().nodes.len()..)
            .map(|number| format!("${number}"))
            .find(|name| known(name).is_none())
            .unwrap_or_default(),
    };
    known(&name).into_iter().chain([node.clone()]).for_each(|former| unregister(call, &former));
    let mut ids = call.host.stage.ids.borrow_mut();
    ids.names.insert(node.data().label.id, name.clone());
    ids.nodes.insert(name.clone(), node);
    Ok(name)
}

pub(super) fn register(api: &mut Api) {
    api.section("Scene")
        .function(sig!(selectScene(scene: Node)), "Shows a node and its subtree; `()` shows none.", |call| {
            call.get::<Option<Node>>(0)?.map_or_else(
                || {
                    call.host.stage.scene.deselect();
                    Ok(())
                },
                |node| call.host.stage.scene.select(&node),
            )
        })
        .function(
            sig!(registerScene(scene: Node)),
            "Lists a scene. The first one listed is shown if none is selected.",
            |call| {
                let (node, mut listed) = (call.get(0)?, call.host.stage.listed_scenes.borrow_mut());
                if !listed.contains(&node) {
                    listed.push(node);
                }
                drop(listed);
                call.host.select_listed_scene()
            },
        )
        .function(sig!(getCurrentScene() -> Node), "The selected scene, or `()`.", |call| {
            Ok(call.host.stage.scene.selected())
        })
        .function(
            sig!(getRootNode() -> Node),
            "The root, which holds the sun, the dolly and the selected scene.",
            |call| Ok(call.host.stage.scene.root.clone()),
        )
        .function(
            sig!(getDefaultLight() -> Node),
            "The sun: directional, shining from (1, 1, 1). `deactivate()` turns it off.",
            |call| Ok(call.host.stage.scene.sun.clone()),
        )
        .function(sig!(getOverlay() -> Node), "A `ListNode` that is drawn last, in picture units from the top left, with y down. Later nodes lie over earlier ones.", |call| Ok(call.host.stage.scene.overlay.clone()))
.function(sig!(getPictureSize() -> Vec2), "In picture units: pixels at the configured size, whatever the output's height.", |call| Ok(call.host.picture_size()))
.function(sig!(getDolly() -> Node), "The default camera's parent.", |call| {
            Ok(call.host.stage.scene.dolly.clone())
        })
        .function(
            sig!(getActiveCamera() -> Node),
            "The camera. Until a script moves or replaces it, it frames the scene once.",
            |call| Ok(call.host.stage.scene.camera()),
        )
        .function(sig!(setActiveCamera(camera: Node)), "Looks through another camera. It needs no parent.", |call| {
            call.host.stage.scene.set_camera(&call.get(0)?)
        })
        .function(
            sig!(frameScene(subject?: Node)),
            "Moves the active camera to where it sees all of a node, or of the scene, as it is now.",
            |call| {
                let (scene, aspect) = (&call.host.stage.scene, call.host.settings().render_options().aspect());
                Scene::frame(&scene.camera(), &call.get_or(0, scene.root.clone())?, aspect)
            },
        )
        .function(
            sig!(setBGColor(color: Color4f); setBGColor(r: number, g: number, b: number, a?: number)),
            "The background; by default (0.5, 0.5, 0.5, 1).",
            |call| super::colors::from_arguments(call).map(|color| call.host.stage.scene.set_background(color)),
        )
        .function(sig!(getBGColor() -> Color4f), "That colour.", |call| Ok(call.host.stage.scene.background.get()))
        .function(
            sig!(allow(...warnings: string)),
            "Silences warnings by name, for a script that shows a mistake on purpose.",
            |call| {
                (0..call.count()).try_for_each(|index| {
                    let name: String = call.get(index)?;
                    name.parse::<Lint>()
                        .map(|lint| call.host.warnings.borrow_mut().allow(lint))
                        .map_err(|error: Diagnostic| call.blame(index, error))
                })
            },
        );

    api.section("SceneManager")
        .function(
            sig!(getSceneManager() -> SceneManager),
            "The keeper of ids. Each id names one node, and each node has at most one.",
            |_| Ok(SceneManager),
        )
        .class::<SceneManager>()
        .method(
            sig!(registerNode(id: string, node: Node) -> string; registerNode(node: Node) -> string),
            "Gives a node an id, or makes one up. The newest registration wins.",
            |_, call| register_node(call),
        )
        .method(sig!(getRegisteredNode(id: string) -> Node), "The node, or `()`.", |_, call| {
            Ok(call.host.stage.ids.borrow().nodes.get(&call.get::<String>(0)?).cloned())
        })
        .method(sig!(getNameOfRegisteredNode(node: Node) -> string), "The id, or `()`.", |_, call| {
            Ok(call.host.stage.ids.borrow().names.get(&call.get::<Node>(0)?.data().label.id).cloned())
        })
        .method(sig!(unregisterNode(id: string)), "Forgets an id.", |_, call| {
            let node = call.host.stage.ids.borrow().nodes.get(&call.get::<String>(0)?).cloned();
            node.iter().for_each(|node| unregister(call, node));
            Ok(())
        });

    api.section("FrameContext")
        .values("", vec![("frameContext", rhai::Dynamic::from(FrameContext))], "The one frame context.")
        .values(
            "",
            vec![("renderingContext", rhai::Dynamic::from(RenderingContext))],
            "For the calls of PADrend's that take one. It does nothing.",
        )
        .class::<FrameContext>()
        .method(sig!(getCamera() -> Node), "The active camera.", |_, call| Ok(call.host.stage.scene.camera()))
        .method(sig!(setCamera(camera: Node)), "Looks through another camera.", |_, call| {
            call.host.stage.scene.set_camera(&call.get(0)?)
        })
        .method(
            sig!(setRenderingLayers(mask: int)),
            "Draws only the nodes and states whose layers overlap these eight bits; by default 1.",
            |_, call| {
                call.host.stage.scene.layers.set(call.get(0)?);
                Ok(())
            },
        )
        .method(sig!(getRenderingLayers() -> int), "That mask.", |_, call| Ok(call.host.stage.scene.layers.get()));
}
