//! GLSL, translated to WGSL.
//!
//! ```text
//! text ──read/──▶ syntax tree ──lower/──▶ a stage in WGSL ──link──▶ a Program
//! ```
//!
//! Every fault in the user's code is found on that way, so that it is worded in GLSL's terms.

mod attributes;
mod host;
mod link;
mod lower;
mod read;
#[cfg(test)]
mod tests;
mod types;
mod varyings;

use std::rc::Rc;

use naga::ShaderStage;

use self::lower::{Shared, Stage};
use self::read::{Place, Version};
use super::{Code, Includer, ShaderVariant, validate};
use crate::base::{Result, stack};
use crate::scene::Program;

/// Enough for the deepest code that the parser takes.
const STACK_BYTES: usize = 16 << 20;

/// Without a vertex shader, the fragment shader is taken as WebGL's, and gets one that suits it.
pub(crate) fn compile(vertex: Option<&Code>, fragment: &Code, includer: Includer) -> Result<Program> {
    stack::with_room(STACK_BYTES, || {
        let mut shared = Shared { is_alone: vertex.is_none(), ..Shared::default() };
        let mut stage = |code: &Code, kind| translate(code, kind, includer, &mut shared);
        let stages = match vertex {
            Some(vertex) => [stage(vertex, ShaderStage::Vertex)?, stage(fragment, ShaderStage::Fragment)?],
            None => {
                let fragment = stage(fragment, ShaderStage::Fragment)?;
                let vertex = Code::inline(&attributes::vertex_shader_for(&fragment.0)?, None);
                [stage(&vertex, ShaderStage::Vertex)?, fragment]
            }
        };
        let program = link::link(stages, shared)?;
        check(&program, fragment).map(|()| program)
    })
}

fn translate(code: &Code, kind: ShaderStage, includer: Includer, shared: &mut Shared) -> Result<(Stage, Place)> {
    let number = match shared.is_alone {
        true if code.text.contains("mainImage") => 300,
        true => 100,
        false => 110,
    };
    let assumed = Version { number, is_es: shared.is_alone, is_stated: false };
    let (tokens, version) = read::preprocess(&Rc::new(code.clone()), assumed, includer)?;
    let end = tokens[tokens.len() - 1].place.clone();
    Ok((lower::lower(read::parse(tokens)?, (kind, version), &end, shared)?, end))
}

/// What naga says of the translation would mean nothing to the user.
fn check(program: &Program, code: &Code) -> Result<()> {
    let module = naga::front::wgsl::parse_str(&ShaderVariant::FULL.source(Some(program)));
    let outcome = module
        .map_err(|error| error.to_string())
        .and_then(|module| validate(&module).map_err(|error| super::with_causes(&*error)));
    outcome.map(drop).map_err(|cause| {
        let error = code.error(0, "this shader could not be translated, which is a fault of Pellucid's");
        if cfg!(test) { error.note(cause) } else { error }
    })
}
