//! A frame's passes, ready for a device.

use std::borrow::Cow;
use std::sync::Arc;

use glam::Vec4;

use super::{Backdrop, DrawList, Purpose, View, as_seen, depth_range};
use crate::base::Color;
use crate::scene::{Channel, Frame, FrameTime, Pass};

/// What all passes of a frame are told of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct FrameFacts {
    pub moment: FrameTime,
    pub first_id: u64,
    /// What the main view was cleared to.
    pub background: Vec4,
    /// The least and greatest view depth of what the main view shows. Only effects and the depth channel are told.
    pub depths: [f32; 2],
}

impl FrameFacts {
    pub fn of(frame: &Frame, main: &View) -> Self {
        let (lens, needs_depths) =
            (&main.camera.lens, !frame.effects.is_empty() || main.options.channel == Channel::Depth);
        let depths = needs_depths.then(|| depth_range(&main.camera, frame.main().placed_items()));
        let [near, far] = depths.unwrap_or_default().map(|depth| depth.max(lens.near).min(lens.far));
        let background = main.backdrop.unwrap_or(Backdrop::Color(Color::CLEAR)).at([0, 0]);
        Self {
            moment: frame.moment(),
            first_id: frame.first_id,
            background: main.options.color_space.decode(background),
            depths: [near, far.max(near + 1e-3 * near.abs() + 1e-30)],
        }
    }
}

/// A pass, or one face of it, with its draws culled, ordered and batched.
#[derive(Clone)]
pub(crate) struct Plan<'a> {
    /// The pass's place in its frame.
    pub index: usize,
    pub pass: Cow<'a, Pass>,
    pub facts: FrameFacts,
    pub view: View,
    pub list: Arc<DrawList>,
}

impl<'a> Plan<'a> {
    pub fn new(index: usize, pass: &'a Pass, facts: FrameFacts, view: View, purpose: Purpose) -> Self {
        let pass = as_seen(pass, &view);
        Self { index, list: DrawList::new(&pass, &view, purpose).into(), pass, facts, view }
    }
}
