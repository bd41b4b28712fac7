//! Working on a script: reloading, time, parameters, edits and tasks.
//!
//! A [`Session`] has no thread, clock, file or device. Its driver tells it the time and the news of its runs, and carries
//! out its [`Order`]s.

mod direct;
pub(crate) mod fields;
mod inspection;
pub(crate) mod orbit;
pub(crate) mod outline;
mod run;
#[cfg(test)]
mod tests;
mod timeline;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::direct::Direct;
pub(crate) use self::inspection::{Edit, Inspection};
use self::outline::Query;
pub(crate) use self::run::{Command, News, Run, Shown};
use self::timeline::{Progress, Timeline};
use crate::base::{Diagnostic, DiagnosticKind, Image};
use crate::scene::{RenderOptions, Transparency};
use crate::script::{Action, Param, ScriptOptions, Settings, Value};

/// While time plays, a reload goes on from the same frame only if catching up takes less than this.
const MOST_REPLAY: Duration = Duration::from_millis(40);

pub(crate) const PATIENCE: Duration = Duration::from_millis(300);

pub(crate) type RunId = u64;

pub(crate) enum Order {
    /// Load the script, and give it the commands as one step.
    Start(RunId, Box<Launch>, Vec<Command>),
    Send(RunId, Command),
    Stop(RunId),
    Report(Diagnostic),
    /// A new run has taken over; after a reload, with how long that took.
    Loaded(Option<Duration>),
}

/// What a run starts from.
#[derive(Clone)]
pub(crate) struct Launch {
    pub script: PathBuf,
    pub options: ScriptOptions,
    /// A run that starts with warnings does not take over.
    pub deny_warnings: bool,
}

/// A run that replaces the shown one once it has a frame.
struct Starting {
    run: RunId,
    warnings: Vec<Diagnostic>,
    /// When the save or the reload was that it answers.
    reloaded_at: Option<Duration>,
    /// Values have changed since, so another must follow it.
    is_outdated: bool,
}

#[derive(Default)]
struct Runs {
    shown: Option<RunId>,
    starting: Option<Starting>,
    count: RunId,
}

#[derive(Default)]
pub(crate) struct Health {
    pub error: Option<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Since the last save.
    devices_lost: u32,
}

impl Health {
    pub fn is_halted(&self) -> bool {
        self.devices_lost > 1
    }

    /// Whether a report is neither a warning nor the error, which both stand under the code.
    pub fn is_in_passing(&self, report: &Diagnostic) -> bool {
        report.kind() != DiagnosticKind::Warning
            && self.error.as_ref().is_none_or(|error| error.message() != report.message())
    }
}

pub(crate) struct Session {
    pub launch: Launch,
    /// Overrides the script's and the command line's.
    pub transparency: Option<Transparency>,
    /// The last good frame.
    pub frame: Option<Box<Shown>>,
    pub tasks_met: Vec<bool>,
    pub health: Health,
    pub timeline: Timeline,
    pub inspection: Inspection,
    runs: Runs,
    now: Duration,
    orders: Vec<Order>,
}

impl Session {
    /// Time starts at 0.
    pub fn new(launch: Launch, playing: bool) -> Self {
        let (health, inspection, runs, tasks_met, orders) = Default::default();
        let timeline = Timeline { playing, replays: true, ..Timeline::default() };
        let mut session = Self {
            launch,
            transparency: None,
            frame: None,
            tasks_met,
            health,
            timeline,
            inspection,
            runs,
            now: Duration::ZERO,
            orders,
        };
        session.reload();
        session
    }

    pub fn set_time(&mut self, now: Duration) {
        self.now = now;
    }

    /// With those that the time has made due.
    pub fn take_orders(&mut self) -> Vec<Order> {
        if self.inspection.query != self.inspection.sent_query && self.send(Command::Ask(self.inspection.query.clone()))
        {
            self.inspection.sent_query = self.inspection.query.clone();
        }
        if let Some(frame) = self.frame.as_ref().filter(|_| self.next_due().is_some_and(|due| due <= self.now)) {
            let next = self.timeline.tick(self.now, frame.step(), frame.settings.frames);
            self.go_to(next);
        }
        std::mem::take(&mut self.orders)
    }

    /// When there will next be an order, if nothing happens first.
    pub fn next_due(&self) -> Option<Duration> {
        let moves = self.frame.as_ref().is_some_and(|frame| frame.is_animated && frame.settings.frames != Some(1));
        self.timeline
            .due()
            .filter(|_| moves && self.runs.shown.is_some() && !self.is_starting() && self.health.error.is_none())
    }

    pub fn is_starting(&self) -> bool {
        self.runs.starting.is_some()
    }

    /// For so long that the user will wonder.
    pub fn is_slow_to_start(&self) -> bool {
        let since = self.runs.starting.as_ref().and_then(|starting| starting.reloaded_at);
        since.is_some_and(|since| self.now.saturating_sub(since) >= PATIENCE)
    }

    /// Runs the script afresh. The inspector's edits end here; parameters stay.
    pub fn reload(&mut self) {
        self.inspection.edits.clear();
        self.restart_at_current_frame();
        self.runs.starting.iter_mut().for_each(|starting| starting.reloaded_at = Some(self.now));
    }

    pub fn open(&mut self, script: PathBuf) {
        self.launch.script = script;
        self.launch.options.definitions.clear();
        self.launch.options.preferences.clear();
        self.launch.options.input = Arc::default();
        (self.timeline.wanted, self.inspection.query) = (0, Query::default());
        self.tasks_met.clear();
        // What it still has to say is of another script.
        self.orders.extend(self.runs.shown.take().map(Order::Stop));
        self.reload();
    }

    fn restart_at_current_frame(&mut self) {
        if self.timeline.playing && self.frame.as_ref().is_some_and(|frame| frame.replay_time > MOST_REPLAY) {
            self.timeline.wanted = 0;
        }
        self.restart();
    }

    fn restart(&mut self) {
        // First, so that a runaway script has let go before its successor needs the processor.
        let former = self.runs.starting.take().inspect(|former| self.orders.push(Order::Stop(former.run)));
        self.runs.count += 1;
        let (run, mut launch) = (self.runs.count, Box::new(self.launch.clone()));
        launch.options.overrides.transparency = self.transparency.or(launch.options.overrides.transparency);
        let first = self.inspection.replay().chain([Command::Show(self.timeline.wanted)]).collect();
        self.orders.push(Order::Start(run, launch, first));
        let reloaded_at = former.and_then(|former| former.reloaded_at);
        self.runs.starting = Some(Starting { run, warnings: Vec::new(), reloaded_at, is_outdated: false });
    }

    /// For changes that come many times a second, as from a slider: the run under way is let finish.
    fn restart_soon(&mut self) {
        match &mut self.runs.starting {
            Some(starting) if starting.reloaded_at.is_none() => starting.is_outdated = true,
            _ => self.restart(),
        }
    }

    /// Says whether there is a run to take it.
    pub fn send(&mut self, command: Command) -> bool {
        self.runs.shown.map(|run| self.orders.push(Order::Send(run, command))).is_some()
    }

    pub fn tell(&mut self, diagnostic: Diagnostic) {
        self.health.warnings.extend((diagnostic.kind() == DiagnosticKind::Warning).then(|| diagnostic.clone()));
        self.orders.push(Order::Report(diagnostic));
    }

    pub fn fail(&mut self, error: Diagnostic) {
        self.tell(error.clone());
        self.health.error = Some(error);
    }

    /// One loss may be a driver's update or a laptop's sleep. A second is taken to be the scene's doing, and drawing it
    /// again would reset the GPU for ever. If the device is lost even without the scene, there is no way on.
    pub fn lose_device(&mut self, error: Diagnostic) -> Result<(), Diagnostic> {
        self.health.devices_lost += 1;
        match self.health.devices_lost {
            1 => self.tell(error),
            2 | 3 => {
                self.fail(error.note("this has happened again, so the scene is not drawn until the next save or F5"))
            }
            _ => return Err(error),
        }
        self.redo_feedback();
        Ok(())
    }

    /// What earlier frames left in targets is gone, or no longer fits, and only the script can draw it again.
    pub fn redo_feedback(&mut self) {
        if self.frame.as_ref().is_some_and(|frame| frame.snapshot.past.is_some()) {
            self.restart_at_current_frame();
        }
    }

    /// News of a run that has been stopped is ignored.
    pub fn hear(&mut self, run: RunId, news: News) {
        if let Some(starting) = self.runs.starting.take_if(|starting| starting.run == run) {
            self.hear_starting(starting, news);
        } else if self.runs.shown == Some(run) {
            self.hear_shown(news);
        }
    }

    fn hear_starting(&mut self, mut starting: Starting, news: News) {
        let outcome = match news {
            News::Shown(frame) => Ok(frame),
            News::Failed(error) => Err(error),
            other => {
                starting.warnings.extend(if let News::Warnings(more) = other { more } else { Vec::new() });
                self.runs.starting = Some(starting);
                return;
            }
        };
        let is_denied = self.launch.deny_warnings && !starting.warnings.is_empty();
        self.health.warnings.clear();
        std::mem::take(&mut starting.warnings).into_iter().for_each(|warning| self.tell(warning));
        match outcome.and_then(|frame| if is_denied { Err(Diagnostic::denied_warnings()) } else { Ok(frame) }) {
            Ok(frame) => self.take_over(&starting, frame),
            Err(error) => {
                self.orders.push(Order::Stop(starting.run));
                self.fail(error);
            }
        }
        if starting.is_outdated {
            self.restart();
        }
    }

    fn take_over(&mut self, starting: &Starting, mut frame: Box<Shown>) {
        if starting.reloaded_at.is_some() {
            self.health.devices_lost = 0;
        }
        self.health.error = self.health.error.take().filter(|_| self.health.is_halted());
        // `-D` is checked once. From then on its values are the widgets', which a script may stop declaring.
        let options = &mut self.launch.options;
        options.preferences.splice(..0, std::mem::take(&mut options.definitions));
        self.orders.extend(self.runs.shown.replace(starting.run).map(Order::Stop));
        self.orders.push(Order::Loaded(starting.reloaded_at.map(|at| self.now.saturating_sub(at))));
        self.inspection.sent_query = Query::default();
        match self.frame.take().filter(|_| starting.is_outdated) {
            Some(former) => frame.params = former.params,
            None => self.timeline.wanted = frame.snapshot.moment().index,
        }
        self.timeline.next_tick = self.now.saturating_add(frame.step());
        self.hear_shown(News::Shown(frame));
    }

    fn hear_shown(&mut self, news: News) {
        match news {
            News::Shown(frame) => (self.frame, self.timeline.progress) = (Some(frame), Progress::Received),
            News::Failed(error) => {
                self.orders.extend(self.runs.shown.take().map(Order::Stop));
                self.fail(error);
            }
            News::Warnings(warnings) => warnings.into_iter().for_each(|warning| self.tell(warning)),
            News::Refused(error) => self.tell(error),
            // An older one would undo, on screen, what the user has just changed.
            News::Outline(outline, edit) if edit == self.inspection.edit_count => self.inspection.outline = outline,
            News::Outline(..) => {}
            News::Located(path) => {
                self.inspection.query.select(path);
                (self.inspection.reveal_selection, self.inspection.outline.selected_row) = (true, None);
            }
            News::Tasks(met) => self.tasks_met = met,
        }
    }

    /// The frame has reached the screen, so time may go on.
    pub fn frame_drawn(&mut self) {
        if self.timeline.progress == Progress::Received {
            self.timeline.progress = Progress::Drawn;
        }
    }

    pub fn seek(&mut self, frame: u32) {
        self.timeline.replays = true;
        self.go_to(frame);
    }

    /// It goes to the next frame, and takes the place of what the log holds after that.
    pub fn take_input(&mut self, action: Action) {
        let (frame, log) = (self.timeline.wanted.saturating_add(1), &mut self.launch.options.input);
        if self.timeline.replays && log.goes_beyond(frame) && !action.is_down() {
            return;
        }
        self.timeline.replays = false;
        Arc::make_mut(log).record(frame, action.clone());
        self.send_to_all(|| Command::Input(frame, action.clone()));
    }

    /// To a run that is starting too.
    fn send_to_all(&mut self, command: impl Fn() -> Command) {
        let runs = self.runs.starting.iter().map(|starting| starting.run).chain(self.runs.shown);
        self.orders.extend(runs.map(|run| Order::Send(run, command())));
    }

    /// Callbacks cannot be undone, so going back runs the script again.
    fn go_to(&mut self, frame: u32) {
        let is_ahead = frame >= std::mem::replace(&mut self.timeline.wanted, frame);
        if is_ahead && !self.is_starting() && self.send(Command::Show(frame)) {
            self.timeline.progress = Progress::Asked;
        } else {
            self.restart_soon();
        }
    }

    /// Without a value, back to the script's default.
    pub fn set_param(&mut self, name: &str, value: Option<Value>) {
        let preferences = &mut self.launch.options.preferences;
        preferences.retain(|(known, _)| known != name);
        preferences.extend(value.as_ref().map(|value| (name.to_owned(), value.to_string())));
        for param in self.frame.iter_mut().flat_map(|frame| &mut frame.params).filter(|param| param.name == name) {
            param.value = value.clone().unwrap_or_else(|| param.default.clone());
        }
        if self.is_starting() { self.restart_soon() } else { self.restart_at_current_frame() }
    }

    /// The script runs again, because the method decides what there is to warn about.
    pub fn set_transparency(&mut self, method: Option<Transparency>) {
        if std::mem::replace(&mut self.transparency, method) != method {
            self.restart_at_current_frame();
        }
    }

    pub fn params(&self) -> &[Param] {
        self.frame.as_ref().map_or(&[], |frame| &frame.params)
    }

    pub fn edit(&mut self, edit: Edit) {
        self.inspection.edit_count += 1;
        let number = self.inspection.edit_count;
        self.send_to_all(|| Command::Edit(edit.code.clone(), number));
        self.inspection.edits.retain(|earlier| earlier.key != edit.key);
        self.inspection.edits.push(edit);
    }

    /// How to draw the frame for [`Self::judge`], if it has tasks. The inspector's edits and the window's switches meet none.
    pub fn task_picture(&self) -> Option<RenderOptions> {
        let lesson = self
            .frame
            .as_ref()?
            .lesson
            .as_ref()
            .filter(|lesson| !lesson.tasks.is_empty() && self.inspection.edits.is_empty())?;
        Some(
            Settings { size: None, channel: None, ..self.launch.options.overrides }
                .or(lesson.settings)
                .render_options(),
        )
    }

    pub fn judge(&mut self, picture: Image) {
        self.send(Command::CheckTasks(picture));
    }
}
