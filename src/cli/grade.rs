//! `pellucid grade`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::shared::{ScriptArgs, on_script_thread};
use super::terminal::{Terminal, print};
use crate::assets::Format;
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::output::grade::reports::Marked;
use crate::output::grade::{grade_all, grade_one};
use crate::script::{Script, ScriptOptions};
use crate::system::{atomic, real_path};

/// What a process gets beyond the time limit, to start and to open its device.
const START_UP: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pellucid grade lesson.rhai handed-in/* --csv marks.csv --sheet pictures.png --time-limit 10"
)]
pub(super) struct Args {
    /// The teacher's script, whose tasks count
    lesson: PathBuf,
    /// Scripts, or folders with a script in each
    #[arg(required = true, value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// Write the marks as a table
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write them as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write them as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write all pictures, each above its name and its points
    #[arg(long, value_name = "FILE")]
    sheet: Option<PathBuf>,
    /// Be the process for the submission with this number
    #[arg(long, hide = true)]
    only: Option<usize>,
    #[command(flatten)]
    shared: ScriptArgs,
}

impl Args {
    fn refuse_to_overwrite(&self) -> Result<()> {
        let mut taken: Vec<_> = self.submissions.iter().chain([&self.lesson]).map(|path| real_path(path)).collect();
        for output in [&self.csv, &self.json, &self.junit, &self.sheet].into_iter().flatten() {
            if taken.contains(&real_path(output)) || crate::base::extension_of(output) == "rhai" {
                return Err(Diagnostic::usage(format!(
                    "`{}` is an output, and also a script or another output, which would be lost",
                    output.display()
                )));
            }
            taken.push(real_path(output));
        }
        Ok(())
    }
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let options = ScriptOptions { dry_run: true, ..args.shared.options()? }.on_print(|_| {});
    if let Some(handed) = args.only.and_then(|number| args.submissions.get(number)) {
        let grade = move |handed: &Path, options: &ScriptOptions, _: &Terminal| {
            grade_one(&args.lesson, handed, options, args.sheet.is_some())
        };
        return print(&on_script_thread(handed, options, terminal, grade)?.to_string());
    }
    args.refuse_to_overwrite()?;
    let format = args
        .sheet
        .as_deref()
        .map(Format::of_still)
        .transpose()
        .map_err(|error| error.of_kind(DiagnosticKind::Usage))?;
    let (start, limits) = (Instant::now(), options.limits);
    let lesson =
        on_script_thread(
            &args.lesson,
            options,
            terminal,
            |path, options, _| Ok(Script::load(path, options)?.lesson()),
        )?;
    let tasks = lesson.map(|lesson| lesson.tasks).filter(|tasks| !tasks.is_empty()).ok_or_else(|| {
        Diagnostic::new(format!("`{}` sets no tasks", args.lesson.display()))
            .hint("name the teacher's script first; it calls task(text, check)")
    })?;
    let program =
        std::env::current_exe().map_err(|error| Diagnostic::output(format!("cannot find this program: {error}")))?;
    let command = |number: usize| {
        let (mut command, mut arguments) = (Command::new(&program), Vec::from_iter(std::env::args_os().skip(1)));
        arguments.insert(
            arguments.iter().position(|word| word == "--").unwrap_or(arguments.len()),
            format!("--only={number}").into(),
        );
        command.args(arguments).env("NO_COLOR", "1");
        command
    };
    let limit = limits.time + START_UP + 2 * start.elapsed();
    let submissions =
        grade_all(&args.submissions, &command, limit, &|done| terminal.progress(done, args.submissions.len()));
    terminal.end_progress();

    let marked = Marked { tasks, submissions: submissions? };
    let write = |path: &Option<PathBuf>, bytes: &dyn Fn() -> Result<Vec<u8>>| {
        path.as_ref().map_or(Ok(()), |path| atomic::write(path, &bytes()?))
    };
    // All are tried, so that one that fails costs no marks.
    let outcomes = [
        write(&args.json, &|| Ok(marked.json())),
        write(&args.csv, &|| marked.csv()),
        write(&args.junit, &|| Ok(marked.junit())),
        write(&args.sheet, &|| marked.sheet(format.unwrap_or(Format::Png), &limits)),
        print(&marked.table()),
    ];
    outcomes.into_iter().collect()
}
