//! The one type for errors and warnings, and the places in source files that they point at.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, termcolor::Buffer};

/// A result whose error is a [`Diagnostic`].
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// Returns early with an error that blames the input.
macro_rules! bail {
    ($($format:tt)*) => { return Err($crate::diagnostic::Diagnostic::new(format!($($format)*))) };
}
pub(crate) use bail;

/// A decoded text file: a script or a shader.
#[derive(Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
}

/// A place in a source file. Lines and columns count from 1, columns in characters.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub source: Arc<Source>,
    pub line: u32,
    pub column: u32,
}

impl Origin {
    pub fn at_offset(source: &Arc<Source>, offset: usize) -> Self {
        let before = &source.text[..source.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        Self {
            source: source.clone(),
            line: before.matches('\n').count() as u32 + 1,
            column: before[line_start..].chars().count() as u32 + 1,
        }
    }

    pub fn offset(&self) -> usize {
        let text = &self.source.text;
        let start: usize = text.split_inclusive('\n').take(self.line.saturating_sub(1) as usize).map(str::len).sum();
        let line = self.line_text();
        let column = line.char_indices().nth(self.column.saturating_sub(1) as usize);
        start + column.map_or(line.len(), |(at, _)| at)
    }

    pub fn line_text(&self) -> &str {
        self.source.text.split('\n').nth(self.line.saturating_sub(1) as usize).unwrap_or("")
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source.name, self.line, self.column)
    }
}

/// What went wrong, in the broad classes that the command line's exit codes tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Not an error: the work went on.
    Warning,
    /// The script, the scene or one of their files is at fault.
    Input,
    /// An option or a parameter value is at fault.
    Usage,
    /// There is no graphics device or display, or it failed.
    Device,
    /// An output could not be written.
    Output,
    /// Two images differ.
    Mismatch,
}

/// An error or a warning. `Display` gives the whole report: place, source line, call trace and hints.
#[derive(Clone)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: DiagnosticKind,
    code: Option<&'static str>,
    message: String,
    origin: Option<Origin>,
    notes: Vec<String>,
    is_refusal: bool,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            kind: DiagnosticKind::Input,
            code: None,
            message,
            origin: None,
            notes: Vec::new(),
            is_refusal: false,
        }))
    }

    /// A limit or the confinement says no. Unlike a flaw in a file, that is never passed over with a warning.
    pub(crate) fn refusal(message: impl Into<String>) -> Self {
        let mut refusal = Self::new(message);
        refusal.0.is_refusal = true;
        refusal
    }

    pub(crate) fn is_refusal(&self) -> bool {
        self.0.is_refusal
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(DiagnosticKind::Usage)
    }

    pub(crate) fn device(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(DiagnosticKind::Device)
    }

    pub(crate) fn output(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(DiagnosticKind::Output)
    }

    pub(crate) fn warning(lint: Lint, message: impl Into<String>) -> Self {
        let mut warning = Self::new(message).of_kind(DiagnosticKind::Warning);
        warning.0.code = Some(lint.name());
        warning
    }

    pub(crate) fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Sets the place, unless a more precise one is already known.
    pub(crate) fn at(mut self, origin: impl Into<Option<Origin>>) -> Self {
        if self.0.origin.is_none() {
            self.0.origin = origin.into();
        }
        self
    }

    pub(crate) fn hint(self, hint: impl fmt::Display) -> Self {
        self.note(format!("hint: {hint}"))
    }

    pub(crate) fn maybe_hint(self, hint: Option<impl fmt::Display>) -> Self {
        hint.into_iter().fold(self, Self::hint)
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Puts `context` and a colon before the message.
    pub(crate) fn within(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    /// The broad class of the fault.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// The cause in one line, without the place or the hints.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// A warning's name, as `allow(name)` takes it in a script.
    pub fn code(&self) -> Option<&str> {
        self.0.code
    }

    /// The file, line and column at fault.
    pub fn location(&self) -> Option<(&str, u32, u32)> {
        self.origin().map(|origin| (origin.source.name.as_str(), origin.line, origin.column))
    }

    /// The place and the message on one line, then the hints: for where there is little room.
    pub(crate) fn in_brief(&self) -> String {
        let place = self.origin().map_or(String::new(), |origin| format!("{origin}: "));
        let hints = self.0.notes.iter().filter(|note| note.starts_with("hint")).map(|hint| format!("  {hint}\n"));
        std::iter::once(format!("{place}{}\n", self.message())).chain(hints).collect()
    }

    pub(crate) fn report(&self, color: bool) -> String {
        let Details { kind, code, message, origin, notes, .. } = &*self.0;
        let severity =
            if *kind == DiagnosticKind::Warning { report::Severity::Warning } else { report::Severity::Error };
        let mut entry = report::Diagnostic::new(severity).with_message(message).with_notes(notes.clone());
        entry.code = code.map(str::to_owned);
        let mut file = SimpleFile::new("", "");
        if let Some(origin) = origin {
            let (text, start) = (origin.source.text.as_str(), origin.offset());
            let rest = &text[start..];
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            entry.labels.push(report::Label::primary((), start..start + word));
            file = SimpleFile::new(&origin.source.name, text);
        }
        let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &file, &entry) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).trim_end().to_owned(),
            Err(_) => message.clone(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.report(false))
    }
}

// `main` returning a `Result` prints with `Debug`, and the report is what its user needs.
impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostic {}

crate::names::named_enum! {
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
 GuessedEncoding = "guessed-encoding",
 GuessedTable = "guessed-table",
    }
}

/// Warnings on their way to the user. Each is let through once, however many frames raise it.
#[derive(Default)]
pub(crate) struct Warnings {
    allowed: Vec<Lint>,
    raised: Vec<&'static str>,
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
        !self.allowed.contains(&lint) && !self.raised.contains(&lint.name())
    }

    pub fn push(&mut self, warning: Diagnostic) {
        // Messages about the scene quote values that change from frame to frame; the place does not.
        let is_about_a_file =
            [Lint::ModelDetail, Lint::GuessedTable].iter().any(|lint| warning.code() == Some(lint.name()));
        let identity = match warning.origin() {
            Some(origin) if !is_about_a_file => origin.to_string(),
            _ => warning.message().to_owned(),
        };
        if self.seen.insert(format!("{:?}{identity}", warning.code())) {
            self.raised.extend(warning.0.code);
            self.pending.push(warning);
        }
    }

    pub fn take(&mut self) -> Vec<Diagnostic> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.retain(|warning| !self.allowed.iter().any(|lint| warning.code() == Some(lint.name())));
        pending
    }
}
