//! What the readers of all formats share: the file, its neighbours, and numbers as exporters write them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use glam::DVec3;

use super::flaws::Flaws;
use crate::assets::Files;
use crate::assets::text::{self, TextOptions};
use crate::base::{Diagnostic, Image, Limit, Result, Source, folder_of};
use crate::scene::Extent;

pub(super) struct Reading<'a> {
    pub files: &'a Files,
    pub path: &'a Path,
    pub bytes: &'a [u8],
    /// Given, or guessed from the model: the files that it names were written by the same program.
    pub encoding: Option<&'static Encoding>,
    pub wanted: &'a super::ModelOptions,
    pub flaws: Flaws,
    pub warnings: Vec<Diagnostic>,
}

impl Reading<'_> {
    /// For text in which names matter. `comment` starts what does not.
    pub fn decode(&mut self, path: &Path, bytes: &[u8], comment: Option<&'static str>) -> Arc<Source> {
        // What is valid UTF-8 was hardly meant as anything else.
        let encoding =
            self.encoding.filter(|encoding| !encoding.is_ascii_compatible() || str::from_utf8(bytes).is_err());
        let text = text::decode(path, bytes, TextOptions { encoding, comment });
        self.encoding = self.encoding.or(text.code_page);
        self.warnings.extend(
            text.warning.map(|warning| warning.hint("name it, as in loadModel(path, #{ encoding: \"shift_jis\" })")),
        );
        text.source
    }

    /// The file that `from` calls `name`. Exporters write paths of their own machine, and Windows ignores letter case;
    /// the file is then sought beside `from`.
    pub fn locate(&self, from: &Path, name: &str) -> PathBuf {
        let name = name.trim_matches('"');
        let named = Files::beside(from, name);
        if self.files.exists(&named) {
            return named;
        }
        let file_name = named.file_name().unwrap_or_default();
        let (home, is_foreign) = (folder_of(from), name.starts_with(['/', '\\']) || name.contains(':'));
        let textures = self.files.find_in_any_case(home, "textures".as_ref());
        let mut folders = [folder_of(&named), home].into_iter().chain(textures.as_deref());
        let found = folders.find_map(|folder| self.files.find_in_any_case(folder, file_name));
        found.unwrap_or_else(|| {
            if is_foreign && !self.files.is_allowed(&named) { home.join(file_name) } else { named.clone() }
        })
    }

    /// None, and a warning, if the file is missing or cannot be decoded.
    pub fn texture(&mut self, from: &Path, name: &str) -> Result<Option<Image>> {
        let picture = self.files.picture(&self.locate(from, name), Limit::TextureSize);
        let Some(picture) = self.tolerate(picture, "the texture is left out")? else { return Ok(None) };
        picture.doubt.inspect(|doubt| self.flaws.note(format!("`{name}`: {doubt}"), "it may look wrong", None));
        Ok(Some(picture.image))
    }

    /// Turns a failure into a warning, unless it is a limit or the confinement at work.
    pub fn tolerate<T>(&mut self, attempt: Result<T>, outcome: &'static str) -> Result<Option<T>> {
        match attempt {
            Err(error) if !error.is_refusal() => {
                self.flaws.note(error.message(), outcome, error.span().cloned());
                Ok(None)
            }
            attempt => attempt.map(Some),
        }
    }
}

/// Also with a decimal comma, Fortran's exponent, and the C runtimes' words for what is not a number.
pub(super) fn number(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let word = word.to_lowercase();
        let is_undefined = ["#ind", "#qnan", "#snan", "#inf", "nan("].iter().any(|mark| word.contains(mark));
        let plain = word.trim_end_matches([',', 'f']).replace(',', ".").replace('d', "e").replace('\u{2212}', "-");
        if is_undefined { Some(f64::NAN) } else { plain.parse().ok() }
    })
}

/// What to subtract from positions so that 32-bit floats hold their differences. Zero, unless they are all far away.
pub(super) fn local_origin(positions: impl Iterator<Item = DVec3>) -> DVec3 {
    let extent = Extent::around(positions.filter(|position| position.as_vec3().is_finite()));
    extent.filter(|extent| extent.is_far() && extent.min != extent.max).map_or(DVec3::ZERO, |extent| extent.center())
}
