//! What the script printed, and its warnings and errors.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use crate::base::locked;

const MOST_LINES: usize = 500;
const MOST_LINE_BYTES: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tone {
    Output,
    Notice,

    Error,
}

/// Clones share the lines. Old ones are dropped, so a script that prints without end costs nothing.
#[derive(Clone, Default)]
pub(super) struct Console(Arc<Mutex<VecDeque<(Tone, String)>>>);

impl Console {
    pub fn with_lines<T>(&self, work: impl FnOnce(&mut VecDeque<(Tone, String)>) -> T) -> T {
        work(&mut locked(&self.0))
    }

    /// Text that does not end its line is continued by the next.
    pub fn write(&self, tone: Tone, text: &str) {
        self.with_lines(|lines| {
            for part in text.split_inclusive('\n') {
                let open = lines
                    .pop_back_if(|(last, line)| *last == tone && !line.ends_with('\n') && line.len() < MOST_LINE_BYTES);
                let mut line = open.map(|(_, line)| line).unwrap_or_default();
                line.push_str(&part[..part.floor_char_boundary(MOST_LINE_BYTES)]);
                lines.push_back((tone, line));
                lines.drain(..lines.len().saturating_sub(MOST_LINES));
            }
        });
    }
}
