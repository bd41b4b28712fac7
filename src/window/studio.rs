//! Drives a session for the window: with the real clock, the watcher, and a thread for each run.

use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::canvas::Canvas;
use super::console::{Console, Tone};
use super::drawing::Drawing;
use super::editor::Editor;
use super::recorder::Recorder;
use super::runner::Runner;
use super::tutor::Tutor;
use super::watcher::Watcher;
use super::{Wake, WindowOptions};
use crate::base::Diagnostic;
use crate::course::Handout;
use crate::script::{Action, Lesson, ScriptOptions};
use crate::session::{Command, Launch, News, Order, RunId, Session};

const MOMENT: Duration = Duration::from_millis(20);

pub(super) struct Studio {
    pub session: Session,
    pub options: WindowOptions,
    pub console: Console,
    pub canvas: Canvas,
    pub drawing: Drawing,
    pub editor: Editor,
    pub tutor: Option<Tutor>,
    recorder: Option<Recorder>,
    watcher: Arc<Watcher>,
    runners: BTreeMap<RunId, Runner>,
    wake: Wake,
    /// The session's time 0.
    start: Instant,
}

impl Studio {
    pub fn new(launch: Launch, options: WindowOptions, wake: Wake) -> Self {
        let mut studio = Self {
            tutor: options.shows_panels.then(|| Tutor::of(&launch, wake.clone())).flatten(),
            editor: Editor::new(options.store.clone()),
            drawing: Drawing::default(),
            session: Session::new(launch, !options.paused),
            recorder: options.record.clone().map(Recorder::new),
            options,
            console: Console::default(),
            canvas: Canvas::default(),
            watcher: Arc::new(Watcher::new(wake.clone())),
            runners: BTreeMap::new(),
            wake,
            start: Instant::now(),
        };
        studio.follow_files();
        studio.update();
        studio
    }

    pub fn open(&mut self, script: PathBuf) {
        (self.canvas.orbit, self.canvas.probe, self.canvas.targets.chosen) = (None, None, None);
        // The recording is of the script that was open.
        self.finish_recording().unwrap_or_else(|error| self.session.tell(error));
        self.session.open(script);
        self.tutor = Tutor::of(&self.session.launch, self.wake.clone());
        self.follow_files();
    }

    /// Saves the edits first, and stays if that fails.
    pub fn open_lesson(&mut self, handout: &Handout) {
        match self.tutor.as_mut().filter(|_| self.editor.save_all()).map(|tutor| tutor.hand_out(handout)) {
            Some(Ok(path)) => self.open(path),
            Some(Err(error)) => self.session.tell(error),
            None => {}
        }
    }

    /// One of the course's can be read even while its script does not run.
    pub fn lesson(&self) -> Option<&Lesson> {
        let own = self.session.frame.as_ref().and_then(|frame| frame.lesson.as_ref());
        let Some(tutor) = &self.tutor else { return own };
        own.filter(|own| own.title == tutor.handout.title()).or(tutor.model())
    }

    /// A window without panels has no editor, and so draws the files as they are.
    pub fn follow_files(&mut self) {
        if self.options.shows_panels {
            self.editor.follow(&self.session.launch.script, self.watcher.files());
        }
    }

    pub fn take_input(&mut self, action: Action) {
        self.session.take_input(action);
        self.recorder.iter_mut().for_each(|recorder| recorder.is_stale = true);
    }

    pub fn finish_recording(&mut self) -> Result<(), Diagnostic> {
        self.recorder.take().map_or(Ok(()), |mut recorder| recorder.save(&self.session.launch.options.input))
    }

    pub fn reload(&mut self) {
        self.session.set_time(self.start.elapsed());
        self.session.reload();
    }

    /// Takes in what has happened, and starts what is due. Says whether there is anything new to show.
    pub fn update(&mut self) -> bool {
        self.session.set_time(self.start.elapsed());
        let is_saved = self.watcher.due().is_some_and(|due| due <= Instant::now());
        // A file that cannot be read is the run's to report.
        self.editor.buffers.iter_mut().filter(|_| is_saved).for_each(|buffer| drop(buffer.look_at_disk()));
        if self.editor.take_change() || is_saved {
            self.session.reload();
        }
        if let Some(recorder) =
            self.recorder.as_mut().filter(|recorder| recorder.due().is_some_and(|due| due <= Instant::now()))
        {
            recorder.save(&self.session.launch.options.input).unwrap_or_else(|error| self.session.tell(error));
        }
        let mut changed = false;
        for (id, runner) in &self.runners {
            while let Some(news) = runner.next_news() {
                self.session.hear(*id, news);
                changed = true;
            }
        }
        if let Some(tutor) = &mut self.tutor {
            tutor.note(&self.session.tasks_met).unwrap_or_else(|error| self.session.tell(error));
        }
        changed |= self.carry_out_orders();
        if self.editor.buffers.iter().any(|buffer| buffer.has_changed) {
            (self.wake)();
        }
        changed || is_saved
    }

    /// Waits a moment, so that a quick script's picture comes in the same frame as the keystroke. Says whether there is news.
    pub fn run_what_is_typed(&mut self) -> bool {
        if !self.editor.take_change() {
            return false;
        }
        let (start, mut has_news) = (Instant::now(), false);
        self.reload();
        while self.session.is_starting() && start.elapsed() < MOMENT {
            has_news |= self.update();
            std::thread::sleep(Duration::from_micros(300));
        }
        has_news
    }

    /// Says whether there was anything to report.
    fn carry_out_orders(&mut self) -> bool {
        let mut has_reported = false;
        while let Some(orders) = Some(self.session.take_orders()).filter(|orders| !orders.is_empty()) {
            has_reported |= orders.iter().any(|order| matches!(order, Order::Report(_)));
            orders.into_iter().for_each(|order| self.carry_out(order));
        }
        has_reported
    }

    /// When [`Self::update`] next has work, if no news comes first.
    pub fn next_due(&self) -> Option<Instant> {
        self.watcher
            .due()
            .into_iter()
            .chain(self.recorder.as_ref().and_then(Recorder::due))
            .chain(self.session.next_due().and_then(|due| self.start.checked_add(due)))
            .min()
    }

    fn carry_out(&mut self, order: Order) {
        match order {
            Order::Start(id, launch, first) => match self.start_run(*launch, first) {
                Ok(runner) => drop(self.runners.insert(id, runner)),
                Err(error) => self.session.hear(id, News::Failed(error)),
            },
            Order::Send(id, command) => {
                if let Some(runner) = self.runners.get(&id) {
                    runner.send(command);
                }
            }
            Order::Stop(id) => drop(self.runners.remove(&id)),
            Order::Report(diagnostic) => {
                self.follow_files();
                if self.session.health.is_in_passing(&diagnostic) {
                    self.console.write(Tone::Error, &diagnostic.in_brief());
                }
                // Half-typed lines would flood the terminal.
                if self.editor.edited().next().is_none() {
                    (self.options.report)(&diagnostic);
                }
            }
            Order::Loaded(time) => {
                self.watcher.run_succeeded();
                self.follow_files();
                time.inspect(|time| (self.options.note)(&format!("loaded in {:.1} ms", time.as_secs_f64() * 1e3)));
            }
        }
    }

    fn start_run(&self, launch: Launch, first: Vec<Command>) -> Result<Runner, Diagnostic> {
        self.watcher.begin_run();
        self.console.with_lines(VecDeque::clear);
        let (watcher, console, print, wake) =
            (self.watcher.clone(), self.console.clone(), launch.options.print.clone(), self.wake.clone());
        let options = ScriptOptions {
            observer: Some(Arc::new(move |path, how| watcher.note(path, how))),
            ..self.editor.for_run(launch.options)
        };
        let options = options.on_print(move |text| {
            print(text);
            console.write(Tone::Output, text);
            wake();
        });
        Runner::start(launch.script, options, first, self.wake.clone())
    }
}
