//! A run's input: what is held, and the callbacks that hear of it.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use glam::Vec2;
use rhai::{Dynamic, Map};

use super::callback::Callback;
use super::host::Host;
use super::input_log::{Action, Held, InputLog, Pointer};
use crate::base::Result;
use crate::scene::ShaderPointer;

/// What a script has asked about, and so gets in place of the window.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Takes {
    pub pointer: bool,
    pub keys: bool,
}

impl Takes {
    pub fn any(self) -> bool {
        self.pointer || self.keys
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occasion {
    Click,
    Drag,
    Key,
}

#[derive(Default)]
pub(super) struct Input {
    pub log: RefCell<Arc<InputLog>>,
    pub held: RefCell<Held>,
    pub takes: Cell<Takes>,
    pub listeners: RefCell<Vec<(Occasion, Callback)>>,
    pub for_shaders: Cell<ShaderPointer>,
}

impl Input {
    pub fn playing(log: Arc<InputLog>) -> Self {
        Self { log: log.into(), ..Self::default() }
    }

    fn tell_shaders(&self, before: Pointer, now: Pointer) {
        let (at, drag) = (Vec2::new(now.at[0] as f32, 1.0 - now.at[1] as f32), self.for_shaders.get().drag);
        let drag = match (before.down, now.down) {
            (false, true) => at.extend(at.x).extend(at.y),
            (true, true) => drag.with_x(at.x).with_y(at.y),
            (_, false) => drag.with_z(-drag.z.abs()),
        };
        self.for_shaders.set(ShaderPointer { at, drag });
    }
}

impl Host {
    fn in_picture_units(&self, pointer: Pointer) -> [f64; 2] {
        (glam::DVec2::from(pointer.at) * self.picture_size().as_dvec2()).into()
    }

    pub fn mouse(&self) -> Map {
        let pointer = self.input.held.borrow().pointer;
        let [x, y] = self.in_picture_units(pointer);
        Map::from([("x".into(), x.into()), ("y".into(), y.into()), ("down".into(), pointer.down.into())])
    }

    pub fn play_input(&self, frame: u32) -> Result<()> {
        let actions: Vec<Action> = self.input.log.borrow().of_frame(frame).cloned().collect();
        self.input.for_shaders.update(|last| ShaderPointer { drag: last.drag.with_w(-last.drag.w.abs()), ..last });
        for action in actions {
            let before = self.input.held.borrow().pointer;
            if let Action::Pointer(now) = action {
                self.input.tell_shaders(before, now);
            }
            if !self.input.held.borrow_mut().apply(&action) {
                continue;
            }
            let (occasion, event) = match action {
                Action::Key { name, down } => {
                    (Occasion::Key, Map::from([("key".into(), name.into()), ("down".into(), down.into())]))
                }
                Action::Pointer(now) if now.down && !before.down => (Occasion::Click, self.mouse()),
                Action::Pointer(now) if before.down && now.at != before.at => {
                    let ([[x, y], [from_x, from_y]], mut event) =
                        ([now, before].map(|pointer| self.in_picture_units(pointer)), self.mouse());
                    event.extend([("dx".into(), (x - from_x).into()), ("dy".into(), (y - from_y).into())]);
                    (Occasion::Drag, event)
                }
                Action::Pointer(_) => continue,
            };
            let listeners = self.input.listeners.borrow().clone();
            for (_, callback) in listeners.iter().filter(|(wanted, _)| *wanted == occasion) {
                _ = callback.call(vec![Dynamic::from_map(event.clone())])?;
            }
        }
        Ok(())
    }
}
