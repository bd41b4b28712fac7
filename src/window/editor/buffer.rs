//! One file in the editor: its text there, its text on the disk, and what happens when both change.

use std::path::{Path, PathBuf};

use super::history::History;
use super::journal::Journal;
use crate::assets::TextForm;
use crate::base::{Diagnostic, Limit, Limits, Result, fingerprint};
use crate::system::{atomic, users_files};

/// A larger file would not keep up with typing.
const MOST_MIB: u64 = 1;

#[derive(Clone, Debug)]
pub(in crate::window) enum Notice {
    Restored,
    Note(String),
    NotSaved(Diagnostic),
    /// The file's encoding lacks a character.
    NotEncodable(Diagnostic),
    /// The edits are nowhere but in the window.
    NotKept(Diagnostic),
}

struct OnDisk {
    text: String,
    form: TextForm,
}

impl OnDisk {
    fn read(path: &Path) -> Result<Self> {
        let limits = Limits::default().with(Limit::FileSize, MOST_MIB);
        let (text, form) = TextForm::read(&users_files(limits).bytes(path)?);
        Ok(Self { text, form })
    }
}

pub(in crate::window) struct Buffer {
    pub path: PathBuf,
    pub notice: Option<Notice>,
    pub has_changed: bool,
    text: String,
    /// As it was last seen.
    disk: OnDisk,
    /// The fingerprint of the text that the edits were made to.
    base: String,
    history: History,
    journal: Journal,
}

impl Buffer {
    /// With the edits that an earlier window left unsaved. None if it cannot be read, or is too large.
    pub(super) fn open(path: &Path, store: &Path) -> Option<Self> {
        let (disk, mut journal) = (OnDisk::read(path).ok()?, Journal::new(path, store));
        let (entry, trouble) = journal.recover();
        let (text, base, history) = (disk.text.clone(), fingerprint(disk.text.as_bytes()), History::default());
        let notice = trouble.map(Notice::Note);
        let mut buffer = Self { path: path.to_owned(), notice, has_changed: false, text, disk, base, history, journal };
        if let Some(entry) = entry {
            buffer.base = entry.base;
            buffer.edit(entry.text, false);
            buffer.notice = buffer.notice.take().or(buffer.is_edited().then_some(Notice::Restored));
        }
        Some(buffer)
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        self.disk.form.write(&self.text).unwrap_or_else(|_| self.text.clone().into_bytes())
    }

    pub fn is_edited(&self) -> bool {
        self.text != self.disk.text
    }

    /// The file has changed under the edits.
    pub fn has_conflict(&self) -> bool {
        self.is_edited() && self.base != fingerprint(self.disk.text.as_bytes())
    }

    pub fn edit(&mut self, text: String, is_typing: bool) {
        let before = std::mem::replace(&mut self.text, text);
        self.history.note(before, is_typing);
        self.has_changed = true;
        self.keep();
    }

    /// Undoes a step or redoes one, and says where the change ends.
    pub fn step(&mut self, is_forward: bool) -> Option<usize> {
        let text = if is_forward { self.history.redo(&self.text) } else { self.history.undo(&self.text) }?;
        let same = |pair: &(u8, u8)| pair.0 == pair.1;
        let head = text.bytes().zip(self.text.bytes()).take_while(same).count();
        let tail = text.bytes().skip(head).rev().zip(self.text.bytes().skip(head).rev()).take_while(same).count();
        (self.text, self.has_changed) = (text, true);
        self.keep();
        Some(self.text.ceil_char_boundary(self.text.len() - tail))
    }

    fn keep(&mut self) {
        let is_edited = self.is_edited();
        self.notice.take_if(|notice| {
            matches!(notice, Notice::NotKept(_)) || !(is_edited || matches!(notice, Notice::Note(_)))
        });
        if !is_edited {
            self.base = fingerprint(self.disk.text.as_bytes());
            self.journal.clear();
        } else if let Err(error) = self.journal.keep(&self.text, &self.base) {
            self.notice = Some(Notice::NotKept(error));
        }
    }

    /// A change is taken over, unless there are edits.
    pub fn look_at_disk(&mut self) -> Result<()> {
        let (disk, was_edited) = (OnDisk::read(&self.path)?, self.is_edited());
        let is_new = std::mem::replace(&mut self.disk, disk).text != self.disk.text;
        match (is_new, was_edited) {
            (true, false) => self.edit(self.disk.text.clone(), false),
            (true, true) => self.keep(),
            (false, _) => {}
        }
        Ok(())
    }

    /// Never over a change that the user has not seen.
    pub fn save(&mut self) {
        let is_gone = !self.path.exists();
        match self.look_at_disk() {
            Err(error) if !is_gone && self.is_edited() => self.notice = Some(Notice::NotSaved(error)),
            _ if is_gone || (self.is_edited() && !self.has_conflict()) => self.write(self.disk.form),
            _ => {}
        }
    }

    pub fn save_in_utf8(&mut self) {
        if self.look_at_disk().is_ok() && !self.has_conflict() {
            self.write(self.disk.form.in_utf8());
        }
    }

    fn write(&mut self, form: TextForm) {
        let bytes = form.write(&self.text).map_err(Notice::NotEncodable);
        self.notice = bytes.and_then(|bytes| atomic::rewrite(&self.path, &bytes).map_err(Notice::NotSaved)).err();
        if self.notice.is_none() {
            self.disk = OnDisk { text: self.text.clone(), form };
            self.keep();
        }
    }

    /// Undo brings them back.
    pub fn discard_edits(&mut self) {
        self.edit(self.disk.text.clone(), false);
    }

    /// Ends a conflict. The text that loses is put where it can be found.
    pub fn settle(&mut self, keeps_own: bool) {
        let theirs = || self.disk.form.write(&self.disk.text);
        match if keeps_own { theirs() } else { Ok(self.bytes()) }.and_then(|loser| self.journal.set_aside(&loser)) {
            Err(error) => self.notice = Some(Notice::NotSaved(error)),
            Ok(place) => {
                self.base = fingerprint(self.disk.text.as_bytes());
                if keeps_own {
                    self.save()
                } else {
                    self.discard_edits()
                }
                self.notice.get_or_insert(Notice::Note(format!("The other version is kept as {}.", place.display())));
            }
        }
    }
}
