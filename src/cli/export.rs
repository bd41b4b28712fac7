//! `pellucid export`.

use std::path::PathBuf;

use super::shared::{ScriptArgs, on_script_thread};
use super::terminal::Terminal;
use crate::assets::ModelFormat;
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::script::Script;
use crate::system::{atomic, real_path};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pellucid export scene.rhai -o scene.glb\n  pellucid export model.obj -o model.stl"
)]
pub(super) struct Args {
    /// A Rhai script or a model
    script: PathBuf,
    /// glb, obj, ply or stl
    #[arg(short, long, value_name = "PATH")]
    output: PathBuf,
    /// The frame to export
    #[arg(long, value_name = "N", default_value = "0", alias = "frames")]
    frame: u32,
    #[command(flatten)]
    shared: ScriptArgs,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let format = ModelFormat::of(&args.output).map_err(|error| error.of_kind(DiagnosticKind::Usage))?;
    let (output, frame, deny) = (args.output, args.frame, args.shared.deny_warnings);
    on_script_thread(&args.script, args.shared.options()?, terminal, move |path, options, terminal| {
        let mut script = Script::load(path, options)?;
        let bytes = script.export(frame, format)?;
        if script.paths_read().iter().any(|read| real_path(read) == real_path(&output)) {
            return Err(Diagnostic::usage(format!(
                "`{}` is the output, and also an input, which would be lost",
                output.display()
            )));
        }
        terminal.warnings(&script.take_warnings(), deny)?;
        atomic::write(&output, &bytes).inspect(|()| terminal.detail(&format!("wrote {}", output.display())))
    })
}
