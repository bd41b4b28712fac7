//! The frames that a later one builds on. A script may skip frames, but what they drew into targets must still be drawn.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::Offscreen;
use crate::base::locked;

#[derive(Debug, Default)]
struct Log {
    frames: VecDeque<Arc<Offscreen>>,
    /// One renderer draws all frames, in order, so those that it has drawn can go.
    has_one_reader: bool,
    forgotten_before: u32,
}

/// The script's thread adds to it, and renderers read it.
#[derive(Debug, Default)]
pub(crate) struct Past(Mutex<Log>);

impl Past {
    /// A script that skips frames hands over this many at a time, which keeps memory flat.
    const BACKLOG: usize = 32;

    pub fn promise_one_reader(&self) {
        locked(&self.0).has_one_reader = true;
    }

    /// Without feedback, each frame takes the place of the one before.
    pub fn push(&self, frame: Arc<Offscreen>) {
        let frames = &mut locked(&self.0).frames;
        frames.pop_back_if(|last| frame.supersedes(last));
        frames.extend((!frame.passes.is_empty()).then_some(frame));
    }

    pub fn has_backlog(&self) -> bool {
        locked(&self.0).frames.len() >= Self::BACKLOG
    }

    /// None if some have been forgotten.
    pub fn frames(&self, indices: std::ops::Range<u32>) -> Option<Vec<Arc<Offscreen>>> {
        let log = locked(&self.0);
        let [start, end] =
            [indices.start, indices.end].map(|index| log.frames.partition_point(|frame| frame.moment.index < index));
        (log.forgotten_before <= indices.start).then(|| log.frames.range(start..end.max(start)).cloned().collect())
    }

    /// A renderer has what the frames before `index` left.
    pub fn note_drawn(&self, index: u32) {
        let log = &mut *locked(&self.0);
        while let Some(frame) = log.frames.pop_front_if(|frame| log.has_one_reader && frame.moment.index < index) {
            log.forgotten_before = frame.moment.index + 1;
        }
    }
}
