//! How much a script may take.

use std::time::Duration;

use crate::base::{Diagnostic, Result};

crate::base::named_enum! {
    /// A bounded quantity.
    #[non_exhaustive]
    pub enum Limit: "limit" {
        /// Nested script function calls.
        CallDepth = "call-depth",
        /// Levels of nodes, or of group states.
        SceneDepth = "scene-depth",
        /// Vertices in one mesh; it may have six times as many indices.
        Vertices = "vertices",
        /// Nodes alive at once.
        Nodes = "nodes",
        /// A texture's width and height.
        TextureSize = "texture-size",
        /// A rendered or loaded image's width and height.
        ImageSize = "image-size",
        /// One file read, in MiB.
        FileSize = "file-size",
/// Passes and effects.
Passes = "passes",
/// Render targets alive at once.
Targets = "targets",
    }
}

/// The bounds on one run of a script.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) time: Duration,
    pub(crate) memory_mib: u64,
    counts: [u64; 9],
}

impl Default for Limits {
    fn default() -> Self {
        let counts = [1_000, 10_000, 20_000_000, 2_000_000, 16_384, 32_768, 1_024, 1_000, 1_000];
        Self { time: Duration::from_secs(60), memory_mib: 4096, counts }
    }
}

impl Limits {
    /// Sets the time that the top level, and each frame's callbacks, may take.
    pub fn with_time(mut self, time: Duration) -> Self {
        self.time = time;
        self
    }

    /// Sets one bound.
    pub fn with(mut self, limit: Limit, most: u64) -> Self {
        self.counts[limit as usize] = most;
        self
    }

    pub(crate) fn get(&self, limit: Limit) -> u64 {
        self.counts[limit as usize]
    }

    pub(crate) fn check(&self, limit: Limit, amount: u64) -> Result<()> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.passed(limit, amount)) }
    }

    pub(crate) fn passed(&self, limit: Limit, amount: u64) -> Diagnostic {
        Diagnostic::refusal(format!("{amount} is past the {limit} limit of {}", self.get(limit)))
            .hint(format!("raise it with --limit {limit}=N"))
    }

    /// Fails unless `bytes` more fit under the memory limit.
    pub(crate) fn check_memory(&self, bytes: u64) -> Result<()> {
        let total = bytes.saturating_add(crate::base::memory::in_use());
        if total >> 20 < self.memory_mib { Ok(()) } else { Err(self.out_of_memory()) }
    }

    pub(crate) fn out_of_memory(&self) -> Diagnostic {
        Diagnostic::refusal(format!("the script needs more than the memory limit of {} MiB", self.memory_mib))
            .hint("raise it with --memory-limit MIB")
    }

    pub(crate) fn out_of_time(&self) -> Diagnostic {
        Diagnostic::refusal(format!("the script ran past the time limit of {} s", self.time.as_secs_f64()))
            .hint("look for a loop that never ends, or raise the limit with --time-limit SECONDS")
    }

    /// Checks the size of an RGBA image or texture before its memory is taken.
    pub(crate) fn check_pixels(&self, limit: Limit, width: u64, height: u64) -> Result<()> {
        self.check(limit, width.max(height)).map_err(|error| error.within(format!("{width}x{height} pixels")))?;
        self.check_memory(width.saturating_mul(height).saturating_mul(4))
    }
}
