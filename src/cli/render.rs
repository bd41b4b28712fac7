//! `pellucid render`.

use std::path::PathBuf;
use std::sync::Arc;

use super::shared::{ScriptArgs, exit_at_the_brink, print_to_stderr};
use super::terminal::Terminal;
use crate::base::{Diagnostic, Result};
use crate::output::job::{Audience, Job, Target};
use crate::output::selection::{Frames, Shard, Sweep};
use crate::output::template::with_definitions;
use crate::scene::Alpha;

const EXAMPLES: &str = "Examples:
  pellucid render scene.rhai -o scene.png --size 1920x1080 --transparent
  pellucid render scene.rhai --frames 0-119 -o \"frames/####.png\"
  pellucid render scene.rhai --frames 0-119 -o turn.mp4
  pellucid render scene.rhai --sweep alpha=0..1:5 -o \"alpha_{alpha}.png\" --sheet sheet.png
  pellucid render scene.rhai -o new.png --ref golden.png --diff difference.png";

#[derive(clap::Args)]
#[group(id = "render")]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A Rhai script; a glTF, GLB, OBJ, PLY or STL model; or a .frag, .glsl or .wgsl shader
    pub script: PathBuf,
    /// png, jpg, webp, exr, gif, apng, mp4 or webm; - is PNG on standard output. #### or %04d is the frame, {name} a value from --sweep or -D
    #[arg(short, long, value_name = "PATH", required_unless_present = "sheet")]
    pub output: Option<PathBuf>,
    /// Such as 7, 0-119, 0-119x2 or 1,5,10-20 [default: 0, or the script's frames if the output can hold them]
    #[arg(long, value_name = "LIST")]
    frames: Option<Frames>,
    /// Leave out the background, and write straight alpha
    #[arg(long, conflicts_with = "raw")]
    transparent: bool,
    /// Write the framebuffer's RGBA untouched
    #[arg(long)]
    raw: bool,
    /// Render every combination of values: name=a,b,c or name=0..1:5
    #[arg(long = "sweep", value_name = "NAME=VALUES")]
    sweeps: Vec<Sweep>,
    /// Also lay all pictures out on a labelled contact sheet
    #[arg(long, value_name = "PATH")]
    sheet: Option<PathBuf>,
    /// Make only the Ith of N shares, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Leave files that are already there: resume
    #[arg(long)]
    skip_existing: bool,
    /// Keep an animation's or a sheet's frames as PNGs here, so that it can be resumed or shared among shards
    #[arg(long, value_name = "DIR")]
    keep_frames: Option<PathBuf>,
    /// Compare with a golden image; the output is written either way
    #[arg(long = "ref", value_name = "PATH")]
    reference: Option<PathBuf>,
    /// The difference that --ref lets pass, per channel, out of 255
    #[arg(long, value_name = "N", default_value = "1")]
    tolerance: u8,
    /// Where --ref finds a difference, write a picture of it
    #[arg(long = "diff", value_name = "PATH", requires = "reference")]
    difference: Option<PathBuf>,
    /// Write JSON on outputs, parameters, adapter, files read, timings and warnings
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    shared: ScriptArgs,
}

impl Args {
    pub fn job(&self) -> Result<Job> {
        let target = match &self.output {
            Some(path) if path.as_os_str() == "-" => Target::Stdout,
            Some(path) => Target::Files(path.clone()),
            None => Target::None,
        };
        if self.report.as_ref().is_some_and(|path| path.as_os_str() == "-") {
            return Err(Diagnostic::usage("--report needs the name of a file"));
        }
        let options = self.shared.options()?;
        let filled = |path: &Option<PathBuf>| path.as_ref().map(|path| with_definitions(path, &options.definitions));
        let [sheet, frame_folder, report] = [&self.sheet, &self.keep_frames, &self.report].map(filled);
        Ok(Job {
            script: self.script.clone(),
            options: if target == Target::Stdout { options.on_print(print_to_stderr) } else { options },
            target,
            alpha: [(self.transparent, Alpha::Transparent), (self.raw, Alpha::Raw)]
                .iter()
                .find(|(given, _)| *given)
                .map_or(Alpha::Opaque, |(_, alpha)| *alpha),
            frames: self.frames.clone(),
            sweeps: self.sweeps.clone(),
            sheet,
            shard: self.shard,
            skip_existing: self.skip_existing,
            denies_warnings: self.shared.deny_warnings,
            frame_folder,
            reference: self.reference.clone(),
            difference: self.difference.clone(),
            tolerance: self.tolerance,
            report,
        })
    }
}

struct Listener {
    terminal: Terminal,
    job: Job,
}

impl Audience for Listener {
    fn warnings(&self, warnings: &[Diagnostic]) -> Result<()> {
        self.terminal.warnings(warnings, self.job.denies_warnings)
    }

    fn notice(&self, text: &str) {
        self.terminal.notice(&format!("notice: {text}"));
    }

    fn detail(&self, text: &str) {
        self.terminal.detail(text);
    }

    fn progress(&self, done: usize, total: usize) {
        self.terminal.progress(done, total);
    }

    fn adopt_script_thread(&self) {
        exit_at_the_brink(&self.job.script, self.job.options.limits, &self.terminal);
    }
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let job = args.job()?;
    let listener = Listener { terminal: terminal.clone(), job: job.clone() };
    if job.sheet.is_some() && job.shard.is_some() {
        listener.notice(
            "a shard makes no sheet; when all are done, run this again with --skip-existing and without --shard",
        );
    }
    let outcome = job.run(Arc::new(listener));
    terminal.end_progress();
    outcome
}
