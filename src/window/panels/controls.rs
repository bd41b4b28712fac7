//! The pointer and the keys, for a script that takes them. It has them while time plays, unless Alt is held.

use egui::{Event, Key, PointerButton, Pos2, Rect, Ui};

use crate::script::{Action, Held, Pointer, Takes, key_named};
use crate::window::studio::Studio;

/// It remembers what the script was last told.
#[derive(Default)]
pub(super) struct Controls(Held);

pub(super) fn scripts_share(ui: &Ui, studio: &Studio) -> Takes {
    let is_live = studio.session.timeline.playing
        && studio.session.health.error.is_none()
        && ui.input(|input| !input.modifiers.alt && !input.modifiers.command);
    studio.session.frame.as_ref().filter(|_| is_live).map(|frame| frame.takes).unwrap_or_default()
}

/// None for one that stays the window's.
pub(super) fn scripts_name(key: Key) -> Option<String> {
    key_named(key.name()).ok().filter(|_| key != Key::Escape)
}

impl Controls {
    fn tell(&mut self, action: Action, studio: &mut Studio) {
        if self.0.apply(&action) {
            studio.take_input(action);
        }
    }

    /// `is_over` says whether nothing lies between the pointer and the picture. What has gone down always comes up.
    pub fn forward(&mut self, ui: &Ui, (picture, is_over): (Rect, bool), studio: &mut Studio) {
        let (takes, is_typing) = (scripts_share(ui, studio), ui.ctx().egui_wants_keyboard_input());
        for event in ui.input(|input| input.events.clone()) {
            let was_down = self.0.pointer.down;
            let pointer = |at: Pos2, down: bool| {
                // Finer than any pixel, and short in the log.
                let shares = <[f32; 2]>::from((at - picture.min) / picture.size().max(egui::Vec2::ONE))
                    .map(|share| (f64::from(share) * 1e5).round() / 1e5);
                (was_down || (takes.pointer && is_over && picture.contains(at)))
                    .then_some(Action::Pointer(Pointer { at: shares, down }))
            };
            let actions = match event {
                Event::PointerMoved(at) => Vec::from_iter(pointer(at, was_down)),
                Event::PointerButton { pos, button: PointerButton::Primary, pressed, .. } => {
                    Vec::from_iter(pointer(pos, pressed))
                }
                Event::Key { key, pressed, .. } if !pressed || (takes.keys && !is_typing) => {
                    Vec::from_iter(scripts_name(key).map(|name| Action::Key { name, down: pressed }))
                }
                Event::WindowFocused(false) => self.0.releases(),
                _ => continue,
            };
            actions.into_iter().for_each(|action| self.tell(action, studio));
        }
    }
}
