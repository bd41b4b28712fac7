//! Results go to standard output, everything else to standard error. A closed pipe is never a crash.

use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};

use crate::diagnostic::{Diagnostic, Result};
use crate::explain::{Line, Span};

fn wants_color(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !is_set("NO_COLOR")
        && (is_set("CLICOLOR_FORCE")
            || (stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")))
}

/// A reader that has had enough, as `head` does, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(crate::output::atomic::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// Without colour, a swatch is its hex code.
pub(super) fn print_lines(lines: &[Line]) -> Result<()> {
    let color = wants_color(&std::io::stdout());
    let span = |span: &Span| match span {
        Span::Strong(text) if color => format!("\x1b[1m{text}\x1b[0m"),
        Span::Plain(text) | Span::Strong(text) => text.clone(),
        Span::Swatch(swatch) => match (swatch.to_bytes(), color) {
            ([r, g, b, _], true) => format!("\x1b[48;2;{r};{g};{b}m    \x1b[0m "),
            ([r, g, b, _], false) => format!("#{r:02x}{g:02x}{b:02x} "),
        },
    };
    print(&lines.iter().flat_map(|line| line.iter().map(span).chain(["\n".to_owned()])).collect::<String>())
}

/// Clones share the progress bar and the memory of what was shown.
#[derive(Clone)]
pub(super) struct Terminal {
    quiet: bool,
    verbose: bool,
    bar: Arc<OnceLock<ProgressBar>>,
    /// A sweep runs its script many times, and each run raises the same warnings.
    shown: Arc<Mutex<HashSet<String>>>,
}

impl Terminal {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        Self { quiet, verbose, bar: Arc::default(), shown: Arc::default() }
    }

    fn say(&self, text: &str) {
        let write = || drop(writeln!(std::io::stderr(), "{text}"));
        self.bar.get().map_or_else(write, |bar| bar.suspend(write));
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        if !self.quiet || diagnostic.kind() != crate::DiagnosticKind::Warning {
            self.say(&format!("{}\n", diagnostic.report(wants_color(&std::io::stderr()))));
        }
    }

    /// Shows each warning once. With `deny`, any is an error.
    pub fn warnings(&self, warnings: &[Diagnostic], deny: bool) -> Result<()> {
        let is_new = |warning: &&Diagnostic| self.shown.lock().is_ok_and(|mut shown| shown.insert(warning.to_string()));
        let loud = Self { quiet: self.quiet && !deny, ..self.clone() };
        warnings.iter().filter(is_new).for_each(|warning| loud.report(warning));
        if deny && !warnings.is_empty() {
            Err(Diagnostic::new("there are warnings, and --deny-warnings makes them errors"))
        } else {
            Ok(())
        }
    }

    pub fn notice(&self, text: &str) {
        if !self.quiet {
            self.say(text);
        }
    }

    pub fn detail(&self, text: &str) {
        if self.verbose {
            self.say(text);
        }
    }

    /// The bar draws itself only on a terminal.
    pub fn progress(&self, done: usize, total: usize) {
        if !self.quiet && total > 1 {
            let style = || {
                ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = self.bar.get_or_init(|| ProgressBar::new(0).with_style(style()));
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        }
    }

    pub fn end_progress(&self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}
