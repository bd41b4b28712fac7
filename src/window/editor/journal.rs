//! A file's unsaved text, on the disk after every keystroke, so that a crash loses none.
//!
//! Two windows may edit one file, so it has several slots. A window holds a lock on its own; an entry that is not
//! locked was left by a window that is gone.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::base::{Result, fingerprint};
use crate::system::atomic::{self, unwritable};
use crate::system::unused_path;

const VERSION: u64 = 1;
const SLOTS: usize = 16;

pub(super) struct Entry {
    pub text: String,
    /// The fingerprint of the text that the edits were made to.
    pub base: String,
}

pub(super) struct Journal {
    of: PathBuf,
    folder: PathBuf,
    held: Option<(PathBuf, File)>,
}

impl Journal {
    pub fn new(of: &Path, store: &Path) -> Self {
        Self { of: of.to_owned(), folder: store.join("unsaved"), held: None }
    }

    fn slots(&self) -> impl Iterator<Item = PathBuf> + use<> {
        let (name, folder) = (fingerprint(self.of.as_os_str().as_encoded_bytes()), self.folder.clone());
        (0..SLOTS).map(move |slot| folder.join(format!("{name}-{slot}.json")))
    }

    /// Says whether it was free. Where there are no locks, all are.
    fn hold(&mut self, slot: &Path) -> io::Result<bool> {
        let lock = File::create(slot.with_extension("lock"))?;
        let is_free = !matches!(lock.try_lock(), Err(TryLockError::WouldBlock));
        self.held = is_free.then(|| (slot.to_owned(), lock));
        Ok(is_free)
    }

    /// What an earlier window left, and what is to be said of entries that cannot be read. Those are never deleted.
    pub fn recover(&mut self) -> (Option<Entry>, Option<String>) {
        let mut trouble = None;
        for slot in self.slots().filter(|slot| slot.exists()) {
            if !self.hold(&slot).unwrap_or(false) {
                continue;
            }
            let file: Value =
                std::fs::read(&slot).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
            trouble = Some(match (file["version"].as_u64(), file["text"].as_str(), file["base"].as_str()) {
                (Some(VERSION), Some(text), Some(base)) => {
                    return (Some(Entry { text: text.to_owned(), base: base.to_owned() }), trouble);
                }
                (Some(version), ..) if version > VERSION => {
                    format!("A newer Pellucid has left unsaved edits in {}.", slot.display())
                }
                _ => {
                    let aside = unused_path(|number| slot.with_extension(format!("damaged-{number}")));
                    let place = if std::fs::rename(&slot, &aside).is_ok() { aside } else { slot };
                    format!(
                        "Unsaved edits from before could not be read. What is left of them is in {}.",
                        place.display()
                    )
                }
            });
            self.held = None;
        }
        (None, trouble)
    }

    pub fn keep(&mut self, text: &str, base: &str) -> Result<()> {
        let entry = json!({ "version": VERSION, "path": self.of.to_string_lossy(), "base": base, "text": text });
        self.write(&entry.to_string()).map_err(|error| unwritable(&self.folder, &error))
    }

    /// It does not wait for the disk, as `atomic` does, because the next keystroke would.
    fn write(&mut self, entry: &str) -> io::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        for slot in self.slots() {
            if self.held.is_some() || (!slot.exists() && self.hold(&slot)?) {
                break;
            }
        }
        let (slot, _) = self.held.as_ref().ok_or_else(|| io::Error::other("too many windows have this file"))?;
        let mut draft = tempfile::NamedTempFile::new_in(&self.folder)?;
        draft.write_all(entry.as_bytes())?;
        Ok(draft.persist(slot).map(drop)?)
    }

    pub fn clear(&mut self) {
        if let Some((slot, _lock)) = self.held.take() {
            [slot.with_extension("lock"), slot].iter().for_each(|path| drop(std::fs::remove_file(path)));
        }
    }

    /// For the text that loses a conflict. Says where it is.
    pub fn set_aside(&self, bytes: &[u8]) -> Result<PathBuf> {
        let (folder, name) = (self.folder.with_file_name("set-aside"), self.of.file_name().unwrap_or_default());
        let path = unused_path(|number| folder.join(format!("{number}-{}", name.display())));
        atomic::write(&path, bytes).map(|()| path)
    }
}
