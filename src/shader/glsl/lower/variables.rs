//! Types as they are written, and the shader's own variables.

use std::rc::Rc;

use super::constructors::{check_size, coerce, sized_like};
use super::value::Value;
use super::{Lowering, Symbol};
use crate::base::{Result, did_you_mean};
use crate::shader::glsl::read::syntax::{Declaration, Declarator, Expr, TypeName};
use crate::shader::glsl::read::{Place, Token};
use crate::shader::glsl::types::{Size, Struct, Type};

const COMMON_TYPES: [&str; 12] =
    ["float", "int", "uint", "bool", "vec2", "vec3", "vec4", "mat2", "mat3", "mat4", "sampler2D", "samplerCube"];

/// Whether a variable can have it.
pub(super) fn check_whole(ty: &Type, name: &Token) -> Result<()> {
    match ty {
        Type::Void => Err(name.error("only a function can be `void`")),
        Type::Array(_, 0) => Err(name.error(format!("`{}` needs a length in its brackets", name.text))),
        Type::Array(element, _) => check_whole(element, name),
        _ => Ok(()),
    }
}

impl Lowering<'_> {
    pub(super) fn type_called(&mut self, name: &str) -> Option<Type> {
        let own = self.symbols(name).find(|symbol| !matches!(symbol, Symbol::Value(_))).cloned();
        match own {
            Some(Symbol::Type(ty)) => Some(ty),
            Some(_) => None,
            None => Type::named(name).or_else(|| self.host_struct(name)),
        }
    }

    pub(super) fn type_of(&mut self, written: &TypeName) -> Result<Type> {
        let name = &written.name;
        let base = match &written.members {
            Some(members) => {
                let ty = self.struct_of(name, members)?;
                if !name.is("struct") {
                    self.define(name, Symbol::Type(ty.clone()))?;
                }
                ty
            }
            None => self.type_called(&name.text).ok_or_else(|| match &*name.text {
                text if text == "double" || text.starts_with("dvec") || text.starts_with("dmat") => name
                    .error(format!("Pellucid has no `{text}`, because not every device has doubles"))
                    .hint("use float, vec or mat"),
                text => {
                    let own = self.scopes.iter().flatten().filter(|(_, symbol)| matches!(symbol, Symbol::Type(_)));
                    let hint = super::library::foreign(text)
                        .map(str::to_owned)
                        .or(did_you_mean(text, own.map(|(name, _)| &**name).chain(COMMON_TYPES)));
                    name.error(format!("`{text}` is not a type")).maybe_hint(hint)
                }
            })?,
        };
        self.with_lengths(base, &written.lengths, &name.place)
    }

    /// A length that is left open is 0.
    pub(super) fn with_lengths(&mut self, element: Type, lengths: &[Option<Expr>], place: &Place) -> Result<Type> {
        lengths.iter().rev().try_fold(element, |element, length| {
            let ty = Type::Array(element.into(), length.as_ref().map_or(Ok(0), |length| self.length(length))?);
            check_size(&ty, place).map(|()| ty)
        })
    }

    pub(super) fn length(&mut self, length: &Expr) -> Result<usize> {
        let number = usize::try_from(self.constant_integer(length, "an array's length")?);
        number
            .ok()
            .filter(|number| *number > 0)
            .ok_or_else(|| length.place.error("an array's length must be at least 1"))
    }

    /// Each with the declaration that it stands in.
    pub(super) fn members<'d>(
        &mut self,
        declarations: &'d [Declaration],
    ) -> Result<Vec<(&'d Declaration, &'d Declarator, Type)>> {
        let mut members = Vec::<(_, &Declarator, _)>::new();
        for declaration in declarations {
            let base = self.type_of(&declaration.ty)?;
            for declarator @ Declarator { name, lengths, initializer } in &declaration.declarators {
                let ty = self.with_lengths(base.clone(), lengths, &name.place)?;
                check_whole(&ty, name)?;
                if members.len() == 1000 || members.iter().any(|(_, other, _)| other.name.text == name.text) {
                    return Err(name.error(format!("there is a member `{}` already, or there are too many", name.text)));
                } else if let Some(initializer) = initializer {
                    return Err(initializer.place.error("a member cannot have an initial value"));
                }
                members.push((declaration, declarator, ty));
            }
        }
        Ok(members)
    }

    pub(super) fn struct_of(&mut self, name: &Token, declarations: &[Declaration]) -> Result<Type> {
        let members: Vec<_> =
            self.members(declarations)?.into_iter().map(|(_, member, ty)| (member.name.text.clone(), ty)).collect();
        if members.is_empty() {
            return Err(name.error("a struct needs at least one member"));
        }
        let ty = self.new_struct(name.text.clone(), members);
        check_size(&ty, &name.place).map(|()| ty)
    }

    pub(super) fn new_struct(&mut self, name: Rc<str>, members: Vec<(Rc<str>, Type)>) -> Type {
        let (wgsl, size) = (self.global_name('s'), Size::of_all(members.iter().map(|(_, ty)| ty)));
        let fields: String =
            members.iter().enumerate().map(|(index, (_, ty))| format!("m{index}: {}, ", ty.wgsl())).collect();
        self.stage.wgsl += &format!("struct {wgsl} {{ {fields}}}\n");
        Type::Struct(Struct { name, wgsl, members, size }.into())
    }

    /// Gives the last of its variables.
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Result<Value> {
        let (base, qualifiers, mut last) = (self.type_of(&declaration.ty)?, &declaration.qualifiers, Value::VOID);
        for Declarator { name, lengths, initializer } in &declaration.declarators {
            let mut ty = self.with_lengths(base.clone(), lengths, &name.place)?;
            let initial = initializer.as_ref().map(|initializer| {
                let value = self.initial_value(&ty, initializer)?;
                ty = sized_like(&ty, &value.ty);
                coerce(value, &ty, &initializer.place, &format!("`{}`", name.text))
            });
            let initial = initial.transpose()?;
            if let Type::Array(_, length @ 0) = &mut ty {
                *length = self.foresight.highest_index.get(&name.text).map_or(1, |highest| highest.saturating_add(1));
            }
            check_whole(&ty, name).and(check_size(&ty, &name.place))?;
            let is_same_array = |known: &Symbol| matches!(known, Symbol::Value(known) if (known.ty == ty || name.text.starts_with("gl_")) && matches!(ty, Type::Array(..)));
            if initial.is_none()
                && self.scopes.last().and_then(|scope| scope.get(&name.text)).is_some_and(is_same_array)
            {
                continue;
            }
            last = match self.outside_variable(qualifiers, name, &ty, initial.as_ref())? {
                Some(value) => value,
                None => self.own_variable(name, ty, initial, qualifiers.has("const"))?,
            };
            self.define(name, Symbol::Value(last.clone()))?;
        }
        Ok(last)
    }

    fn own_variable(&mut self, name: &Token, ty: Type, initial: Option<Value>, is_const: bool) -> Result<Value> {
        match &initial {
            Some(value) if is_const && value.numbers().is_some() => return Ok(value.clone()),
            None if is_const => return Err(name.error(format!("the constant `{}` needs a value", name.text))),
            _ => {}
        }
        let path = self.new_variable(&ty, self.is_at_top());
        // A wide line runs the vertex stage twice.
        let may_be_stale = self.body.loops > 0 || (self.is_at_top() && self.kind == naga::ShaderStage::Vertex);
        let zero = || may_be_stale.then(|| format!("{}()", ty.wgsl()));
        if let Some(code) = initial.as_ref().map(Value::code).or_else(zero) {
            self.emit(format!("{path} = {code};"));
        }
        Ok(Value::variable(ty, path, is_const.then_some("is constant")))
    }
}
