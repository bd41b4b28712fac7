//! A frame's passes, ready for a device.

use std::borrow::Cow;
use std::sync::Arc;

use glam::Vec4;

use super::{Backdrop, Batch, DrawList, Purpose, View, as_seen, depth_range};
use crate::base::Color;
use crate::scene::{Channel, Comparison, Frame, FrameTime, Pass, PolygonOffset};
use crate::shader::{Output, Topology};

/// No rounding takes a depth from below this to 1, where `LESS` fails.
const SHORT_OF_FAR_PLANE: f32 = 0.9999;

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

    /// With the stencil. A pass over the main view has fresh depth even where it keeps the colours.
    pub fn clears_depth(&self) -> bool {
        self.view.backdrop.is_some() || self.pass.target.is_none()
    }

    /// Whether all its fragments would pass the test against a cleared depth buffer, and leave it so.
    pub fn is_indifferent_to_depth(&self) -> bool {
        let (pass, list, camera) = (&self.pass, &self.list, &self.view.camera);
        let only_tests = |Batch { key, .. }: &Batch| {
            let state = &pass.draw_states[key.state as usize];
            key.output == Output::Direct
                && matches!(key.layout.topology, Topology::Triangles | Topology::TwoSided)
                && matches!(state.depth_function(), Comparison::Less | Comparison::LessEqual | Comparison::Always)
                && state.polygon_offset == PolygonOffset::default()
                && !(key.writes_depth || state.covers || state.program.is_some())
        };
        let farthest = || depth_range(camera, pass.items.iter())[1];
        list.batches.iter().all(only_tests) && camera.lens.depth_at(farthest()) < SHORT_OF_FAR_PLANE
    }
}
