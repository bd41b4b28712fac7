//! The kinds of warning, and their way to the user.

use super::diagnostic::Diagnostic;
use super::names::named_enum;

named_enum! {
    /// The kinds of warning, by the names that scripts allow them with.
    pub(crate) enum Lint: "warning" {
        UnblendedAlpha = "unblended-alpha",
        DepthWriteHides = "depth-write-hides",
        SortedCrossing = "sorted-crossing",
        IgnoredFactors = "ignored-factors",
        StraightAlpha = "straight-alpha",
        IntegerDivision = "integer-division",
        TooManyLights = "too-many-lights",
        UnknownUniform = "unknown-uniform",
        ModelDetail = "model-detail",
        ImageDetail = "image-detail",
        GuessedEncoding = "guessed-encoding",
        GuessedTable = "guessed-table",
        UnwrittenTarget = "unwritten-target",
        EmptyUnit = "empty-unit",
        MissingGlyph = "missing-glyph",
        NothingVisible = "nothing-visible",
        LostChange = "lost-change",
        ColorRange = "color-range",
        Unused = "unused",
        MissingAttribute = "missing-attribute",
        RepeatedPass = "repeated-pass",
    }
}

impl Diagnostic {
    pub(crate) fn denied_warnings() -> Self {
        Self::new("there are warnings, and --deny-warnings makes them errors")
    }

    pub(crate) fn warning(lint: Lint, message: impl Into<String>) -> Self {
        Self::named_warning(lint.name(), message.into())
    }
}

/// Warnings on their way to the user. Each is let through once, however many frames raise it.
#[derive(Default)]
pub(crate) struct Warnings {
    allowed: Vec<Lint>,
    raised: Vec<String>,
    seen: rustc_hash::FxHashSet<String>,
    pending: Vec<Diagnostic>,
}

impl Warnings {
    pub fn allow(&mut self, lint: Lint) {
        if !self.allowed.contains(&lint) {
            self.allowed.push(lint);
        }
    }

    /// Whether it is worth searching the scene for this kind.
    pub fn wants_more(&self, lint: Lint) -> bool {
        !self.allowed.contains(&lint) && !self.raised.iter().any(|name| name == lint.name())
    }

    pub fn push(&mut self, warning: Diagnostic) {
        // Messages about the scene quote values that change from frame to frame; the place does not.
        let is_about_a_file = [Lint::ModelDetail, Lint::ImageDetail, Lint::GuessedTable]
            .iter()
            .any(|lint| warning.code() == Some(lint.name()));
        let identity = match warning.span() {
            Some(span) if !is_about_a_file => span.to_string(),
            _ => warning.message().to_owned(),
        };
        if self.seen.insert(format!("{:?}{identity}", warning.code())) {
            self.raised.extend(warning.code().map(str::to_owned));
            self.pending.push(warning);
        }
    }

    pub fn take(&mut self) -> Vec<Diagnostic> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.retain(|warning| !self.allowed.iter().any(|lint| warning.code() == Some(lint.name())));
        pending
    }
}
