//! The machine that the library runs on, where that is not a browser: its disk, its threads and its graphics device.
//! The library's defaults are put together here.

pub(crate) mod atomic;
mod disk;
mod fonts;
mod links;
mod threads;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::disk::Disk;
pub(crate) use self::links::real_path;
pub(crate) use self::threads::spawn_script_thread;
use crate::assets::Files;
use crate::base::{Image, Limits, Result, World};
use crate::render::Renderer;
use crate::scene::{Frame, RenderOptions};
use crate::script::{Painter, ScriptOptions};

/// For paths that the user gave on the command line, which are not confined.
pub(crate) fn users_files(limits: Limits) -> Files {
    Files::anywhere(world(), limits)
}

pub(crate) fn world() -> Arc<dyn World> {
    Arc::new(Disk)
}

/// The first of these paths, counting from 1, that nothing has.
pub(crate) fn unused_path(numbered: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..u32::MAX).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// Where this user's programs keep what outlasts a run.
pub(crate) fn state_folder() -> PathBuf {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    let usual = match std::env::consts::OS {
        "windows" => named("LOCALAPPDATA"),
        "macos" => std::env::home_dir().map(|home| home.join("Library/Application Support")),
        _ => std::env::home_dir().map(|home| home.join(".local/state")),
    };
    named("XDG_STATE_HOME").or(usual).unwrap_or_else(std::env::temp_dir).join("pellucid")
}

impl Painter for Renderer {
    fn paint(&mut self, frame: &Frame, options: &RenderOptions) -> Result<Image> {
        self.render(frame, options)
    }

    fn catch_up(&mut self, frame: &Frame, options: &RenderOptions) -> Result<()> {
        self.wait(async |renderer| renderer.draw_earlier_frames(frame, options).await)
    }
}

impl Default for ScriptOptions {
    fn default() -> Self {
        // A reader that has gone away is no reason to stop.
        let print =
            |text: &str| drop(std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush()));
        Self::within(world(), |device| Ok(Box::new(Renderer::new(device)?))).on_print(print)
    }
}

impl ScriptOptions {
    /// The defaults of the command line.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Image {
    /// Writes a PNG, JPEG, WebP or EXR file, by the extension. Missing folders are made, and the file appears whole or
    /// not at all.
    ///
    /// # Errors
    /// If the extension is unknown or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.save_to(&Disk, path.as_ref())
    }
}
