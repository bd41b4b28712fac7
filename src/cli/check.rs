//! `pellucid check` and `pellucid run`: a script with no output but its own.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::shared::{ScriptArgs, on_script_thread, print_to_stderr};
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
    /// Write the tasks as JSON
    #[arg(long, requires = "tasks")]
    json: bool,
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
fn check_one(
    path: &Path,
    options: &ScriptOptions,
    terminal: &Terminal,
    deny: bool,
    tasks: bool,
) -> Result<Vec<(String, bool)>> {
    let mut script = Script::load(path, options)?;
    if !script.has_scene() && script.has_output() && !(tasks && script.lesson().is_some()) {
        return terminal.warnings(&script.take_warnings(), deny).map(|()| Vec::new());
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

    let Some(frame) = driver.session.frame.as_ref().filter(|_| tasks) else { return Ok(Vec::new()) };
    let Some(picture) = driver.session.task_picture() else { return Ok(Vec::new()) };
    let texts = frame.lesson.clone().unwrap_or_default().tasks;
    driver.session.judge(Renderer::new(&options.device)?.render(&frame.snapshot, &picture)?);
    report(driver.settle())?;
    Ok(texts.into_iter().map(|task| task.text).zip(driver.session.tasks_met).collect())
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let (options, deny) = (ScriptOptions { dry_run: true, ..args.shared.options()? }, args.shared.deny_warnings);
    let options = if args.json { options.on_print(print_to_stderr) } else { options };
    let (mut failures, mut listed) = (Vec::new(), Vec::new());
    for path in &args.scripts {
        let outcome = on_script_thread(path, options.clone(), terminal, move |path, options, terminal| {
            check_one(path, options, terminal, deny, args.tasks)
        });
        let tasks = outcome.as_deref().unwrap_or_default();
        listed.push(json!({
        "file": path.display().to_string(),
        "error": outcome.as_ref().err().map(|error| error.in_brief().trim_end().to_owned()),
        "tasks": Vec::from_iter(tasks.iter().map(|(text, is_met)| json!({ "text": text, "met": is_met }))),
        }));
        if !args.json && !tasks.is_empty() {
            let heading = (args.scripts.len() > 1).then(|| format!("{}\n", path.display()));
            let lines = tasks.iter().map(|(text, is_met)| format!("[{}] {text}\n", if *is_met { 'x' } else { ' ' }));
            print(&heading.into_iter().chain(lines).collect::<String>())?;
        }
        match outcome {
            Ok(_) => terminal.detail(&format!("{}: no errors", path.display())),
            Err(error) if args.scripts.len() > 1 => terminal.report(failures.push_mut(error)),
            Err(error) => failures.push(error),
        }
    }
    if args.json {
        print(&format!("{:#}\n", json!({ "files": listed })))?;
    }
    match failures.first() {
        Some(only) if args.scripts.len() == 1 => Err(only.clone()),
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
