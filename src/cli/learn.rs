//! `pellucid learn`.

use std::path::PathBuf;

use super::new::write_unless_present;
use super::terminal::{Terminal, print};
use super::view::WindowArgs;
use crate::base::{Diagnostic, Result};

macro_rules! lessons {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../scripts/course/", $name, ".rhai")))),+] };
}

/// Each one's file name and text.
const LESSONS: [(&str, &str); 12] = lessons!(
    "01-first-quad",
    "02-scene-graph",
    "03-model-view-projection",
    "04-blend-equation",
    "05-factors",
    "06-constant-alpha",
    "07-subtract-min-max",
    "08-order-and-depth",
    "09-sorting",
    "10-premultiplied-alpha",
    "11-gamma-and-linear",
    "12-shaders"
);

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pellucid learn\n  pellucid learn 3")]
pub(super) struct Args {
    /// The lesson's number or name. Without one, the lessons are listed
    lesson: Option<String>,
    /// Only copy the lesson
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    window: WindowArgs,
}

/// The first argument of the script's `lesson` call.
fn title(script: &str) -> &str {
    script.split_once("lesson(\"").and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default()
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let Some(wanted) = args.lesson else {
        let list: String =
            LESSONS.iter().zip(1..).map(|((_, script), number)| format!("{number:>3}  {}\n", title(script))).collect();
        return print(&list).map(|()| terminal.notice("\nCopy one here and open it with: pellucid learn 1"));
    };
    let is_meant = |(name, _): &&(&str, &str)| {
        [name, &name[3..], &name[..2], name[..2].trim_start_matches('0')].contains(&wanted.trim_end_matches(".rhai"))
    };
    let Some((name, script)) = LESSONS.iter().find(is_meant) else {
        return Err(Diagnostic::usage(format!("there is no lesson `{wanted}`"))
            .hint(format!("they run from 1 to {}; `pellucid learn` lists them", LESSONS.len())));
    };
    let path = PathBuf::from(format!("{name}.rhai"));
    terminal.notice(&match write_unless_present(&path, script)? {
        true => {
            format!("Copied the lesson to {}. Edit it in any editor; the window follows each save.", path.display())
        }
        false => format!("Kept your {}. To start the lesson afresh, delete it first.", path.display()),
    });
    if args.no_open { Ok(()) } else { args.window.open(path, terminal) }
}
