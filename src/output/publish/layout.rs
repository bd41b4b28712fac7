//! Where in a site each file and page lies, and the addresses between them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::Page;
use crate::base::{folder_of, without_detours};

pub(super) const FRONT: &str = "index.html";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'/');

pub(super) fn absolute(path: &Path) -> PathBuf {
    without_detours(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

fn relative(folder: &Path, to: &Path) -> PathBuf {
    let way = folder.ancestors().enumerate().find_map(|(steps, shared)| Some((steps, to.strip_prefix(shared).ok()?)));
    way.map_or(to.to_owned(), |(steps, rest)| std::iter::repeat_n(Path::new(".."), steps).chain([rest]).collect())
}

/// From the working folder.
pub(super) fn as_typed(path: &Path) -> PathBuf {
    relative(&absolute(Path::new(".")), &absolute(path))
}

pub(super) fn with_slashes(path: &Path) -> String {
    Vec::from_iter(path.iter().map(|part| part.to_string_lossy())).join("/")
}

pub(super) fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.to_owned();
    path.as_mut_os_string().push(suffix);
    path
}

/// Of one place in the site, as seen from a page.
pub(super) fn address(page: &Path, to: &Path) -> String {
    utf8_percent_encode(&with_slashes(&relative(page.parent().unwrap_or(Path::new("")), to)), ESCAPED).to_string()
}

pub(super) struct Layout {
    /// The deepest folder that holds all files. The site mirrors it.
    root: PathBuf,
    /// By the file that each is made from.
    pages: BTreeMap<PathBuf, PathBuf>,
}

impl Layout {
    pub fn new<'a>(pages: &'a [Page], sources: impl Iterator<Item = &'a PathBuf>) -> Self {
        let paths = Vec::from_iter(pages.iter().map(Page::path).chain(sources.map(PathBuf::as_path)));
        let root = folder_of(paths[0]).ancestors().find(|folder| paths.iter().all(|path| path.starts_with(folder)));
        let mut layout = Self { root: root.unwrap_or(Path::new("")).to_owned(), pages: BTreeMap::new() };
        for (index, page) in pages.iter().enumerate() {
            let (file, is_front) =
                (layout.file(page.path()), index == 0 && (pages.len() == 1 || matches!(page, Page::Text(_))));
            let short = file.with_extension("html");
            let is_taken = short == Path::new(FRONT) || layout.pages.values().any(|other| *other == short);
            let place = if is_front {
                FRONT.into()
            } else if is_taken {
                with_suffix(&file, ".html")
            } else {
                short
            };
            layout.pages.insert(page.path().to_owned(), place);
        }
        layout
    }

    pub fn file(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.root).unwrap_or(path).to_owned()
    }

    /// A file's page if it has one, else its copy.
    pub fn page(&self, path: &Path) -> PathBuf {
        self.pages.get(path).cloned().unwrap_or_else(|| self.file(path))
    }
}
