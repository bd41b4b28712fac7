//! Reads from a validated module what a user's code needs of the host.

use naga::valid::ModuleInfo;
use naga::{Expression, Module, TypeInner};

use crate::scene::{Attribute, AttributeSet, Language, Program};

/// `module` is a whole variant, which starts with the program's own code.
pub(super) fn narrow_interface(program: &mut Program, module: &Module, info: &ModuleInfo) {
    let members = members_named(module, info, program.wgsl.len());
    let names = |ty: &str, member: &str| members.contains(&(ty, member));
    let is_glsl = program.language == Language::Glsl;
    // WGSL gets the mesh's colour folded into the material's, and its world position travels with the normal.
    program.interface.attributes = AttributeSet::POSITION
        .with_if(Attribute::Color, is_glsl && names("Vertex", "color"))
        .with_if(Attribute::Normal, !is_glsl || names("Vertex", "normal"))
        .with_if(Attribute::Uv, names("Vertex", "uv") || names("Fragment", "uv"));
    program.interface.reads_time = members.iter().any(|(ty, member)| *ty == "PellucidFrame" && *member != "size");
    program.interface.moves_vertices =
        is_glsl || module.functions.iter().any(|(_, function)| function.name.as_deref() == Some("vertex"));
}

/// The struct and the member of each access in the functions that start before `end`.
fn members_named<'a>(module: &'a Module, info: &ModuleInfo, end: usize) -> Vec<(&'a str, &'a str)> {
    let is_own = |function| module.functions.get_span(function).to_range().is_some_and(|range| range.start < end);
    let own = module.functions.iter().filter(|(handle, _)| is_own(*handle));
    let expressions =
        own.flat_map(|(handle, function)| function.expressions.iter().map(move |(_, expression)| (handle, expression)));
    let member = |(function, expression): (naga::Handle<naga::Function>, &Expression)| {
        let Expression::AccessIndex { base, index } = *expression else { return None };
        let resolved = &info[function][base].ty;
        let ty = match resolved.inner_with(&module.types) {
            TypeInner::Pointer { base, .. } => &module.types[*base],
            _ => &module.types[resolved.handle()?],
        };
        let TypeInner::Struct { members, .. } = &ty.inner else { return None };
        Some((ty.name.as_deref()?, members.get(index as usize)?.name.as_deref()?))
    };
    expressions.filter_map(member).collect()
}

#[test]
fn an_interface_says_what_the_code_uses_however_it_is_written() {
    use super::{Code, compile_glsl, compile_wgsl};
    let summary = |program: Program| {
        let has = |attribute| program.interface.attributes.has(attribute);
        [has(Attribute::Normal), has(Attribute::Uv), program.interface.reads_time, program.interface.moves_vertices]
    };
    let wgsl = |body: &str| {
        summary(compile_wgsl(&Code::inline(&format!("fn fragment(in: Fragment) -> vec4f {{ {body} }}"), None)).unwrap())
    };
    assert_eq!(wgsl("let all = frame; /* in.uv */ return shade(in) * all.size.x;"), [true, false, false, false]);
    assert_eq!(wgsl("var copy = in; let all = frame; return vec4f(copy.uv.x + all.time);"), [true, true, true, false]);
    let glsl = |sum: &str| {
        let vertex =
            Code::inline(&format!("uniform float sg_time; void main() {{ gl_Position = gl_Vertex + {sum}; }}"), None);
        summary(compile_glsl(&vertex, &Code::inline("void main() { gl_FragColor = vec4(1.0); }", None)).unwrap())
    };
    assert_eq!(glsl("gl_Normal.x * sg_time"), [true, false, true, true]);
    assert_eq!(glsl("gl_MultiTexCoord0 * sg_time"), [false, true, true, true]);
}
