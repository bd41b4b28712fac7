//! `vec3(…)`, `mat4(…)`, `float[](…)`, `Light(…)`, and initialisers in braces.

use super::Lowering;
use super::value::Value;
use crate::base::Result;
use crate::scene::{Scalar, UniformType};
use crate::shader::glsl::read::Place;
use crate::shader::glsl::read::syntax::{Expr, ExprKind};
use crate::shader::glsl::types::Type;

const MOST_SCALARS: usize = 1 << 16;
const MOST_DEPTH: usize = 15;

pub(super) fn check_size(ty: &Type, place: &Place) -> Result<()> {
    match ty.size() {
        size if size.scalars > MOST_SCALARS => {
            Err(place.error(format!("this would hold more than {MOST_SCALARS} numbers")))
        }
        size if size.depth > MOST_DEPTH => {
            Err(place.error(format!("structs and arrays are nested more than {MOST_DEPTH} deep here")))
        }
        _ => Ok(()),
    }
}

/// `value` as the `wanted` type, or an error that says what `needs` it.
pub(super) fn coerce(value: Value, wanted: &Type, place: &Place, needs: &str) -> Result<Value> {
    let found = value.ty.clone();
    value.coerced(wanted).ok_or_else(|| {
        let can_convert = found
            .basic()
            .zip(wanted.basic())
            .is_some_and(|(found, wanted)| found.rows == 1 || found.rows >= wanted.rows);
        let error = place.error(format!("{needs} needs {}, but this is {}", wanted.described(), found.described()));
        error.maybe_hint(can_convert.then(|| format!("{wanted}(…) converts it")))
    })
}

/// With the lengths that are left open taken from `given`.
pub(super) fn sized_like(ty: &Type, given: &Type) -> Type {
    match (ty, given) {
        (Type::Array(element, length), Type::Array(given, given_length)) => {
            Type::Array(sized_like(element, given).into(), if *length == 0 { *given_length } else { *length })
        }
        _ => ty.clone(),
    }
}

impl Lowering<'_> {
    pub(super) fn construct(&mut self, ty: Type, arguments: Vec<(Value, &Place)>, place: &Place) -> Result<Value> {
        match &ty {
            _ if arguments.is_empty() => Err(place.error(format!("`{ty}(…)` needs values"))),
            Type::Basic(basic) => self.construct_basic(*basic, arguments, place),
            Type::Struct(_) | Type::Array(..) => self.of_members(&ty, arguments, place),
            Type::Void | Type::Sampler(_) => Err(place.error(format!("`{ty}` has no constructor"))),
        }
    }

    /// One value for each part.
    fn of_members(&mut self, ty: &Type, arguments: Vec<(Value, &Place)>, place: &Place) -> Result<Value> {
        let given = arguments.first().map(|(first, _)| Type::Array(first.ty.clone().into(), arguments.len()));
        let ty = given.map_or_else(|| ty.clone(), |given| sized_like(ty, &given));
        check_size(&ty, place)?;
        if arguments.len() != ty.count() || arguments.is_empty() {
            return Err(place.error(format!(
                "{} needs {} values, not {}",
                ty.described(),
                ty.count().max(1),
                arguments.len()
            )));
        }
        let needs = format!("this part of {}", ty.described());
        let part = |(index, (value, place))| coerce(value, &ty.part(index).0, place, &needs);
        let parts = arguments.into_iter().enumerate().map(part).collect::<Result<Vec<_>>>()?;
        Ok(self.composed(ty, &parts))
    }

    /// An initialiser's value. Braces have no type of their own.
    pub(super) fn initial_value(&mut self, ty: &Type, initializer: &Expr) -> Result<Value> {
        let ExprKind::Braces(items) = &initializer.kind else { return self.expression(initializer) };
        let mut arguments = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let value = self.initial_value(&ty.part(index.min(ty.count().max(1) - 1)).0, item)?;
            arguments.push((self.held(value), &item.place));
        }
        if ty.stored().is_some() && ty.count() == 0 {
            return self.construct(ty.clone(), arguments, &initializer.place);
        }
        self.of_members(ty, arguments, &initializer.place)
    }

    fn construct_basic(&mut self, basic: UniformType, arguments: Vec<(Value, &Place)>, place: &Place) -> Result<Value> {
        let (ty, UniformType { scalar, rows, columns }) = (Type::Basic(basic), basic);
        let (mut numbers, only) =
            (Vec::new(), arguments.first().filter(|_| arguments.len() == 1).map(|(only, _)| only.ty.clone()));
        for (value, place) in arguments {
            if value.ty.basic().is_none() {
                return Err(place.error(format!("{} cannot be made of {}", ty.described(), value.ty.described())));
            } else if numbers.len() >= rows * columns {
                return Err(place.error(format!(
                    "{} has {} number(s), so this is one too many",
                    ty.described(),
                    rows * columns
                )));
            } else if let Some((_, length)) = only.as_ref().and_then(Type::as_vector).filter(|_| columns == 1)
                && [1, rows].contains(&length)
            {
                return Ok(value.converted(scalar).spread(rows));
            }
            let value = if value.ty.count() > 0 || only.is_some() { self.held(value) } else { value };
            numbers.extend(components(&value).into_iter().map(|number| number.converted(scalar)));
        }
        let entries = (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row)));
        let plain = |number: bool| Value::number(Scalar::Float, number.into());
        match only.and_then(|only| only.basic()).filter(|_| columns > 1) {
            Some(from) if from.rows == 1 => {
                numbers = entries
                    .map(|(column, row)| if column == row { numbers[0].clone() } else { plain(false) })
                    .collect();
            }
            Some(from) if from.columns > 1 => {
                let entry = |(column, row): (usize, usize)| match column < from.columns && row < from.rows {
                    true => numbers[column * from.rows + row].clone(),
                    false => plain(column == row),
                };
                numbers = entries.map(entry).collect();
            }
            _ if numbers.len() < rows * columns => {
                return Err(place.error(format!(
                    "{} needs {} numbers, but is given {}",
                    ty.described(),
                    rows * columns,
                    numbers.len()
                )));
            }
            _ => {}
        }
        Ok(self.composed(ty, &numbers[..rows * columns]))
    }
}

/// The scalars of a scalar, a vector or a matrix.
pub(super) fn components(value: &Value) -> Vec<Value> {
    match value.ty.count() {
        0 => vec![value.clone()],
        count => (0..count).flat_map(|index| components(&value.part(index))).collect(),
    }
}
