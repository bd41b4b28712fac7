//! What one run of a script works on.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use rhai::{Dynamic, Engine, FnPtr, GlobalRuntimeState, NativeCallContext, Position};

use super::compile::Units;
use super::options::{ScriptOptions, Settings};
use super::params::Param;
use super::random::Random;
use super::watchdog::Watchdog;
use crate::assets::{Files, TextOptions, folder_of, real_path};
use crate::base::{Diagnostic, Image, Limits, Result, Source, Span, Warnings, bail};
use crate::render::{RenderOptions, Renderer};
use crate::scene::{Moment, Node, Scene, Snapshot, StateKind, Take, WeakNode};

/// A task for the reader of a lesson.
pub(super) struct Task {
    pub text: String,
    pub is_met: Callback,
}

pub(super) struct Host {
    pub options: ScriptOptions,
    pub scene: Scene,
    pub files: Files,
    pub units: Units,
    pub watchdog: Rc<Watchdog>,
    pub random: Random,
    pub warnings: RefCell<Warnings>,
    pub params: RefCell<Vec<Param>>,
    pub configured: Cell<Settings>,
    pub moment: Cell<Moment>,
    pub on_frame: RefCell<Vec<Callback>>,
    pub listed_scenes: RefCell<Vec<Node>>,
    pub ids: RefCell<Ids>,
    /// Whether walking the scene can run script code, so that earlier frames must be walked too.
    pub has_hooks: Cell<bool>,
    /// Whether the script makes its own output, and so need not select a scene.
    pub has_output: Cell<bool>,
    pub lesson: RefCell<Option<(String, String)>>,
    pub tasks: RefCell<Vec<Task>>,
    /// The real paths that the script has saved to; in a dry run, with what would be there.
    pub saved: RefCell<BTreeMap<PathBuf, Option<Image>>>,
    pub engine: OnceCell<Weak<Engine>>,
    /// Stands in for an argument that was left out.
    pub nothing: Dynamic,
    renderer: RefCell<Option<Renderer>>,
    walking: Cell<bool>,
    /// Closures and nodes that may be part of a cycle, which is cut when the run ends.
    closures: RefCell<Vec<Weak<RefCell<Option<Closure>>>>>,
    entangled: RefCell<Vec<WeakNode>>,
}

/// The scene manager's one-to-one names.
#[derive(Default)]
pub(super) struct Ids {
    pub nodes: BTreeMap<String, Node>,
    pub names: rustc_hash::FxHashMap<u64, String>,
}

#[derive(Clone)]
struct Closure {
    function: FnPtr,
    /// The functions, imports and constants in reach where it was handed over.
    state: GlobalRuntimeState,
}

/// A script function that the host calls later.
#[derive(Clone)]
pub(super) struct Callback {
    closure: Rc<RefCell<Option<Closure>>>,
    host: Weak<Host>,
    pub span: Option<Span>,
}

impl Callback {
    /// A function with fewer parameters gets only the first arguments.
    pub fn call(&self, mut arguments: Vec<Dynamic>) -> Result<Dynamic> {
        let (closure, host) = (self.closure.borrow().clone(), self.host.upgrade());
        let engine = host.as_ref().and_then(|host| host.engine.get()?.upgrade());
        let (Some(Closure { function, state }), Some(host), Some(engine)) = (closure, host, engine) else {
            bail!("the script that this callback belongs to has ended");
        };
        if let Some(parameters) = host.units.parameter_count(function.fn_name()) {
            let own = parameters.saturating_sub(function.curry().len());
            if own > arguments.len() {
                let message = format!("this closure has {own} parameters, and is given {}", arguments.len());
                return Err(Diagnostic::new(message).at(self.span.clone()));
            }
            arguments.truncate(own);
        }
        let context = NativeCallContext::from((&*engine, function.fn_name(), None, &state, Position::NONE));
        let outcome = function.call_raw(&context, None, arguments);
        outcome.map_err(|error| super::errors::diagnose(&host, &engine, *error, state.source()).at(self.span.clone()))
    }
}

/// Pushes, and now and then drops what is gone, so that long runs stay flat.
fn remember<T>(list: &RefCell<Vec<T>>, entry: T, is_alive: impl Fn(&T) -> bool) {
    let mut list = list.borrow_mut();
    if list.len() == list.capacity() {
        list.retain(is_alive);
        let alive = list.len();
        list.reserve(alive);
    }
    list.push(entry);
}

impl Host {
    pub fn new(script: &Path, options: &ScriptOptions) -> Result<Self> {
        let own = [folder_of(script).to_owned(), folder_of(&real_path(script)).to_owned(), PathBuf::from(".")];
        let roots = own.into_iter().chain(options.read_folders.iter().cloned());
        Ok(Self {
            scene: Scene::new(),
            files: Files::confined(roots, options.limits, options.cache.clone(), options.observer.clone()),
            units: Units::default(),
            watchdog: Rc::new(Watchdog::new(options.limits, options.interrupt.clone().unwrap_or_default())?),
            random: Random::new(options.seed),
            options: options.clone(),
            warnings: RefCell::default(),
            params: RefCell::default(),
            configured: Cell::default(),
            moment: Cell::default(),
            on_frame: RefCell::default(),
            listed_scenes: RefCell::default(),
            ids: RefCell::default(),
            has_hooks: Cell::new(false),
            has_output: Cell::new(false),
            lesson: RefCell::default(),
            tasks: RefCell::default(),
            saved: RefCell::default(),
            engine: OnceCell::new(),
            nothing: Dynamic::UNIT,
            renderer: RefCell::default(),
            walking: Cell::new(false),
            closures: RefCell::default(),
            entangled: RefCell::default(),
        })
    }

    pub fn limits(&self) -> &Limits {
        &self.options.limits
    }

    pub fn settings(&self) -> Settings {
        self.options.overrides.or(self.configured.get())
    }

    pub fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) {
        warnings.into_iter().for_each(|warning| self.warnings.borrow_mut().push(warning));
    }

    /// A script or a shader.
    pub fn code(&self, path: &Path) -> Result<Arc<Source>> {
        let text = self.files.text(path, TextOptions { encoding: None, comment: Some("//") })?;
        self.warn(text.warning.map(|warning| warning.hint("save the file as UTF-8")));
        Ok(text.source)
    }

    pub fn callback(self: &Rc<Self>, function: FnPtr, context: &NativeCallContext, span: Option<Span>) -> Callback {
        let mut state = context.global_runtime_state().clone();
        self.units.enter_home_of(function.fn_name(), &mut state);
        let closure = Rc::new(RefCell::new(Some(Closure { function, state })));
        remember(&self.closures, Rc::downgrade(&closure), |closure| closure.strong_count() > 0);
        Callback { closure, host: Rc::downgrade(self), span }
    }

    /// Notes a node that has been given something that can lead back to it.
    pub fn entangle(&self, node: &Node) {
        remember(&self.entangled, node.downgrade(), |node| node.upgrade().is_some());
    }

    /// Cuts the cycles that would keep this run's memory from being freed.
    pub fn release(&self) {
        self.closures.take().iter().filter_map(Weak::upgrade).for_each(|closure| drop(closure.take()));
        // All are held until all are cut, so that a long chain of them is not dropped by recursion.
        let nodes: Vec<Node> = self.entangled.take().iter().filter_map(WeakNode::upgrade).collect();
        for node in &nodes {
            let extras = node.data_mut().extras.take();
            drop(extras);
            let states = node.data().states.clone();
            for state in states.iter().flat_map(|state| state.with_members()) {
                if let StateKind::Lighting { light, .. } = &mut state.data_mut().kind {
                    *light = None;
                }
            }
        }
    }

    pub fn select_listed_scene(&self) -> Result<()> {
        match self.listed_scenes.borrow().first() {
            Some(first) if self.scene.selected().is_none() => self.scene.select(first),
            _ => Ok(()),
        }
    }

    pub fn snapshot(&self, subject: Option<Node>, camera: Option<Node>, options: &RenderOptions) -> Result<Snapshot> {
        if self.walking.replace(true) {
            bail!("render() cannot be called from a scripted state, while the scene is being drawn");
        }
        let outcome = self.scene.take(&Take {
            subject,
            camera,
            aspect: options.aspect(),
            moment: self.moment.get(),
            limits: *self.limits(),
        });
        self.walking.set(false);
        outcome.map(|mut snapshot| {
            self.warn(std::mem::take(&mut snapshot.warnings));
            snapshot
        })
    }

    pub fn advise(&self, snapshot: &Snapshot, options: &RenderOptions) {
        let advice = crate::render::advise(snapshot, options, |lint| self.warnings.borrow().wants_more(lint));
        self.warn(advice);
    }

    /// Opens the device on first use.
    pub fn render(&self, snapshot: &Snapshot, options: &RenderOptions) -> Result<Image> {
        self.has_output.set(true);
        let mut slot = self.renderer.borrow_mut();
        match &mut *slot {
            Some(renderer) => renderer.render(snapshot, options),
            None => slot.insert(Renderer::new(&self.options.device)?).render(snapshot, options),
        }
    }
}
