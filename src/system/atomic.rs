//! Files that appear whole or not at all.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashMap;
use tempfile::NamedTempFile;

use crate::base::{Diagnostic, Result, cause_of, folder_of};
use crate::system::real_path;

const DRAFT_SUFFIX: &str = ".part";
const RANDOM_LENGTH: usize = 6;
/// Before each further try at renaming; about two and a half seconds in all.
const PAUSES_MS: [u64; 8] = [10, 20, 40, 80, 160, 320, 640, 1280];

pub(crate) fn unwritable(path: &Path, error: &std::io::Error) -> Diagnostic {
    Diagnostic::output(format!("cannot write `{}`: {}", path.display(), cause_of(error)))
}

/// A hidden file beside its target. It takes the target's name when it is finished, and is removed otherwise.
pub(crate) struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

/// Cut short, because a name near the longest leaves no room for more.
fn draft_prefix(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}.", &name[name.ceil_char_boundary(name.len().saturating_sub(200))..])
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        let target = if path.is_symlink() { real_path(path) } else { path.to_owned() };
        if target.is_dir() {
            return Err(Diagnostic::output(format!("cannot write `{}`: it is a folder", path.display())));
        }
        let (folder, prefix) = (folder_of(&target), draft_prefix(&target));
        if let Some(file) = folder.ancestors().find(|ancestor| ancestor.is_file()) {
            return Err(Diagnostic::output(format!(
                "cannot write `{}`: `{}` is a file, not a folder",
                path.display(),
                file.display()
            )));
        }
        // Made by hand so that it gets the usual permissions, and not a temporary file's.
        let create = || {
            tempfile::Builder::new()
                .prefix(&prefix)
                .suffix(DRAFT_SUFFIX)
                .rand_bytes(RANDOM_LENGTH)
                .make_in(folder, |path| File::create_new(path))
        };
        let file = std::fs::create_dir_all(folder).and_then(|()| create()).map_err(|error| unwritable(path, &error))?;
        Ok(Self { file, target })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn file(&self) -> Result<File> {
        self.file.as_file().try_clone().map_err(|error| unwritable(&self.target, &error))
    }

    pub fn finish(self) -> Result<()> {
        // Network file systems report a full disk when a handle is closed or synced, and closing cannot be checked.
        self.file.as_file().sync_data().map_err(|error| unwritable(&self.target, &error))?;
        // Windows does not replace a file that a viewer or a virus scanner has open, and most soon let go.
        let mut outcome = self.file.persist(&self.target);
        for pause in PAUSES_MS {
            let Err(failure) = outcome else { break };
            std::thread::sleep(Duration::from_millis(pause));
            outcome = failure.file.persist(&self.target);
        }
        outcome.map(drop).map_err(|failure| {
            let kept = keep_beside(failure.file, &self.target)
                .map(|path| format!("the finished file is kept as `{}`", path.display()));
            kept.into_iter()
                .fold(unwritable(&self.target, &failure.error), Diagnostic::note)
                .hint("close any program that has it open")
        })
    }
}

/// Under a name that shows, and that the janitor leaves alone, if the draft can be renamed at all.
fn keep_beside(mut draft: NamedTempFile, target: &Path) -> Option<PathBuf> {
    let extension = target.extension().unwrap_or_default().to_string_lossy();
    for path in (1..100).map(|number| target.with_extension(format!("kept-{number}.{extension}"))) {
        match draft.persist_noclobber(&path) {
            Ok(_) => return Some(path),
            Err(failure) => draft = failure.file,
        }
    }
    draft.keep().ok().map(|(_, path)| path)
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    // A device or a pipe must be written to, not replaced.
    if path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
        return std::fs::write(path, bytes).map_err(|error| unwritable(path, &error));
    }
    let mut draft = Draft::new(path)?;
    draft.file.as_file_mut().write_all(bytes).map_err(|error| unwritable(path, &error))?;
    draft.finish()
}

/// Says whether the file was written.
pub(crate) fn write_unless_present(path: &Path, text: &str) -> Result<bool> {
    if path.symlink_metadata().is_ok() { Ok(false) } else { write(path, text.as_bytes()).map(|()| true) }
}

/// For a file of the user's, which keeps its permissions.
pub(crate) fn rewrite(path: &Path, bytes: &[u8]) -> Result<()> {
    let Ok(permissions) = path.metadata().map(|metadata| metadata.permissions()) else { return write(path, bytes) };
    if permissions.readonly() {
        return Err(Diagnostic::output(format!("cannot write `{}`: it is read-only", path.display())));
    }
    let mut draft = Draft::new(path)?;
    // Some file systems have none to set.
    let _ = draft.file.as_file().set_permissions(permissions);
    draft.file.as_file_mut().write_all(bytes).map_err(|error| unwritable(path, &error))?;
    draft.finish()
}

/// Clears away the drafts that a killed run left behind. Each folder is listed once.
#[derive(Default)]
pub(crate) struct Janitor(FxHashMap<PathBuf, Vec<OsString>>);

impl Janitor {
    pub fn remove_drafts_of(&mut self, target: &Path) {
        let folder = folder_of(target);
        let names = self.0.entry(folder.to_owned()).or_insert_with(|| {
            let names = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.file_name());
            names.filter(|name| name.to_string_lossy().ends_with(DRAFT_SUFFIX)).collect()
        });
        let prefix = draft_prefix(target);
        let is_its_draft = |name: &mut OsString| {
            name.len() == prefix.len() + RANDOM_LENGTH + DRAFT_SUFFIX.len()
                && name.to_string_lossy().starts_with(&prefix)
        };
        names.extract_if(.., is_its_draft).for_each(|name| drop(std::fs::remove_file(folder.join(name))));
    }
}
