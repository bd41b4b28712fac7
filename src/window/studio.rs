//! What the window knows and does, apart from how it looks: reloading, time, parameters and edits.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::canvas::Canvas;
use super::console::{Console, Tone};
use super::outline::{Outline, Query};
use super::runner::{Command, News, Runner, Shown};
use super::watcher::Watcher;
use super::{Launch, Wake};
use crate::base::{Diagnostic, DiagnosticKind};
use crate::scene::Transparency;
use crate::script::{Param, ScriptOptions, Value};

/// While time plays, a reload goes on from the same frame only if catching up takes less than this.
const MOST_REPLAY: Duration = Duration::from_millis(40);

/// One field's change, as Rhai.
pub(super) struct Edit {
    /// What was edited; a later edit of the same replaces this one.
    pub key: String,
    pub code: String,
}

pub(super) struct Studio {
    pub launch: Launch,
    pub console: Console,
    pub canvas: Canvas,
    /// The last good frame.
    pub frame: Option<Box<Shown>>,
    pub error: Option<Diagnostic>,
    pub warnings: usize,
    /// Since the last save.
    devices_lost: u32,
    pub playing: bool,
    /// The frame last asked for.
    pub wanted_frame: u32,
    pub query: Query,
    pub outline: Outline,
    /// The tree should scroll to the selection.
    pub reveal_selection: bool,
    pub edits: Vec<Edit>,
    pub tasks_met: Vec<bool>,
    pub watcher: Arc<Watcher>,
    wake: Wake,
    /// The run that is shown, and one that replaces it once it has a frame.
    shown: Option<Runner>,
    starting: Option<(Runner, Vec<Diagnostic>)>,
    /// Values changed while a run was starting, so another must follow it.
    restart_after: bool,
    awaits_frame: bool,
    next_tick: Instant,
    edit_count: u64,
    sent_query: Query,
    saved_at: Option<Instant>,
}

impl Studio {
    pub fn new(launch: Launch, wake: Wake) -> Self {
        let mut studio = Self {
            playing: !launch.paused,
            canvas: Canvas::default(),
            launch,
            console: Console::default(),
            frame: None,
            error: None,
            warnings: 0,
            devices_lost: 0,
            wanted_frame: 0,
            query: Query::default(),
            outline: Outline::default(),
            reveal_selection: false,
            edits: Vec::new(),
            tasks_met: Vec::new(),
            watcher: Arc::new(Watcher::new(wake.clone())),
            wake,
            shown: None,
            starting: None,
            restart_after: false,
            awaits_frame: false,
            next_tick: Instant::now(),
            edit_count: 0,
            sent_query: Query::default(),
            saved_at: None,
        };
        studio.reload();
        studio
    }

    /// Runs the script afresh. The inspector's edits end here; parameters and the camera stay.
    pub fn reload(&mut self) {
        self.edits.clear();
        self.saved_at = Some(Instant::now());
        self.restart_at_current_frame();
    }

    pub fn open(&mut self, script: PathBuf) {
        self.launch.script = script;
        self.launch.options.definitions.clear();
        self.launch.options.preferences.clear();
        (self.wanted_frame, self.query, self.canvas.orbit, self.canvas.probe) = (0, Query::default(), None, None);
        self.reload();
    }

    fn restart_at_current_frame(&mut self) {
        if self.playing && self.frame.as_ref().is_some_and(|frame| frame.replay_time > MOST_REPLAY) {
            self.wanted_frame = 0;
        }
        self.restart();
    }

    fn restart(&mut self) {
        // First, so that a runaway script has let go before its successor needs the processor.
        self.starting = None;
        self.restart_after = false;
        self.watcher.begin_run();
        self.console.with_lines(std::collections::VecDeque::clear);
        let (watcher, console, print, wake) =
            (self.watcher.clone(), self.console.clone(), self.launch.options.print.clone(), self.wake.clone());
        let mut options = ScriptOptions {
            observer: Some(Arc::new(move |path, how| watcher.note(path, how))),
            ..self.launch.options.clone()
        };
        options.overrides.transparency = self.canvas.transparency.or(options.overrides.transparency);
        let options = options.on_print(move |text| {
            print(text);
            console.write(Tone::Output, text);
            wake();
        });
        let edits = self.edits.iter().map(|edit| Command::Edit(edit.code.clone(), self.edit_count));
        let first = edits.chain([
            Command::Edit(String::new(), self.edit_count),
            Command::Ask(self.query.clone()),
            Command::Show(self.wanted_frame),
        ]);
        match Runner::start(self.launch.script.clone(), options, first.collect(), self.wake.clone()) {
            Ok(runner) => self.starting = Some((runner, Vec::new())),
            Err(error) => self.fail(error),
        }
    }

    /// For changes that come many times a second, as from a slider: the run under way is let finish.
    fn restart_soon(&mut self) {
        if self.starting.is_some() && self.saved_at.is_none() { self.restart_after = true } else { self.restart() }
    }

    pub fn is_starting(&self) -> bool {
        self.starting.is_some()
    }

    pub fn fail(&mut self, error: Diagnostic) {
        self.tell(&error);
        self.error = Some(error);
    }

    /// One loss may be a driver's update or a laptop's sleep. A second is taken to be the scene's doing, and drawing it
    /// again would reset the GPU for ever. If the device is lost even without the scene, there is no way on.
    pub fn lose_device(&mut self, error: Diagnostic) -> Result<(), Diagnostic> {
        self.devices_lost += 1;
        self.canvas.forget_drawing();
        match self.devices_lost {
            1 => self.tell(&error),
            2 | 3 => {
                self.fail(error.note("this has happened again, so the scene is not drawn until the next save or F5"))
            }
            _ => return Err(error),
        }
        Ok(())
    }

    pub fn is_halted(&self) -> bool {
        self.devices_lost > 1
    }

    pub fn tell(&mut self, diagnostic: &Diagnostic) {
        let is_warning = diagnostic.kind() == DiagnosticKind::Warning;
        self.warnings += usize::from(is_warning);
        self.console.write(if is_warning { Tone::Warning } else { Tone::Error }, &diagnostic.in_brief());
        (self.launch.report)(diagnostic);
    }

    pub fn send(&self, command: Command) -> bool {
        self.shown.as_ref().is_some_and(|runner| runner.send(command))
    }

    /// Takes in what has happened, and starts what is due. Says whether there is anything new to show.
    pub fn update(&mut self) -> bool {
        let mut changed = false;
        if self.watcher.due().is_some_and(|due| due <= Instant::now()) {
            self.reload();
            // Drawing the old scene once more would only hold up the new one.
            changed = self.starting.is_none();
        }
        while let Some(news) = self.starting.as_ref().and_then(|(runner, _)| runner.next_news()) {
            self.hear_starting(news);
            changed = true;
        }
        while let Some(news) = self.shown.as_ref().and_then(Runner::next_news) {
            self.hear(news);
            changed = true;
        }
        if self.restart_after && self.starting.is_none() {
            self.restart();
        }
        if self.query != self.sent_query && self.send(Command::Ask(self.query.clone())) {
            self.sent_query = self.query.clone();
        }
        if self.tick_due().is_some_and(|due| due <= Instant::now()) {
            let step = Duration::from_secs_f64(self.frame.as_ref().map_or(0.0, |frame| frame.snapshot.moment.dt));
            self.next_tick = (self.next_tick + step).max(Instant::now());
            let count = self.frame.as_ref().and_then(|frame| frame.settings.frames).unwrap_or(u32::MAX);
            self.seek(self.wanted_frame.saturating_add(1) % count);
        }
        changed
    }

    fn hear_starting(&mut self, news: News) {
        match (news, self.starting.take()) {
            (News::Shown(frame), Some((runner, warnings))) => {
                self.devices_lost = if self.saved_at.is_some() { 0 } else { self.devices_lost };
                (self.warnings, self.error) = (0, self.error.take().filter(|_| self.is_halted()));
                warnings.iter().for_each(|warning| self.tell(warning));
                if self.launch.deny_warnings && !warnings.is_empty() {
                    return self.fail(Diagnostic::new("there are warnings, and --deny-warnings makes them errors"));
                }
                self.watcher.run_succeeded();
                self.adopt_definitions();
                self.saved_at
                    .take()
                    .inspect(|at| (self.launch.note)(&format!("loaded in {:.1} ms", at.elapsed().as_secs_f64() * 1e3)));
                (self.shown, self.sent_query) = (Some(runner), Query::default());
                if !self.restart_after {
                    self.wanted_frame = frame.snapshot.moment.index;
                }
                self.next_tick = Instant::now() + Duration::from_secs_f64(frame.snapshot.moment.dt);
                self.hear(News::Shown(frame));
            }
            (News::Failed(error), _) => {
                self.saved_at = None;
                self.fail(error);
            }
            (News::Warnings(more), Some((runner, warnings))) => {
                self.starting = Some((runner, [warnings, more].concat()))
            }
            (_, starting) => self.starting = starting,
        }
    }

    /// `-D` is checked once. From then on its values are the widgets', which a script may stop declaring.
    fn adopt_definitions(&mut self) {
        let options = &mut self.launch.options;
        options.preferences.splice(..0, std::mem::take(&mut options.definitions));
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Shown(mut frame) => {
                if let Some(shown) = self.frame.take().filter(|_| self.restart_after) {
                    frame.params = shown.params;
                }
                (self.frame, self.awaits_frame) = (Some(frame), false);
            }
            News::Failed(error) => {
                self.shown = None;
                self.fail(error);
            }
            News::Warnings(warnings) => warnings.iter().for_each(|warning| self.tell(warning)),
            News::Refused(error) => self.tell(&error),
            // An older one would undo, on screen, what the user has just changed.
            News::Outline(outline, edit) if edit == self.edit_count => self.outline = outline,
            News::Outline(..) => {}
            News::Located(path) => {
                self.query.select(path);
                (self.reveal_selection, self.outline.selected_row) = (true, None);
            }
            News::Tasks(met) => self.tasks_met = met,
        }
    }

    fn tick_due(&self) -> Option<Instant> {
        let moves = self.frame.as_ref().is_some_and(|frame| frame.is_animated && frame.settings.frames != Some(1));
        let is_free = self.shown.is_some() && self.starting.is_none() && self.error.is_none() && !self.awaits_frame;
        (self.playing && moves && is_free && self.canvas.has_drawn(self.frame.as_deref())).then_some(self.next_tick)
    }

    /// When [`Self::update`] next has work, if no news comes first.
    pub fn next_due(&self) -> Option<Instant> {
        self.watcher.due().into_iter().chain(self.tick_due()).min()
    }

    /// Callbacks cannot be undone, so going back runs the script again.
    pub fn seek(&mut self, frame: u32) {
        let is_ahead = frame >= std::mem::replace(&mut self.wanted_frame, frame);
        self.awaits_frame = is_ahead && self.starting.is_none() && self.send(Command::Show(frame));
        if !self.awaits_frame {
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
        if self.starting.is_some() { self.restart_soon() } else { self.restart_at_current_frame() }
    }

    /// The script runs again, because the method decides what there is to warn about.
    pub fn set_transparency(&mut self, method: Option<Transparency>) {
        if std::mem::replace(&mut self.canvas.transparency, method) != method {
            self.restart_at_current_frame();
        }
    }

    pub fn params(&self) -> &[Param] {
        self.frame.as_ref().map_or(&[], |frame| &frame.params)
    }

    /// The values that differ from the defaults, ready for a shell.
    pub fn params_as_flags(&self) -> String {
        let flag = |param: &Param| {
            let text = format!("{}={}", param.name, param.value);
            let is_plain = text.chars().all(|c| c.is_alphanumeric() || "=,.-_/".contains(c));
            match (is_plain, cfg!(windows)) {
                // PowerShell splits a bare word at its commas, and cmd.exe knows only double quotes.
                (_, true) => format!("-D \"{}\"", text.replace('"', "\"\"")),
                (true, false) => format!("-D {text}"),
                (false, false) => format!("-D '{}'", text.replace('\'', "'\\''")),
            }
        };
        self.params().iter().filter(|param| param.value != param.default).map(flag).collect::<Vec<_>>().join(" ")
    }

    pub fn edit(&mut self, edit: Edit) {
        self.edit_count += 1;
        let command = || Command::Edit(edit.code.clone(), self.edit_count);
        self.starting.iter().for_each(|(runner, _)| _ = runner.send(command()));
        self.send(command());
        self.edits.retain(|earlier| earlier.key != edit.key);
        self.edits.push(edit);
    }

    /// Lines that reproduce the edits when they are put at the script's end.
    pub fn edits_as_rhai(&self) -> String {
        self.edits.iter().map(|edit| format!("{}\n", edit.code)).collect()
    }
}
