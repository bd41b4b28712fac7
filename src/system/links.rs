//! Where a path really leads.

use std::path::{Component, Path, PathBuf};

/// More links in a row than any system follows.
const MOST_LINKS: u32 = 64;

/// The absolute path with every link followed and no `..` left, whether or not the file exists.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    follow(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()), &mut 0)
}

fn follow(path: &Path, links: &mut u32) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut real = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(real.pop()),
            Component::CurDir => {}
            Component::Prefix(_) | Component::RootDir => real.push(part),
            Component::Normal(name) => {
                let next = real.join(name);
                // A link whose target does not exist yet still decides where a write would land.
                real = match std::fs::read_link(&next) {
                    Ok(target) if *links < MOST_LINKS => {
                        *links += 1;
                        follow(&real.join(target), links)
                    }
                    _ => next.canonicalize().unwrap_or(next),
                };
            }
        }
    }
    real
}
