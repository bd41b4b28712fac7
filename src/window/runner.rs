//! One run of the script, on a thread of its own. The window never waits for it.

use std::path::PathBuf;
use std::sync::mpsc;

use super::Wake;
use crate::base::Result;
use crate::script::{Interrupt, Script, ScriptOptions, exhaustion};
use crate::session::{Command, News, Run};
use crate::system::spawn_script_thread;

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
        let mut tell = move |news: News| drop(outbox.send(news).map(|()| wake()));
        spawn_script_thread(move || {
            let (last_words, limits) = (tell.clone(), options.limits);
            crate::base::memory::set_last_resort(move |what| {
                last_words(News::Failed(exhaustion(what, &limits)));
                loop {
                    std::thread::park();
                }
            });
            let served = Script::load(&path, &options).map(Run::new).and_then(|mut run| {
                inbox.iter().try_for_each(|first| run.step(std::iter::once(first).chain(inbox.try_iter()), &mut tell))
            });
            served.unwrap_or_else(|error| tell(News::Failed(error)));
        })?;
        Ok(Self { commands, news, interrupt })
    }

    /// A run that has ended has said so in its news.
    pub fn send(&self, command: Command) {
        let _ = self.commands.send(command);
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
