//! What is asked about the scene graph, the answer, and the edits made to it.

use super::outline::{Outline, Query};
use super::run::Command;

/// One field's change, as Rhai.
pub(crate) struct Edit {
    /// What was edited; a later edit of the same replaces this one.
    pub key: String,
    pub code: String,
}

#[derive(Default)]
pub(crate) struct Inspection {
    pub query: Query,
    pub outline: Outline,
    /// The tree should scroll to the selection.
    pub reveal_selection: bool,
    pub edits: Vec<Edit>,
    pub(super) edit_count: u64,
    pub(super) sent_query: Query,
}

impl Inspection {
    /// What brings a new run to where this one is.
    pub(super) fn replay(&self) -> impl Iterator<Item = Command> {
        let codes = self.edits.iter().map(|edit| edit.code.clone()).chain([String::new()]);
        codes.map(|code| Command::Edit(code, self.edit_count)).chain([Command::Ask(self.query.clone())])
    }

    /// Lines that reproduce the edits when they are put at the script's end.
    pub fn edits_as_rhai(&self) -> String {
        self.edits.iter().map(|edit| format!("{}\n", edit.code)).collect()
    }
}
