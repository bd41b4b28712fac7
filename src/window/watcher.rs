//! Watches exactly what a run read or failed to find.
//!
//! Folders are watched, not files: editors save by renaming or by deleting and creating, and a missing file has
//! nothing to watch. For a missing folder, the nearest one that exists is watched. On network mounts and under WSL a
//! watch starts and then never delivers, so the files are also looked at once a second.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant, SystemTime};

use notify::event::{AccessKind, AccessMode, EventKind, ModifyKind};
use notify::{RecursiveMode, Watcher as _};

use super::Wake;
use crate::assets::Use;
use crate::base::{folder_of, locked};
use crate::system::real_path;

/// A save is several events; a reload waits until they have stopped for this long.
const QUIET: Duration = Duration::from_millis(12);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// What shows of a path without reading it.
#[derive(Clone, PartialEq)]
enum Stamp {
    Missing,
    Link(PathBuf),
    File(u64, Option<SystemTime>),
    /// Its entries, and not its time, which changes with every picture that the script saves there.
    Folder(BTreeSet<PathBuf>),
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

impl Stamp {
    fn of(path: &Path) -> Self {
        match path.symlink_metadata() {
            Err(_) => Self::Missing,
            Ok(metadata) if metadata.is_symlink() => Self::Link(path.read_link().unwrap_or_default()),
            Ok(metadata) if metadata.is_dir() => {
                let entries = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
                Self::Folder(entries.filter(|entry| !is_hidden(entry) && entry.is_file()).collect())
            }
            Ok(metadata) => Self::File(metadata.len(), metadata.modified().ok()),
        }
    }
}

#[derive(Default)]
struct Interest {
    /// Each path, the last run that wanted it, and how it was then.
    read: HashMap<PathBuf, (u64, Stamp)>,
    /// What the script saves itself must not start it again.
    written: HashSet<PathBuf>,
    run: u64,
    changed_at: Option<Instant>,
}

impl Interest {
    fn is_own(&self, path: &Path) -> bool {
        self.written.iter().any(|written| written.starts_with(path))
    }

    fn cares_about(&self, changed: &Path, kind: EventKind) -> bool {
        // Some systems call a folder modified whenever anything in it is.
        let is_touched = matches!(kind, EventKind::Modify(how) if !matches!(how, ModifyKind::Name(_)));
        let matters = |wanted: &PathBuf| {
            (wanted.starts_with(changed) && !self.written.contains(changed))
                || (changed.parent() == Some(wanted) && !is_hidden(changed) && !self.is_own(changed))
        };
        self.read.keys().any(matters) && !(is_touched && changed.is_dir())
    }

    /// Takes the stamp as the new state of `path`.
    fn has_changed(&mut self, path: &Path, run: u64, now: Stamp) -> bool {
        // A run that has read it since knows better.
        let Some((_, before)) = self.read.get_mut(path).filter(|(last, _)| *last == run) else { return false };
        match (std::mem::replace(before, now.clone()), now) {
            (Stamp::Folder(before), Stamp::Folder(now)) => {
                before.symmetric_difference(&now).any(|entry| !self.is_own(entry))
            }
            (before, now) => before != now && !self.is_own(path),
        }
    }
}

/// What the threads that notice changes share.
struct Lookout {
    interest: Mutex<Interest>,
    wake: Wake,
}

impl Lookout {
    fn hear(&self, event: &notify::Event) {
        let only_read =
            matches!(event.kind, EventKind::Access(access) if access != AccessKind::Close(AccessMode::Write));
        let mut interest = locked(&self.interest);
        if event.need_rescan() || (!only_read && event.paths.iter().any(|path| interest.cares_about(path, event.kind)))
        {
            interest.changed_at = Some(Instant::now());
            (self.wake)();
        }
    }

    /// Holds no lock while it asks the file system, which may be slow.
    fn poll(&self) {
        let paths: Vec<_> = locked(&self.interest).read.iter().map(|(path, (run, _))| (path.clone(), *run)).collect();
        for (path, run) in paths {
            let now = Stamp::of(&path);
            let mut interest = locked(&self.interest);
            if interest.has_changed(&path, run, now) {
                interest.changed_at = Some(Instant::now());
                (self.wake)();
            }
        }
    }
}

struct Folders {
    backend: Option<notify::RecommendedWatcher>,
    /// Each folder, and the last run that armed it.
    armed: HashMap<PathBuf, u64>,
}

pub(super) struct Watcher {
    lookout: Arc<Lookout>,
    // Apart from the interest, because arming waits for the thread that delivers events, and that one reads the interest.
    folders: Mutex<Folders>,
}

/// Where `path` leads, and each link on the way, any of which can be replaced.
fn stations(path: &Path) -> Vec<PathBuf> {
    let (mut found, mut pending) = (vec![real_path(path)], vec![std::path::absolute(path).unwrap_or_default()]);
    while let Some(path) = pending.pop() {
        for (link, target) in path.ancestors().filter_map(|part| Some((part, part.read_link().ok()?))) {
            let link = real_path(folder_of(link)).join(link.file_name().unwrap_or_default());
            if !found.contains(&link) {
                pending.push(folder_of(&link).join(target));
                found.push(link);
            }
        }
    }
    found
}

impl Watcher {
    pub fn new(wake: Wake) -> Self {
        let lookout = Arc::new(Lookout { interest: Mutex::default(), wake });
        let (listening, polling) = (lookout.clone(), Arc::downgrade(&lookout));
        let backend = notify::recommended_watcher(move |event: notify::Result<_>| {
            event.iter().for_each(|event| listening.hear(event))
        });
        std::thread::spawn(move || {
            while polling.upgrade().inspect(|lookout| lookout.poll()).is_some() {
                std::thread::sleep(POLL_INTERVAL);
            }
        });
        Self { lookout, folders: Mutex::new(Folders { backend: backend.ok(), armed: HashMap::new() }) }
    }

    fn interest(&self) -> MutexGuard<'_, Interest> {
        locked(&self.lookout.interest)
    }

    pub fn begin_run(&self) {
        let mut interest = self.interest();
        interest.run += 1;
        interest.changed_at = None;
    }

    /// Called before the path is used, so that no change slips in between reading and watching.
    pub fn note(&self, path: &Path, how: Use) {
        if how == Use::Write {
            self.interest().written.insert(real_path(path));
            return;
        }
        for path in stations(path) {
            let run = self.interest().run;
            path.ancestors()
                .find(|folder| folder.is_dir() && !folder.is_symlink())
                .inspect(|folder| self.arm(folder, run));
            let stamp = Stamp::of(&path);
            self.interest().read.insert(path, (run, stamp));
        }
    }

    /// Once in each run, because a folder of that name may be a new one by now. Where it fails, polling remains.
    fn arm(&self, folder: &Path, run: u64) {
        let Folders { backend, armed } = &mut *locked(&self.folders);
        if armed.insert(folder.to_owned(), run) != Some(run) {
            backend.iter_mut().for_each(|backend| drop(backend.watch(folder, RecursiveMode::NonRecursive)));
        }
    }

    /// Forgets what only earlier runs wanted. After a failed run they still count: it may not have got as far.
    pub fn run_succeeded(&self) {
        let mut interest = self.interest();
        let run = interest.run;
        interest.read.retain(|_, (last, _)| *last == run);
        drop(interest);
        let Folders { backend, armed } = &mut *locked(&self.folders);
        for (folder, _) in armed.extract_if(|_, last| *last != run) {
            backend.iter_mut().for_each(|backend| drop(backend.unwatch(&folder)));
        }
    }

    /// The files that are watched, in order.
    pub fn files(&self) -> Vec<PathBuf> {
        let interest = self.interest();
        let files = interest.read.iter().filter(|(_, (_, stamp))| matches!(stamp, Stamp::File(..)));
        BTreeSet::from_iter(files.map(|(path, _)| path.clone())).into_iter().collect()
    }

    /// When to reload, if something has changed.
    pub fn due(&self) -> Option<Instant> {
        self.interest().changed_at.map(|at| at + QUIET)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One that the system tells nothing, in a folder with `scene.rhai`, which a run has read and listed.
    fn deaf_watcher() -> (Watcher, tempfile::TempDir, PathBuf) {
        let (watcher, folder) = (Watcher::new(Arc::new(|| {})), tempfile::tempdir().unwrap());
        locked(&watcher.folders).backend = None;
        let root = real_path(folder.path());
        std::fs::write(root.join("scene.rhai"), "").unwrap();
        [root.join("scene.rhai"), root.join("missing/t.png"), root.clone()]
            .iter()
            .for_each(|path| watcher.note(path, Use::Read));
        (watcher, folder, root)
    }

    #[test]
    fn changes_are_found_when_no_event_comes() {
        for name in ["scene.rhai", "missing/t.png", "new.obj"] {
            let (watcher, _folder, root) = deaf_watcher();
            std::fs::create_dir(root.join("missing")).unwrap();
            watcher.lookout.poll();
            assert_eq!(watcher.due(), None);
            std::fs::write(root.join(name), "new").unwrap();
            watcher.lookout.poll();
            assert!(watcher.due().is_some(), "{name}");
        }
    }

    #[test]
    fn what_the_script_saves_is_no_change_even_where_its_folder_counts_as_modified() {
        let (watcher, _folder, root) = deaf_watcher();
        let event = |kind, path: &Path| watcher.lookout.hear(&notify::Event::new(kind).add_path(path.to_owned()));
        for name in ["out.png", "frames/0.png"] {
            watcher.note(&root.join(name), Use::Write);
            crate::system::atomic::write(&root.join(name), b"picture").unwrap();
            event(EventKind::Create(notify::event::CreateKind::Any), &root.join(name));
        }
        event(EventKind::Create(notify::event::CreateKind::Any), &root.join("frames"));
        event(EventKind::Modify(ModifyKind::Any), &root);
        watcher.lookout.poll();
        assert_eq!(watcher.due(), None);
        event(EventKind::Modify(ModifyKind::Any), &root.join("scene.rhai"));
        assert!(watcher.due().is_some());
    }
}
