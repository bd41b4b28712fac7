//! Shader text: the host's variants, and users' WGSL and GLSL on their way to a validated [`Program`].
//! Needs no device.

mod code;
mod glsl;
mod mesh_inputs;
#[cfg(test)]
pub(crate) mod portability;
mod reflect;
mod shading;
mod template;
mod uniforms;
mod variant;
mod varyings;
mod watch;
mod wgsl;
mod wgsl_extras;

pub(crate) use self::code::{Code, Includer};
pub(crate) use self::shading::{HostTexture, HostTextures, LONG_SLOTS, Shading};
pub(crate) use self::variant::{Output, ShaderVariant, Topology, VertexLayout};
use crate::base::{Result, contained};
use crate::scene::{Language, Program};

/// Those of a fragment shader that stands alone.
pub(crate) const GLSL_EXTENSIONS: [&str; 4] = ["frag", "glsl", "fs", "fsh"];
pub(crate) const NO_SUCH_STAGES: &str = "wgpu has no geometry or tessellation stages, so this shader cannot run";

/// From WGSL, from a fragment shader in GLSL, or from a vertex and a fragment shader in GLSL.
pub(crate) fn compile(vertex: Option<&Code>, code: &Code, includer: Includer) -> Result<Program> {
    contained("the shader could not be compiled", || match (vertex, code.language()) {
        (None, Language::Wgsl) => wgsl::compile(code, includer),
        _ => glsl::compile(vertex, code, includer),
    })
}

/// Of one or two texts that include nothing.
#[cfg(test)]
fn compile_texts(texts: &[&str]) -> Result<Program> {
    let codes: Vec<_> = texts.iter().map(|text| Code::inline(text, None)).collect();
    compile(codes.iter().rev().nth(1), &codes[codes.len() - 1], &|_, _| Err(crate::base::Diagnostic::new("no files")))
}

/// An error's message followed by those of its causes.
fn with_causes(error: &dyn std::error::Error) -> String {
    std::iter::successors(Some(error), |error| error.source()).map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

/// Validates against what every device can do, so that a shader that passes here draws everywhere.
fn validate(
    module: &naga::Module,
) -> Result<naga::valid::ModuleInfo, Box<naga::WithSpan<naga::valid::ValidationError>>> {
    let mut validator = naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::SHADER_FLOAT16_IN_FLOAT32,
    );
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

/// Words, numbers and single other characters, without comments.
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
