//! Decoded assets, kept from one run of a script to the next. Reusing them lets the renderer reuse its copies too.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard};

use rustc_hash::FxHashMap;

use crate::base::locked;

/// A path, and the hash of what it held if it could be read.
pub(super) type Reading = (std::path::PathBuf, Option<u64>);

/// A batch over many models must not keep them all.
const MOST_BYTES: usize = 256 << 20;

struct Entry {
    value: Box<dyn Any + Send>,
    readings: Vec<Reading>,
    bytes: usize,
    last_run: u64,
}

#[derive(Default)]
struct Entries {
    map: FxHashMap<u64, Entry>,
    bytes: usize,
    run: u64,
}

/// Clones share the cache.
#[derive(Clone, Default)]
pub(crate) struct AssetCache(Arc<Mutex<Entries>>);

impl AssetCache {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        locked(&self.0)
    }

    /// Forgets what neither the run that has just succeeded nor the one before it used.
    pub fn end_run(&self) {
        let entries = &mut *self.entries();
        entries.map.retain(|_, entry| entry.last_run + 1 >= entries.run);
        entries.bytes = entries.map.values().map(|entry| entry.bytes).sum();
        entries.run += 1;
    }

    pub(super) fn get<T: Clone + 'static>(&self, key: u64) -> Option<(T, Vec<Reading>)> {
        let entries = &mut *self.entries();
        let entry = entries.map.get_mut(&key)?;
        entry.last_run = entries.run;
        Some((entry.value.downcast_ref::<T>()?.clone(), entry.readings.clone()))
    }

    pub(super) fn insert(&self, key: u64, value: impl Any + Send, readings: Vec<Reading>, bytes: usize) {
        let entries = &mut *self.entries();
        if entries.bytes + bytes > MOST_BYTES {
            entries.map.clear();
            entries.bytes = 0;
        }
        entries.bytes += bytes;
        entries.map.insert(key, Entry { value: Box::new(value), readings, bytes, last_run: entries.run });
    }
}
