//! Runs each script once, to learn what it reads and how it looks.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::layout::{absolute, as_typed, with_suffix};
use crate::assets::{Format, TextForm, encode_picture, is_model};
use crate::base::{Diagnostic, Image, Result};
use crate::course::Handout;
use crate::render::Renderer;
use crate::script::{Lesson, Script, ScriptOptions, Value};

/// Feedback has drawn next to nothing at first.
const FRAME_OF_FEEDBACK: u32 = 90;
/// Of parameters' other choices, each of which may read other files.
const MOST_VARIANTS: usize = 32;

pub(super) struct Png {
    pub bytes: Vec<u8>,
    pub size: [u32; 2],
}

impl Png {
    fn of(image: &Image) -> Result<Self> {
        Ok(Self { bytes: encode_picture(image, Format::Png, false)?, size: [image.width(), image.height()] })
    }
}

pub(super) struct Scene {
    pub path: PathBuf,
    pub title: String,
    /// Empty for a model.
    pub code: String,
    /// It stands in a Markdown page, and is no file of the user's.
    pub is_example: bool,
    pub lesson: Option<Lesson>,
    pub still: Option<Png>,
    pub target: Option<Png>,
}

impl Scene {
    pub fn still_path(&self) -> PathBuf {
        with_suffix(&self.path, ".png")
    }

    pub fn target_path(&self) -> PathBuf {
        with_suffix(&self.path, ".target.png")
    }

    pub fn pictures(&self) -> impl Iterator<Item = (PathBuf, &[u8])> {
        let both = [(self.still_path(), &self.still), (self.target_path(), &self.target)];
        both.into_iter().filter_map(|(path, png)| Some((path, png.as_ref()?.bytes.as_slice())))
    }
}

pub(super) struct Surveyor {
    pub options: ScriptOptions,
    pub read: BTreeSet<PathBuf>,
    pub warnings: Vec<Diagnostic>,
    renderer: Option<Renderer>,
}

/// `first-quad.rhai` as `First quad`.
pub(super) fn title_of(path: &Path) -> String {
    let words = path.file_stem().unwrap_or_default().to_string_lossy().replace(['-', '_'], " ");
    words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect()
}

/// Callbacks may read files too.
fn run_through(script: &mut Script) -> Result<()> {
    let last = script.settings().frames.unwrap_or(1) - 1;
    script.has_scene().then(|| script.frame(last)).transpose().map(drop)
}

fn read_by_other_choices(script: &Script, path: &Path, options: &ScriptOptions) -> Vec<PathBuf> {
    let variants = script.params().into_iter().flat_map(|param| {
        let others = if let Value::Bool(is_on) = param.value { vec![Value::Bool(!is_on)] } else { param.choices };
        others.into_iter().filter(move |other| *other != param.value).map(move |other| (param.name.clone(), other))
    });
    let loaded = variants
        .take(MOST_VARIANTS)
        .filter_map(|(name, value)| Script::load(path, &options.clone().define(name, value)).ok());
    loaded.flat_map(|script| script.paths_read()).collect()
}

impl Surveyor {
    pub fn new(options: &ScriptOptions) -> Self {
        let options = ScriptOptions { dry_run: true, ..options.clone() }.on_print(|_| {});
        Self { options, read: BTreeSet::new(), warnings: Vec::new(), renderer: None }
    }

    fn still(&mut self, script: &mut Script) -> Result<Png> {
        let mut frame = script.frame(0)?;
        if frame.offscreen.has_feedback() {
            frame = script
                .frame(script.settings().frames.map_or(FRAME_OF_FEEDBACK, |count| FRAME_OF_FEEDBACK.min(count - 1)))?;
        }
        let renderer = self.renderer.take().map_or_else(|| Renderer::new(&self.options.device), Ok)?;
        Png::of(&self.renderer.insert(renderer).render(&frame, &script.render_options())?)
    }

    /// An example's text stands in for a file at `path`.
    pub fn scene(&mut self, path: &Path, example: Option<&str>) -> Result<Scene> {
        let path = &as_typed(path);
        let options = example.into_iter().fold(self.options.clone(), |options, text| options.file(path, text));
        let mut script = Script::load(path, &options)?;
        let still = script.has_scene().then(|| self.still(&mut script)).transpose()?;
        run_through(&mut script)?;
        self.warnings.extend(script.take_warnings());
        for read in script
            .paths_read()
            .into_iter()
            .chain(read_by_other_choices(&script, path, &options))
            .filter(|read| read.is_file())
        {
            if read.is_absolute() && path.is_relative() {
                let message = format!(
                    "{} reads `{}` by an absolute path, which a site cannot have",
                    path.display(),
                    read.display()
                );
                return Err(Diagnostic::new(message).hint("name it from the script's own folder"));
            }
            self.read.insert(absolute(&read));
        }
        let code = if is_model(path) { Vec::new() } else { options.world.read(path, u64::MAX).unwrap_or_default() };
        let (code, mut lesson) = (TextForm::read(&code).0, script.lesson());
        if let Some((handout, lesson)) = Handout::of(path, &code).zip(lesson.as_mut()) {
            handout.annotate(lesson);
            lesson.target = lesson.target.take().or_else(|| handout.model(self.options.clone())?.target);
        }
        let target = lesson.as_ref().and_then(|lesson| lesson.target.as_ref()).map(Png::of).transpose()?;
        let title = lesson.as_ref().map(|lesson| lesson.title.clone()).filter(|title| !title.is_empty());
        Ok(Scene {
            path: absolute(path),
            title: title.unwrap_or_else(|| title_of(path)),
            code,
            is_example: example.is_some(),
            lesson,
            still,
            target,
        })
    }
}
