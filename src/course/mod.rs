//! The built-in course: its lessons, their solutions, and how far a student has come.

mod progress;

use std::path::{Path, PathBuf};

pub(crate) use self::progress::{Progress, Score};
use crate::script::{Lesson, Script, ScriptOptions};

/// A lesson as it is given out.
pub(crate) struct Handout {
    pub name: &'static str,
    pub script: &'static str,
    /// A paragraph for each task, in the manner of a unified diff.
    solution: &'static str,
}

macro_rules! handouts {
    ($($name:literal),+) => { [$(Handout {
        name: $name,
        script: include_str!(concat!("../../scripts/course/", $name, ".rhai")),
        solution: include_str!(concat!("../../scripts/course/solutions/", $name, ".diff")),
    }),+] };
}

pub(crate) static COURSE: [Handout; 30] = handouts!(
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
    "12-shaders",
    "13-rasterisation",
    "14-projection",
    "15-depth",
    "16-normals",
    "17-light",
    "18-textures",
    "19-mipmaps",
    "20-parameters",
    "21-animation",
    "22-input",
    "23-stencil",
    "24-targets",
    "25-effects",
    "26-feedback",
    "27-shadows",
    "28-tone-mapping",
    "29-physical-materials",
    "30-distance-fields"
);

impl Handout {
    /// By its number, its name, or both.
    pub fn named(wanted: &str) -> Option<&'static Self> {
        let spellings = |name: &'static str| [name, &name[3..], &name[..2], name[..2].trim_start_matches('0')];
        COURSE.iter().find(|handout| spellings(handout.name).contains(&wanted.trim_end_matches(".rhai")))
    }

    pub fn named_as(path: &Path) -> Option<&'static Self> {
        COURSE.iter().find(|handout| path.ends_with(handout.file()))
    }

    /// The one that a file is a copy of.
    pub fn of(path: &Path, text: &str) -> Option<&'static Self> {
        Self::named_as(path).filter(|handout| text.contains(&format!("lesson({:?}", handout.title())))
    }

    pub fn file(&self) -> PathBuf {
        format!("{}.rhai", self.name).into()
    }

    /// From 1.
    pub fn number(&self) -> usize {
        1 + COURSE.iter().take_while(|other| other.name != self.name).count()
    }

    pub fn next(&self) -> Option<&'static Self> {
        COURSE.get(self.number())
    }

    /// The first argument of the script's `lesson` call.
    pub fn title(&self) -> &'static str {
        self.script.split_once("lesson(\"").and_then(|(_, rest)| rest.split('"').next()).unwrap_or_default()
    }

    /// For each task, the lines that go, after `-`, and those that come, after `+`. `@@` leads on to another place.
    fn changes(&self) -> impl Iterator<Item = &'static str> {
        self.solution.trim_end().split("\n\n")
    }

    /// Gives each task its solution.
    pub fn annotate(&self, lesson: &mut Lesson) {
        for (task, changes) in lesson.tasks.iter_mut().zip(self.changes()) {
            task.solution.get_or_insert_with(|| format!("~~~diff\n{changes}\n~~~"));
        }
    }

    /// The lesson as its solution gives it, with the target.
    pub fn model(&self, options: ScriptOptions) -> Option<Lesson> {
        let name = self.file();
        let options = options.file(&name, self.solved(usize::MAX));
        let target = Script::mark_alone(&name, &options).ok().and_then(|marks| marks.picture);
        Some(Lesson { target, ..Script::load(&name, &options).ok()?.lesson()? })
    }

    /// The script with its first tasks done.
    pub fn solved(&self, tasks: usize) -> String {
        let side = |hunk: &str, other: char| {
            let lines = hunk.lines().filter(|line| !line.starts_with(other));
            lines.map(|line| format!("{}\n", line.get(1..).unwrap_or_default())).collect::<String>()
        };
        let hunks = self.changes().take(tasks).flat_map(|change| change.split("\n@@\n"));
        hunks.fold(self.script.to_owned(), |text, hunk| text.replacen(&side(hunk, '+'), &side(hunk, '-'), 1))
    }
}
