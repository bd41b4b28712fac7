//! What an expression stands for: reading it, taking it apart, and storing into it.

use std::rc::Rc;

use super::Lowering;
use crate::base::Result;
use crate::scene::{Scalar, UniformType};
use crate::shader::glsl::read::Place;
use crate::shader::glsl::types::Type;
use crate::shader::uniforms::load;

/// Longer code gets a name, which keeps expressions shallow for WGSL's parsers.
const LONGEST_INLINE: usize = 200;

#[derive(Clone)]
pub(super) struct Value {
    pub ty: Type,
    pub form: Form,
}

#[derive(Clone)]
pub(super) enum Form {
    /// All its scalars, column by column. Each kind fits a double.
    Constant(Rc<[f64]>),
    /// It reads its variables where the code is put, as in Mesa.
    Computed(String),
    /// A variable or a part of one. `refusal` says why it cannot be assigned to.
    Variable { path: String, swizzle: Option<Vec<usize>>, refusal: Option<&'static str> },
    /// From this slot on, and so many later as is known only at run time.
    Uniform { slot: usize, offset: String },
}

/// Hides a number from WGSL's compilers, which refuse at compile time what GLSL leaves to run time.
pub(super) fn at_run_time(scalar: Scalar, number: f64) -> String {
    format!("bitcast<{}>(pellucid_at_run_time({}u))", Type::vector(scalar, 1).wgsl(), scalar.bits(number))
}

fn literal(ty: &Type, numbers: &[f64]) -> String {
    match (ty.stored().filter(|_| ty.count() == 0).map(|stored| stored.scalar), numbers[0]) {
        (Some(Scalar::Bool), number) => (number != 0.0).to_string(),
        (Some(Scalar::Int), number) => format!("i32({number:.0})"),
        (Some(Scalar::Uint), number) => format!("{number:.0}u"),
        (Some(Scalar::Float), number) if number.is_finite() => format!("({:?}f)", number as f32),
        (Some(Scalar::Float), number) => at_run_time(Scalar::Float, number),
        (None, _) => of_parts(ty, |index| {
            let (part, before) = ty.part(index);
            literal(&part, &numbers[before.scalars..])
        }),
    }
}

fn of_parts(ty: &Type, part: impl Fn(usize) -> String) -> String {
    format!("{}({})", ty.wgsl(), (0..ty.count()).map(part).collect::<Vec<_>>().join(", "))
}

fn letters(components: &[usize]) -> String {
    components.iter().map(|index| ['x', 'y', 'z', 'w'][*index]).collect()
}

impl Value {
    pub const VOID: Self = Self { ty: Type::Void, form: Form::Computed(String::new()) };

    pub fn constant(ty: Type, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self { ty, form: Form::Constant(numbers.into_iter().collect()) }
    }

    pub fn number(scalar: Scalar, number: f64) -> Self {
        Self::constant(Type::vector(scalar, 1), [number])
    }

    pub fn variable(ty: Type, path: String, refusal: Option<&'static str>) -> Self {
        Self { ty, form: Form::Variable { path, swizzle: None, refusal } }
    }

    pub fn numbers(&self) -> Option<&[f64]> {
        if let Form::Constant(numbers) = &self.form { Some(numbers) } else { None }
    }

    /// The WGSL that reads it.
    pub fn code(&self) -> String {
        match (&self.form, self.ty.stored()) {
            (Form::Constant(numbers), _) => literal(&self.ty, numbers),
            (Form::Computed(code) | Form::Variable { path: code, swizzle: None, .. }, _) => code.clone(),
            (Form::Variable { path, swizzle: Some(swizzle), .. }, _) => format!("{path}.{}", letters(swizzle)),
            (Form::Uniform { slot, offset }, Some(stored)) => load(stored, &format!("{slot}{offset}")),
            (Form::Uniform { .. }, None) => of_parts(&self.ty, |index| self.part(index).code()),
        }
    }

    /// A member, an element, a column or a component.
    pub fn part(&self, index: usize) -> Self {
        if self.ty.as_vector().is_some() {
            return self.swizzled(&[index]);
        }
        let ((ty, before), [_, accessor]) = (self.ty.part(index), self.ty.accessors(index));
        let form = match self.form.clone() {
            Form::Constant(numbers) => Form::Constant(numbers[before.scalars..][..ty.size().scalars].into()),
            Form::Computed(code) => Form::Computed(code + accessor.as_str()),
            Form::Variable { path, swizzle, refusal } => {
                Form::Variable { path: path + accessor.as_str(), swizzle, refusal }
            }
            Form::Uniform { slot, offset } => Form::Uniform { slot: slot + before.slots, offset },
        };
        Self { ty, form }
    }

    /// Of a vector or a scalar that has those components.
    pub fn swizzled(&self, components: &[usize]) -> Self {
        let (scalar, rows) = self.ty.as_vector().unwrap_or((Scalar::Float, 4));
        let ty = Type::vector(scalar, components.len());
        let form = match self.form.clone() {
            Form::Constant(numbers) => Form::Constant(components.iter().map(|index| numbers[*index]).collect()),
            form if rows == 1 && components.len() == 1 => form,
            _ if rows == 1 => Form::Computed(format!("{}({})", ty.wgsl(), self.code())),
            Form::Variable { path, swizzle, refusal } => {
                let original = |index: &usize| swizzle.as_ref().map_or(*index, |before| before[*index]);
                Form::Variable { path, swizzle: Some(components.iter().map(original).collect()), refusal }
            }
            Form::Computed(_) | Form::Uniform { .. } => {
                Form::Computed(format!("{}.{}", self.code(), letters(components)))
            }
        };
        Self { ty, form }
    }

    /// A scalar as a vector of that many; any other value as it is.
    pub fn spread(self, rows: usize) -> Self {
        if self.ty.count() == 0 && rows > 1 { self.swizzled(&vec![0; rows]) } else { self }
    }

    /// With every scalar converted as a constructor does.
    pub fn converted(self, scalar: Scalar) -> Self {
        let Some(basic) = self.ty.basic().filter(|basic| basic.scalar != scalar) else { return self };
        let ty = Type::Basic(UniformType { scalar, ..basic });
        let convert = |number: &f64| match scalar {
            Scalar::Bool => f64::from(*number != 0.0),
            Scalar::Float => f64::from(*number as f32),
            Scalar::Int if basic.scalar == Scalar::Float => f64::from(*number as i32),
            Scalar::Int => f64::from(*number as i64 as i32),
            Scalar::Uint => f64::from(*number as i64 as u32),
        };
        match self.numbers() {
            Some(numbers) => Self::constant(ty, numbers.iter().map(convert)),
            None => Self { form: Form::Computed(format!("{}({})", ty.wgsl(), self.code())), ty },
        }
    }

    /// As that type, if GLSL converts it without being asked.
    pub fn coerced(self, wanted: &Type) -> Option<Self> {
        match (self.ty.as_vector(), wanted.as_vector()) {
            _ if self.ty == *wanted => Some(self),
            (Some((from, rows)), Some((to, wanted_rows))) if rows == wanted_rows && widens(from, to) => {
                Some(self.converted(to))
            }
            _ => None,
        }
    }
}

pub(super) fn widens(from: Scalar, to: Scalar) -> bool {
    from == to || matches!((from, to), (Scalar::Int, Scalar::Uint) | (Scalar::Int | Scalar::Uint, Scalar::Float))
}

impl Lowering<'_> {
    pub(super) fn computed(&mut self, ty: Type, code: String) -> Value {
        if code.len() > LONGEST_INLINE { self.named(ty, &code) } else { Value { ty, form: Form::Computed(code) } }
    }

    pub(super) fn named(&mut self, ty: Type, code: &str) -> Value {
        let name = self.local_name('t');
        self.emit(format!("let {name} = {code};"));
        Value { ty, form: Form::Computed(name) }
    }

    /// As it is now, whatever happens later, and cheap to use twice.
    pub(super) fn held(&mut self, value: Value) -> Value {
        match &value.form {
            Form::Constant(_) => value,
            Form::Computed(code) if code.bytes().all(|byte| byte.is_ascii_alphanumeric()) => value,
            _ => self.named(value.ty.clone(), &value.code()),
        }
    }

    /// From parts of just the right types.
    pub(super) fn composed(&mut self, ty: Type, parts: &[Value]) -> Value {
        match parts.iter().map(Value::numbers).collect::<Option<Vec<_>>>() {
            Some(numbers) => Value::constant(ty, numbers.concat()),
            None => {
                let code = format!("{}({})", ty.wgsl(), parts.iter().map(Value::code).collect::<Vec<_>>().join(", "));
                self.computed(ty, code)
            }
        }
    }

    /// It starts at zero.
    pub(super) fn new_variable(&mut self, ty: &Type, is_global: bool) -> String {
        let name = if is_global { self.global_name('g') } else { self.local_name('v') };
        let (space, list) =
            if is_global { ("<private>", &mut self.stage.wgsl) } else { ("", &mut self.body.variables) };
        list.push_str(&format!("var{space} {name}: {};\n", ty.wgsl()));
        name
    }

    /// At an index that is known only at run time.
    pub(super) fn element(&mut self, whole: Value, index: Value) -> Value {
        let ((ty, _), last) = (whole.ty.part(0), whole.ty.count() - 1);
        let index = self.held(index.converted(Scalar::Int)).code();
        let form = match whole.form.clone() {
            Form::Variable { path, swizzle: Some(swizzle), refusal } => {
                let order = Value::constant(Type::vector(Scalar::Int, last + 1), swizzle.iter().map(|at| *at as f64));
                let index = self.named(Type::INT, &format!("{}[{index}]", order.code())).code();
                Form::Variable { path: format!("{path}[{index}]"), swizzle: None, refusal }
            }
            Form::Variable { path, swizzle: None, refusal } => {
                Form::Variable { path: format!("{path}[{index}]"), swizzle: None, refusal }
            }
            Form::Uniform { slot, offset } if whole.ty.as_vector().is_none() => {
                Form::Uniform { slot, offset: format!("{offset} + clamp({index}, 0, {last}) * {}", ty.size().slots) }
            }
            Form::Constant(_) if whole.ty.basic().is_none() => {
                Form::Computed(format!("{}[{index}]", self.table(&whole)))
            }
            _ => Form::Computed(format!("{}[{index}]", self.held(whole).code())),
        };
        Value { ty, form }
    }

    /// Filled once, where WGSL would build the array anew at each use.
    fn table(&mut self, constant: &Value) -> String {
        let code = constant.code();
        self.tables.get(&code).cloned().unwrap_or_else(|| {
            let name = self.new_variable(&constant.ty, true);
            self.stage.prologue += &format!("{name} = {code};\n");
            self.tables.entry(code).or_insert(name).clone()
        })
    }

    /// `value` has the target's type.
    pub(super) fn store(&mut self, target: &Value, value: &Value, place: &Place) -> Result<()> {
        let why = match &target.form {
            Form::Variable { refusal: Some(refusal), .. } => refusal,
            Form::Variable { swizzle: Some(swizzle), .. } if swizzle.len() > 1 => {
                if (1..swizzle.len()).all(|at| !swizzle[..at].contains(&swizzle[at])) {
                    let value = self.held(value.clone());
                    return (0..swizzle.len()).try_for_each(|at| self.store(&target.part(at), &value.part(at), place));
                }
                "names a component twice"
            }
            Form::Variable { .. } => {
                self.emit(format!("{} = {};", target.code(), value.code()));
                return Ok(());
            }
            Form::Constant(_) => "is constant",
            Form::Uniform { .. } => "is a uniform",
            Form::Computed(_) => "is no variable of the shader's own",
        };
        Err(place.error(format!("`{}` cannot be changed, because it {why}", place.text())))
    }
}
