//! What a headless render is asked to do, and who hears of it.

use std::path::PathBuf;

use super::selection::{Frames, Shard, Sweep};
use crate::base::{Diagnostic, Result};
use crate::scene::Alpha;
use crate::script::ScriptOptions;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Files(PathBuf),
    Stdout,
    /// Only the sheet is wanted.
    None,
}

#[derive(Clone)]
pub(crate) struct Job {
    pub script: PathBuf,
    pub options: ScriptOptions,
    pub target: Target,
    pub alpha: Alpha,
    pub frames: Option<Frames>,
    pub sweeps: Vec<Sweep>,
    pub sheet: Option<PathBuf>,
    pub shard: Option<Shard>,
    pub skip_existing: bool,
    /// So a frame is drawn only once it is known to have none.
    pub denies_warnings: bool,
    /// Where the frames of an animation or a sheet are kept as pictures of their own.
    pub frame_folder: Option<PathBuf>,
    pub reference: Option<PathBuf>,
    pub difference: Option<PathBuf>,
    pub tolerance: u8,
    pub report: Option<PathBuf>,
}

/// Whoever started the job.
pub(crate) trait Audience: Send + Sync {
    /// An error stops the job.
    fn warnings(&self, warnings: &[Diagnostic]) -> Result<()>;
    fn notice(&self, text: &str);
    fn detail(&self, text: &str);
    fn progress(&self, done: usize, total: usize);
    /// Called first on the thread that runs the script.
    fn adopt_script_thread(&self);
}
