//! Keeps the file of `--record` up to date, so that a window that is killed loses next to nothing.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::base::Result;
use crate::script::InputLog;
use crate::system::atomic;

const LEAST_PAUSE: Duration = Duration::from_millis(200);

pub(super) struct Recorder {
    path: PathBuf,
    pub is_stale: bool,
    not_before: Instant,
}

impl Recorder {
    pub fn new(path: PathBuf) -> Self {
        Self { path, is_stale: true, not_before: Instant::now() }
    }

    pub fn due(&self) -> Option<Instant> {
        self.is_stale.then_some(self.not_before)
    }

    /// A long log is saved less often.
    pub fn save(&mut self, log: &InputLog) -> Result<()> {
        let start = Instant::now();
        let outcome = atomic::write(&self.path, log.to_json().as_bytes());
        (self.is_stale, self.not_before) = (false, Instant::now() + LEAST_PAUSE.max(20 * start.elapsed()));
        outcome
    }
}
