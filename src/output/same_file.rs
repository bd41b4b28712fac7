//! Which paths mean one file: through links, and on file systems that ignore letter case.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::base::folder_of;
use crate::system::real_path;

pub(super) struct FileSet {
    /// Following links costs a system call for each part of a path, and thousands of names share a few folders.
    real_folders: FxHashMap<PathBuf, PathBuf>,
    /// The real paths, by their spelling in lower case.
    members: FxHashMap<String, Vec<PathBuf>>,
    ignores_case: fn(&Path) -> bool,
}

impl FileSet {
    pub fn new() -> Self {
        Self { real_folders: FxHashMap::default(), members: FxHashMap::default(), ignores_case }
    }

    fn real(&mut self, path: &Path) -> (PathBuf, String) {
        let real = match path.file_name().filter(|_| !path.is_symlink()) {
            Some(name) => self
                .real_folders
                .entry(folder_of(path).to_owned())
                .or_insert_with_key(|folder| real_path(folder))
                .join(name),
            None => real_path(path),
        };
        let folded = real.to_string_lossy().to_lowercase();
        (real, folded)
    }

    fn holds(&self, real: &Path, folded: &str) -> bool {
        self.members
            .get(folded)
            .is_some_and(|alike| alike.iter().any(|known| known == real) || (self.ignores_case)(real))
    }

    pub fn contains(&mut self, path: &Path) -> bool {
        let (real, folded) = self.real(path);
        self.holds(&real, &folded)
    }

    /// Says whether it is new.
    pub fn insert(&mut self, path: &Path) -> bool {
        let (real, folded) = self.real(path);
        let is_new = !self.holds(&real, &folded);
        self.members.entry(folded).or_default().push(real);
        is_new
    }
}

/// It is tried out, because it depends on the volume or the folder and not on the system.
fn ignores_case(path: &Path) -> bool {
    let folder = path.ancestors().skip(1).find(|folder| folder.is_dir());
    let probe = folder.and_then(|folder| tempfile::Builder::new().prefix(".case").tempfile_in(folder).ok());
    probe.map_or(cfg!(any(windows, target_os = "macos")), |probe| {
        probe.path().with_file_name(probe.path().file_name().unwrap_or_default().to_ascii_uppercase()).exists()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_in_case_are_one_file_where_the_file_system_says_so() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        std::fs::write(path("golden.png"), "").unwrap();
        let here = path("Golden.png").exists();
        for (mut set, are_one) in [(FileSet::new(), here), (FileSet { ignores_case: |_| true, ..FileSet::new() }, true)]
        {
            assert!(
                set.insert(&path("golden.png")) && set.insert(&path("new/é.png")) && !set.insert(&path("./golden.png"))
            );
            assert_eq!([set.contains(&path("Golden.png")), !set.insert(&path("NEW/É.png"))], [are_one; 2]);
        }
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
