//! What GLSL gets from the host, as tables of names and the WGSL that stands for each.

pub(super) mod supplied;
pub(super) mod variables;

/// Those that need no declaration, for hints.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    variables::all().map(|variable| variable.name).chain(supplied::SHADERTOY.map(|(name, _)| name))
}
