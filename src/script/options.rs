//! What a run of a script is given from outside.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::input_log::InputLog;
use super::watchdog::Interrupt;
use crate::assets::{AssetCache, Observer};
use crate::base::{ColorSpace, DeviceOptions, Image, Limits, PixelFormat, Result, WithFile, World, named_enum};
use crate::scene::{Channel, Frame, RenderOptions, ToneMapping, Transparency};

named_enum! {
/// What the default camera frames.
pub(crate) enum Framing: "framing" {
    Start = "start" | "scene",
    Animation = "animation",
}
}

/// What `configure` and the command line can both set. The command line wins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    pub size: Option<[u32; 2]>,
    pub samples: Option<u32>,
    pub color_space: Option<ColorSpace>,
    pub transparency: Option<Transparency>,
    pub fps: Option<f64>,
    pub frames: Option<u32>,
    /// In seconds. Once the rate is known, it gives the frames.
    pub duration: Option<f64>,
    pub framing: Option<Framing>,
    pub format: Option<PixelFormat>,
    pub tone_mapping: Option<ToneMapping>,
    pub exposure: Option<f32>,
    pub channel: Option<Channel>,
}

impl Settings {
    pub fn or(self, other: Self) -> Self {
        Self {
            size: self.size.or(other.size),
            samples: self.samples.or(other.samples),
            color_space: self.color_space.or(other.color_space),
            transparency: self.transparency.or(other.transparency),
            fps: self.fps.or(other.fps),
            frames: self.frames.or(other.frames.filter(|_| self.duration.is_none())),
            duration: self.duration.or(other.duration.filter(|_| self.frames.is_none())),
            framing: self.framing.or(other.framing),
            format: self.format.or(other.format),
            tone_mapping: self.tone_mapping.or(other.tone_mapping),
            exposure: self.exposure.or(other.exposure),
            channel: self.channel.or(other.channel),
        }
    }

    pub fn render_options(&self) -> RenderOptions {
        let default = RenderOptions::default();
        RenderOptions {
            size: self.size.unwrap_or(default.size),
            samples: self.samples.unwrap_or(default.samples),
            color_space: self.color_space.unwrap_or(default.color_space),
            transparency: self.transparency,
            format: self.format.unwrap_or(default.format),
            tone_mapping: self.tone_mapping.unwrap_or(default.tone_mapping),
            exposure: self.exposure.unwrap_or(default.exposure),
            channel: self.channel.unwrap_or(default.channel),
            ..default
        }
    }

    pub fn with_frames_of_duration(self) -> Self {
        Self {
            frames: self.frames.or(self.duration.map(|seconds| ((seconds * self.fps()).round() as u32).max(1))),
            ..self
        }
    }

    pub fn fps(&self) -> f64 {
        self.fps.unwrap_or(30.0)
    }
}

/// Draws for a script's own `render()` calls.
pub(crate) trait Painter {
    fn paint(&mut self, frame: &Frame, options: &RenderOptions) -> Result<Image>;

    /// Draws only the earlier frames that `frame` builds on.
    fn catch_up(&mut self, frame: &Frame, options: &RenderOptions) -> Result<()>;
}

/// Called when a script first renders, which most never do.
type OpenPainter = fn(&DeviceOptions) -> Result<Box<dyn Painter>>;
type Printer = Arc<dyn Fn(&str) + Send + Sync>;
type Extension = Arc<dyn Fn(&mut rhai::Engine) + Send + Sync>;

/// Parameter values, limits, folders and host functions for a [`Script`](super::Script).
#[derive(Clone)]
pub struct ScriptOptions {
    pub(crate) world: Arc<dyn World>,
    pub(crate) open_painter: OpenPainter,
    pub(crate) definitions: Vec<(String, String)>,
    /// Values that give way to the default if the script no longer takes them: the window's widgets.
    pub(crate) preferences: Vec<(String, String)>,
    pub(crate) seed: u64,
    pub(crate) input: Arc<InputLog>,
    pub(crate) limits: Limits,
    pub(crate) read_folders: Vec<PathBuf>,
    /// Whether it may also read below its own folder and the working folder.
    pub(crate) reads_own_folders: bool,
    pub(crate) out_folder: PathBuf,
    pub(crate) overrides: Settings,
    pub(crate) device: DeviceOptions,
    /// `save` checks its path and writes nothing.
    pub(crate) dry_run: bool,
    /// It runs only so that another run can know what will happen.
    pub(crate) is_rehearsal: bool,
    /// Its frames go into one file, so a still model is to turn.
    pub(crate) is_for_animation: bool,
    pub(crate) print: Printer,
    pub(crate) extensions: Vec<Extension>,
    pub(crate) cache: AssetCache,
    pub(crate) observer: Option<Observer>,
    /// Lets another thread stop the script.
    pub(crate) interrupt: Option<Interrupt>,
}

impl ScriptOptions {
    pub(crate) fn within(world: Arc<dyn World>, open_painter: OpenPainter) -> Self {
        Self {
            world,
            open_painter,
            definitions: Vec::new(),
            preferences: Vec::new(),
            seed: 0,
            input: Arc::default(),
            limits: Limits::default(),
            read_folders: Vec::new(),
            reads_own_folders: true,
            out_folder: PathBuf::from("."),
            overrides: Settings::default(),
            device: DeviceOptions::default(),
            dry_run: false,
            is_rehearsal: false,
            is_for_animation: false,
            print: Arc::new(|_| {}),
            extensions: Vec::new(),
            cache: AssetCache::default(),
            observer: None,
            interrupt: None,
        }
    }

    /// Lets the script find these contents at `path`, in place of whatever is on the disk there. It works for the script
    /// itself, its imports and its assets.
    pub fn file(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Self {
        self.world = Arc::new(WithFile::new(self.world, path.as_ref(), contents.into()));
        self
    }

    /// Sets a parameter, as `-D name=value` does.
    pub fn define(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.definitions.push((name.into(), value.to_string()));
        self
    }

    /// Seeds `Rand`.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Overrides the size that the script configures.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.overrides.size = Some([width, height]);
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Lets the script read below `folder`, beside its own folder and the working folder.
    pub fn allow_read(mut self, folder: impl Into<PathBuf>) -> Self {
        self.read_folders.push(folder.into());
        self
    }

    /// The folder that the script's `save` calls write below. By default, the working folder.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_folder = folder.into();
        self
    }

    /// The device for the script's own `render` calls.
    pub fn device(mut self, device: DeviceOptions) -> Self {
        self.device = device;
        self
    }

    /// Receives what the script prints, line ends included, in place of standard output.
    pub fn on_print(mut self, print: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.print = Arc::new(print);
        self
    }

    /// Lets `extend` register host functions before the script runs. Scripts hold [`Node`](crate::scene::Node),
    /// [`State`](crate::scene::State), [`Mesh`](crate::scene::Mesh), [`Color`](crate::base::Color), [`Image`](crate::base::Image), and glam's
    /// `Vec2` and `Vec3` as those Rust types.
    pub fn extend(mut self, extend: impl Fn(&mut rhai::Engine) + Send + Sync + 'static) -> Self {
        self.extensions.push(Arc::new(extend));
        self
    }
}
