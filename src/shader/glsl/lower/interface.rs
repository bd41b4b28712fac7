//! The variables that come from outside a stage or go there: uniforms, attributes, varyings and outputs.

use std::rc::Rc;

use naga::ShaderStage;

use super::value::{Form, Value};
use super::{Lowering, Symbol};
use crate::base::Result;
use crate::scene::{SamplerKind, Scalar, UniformField};
use crate::shader::glsl::host::supplied;
use crate::shader::glsl::read::syntax::{Declaration, Qualifiers};
use crate::shader::glsl::read::{Place, Token};
use crate::shader::glsl::types::Type;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Interpolation {
    Smooth,
    /// In the picture's plane: `noperspective`.
    Linear,
    Flat,
}

/// An input or an output.
#[derive(Clone)]
pub(crate) struct Port {
    /// What the other stage knows it by.
    pub name: String,
    /// What this one knows it by, and where.
    pub declared: Token,
    pub ty: Type,
    pub variable: String,
    pub location: Option<usize>,
    pub interpolation: Interpolation,
}

/// A uniform that is held in a variable, because the host may fill it or the shader changes it.
pub(crate) struct UniformCopy {
    pub name: String,
    pub ty: Type,
    pub variable: String,
    pub declared: Token,
    /// The code that reads what the script has set.
    pub given: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Uniform,
    Input,
    Output,
}

fn interpolation(qualifiers: &Qualifiers) -> Interpolation {
    match (qualifiers.has("flat"), qualifiers.has("noperspective")) {
        (true, _) => Interpolation::Flat,
        (_, true) => Interpolation::Linear,
        _ => Interpolation::Smooth,
    }
}

impl Lowering<'_> {
    fn storage(&self, qualifiers: &Qualifiers) -> Result<Option<Storage>> {
        let is_vertex = self.kind == ShaderStage::Vertex;
        let words = ["uniform", "attribute", "varying", "in", "out", "inout", "buffer", "shared"];
        let Some(word) = qualifiers.words.iter().find(|word| words.contains(&&*word.text)) else { return Ok(None) };
        Ok(Some(match &*word.text {
            text if !self.is_at_top() => return Err(word.error(format!("`{text}` cannot stand inside a function"))),
            "uniform" => Storage::Uniform,
            "attribute" if !is_vertex => {
                return Err(word.error("only a vertex shader has attributes").hint("pass it on as a varying"));
            }
            "attribute" | "in" => Storage::Input,
            "varying" if !is_vertex => Storage::Input,
            "varying" | "out" => Storage::Output,
            text => {
                return Err(word
                    .error(format!("Pellucid has no `{text}` variables"))
                    .hint("use uniforms, or a texture"));
            }
        }))
    }

    fn layout_number(&mut self, qualifiers: &Qualifiers, name: &str) -> Result<Option<usize>> {
        let value = qualifiers.layout.iter().rfind(|(word, _)| word.is(name)).and_then(|(_, value)| value.as_ref());
        let number =
            |value| Ok(usize::try_from(self.constant_integer(value, &format!("the {name}"))?).unwrap_or(usize::MAX));
        value.map(number).transpose()
    }

    /// None if it is the shader's own.
    pub(super) fn outside_variable(
        &mut self,
        qualifiers: &Qualifiers,
        name: &Token,
        ty: &Type,
        initial: Option<&Value>,
    ) -> Result<Option<Value>> {
        let Some(storage) = self.storage(qualifiers)? else { return Ok(None) };
        if let Some(value) = self.redeclared(qualifiers, name, ty)? {
            return Ok(Some(value));
        }
        let numbers = match initial.map(Value::numbers) {
            Some(_) if storage != Storage::Uniform => {
                return Err(name.error(format!("`{}` cannot have an initial value", name.text)));
            }
            Some(None) => return Err(name.error(format!("the initial value of `{}` must be constant", name.text))),
            given => given.flatten().map(<[f64]>::to_vec),
        };
        self.port_or_uniform(storage, [qualifiers; 2], (&name.text, name), ty, numbers).map(Some)
    }

    /// `qualifiers` are its block's, and its own.
    fn port_or_uniform(
        &mut self,
        storage: Storage,
        qualifiers: [&Qualifiers; 2],
        (name, declared): (&str, &Token),
        ty: &Type,
        initial: Option<Vec<f64>>,
    ) -> Result<Value> {
        if storage == Storage::Uniform {
            let is_sampler = matches!(if let Type::Array(element, _) = ty { element } else { ty }, Type::Sampler(_));
            let unit = self
                .layout_number(qualifiers[1], "binding")?
                .or(supplied::default_unit(name).filter(|_| self.shared.is_alone));
            let units = unit
                .filter(|_| is_sampler)
                .map(|first| (0..ty.count().max(1)).map(|index| first as f64 + index as f64).collect());
            return self.uniform(name, declared, ty, initial.or(units).as_deref());
        }
        let (location, interpolation) = (
            self.layout_number(qualifiers[1], "location")?,
            qualifiers.map(interpolation).into_iter().fold(Interpolation::Smooth, Ord::max),
        );
        let variable = self.new_variable(ty, true);
        let port = Port {
            name: name.to_owned(),
            declared: declared.clone(),
            ty: ty.clone(),
            variable,
            location,
            interpolation,
        };
        Ok(self.add_port(storage, port))
    }

    pub(super) fn add_port(&mut self, storage: Storage, port: Port) -> Value {
        let value = Value::variable(port.ty.clone(), port.variable.clone(), None);
        if storage == Storage::Input { &mut self.stage.inputs } else { &mut self.stage.outputs }.push(port);
        value
    }

    /// `initial` has all its scalars.
    pub(super) fn uniform(
        &mut self,
        name: &str,
        declared: &Token,
        ty: &Type,
        initial: Option<&[f64]>,
    ) -> Result<Value> {
        let mut slot = None;
        self.lay_out(name, (declared, ty), initial, &mut slot)?;
        let first = slot.unwrap_or_default() - ty.size().slots;
        let value = Value { ty: ty.clone(), form: Form::Uniform { slot: first, offset: String::new() } };
        // GLSL forbids changing a uniform, but pairs were released with leave to.
        let is_changed =
            !self.shared.is_alone && ty.size().depth < 2 && self.foresight.assigned.contains(&declared.text);
        if !is_changed && !supplied::may_be_supplied(name) {
            return Ok(value);
        }
        let variable = self.new_variable(ty, true);
        let copy = UniformCopy {
            name: name.to_owned(),
            ty: ty.clone(),
            variable: variable.clone(),
            declared: declared.clone(),
            given: value.code(),
        };
        self.stage.uniform_copies.push(copy);
        Ok(Value::variable(ty.clone(), variable, self.shared.is_alone.then_some("is a uniform")))
    }

    /// Gives each of its fields slots, one after the other, up to `end`.
    fn lay_out(
        &mut self,
        name: &str,
        (declared, ty): (&Token, &Type),
        initial: Option<&[f64]>,
        end: &mut Option<usize>,
    ) -> Result<()> {
        let (element, count) =
            if let Type::Array(element, count) = ty { (&**element, Some(*count)) } else { (ty, None) };
        let Some(stored) = element.stored() else {
            return (0..ty.count()).try_for_each(|index| {
                let ((part, before), [accessor, _]) = (ty.part(index), ty.accessors(index));
                self.lay_out(
                    &format!("{name}{accessor}"),
                    (declared, &part),
                    initial.map(|all| &all[before.scalars..]),
                    end,
                )
            });
        };
        let kind = |kind: &Rc<str>| if kind.contains("Cube") { SamplerKind::Cube } else { SamplerKind::Flat };
        let sampler = if let Type::Sampler(name) = element { Some(kind(name)) } else { None };
        let wanted = UniformField { sampler, is_read: false, ..UniformField::new(name, stored, count) };
        let slots = self.shared.layout.place(wanted).map_err(|why| declared.error(why))?.slots();
        if end.replace(slots.end).is_some_and(|end| end != slots.start) {
            return Err(declared.error(format!("the uniform `{}` has another type in the other stage", declared.text)));
        }
        self.stage.uniform_symbols.push((name.to_owned(), declared.text.clone()));
        for (slot, column) in
            self.shared.layout.initial[slots].iter_mut().zip(initial.unwrap_or_default().chunks(stored.rows))
        {
            slot.bits.iter_mut().zip(column).for_each(|(bits, number)| *bits = Scalar::bits(stored.scalar, *number));
        }
        Ok(())
    }

    pub(super) fn interface_block(&mut self, block: &Declaration) -> Result<()> {
        let (name, members) = (&block.ty.name, block.ty.members.as_deref().unwrap_or_default());
        let storage = self.storage(&block.qualifiers)?.ok_or_else(|| unexpected_braces(&name.place))?;
        if name.is("gl_PerVertex") {
            return Ok(());
        }
        let Some(instance) = block.declarators.first() else {
            return self.members(members)?.into_iter().try_for_each(|(own, member, ty)| {
                let outside = if storage == Storage::Uniform {
                    member.name.text.to_string()
                } else {
                    format!("{}.{}", name.text, member.name.text)
                };
                let value = self.port_or_uniform(
                    storage,
                    [&block.qualifiers, &own.qualifiers],
                    (&outside, &member.name),
                    &ty,
                    None,
                )?;
                self.define(&member.name, Symbol::Value(value))
            });
        };
        let ty = self.struct_of(name, members)?;
        let ty = self.with_lengths(ty, &instance.lengths, &name.place)?;
        super::variables::check_whole(&ty, &instance.name)?;
        let value = self.port_or_uniform(storage, [&block.qualifiers; 2], (&name.text, &instance.name), &ty, None)?;
        // Each member has an interpolation of its own.
        let ports = if storage == Storage::Input { &mut self.stage.inputs } else { &mut self.stage.outputs };
        if let Some(whole) = ports.pop_if(|_| storage != Storage::Uniform && instance.lengths.is_empty()) {
            let modes = members.iter().flat_map(|own| own.declarators.iter().map(|_| interpolation(&own.qualifiers)));
            ports.extend(
                modes
                    .enumerate()
                    .map(|(index, mode)| Port { interpolation: mode.max(whole.interpolation), ..whole.part(index) }),
            );
        }
        self.define(&instance.name, Symbol::Value(value))
    }
}

fn unexpected_braces(place: &Place) -> crate::base::Diagnostic {
    place.error("braces can follow a name only after `struct`, `uniform`, `in` or `out`")
}

impl Port {
    pub fn part(&self, index: usize) -> Self {
        let [glsl, wgsl] = self.ty.accessors(index);
        Self {
            name: self.name.clone() + glsl.as_str(),
            variable: self.variable.clone() + wgsl.as_str(),
            ty: self.ty.part(index).0,
            ..self.clone()
        }
    }
}
