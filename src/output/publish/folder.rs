//! Writes a site over an earlier one. What that had and this has not goes, and no other file is touched.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use serde_json::{Map, Value, json};

use super::layout::with_slashes;
use crate::base::{Diagnostic, Result, fingerprint};
use crate::system::{atomic, real_path};

/// The folder of the player and the list.
pub(super) const OWN: &str = "pellucid";
const VERSION: u64 = 1;

/// By their places in the site.
pub(crate) type Contents = BTreeMap<PathBuf, Vec<u8>>;

/// It tells the player what scripts may read, and a later run what this one wrote.
pub(super) fn list_path() -> PathBuf {
    Path::new(OWN).join("site.json")
}

/// The earlier site's files that are still as it wrote them.
fn earlier(out: &Path) -> BTreeSet<PathBuf> {
    let list: Value = std::fs::read(out.join(list_path()))
        .ok()
        .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        .unwrap_or_default();
    let is_unchanged = |(name, print): &(&String, &Value)| {
        let is_within = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        is_within
            && out.join(name).is_file()
            && std::fs::read(out.join(name)).is_ok_and(|bytes| **print == fingerprint(&bytes))
    };
    list["written"].as_object().into_iter().flatten().filter(is_unchanged).map(|(name, _)| name.into()).collect()
}

pub(super) fn replace(out: &Path, contents: &Contents, readable: &Contents, sources: &BTreeSet<PathBuf>) -> Result<()> {
    let (earlier, is_source) = (earlier(out), |path: &Path| sources.contains(&real_path(&out.join(path))));
    for (path, bytes) in contents {
        let there = out.join(path);
        if is_source(path) {
            return Err(Diagnostic::usage(format!(
                "`{}` is one of the files to publish, so the site cannot be there",
                there.display()
            ))
            .hint("give the site a folder of its own"));
        } else if !earlier.contains(path) && there.is_file() && std::fs::read(&there).is_ok_and(|found| found != *bytes)
        {
            return Err(Diagnostic::output(format!(
                "`{}` would be lost: it is not as an earlier `publish` wrote it",
                there.display()
            ))
            .hint("move it away, or choose another folder"));
        }
    }
    contents.iter().try_for_each(|(path, bytes)| atomic::write(&out.join(path), bytes))?;
    for stale in
        earlier.iter().filter(|path| !contents.contains_key(*path) && !is_source(path)).map(|path| out.join(path))
    {
        std::fs::remove_file(&stale).map_err(|error| atomic::unwritable(&stale, &error))?;
    }
    let table = |files: &Contents, value: fn(&[u8]) -> Value| {
        Map::from_iter(files.iter().map(|(path, bytes)| (with_slashes(path), value(bytes))))
    };
    let list = json!({
        "version": VERSION,
        "readable": table(readable, |bytes| bytes.len().into()),
        "written": table(contents, |bytes| fingerprint(bytes).into()),
    });
    atomic::write(&out.join(list_path()), format!("{list:#}\n").as_bytes())
}
