//! The host's names, which a shader may declare or just use.

use naga::ShaderStage;

use super::interface::{Interpolation, Port, Storage};
use super::value::Value;
use super::{Lowering, Symbol};
use crate::base::{Result, did_you_mean, unknown};
use crate::scene::Scalar;
use crate::shader::glsl::host::variables::{self, Source, Variable};
use crate::shader::glsl::host::{names, supplied};
use crate::shader::glsl::read::Token;
use crate::shader::glsl::read::syntax::Qualifiers;
use crate::shader::glsl::types::Type;

impl Lowering<'_> {
    /// As the tables write it: `vec4[8]`.
    fn host_type(&mut self, written: &str) -> Type {
        let (name, length) = written.strip_suffix(']').and_then(|rest| rest.split_once('[')).unwrap_or((written, ""));
        let element = Type::named(name).or_else(|| self.host_struct(name)).unwrap_or(Type::Void);
        length.parse().map_or(element.clone(), |length| Type::Array(element.into(), length))
    }

    pub(super) fn host_struct(&mut self, name: &str) -> Option<Type> {
        if let Some(Symbol::Type(known)) = self.scopes[0].get(name) {
            return Some(known.clone());
        }
        let members =
            variables::members(name)?.iter().map(|(name, ty, _)| ((*name).into(), self.host_type(ty))).collect();
        let ty = self.new_struct(name.into(), members);
        self.scopes[0].insert(name.into(), Symbol::Type(ty.clone()));
        Some(ty)
    }

    /// For a name that is used and not declared. It stays so if the host does not know it either.
    pub(super) fn declare_implicitly(&mut self, name: &Token) -> Result<()> {
        let is_vertex = self.kind == ShaderStage::Vertex;
        let value = if let Some(variable) = variables::find(&name.text, self.kind) {
            let ty = self.host_type(variable.ty);
            self.host_variable(variable, name, ty)?
        } else if let Some(limit) = variables::limit(&name.text) {
            Value::number(Scalar::Int, limit.into())
        } else if variables::all().any(|variable| name.is(variable.name)) {
            let swapped = matches!(&*name.text, "gl_FragColor" | "gl_Position" | "gl_Transformed");
            let error = name.error(format!("`{}` does not exist in a {} shader", name.place.text(), self.stage_name()));
            return Err(error.maybe_hint(swapped.then_some("the vertex shader comes first, then the fragment shader")));
        } else if name.is("gl_in") || name.text.starts_with("gl_Tess") {
            return Err(name.error(crate::shader::NO_SUCH_STAGES));
        } else if let Some(ty) =
            supplied::implicit_uniform(&name.text, !is_vertex, !self.version.is_stated && !self.shared.is_alone)
        {
            self.stage.uses_shadertoy |= name.text.starts_with('i');
            let (ty, unit) = (self.host_type(ty), supplied::default_unit(&name.text).map(|unit| [unit as f64]));
            self.uniform(&name.text, name, &ty, unit.as_ref().map(|unit| &unit[..]))?
        } else if let Some(ty) =
            supplied::implicit_attribute(&name.text).filter(|_| is_vertex && !self.version.is_stated)
        {
            let ty = self.host_type(ty);
            self.host_port(Storage::Input, &name.text, name, ty)
        } else {
            return Ok(());
        };
        self.scopes[0].insert(name.text.clone(), Symbol::Value(value));
        Ok(())
    }

    /// None if the name is not the host's.
    pub(super) fn redeclared(&mut self, qualifiers: &Qualifiers, name: &Token, ty: &Type) -> Result<Option<Value>> {
        let Some(variable) = variables::find(&name.text, self.kind) else {
            // PADrend's shaders share their declarations between the stages, so only a use is at fault.
            let is_reserved = name.text.starts_with("sg_") || name.text.starts_with("gl_");
            let refusal = name.error(format!("the host has no `{}` for a {} shader", name.text, self.stage_name()));
            self.stage.refused_if_used.extend(is_reserved.then(|| {
                (name.text.clone(), refusal.maybe_hint(did_you_mean(&name.text, names().map(|name| -> &str { name }))))
            }));
            return Ok(is_reserved.then(|| Value::variable(ty.clone(), self.new_variable(ty, true), None)));
        };
        let ty = if name.text.starts_with("gl_")
            && !(name.is("gl_ClipDistance") && matches!(ty, Type::Array(element, _) if **element == Type::FLOAT))
        {
            self.host_type(variable.ty)
        } else {
            ty.clone()
        };
        let value = self.host_variable(variable, name, ty)?;
        if name.is("gl_FragCoord") && qualifiers.has("origin_upper_left") {
            self.stage.prologue += &format!("{0}.y = pellucid_view.frame.size.y - {0}.y;\n", value.code());
        }
        if name.is("gl_FragCoord") && qualifiers.has("pixel_center_integer") {
            self.stage.prologue += &format!("{} -= vec4f(0.5, 0.5, 0.0, 0.0);\n", value.code());
        }
        let ports = self.stage.inputs.iter_mut().chain(&mut self.stage.outputs);
        ports
            .filter(|port| port.declared.text == name.text && qualifiers.has("flat"))
            .for_each(|port| port.interpolation = Interpolation::Flat);
        Ok(Some(value))
    }

    fn host_port(&mut self, storage: Storage, outside: &str, declared: &Token, ty: Type) -> Value {
        let (variable, interpolation) = (self.new_variable(&ty, true), Interpolation::Smooth);
        self.add_port(
            storage,
            Port { name: outside.to_owned(), declared: declared.clone(), ty, variable, location: None, interpolation },
        )
    }

    /// `ty` is the type that the shader wants it in.
    fn host_variable(&mut self, variable: &Variable, name: &Token, ty: Type) -> Result<Value> {
        Ok(match variable.source {
            Source::Input(outside) => self.host_port(Storage::Input, outside, name, ty),
            Source::Output(outside) => self.host_port(Storage::Output, outside, name, ty),
            Source::Global(path) => Value::variable(ty, path.to_owned(), None),
            Source::Value(code) => {
                let (path, wanted) = (self.new_variable(&ty, true), variable.ty.split('[').next().unwrap_or_default());
                let wrong_type = || name.error(format!("`{}` must be declared as {}", variable.name, variable.ty));
                self.stage.prologue += &match (&ty, variable.ty.ends_with(']')) {
                    (Type::Array(element, count), true) => {
                        let value = filled(element, wanted, code, name)?.ok_or_else(wrong_type)?;
                        (0..8.min(*count)).map(|i| format!("{{ let i = {i}; {path}[{i}] = {value}; }}\n")).collect()
                    }
                    (_, false) => format!("{path} = {};\n", filled(&ty, wanted, code, name)?.ok_or_else(wrong_type)?),
                    _ => return Err(wrong_type()),
                };
                Value::variable(ty, path, None)
            }
        })
    }
}

/// The host's `code` of the type `own`, as the type that the shader declares. Vectors may be shorter, and structs may
/// have any of their members.
fn filled(declared: &Type, own: &str, code: &str, name: &Token) -> Result<Option<String>> {
    let (Type::Struct(definition), Some(known)) = (declared, variables::members(own)) else {
        return Ok(
            match (declared.stored().map(Type::Basic), Type::named(own).and_then(|own| own.stored()).map(Type::Basic)) {
                (Some(declared), Some(own)) if declared == own => Some(code.to_owned()),
                (Some(declared), Some(own))
                    if declared
                        .as_vector()
                        .zip(own.as_vector())
                        .is_some_and(|(declared, own)| declared.0 == own.0 && (2..own.1).contains(&declared.1)) =>
                {
                    Some(format!("({code}).{}", &"xyzw"[..declared.count()]))
                }
                _ => None,
            },
        );
    };
    let member = |(member, ty): &(std::rc::Rc<str>, Type)| {
        let (_, own, code) = known.iter().find(|(known, ..)| *known == &**member).ok_or_else(|| {
            unknown(
                &format!("member of {}", name.text),
                member,
                &known.iter().map(|(name, ..)| *name).collect::<Vec<_>>(),
            )
            .at(name.place.span())
        })?;
        filled(ty, own, code, name)?.ok_or_else(|| name.error(format!("`{member}` must be declared as {own}")))
    };
    Ok(Some(format!(
        "{}({})",
        definition.wgsl,
        definition.members.iter().map(member).collect::<Result<Vec<_>>>()?.join(", ")
    )))
}
