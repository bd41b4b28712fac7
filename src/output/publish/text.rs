//! A Markdown page: its examples, its images, and its links to other files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::layout::{absolute, with_suffix};
use super::scene::{Scene, Surveyor, title_of};
use crate::assets::{Files, TextForm};
use crate::base::{Diagnostic, DiagnosticKind, Result, Source, Span, folder_of};
use crate::prose::html::{self, Surroundings};
use crate::system::users_files;

pub(super) struct Text {
    pub path: PathBuf,
    pub title: String,
    pub markdown: String,
    /// Each by where in the text it starts.
    pub examples: BTreeMap<usize, Scene>,
    /// The same for the links and images that lead to something in the site.
    pub links: BTreeMap<usize, PathBuf>,
}

struct Reading<'a> {
    text: Text,
    source: Arc<Source>,
    published: &'a [PathBuf],
    surveyor: &'a mut Surveyor,
    /// A page may show only what a script in its place could read.
    files: Files,
}

impl Reading<'_> {
    fn warn(&mut self, message: String, place: usize) {
        self.surveyor
            .warnings
            .push(Diagnostic::new(message).of_kind(DiagnosticKind::Warning).at(Span::word(&self.source, place)));
    }
}

impl Surroundings for Reading<'_> {
    fn address(&mut self, written: &str, is_image: bool, place: usize) -> Option<String> {
        let name = percent_encoding::percent_decode_str(written.split('#').next()?).decode_utf8_lossy();
        let path = Files::beside(&self.source.path, &name);
        match is_image.then(|| self.files.bytes(&path)) {
            Some(Err(error)) => self.warn(format!("this image is left out: {}", error.message()), place),
            None if self.published.iter().all(|file| absolute(file) != absolute(&path)) => {
                self.warn(format!("this link is left out, because `{name}` is not among the files to publish"), place);
            }
            _ => {
                self.surveyor.read.extend(is_image.then(|| absolute(&path)));
                self.text.links.insert(place, absolute(&path));
            }
        }
        None
    }

    fn example(&mut self, code: &str, place: usize) -> Option<String> {
        let path = with_suffix(&self.source.path, &format!(".{}.rhai", self.text.examples.len() + 1));
        match self.surveyor.scene(&path, Some(code.trim_end())) {
            Ok(scene) => drop(self.text.examples.insert(place, scene)),
            Err(error) => {
                self.warn(format!("this example is shown as plain code, because it fails: {}", error.message()), place)
            }
        }
        None
    }
}

impl Text {
    pub fn read(path: &Path, published: &[PathBuf], surveyor: &mut Surveyor) -> Result<Self> {
        let options = &surveyor.options;
        let source = Source::new(path, TextForm::read(&users_files(options.limits).bytes(path)?).0);
        let roots =
            [folder_of(path), Path::new(".")].map(Path::to_owned).into_iter().chain(options.read_folders.clone());
        let files = Files::confined(options.world.clone(), roots, options.limits, options.cache.clone(), None);
        let (title, markdown) = (html::title(&source.text).unwrap_or_else(|| title_of(path)), source.text.clone());
        let text = Self { path: absolute(path), title, markdown, examples: BTreeMap::new(), links: BTreeMap::new() };
        let mut reading = Reading { text, source: source.clone(), published, surveyor, files };
        html::from_markdown(&source.text, &mut reading);
        Ok(reading.text)
    }
}
