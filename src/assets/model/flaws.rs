//! What is wrong with a model file, or left out of it. One flaw costs a warning, not the model.

use std::path::Path;

use crate::base::{Diagnostic, Lint, Result, Span};

/// Past so many kinds, more warnings would only bury the first.
const MOST_KINDS: usize = 20;

struct Flaw {
    cause: String,
    outcome: &'static str,
    first: Option<Span>,
    count: usize,
}

#[derive(Default)]
pub(super) struct Flaws {
    kinds: Vec<Flaw>,
    /// The first that cost any geometry.
    first_loss: Option<Diagnostic>,
    losses: usize,
}

impl Flaws {
    /// Reads as "`cause`, so `outcome`". A cause that comes again is counted.
    pub fn note(&mut self, cause: impl AsRef<str>, outcome: &'static str, at: impl Into<Option<Span>>) {
        let is_full = self.kinds.len() >= MOST_KINDS;
        match self.kinds.iter_mut().find(|flaw| flaw.cause == cause.as_ref()) {
            Some(known) => known.count += 1,
            None if is_full => {}
            None => self.kinds.push(Flaw { cause: cause.as_ref().to_owned(), outcome, first: at.into(), count: 1 }),
        }
    }

    /// A face, a line or a point that cannot be drawn.
    pub fn lose(&mut self, cause: &str, at: impl Into<Option<Span>>) {
        let at = at.into();
        self.first_loss.get_or_insert_with(|| Diagnostic::new(cause).at(at.clone()));
        self.losses += 1;
        self.note(cause, "it is left out", at);
    }

    /// Things that the file has and that are not drawn.
    pub fn leave_out(&mut self, things: &[impl AsRef<str>]) {
        if !things.is_empty() {
            let things: Vec<&str> = things.iter().map(AsRef::as_ref).collect();
            self.note(format!("these are not supported: {}", things.join(", ")), "they are left out", None);
        }
    }

    /// A file that has lost as much as it has `kept` is not flawed but damaged.
    pub fn check_losses(&self, kept: usize) -> Result<()> {
        self.first_loss.clone().filter(|_| self.losses >= kept).map_or(Ok(()), Err)
    }

    pub fn into_warnings(self, path: &Path) -> impl Iterator<Item = Diagnostic> {
        self.kinds.into_iter().map(move |Flaw { cause, outcome, first, count }| {
            let more = if count > 1 { format!(" (and {} more like it)", count - 1) } else { String::new() };
            Diagnostic::warning(Lint::ModelDetail, format!("`{}`: {cause}, so {outcome}{more}", path.display()))
                .at(first)
        })
    }
}
