//! Errors and warnings, from a run that writes nothing and is given little time.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use crate::base::{Diagnostic, DiagnosticKind, Lint, Result, extension_of};
use crate::script::{Script, ScriptOptions};

const PATIENCE: Duration = Duration::from_secs(3);
const MOST_MEMORY_MIB: u64 = 1024;

pub(crate) struct Finding {
    pub range: Range<usize>,
    pub is_error: bool,
    /// With its hints.
    pub message: String,
    pub code: Option<String>,
}

impl Finding {
    /// One that lies in another file is put where `text` names that.
    pub fn new(diagnostic: &Diagnostic, path: &Path, text: &str, options: &ScriptOptions) -> Self {
        let own =
            diagnostic.span().filter(|span| options.world.resolve(&span.source.path) == options.world.resolve(path));
        let named = || {
            let stem = diagnostic.span()?.source.path.file_stem()?.to_str()?;
            super::tokens(text)
                .find(|token| token.kind == super::TokenKind::Text && token.text.contains(stem))
                .map(|token| token.range())
        };
        let (whole, place) = (diagnostic.in_brief(), own.map_or(String::new(), |span| format!("{span}: ")));
        let range = own.map(|span| span.range()).or_else(named).unwrap_or(0..0);
        let [start, end] =
            [range.start, range.end.max(range.start + 1)].map(|place| text.ceil_char_boundary(place.min(text.len())));
        Self {
            range: start..end,
            is_error: diagnostic.kind() != DiagnosticKind::Warning,
            message: whole.strip_prefix(&place).unwrap_or(&whole).trim_end().to_owned(),
            code: diagnostic.code().map(str::to_owned),
        }
    }
}

/// A shader with a partner of the same name is checked as one of a pair.
fn load(path: &Path, options: &ScriptOptions) -> Result<Script> {
    let is_stage = |pair: &&[&str; 2]| pair.contains(&extension_of(path).as_str());
    let pair = [["vert", "frag"], ["vs", "fs"]]
        .iter()
        .find(is_stage)
        .map(|pair| pair.map(|extension| path.with_extension(extension)));
    match pair.filter(|pair| pair.iter().all(|stage| options.world.entry(stage).is_ok())) {
        Some(pair) => {
            let [vertex, fragment] =
                pair.map(|stage| serde_json::Value::from(stage.file_name().unwrap_or_default().to_string_lossy()));
            Script::from_text(
                path.with_extension("pair.rhai"),
                &format!("Shader::loadShader({vertex}, {fragment});"),
                options,
            )
        }
        None => Script::load(path, options),
    }
}

/// Of a script or a shader. `options` has the editor's other files, and its way to stop the run.
pub(crate) fn diagnose(path: &Path, text: &str, options: &ScriptOptions) -> Vec<Finding> {
    let mut options = ScriptOptions { dry_run: true, ..options.clone() }.file(path, text).on_print(|_| {});
    (options.limits.time, options.limits.memory_mib) = (PATIENCE, MOST_MEMORY_MIB);
    let run = |mut script: Script| {
        // A file that is only imported selects no scene.
        let outcome = script.has_scene().then(|| script.frame(0).err()).flatten();
        script.take_warnings().into_iter().chain(outcome).collect()
    };
    let found: Vec<_> = load(path, &options).map_or_else(|error| vec![error], run);
    // Nor need a shader stand alone.
    let is_only_a_part = |found: &&Diagnostic| {
        let lacks_the_rest =
            ["has no `main`", "has no `fragment`", "needs a mesh"].iter().any(|words| found.message().contains(words));
        extension_of(path) != "rhai" && (lacks_the_rest || found.code() == Some(Lint::EmptyUnit.name()))
    };
    let finding = |found: &Diagnostic| {
        let finding = Finding::new(found, path, text, &options);
        let is_cut_short = [options.limits.out_of_time(), options.limits.out_of_memory()]
            .iter()
            .any(|limit| found.message().contains(limit.message()));
        let message = "checking stopped here, because the script takes long or needs much memory; a loop may never end"
            .to_owned();
        if is_cut_short { Finding { is_error: false, message, ..finding } } else { finding }
    };
    found.iter().filter(|found| !is_only_a_part(found)).map(finding).collect()
}
