//! Watches exactly what a run read or failed to find.
//!
//! Folders are watched, not files: editors save by renaming or by deleting and creating, and a missing file has
//! nothing to watch. For a missing folder, the nearest one that exists is watched.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode, EventKind};
use notify::{RecursiveMode, Watcher as _};

use super::Wake;
use crate::assets::{Use, folder_of, real_path};

/// A save is several events; a reload waits until they have stopped for this long.
const QUIET: Duration = Duration::from_millis(12);
/// Only where the system cannot report changes.
const POLL_INTERVAL: Duration = Duration::from_millis(300);

#[derive(Default)]
struct Interest {
    /// Each path, and the last run that wanted it.
    read: HashMap<PathBuf, u64>,
    /// What the script saves itself must not start it again.
    written: HashSet<PathBuf>,
    run: u64,
    changed_at: Option<Instant>,
}

impl Interest {
    fn cares_about(&self, changed: &Path) -> bool {
        let is_hidden = changed.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let matters =
            |wanted: &PathBuf| wanted.starts_with(changed) || (changed.parent() == Some(wanted) && !is_hidden);
        !self.written.contains(changed) && self.read.keys().any(matters)
    }
}

struct Folders {
    backend: Option<Box<dyn notify::Watcher + Send>>,
    polls: bool,
    /// Each folder, and the last run that armed it.
    armed: HashMap<PathBuf, u64>,
}

pub(super) struct Watcher {
    interest: Arc<Mutex<Interest>>,
    // Apart from the interest, because arming waits for the thread that delivers events, and that one reads the interest.
    folders: Mutex<Folders>,
    wake: Wake,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    pub fn new(wake: Wake) -> Self {
        let watcher = Self {
            interest: Arc::default(),
            folders: Mutex::new(Folders { backend: None, polls: false, armed: HashMap::new() }),
            wake,
        };
        lock(&watcher.folders).backend =
            notify::recommended_watcher(watcher.handler()).ok().map(|backend| Box::new(backend) as _);
        watcher
    }

    fn handler(&self) -> impl notify::EventHandler + use<> {
        let (interest, wake) = (self.interest.clone(), self.wake.clone());
        move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let only_read =
                matches!(event.kind, EventKind::Access(access) if access != AccessKind::Close(AccessMode::Write));
            let mut interest = lock(&interest);
            if event.need_rescan() || (!only_read && event.paths.iter().any(|path| interest.cares_about(path))) {
                interest.changed_at = Some(Instant::now());
                wake();
            }
        }
    }

    pub fn begin_run(&self) {
        let mut interest = lock(&self.interest);
        interest.run += 1;
        interest.changed_at = None;
    }

    /// Called before the path is used, so that no change slips in between reading and watching.
    pub fn note(&self, path: &Path, how: Use) {
        // A link can be replaced, and so can what it leads to.
        let own = path.file_name().map(|name| real_path(folder_of(path)).join(name));
        for path in own.into_iter().chain([real_path(path)]) {
            let mut interest = lock(&self.interest);
            let run = interest.run;
            if how == Use::Write {
                interest.written.insert(path);
                continue;
            }
            interest.read.insert(path.clone(), run);
            drop(interest);
            path.ancestors().find(|folder| folder.is_dir()).inspect(|folder| self.arm(folder, run));
        }
    }

    /// Once in each run, because a folder of that name may be a new one by now.
    fn arm(&self, folder: &Path, run: u64) {
        let folders = &mut *lock(&self.folders);
        if folders.armed.insert(folder.to_owned(), run) == Some(run) {
            return;
        }
        let works =
            folders.backend.as_mut().is_some_and(|backend| backend.watch(folder, RecursiveMode::NonRecursive).is_ok());
        if !works && !folders.polls && folder.read_dir().is_ok() {
            let polling =
                notify::PollWatcher::new(self.handler(), notify::Config::default().with_poll_interval(POLL_INTERVAL));
            let Ok(mut polling) = polling else { return };
            folders.armed.keys().for_each(|folder| drop(polling.watch(folder, RecursiveMode::NonRecursive)));
            (folders.backend, folders.polls) = (Some(Box::new(polling) as _), true);
        }
    }

    /// Forgets what only earlier runs wanted. After a failed run they still count: it may not have got as far.
    pub fn run_succeeded(&self) {
        let mut interest = lock(&self.interest);
        let run = interest.run;
        interest.read.retain(|_, last| *last == run);
        drop(interest);
        let Folders { backend, armed, .. } = &mut *lock(&self.folders);
        for (folder, _) in armed.extract_if(|_, last| *last != run) {
            backend.iter_mut().for_each(|backend| drop(backend.unwatch(&folder)));
        }
    }

    /// When to reload, if something has changed.
    pub fn due(&self) -> Option<Instant> {
        lock(&self.interest).changed_at.map(|at| at + QUIET)
    }
}
