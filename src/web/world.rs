//! The world of a page: the files that were published, and a clock without a thread.

use std::cell::Cell;
use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use super::host;
use crate::base::{Clock, Entry, FontFile, Result, World, locked, without_detours};

/// Reading the time costs as much as many of a script's operations.
const QUESTIONS_PER_LOOK: u32 = 512;

#[derive(Default)]
pub(super) struct Site {
    /// What scripts have saved, and may read back.
    saved: Mutex<std::collections::BTreeMap<PathBuf, Vec<u8>>>,
}

/// As the page names it.
pub(super) fn name_of(path: &Path) -> String {
    without_detours(&Path::new("/").join(path)).to_string_lossy().trim_start_matches('/').to_owned()
}

fn unpublished() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "no such file was published")
}

impl World for Site {
    fn resolve(&self, path: &Path) -> PathBuf {
        Path::new("/").join(name_of(path))
    }

    fn entry(&self, path: &Path) -> io::Result<Entry> {
        let saved = locked(&self.saved).get(&self.resolve(path)).map(|bytes| bytes.len() as u64);
        match saved.or_else(|| Some(host::file_size(&name_of(path))? as u64)) {
            Some(bytes) => Ok(Entry::File { bytes }),
            None => self.list(path).map(|_| Entry::Folder),
        }
    }

    fn read(&self, path: &Path, _most: u64) -> io::Result<Vec<u8>> {
        let saved = locked(&self.saved).get(&self.resolve(path)).cloned();
        saved.or_else(|| host::read_file(&name_of(path))).ok_or_else(|| io::Error::other("the server did not give it"))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let (folder, paths) = (name_of(folder), host::known_paths());
        let names = paths.iter().filter_map(|path| Path::new(path).strip_prefix(&folder).ok()?.iter().next());
        let names = std::collections::BTreeSet::from_iter(names.map(OsString::from));
        if names.is_empty() { Err(unpublished()) } else { Ok(names.into_iter().collect()) }
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        locked(&self.saved).insert(self.resolve(path), bytes.to_vec());
        host::offer_file(&name_of(path), bytes);
        Ok(())
    }

    fn clock(&self) -> Result<Box<dyn Clock>> {
        let (deadline, questions, has_rung) = Default::default();
        Ok(Box::new(Stopwatch { made: host::now(), deadline, questions, has_rung }))
    }

    fn find_font(&self, _: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile> {
        None
    }
}

impl Site {
    pub fn forget_saved(&self) {
        locked(&self.saved).clear();
    }

    pub fn has_saved(&self) -> bool {
        !locked(&self.saved).is_empty()
    }
}

struct Stopwatch {
    made: Duration,
    deadline: Cell<Option<Duration>>,
    questions: Cell<u32>,
    has_rung: Cell<bool>,
}

impl Clock for Stopwatch {
    fn now(&self) -> Duration {
        host::now().saturating_sub(self.made)
    }

    fn sleep(&self, time: Duration) {
        let end = self.now().saturating_add(time);
        while self.now() < end {}
    }

    fn set_limit(&self, limit: Option<Duration>) {
        self.deadline.set(limit.map(|limit| self.now().saturating_add(limit)));
    }

    fn is_up(&self) -> bool {
        self.questions.update(|count| count.wrapping_add(1));
        if self.questions.get().is_multiple_of(QUESTIONS_PER_LOOK)
            && self.deadline.get().is_some_and(|end| self.now() > end)
        {
            self.has_rung.set(true);
        }
        self.has_rung.get()
    }
}
