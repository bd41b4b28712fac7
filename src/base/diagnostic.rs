//! The one type for errors and warnings.

use std::fmt;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, termcolor::Buffer};

use super::source::Span;

/// A result whose error is a [`Diagnostic`].
pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// Returns early with an error that blames the input.
macro_rules! bail {
    ($($format:tt)*) => { return Err($crate::base::Diagnostic::new(format!($($format)*))) };
}
pub(crate) use bail;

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
    span: Option<Span>,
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
            span: None,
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

    pub(super) fn named_warning(name: &'static str, message: String) -> Self {
        let mut warning = Self::new(message).of_kind(DiagnosticKind::Warning);
        warning.0.code = Some(name);
        warning
    }

    pub(crate) fn of_kind(mut self, kind: DiagnosticKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Sets the place, unless a more precise one is already known.
    pub(crate) fn at(mut self, span: impl Into<Option<Span>>) -> Self {
        if self.0.span.is_none() {
            self.0.span = span.into();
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

    pub(crate) fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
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
        self.span().map(|span| (span.source.name.as_str(), span.line(), span.column()))
    }

    /// With the hints.
    pub(crate) fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The place and the message on one line, then the hints: for where there is little room.
    pub(crate) fn in_brief(&self) -> String {
        let place = self.span().map_or(String::new(), |span| format!("{span}: "));
        let hints = self.0.notes.iter().filter(|note| note.starts_with("hint")).map(|hint| format!("  {hint}\n"));
        std::iter::once(format!("{place}{}\n", self.message())).chain(hints).collect()
    }

    pub(crate) fn report(&self, color: bool) -> String {
        let Details { kind, code, message, span, notes, .. } = &*self.0;
        let severity =
            if *kind == DiagnosticKind::Warning { report::Severity::Warning } else { report::Severity::Error };
        let mut entry = report::Diagnostic::new(severity).with_message(message).with_notes(notes.clone());
        entry.code = code.map(str::to_owned);
        let mut file = SimpleFile::new("", "");
        if let Some(span) = span {
            entry.labels.push(report::Label::primary((), span.range()));
            file = SimpleFile::new(&span.source.name, span.source.text.as_str());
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
