//! The attributes that a shader asks a mesh for by name.

use crate::base::{Diagnostic, Result, Span};
use crate::scene::{Attribute, MeshInput};

const MOST_INPUTS: usize = 32;

/// Adds it to `inputs`, and gives the code that reads it as a `vec4f`.
pub(super) fn read(name: &str, span: &Span, inputs: &mut Vec<MeshInput>) -> Result<String> {
    if inputs.len() == MOST_INPUTS {
        return Err(Diagnostic::new(format!("a shader can have {MOST_INPUTS} attributes")).at(span.clone()));
    }
    let (attribute, column) =
        (Attribute::called(name), inputs.iter().filter(|input| input.attribute.is_none()).count());
    inputs.push(MeshInput { name: name.to_owned(), attribute, stands_for_position: false });
    Ok(match attribute {
        Some(Attribute::Color) => "corner.color".to_owned(),
        Some(Attribute::Normal) => "vec4f(corner.normal, 1.0)".to_owned(),
        Some(Attribute::Uv) => "vec4f(corner.uv, 0.0, 1.0)".to_owned(),
        Some(_) => "vec4f(corner.position, 1.0)".to_owned(),
        None => format!("pellucid_own({column}u)"),
    })
}
