//! `pellucid check` and `pellucid run`: a script with no output but its own.

use std::path::{Path, PathBuf};

use super::shared::{ScriptArgs, on_script_thread};
use super::terminal::{Terminal, print};
use crate::base::{Diagnostic, Result};
use crate::render::Renderer;
use crate::scene::RenderOptions;
use crate::script::{Script, ScriptOptions};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pellucid check scenes/*.rhai --deny-warnings")]
pub(super) struct Args {
    /// Rhai scripts or models
    #[arg(required = true, value_name = "SCRIPT")]
    scripts: Vec<PathBuf>,
    /// Also say which of a lesson's tasks are met; this needs a device
    #[arg(long)]
    tasks: bool,
    #[command(flatten)]
    shared: ScriptArgs,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  pellucid run thumbnails.rhai -D folder=models --out-dir thumbnails")]
pub(super) struct RunArgs {
    /// A Rhai script
    script: PathBuf,
    #[command(flatten)]
    shared: ScriptArgs,
}

/// Goes through the script's own frames too, because a callback can fail late.
fn check_one(path: &Path, options: &ScriptOptions, terminal: &Terminal, deny: bool, tasks: bool) -> Result<()> {
    let mut script = Script::load(path, options)?;
    let last = script.settings().frames.unwrap_or(1) - 1;
    let shows_frames = script.has_scene() || !script.has_output();
    let outcome = [0, last]
        .into_iter()
        .take(if shows_frames { 1 + usize::from(last > 0) } else { 0 })
        .try_for_each(|frame| script.frame(frame).map(drop));
    let denied = terminal.warnings(&script.take_warnings(), deny);
    outcome.and(denied)?;
    let Some(lesson) = script.lesson().filter(|_| tasks) else { return Ok(()) };
    let picture = RenderOptions { size: lesson.size, ..script.render_options() };
    let picture = Renderer::new(&options.device)?.render(&script.frame(last)?, &picture)?;
    let line = |(text, is_met): (&String, bool)| format!("[{}] {text}\n", if is_met { 'x' } else { ' ' });
    print(&lesson.tasks.iter().zip(script.check_tasks(&picture)?).map(line).collect::<String>())
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let (options, deny) = (ScriptOptions { dry_run: true, ..args.shared.options()? }, args.shared.deny_warnings);
    let check = |path: &PathBuf| {
        let outcome = on_script_thread(path, options.clone(), terminal, move |path, options, terminal| {
            check_one(path, options, terminal, deny, args.tasks)
        });
        outcome.inspect(|()| terminal.detail(&format!("{}: no errors", path.display())))
    };
    if let [only] = &args.scripts[..] {
        return check(only);
    }
    let failures: Vec<Diagnostic> =
        args.scripts.iter().filter_map(|path| check(path).inspect_err(|error| terminal.report(error)).err()).collect();
    match failures.first() {
        Some(first) => Err(Diagnostic::new(format!("{} of {} scripts failed", failures.len(), args.scripts.len()))
            .of_kind(first.kind())),
        None => Ok(()),
    }
}

pub(super) fn run_script(args: RunArgs, terminal: &Terminal) -> Result<()> {
    let deny = args.shared.deny_warnings;
    on_script_thread(&args.script, args.shared.options()?, terminal, move |path, options, terminal| {
        terminal.warnings(&Script::load(path, options)?.take_warnings(), deny)
    })
}
