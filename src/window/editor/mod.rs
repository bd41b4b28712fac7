//! The files that are open in the window's editor. `panels/code` is how they look.

mod buffer;
mod history;
mod journal;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub(super) use self::buffer::{Buffer, Notice};
use crate::base::{Span, extension_of};
use crate::script::ScriptOptions;
use crate::service::CODE;
use crate::system::real_path;

const DATA: [&str; 5] = ["csv", "tsv", "json", "txt", "mtl"];
const MOST_FILES: usize = 24;

pub(super) struct Editor {
    /// The script's comes first.
    pub buffers: Vec<Buffer>,
    /// The file that is shown.
    pub current: PathBuf,
    /// What is to be scrolled to, in that file.
    pub to_reveal: Option<Range<usize>>,
    /// Where unsaved edits are kept.
    store: PathBuf,
    /// The script, and what the runs have read.
    followed: (PathBuf, Vec<PathBuf>),
}

impl Editor {
    pub fn new(store: PathBuf) -> Self {
        Self { buffers: Vec::new(), current: PathBuf::new(), to_reveal: None, store, followed: Default::default() }
    }

    /// Opens the script and the text files that it reads, and closes the others unless they are edited.
    pub fn follow(&mut self, script: &Path, read: Vec<PathBuf>) {
        let followed = (real_path(script), read);
        if followed == self.followed {
            return;
        } else if followed.0 != self.followed.0 {
            self.current.clone_from(&followed.0);
        }
        self.followed = followed;
        let (script, read) = &self.followed;
        let of_kind = |kind: &'static [&str]| {
            read.iter().filter(move |path| *path != script && kind.contains(&extension_of(path).as_str()))
        };
        let own = Some(script).filter(|script| !crate::assets::is_model(script));
        let mut before = std::mem::take(&mut self.buffers);
        for path in own.into_iter().chain(of_kind(&CODE)).chain(of_kind(&DATA)).take(MOST_FILES) {
            let open = before.extract_if(.., |buffer| buffer.path == *path).next();
            self.buffers.extend(open.or_else(|| Buffer::open(path, &self.store)));
        }
        self.buffers.extend(before.into_iter().filter(Buffer::is_edited));
        if self.buffer(&self.current).is_none() {
            self.current = self.buffers.first().map(|buffer| buffer.path.clone()).unwrap_or_default();
        }
    }

    pub fn buffer(&self, path: &Path) -> Option<&Buffer> {
        self.buffers.iter().find(|buffer| buffer.path == path)
    }

    pub fn shown(&mut self) -> Option<&mut Buffer> {
        self.buffers.iter_mut().find(|buffer| buffer.path == self.current)
    }

    pub fn edited(&self) -> impl Iterator<Item = &Buffer> {
        self.buffers.iter().filter(|buffer| buffer.is_edited())
    }

    /// Whether any text has changed since this was last asked.
    pub fn take_change(&mut self) -> bool {
        self.buffers.iter_mut().fold(false, |any, buffer| any | std::mem::take(&mut buffer.has_changed))
    }

    /// A run sees the text as it is typed. Half-typed names must make no files, so it then saves nothing.
    pub fn for_run(&self, options: ScriptOptions) -> ScriptOptions {
        self.edited().fold(options, |options, buffer| {
            ScriptOptions { dry_run: true, ..options }.file(&buffer.path, buffer.bytes())
        })
    }

    /// Says whether all went well, and shows a file of which it did not.
    pub fn save_all(&mut self) -> bool {
        self.buffers.iter_mut().for_each(Buffer::save);
        let unsaved = self.edited().next().map(|buffer| buffer.path.clone());
        unsaved.map(|path| self.current = path).is_none()
    }

    pub fn reveal(&mut self, path: &Path, range: Range<usize>) {
        let path = real_path(path);
        if self.buffer(&path).is_some() {
            (self.current, self.to_reveal) = (path, Some(range));
        }
    }

    pub fn reveal_span(&mut self, span: &Span) {
        self.reveal(&span.source.path, span.range());
    }
}
