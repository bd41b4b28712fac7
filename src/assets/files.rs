//! A script's way to files: where it may read, the limits, the cache, and the list of what a run read.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cache::{AssetCache, Reading};
use super::model::{self, Model};
use super::picture::{self, Picture};
use super::text::{self, Text, TextOptions};
use crate::base::{
    Diagnostic, Entry, FontFile, Limit, Limits, Result, World, bail, cause_of, did_you_mean, extension_of, folder_of,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Use {
    Read,
    Write,
}

/// Told of each path just before it is used or found missing.
pub(crate) type Observer = Arc<dyn Fn(&Path, Use) + Send + Sync>;

pub(crate) struct Files {
    pub world: Arc<dyn World>,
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
        world: Arc<dyn World>,
        roots: impl IntoIterator<Item = PathBuf>,
        limits: Limits,
        cache: AssetCache,
        observer: Option<Observer>,
    ) -> Self {
        let roots = roots.into_iter().map(|root| world.resolve(&root)).collect();
        Self { roots: Some(RefCell::new(roots)), observer, cache, ..Self::anywhere(world, limits) }
    }

    /// For paths that the user gave on the command line.
    pub fn anywhere(world: Arc<dyn World>, limits: Limits) -> Self {
        Self {
            world,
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
        self.roots.iter().for_each(|roots| roots.borrow_mut().push(self.world.resolve(path)));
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

    /// The same for an `import`, which may leave the extension out.
    pub fn imported(from: &Path, name: &str) -> PathBuf {
        let mut path = Self::beside(from, name);
        if extension_of(&path) != "rhai" {
            path.as_mut_os_string().push(".rhai");
        }
        path
    }

    pub(super) fn is_allowed(&self, path: &Path) -> bool {
        let real = self.world.resolve(path);
        self.roots.as_ref().is_none_or(|roots| roots.borrow().iter().any(|root| real.starts_with(root)))
    }

    fn admit(&self, path: &Path) -> Result<()> {
        if !self.is_allowed(path) {
            let folder = folder_of(&self.world.resolve(path)).display().to_string();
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
        let failed = |error| self.unreadable(path, &error);
        let bytes = match self.world.entry(path).map_err(failed)? {
            Entry::File { bytes } => bytes,
            Entry::Folder => bail!("`{}` is a folder, not a file", path.display()),
            Entry::Other => bail!("`{}` is not a regular file", path.display()),
        };
        let in_file = |error: Diagnostic| error.within(format!("`{}`, in MiB", path.display()));
        self.limits.check(Limit::FileSize, bytes.div_ceil(1 << 20)).map_err(in_file)?;
        self.limits.check_memory(bytes)?;
        self.world.read(path, self.limits.get(Limit::FileSize).saturating_mul(1 << 20)).map_err(failed)
    }

    fn unreadable(&self, path: &Path, error: &std::io::Error) -> Diagnostic {
        let similar = || {
            let siblings = self.world.list(folder_of(path)).ok()?;
            did_you_mean(path.file_name()?.to_str()?, siblings.iter().take(2000).filter_map(|name| name.to_str()))
        };
        Diagnostic::new(format!("cannot read `{}`: {}", path.display(), cause_of(error)))
            .maybe_hint((error.kind() == std::io::ErrorKind::NotFound).then(similar).flatten())
    }

    pub fn text(&self, path: &Path, options: TextOptions) -> Result<Text> {
        Ok(text::decode(path, &self.bytes(path)?, options))
    }

    /// Nothing outside the allowed folders is said to.
    pub fn exists(&self, path: &Path) -> bool {
        self.is_allowed(path) && self.world.entry(path).is_ok()
    }

    pub(super) fn find_in_any_case(&self, folder: &Path, name: &std::ffi::OsStr) -> Option<PathBuf> {
        let folded = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
        let names = self.world.list(folder).ok().filter(|_| self.is_allowed(folder))?;
        names.into_iter().filter(|found| folded(found) == folded(name)).min().map(|found| folder.join(found))
    }

    /// `limit` bounds the width and height.
    pub fn picture(&self, path: &Path, limit: Limit) -> Result<Picture> {
        let load = || picture::decode(&self.bytes(path)?, path, &self.limits, limit);
        self.cached((path, limit), load, |picture| picture.image.memory())
    }

    pub fn model(&self, path: &Path, wanted: &model::ModelOptions) -> Result<Arc<Model>> {
        self.cached((path, wanted), || model::load(self, path, wanted).map(Arc::new), |model| model.bytes())
    }

    pub fn font(&self, path: &Path) -> Result<FontFile> {
        let load = || self.bytes(path).map(|bytes| FontFile { bytes: Arc::new(bytes), index: 0 });
        self.cached(path, load, |file| (*file.bytes).as_ref().len())
    }

    /// The names of the files in a folder, sorted.
    pub fn list(&self, folder: &Path) -> Result<Vec<String>> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        self.admit(folder)?;
        let all = self.world.list(folder).map_err(|error| self.unreadable(folder, &error))?;
        let files =
            all.into_iter().filter(|name| matches!(self.world.entry(&folder.join(name)), Ok(Entry::File { .. })));
        let mut names: Vec<_> = files.filter_map(|name| name.into_string().ok()).collect();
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
