//! What one run of a script works on.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use glam::{UVec2, Vec2};
use rhai::{Dynamic, Engine};

use super::callback::{Callback, Cycles};
use super::compile::{Place, Units};
use super::doubts::Doubts;
use super::input::{Input, Takes};
use super::options::{ScriptOptions, Settings};
use super::output::Output;
use super::params::{Param, Value};
use super::random::Random;
use super::sight::Sighting;
use super::targets::Targets;
use super::tasks::{Lesson, Task};
use super::watchdog::Watchdog;
use crate::assets::{Files, ModelFormat, TextOptions, export};
use crate::base::{Diagnostic, Limits, Result, Source, Span, Warnings, bail, folder_of, without_detours};
use crate::scene::{Drawing, Frame, FrameRequest, FrameTime, Node, RenderOptions, Scene, Shader, WeakNode};
use crate::shader::Code;
use crate::text::Typesetter;

pub(super) struct Host {
    pub options: ScriptOptions,
    pub files: Files,
    pub units: Units,
    pub watchdog: Rc<Watchdog>,
    pub warnings: RefCell<Warnings>,
    pub random: Random,
    pub stage: Stage,
    pub declared: Declarations,
    pub input: Input,
    pub doubts: Doubts,
    /// Of the pictures that it renders itself.
    pub own_pictures: RefCell<Sighting>,
    pub targets: Targets,
    pub output: Output,
    /// Made when the first text is.
    typesetter: OnceCell<RefCell<Typesetter>>,
    pub cycles: Cycles,
    pub engine: OnceCell<Weak<Engine>>,
    /// Stands in for an argument that was left out.
    pub nothing: Dynamic,
}

/// The scene, and what a script keeps beside it.
#[derive(Default)]
pub(super) struct Stage {
    pub scene: Scene,
    pub listed_scenes: RefCell<Vec<Node>>,
    pub ids: RefCell<Ids>,
    pub moment: Cell<FrameTime>,
    /// Whether walking the scene can run script code, so that earlier frames must be walked too.
    pub has_hooks: Cell<bool>,
    /// Where the first node was made that could be drawn.
    pub first_drawn: Cell<Option<Place>>,
    /// Whether a model was loaded with no physical materials.
    pub has_classic_models: Cell<bool>,
    /// The models that play an animation.
    pub playing: RefCell<Vec<WeakNode>>,
    pub turntable: RefCell<Option<super::model_file::Turntable>>,
    walking: Cell<bool>,
}

impl Stage {
    /// False while the top level runs.
    pub fn is_in_frame(&self) -> bool {
        self.moment.get().dt > 0.0
    }
}

/// The scene manager's one-to-one names.
#[derive(Default)]
pub(super) struct Ids {
    pub nodes: BTreeMap<String, Node>,
    pub names: rustc_hash::FxHashMap<u64, String>,
}

/// What a script says of itself.
#[derive(Default)]
pub(super) struct Declarations {
    pub params: RefCell<Vec<Param>>,
    pub configured: Cell<Settings>,
    /// Where it asked to have all its frames framed.
    pub framing_span: RefCell<Option<Span>>,
    pub on_frame: RefCell<Vec<Callback>>,
    /// The title and the text.
    pub lesson: RefCell<Option<Lesson>>,
    pub tasks: RefCell<Vec<Task>>,
}

impl Host {
    pub fn new(script: &Path, options: &ScriptOptions) -> Result<Self> {
        let world = &options.world;
        let own = [folder_of(script).to_owned(), folder_of(&world.resolve(script)).to_owned(), PathBuf::from(".")];
        let roots = own.into_iter().filter(|_| options.reads_own_folders).chain(options.read_folders.iter().cloned());
        Ok(Self {
            options: options.clone(),
            files: Files::confined(
                world.clone(),
                roots,
                options.limits,
                options.cache.clone(),
                options.observer.clone(),
            ),
            units: Units::default(),
            watchdog: Rc::new(Watchdog::new(
                options.limits,
                options.interrupt.clone().unwrap_or_default(),
                world.clock()?,
            )),
            warnings: RefCell::default(),
            random: Random::new(options.seed),
            stage: Stage::default(),
            declared: Declarations::default(),
            input: Input::playing(options.input.clone()),
            doubts: Doubts::default(),
            own_pictures: RefCell::default(),
            targets: Targets::default(),
            output: Output::default(),
            typesetter: OnceCell::new(),
            cycles: Cycles::default(),
            engine: OnceCell::new(),
            nothing: Dynamic::UNIT,
        })
    }

    pub fn limits(&self) -> &Limits {
        &self.options.limits
    }

    pub fn settings(&self) -> Settings {
        self.options.overrides.or(self.declared.configured.get()).with_frames_of_duration()
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) {
        warnings.into_iter().for_each(|warning| self.warnings.borrow_mut().push(warning));
    }

    pub fn typesetter(&self) -> RefMut<'_, Typesetter> {
        self.typesetter.get_or_init(|| Typesetter::new(self.options.world.clone()).into()).borrow_mut()
    }

    /// The height that the script has configured, in which it counts at any other.
    fn unit_height(&self) -> Option<f32> {
        self.declared.configured.get().size.map(|[_, height]| height as f32)
    }

    /// In picture units.
    pub fn picture_size(&self) -> Vec2 {
        let size = UVec2::from(self.settings().render_options().size).as_vec2();
        self.unit_height().map_or(size, |height| Vec2::new(size.x * height / size.y, height))
    }

    /// A script or a shader.
    pub fn code(&self, path: &Path) -> Result<Arc<Source>> {
        let text = self.files.text(path, TextOptions { encoding: None, comment: Some("//") })?;
        self.warn(text.warning.map(|warning| warning.hint("save the file as UTF-8")));
        Ok(text.source)
    }

    /// Of one stage or two. The same text gives the same program, so that a reload keeps its pipelines.
    pub fn shader(&self, stages: &[Code]) -> Result<Shader> {
        let Some((last, before)) = stages.split_last() else { bail!("a shader needs code") };
        // Only `watch` makes a program depend on where its text stands.
        let key = |code: &Code| {
            (code.text.clone(), code.path.clone(), code.text.contains("watch").then(|| code.span(0..0).line()))
        };
        let include = |from: &Path, name: &str| self.code(&without_detours(&Files::beside(from, name))).map(Code::file);
        let compile = || crate::shader::compile(before.first(), last, &include).map(Arc::new);
        let program =
            self.files.cached(stages.iter().map(key).collect::<Vec<_>>(), compile, |program| program.wgsl.len())?;
        self.input.takes.update(|takes| Takes { pointer: takes.pointer || program.interface.reads_pointer, ..takes });
        Ok(Shader::new(program))
    }

    /// Lists a parameter, and gives its value: the window's, else the command line's, else its default.
    pub fn declare(&self, mut param: Param) -> Result<Value> {
        let given = |list: &[(String, String)]| {
            list.iter().rfind(|(name, _)| *name == param.name).map(|(_, text)| param.parse(text))
        };
        let preferred = given(&self.options.preferences).and_then(Result::ok);
        let value = preferred.map(Ok).or_else(|| given(&self.options.definitions)).transpose()?;
        param.value = value.unwrap_or_else(|| param.default.clone());
        Ok(self.declared.params.borrow_mut().push_mut(param).value.clone())
    }

    /// Whether the scene may change once the top level is over.
    pub fn has_callbacks(&self) -> bool {
        !self.declared.on_frame.borrow().is_empty()
            || !self.input.listeners.borrow().is_empty()
            || self.stage.has_hooks.get()
            || !self.stage.playing.borrow().is_empty()
            || self.stage.turntable.borrow().is_some()
    }

    pub fn select_listed_scene(&self) -> Result<()> {
        match self.stage.listed_scenes.borrow().first() {
            Some(first) if self.stage.scene.selected().is_none() => self.stage.scene.select(first),
            _ => Ok(()),
        }
    }

    /// Whether there is a scene, or anything else that draws the picture.
    pub fn has_picture(&self) -> bool {
        let scene = &self.stage.scene;
        let draws_picture =
            |pass: &crate::scene::PassHandle| pass.0.borrow().drawings.iter().any(|drawing| drawing.target.is_none());
        scene.selected().is_some()
            || !scene.overlay.data().children().is_empty()
            || scene.backdrop().is_some()
            || scene.passes.borrow().iter().any(draws_picture)
    }

    pub fn flatten(&self, subject: Option<Node>, camera: Option<Node>, options: &RenderOptions) -> Result<Frame> {
        self.walk(options, |request| self.stage.scene.flatten(&FrameRequest { subject, camera, ..request }))
    }

    pub fn flatten_alone(&self, drawing: &Drawing, options: &RenderOptions) -> Result<Frame> {
        // Unless it reads targets, that walks no scene, so a scripted state may ask for it.
        let was_walking = !drawing.reads_targets() && self.stage.walking.replace(false);
        let frame = self.walk(options, |request| self.stage.scene.flatten_alone(drawing, &request));
        self.stage.walking.update(|is_walking| is_walking || was_walking);
        frame
    }

    pub fn flatten_shapes(&self, drawing: &Drawing) -> Result<Frame> {
        self.walk(&self.settings().render_options(), |request| self.stage.scene.flatten_shapes(drawing, &request))
    }

    /// Of a node, or of the whole scene.
    pub fn model_file(&self, node: Option<Node>, format: ModelFormat) -> Result<Vec<u8>> {
        let (bytes, warnings) = export(self.flatten_shapes(&Drawing::of_shapes(node))?.main(), format, self.limits())?;
        self.warn(warnings);
        Ok(bytes)
    }

    fn walk(&self, options: &RenderOptions, flatten: impl FnOnce(FrameRequest) -> Result<Frame>) -> Result<Frame> {
        if self.stage.walking.replace(true) {
            bail!(
                "render(), pick() and saveModel() cannot be called from a scripted state, while the scene is being drawn"
            );
        }
        let outcome = flatten(FrameRequest {
            subject: None,
            camera: None,
            aspect: options.aspect(),
            height: self.unit_height(),
            moment: self.stage.moment.get(),
            limits: *self.limits(),
        });
        self.stage.walking.set(false);
        let mut frame = outcome?;
        self.warn(std::mem::take(&mut frame.warnings));
        self.warn(
            self.stage.scene.passes.borrow().iter().flat_map(|pass| super::api::unknown_uniforms(&pass.0.borrow())),
        );
        self.warn(self.unwritten_targets(&frame));
        self.reserve_for_targets(options, Some(&frame)).map(|()| frame)
    }

    pub fn advise(&self, frame: &Frame, options: &RenderOptions) {
        let advice = crate::advice::advise(frame, options, |lint| self.warnings.borrow().wants_more(lint));
        self.warn(advice);
        self.review_doubts(frame, options);
    }
}
