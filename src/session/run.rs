//! One run of a script, as a session sees it: commands go in, and news comes out.

use std::sync::Arc;
use std::time::Duration;

use super::outline::{NodePath, Outline, Query, path_of};
use crate::base::{Diagnostic, Image, Result};
use crate::scene::Frame;
use crate::script::{Action, Lesson, Param, Script, Settings, Takes};

/// A guess at what the device takes to draw a frame of feedback again.
const FEEDBACK_COST: Duration = Duration::from_millis(2);

pub(crate) enum Command {
    /// Never an earlier frame than the last: going back takes a new run.
    Show(u32),
    /// Rhai to run, and the edit's number.
    Edit(String, u64),
    /// For a frame that has not been asked for.
    Input(u32, Action),
    Ask(Query),
    /// Find the node with this id.
    Locate(u64),
    CheckTasks(Image),
}

/// A frame, and what the script says beside it.
pub(crate) struct Shown {
    pub snapshot: Arc<Frame>,
    pub settings: Settings,
    pub params: Vec<Param>,
    pub lesson: Option<Lesson>,
    pub is_animated: bool,
    pub takes: Takes,
    /// Or effects, active or not.
    pub has_passes: bool,
    pub script_time: Duration,
    /// What it would cost to reach this frame in a new run.
    pub replay_time: Duration,
}

impl Shown {
    /// From this frame to the next.
    pub fn step(&self) -> Duration {
        Duration::try_from_secs_f64(self.snapshot.moment().dt).unwrap_or(Duration::MAX)
    }
}

pub(crate) enum News {
    Shown(Box<Shown>),
    /// The run is over.
    Failed(Diagnostic),
    Warnings(Vec<Diagnostic>),
    /// With the number of the last edit that it shows.
    Outline(Outline, u64),
    Located(NodePath),
    Tasks(Vec<bool>),
    /// An edit or a task's check failed; the run goes on.
    Refused(Diagnostic),
}

/// It lives where the script does, which may be another thread than the session's.
pub(crate) struct Run {
    script: Script,
    frame: u32,
    query: Query,
    last_edit: u64,
}

impl Run {
    pub fn new(mut script: Script) -> Self {
        script.promise_one_renderer();
        Self { script, frame: 0, query: Query::default(), last_edit: 0 }
    }

    /// Takes all `commands` before it answers, so that a slow scene skips what is already out of date. An error ends the run.
    pub fn step(&mut self, commands: impl IntoIterator<Item = Command>, tell: &mut dyn FnMut(News)) -> Result<()> {
        let (mut is_stale, mut asked) = (false, false);
        for command in commands {
            match command {
                Command::Show(frame) => (self.frame, is_stale) = (frame.max(self.frame), true),
                Command::Edit(code, number) => {
                    self.script.evaluate(&code).unwrap_or_else(|error| tell(News::Refused(error)));
                    (self.last_edit, is_stale) = (number, true);
                }
                Command::Input(frame, action) => self.script.record_input(frame, action),
                Command::Ask(query) => (self.query, asked) = (query, true),
                Command::Locate(id) => {
                    path_of(self.script.scene(), id).into_iter().for_each(|path| tell(News::Located(path)))
                }
                Command::CheckTasks(picture) => {
                    tell(self.script.check_tasks(&picture).map_or_else(News::Refused, News::Tasks))
                }
            }
        }
        if is_stale {
            let frame = self.take_frame();
            tell(News::Warnings(self.script.take_warnings()));
            tell(News::Shown(Box::new(frame?)));
        }
        if (is_stale || asked) && self.query != Query::default() {
            tell(News::Outline(Outline::new(self.script.scene(), &self.query), self.last_edit));
        }
        Ok(())
    }

    fn take_frame(&mut self) -> Result<Shown> {
        let script = &mut self.script;
        let start = script.age();
        let last = script.settings().frames.map_or(u32::MAX, |count| count - 1);
        let snapshot = script.frame(self.frame.min(last))?;
        Ok(Shown {
            settings: script.settings(),
            params: script.params(),
            lesson: script.lesson(),
            is_animated: script.is_animated(&snapshot),
            takes: script.takes(),
            has_passes: !script.scene().passes.borrow().is_empty(),
            script_time: script.age().saturating_sub(start),
            replay_time: script.callback_time()
                + FEEDBACK_COST * if snapshot.offscreen.has_feedback() { snapshot.moment().index } else { 0 },
            snapshot: Arc::new(snapshot),
        })
    }
}
