//! The built-in course in the window: the open lesson's target and solution, and the student's progress.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::Wake;
use crate::base::{Result, folder_of};
use crate::course::{Handout, Progress, Score};
use crate::script::{Lesson, ScriptOptions};
use crate::session::Launch;
use crate::system::{atomic, spawn_script_thread, world};

pub(super) struct Tutor {
    pub handout: &'static Handout,
    pub progress: Progress,
    folder: PathBuf,
    /// The lesson as its solution gives it, with the target, once that is drawn.
    model: Arc<OnceLock<Lesson>>,
}

impl Tutor {
    /// For a script that is a copy of one of the course's lessons.
    pub fn of(launch: &Launch, wake: Wake) -> Option<Self> {
        let text = Handout::named_as(&launch.script).and_then(|_| std::fs::read(&launch.script).ok())?;
        let handout = Handout::of(&launch.script, &crate::assets::TextForm::read(&text).0)?;
        let (folder, shared) = (folder_of(&launch.script).to_owned(), Arc::new(OnceLock::new()));
        let (options, slot) = (ScriptOptions::new().device(launch.options.device.clone()), shared.clone());
        spawn_script_thread(move || handout.model(options).map(|lesson| slot.set(lesson).is_ok().then(|| wake())))
            .ok()?;
        Some(Self { handout, progress: Progress::read(&*world(), &folder), folder, model: shared })
    }

    pub fn model(&self) -> Option<&Lesson> {
        self.model.get()
    }

    /// Another window may have written the file since it was read.
    fn change(&mut self, change: impl FnOnce(&mut Progress)) -> Result<()> {
        self.progress = Progress::read(&*world(), &self.folder);
        change(&mut self.progress);
        self.progress.write(&*world())
    }

    pub fn note(&mut self, met: &[bool]) -> Result<()> {
        let (handout, score) = (self.handout, Score::of(met));
        let is_better = score.met > self.progress.score(handout).met;
        if is_better { self.change(|progress| progress.note(handout, score, None)) } else { Ok(()) }
    }

    /// Puts another lesson beside this one, unless it is there already.
    pub fn hand_out(&mut self, handout: &Handout) -> Result<PathBuf> {
        let path = self.folder.strip_prefix(".").unwrap_or(Path::new(&self.folder)).join(handout.file());
        atomic::write_unless_present(&path, handout.script)?;
        self.change(|progress| progress.visit(handout)).map(|()| path)
    }
}
