//! `pellucid learn`.

use std::path::Path;
use std::time::Duration;

use super::shared::on_script_thread;
use super::terminal::{Terminal, print};
use super::view::WindowArgs;
use crate::base::{Diagnostic, DiagnosticKind, Result};
use crate::course::{COURSE, Handout, Progress, Score};
use crate::script::{Script, ScriptOptions};
use crate::system::{atomic, world};

/// For a copy that is being judged only to be listed.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pellucid learn\n  pellucid learn next\n  pellucid learn 3")]
pub(super) struct Args {
    /// The lesson's number or name, or `next` to go on where you were. Without one, the lessons are listed
    lesson: Option<String>,
    /// Only copy the lesson
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    window: WindowArgs,
}

/// Judges the copies that have changed, so that work in any editor counts.
fn catch_up(progress: &mut Progress, terminal: &Terminal) {
    let mut options = ScriptOptions::new();
    options.limits.time = PATIENCE;
    let mut has_news = false;
    for handout in &COURSE {
        let is_new = |copy: &Vec<u8>| copy != handout.script.as_bytes() && !progress.has_judged(handout, copy);
        let copy = Some(handout.file()).filter(|file| file.is_file() && !progress.score(handout).is_full());
        let Some(copy) = copy.and_then(|file| std::fs::read(file).ok()).filter(is_new) else { continue };
        let met = on_script_thread(&handout.file(), options.clone(), terminal, |path, options, _| {
            let verdicts = Script::mark_alone(path, options)?.verdicts;
            Ok(Vec::from_iter(verdicts.into_iter().map(|verdict| verdict.unwrap_or(false))))
        });
        if !met.as_ref().is_err_and(|error| error.kind() == DiagnosticKind::Device) {
            progress.note(handout, Score::of(&met.unwrap_or_default()), Some(&copy));
            has_news = true;
        }
    }
    if has_news {
        keep(progress, terminal);
    }
}

/// The course goes on without it.
fn keep(progress: &Progress, terminal: &Terminal) {
    progress.write(&*world()).unwrap_or_else(|error| terminal.notice(error.message()));
}

fn list(progress: &Progress, terminal: &Terminal) -> Result<()> {
    let line = |handout: &Handout| {
        let state = match progress.score(handout) {
            score if score.is_full() => "done".to_owned(),
            Score { met: 0, .. } => if handout.file().exists() { "started" } else { "" }.to_owned(),
            Score { met, tasks } => format!("{met} of {tasks} tasks"),
        };
        format!("{}\n", format!("{:>3}  {:<32}{state}", handout.number(), handout.title()).trim_end())
    };
    print(&COURSE.iter().map(line).collect::<String>())?;
    terminal.notice(&progress.next().map_or(FINISHED.to_owned(), |next| {
        format!("\nCopy lesson {} here and open it with: pellucid learn next", next.number())
    }));
    Ok(())
}

const FINISHED: &str = "\nAll lessons are done. Start a scene of your own with: pellucid new demo";

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let mut progress = Progress::read(&*world(), Path::new(""));
    progress.trouble.iter().for_each(|trouble| terminal.notice(trouble.message()));
    let handout = match args.lesson.as_deref() {
        None | Some("next") => {
            catch_up(&mut progress, terminal);
            let Some(next) = progress.next().filter(|_| args.lesson.is_some()) else {
                return list(&progress, terminal);
            };
            next
        }
        Some(wanted) => Handout::named(wanted).ok_or_else(|| {
            Diagnostic::usage(format!("there is no lesson `{wanted}`"))
                .hint(format!("they run from 1 to {}; `pellucid learn` lists them", COURSE.len()))
        })?,
    };
    let path = handout.file();
    terminal.notice(&match atomic::write_unless_present(&path, handout.script)? {
        true => format!("Copied the lesson to {}. Edit it in the window, or in any editor.", path.display()),
        false => format!("Kept your {}. To start the lesson afresh, delete it first.", path.display()),
    });
    progress.visit(handout);
    keep(&progress, terminal);
    if args.no_open { Ok(()) } else { args.window.open(path, terminal) }
}
