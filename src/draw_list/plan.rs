//! A frame's passes, ready for a device.

use super::{Backdrop, DrawList, Purpose, View};
use crate::base::Color;
use crate::scene::{Frame, FrameTime, Pass};

/// A pass with its draws culled, ordered and batched.
#[derive(Clone)]
pub(crate) struct Plan<'a> {
    /// The pass's place in its frame.
    pub index: usize,
    pub pass: &'a Pass,
    pub moment: FrameTime,
    pub view: View,
    pub list: DrawList,
}

impl<'a> Plan<'a> {
    /// `main` is the view of the frame's main pass.
    pub fn all(frame: &'a Frame, main: &View, purpose: impl Fn(&Pass, &View) -> Purpose) -> Vec<Self> {
        let plan = |(index, pass): (usize, &'a Pass)| {
            let mut view = main.of_pass(frame, index);
            if frame.passes[..index].iter().all(|earlier| earlier.target != pass.target) {
                view.backdrop.get_or_insert(Backdrop::Color(Color::CLEAR));
            }
            Self { index, pass, moment: frame.moment, view, list: DrawList::new(pass, &view, purpose(pass, &view)) }
        };
        frame.passes.iter().enumerate().map(plan).collect()
    }
}
