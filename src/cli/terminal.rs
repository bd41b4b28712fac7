//! Results go to standard output, everything else to standard error. A closed pipe is never a crash.

use std::collections::HashSet;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, OnceLock};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::{Diagnostic, Result};
use crate::explain::{Line, Piece};

fn is_set(name: &str) -> bool {
    std::env::var_os(name).is_some_and(|value| !value.is_empty())
}

fn wants_color(stream: &impl IsTerminal) -> bool {
    // Windows' console shows escapes as text until it is asked not to, and the old one cannot be asked.
    let has_escapes =
        || anstyle_query::windows::enable_ansi_colors().unwrap_or(true) || (is_set("TERM") && cfg!(windows));
    let is_able =
        || stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb") && has_escapes();
    !is_set("NO_COLOR") && (is_able() || is_set("CLICOLOR_FORCE"))
}

/// A terminal that has 24-bit colour says so; one that lacks it would show some other colour.
fn has_true_color() -> bool {
    let is_apples = std::env::var_os("TERM_PROGRAM").is_some_and(|program| program == "Apple_Terminal");
    anstyle_query::truecolor() || cfg!(windows) || !(is_apples || std::io::stdout().is_terminal())
}

/// The nearest in the colour cube or the grey ramp of a terminal with 256 colours.
fn palette_index(rgb: [u8; 3]) -> u8 {
    let color = |index: u8| match index {
        232.. => [8 + 10 * (index - 232); 3],
        _ => [36, 6, 1].map(|step| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / step % 6)]),
    };
    let distance =
        |index: &u8| color(*index).iter().zip(rgb).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>();
    (16..=255).min_by_key(distance).unwrap_or(16)
}

/// A reader that has had enough, as `head` does, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(crate::system::atomic::unwritable("standard output".as_ref(), &error))
        }
        _ => Ok(()),
    }
}

/// Without colour, a swatch is its hex code.
pub(super) fn print_lines(lines: &[Line]) -> Result<()> {
    let color = wants_color(&std::io::stdout());
    let span = |span: &Piece| match span {
        Piece::Strong(text) if color => format!("\x1b[1m{text}\x1b[0m"),
        Piece::Plain(text) | Piece::Strong(text) => text.clone(),
        Piece::Swatch(swatch) => match (swatch.to_bytes(), color) {
            ([r, g, b, _], true) if has_true_color() => format!("\x1b[48;2;{r};{g};{b}m    \x1b[0m "),
            ([r, g, b, _], true) => format!("\x1b[48;5;{}m    \x1b[0m ", palette_index([r, g, b])),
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
        if !self.quiet || diagnostic.kind() != crate::base::DiagnosticKind::Warning {
            self.say(&format!("{}\n", diagnostic.report(wants_color(&std::io::stderr()))));
        }
    }

    /// Shows each warning once. With `deny`, any is an error.
    pub fn warnings(&self, warnings: &[Diagnostic], deny: bool) -> Result<()> {
        let is_new = |warning: &&Diagnostic| self.shown.lock().is_ok_and(|mut shown| shown.insert(warning.to_string()));
        let loud = Self { quiet: self.quiet && !deny, ..self.clone() };
        warnings.iter().filter(is_new).for_each(|warning| loud.report(warning));
        if deny && !warnings.is_empty() { Err(Diagnostic::denied_warnings()) } else { Ok(()) }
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
