//! One run of the script, on a thread of its own. The window never waits for it.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::Wake;
use super::outline::{NodePath, Outline, Query, path_of};
use crate::base::{Diagnostic, Image, Result};
use crate::scene::Frame;
use crate::script::{Interrupt, Lesson, Param, Script, ScriptOptions, Settings, exhaustion};
use crate::system::spawn_script_thread;

pub(super) enum Command {
    /// Never an earlier frame than the last: going back takes a new run.
    Show(u32),
    /// Rhai to run, and the edit's number.
    Edit(String, u64),
    Ask(Query),
    /// Find the node with this id.
    Locate(u64),
    CheckTasks(Image),
}

pub(super) struct Shown {
    pub snapshot: Arc<Frame>,
    pub settings: Settings,
    pub params: Vec<Param>,
    pub lesson: Option<Lesson>,
    pub is_animated: bool,
    pub script_time: Duration,
    /// What it would cost to reach this frame in a new run.
    pub replay_time: Duration,
}

pub(super) enum News {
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

/// Dropping it stops the script.
pub(super) struct Runner {
    commands: mpsc::Sender<Command>,
    news: mpsc::Receiver<News>,
    interrupt: Interrupt,
}

impl Runner {
    /// Runs the top level, and then the `first` commands as one step.
    pub fn start(path: PathBuf, mut options: ScriptOptions, first: Vec<Command>, wake: Wake) -> Result<Self> {
        let ((commands, inbox), (outbox, news), interrupt) = (mpsc::channel(), mpsc::channel(), Interrupt::default());
        options.interrupt = Some(interrupt.clone());
        first.into_iter().for_each(|command| drop(commands.send(command)));
        let tell = move |news: News| drop(outbox.send(news).map(|()| wake()));
        spawn_script_thread(move || {
            let (last_words, limits) = (tell.clone(), options.limits);
            crate::base::memory::set_last_resort(move |what| last_words(News::Failed(exhaustion(what, &limits))));
            let served = Script::load(&path, &options).and_then(|script| Session::new(script).serve(&inbox, &tell));
            served.unwrap_or_else(|error| tell(News::Failed(error)));
        })?;
        Ok(Self { commands, news, interrupt })
    }

    /// Says whether the run is still there to take it.
    pub fn send(&self, command: Command) -> bool {
        self.commands.send(command).is_ok()
    }

    pub fn next_news(&self) -> Option<News> {
        self.news.try_recv().ok()
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.interrupt.cancel();
    }
}

struct Session {
    script: Script,
    frame: u32,
    query: Query,
    last_edit: u64,
}

impl Session {
    fn new(script: Script) -> Self {
        Self { script, frame: 0, query: Query::default(), last_edit: 0 }
    }

    /// Takes all waiting commands before each answer, so that a slow scene skips what is already out of date.
    fn serve(mut self, inbox: &mpsc::Receiver<Command>, tell: &dyn Fn(News)) -> Result<()> {
        while let Ok(first) = inbox.recv() {
            let (mut is_stale, mut asked) = (false, false);
            for command in std::iter::once(first).chain(inbox.try_iter()) {
                match command {
                    Command::Show(frame) => (self.frame, is_stale) = (frame.max(self.frame), true),
                    Command::Edit(code, number) => {
                        self.script.evaluate(&code).unwrap_or_else(|error| tell(News::Refused(error)));
                        (self.last_edit, is_stale) = (number, true);
                    }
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
        }
        Ok(())
    }

    fn take_frame(&mut self) -> Result<Shown> {
        let (start, script) = (Instant::now(), &mut self.script);
        let last = script.settings().frames.map_or(u32::MAX, |count| count - 1);
        let snapshot = script.frame(self.frame.min(last))?;
        Ok(Shown {
            settings: script.settings(),
            params: script.params(),
            lesson: script.lesson(),
            is_animated: script.is_animated(&snapshot),
            script_time: start.elapsed(),
            replay_time: script.callback_time(),
            snapshot: Arc::new(snapshot),
        })
    }
}
