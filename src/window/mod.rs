//! The live window. The script runs on a thread of its own and sends frames; this thread only draws them.

mod app;
mod canvas;
mod console;
mod drawing;
mod editor;
mod fills;
mod guides;
mod markdown;
mod panels;
mod recorder;
mod runner;
mod screen;
mod studio;
mod targets;
#[cfg(test)]
mod tests;
mod tutor;
mod watcher;

use std::sync::Arc;

pub(crate) use app::run;

use crate::base::Diagnostic;

pub(crate) struct WindowOptions {
    pub shows_panels: bool,
    /// For a window with panels, where the picture is only a part of it.
    pub window_size: Option<[u32; 2]>,
    pub paused: bool,
    /// Where the input log is saved.
    pub record: Option<std::path::PathBuf>,
    /// Where unsaved edits are kept.
    pub store: std::path::PathBuf,

    /// Shows an error or a warning in the terminal too.
    pub report: Box<dyn Fn(&Diagnostic)>,
    /// Takes lines for `--verbose`.
    pub note: Box<dyn Fn(&str)>,
}

/// Lets another thread tell the window that there is news.
type Wake = Arc<dyn Fn() + Send + Sync>;
