//! One submission, run with nothing in reach but what its teacher has lent it.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::{Clock, Entry, FontFile, Result, World, bail, extension_of, folder_of};
use crate::script::{Script, ScriptOptions};

/// A world in which the teacher's files also lie where the submission's paths lead.
struct Lent {
    files: FxHashMap<PathBuf, PathBuf>,
    below: Arc<dyn World>,
}

impl World for Lent {
    fn resolve(&self, path: &Path) -> PathBuf {
        let real = self.below.resolve(path);
        self.files.get(&real).cloned().unwrap_or(real)
    }

    fn entry(&self, path: &Path) -> io::Result<Entry> {
        self.below.entry(&self.resolve(path))
    }

    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        self.below.read(&self.resolve(path), most)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.below.list(folder)
    }

    fn write(&self, path: &Path, _: &[u8]) -> Result<()> {
        bail!("a submission cannot write `{}`", path.display())
    }

    fn clock(&self) -> Result<Box<dyn Clock>> {
        self.below.clock()
    }

    fn find_font(&self, is_wanted: &dyn Fn(&[u8], u32) -> bool) -> Option<FontFile> {
        self.below.find_font(is_wanted)
    }
}

/// The one that is called as the lesson is, or the only one.
fn script_in(folder: &Path, lesson: &Path, world: &dyn World) -> Result<PathBuf> {
    let scripts: Vec<_> = world
        .list(folder)
        .unwrap_or_default()
        .into_iter()
        .filter(|name| extension_of(name.as_ref()) == "rhai")
        .collect();
    let usual = [lesson.file_name().unwrap_or_default(), "main.rhai".as_ref(), "scene.rhai".as_ref()];
    match (usual.into_iter().find(|name| scripts.iter().any(|script| script == name)), &scripts[..]) {
        (Some(name), _) => Ok(folder.join(name)),
        (None, [only]) => Ok(folder.join(only)),
        _ => bail!("this folder has {} scripts, and none is called {} or main.rhai", scripts.len(), usual[0].display()),
    }
}

/// `handed` is a script or a folder.
pub(super) fn load(handed: &Path, (lesson, teacher): (&Path, &Script), options: &ScriptOptions) -> Result<Script> {
    let world = &*options.world;
    let is_folder = matches!(world.entry(handed), Ok(Entry::Folder));
    let script = if is_folder { script_in(handed, lesson, world)? } else { handed.to_owned() };
    let is_lent = |path: &PathBuf| {
        matches!(world.entry(path), Ok(Entry::File { .. })) && world.resolve(path) != world.resolve(lesson)
    };
    let lent: Vec<_> = teacher.paths_read().into_iter().filter(is_lent).collect();
    let alias = |path: &PathBuf| {
        let here = world.resolve(&folder_of(&script).join(path.strip_prefix(folder_of(lesson)).unwrap_or(path)));
        let is_own = here.starts_with(world.resolve(handed)) && world.entry(&here).is_ok();
        (!is_own).then(|| (here, world.resolve(path)))
    };
    let mut options = ScriptOptions {
        world: Arc::new(Lent { files: lent.iter().filter_map(alias).collect(), below: options.world.clone() }),
        read_folders: lent.into_iter().chain([handed.to_owned()]).collect(),
        reads_own_folders: false,
        // It may read back what it pretends to save, so that must be where nothing is.
        out_folder: world.resolve(&script).join("out"),
        // A parameter is the teacher's, and the student may have taken it out.
        preferences: options.definitions.clone(),
        definitions: Vec::new(),
        ..options.clone()
    };
    options.overrides.size = teacher.lesson().map(|lesson| lesson.settings.render_options().size);
    Script::load(script, &options)
}
