//! The pictures and models that a script draws and saves itself.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::{Painter, ScriptOptions};
use crate::assets::{Files, Format, Model, Picture};
use crate::base::{Diagnostic, Entry, Image, Limit, Result, WithFile};
use crate::scene::{Frame, RenderOptions};

/// What a dry run would have written.
#[derive(Clone)]
enum Withheld {
    Picture(Image),
    Model(Vec<u8>),
}

#[derive(Default)]
pub(super) struct Output {
    painter: RefCell<Option<Box<dyn Painter>>>,
    /// The real paths that the script has saved to; in a dry run, with what would be there.
    saved: RefCell<BTreeMap<PathBuf, Option<Withheld>>>,
    /// A script that makes its own output need not select a scene.
    is_used: Cell<bool>,
}

fn below_output_folder(name: &str, options: &ScriptOptions) -> PathBuf {
    Files::beside(&options.out_folder.join("_"), name)
}

impl Output {
    pub fn is_used(&self) -> bool {
        self.is_used.get()
    }

    pub fn render(&self, frame: &Frame, picture: &RenderOptions, options: &ScriptOptions) -> Result<Image> {
        self.is_used.set(true);
        self.with_painter(options, |painter| painter.paint(frame, picture))
    }

    pub fn with_painter<T>(
        &self,
        options: &ScriptOptions,
        work: impl FnOnce(&mut dyn Painter) -> Result<T>,
    ) -> Result<T> {
        let mut slot = self.painter.borrow_mut();
        match &mut *slot {
            Some(painter) => work(&mut **painter),
            None => work(&mut **slot.insert((options.open_painter)(&options.device)?)),
        }
    }

    /// The real path for a name, if the script may write there.
    fn admit(&self, name: &str, options: &ScriptOptions) -> Result<PathBuf> {
        let (world, folder, path) = (&*options.world, &options.out_folder, below_output_folder(name, options));
        // The real path, so that no folder is made on a detour through `..`.
        let real = world.resolve(&path);
        if !real.starts_with(world.resolve(folder)) {
            let message =
                format!("`{name}` is outside the folder that the script may write to, `{}`", folder.display());
            return Err(
                Diagnostic::refusal(message).hint("give a path below that folder, or choose another with --out-dir")
            );
        } else if matches!(world.entry(&real), Ok(Entry::Folder | Entry::Other)) {
            return Err(Diagnostic::output(format!(
                "cannot write `{name}`: something other than a file has that name"
            )));
        }
        Ok(real)
    }

    fn note_saved(&self, real: &Path, withheld: Option<Withheld>, files: &Files) {
        self.is_used.set(true);
        files.will_write(real);
        self.saved.borrow_mut().insert(real.to_owned(), withheld);
    }

    pub fn save(&self, image: &Image, name: &str, files: &Files, options: &ScriptOptions) -> Result<()> {
        let real = self.admit(name, options)?;
        Format::of_still(&below_output_folder(name, options))?;
        self.note_saved(&real, options.dry_run.then(|| Withheld::Picture(image.clone())), files);
        if options.dry_run { Ok(()) } else { image.save_to(&*options.world, &real) }
    }

    pub fn save_model(&self, bytes: &[u8], name: &str, files: &Files, options: &ScriptOptions) -> Result<()> {
        let real = self.admit(name, options)?;
        self.note_saved(&real, options.dry_run.then(|| Withheld::Model(bytes.to_vec())), files);
        if options.dry_run { Ok(()) } else { options.world.write(&real, bytes) }
    }

    /// A `name` that the script has saved under means that file, wherever the output folder is; else `path`.
    fn find(&self, name: &str, path: &Path, options: &ScriptOptions) -> (PathBuf, Option<Withheld>) {
        let candidates = [&below_output_folder(name, options), path].map(|path| options.world.resolve(path));
        let saved = |real: &PathBuf| Some((real.clone(), self.saved.borrow().get(real)?.clone()));
        candidates.iter().find_map(saved).unwrap_or((path.to_owned(), None))
    }

    pub fn load(&self, name: &str, path: &Path, files: &Files, options: &ScriptOptions) -> Result<Picture> {
        match self.find(name, path, options) {
            (_, Some(Withheld::Picture(image))) => Ok(Picture { image, doubt: None }),
            (path, _) => files.picture(&path, Limit::ImageSize),
        }
    }

    pub fn load_model(
        &self,
        (name, path): (&str, &Path),
        wanted: &crate::assets::ModelOptions,
        files: &Files,
        options: &ScriptOptions,
    ) -> Result<Arc<Model>> {
        match self.find(name, path, options) {
            (path, Some(Withheld::Model(bytes))) => {
                Files::anywhere(Arc::new(WithFile::new(options.world.clone(), &path, bytes)), options.limits)
                    .model(&path, wanted)
            }
            (path, _) => files.model(&path, wanted),
        }
    }
}
