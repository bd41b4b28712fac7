//! `pellucid check` and `pellucid run`: a script with no output but its own.

use std::path::{Path, PathBuf};

use super::shared::{ScriptArgs, on_script_thread};
use super::terminal::{Terminal, print};
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::render::Renderer;
use crate::script::{Script, ScriptOptions};
use crate::session::{Direct, Launch, Session};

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
    if !script.has_scene() && script.has_output() && !(tasks && script.lesson().is_some()) {
        return terminal.warnings(&script.take_warnings(), deny);
    }
    let last = script.settings().frames.unwrap_or(1) - 1;
    let launch = Launch { script: path.to_owned(), options: options.clone(), deny_warnings: false };
    let mut driver = Direct::new(Session::new(launch, false), Some(script));
    let mut reports = driver.settle();
    if last > 0 && driver.session.health.error.is_none() {
        driver.session.seek(last);
        reports.extend(driver.settle());
    }
    let report = |reports: Vec<Diagnostic>| {
        let (warnings, errors): (Vec<_>, Vec<_>) =
            reports.into_iter().partition(|report| report.kind() == DiagnosticKind::Warning);
        let denied = terminal.warnings(&warnings, deny);
        errors.into_iter().next().map_or(denied, Err)
    };
    report(reports)?;

    let Some(frame) = driver.session.frame.as_ref().filter(|_| tasks) else { return Ok(()) };
    let Some(picture) = driver.session.task_picture(frame.settings.render_options()) else { return Ok(()) };
    let texts = frame.lesson.clone().unwrap_or_default().tasks;
    driver.session.judge(Renderer::new(&options.device)?.render(&frame.snapshot, &picture)?);
    report(driver.settle())?;
    let line = |(text, is_met): (&String, &bool)| format!("[{}] {text}\n", if *is_met { 'x' } else { ' ' });
    print(&texts.iter().zip(&driver.session.tasks_met).map(line).collect::<String>())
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
