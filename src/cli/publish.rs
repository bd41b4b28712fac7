//! `pellucid publish`.

use std::path::PathBuf;

use super::shared::on_script_thread;
use super::terminal::Terminal;
use crate::base::Result;
use crate::output::publish::{Site, player};
use crate::script::ScriptOptions;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pellucid publish lesson.rhai -o site\n  pellucid publish index.md lessons/*.rhai -o site"
)]
pub(super) struct Args {
    /// Scripts, shaders, models and Markdown pages. A Markdown page that comes first is the front page. Any other file is only copied
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The site's folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Let scripts and pages read below this folder, beside their own and the working folder
    #[arg(long, value_name = "DIR")]
    allow_read: Vec<PathBuf>,
    /// Treat warnings as errors
    #[arg(long)]
    deny_warnings: bool,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let (player, options) = (player()?, ScriptOptions { read_folders: args.allow_read, ..ScriptOptions::new() });
    on_script_thread(&args.files[0].clone(), options, terminal, move |_, options, terminal| {
        let site = Site::of(&args.files, options)?;
        terminal.warnings(&site.warnings, args.deny_warnings)?;
        site.write(&args.output, player)?;
        site.sources().for_each(|path| terminal.notice(&format!("Published {}", path.display())));
        terminal.notice(&format!(
            "The site is in {0}. To look at it: python3 -m http.server --bind 127.0.0.1 -d {0}",
            args.output.display()
        ));
        Ok(())
    })
}
