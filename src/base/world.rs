//! The one door to the outside. Through it the core reads and writes files, and learns that its time is up.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::diagnostic::Result;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entry {
    File {
        bytes: u64,
    },
    Folder,
    /// Such as a pipe or a device, which could block for ever.
    Other,
}

/// One face in a file of fonts.
#[derive(Clone)]
pub(crate) struct FontFile {
    pub bytes: Arc<dyn AsRef<[u8]> + Send + Sync>,
    pub index: u32,
}

/// It knows nothing of confinement or limits: those are the same in every world.
pub(crate) trait World: Send + Sync {
    /// The one name of what `path` leads to, whether or not that exists.
    fn resolve(&self, path: &Path) -> PathBuf;
    fn entry(&self, path: &Path) -> io::Result<Entry>;
    /// At most so many bytes, because a file may have grown since its entry was seen.
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>>;
    /// The names in a folder, in any order.
    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>>;
    /// The file appears whole or not at all.
    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()>;
    fn clock(&self) -> Result<Box<dyn Clock>>;

    /// The plainest of the system's fonts that `is_wanted` accepts, given its file and its index.
    fn find_font(&self, is_wanted: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile>;
}

/// The time of one run of a script.
pub(crate) trait Clock {
    /// Since the clock was made.
    fn now(&self) -> Duration;
    fn sleep(&self, time: Duration);
    /// From now on. None takes the limit away.
    fn set_limit(&self, limit: Option<Duration>);
    /// Asked between any two operations of a script, so it must cost next to nothing.
    fn is_up(&self) -> bool;
}

/// Another world with one more file, or with other contents for one: an editor's unsaved text.
pub(crate) struct WithFile {
    path: PathBuf,
    contents: Vec<u8>,
    below: Arc<dyn World>,
}

impl WithFile {
    pub fn new(below: Arc<dyn World>, path: &Path, contents: Vec<u8>) -> Self {
        Self { path: below.resolve(path), contents, below }
    }
}

impl World for WithFile {
    fn resolve(&self, path: &Path) -> PathBuf {
        self.below.resolve(path)
    }

    fn entry(&self, path: &Path) -> io::Result<Entry> {
        match self.resolve(path) {
            real if real == self.path => Ok(Entry::File { bytes: self.contents.len() as u64 }),
            real if self.path.starts_with(&real) => Ok(Entry::Folder),
            _ => self.below.entry(path),
        }
    }

    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        if self.resolve(path) == self.path { Ok(self.contents.clone()) } else { self.below.read(path, most) }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let own = self.path.strip_prefix(self.resolve(folder)).ok().and_then(|rest| rest.iter().next());
        let Some(own) = own else { return self.below.list(folder) };
        let others = self.below.list(folder).unwrap_or_default().into_iter().filter(|name| name != own);
        Ok(others.chain([own.to_owned()]).collect())
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.below.write(path, bytes)
    }

    fn clock(&self) -> Result<Box<dyn Clock>> {
        self.below.clock()
    }

    fn find_font(&self, is_wanted: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile> {
        self.below.find_font(is_wanted)
    }
}
