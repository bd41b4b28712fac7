//! `pellucid new`.

use std::path::PathBuf;

use super::terminal::Terminal;
use crate::base::Result;
use crate::system::atomic;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pellucid new demo && pellucid demo/scene.rhai")]
pub(super) struct Args {
    /// The project's folder. A scene that is already there is kept, and the definitions are brought up to date
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let scene = args.folder.join("scene.rhai");
    let is_new = atomic::write_unless_present(&scene, include_str!("../../scripts/starter.rhai"))?;
    for (name, text) in crate::script::definitions() {
        atomic::write(&args.folder.join("definitions").join(name), text.as_bytes())?;
    }
    let done = if is_new { "Made" } else { "Kept" };
    terminal.notice(&format!(
        "{done} {0}, with definitions for editors beside it. Open it with: pellucid {0}",
        scene.display()
    ));
    Ok(())
}
