//! Uniforms: their types, their slots, and the values that scripts give them.

use std::fmt;

use super::{Language, Texture};
use crate::base::{Diagnostic, Result, Span, widen};

/// How many four-number slots a shader's uniforms may fill. With the rest of a draw state, that is under 16 KiB.
pub(crate) const UNIFORM_SLOTS: usize = 896;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

/// A scalar, a vector (one column) or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UniformType {
    pub scalar: Scalar,
    pub rows: usize,
    pub columns: usize,
}

/// As WGSL spells it.
impl fmt::Display for UniformType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scalar = match self.scalar {
            Scalar::Bool => "bool",
            Scalar::Int => "i32",
            Scalar::Uint => "u32",
            Scalar::Float => "f32",
        };
        match (self.rows, self.columns) {
            (1, _) => f.write_str(scalar),
            (rows, 1) => write!(f, "vec{rows}<{scalar}>"),
            (rows, columns) => write!(f, "mat{columns}x{rows}<{scalar}>"),
        }
    }
}

impl UniformType {
    pub fn in_glsl(self) -> String {
        let (name, prefix) = match self.scalar {
            Scalar::Bool => ("bool", "b"),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Float => ("float", ""),
        };
        match (self.rows, self.columns) {
            (1, _) => name.to_owned(),
            (rows, 1) => format!("{prefix}vec{rows}"),
            (rows, columns) if rows == columns => format!("mat{rows}"),
            (rows, columns) => format!("mat{columns}x{rows}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SamplerKind {
    Flat,
    Cube,
}

/// A uniform that a shader declares, or a member of one, as in `lights[2].position`. Each column of each element has a slot of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UniformField {
    pub name: String,
    pub ty: UniformType,
    /// More than 1 for an array.
    pub count: usize,
    pub first_slot: usize,
    /// A sampler is an integer: its unit.
    pub sampler: Option<SamplerKind>,
    /// False only if it is known that the code never names it.
    pub is_read: bool,
    /// For one that the host fills: the slot that is not 0 once a script has set it.
    pub flag: Option<usize>,
}

impl UniformField {
    pub fn new(name: &str, ty: UniformType, length: Option<usize>) -> Self {
        Self {
            name: name.to_owned(),
            ty,
            count: length.unwrap_or(1),
            first_slot: 0,
            sampler: None,
            is_read: true,
            flag: None,
        }
    }

    pub fn element_names(&self) -> impl Iterator<Item = String> {
        (0..self.count).map(|index| if self.count > 1 { format!("{}[{index}]", self.name) } else { self.name.clone() })
    }

    /// As a [`Uniform`] would have them.
    pub fn numbers_in(&self, slots: &[Slot]) -> Vec<f64> {
        let UniformType { scalar, rows, columns } = self.ty;
        let element = |columns: &[Slot]| {
            (0..rows).flat_map(|row| columns.iter().map(move |column| column.bits[row])).collect::<Vec<_>>()
        };
        let number = |bits| if scalar == Scalar::Float { widen(f32::from_bits(bits)) } else { scalar.number(bits) };
        slots[self.slots()].chunks(columns).flat_map(element).map(number).collect()
    }

    pub fn slots(&self) -> std::ops::Range<usize> {
        self.first_slot..self.first_slot + self.count * self.ty.columns
    }
}

/// Four numbers as a shader reads them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub bits: [u32; 4],
    /// Colours are decoded in the linear colour space; other numbers never are.
    pub is_color: bool,
}

/// What a script's value says about the type it is meant for.
#[derive(Clone, PartialEq)]
pub(crate) enum Given {
    Declared(UniformType),
    Bools,
    Numbers,
    Colors,
    Texture(Texture),
    /// For a struct, or an array of structs or textures. Each has its whole name.
    Parts(Vec<Uniform>),
}

/// A value for a uniform. Matrices are row by row.
#[derive(Clone)]
pub(crate) struct Uniform {
    pub name: String,
    pub given: Given,
    pub numbers: Vec<f64>,
    pub span: Option<Span>,
}

impl PartialEq for Uniform {
    fn eq(&self, other: &Self) -> bool {
        let are_plain =
            [self, other].iter().all(|uniform| !matches!(uniform.given, Given::Texture(_) | Given::Parts(_)));
        self.name == other.name && self.numbers == other.numbers && (are_plain || self.given == other.given)
    }
}

impl Uniform {
    pub fn new(name: String, given: Given, numbers: Vec<f64>, span: Option<Span>) -> Self {
        Self { name, given, numbers, span }
    }

    /// Itself, or its parts.
    pub fn leaves(&self) -> Vec<&Self> {
        if let Given::Parts(parts) = &self.given { parts.iter().flat_map(Self::leaves).collect() } else { vec![self] }
    }

    /// Writes the value into the slots of `field`, if the types agree.
    pub fn write(&self, field: &UniformField, language: Language, slots: &mut [Slot]) -> Result<()> {
        let UniformType { scalar, rows, columns } = field.ty;
        let signed = |scalar| if scalar == Scalar::Uint { Scalar::Int } else { scalar };
        let (fits, stride) = match self.given {
            Given::Declared(ty) => (ty == UniformType { scalar: signed(scalar), ..field.ty }, rows * columns),
            Given::Bools => (scalar == Scalar::Bool, rows),
            Given::Colors => (scalar == Scalar::Float && rows >= 3 && columns == 1, 4),
            Given::Numbers if scalar == Scalar::Bool && language == Language::Glsl => (true, rows),
            Given::Numbers => (self.numbers.iter().all(|number| scalar.holds(*number)), rows * columns),
            Given::Texture(_) | Given::Parts(_) => (false, 1),
        };
        if !fits
            || !self.numbers.len().is_multiple_of(stride)
            || !(1..=field.count).contains(&(self.numbers.len() / stride))
        {
            return Err(self.mismatch(field, language));
        }
        for (element, numbers) in self.numbers.chunks(stride).enumerate() {
            for column in 0..columns {
                let slot = &mut slots[field.first_slot + element * columns + column];
                *slot = Slot { is_color: matches!(self.given, Given::Colors), ..Slot::default() };
                for row in 0..rows {
                    slot.bits[row] = scalar.bits(numbers[row * columns + column]);
                }
            }
        }
        field.flag.inspect(|flag| slots[*flag].bits[0] = 1);
        Ok(())
    }

    fn mismatch(&self, field: &UniformField, language: Language) -> Diagnostic {
        let spelt = |ty: UniformType| if language == Language::Glsl { ty.in_glsl() } else { ty.to_string() };
        let declared = match (language, field.count, spelt(field.ty)) {
            _ if field.sampler.is_some() => "a sampler, which takes a texture or a unit".to_owned(),
            (_, 1, ty) => ty,
            (Language::Glsl, count, ty) => format!("{ty}[{count}]"),
            (Language::Wgsl, count, ty) => format!("array<{ty}, {count}>"),
        };
        let given = match self.given {
            Given::Declared(ty) => format!("{} number(s) as {}", self.numbers.len(), spelt(ty)),
            Given::Texture(_) => "a texture".to_owned(),
            Given::Parts(_) => "a map".to_owned(),
            Given::Bools => format!("{} bool(s)", self.numbers.len()),
            Given::Colors => format!("{} colour(s)", self.numbers.len() / 4),
            Given::Numbers if self.numbers.len() == 1 => format!("the number {}", self.numbers[0]),
            Given::Numbers
                if field.ty.scalar != Scalar::Bool
                    && self.numbers.len() <= 4
                    && !self.numbers.iter().all(|number| field.ty.scalar.holds(*number)) =>
            {
                format!("{:?}, which that type cannot hold", self.numbers)
            }
            Given::Numbers => format!("{} numbers", self.numbers.len()),
        };
        Diagnostic::new(format!("the shader declares `{}` as {declared}, but it is given {given}", self.name))
            .at(self.span.clone())
            .maybe_hint(
                (language == Language::Wgsl && matches!(self.given, Given::Texture(_)))
                    .then_some("bind it with a TextureState, and give the number of its unit"),
            )
    }
}

impl Scalar {
    fn holds(self, number: f64) -> bool {
        match self {
            Self::Bool => number == 0.0 || number == 1.0,
            Self::Int => f64::from(number as i32) == number,
            Self::Uint => f64::from(number as u32) == number,
            Self::Float => true,
        }
    }

    pub fn number(self, bits: u32) -> f64 {
        match self {
            Self::Bool | Self::Uint => bits.into(),
            Self::Int => bits.cast_signed().into(),
            Self::Float => f32::from_bits(bits).into(),
        }
    }

    pub fn bits(self, number: f64) -> u32 {
        match self {
            Self::Bool => u32::from(number != 0.0),
            Self::Int => (number as i32).cast_unsigned(),
            Self::Uint => number as u32,
            Self::Float => (number as f32).to_bits(),
        }
    }
}
