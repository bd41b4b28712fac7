//! The pointer, the keys, and `pick`.

use glam::Vec2;
use rhai::{Dynamic, Map};

use crate::base::Result;
use crate::scene::{Clear, Drawing, FrameTime, Subject};
use crate::script::call::Call;
use crate::script::input::{Occasion, Takes};
use crate::script::input_log::key_named;
use crate::script::registry::Api;
use crate::script::signature::sig;
use crate::script::values::IntoValue;

fn take(call: &Call, is_key: bool) {
    call.host.input.takes.update(|takes| Takes { pointer: takes.pointer || !is_key, keys: takes.keys || is_key });
}

fn listen(call: &Call, occasion: Occasion) -> Result<()> {
    take(call, occasion == Occasion::Key);
    call.callback(0).map(|callback| call.host.input.listeners.borrow_mut().push((occasion, callback)))
}

fn pick(call: &Call) -> Result<Option<Map>> {
    let (host, share) = (call.host, Vec2::new(call.get(0)?, call.get(1)?) / call.host.picture_size());
    let (scene, options) = (&host.stage.scene, host.settings().render_options());
    scene.frame_once(None, options.aspect())?;
    let frame = host.flatten_shapes(&Drawing {
        clear: Clear::Nothing,
        ..Drawing::new(Subject::Scene { node: None, layers: None }, None)
    })?;
    Ok(crate::draw_list::pick(&frame, &options, share).map(|picked| {
        let node = scene.overlay.subtree().chain(scene.root.subtree()).find(|node| node.data().label.id == picked.id);
        let entries: [(&str, Dynamic); 4] = [
            ("node", node.into_value()),
            ("position", picked.position.into_value()),
            ("normal", picked.normal.into_value()),
            ("instance", picked.instance.into_value()),
        ];
        entries.into_iter().map(|(key, value)| (key.into(), value)).collect()
    }))
}

pub(super) fn register(api: &mut Api) {
    api.section("Frame")
        .class::<FrameTime>()
        .method(
            sig!(mouse() -> map; "get$mouse"() -> map),
            "`x` and `y` in picture units from the top left, and `down`; also `frame.mouse`.",
            |_, call| {
                take(call, false);
                Ok(call.host.mouse())
            },
        )
        .method(
            sig!(isKeyDown(key: string) -> bool),
            "Such as `\"a\"`, `\"1\"`, `\"space\"`, `\"left\"` or `\"enter\"`.",
            |_, call| {
                take(call, true);
                Ok(call.host.input.held.borrow().keys.contains(&key_named(&call.get::<String>(0)?)?))
            },
        );
    api.section("Input")
.function(sig!(onClick(callback: closure)), "Calls `callback(event)` when the button goes down, before that frame's `onFrame`. The event has `x` and `y`.", |call| listen(call, Occasion::Click))
.function(sig!(onDrag(callback: closure)), "The same when the pointer moves with the button down. The event has `dx` and `dy` too.", |call| listen(call, Occasion::Drag))
.function(sig!(onKey(callback: closure)), "The same when a key goes down or up. The event has `key` and `down`.", |call| listen(call, Occasion::Key))
.function(sig!(pick(x: number, y: number) -> map), "What lies at a point of the picture, as `node`, `position`, `normal` and `instance`; or `()`.", pick);
}
