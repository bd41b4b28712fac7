//! The pictures that a script draws and saves itself.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::options::{Painter, ScriptOptions};
use crate::assets::{Files, Format, Picture};
use crate::base::{Diagnostic, Entry, Image, Limit, Result};
use crate::scene::{Frame, RenderOptions};

#[derive(Default)]
pub(super) struct Output {
    painter: RefCell<Option<Box<dyn Painter>>>,
    /// The real paths that the script has saved to; in a dry run, with what would be there.
    saved: RefCell<BTreeMap<PathBuf, Option<Image>>>,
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

    pub fn save(&self, image: &Image, name: &str, files: &Files, options: &ScriptOptions) -> Result<()> {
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
        Format::of_still(&path)?;
        self.is_used.set(true);
        files.will_write(&real);
        self.saved.borrow_mut().insert(real.clone(), options.dry_run.then(|| image.clone()));
        if options.dry_run { Ok(()) } else { image.save_to(world, &real) }
    }

    /// A `name` that the script has saved under means that file, wherever the output folder is; else `path`.
    pub fn load(&self, name: &str, path: &Path, files: &Files, options: &ScriptOptions) -> Result<Picture> {
        let candidates = [&below_output_folder(name, options), path].map(|path| options.world.resolve(path));
        match candidates.iter().find_map(|real| Some((real, self.saved.borrow().get(real)?.clone()))) {
            Some((_, Some(image))) => Ok(Picture { image, doubt: None }),
            found => files.picture(found.map_or(path, |(real, _)| real), Limit::ImageSize),
        }
    }
}
