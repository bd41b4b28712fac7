//! Undo and redo.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Typing that pauses for less is one step.
const PAUSE: Duration = Duration::from_millis(700);
const MOST_BYTES: usize = 64 << 20;
const MOST_STEPS: usize = 1000;

#[derive(Default)]
pub(super) struct History {
    earlier: VecDeque<String>,
    later: Vec<String>,
    last_typed: Option<Instant>,
}

impl History {
    pub fn note(&mut self, before: String, is_typing: bool) {
        let last = std::mem::replace(&mut self.last_typed, is_typing.then(Instant::now));
        self.later.clear();
        if !is_typing || last.is_none_or(|last| last.elapsed() > PAUSE) {
            let most = (MOST_BYTES / before.len().max(1)).min(MOST_STEPS);
            self.earlier.push_back(before);
            self.earlier.drain(..self.earlier.len().saturating_sub(most));
        }
    }

    pub fn undo(&mut self, now: &str) -> Option<String> {
        self.last_typed = None;
        self.earlier.pop_back().inspect(|_| self.later.push(now.to_owned()))
    }

    pub fn redo(&mut self, now: &str) -> Option<String> {
        self.later.pop().inspect(|_| self.earlier.push_back(now.to_owned()))
    }
}
