//! The shader's own functions.

use std::rc::Rc;

use super::value::Value;
use super::variables::check_whole;
use super::{Body, Lowering, Stage, Symbol};
use crate::base::Result;
use crate::scene::Scalar;
use crate::shader::glsl::read::syntax::{self, Expr, ExprKind};
use crate::shader::glsl::read::{Place, Token};
use crate::shader::glsl::types::Type;

const MOST_BRACES: i32 = 120;
/// Drivers copy a function into each of its callers. Past this much text, that takes them hours.
const MOST_INLINED_BYTES: usize = 200 << 20;

#[derive(Clone)]
pub(super) struct Parameter {
    pub ty: Type,
    pub is_in: bool,
    pub is_out: bool,
}

pub(super) struct Function {
    pub name: Token,
    pub wgsl_name: String,
    pub parameters: Rc<[Parameter]>,
    pub result: Type,
    /// Its WGSL, and the functions that it calls.
    definition: Option<(String, Vec<(usize, Place)>)>,
}

impl Function {
    pub fn signature(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|parameter| parameter.ty.to_string()).collect();
        format!("{} {}({})", self.result, self.name.text, parameters.join(", "))
    }

    /// For each argument, how far it is from its parameter. None if one does not fit.
    pub fn distances(&self, arguments: &[Value]) -> Option<Vec<u8>> {
        let distance = |(parameter, argument): (&Parameter, &Value)| {
            let fits =
                |from: &Type, to: &Type| Value::variable(from.clone(), String::new(), None).coerced(to).is_some();
            let fits = (!parameter.is_in || fits(&argument.ty, &parameter.ty))
                && (!parameter.is_out || fits(&parameter.ty, &argument.ty));
            let is_unsigned = parameter.ty.basic().is_some_and(|basic| basic.scalar == Scalar::Uint);
            fits.then(|| if argument.ty == parameter.ty { 0 } else { 1 + u8::from(is_unsigned) })
        };
        (arguments.len() == self.parameters.len())
            .then(|| self.parameters.iter().zip(arguments).map(distance).collect())?
    }
}

impl Lowering<'_> {
    pub(super) fn overloads(&self, name: &str) -> Vec<usize> {
        let of_symbol =
            |symbol: &Symbol| if let Symbol::Functions(indices) = symbol { Some(indices.clone()) } else { None };
        self.symbols(name).find_map(of_symbol).unwrap_or_default()
    }

    /// A prototype or a definition.
    pub(super) fn function(&mut self, written: &syntax::Function) -> Result<()> {
        let (name, result, mut parameters) = (&written.name, self.type_of(&written.result)?, Vec::new());
        if result != Type::Void {
            check_whole(&result, name)?;
        }
        for syntax::Declaration { qualifiers, ty: written, declarators } in &written.parameters {
            let ty = self.type_of(written)?;
            let ty = self.with_lengths(ty, declarators.first().map_or(&[], |own| &own.lengths), &written.name.place)?;
            check_whole(&ty, declarators.first().map_or(&written.name, |own| &own.name))?;
            parameters.push(Parameter {
                ty,
                is_in: !qualifiers.has("out"),
                is_out: qualifiers.has("out") || qualifiers.has("inout"),
            });
        }
        let index = self.declare_function(name, parameters.into(), result)?;
        match &written.body {
            None => Ok(()),
            Some(_) if !self.is_at_top() => {
                Err(name.error("a function cannot be defined inside another").hint("a `}` may be missing before it"))
            }
            Some(_) if self.functions[index].definition.is_some() => {
                let (first, again) = (self.functions[index].name.place.span(), name.place.span());
                let is_read_twice = first.source.path == again.source.path && first.range() == again.range();
                let hint = is_read_twice.then_some("if this file is included twice, start it with `#pragma once`");
                Err(name.error(format!("`{}` is already defined", self.functions[index].signature())).maybe_hint(hint))
            }
            Some(statements) => self.define_function(index, &written.parameters, statements),
        }
    }

    fn declare_function(&mut self, name: &Token, parameters: Rc<[Parameter]>, result: Type) -> Result<usize> {
        let is_same = |known: &Function| {
            known.name.text == name.text
                && known.parameters.iter().map(|known| &known.ty).eq(parameters.iter().map(|new| &new.ty))
        };
        let index = self.functions.iter().position(is_same).unwrap_or_else(|| {
            let wgsl_name = self.global_name('f');
            self.functions.push(Function {
                name: name.clone(),
                wgsl_name,
                parameters: parameters.clone(),
                result: result.clone(),
                definition: None,
            });
            self.functions.len() - 1
        });
        let known = &self.functions[index];
        if known.result != result
            || known
                .parameters
                .iter()
                .zip(&*parameters)
                .any(|(known, new)| (known.is_in, known.is_out) != (new.is_in, new.is_out))
        {
            return Err(name.error(format!(
                "this differs from the earlier `{}` only in its result, or in `in` and `out`",
                known.signature()
            )));
        }
        let mut overloads = self.overloads(&name.text);
        overloads.extend((!overloads.contains(&index)).then_some(index));
        if let Some(scope) = self.scopes.last_mut() {
            scope.retain(|known, symbol| *known != name.text || !matches!(symbol, Symbol::Functions(_)));
        }
        self.define(name, Symbol::Functions(overloads)).map(|()| index)
    }

    fn define_function(
        &mut self,
        index: usize,
        written: &[syntax::Declaration],
        statements: &[syntax::Statement],
    ) -> Result<()> {
        let Function { parameters, result, .. } = &self.functions[index];
        let (parameters, result) = (parameters.clone(), Some(result.clone()).filter(|ty| *ty != Type::Void));
        let (outer, mut list) = (std::mem::replace(&mut self.body, Body { result, ..Body::default() }), Vec::new());
        self.scoped(|this| {
            for (number, (Parameter { ty, is_out, .. }, written)) in parameters.iter().zip(written).enumerate() {
                list.push(if *is_out {
                    format!("p{number}: ptr<function, {}>", ty.wgsl())
                } else {
                    format!("p{number}: {}", ty.wgsl())
                });
                let Some(syntax::Declarator { name, .. }) = written.declarators.first() else { continue };
                let path = if *is_out { format!("(*p{number})") } else { this.new_variable(ty, false) };
                if !is_out {
                    this.emit(format!("{path} = p{number};"));
                }
                let refusal = written.qualifiers.has("const").then_some("is constant");
                this.define(name, Symbol::Value(Value::variable(ty.clone(), path, refusal)))?;
            }
            this.scoped(|this| this.statements(statements))
        })?;
        self.emit(self.bare_return());
        let (body, function) = (std::mem::replace(&mut self.body, outer), &mut self.functions[index]);
        if let Some(result) = body.result.as_ref().filter(|_| !body.returns) {
            return Err(function.name.error(format!(
                "`{}` must return {}, but has no `return`",
                function.name.text,
                result.described()
            )));
        }
        function.definition = Some((written_out(&function.wgsl_name, &list, &body, &function.name.place)?, body.calls));
        Ok(())
    }

    /// Writes the function that initialises the globals and calls `main`, and all that those call.
    pub(super) fn finish(mut self, end: &Place) -> Result<Stage> {
        self.call_entry_point(end)?;
        let (name, calls) = (self.global_name('f'), std::mem::take(&mut self.body.calls));
        self.stage.wgsl += &written_out(&name, &[], &self.body, end)?;
        self.stage.run = format!("{name}();\n");
        let mut sizes = vec![Visit::Due; self.functions.len()];
        calls.iter().try_for_each(|call| self.write_called(call, &mut sizes, 0).map(drop))?;
        Ok(self.stage)
    }

    /// Gives its size with all calls inlined.
    fn write_called(&mut self, (index, place): &(usize, Place), visits: &mut [Visit], depth: usize) -> Result<usize> {
        let function = &mut self.functions[*index];
        let name = function.name.text.clone();
        let (text, calls) = match (std::mem::replace(&mut visits[*index], Visit::Open), function.definition.take()) {
            (Visit::Done(size), _) => {
                visits[*index] = Visit::Done(size);
                return Ok(size);
            }
            (Visit::Open, _) => {
                return Err(place
                    .error(format!("`{name}` calls itself here, which GLSL does not allow"))
                    .hint("write a loop"));
            }
            (Visit::Due, None) => {
                return Err(place.error(format!("`{}` is declared, but never defined", function.signature())));
            }
            (Visit::Due, Some(_)) if depth == 200 => {
                return Err(place.error(format!("calls are nested more than {depth} deep here")));
            }
            (Visit::Due, Some(definition)) => definition,
        };
        self.stage.wgsl += &text;
        let size = calls.iter().try_fold(text.len(), |size, call| match size + self.write_called(call, visits, depth + 1)? {
            MOST_INLINED_BYTES.. => Err(call.1.error("drivers copy a function into each call of it, and with this call the shader grows too large for them")),
            size => Ok(size),
        })?;
        visits[*index] = Visit::Done(size);
        Ok(size)
    }

    /// `main`, or else Shadertoy's `mainImage`.
    fn call_entry_point(&mut self, end: &Place) -> Result<()> {
        let called = |name: &str| self.overloads(name).first().map(|index| self.functions[*index].name.clone());
        match (called("main"), called("mainImage").filter(|_| self.kind == naga::ShaderStage::Fragment)) {
            (Some(main), _) => self.call_by_name(&main, Vec::new(), &[]).map(drop),
            (None, Some(main)) => {
                let gives_color =
                    |index: &usize| self.functions[*index].parameters.first().is_none_or(|color| color.is_out);
                if !self.overloads("mainImage").iter().any(gives_color) {
                    return Err(main
                        .error("`mainImage` cannot set its colour")
                        .hint("write `out` before its first parameter"));
                }
                let [color, pixel] = ["gl_FragColor", "gl_FragCoord"]
                    .map(|name| Expr { kind: ExprKind::Name(main.with_text(name)), place: main.place.clone() });
                let values = vec![self.expression(&color)?, self.expression(&pixel)?.swizzled(&[0, 1])];
                self.store(&values[0], &Value::constant(Type::floats(4), [0.0, 0.0, 0.0, 1.0]), &main.place)?;
                let places: Vec<_> = values.iter().map(|value| (value.clone(), &main.place)).collect();
                self.call_by_name(&main, values, &places).map(drop)
            }
            (None, None) => Err(end.error(format!("the {} shader has no `main`", self.stage_name())).hint(match self
                .shared
                .is_alone
            {
                true => "write void main(), or void mainImage(out vec4 fragColor, in vec2 fragCoord)",
                false => "write void main() { … }",
            })),
        }
    }
}

#[derive(Clone, Copy)]
enum Visit {
    Due,
    Open,
    Done(usize),
}

fn written_out(name: &str, parameters: &[String], body: &Body, place: &Place) -> Result<String> {
    let depths = body.text.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        Some(*depth)
    });
    if depths.max() > Some(MOST_BRACES) {
        return Err(place.error("the blocks and conditions of this function are nested too deeply"));
    }
    let result = body.result.as_ref().map_or(String::new(), |ty| format!("-> {} ", ty.wgsl()));
    Ok(format!("fn {name}({}) {result}{{\n{}{}}}\n", parameters.join(", "), body.variables, body.text))
}
