//! Reads from a validated module what a user's WGSL needs of the host.

use naga::valid::ModuleInfo;
use naga::{Expression, Function, Literal, Module, Statement, TypeInner};

use crate::scene::{Attribute, AttributeSet, Program, TEXTURE_UNITS};

/// `module` is a whole variant, which starts with the program's own code.
pub(super) fn narrow_interface(program: &mut Program, module: &Module, info: &ModuleInfo) {
    let has_own = program.interface.own_attributes().next().is_some();
    let members = members_named(module, info, program.wgsl.len());
    let names = |ty: &str, member: &str| members.contains(&(ty, member));
    // It gets the mesh's colour folded into the material's, and its world position travels with the normal.
    program.interface.attributes = AttributeSet::POSITION
        .with_if(Attribute::Normal, true)
        .with_if(Attribute::Uv, names("Vertex", "uv") || names("Fragment", "uv"))
        .with_if(Attribute::Index, has_own);
    program.interface.reads_time = members.iter().any(|(ty, member)| *ty == "PellucidFrame" && *member != "size");
    program.interface.moves_vertices =
        module.functions.iter().any(|(_, function)| function.name.as_deref() == Some("vertex"));

    let (uses, units) = (&program.uses, &mut program.interface.units);
    units.depth = names("Fragment", "depth") || uses.iter().any(|name| name == "sample_depth");
    for (_, function) in module.functions.iter() {
        for (name, unit) in
            calls_with_a_unit(module, function).into_iter().filter(|(name, _)| uses.iter().any(|used| used == name))
        {
            units.flat |= u8::from(name.starts_with("sample_texture")) << unit;
            units.cubes |= u8::from(name.starts_with("sample_cube")) << unit;
        }
    }
}

/// The functions that are called with a constant first that could be a texture unit.
fn calls_with_a_unit<'a>(module: &'a Module, caller: &'a Function) -> Vec<(&'a str, usize)> {
    let unit = |argument: &naga::Handle<Expression>| {
        let value = match &caller.expressions[*argument] {
            Expression::Constant(constant) => &module.global_expressions[module.constants[*constant].init],
            other => other,
        };
        if let Expression::Literal(Literal::I32(unit)) = value {
            usize::try_from(*unit).ok().filter(|unit| *unit < TEXTURE_UNITS)
        } else {
            None
        }
    };
    let (mut calls, mut pending) = (Vec::new(), vec![&caller.body]);
    while let Some(block) = pending.pop() {
        for statement in block {
            match statement {
                Statement::Block(inner) => pending.push(inner),
                Statement::If { accept: first, reject: second, .. }
                | Statement::Loop { body: first, continuing: second, .. } => pending.extend([first, second]),
                Statement::Switch { cases, .. } => pending.extend(cases.iter().map(|case| &case.body)),
                Statement::Call { function, arguments, .. } => {
                    calls.extend(module.functions[*function].name.as_deref().zip(arguments.first().and_then(unit)))
                }
                _ => {}
            }
        }
    }
    calls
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
    use super::compile_texts;
    let summary = |program: Program| {
        let has = |attribute| program.interface.attributes.has(attribute);
        [has(Attribute::Normal), has(Attribute::Uv), program.interface.reads_time, program.interface.moves_vertices]
    };
    let wgsl =
        |body: &str| summary(compile_texts(&[&format!("fn fragment(in: Fragment) -> vec4f {{ {body} }}")]).unwrap());
    assert_eq!(wgsl("let all = frame; /* in.uv */ return shade(in) * all.size.x;"), [true, false, false, false]);
    assert_eq!(wgsl("var copy = in; let all = frame; return vec4f(copy.uv.x + all.time);"), [true, true, true, false]);
    let glsl = |sum: &str| {
        let vertex = format!("uniform float sg_time; void main() {{ gl_Position = gl_Vertex + {sum}; }}");
        summary(compile_texts(&[&vertex, "void main() { gl_FragColor = vec4(1.0); }"]).unwrap())
    };
    assert_eq!(glsl("gl_Normal.x * sg_time"), [true, false, true, true]);
    assert_eq!(glsl("gl_MultiTexCoord0 * sg_time"), [false, true, true, true]);
}
