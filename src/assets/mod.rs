//! The only door to files: where a script may read and write, decoding, and the list of what a run read.

mod cache;
mod confine;
mod data;
mod model;
mod picture;
mod text;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use self::cache::AssetCache;
pub(crate) use self::confine::real_path;
pub(crate) use self::data::{Cell, CsvOptions, read_csv, read_json};
pub(crate) use self::model::{Model, is_model};
pub(crate) use self::picture::{EXR_ALPHA_ATTRIBUTE, EXR_RAW_ALPHA, decode as decode_picture, decode_frames};
pub(crate) use self::text::{Text, TextOptions, encoding_named};
use crate::base::{Diagnostic, Image, Limit, Limits, Result, nearest};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Use {
    Read,
    Write,
}

/// Told of each path just before it is used or found missing.
pub(crate) type Observer = Arc<dyn Fn(&Path, Use) + Send + Sync>;

/// A path, and the hash of what it held if it could be read.
type Reading = (PathBuf, Option<u64>);

pub(crate) struct Files {
    /// Real paths; none means anywhere.
    roots: Option<RefCell<Vec<PathBuf>>>,
    pub limits: Limits,
    observer: Option<Observer>,
    cache: AssetCache,
    read: RefCell<BTreeSet<PathBuf>>,
    /// What each cached load under way has read so far.
    loads: RefCell<Vec<Vec<Reading>>>,
}

impl Files {
    /// For a script, which may read only below `roots`.
    pub fn confined(
        roots: impl IntoIterator<Item = PathBuf>,
        limits: Limits,
        cache: AssetCache,
        observer: Option<Observer>,
    ) -> Self {
        let roots = roots.into_iter().map(|root| real_path(&root)).collect();
        Self { roots: Some(RefCell::new(roots)), observer, cache, ..Self::anywhere(limits) }
    }

    /// For paths that the user gave on the command line.
    pub fn anywhere(limits: Limits) -> Self {
        Self {
            roots: None,
            limits,
            observer: None,
            cache: AssetCache::default(),
            read: RefCell::default(),
            loads: RefCell::default(),
        }
    }

    /// A script may read back what it saves.
    pub fn will_write(&self, path: &Path) {
        self.observer.iter().for_each(|observer| observer(path, Use::Write));
        self.roots.iter().for_each(|roots| roots.borrow_mut().push(real_path(path)));
    }

    /// The files read so far, and those looked for in vain.
    pub fn paths_read(&self) -> Vec<PathBuf> {
        self.read.borrow().iter().cloned().collect()
    }

    /// Where `name` leads when the file `from` names it. Backslashes separate folders everywhere.
    pub fn beside(from: &Path, name: &str) -> PathBuf {
        folder_of(from)
            .join(name.replace('\\', "/"))
            .components()
            .filter(|part| *part != std::path::Component::CurDir)
            .collect()
    }

    pub fn is_allowed(&self, path: &Path) -> bool {
        let real = real_path(path);
        self.roots.as_ref().is_none_or(|roots| roots.borrow().iter().any(|root| real.starts_with(root)))
    }

    fn admit(&self, path: &Path) -> Result<()> {
        if !self.is_allowed(path) {
            let folder = folder_of(&real_path(path)).display().to_string();
            return Err(Diagnostic::refusal(format!(
                "`{}` is outside the folders that the script may read",
                path.display()
            ))
            .hint(format!("if you trust the script, pass --allow-read {folder}")));
        }
        self.observer.iter().for_each(|observer| observer(path, Use::Read));
        self.read.borrow_mut().insert(path.to_owned());
        Ok(())
    }

    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let outcome = self.admit(path).and_then(|()| self.read_whole(path));
        for load in self.loads.borrow_mut().iter_mut() {
            load.push((path.to_owned(), outcome.as_ref().ok().map(hash)));
        }
        outcome
    }

    fn read_whole(&self, path: &Path) -> Result<Vec<u8>> {
        let failed = |error: std::io::Error| unreadable(path, &error);
        let metadata = std::fs::metadata(path).map_err(failed)?;
        // A pipe or a device could block for ever.
        if !metadata.is_file() {
            let kind = if metadata.is_dir() { "a folder, not a file" } else { "not a regular file" };
            return Err(Diagnostic::new(format!("`{}` is {kind}", path.display())));
        }
        let in_file = |error: Diagnostic| error.within(format!("`{}`, in MiB", path.display()));
        self.limits.check(Limit::FileSize, metadata.len().div_ceil(1 << 20)).map_err(in_file)?;
        self.limits.check_memory(metadata.len())?;
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        let most = self.limits.get(Limit::FileSize).saturating_mul(1 << 20);
        std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)).map_err(failed)?;
        Ok(bytes)
    }

    pub fn text(&self, path: &Path, options: TextOptions) -> Result<Text> {
        Ok(text::decode(path, &self.bytes(path)?, options))
    }

    /// Nothing outside the allowed folders is said to.
    fn exists(&self, path: &Path) -> bool {
        self.is_allowed(path) && path.exists()
    }

    fn find_in_any_case(&self, folder: &Path, name: &std::ffi::OsStr) -> Option<PathBuf> {
        let folded = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
        let entries = std::fs::read_dir(folder).ok().filter(|_| self.is_allowed(folder))?;
        entries.flatten().filter(|entry| folded(&entry.file_name()) == folded(name)).map(|entry| entry.path()).min()
    }

    /// `limit` bounds the width and height.
    pub fn image(&self, path: &Path, limit: Limit) -> Result<Image> {
        let load = || picture::decode(&self.bytes(path)?, path, &self.limits, limit);
        self.cached((path, limit), load, |image| image.as_bytes().len())
    }

    pub fn model(&self, path: &Path, encoding: Option<&'static encoding_rs::Encoding>) -> Result<Arc<Model>> {
        self.cached((path, encoding), || model::load(self, path, encoding).map(Arc::new), |model| model.bytes())
    }

    /// The names of the files in a folder, sorted.
    pub fn list(&self, folder: &Path) -> Result<Vec<String>> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        self.admit(folder)?;
        let entries = std::fs::read_dir(folder).map_err(|error| unreadable(folder, &error))?;
        let files = entries.flatten().filter(|entry| entry.path().is_file());
        let mut names: Vec<_> = files.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.sort();
        Ok(names)
    }

    /// What `load` gives, or gave before for this key if the files it read are unchanged.
    pub fn cached<T: Clone + Send + 'static>(
        &self,
        key: impl Hash,
        load: impl FnOnce() -> Result<T>,
        bytes: impl Fn(&T) -> usize,
    ) -> Result<T> {
        let key = hash(&(std::any::TypeId::of::<T>(), key));
        let unchanged = |(path, before): &Reading| self.bytes(path).ok().as_ref().map(hash) == *before;
        if let Some((value, readings)) = self.cache.get::<T>(key)
            && readings.iter().all(unchanged)
        {
            return Ok(value);
        }
        self.loads.borrow_mut().push(Vec::new());
        let outcome = load();
        let readings = self.loads.borrow_mut().pop().unwrap_or_default();
        outcome.inspect(|value| self.cache.insert(key, value.clone(), readings, bytes(value)))
    }
}

fn hash(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// `.` for a bare file name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// In lower case, without the dot.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// An I/O error in plain words.
pub(crate) fn cause_of(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

fn unreadable(path: &Path, error: &std::io::Error) -> Diagnostic {
    let siblings = || {
        Some(
            std::fs::read_dir(folder_of(path))
                .ok()?
                .flatten()
                .take(2000)
                .filter_map(|entry| entry.file_name().into_string().ok())
                .collect::<Vec<_>>(),
        )
    };
    let similar = || {
        Some(format!(
            "did you mean `{}`?",
            nearest(path.file_name()?.to_str()?, siblings()?.iter().map(String::as_str))?
        ))
    };
    Diagnostic::new(format!("cannot read `{}`: {}", path.display(), cause_of(error)))
        .maybe_hint((error.kind() == std::io::ErrorKind::NotFound).then(similar).flatten())
}
