//! A user's shader once it is validated, and the values of its uniforms.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use super::AttributeSet;
use crate::base::{Diagnostic, Result, Span};

/// How many four-number slots a shader's uniforms may fill.
pub(crate) const UNIFORM_SLOTS: usize = 512;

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

/// A uniform that a shader declares. Each column of each element has a slot of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UniformField {
    pub name: String,
    pub ty: UniformType,
    /// More than 1 for an array.
    pub count: usize,
    pub first_slot: usize,
}

impl UniformField {
    pub fn slots(&self) -> std::ops::Range<usize> {
        self.first_slot..self.first_slot + self.count * self.ty.columns
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Language {
    Wgsl,
    Glsl,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub language: Language,
    /// The user's code as WGSL, with the glue that the host's entry points call.
    pub wgsl: Arc<str>,
    /// The host's names that WGSL code uses, and the stages that it defines.
    pub uses: Vec<String>,
    pub interface: Interface,
}

/// A program as scripts hold it. Clones share the uniforms, which those of a state or a pass override.
#[derive(Clone)]
pub(crate) struct Shader {
    pub program: Arc<Program>,
    pub uniforms: Rc<RefCell<Vec<Uniform>>>,
}

impl Shader {
    pub fn new(program: Arc<Program>) -> Self {
        Self { program, uniforms: Rc::default() }
    }
}

/// The texture units that a shader names by a constant, one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct UnitsRead {
    pub flat: u8,
    pub cubes: u8,
    /// Through `sample_depth` or `Fragment.depth`, which in an effect are the picture's.
    pub depth: bool,
}

/// What a shader needs of the host.
#[derive(Debug)]
pub(crate) struct Interface {
    pub uniforms: Vec<UniformField>,
    /// The slots before any uniform is set.
    pub initial: Vec<Slot>,
    /// Those of a mesh that it may read.
    pub attributes: AttributeSet,
    /// Whether vertices may leave the mesh's bounds.
    pub moves_vertices: bool,
    pub reads_time: bool,
    /// How many four-number slots GLSL varyings fill.
    pub varyings: usize,
    /// How many colours it gives.
    pub outputs: usize,
    pub units: UnitsRead,
}

impl Interface {
    /// All that a shader could need, until it is known better.
    pub fn widest(uniforms: Vec<UniformField>, initial: Vec<Slot>, varyings: usize) -> Self {
        Self {
            uniforms,
            initial,
            attributes: AttributeSet::ALL,
            moves_vertices: true,
            reads_time: true,
            varyings,
            outputs: 1,
            units: UnitsRead::default(),
        }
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
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Given {
    Declared(UniformType),
    Bools,
    Numbers,
    Colors,
}

/// A value for a uniform. Matrices are row by row.
#[derive(Clone, Debug)]
pub(crate) struct Uniform {
    pub name: String,
    pub given: Given,
    pub numbers: Vec<f64>,
    pub span: Option<Span>,
}

impl Uniform {
    /// Writes the value into the slots of `field`, if the types agree.
    pub fn write(&self, field: &UniformField, slots: &mut [Slot]) -> Result<()> {
        let UniformType { scalar, rows, columns } = field.ty;
        let signed = |scalar| if scalar == Scalar::Uint { Scalar::Int } else { scalar };
        let (fits, stride) = match self.given {
            Given::Declared(ty) => (ty == UniformType { scalar: signed(scalar), ..field.ty }, rows * columns),
            Given::Bools => (scalar == Scalar::Bool, rows),
            Given::Colors => (scalar == Scalar::Float && rows >= 3 && columns == 1, 4),
            Given::Numbers => (self.numbers.iter().all(|number| scalar.holds(*number)), rows * columns),
        };
        if !fits
            || !self.numbers.len().is_multiple_of(stride)
            || !(1..=field.count).contains(&(self.numbers.len() / stride))
        {
            return Err(self.mismatch(field));
        }
        for (element, numbers) in self.numbers.chunks(stride).enumerate() {
            for column in 0..columns {
                let slot = &mut slots[field.first_slot + element * columns + column];
                slot.is_color = self.given == Given::Colors;
                for row in 0..rows {
                    slot.bits[row] = scalar.bits(numbers[row * columns + column]);
                }
            }
        }
        Ok(())
    }

    fn mismatch(&self, field: &UniformField) -> Diagnostic {
        let declared =
            if field.count > 1 { format!("array<{}, {}>", field.ty, field.count) } else { field.ty.to_string() };
        let given = match self.given {
            Given::Declared(ty) => format!("{} number(s) as {ty}", self.numbers.len()),
            Given::Bools => format!("{} bool(s)", self.numbers.len()),
            Given::Colors => format!("{} colour(s)", self.numbers.len() / 4),
            Given::Numbers if self.numbers.len() == 1 => format!("the number {}", self.numbers[0]),
            Given::Numbers => format!("{} numbers", self.numbers.len()),
        };
        Diagnostic::new(format!("the shader declares `{}` as {declared}, but it is given {given}", self.name))
            .at(self.span.clone())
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

    fn bits(self, number: f64) -> u32 {
        match self {
            Self::Bool => u32::from(number != 0.0),
            Self::Int => (number as i32).cast_unsigned(),
            Self::Uint => number as u32,
            Self::Float => (number as f32).to_bits(),
        }
    }
}
