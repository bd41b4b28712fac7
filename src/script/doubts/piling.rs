//! Passes and effects that a callback adds in frame after frame, as if each lasted only for its own.

use std::cell::RefCell;

use crate::base::{Diagnostic, Lint};
use crate::scene::PassHandle;
use crate::script::call::Call;
use crate::script::compile::Place;

/// The latest from each place in the script, with its frame.
#[derive(Default)]
pub(in crate::script) struct Piling(RefCell<Vec<(Place, u32, PassHandle)>>);

impl Piling {
    /// `passes` are those that the scene had before.
    pub fn note(&self, pass: &PassHandle, passes: &[PassHandle], call: &Call) {
        if !call.host.stage.is_in_frame() {
            return;
        }
        let (place, frame, mut latest) = (call.place(), call.host.stage.moment.get().index, self.0.borrow_mut());
        let former = latest.extract_if(.., |(known, ..)| *known == place).next();
        latest.push((place, frame, pass.clone()));
        if former.is_some_and(|(_, then, former)| {
            frame.checked_sub(1) == Some(then) && former.0.borrow().active && passes.contains(&former)
        }) {
            let warning = Diagnostic::warning(
                Lint::RepeatedPass,
                "this is added again in every frame, and all the earlier ones are still drawn",
            );
            call.host.warn([warning
                .at(call.span())
                .hint("add it once, outside onFrame, and change it there with setUniform")]);
        }
    }
}
