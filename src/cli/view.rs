//! `pellucid view`.

use std::path::PathBuf;

use super::shared::ScriptArgs;
use super::terminal::Terminal;
use crate::base::Result;

#[derive(clap::Args)]
#[command(
    after_help = "Press F1 in the window for its keys.\n\nExamples:\n  pellucid scene.rhai -D alpha=0.3\n  pellucid view model.glb --no-ui --size 640x480"
)]
pub(super) struct Args {
    /// A Rhai script; a glTF, GLB, OBJ, PLY or STL model; or a .frag, .glsl or .wgsl shader
    script: PathBuf,
    #[command(flatten)]
    window: WindowArgs,
}

#[derive(clap::Args)]
pub(super) struct WindowArgs {
    /// Show the scene alone, at --size
    #[arg(long)]
    no_ui: bool,
    /// Start with time stopped at frame 0
    #[arg(long)]
    paused: bool,
    /// Save the pointer and the keys, for --input to play
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    shared: ScriptArgs,
}

impl WindowArgs {
    #[cfg(not(feature = "window"))]
    pub fn open(self, _: PathBuf, _: &Terminal) -> Result<()> {
        Err(crate::base::Diagnostic::device("this build has no window")
            .hint("use `pellucid render`, or build with the feature `window`"))
    }

    #[cfg(feature = "window")]
    pub fn open(self, script: PathBuf, terminal: &Terminal) -> Result<()> {
        let (reporting, noting) = (terminal.clone(), terminal.clone());
        let mut options = self.shared.options()?;
        let window_size = options.overrides.size.take_if(|_| !self.no_ui);
        crate::window::run(
            crate::session::Launch { script, options, deny_warnings: self.shared.deny_warnings },
            crate::window::WindowOptions {
                window_size,
                shows_panels: !self.no_ui,
                paused: self.paused,
                record: self.record,
                store: crate::system::state_folder(),
                report: Box::new(move |diagnostic| reporting.report(diagnostic)),
                note: Box::new(move |text| noting.detail(text)),
            },
        )
    }
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    args.window.open(args.script, terminal)
}
