//! `pellucid submit`: the same render as a Slurm job array of shards, and a job that puts their frames together.

mod slurm;
mod wait;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;

use self::slurm::{sbatch, take_array_option};
use super::shared::{on_script_thread, print_to_stderr};
use super::terminal::{Terminal, print};

use crate::assets::Format;
use crate::base::{Diagnostic, Result};
use crate::output::job::{Job, Target};
use crate::output::template::with_definitions;
use crate::system::atomic::unwritable;

/// Below the working folder: each task's output, and its exit code.
const LOGS: &str = "slurm-logs";

const EXAMPLES: &str = "The working folder, the script and this program must have the same paths on every node.

Examples:
  pellucid submit scene.rhai --frames 0-999 -o turn.mp4 --shards 16 --wait -- --partition=gpu --time=30
  pellucid submit scene.rhai --frames 0-999 -o \"frames/####.png\" --dry-run";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("shard", |shard| shard.hide(true)))]
pub(super) struct Args {
    /// How many tasks share the frames
    #[arg(long, value_name = "N", default_value = "8", value_parser = clap::value_parser!(u32).range(1..))]
    shards: u32,
    /// Print the batch scripts, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Follow the jobs, and exit with their outcome
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    render: super::render::Args,
    /// Passed on to sbatch; of --array, only a throttle such as %4
    #[arg(last = true, value_name = "SBATCH_OPTIONS", help_heading = "Slurm")]
    sbatch: Vec<OsString>,
}

/// One word for the shell, whatever it holds.
fn quoted(word: &OsStr) -> Result<String> {
    let text = word.to_str().ok_or_else(|| {
        Diagnostic::usage(format!("`{}` is not Unicode, so it cannot stand in a batch script", word.display()))
    })?;
    // sbatch refuses a script that has a DOS line end anywhere.
    Ok(format!("'{}'", text.replace('\'', "'\\''").replace('\r', "\r''")))
}

/// The render command as the user gave it, without the options in `left_out`.
fn render_command(job: &Job, matches: &clap::ArgMatches, left_out: &[&str]) -> Result<String> {
    let program = std::env::current_exe()
        .map_err(|error| Diagnostic::new(format!("cannot tell where this program is: {error}")))?;
    let mut words = vec![program.into_os_string(), "render".into(), "--skip-existing".into()];
    words.extend(
        job.frame_folder.as_ref().map(|folder| [OsStr::new("--keep-frames="), folder.as_ref()].into_iter().collect()),
    );
    let definition = <super::render::Args as clap::Args>::augment_args(clap::Command::new("render"));
    for (argument, long) in definition.get_arguments().filter_map(|argument| Some((argument, argument.get_long()?))) {
        let id = argument.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine)
            || left_out.contains(&long)
            || matches!(long, "skip-existing" | "keep-frames")
        {
            continue;
        }
        let with_value = |value: &OsStr| [format!("--{long}=").as_ref(), value].into_iter().collect();
        match argument.get_action().takes_values() {
            true => words.extend(matches.get_raw(id).into_iter().flatten().map(with_value)),
            false => words.push(format!("--{long}").into()),
        }
    }
    words.push(Path::new(".").join(&job.script).into());
    Ok(words.iter().map(|word| quoted(word)).collect::<Result<Vec<_>>>()?.join(" "))
}

/// `name` is the shell's expression for what the task's files are called.
fn batch_script(directives: &[String], command: &str, name: &str) -> Result<String> {
    let folder =
        std::env::current_dir().map_err(|error| Diagnostic::new(format!("cannot tell the working folder: {error}")))?;
    let directives: String = directives.iter().map(|directive| format!("#SBATCH {directive}\n")).collect();
    Ok(format!(
        "#!/bin/sh\n{directives}cd {} || exit 1\n{command}\ncode=$?\necho $code > \"{LOGS}/{name}.exit\"\nexit $code\n",
        quoted(folder.as_ref())?
    ))
}

pub(super) fn run(mut args: Args, matches: &clap::ArgMatches, terminal: &Terminal) -> Result<()> {
    let mut job = Job { skip_existing: true, ..args.render.job()? };
    if job.target == Target::Stdout || job.shard.is_some() {
        return Err(Diagnostic::usage(
            "submit writes files and makes the shards itself, so it takes neither `-o -` nor --shard",
        )
        .hint("say how many with --shards N"));
    }
    let whole = [
        args.render.output.as_ref().filter(|path| Format::of(path).is_ok_and(|format| format.is_animation())),
        job.sheet.as_ref().filter(|_| args.render.output.is_none()),
    ];
    let beside_whole = |path: &PathBuf| with_definitions(path, &job.options.definitions).with_added_extension("frames");
    job.frame_folder = job.frame_folder.clone().or(whole.into_iter().flatten().next().map(beside_whole));
    let mut surveyed = job.clone();
    surveyed.options = crate::script::ScriptOptions { dry_run: true, ..surveyed.options.on_print(print_to_stderr) };
    let survey = on_script_thread(&job.script, job.options.clone(), terminal, |_, _, _| surveyed.survey())?;
    let shards = survey.missing.min(args.shards as usize);

    let directives = |name: &str, log: &str| vec![format!("--job-name={name}"), format!("--output={LOGS}/{log}.log")];
    let command = format!(
        "{} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"",
        render_command(&job, matches, &["report", "ref", "diff"])?
    );
    let range = array_range(shards, take_array_option(&mut args.sbatch), terminal);
    let array_directives = [directives("pellucid", "%A_%a"), vec![format!("--array={range}")]].concat();
    let array = (shards > 0)
        .then(|| batch_script(&array_directives, &command, "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"))
        .transpose()?;
    let has_last_job = survey.needs_assembly || job.report.is_some() || job.reference.is_some();
    let last = has_last_job
        .then(|| {
            batch_script(&directives("pellucid-assemble", "%j"), &render_command(&job, matches, &[])?, "$SLURM_JOB_ID")
        })
        .transpose()?;
    if array.is_none() && last.is_none() {
        terminal.notice("Nothing is missing, so nothing was sent.");
        return Ok(());
    } else if args.dry_run {
        let passed =
            args.sbatch.iter().map(|word| quoted(word).map(|word| format!(" {word}"))).collect::<Result<String>>()?;
        terminal.notice(&format!(
            "Each script would be sent with: sbatch{passed}; the second with --dependency=afterok on the first."
        ));
        return print(&array.into_iter().chain(last).collect::<Vec<_>>().join("\n"));
    }

    if let Target::Files(path) = &job.target {
        crate::output::ffmpeg::require(Format::of(path)?, job.alpha != crate::scene::Alpha::Opaque)?;
    }
    std::fs::create_dir_all(LOGS).map_err(|error| unwritable(LOGS.as_ref(), &error))?;
    let send = |own: &[String], script: String| {
        sbatch(own, &args.sbatch, &script).and_then(|id| print(&format!("{}\n", id.number)).map(|()| id))
    };
    let array = array.map(|script| send(&[], script)).transpose()?;
    let after: Vec<_> = (array.iter())
        .flat_map(|id| {
            [format!("--dependency=afterok:{}", id.number), "--kill-on-invalid-dep=yes".to_owned()]
                .into_iter()
                .chain(id.cluster_option())
        })
        .collect();
    let last = last.map(|script| send(&after, script)).transpose()?;
    terminal
        .notice(&format!("Sent {} missing frames in {shards} shards. Their output goes to {LOGS}/.", survey.missing));
    let tasks = array.iter().flat_map(|id| (1..=shards).map(move |task| format!("{}_{task}", id.number)));
    let tasks: Vec<String> = tasks.chain(last.iter().map(|id| id.number.clone())).collect();
    if args.wait { wait::wait(array.into_iter().chain(last).collect(), &tasks, terminal) } else { Ok(()) }
}

/// Other task numbers than the shards' would leave frames out, so of the user's `--array` only the throttle counts.
fn array_range(shards: usize, given: Option<String>, terminal: &Terminal) -> String {
    let throttle = given.as_ref().and_then(|given| given.find('%').map(|at| &given[at..]));
    let range =
        format!("1-{shards}{}", throttle.filter(|throttle| throttle[1..].parse::<u32>().is_ok()).unwrap_or_default());
    if let Some(given) = given.filter(|given| *given != range && !given.starts_with('%')) {
        terminal
            .notice(&format!("notice: --array={given} is sent as --array={range}; say how many tasks with --shards"));
    }
    range
}
