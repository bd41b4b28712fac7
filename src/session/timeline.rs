//! Which frame is wanted, and when the next is due.

use std::time::Duration;

#[derive(Default)]
pub(crate) struct Timeline {
    pub playing: bool,
    /// The frame last asked for.
    pub wanted: u32,
    /// The user is watching what the input log holds, which a mere move of the pointer must not wipe out.
    pub(super) replays: bool,
    pub(super) next_tick: Duration,
    pub(super) progress: Progress,
}

/// Time waits for the picture, so that no frame is skipped and a hidden window does no work.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Progress {
    #[default]
    Asked,
    Received,
    Drawn,
}

impl Timeline {
    pub(super) fn due(&self) -> Option<Duration> {
        (self.playing && self.progress == Progress::Drawn).then_some(self.next_tick)
    }

    /// The frame that comes next. A late tick is not made up for.
    pub(super) fn tick(&mut self, now: Duration, step: Duration, frames: Option<u32>) -> u32 {
        self.next_tick = self.next_tick.saturating_add(step).max(now);
        self.wanted.saturating_add(1) % frames.unwrap_or(u32::MAX)
    }
}
