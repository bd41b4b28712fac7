//! One stage of GLSL as a naga module whose names cannot clash with the other stage's or the host's.

use naga::{Expression, Handle, Literal, Module, ShaderStage, Span, Type};

use super::rewrite::{Global, Rewritten, rewrite};
use crate::base::{Diagnostic, Result};
use crate::shader::{Code, in_plain_words, validate, with_causes};

pub(super) struct Stage<'a> {
    pub code: &'a Code,
    pub kind: ShaderStage,
    pub module: Module,
    pub variables: Vec<Variable>,
    pub tex_coords: usize,
    pub frag_data: usize,
    /// Defines `{prefix}main`.
    pub wgsl: String,
    pub prefix: &'static str,
}

/// A global that the glue reads or writes.
pub(super) struct Variable {
    pub declared: Global,
    pub wgsl_name: String,
    pub ty: Handle<Type>,
    pub initializer: Option<Handle<Expression>>,
}

impl<'a> Stage<'a> {
    pub fn compile(code: &'a Code, kind: ShaderStage) -> Result<Self> {
        let rewritten = rewrite(code, kind)?;
        let mut module = parse(code, kind, &rewritten)?;
        let prefix = if kind == ShaderStage::Vertex { "pellucid_v_" } else { "pellucid_f_" };
        let variables = rename(&mut module, prefix, &rewritten.globals);
        let failed = |error: &dyn std::error::Error| code.error(0, with_causes(error));
        let info = validate(&module).map_err(|error| failed(error.as_inner()))?;
        let flags = naga::back::wgsl::WriterFlags::EXPLICIT_TYPES;
        let wgsl = naga::back::wgsl::write_string(&module, &info, flags).map_err(|error| failed(&error))?;
        let sample = if kind == ShaderStage::Vertex {
            "pellucid_sample_level(unit, uv, 0.0)"
        } else {
            "pellucid_sample(unit, uv)"
        };
        let mut wgsl =
            wgsl.replace(&format!("fn {prefix}sample"), &format!("fn {prefix}stand_in")).replace("_naga_", prefix);
        wgsl.push_str(&format!(
                "fn {prefix}sample(unit: i32, uv: vec2f) -> vec4f {{ return {sample}; }}\n\
                 fn {prefix}sample_level(unit: i32, uv: vec2f, level: f32) -> vec4f {{ return pellucid_sample_level(unit, uv, level); }}\n"
            ));
        Ok(Self {
            code,
            kind,
            module,
            variables,
            tex_coords: rewritten.tex_coords,
            frag_data: rewritten.frag_data,
            wgsl,
            prefix,
        })
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.declared.name == name)
    }

    pub fn error(&self, variable: &Variable, message: impl Into<String>) -> Diagnostic {
        self.code.error(variable.declared.offset, message)
    }

    /// A constant's scalars as bits, column by column; none if it is not a plain constant.
    pub fn constant(&self, expression: Handle<Expression>) -> Option<Vec<u32>> {
        Some(match &self.module.global_expressions[expression] {
            Expression::Literal(Literal::F32(value)) => vec![value.to_bits()],
            Expression::Literal(Literal::I32(value)) => vec![value.cast_unsigned()],
            Expression::Literal(Literal::U32(value)) => vec![*value],
            Expression::Literal(Literal::Bool(value)) => vec![u32::from(*value)],
            Expression::Constant(constant) => self.constant(self.module.constants[*constant].init)?,
            Expression::Splat { size, value } => self.constant(*value)?.repeat(*size as usize),
            Expression::Compose { components, .. } => {
                components.iter().map(|part| self.constant(*part)).collect::<Option<Vec<_>>>()?.concat()
            }
            _ => return None,
        })
    }
}

fn parse(code: &Code, kind: ShaderStage, rewritten: &Rewritten) -> Result<Module> {
    let error_at = |span: Option<Span>, message: String| {
        let offset = span.and_then(|span| span.to_range()).map_or(0, |range| rewritten.original_offset(range.start));
        let message = message.replace("pellucid_sample_level", "texture2DLod").replace("pellucid_sample", "texture2D");
        code.error(offset, in_plain_words(&message))
    };
    let module = naga::front::glsl::Frontend::default().parse(&kind.into(), &rewritten.text).map_err(|failure| {
        let first = failure.errors.first();
        error_at(first.map(|error| error.meta), first.map_or(failure.to_string(), |error| error.kind.to_string()))
    })?;
    // The host gives the position; naga only insists that the entry point has one.
    let mut checked = module.clone();
    if kind == ShaderStage::Vertex {
        adopt_entry_point(&mut checked, "main");
    }
    validate(&checked).map_err(|error| {
        let spans = error.spans().map(|(span, _)| *span);
        error_at(
            spans.min_by_key(|span| span.to_range().map_or(usize::MAX, |r| r.len())),
            with_causes(error.as_inner()),
        )
    })?;
    Ok(module)
}

/// Makes the entry point, which runs the globals' initialisers and then `main`, an ordinary function.
fn adopt_entry_point(module: &mut Module, name: &str) {
    for mut entry in std::mem::take(&mut module.entry_points) {
        entry.function.name = Some(name.to_owned());
        module.functions.append(entry.function, Span::UNDEFINED);
    }
}

/// Names end in a letter because naga's writer changes those that end in a digit.
fn rename(module: &mut Module, prefix: &str, globals: &[Global]) -> Vec<Variable> {
    let numbered = |kind: char, index: usize| Some(format!("{prefix}{index}{kind}"));
    let mut variables = Vec::new();
    for (handle, global) in module.global_variables.iter_mut() {
        let declared = globals.iter().find(|declared| global.name.as_ref() == Some(&declared.name));
        global.name = numbered('g', handle.index());
        variables.extend(declared.cloned().zip(global.name.clone()).map(|(declared, wgsl_name)| Variable {
            declared,
            wgsl_name,
            ty: global.ty,
            initializer: global.init,
        }));
    }
    for (handle, constant) in module.constants.iter_mut() {
        constant.name = numbered('c', handle.index());
    }
    for (handle, function) in module.functions.iter_mut() {
        let stand_in = function.name.as_ref().and_then(|name| name.strip_prefix("pellucid_"));
        function.name = stand_in.map(|name| format!("{prefix}{name}")).or_else(|| numbered('f', handle.index()));
    }
    let structs = module.types.iter().filter(|(_, ty)| matches!(ty.inner, naga::TypeInner::Struct { .. }));
    for (handle, inner) in structs.map(|(handle, ty)| (handle, ty.inner.clone())).collect::<Vec<_>>() {
        module.types.replace(handle, Type { name: numbered('t', handle.index()), inner });
    }
    adopt_entry_point(module, &format!("{prefix}main"));
    variables
}
