//! How far a student has come. It is kept beside the copies of the lessons, and can be worked out again from them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{COURSE, Handout};
use crate::base::{Diagnostic, Result, World, cause_of, fingerprint};

const FILE: &str = ".pellucid-progress.json";
const VERSION: u64 = 1;
const MOST_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Score {
    pub met: usize,
    pub tasks: usize,
}

impl Score {
    pub fn of(met: &[bool]) -> Self {
        Self { met: met.iter().filter(|is_met| **is_met).count(), tasks: met.len() }
    }

    pub fn is_full(self) -> bool {
        self.tasks > 0 && self.met >= self.tasks
    }
}

#[derive(Default)]
struct Record {
    /// Trying things out afterwards takes nothing away.
    best: Score,
    /// Of the copy that `pellucid learn` last judged.
    judged: String,
}

pub(crate) struct Progress {
    path: PathBuf,
    /// The lesson that was last opened.
    current: Option<String>,
    lessons: BTreeMap<String, Record>,
    /// Why the file could not be read.
    pub trouble: Option<Diagnostic>,
    /// A later Pellucid's file is left as it is.
    is_newer: bool,
}

impl Progress {
    pub fn read(world: &dyn World, folder: &Path) -> Self {
        let path = folder.join(FILE);
        let mut progress = Self { path, current: None, lessons: BTreeMap::new(), trouble: None, is_newer: false };
        let trouble = match world.read(&progress.path, MOST_BYTES) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
            Err(error) => Some(format!("cannot be read: {}", cause_of(&error))),
            Ok(bytes) => progress.take_in(&serde_json::from_slice(&bytes).unwrap_or_default()).err(),
        };
        progress.trouble = trouble.map(|trouble| {
            Diagnostic::new(format!(
                "`{}` {trouble}, so progress is worked out from the lessons' files",
                progress.path.display()
            ))
        });
        progress
    }

    fn take_in(&mut self, file: &Value) -> Result<(), String> {
        self.is_newer = file["version"].as_u64() > Some(VERSION);
        let lessons = match (file["version"].as_u64(), file["lessons"].as_object()) {
            _ if self.is_newer => return Err("is from a newer Pellucid".to_owned()),
            (Some(VERSION), Some(lessons)) => lessons,
            _ => return Err("is damaged".to_owned()),
        };
        let record = |entry: &Value| {
            let count = |key: &str| usize::try_from(entry[key].as_u64()?).ok();
            let best = Score { met: count("met")?, tasks: count("tasks")? };
            Some(Record { best, judged: entry["judged"].as_str()?.to_owned() })
        };
        self.lessons = lessons.iter().filter_map(|(name, entry)| Some((name.clone(), record(entry)?))).collect();
        self.current = file["current"].as_str().map(str::to_owned);
        Ok(())
    }

    pub fn write(&self, world: &dyn World) -> Result<()> {
        let entry = |(name, Record { best, judged }): (&String, &Record)| {
            (name.clone(), json!({ "met": best.met, "tasks": best.tasks, "judged": judged }))
        };
        let lessons = serde_json::Map::from_iter(self.lessons.iter().map(entry));
        let file = json!({ "version": VERSION, "current": self.current, "lessons": lessons });
        if self.is_newer { Ok(()) } else { world.write(&self.path, format!("{file:#}\n").as_bytes()) }
    }

    pub fn score(&self, handout: &Handout) -> Score {
        self.lessons.get(handout.name).map(|record| record.best).unwrap_or_default()
    }

    pub fn has_judged(&self, handout: &Handout, copy: &[u8]) -> bool {
        self.lessons.get(handout.name).is_some_and(|record| record.judged == fingerprint(copy))
    }

    pub fn note(&mut self, handout: &Handout, score: Score, copy: Option<&[u8]>) {
        let record = self.lessons.entry(handout.name.to_owned()).or_default();
        if score.met >= record.best.met {
            record.best = score;
        }
        copy.inspect(|copy| record.judged = fingerprint(copy));
    }

    pub fn visit(&mut self, handout: &Handout) {
        self.current = Some(handout.name.to_owned());
    }

    /// The first that is not done, from the one last opened on, and then from the start.
    pub fn next(&self) -> Option<&'static Handout> {
        let from_current = COURSE.iter().skip_while(|handout| Some(handout.name) != self.current.as_deref());
        from_current.chain(&COURSE).find(|handout| !self.score(handout).is_full())
    }
}
