//! Calls: which function or constructor is meant, and how arguments get in and out.

use super::constructors::coerce;
use super::functions::{Function, Parameter};
use super::value::Value;
use super::{Lowering, library};
use crate::base::{Diagnostic, Result, did_you_mean};
use crate::scene::Scalar;
use crate::shader::glsl::read::syntax::{Expr, ExprKind};
use crate::shader::glsl::read::{Place, Token};
use crate::shader::glsl::types::Type;
use crate::shader::watch;

impl Lowering<'_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Expr], place: &Place) -> Result<Value> {
        if let ExprKind::Member(whole, method) = &callee.kind {
            let ty = self.expression(whole)?.ty;
            let is_length =
                method.is("length") && arguments.is_empty() && ty.count() > 0 && !matches!(ty, Type::Struct(_));
            let length = is_length.then(|| Value::number(Scalar::Int, ty.count() as f64));
            return length.ok_or_else(|| method.error(format!("{} has no method `{}`", ty.described(), method.text)));
        }
        // Where each is, for those that are written to; and what it held when its turn came.
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.expression(argument)?;
            if value.ty == Type::Void {
                return Err(argument.place.error("this gives no value"));
            }
            let is_plain = |later: &Expr| matches!(later.kind, ExprKind::Name(_) | ExprKind::Number(..));
            let is_safe = arguments.len() - index < 5 && arguments[index + 1..].iter().all(is_plain);
            values.push(if is_safe { value.clone() } else { self.held(value.clone()) });
            places.push((value, &argument.place));
        }
        match (self.constructed_type(callee)?, &callee.kind) {
            (Some(ty), _) => self.construct(
                ty,
                values.into_iter().zip(arguments.iter().map(|argument| &argument.place)).collect(),
                place,
            ),
            (None, ExprKind::Name(name)) => self.call_by_name(name, values, &places),
            (None, _) => Err(callee.place.error("this is neither a function nor a type")),
        }
    }

    fn constructed_type(&mut self, callee: &Expr) -> Result<Option<Type>> {
        let (mut base, mut lengths) = (callee, Vec::new());
        while let ExprKind::Index(element, length) = &base.kind {
            lengths.push(length);
            base = element;
        }
        let ExprKind::Name(name) = &base.kind else { return Ok(None) };
        let Some(element) = self.type_called(&name.text) else { return Ok(None) };
        let wrapped = |element: Type, length: &Option<Box<Expr>>| {
            Ok(Type::Array(element.into(), length.as_ref().map_or(Ok(0), |length| self.length(length))?))
        };
        lengths.into_iter().try_fold(element, wrapped).map(Some)
    }

    /// The shader's own function if it fits exactly, else GLSL's if that does, else the nearest of either.
    pub(super) fn call_by_name(
        &mut self,
        name: &Token,
        values: Vec<Value>,
        places: &[(Value, &Place)],
    ) -> Result<Value> {
        let overloads = self.overloads(&name.text);
        let fitting = overloads.iter().filter_map(|index| Some((self.functions[*index].distances(&values)?, *index)));
        let nearest =
            fitting.min_by_key(|(distances, _)| distances.iter().map(|distance| usize::from(*distance)).sum::<usize>());
        let is_exact = nearest.as_ref().is_some_and(|(distances, _)| distances.iter().all(|distance| *distance == 0));
        let is_hosts = overloads.is_empty() && matches!(&*name.text, "watch" | "ftransform");
        if is_hosts {
            return self.host_function(name, &values, places);
        } else if !is_exact && let Some(value) = self.library_call(name, &values, places, nearest.is_none())? {
            return Ok(value);
        }
        match nearest {
            Some((_, index)) => self.call_own(index, values, places, &name.place),
            None => Err(self.no_such_function(name, &values, &overloads)),
        }
    }

    fn no_such_function(&self, name: &Token, values: &[Value], overloads: &[usize]) -> Diagnostic {
        let own = overloads.iter().map(|index| self.functions[*index].signature());
        let forms: Vec<_> = own.chain(library::signatures(&name.text)).collect();
        if matches!(&*name.text, "EmitVertex" | "EndPrimitive") {
            return name.error(crate::shader::NO_SUCH_STAGES);
        } else if forms.is_empty() {
            let known = self
                .functions
                .iter()
                .map(|function| &*function.name.text)
                .chain(library::names().map(|name| -> &str { name }));
            let hint = library::foreign(&name.text).map(str::to_owned).or_else(|| did_you_mean(&name.text, known));
            let hint = hint.unwrap_or("a function must be declared above its first call".to_owned());
            return name.error(format!("there is no function `{}`", name.text)).hint(hint);
        }
        let types: Vec<_> = values.iter().map(|value| value.ty.to_string()).collect();
        let error = name.error(format!("`{}` cannot be called with ({})", name.text, types.join(", ")));
        forms.iter().take(8).fold(error, |error, form| error.note(format!("there is {form}")))
    }

    /// Arguments are copied in and out, as in GLSL.
    fn call_own(
        &mut self,
        index: usize,
        values: Vec<Value>,
        places: &[(Value, &Place)],
        place: &Place,
    ) -> Result<Value> {
        let Function { wgsl_name, parameters, result, .. } = &self.functions[index];
        let (wgsl_name, parameters, result) = (wgsl_name.clone(), parameters.clone(), result.clone());
        let (mut list, mut copies) = (Vec::new(), Vec::new());
        for ((Parameter { ty, is_in, is_out }, value), (target, place)) in parameters.iter().zip(values).zip(places) {
            let code =
                if *is_in { coerce(value, ty, place, "the parameter")?.code() } else { format!("{}()", ty.wgsl()) };
            if *is_out {
                let copy = self.new_variable(ty, false);
                self.emit(format!("{copy} = {code};"));
                list.push(format!("&{copy}"));
                copies.push((Value::variable(ty.clone(), copy, None), target, place));
            } else {
                list.push(code);
            }
        }
        self.body.calls.push((index, place.clone()));
        let code = format!("{wgsl_name}({})", list.join(", "));
        let value = if result == Type::Void {
            self.emit(code + ";");
            Value::VOID
        } else {
            self.named(result, &code)
        };
        for (copy, target, place) in copies {
            self.store(target, &coerce(copy, &target.ty, place, "the argument")?, place)?;
        }
        Ok(value)
    }

    fn host_function(&mut self, name: &Token, values: &[Value], places: &[(Value, &Place)]) -> Result<Value> {
        match (&*name.text, values) {
            ("ftransform", []) => self.expression(&Expr {
                kind: ExprKind::Name(name.with_text("gl_Transformed")),
                place: name.place.clone(),
            }),
            ("watch", [value]) if let Some(ty) = value.ty.stored() => {
                let (place, value) = (places[0].1, self.held(value.clone()));
                let statements =
                    watch::statements(&mut self.shared.watches, place.span(), place.text(), ty, &value.code());
                self.emit(statements);
                Ok(Value::VOID)
            }
            ("watch", _) => Err(name.error("`watch` takes one scalar, vector or matrix")),
            _ => Err(name.error("`ftransform` takes no arguments")),
        }
    }
}
