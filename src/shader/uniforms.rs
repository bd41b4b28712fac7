//! Lays users' uniforms out in slots, and writes the code that loads them.
//!
//! They are read from an array of slots, because a uniform block can hold no bool, no `mat2` and no array of scalars.

use naga::{ArraySize, Handle, Module, ScalarKind, Type, TypeInner};

use crate::scene::{Scalar, Slot, UNIFORM_SLOTS, UniformField, UniformType};

#[derive(Default)]
pub(super) struct Layout {
    pub fields: Vec<UniformField>,
    /// All slots, before any uniform is set.
    pub initial: Vec<Slot>,
}

/// The type of a scalar, vector or matrix.
pub(super) fn simple_type(inner: &TypeInner) -> Option<UniformType> {
    let (scalar, rows, columns) = match *inner {
        TypeInner::Scalar(scalar) => (scalar, 1, 1),
        TypeInner::Vector { size, scalar } => (scalar, size as usize, 1),
        TypeInner::Matrix { columns, rows, scalar } => (scalar, rows as usize, columns as usize),
        _ => return None,
    };
    let scalar = match (scalar.kind, scalar.width) {
        (ScalarKind::Bool, _) => Scalar::Bool,
        (ScalarKind::Sint, 4) => Scalar::Int,
        (ScalarKind::Uint, 4) => Scalar::Uint,
        (ScalarKind::Float, 4) => Scalar::Float,
        _ => return None,
    };
    Some(UniformType { scalar, rows, columns })
}

/// An array's element type and length; any other type is itself and no length.
pub(super) fn elements(module: &Module, ty: Handle<Type>) -> (Handle<Type>, Option<usize>) {
    match module.types[ty].inner {
        TypeInner::Array { base, size: ArraySize::Constant(count), .. } => (base, Some(count.get() as usize)),
        _ => (ty, None),
    }
}

impl Layout {
    fn reserve(&mut self, name: &str, slots: usize) -> Result<usize, String> {
        let first = self.initial.len();
        if first + slots > UNIFORM_SLOTS {
            return Err(format!("with `{name}` the uniforms need more than {UNIFORM_SLOTS} vectors or matrix columns"));
        }
        self.initial.resize(first + slots, Slot::default());
        Ok(first)
    }

    /// Gives it slots, unless the other stage has.
    pub fn place(&mut self, wanted: UniformField) -> Result<UniformField, String> {
        let shape = |field: &UniformField| (field.ty, field.count, field.sampler);
        match self.fields.iter().find(|field| field.name == wanted.name) {
            Some(field) if shape(field) == shape(&wanted) => Ok(field.clone()),
            Some(_) => Err(format!("the uniform `{}` has another type in the other stage", wanted.name)),
            None => {
                let first_slot = self.reserve(&wanted.name, wanted.slots().len())?;
                Ok(self.fields.push_mut(UniformField { first_slot, ..wanted }).clone())
            }
        }
    }

    /// The slot that says whether the script has set a uniform that the host would fill.
    pub fn flag_of(&mut self, name: &str) -> Result<usize, String> {
        let index = self
            .fields
            .iter()
            .position(|field| field.name == name)
            .ok_or_else(|| format!("there is no uniform `{name}`"))?;
        let flag = self.fields[index].flag.map_or_else(|| self.reserve(name, 1), Ok)?;
        Ok(*self.fields[index].flag.insert(flag))
    }

    /// Lays out the uniform `name`, and gives the statements that load it into the variable `target`.
    pub fn add(&mut self, module: &Module, ty: Handle<Type>, name: &str, target: &str) -> Result<String, String> {
        let (element, count) = elements(module, ty);
        let Some(ty) = simple_type(&module.types[element].inner) else {
            return Err(format!("the uniform `{name}` must be a scalar, a vector, a matrix, or an array of those"));
        };
        let (first, columns) = (self.place(UniformField::new(name, ty, count))?.first_slot, ty.columns);
        Ok(match count {
            None => format!("{target} = {};\n", load(ty, &first.to_string())),
            Some(count) => {
                let value = load(ty, &format!("{first} + i * {columns}"));
                format!("for (var i = 0; i < {count}; i++) {{ {target}[i] = {value}; }}\n")
            }
        })
    }
}

pub(super) fn load(ty: UniformType, slot: &str) -> String {
    let column_type = UniformType { columns: 1, ..ty };
    let column = |column: usize| {
        let bits = format!("pellucid_state.slots[{slot} + {column}].{}", &"xyzw"[..ty.rows]);
        match ty.scalar {
            Scalar::Bool | Scalar::Uint => format!("{column_type}({bits})"),
            Scalar::Int | Scalar::Float => format!("bitcast<{column_type}>({bits})"),
        }
    };
    format!("{ty}({})", (0..ty.columns).map(column).collect::<Vec<_>>().join(", "))
}
