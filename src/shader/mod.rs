//! Shader text: the host's variants, and users' WGSL and GLSL on their way to a validated [`Program`].
//! Needs no device.

mod glsl;
#[cfg(test)]
pub(crate) mod portability;
mod reflect;
mod template;
mod uniforms;
mod variant;
mod wgsl;

pub(crate) use glsl::compile as compile_glsl;
pub(crate) use variant::{Output, ShaderVariant, Topology, VertexLayout};
pub(crate) use wgsl::compile as compile_wgsl;

use std::sync::Arc;

use crate::base::{Diagnostic, Source, Span};

/// Shader code and where it stands: a file of its own, or a string inside a script.
#[derive(Clone)]
pub(crate) struct Code {
    pub text: String,
    source: Arc<Source>,
    /// Where `text` starts in `source`.
    start: usize,
}

impl Code {
    pub fn file(source: Arc<Source>) -> Self {
        Self { text: source.text.clone(), source, start: 0 }
    }

    /// A string given to a call at `call`. Errors point into the script if it holds the text literally.
    pub fn inline(text: &str, call: Option<&Span>) -> Self {
        let literal = call.and_then(|call| {
            let (script, at) = (&call.source.text, call.range().start);
            let start = script[at..].find(text).map(|found| at + found).or_else(|| script.rfind(text))?;
            Some(Self { text: text.to_owned(), source: call.source.clone(), start })
        });
        literal.unwrap_or_else(|| {
            let name = call.map_or("shader".to_owned(), |call| {
                format!("(shader from line {} of {})", call.line(), call.source.name)
            });
            Self::file(Source::new(name.as_ref(), text.to_owned()))
        })
    }

    fn error_over(&self, range: std::ops::Range<usize>, message: impl Into<String>) -> Diagnostic {
        let [start, end] = [range.start, range.end].map(|offset| self.start + offset.min(self.text.len()));
        Diagnostic::new(message).at(Span::new(&self.source, start..end))
    }

    /// At the word that starts there.
    fn error(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(Span::word(&self.source, self.start + offset.min(self.text.len())))
    }
}

/// An error's message followed by those of its causes.
fn with_causes(error: &dyn std::error::Error) -> String {
    std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

/// Validates against what every device can do, so that a shader that passes here draws everywhere.
fn validate(
    module: &naga::Module,
) -> Result<naga::valid::ModuleInfo, Box<naga::WithSpan<naga::valid::ValidationError>>> {
    let mut validator =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
    validator.validate(module).map_err(Into::into)
}

/// Naga's validator speaks of its own data: it numbers things, as in `Function [3] 'f'`, and prints types as Rust does.
fn in_plain_words(message: &str) -> String {
    let said = [
        ("`return` expression", "this gives back another type than the function declares"),
        ("match the type stored", "the two sides of this assignment have different types"),
    ];
    if let Some((_, plain)) = said.iter().find(|(naga, _)| message.contains(naga)) {
        return (*plain).to_owned();
    }
    let mut message = message.to_owned();
    for (kind, scalar) in
        [("Float, width: 4", "f32"), ("Sint, width: 4", "i32"), ("Uint, width: 4", "u32"), ("Bool, width: 1", "bool")]
    {
        message = message
            .replace(&format!("Scalar {{ kind: {kind} }}"), scalar)
            .replace(&format!("Scalar({scalar})"), scalar);
        for (size, length) in [("Bi", 2), ("Tri", 3), ("Quad", 4)] {
            message = message
                .replace(&format!("Vector {{ size: {size}, scalar: {scalar} }}"), &format!("vec{length}<{scalar}>"));
        }
    }
    let message = message.replace("(of type ", "(");
    let mut parts = message.split(" [");
    let mut clean = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once(']').filter(|(inside, _)| inside.parse::<u32>().is_ok()) {
            Some((_, rest)) => clean.push_str(rest),
            None => clean.extend([" [", part]),
        }
    }
    clean
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Token<'a> {
    text: &'a str,
    offset: usize,
}

impl Token<'_> {
    fn is_word(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

/// Words, numbers and single other characters, without comments. Serves both languages.
fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut found, mut offset) = (Vec::new(), 0);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let (length, kept) = if rest.starts_with("//") {
            (rest.find('\n').unwrap_or(rest.len()), false)
        } else if let Some(comment) = rest.strip_prefix("/*") {
            (comment.find("*/").map_or(rest.len(), |end| end + 4), false)
        } else if in_word(first) {
            (rest.find(|c| !in_word(c)).unwrap_or(rest.len()), true)
        } else {
            (first.len_utf8(), !first.is_whitespace())
        };
        found.extend(kept.then(|| Token { text: &rest[..length], offset }));
        offset += length;
    }
    found
}
