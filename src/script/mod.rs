//! Runs Rhai scripts: the engine, its limits, the API, and messages that show the way out.

mod api;
mod call;
mod callback;
mod catalogue;
mod compile;
#[cfg(test)]
mod conformance;
mod doubts;
mod easing;
mod engine;
mod environment;
mod errors;
mod eval;
mod foreign_names;
mod hints;
mod host;
mod input;
mod input_log;
mod model_file;
mod options;
mod output;
mod params;
mod playback;
mod random;
mod reference;
mod registry;
mod shader_file;
mod sight;
mod signature;
mod targets;
mod tasks;
mod values;
mod watchdog;

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rhai::{Dynamic, Scope};

use self::host::Host;
pub(crate) use self::input::Takes;
pub(crate) use self::input_log::{Action, Held, InputLog, Pointer, key_named};
pub use self::options::ScriptOptions;
pub(crate) use self::options::{Painter, Settings};
pub(crate) use self::params::{Param, Shape, Value};
pub(crate) use self::reference::{definitions, manual_page};

pub(crate) use self::catalogue::{Catalogue, Described, Role};
pub(crate) use self::shader_file::is_shader;
pub(crate) use self::tasks::{Assignment, Lesson};
pub(crate) use self::watchdog::{Interrupt, exhaustion};
use crate::assets::{ModelFormat, is_model};
use crate::base::{Diagnostic, DiagnosticKind, Result, Span};
use crate::scene::{Alpha, Frame, FrameTime, RenderOptions, Scene};

/// The scene is searched for mistakes once in as many frames as it has these many triangles.
const TRIANGLES_ADVISED_PER_FRAME: usize = 500;

pub(crate) const NO_SCENE: &str = "the script selects no scene, so there is nothing to show";

/// Makes this thread's variables. glibc holds up the first use of each while another thread loads the graphics driver.
pub(crate) fn prepare_thread() {
    api::prepare_thread();
    eval::prepare_thread();
    Scene::new();
}

/// A script whose top level has run, ready to give frames.
pub struct Script {
    path: PathBuf,
    host: Rc<Host>,
    engine: Rc<rhai::Engine>,
    scope: Scope<'static>,
    /// The first frame whose callbacks have not run.
    next_frame: u64,
    next_advice: u64,
    alpha: Alpha,
    has_one_renderer: bool,
    /// Whether a frame has been checked for showing anything.
    has_been_looked_at: bool,
    callback_time: Duration,
}

impl Script {
    /// Runs a script's top level. A model file works too: it is shown lit and framed. So does a
    /// fragment shader, which covers the picture.
    ///
    /// # Errors
    /// If the script or one of its files is at fault, or a parameter is set that it does not declare.
    pub fn load(path: impl AsRef<Path>, options: &ScriptOptions) -> Result<Self> {
        let path = path.as_ref();
        let host = Rc::new(Host::new(path, options)?);
        let mut script = Self {
            path: path.to_owned(),
            engine: engine::new(&host),
            host,
            scope: Scope::new(),
            next_frame: 0,
            next_advice: 0,
            alpha: Alpha::Opaque,
            has_one_renderer: false,
            has_been_looked_at: false,
            callback_time: Duration::ZERO,
        };
        let Self { host, engine, scope, .. } = &mut script;
        let outcome = host.watchdog.watch(|| {
            if is_model(path) {
                return model_file::show(host, path);
            } else if shader_file::is_shader(path) {
                return shader_file::show(host, path);
            }
            let source = host.code(path)?;
            let ast = compile::compile(host, engine, source.clone())?;
            engine
                .run_ast_with_scope(scope, &ast)
                .map_err(|error| errors::diagnose(host, engine, *error, Some(&source.name)))?;
            host.select_listed_scene()
        });
        outcome.map_err(|error| script.placed(error))?;
        script.check_definitions()?;
        script.frame_animation()?;
        script.host.doubts.unused.review(&script.host);
        script.host.warn(script.host.own_pictures.borrow().warning());
        if !options.is_rehearsal {
            options.cache.end_run();
        }
        Ok(script)
    }

    /// The same for text that need not be on the disk. `name` stands in messages, and paths resolve against it.
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn from_text(name: impl AsRef<Path>, text: &str, options: &ScriptOptions) -> Result<Self> {
        Self::load(&name, &options.clone().file(&name, text))
    }

    fn check_definitions(&self) -> Result<()> {
        let params = self.params();
        let known: Vec<&str> = params.iter().map(|param| param.name.as_str()).collect();
        match self.host.options.definitions.iter().find(|(name, _)| !known.contains(&name.as_str())) {
            Some((name, _)) => Err(crate::base::unknown("parameter", name, &known).of_kind(DiagnosticKind::Usage)),
            None => Ok(()),
        }
    }

    /// An error with no line still names the file.
    fn placed(&self, error: Diagnostic) -> Diagnostic {
        let name = self.path.display().to_string();
        if error.span().is_some() || error.message().contains(&name) { error } else { error.within(name) }
    }

    /// The scene at frame `index`, counted from 0, after the `onFrame` callbacks of that frame and all before it.
    /// Going back runs the script again from its start.
    ///
    /// # Errors
    /// If a callback fails, or the script has selected no scene.
    pub fn frame(&mut self, index: u32) -> Result<Frame> {
        self.unreviewed_frame(index).inspect(|frame| self.review(frame, index))
    }

    /// For a caller that has the frame drawn while it is [reviewed](Self::review).
    pub(crate) fn unreviewed_frame(&mut self, index: u32) -> Result<Frame> {
        if u64::from(index) + 1 < self.next_frame {
            let has_one_renderer = self.has_one_renderer;
            *self = Self::load(&self.path, &self.host.options)?;
            if has_one_renderer {
                self.promise_one_renderer();
            }
        }
        while self.skip_towards(index)?.is_some() {}
        if self.next_frame == u64::from(index) {
            self.run_frame()?;
        }
        self.flatten()
    }

    /// Looks for what to warn of. A large scene is not searched in every frame.
    pub(crate) fn review(&mut self, frame: &Frame, index: u32) {
        if u64::from(index) < self.next_advice {
            return;
        }
        let options = self.render_options();
        self.host.advise(frame, &RenderOptions { alpha: self.alpha, ..options });
        self.host.doubts.unused.review(&self.host);
        self.mind_the_view(frame, &options);
        let triangles: usize =
            frame.passes().flat_map(|pass| &pass.items).map(|item| item.mesh.primitive_count()).sum();
        self.next_advice = u64::from(index) + (triangles / TRIANGLES_ADVISED_PER_FRAME) as u64;
    }

    /// The scene at that frame, as a model file.
    pub(crate) fn export(&mut self, index: u32, format: ModelFormat) -> Result<Vec<u8>> {
        // How it looks from its camera is no concern of the file's.
        self.unreviewed_frame(index)?;
        self.host.watchdog.watch(|| self.host.model_file(None, format)).map_err(|error| self.placed(error))
    }

    /// Promises that one renderer draws all frames that are asked for, in order. Feedback then takes no more memory with time.
    pub(crate) fn promise_one_renderer(&mut self) {
        self.has_one_renderer = true;
        self.host.targets.past.promise_one_reader();
    }

    /// Runs the frames before `index`. It stops early with a frame if much has been drawn into targets on the way, for a
    /// renderer to catch up with.
    pub(crate) fn skip_towards(&mut self, index: u32) -> Result<Option<Frame>> {
        while self.next_frame < u64::from(index) {
            self.run_frame()?;
            if self.host.stage.has_hooks.get() || self.host.targets.count() > 0 {
                let frame = self.flatten()?;
                if self.host.targets.past.has_backlog() {
                    return Ok(Some(frame));
                }
            }
        }
        Ok(None)
    }

    fn run_frame(&mut self) -> Result<()> {
        let (index, start) = (self.next_frame as u32, self.host.watchdog.clock.now());
        self.next_frame += 1;
        self.host.end_frame();
        self.host.watchdog.watch(|| self.run_callbacks(index)).map_err(|error| self.placed(error))?;
        self.callback_time += self.host.watchdog.clock.now() - start;
        Ok(())
    }

    fn flatten(&self) -> Result<Frame> {
        let flatten = || self.host.flatten(None, None, &self.render_options());
        let mut frame = self.host.watchdog.watch(flatten).map_err(|error| self.placed(error))?;
        self.host.keep_as_current(&mut frame).map(|()| frame)
    }

    fn run_callbacks(&self, index: u32) -> Result<()> {
        let (host, options, fps) = (&self.host, self.render_options(), self.settings().fps());
        let moment =
            FrameTime { index, time: f64::from(index) / fps, dt: 1.0 / fps, pointer: host.input.for_shaders.get() };
        host.stage.moment.set(moment);
        host.advance_models()?;
        host.stage.turntable.borrow().iter().try_for_each(|table| table.turn(moment.time))?;
        // Before, for callbacks that move the camera on from where it stands; after, for those that build the scene.
        host.stage.scene.frame_once(None, options.aspect())?;
        host.play_input(index)?;
        host.stage.moment.set(FrameTime { pointer: host.input.for_shaders.get(), ..moment });
        let callbacks = host.declared.on_frame.borrow().clone();
        callbacks.iter().try_for_each(|callback| callback.call(vec![Dynamic::from(moment)]).map(drop))?;
        host.select_listed_scene()?;
        if !self.has_scene() {
            let end = host.units.source(None).map(|source| Span::word(&source, source.text.trim_end().len()));
            return Err(Diagnostic::new(NO_SCENE).at(end).hint("end it with selectScene(scene);"));
        }
        host.stage.scene.frame_once(None, options.aspect())
    }

    /// The size, samples and colour space that the script configured, or the defaults.
    pub fn render_options(&self) -> RenderOptions {
        self.settings().render_options()
    }

    /// The scene that the script builds.
    pub fn scene(&self) -> &Scene {
        &self.host.stage.scene
    }

    /// The warnings since the last call. Each is given once.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        self.host.warnings.borrow_mut().take()
    }

    /// Says what the pictures' alpha will mean, which decides whether alpha that nothing blends is a mistake.
    pub(crate) fn expect(&mut self, alpha: Alpha) {
        self.alpha = alpha;
    }

    pub(crate) fn settings(&self) -> Settings {
        self.host.settings()
    }

    /// By its world's clock.
    pub(crate) fn age(&self) -> Duration {
        self.host.watchdog.clock.now()
    }

    /// Spent in `onFrame` callbacks so far.
    pub(crate) fn callback_time(&self) -> Duration {
        self.callback_time
    }

    /// Runs statements from the inspector. They may change what there is to warn about.
    pub(crate) fn evaluate(&mut self, code: &str) -> Result<()> {
        self.next_advice = 0;
        let refused = |error| Diagnostic::new(errors::diagnose(&self.host, &self.engine, error, None).message());
        self.host.watchdog.watch(|| self.engine.run(code).map_err(|error| refused(*error)))
    }

    pub(crate) fn params(&self) -> Vec<Param> {
        self.host.declared.params.borrow().clone()
    }

    pub(crate) fn paths_read(&self) -> Vec<PathBuf> {
        self.host.files.paths_read()
    }

    pub(crate) fn has_scene(&self) -> bool {
        self.host.has_picture()
    }

    /// Whether it has rendered or saved anything itself.
    pub(crate) fn has_output(&self) -> bool {
        self.host.output.is_used()
    }

    /// Whether one frame can differ from the next.
    pub(crate) fn is_animated(&self, frame: &Frame) -> bool {
        let reads_time = frame
            .passes()
            .flat_map(|pass| &pass.draw_states)
            .filter_map(|draw_state| draw_state.program.as_ref())
            .any(|program| program.interface.reads_time || program.interface.reads_pointer);
        reads_time || frame.offscreen.has_feedback() || self.host.has_callbacks()
    }

    pub(crate) fn takes(&self) -> Takes {
        self.host.input.takes.get()
    }

    /// For a frame that is still to come.
    pub(crate) fn record_input(&self, frame: u32, action: Action) {
        Arc::make_mut(&mut self.host.input.log.borrow_mut()).record(frame, action);
    }
}

impl Drop for Script {
    fn drop(&mut self) {
        watchdog::with_room(|| {
            self.host.cycles.release();
            // A closure that captures the variable it is stored in keeps itself alive.
            for mut variable in
                self.scope.iter_raw().filter(|(.., value)| value.is_shared()).map(|(.., value)| value.clone())
            {
                let held = variable.write_lock::<Dynamic>().map(|mut held| held.take());
                drop(held);
            }
            self.scope.clear();
        });
    }
}
