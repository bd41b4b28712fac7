//! GLSL's types, and how WGSL spells them.

use std::fmt;
use std::rc::Rc;

use crate::scene::{Scalar, UniformType};

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Void,
    Basic(UniformType),
    /// By its name. Its value is a texture unit.
    Sampler(Rc<str>),
    Struct(Rc<Struct>),
    Array(Rc<Type>, usize),
}

pub(super) struct Struct {
    pub name: Rc<str>,
    /// No other has the same. Its members are `m0`, `m1` and so on.
    pub wgsl: String,
    pub members: Vec<(Rc<str>, Type)>,
    pub size: Size,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        self.wgsl == other.wgsl
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub scalars: usize,
    /// As a uniform.
    pub slots: usize,
    /// Of structs and arrays within each other.
    pub depth: usize,
}

impl Size {
    pub fn of_all<'a>(members: impl Iterator<Item = &'a Type>) -> Self {
        members.map(Type::size).fold(Self::default(), |sum, size| Self {
            scalars: sum.scalars.saturating_add(size.scalars),
            slots: sum.slots.saturating_add(size.slots),
            depth: sum.depth.max(size.depth + 1),
        })
    }
}

impl Type {
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const FLOAT: Self = Self::floats(1);

    pub const fn vector(scalar: Scalar, rows: usize) -> Self {
        Self::Basic(UniformType { scalar, rows, columns: 1 })
    }

    pub const fn floats(rows: usize) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    pub const fn matrix(columns: usize, rows: usize) -> Self {
        Self::Basic(UniformType { scalar: Scalar::Float, rows, columns })
    }

    /// One that GLSL has by itself.
    pub fn named(name: &str) -> Option<Self> {
        let size = |digit: &u8| matches!(digit, b'2'..=b'4').then(|| usize::from(digit - b'0'));
        let shape = ["sampler", "isampler", "usampler"].iter().find_map(|start| name.strip_prefix(start));
        let shape = shape.map(|shape| shape.trim_end_matches("Shadow").trim_end_matches("Array"));
        Some(match name.as_bytes() {
            b"void" => Self::Void,
            b"bool" => Self::BOOL,
            b"int" => Self::INT,
            b"uint" => Self::vector(Scalar::Uint, 1),
            b"float" => Self::FLOAT,
            [b'v', b'e', b'c', rows] => Self::floats(size(rows)?),
            [b'b', b'v', b'e', b'c', rows] => Self::vector(Scalar::Bool, size(rows)?),
            [b'i', b'v', b'e', b'c', rows] => Self::vector(Scalar::Int, size(rows)?),
            [b'u', b'v', b'e', b'c', rows] => Self::vector(Scalar::Uint, size(rows)?),
            [b'm', b'a', b't', side] => Self::matrix(size(side)?, size(side)?),
            [b'm', b'a', b't', columns, b'x', rows] => Self::matrix(size(columns)?, size(rows)?),
            _ if matches!(shape?, "1D" | "2D" | "3D" | "Cube" | "2DRect" | "2DMS" | "Buffer") => {
                Self::Sampler(name.into())
            }
            _ => return None,
        })
    }

    pub fn basic(&self) -> Option<UniformType> {
        if let Self::Basic(basic) = self { Some(*basic) } else { None }
    }

    /// What it is made of and of how many, if it is a scalar or a vector.
    pub fn as_vector(&self) -> Option<(Scalar, usize)> {
        self.basic().filter(|basic| basic.columns == 1).map(|basic| (basic.scalar, basic.rows))
    }

    pub fn is_matrix(&self) -> bool {
        self.basic().is_some_and(|basic| basic.columns > 1)
    }

    /// How it is held, unless it has parts that are held each by itself.
    pub fn stored(&self) -> Option<UniformType> {
        if let Self::Sampler(_) = self { Self::INT.basic() } else { self.basic() }
    }

    pub fn size(&self) -> Size {
        match self {
            Self::Void => Size::default(),
            Self::Basic(basic) => Size { scalars: basic.rows * basic.columns, slots: basic.columns, depth: 0 },
            Self::Sampler(_) => Self::INT.size(),
            Self::Struct(definition) => definition.size,
            Self::Array(element, length) => {
                let Size { scalars, slots, depth } = element.size();
                Size {
                    scalars: scalars.saturating_mul(*length),
                    slots: slots.saturating_mul(*length),
                    depth: depth + 1,
                }
            }
        }
    }

    /// How many members, elements, columns or components it has; 0 for a scalar.
    pub fn count(&self) -> usize {
        match self {
            Self::Struct(definition) => definition.members.len(),
            Self::Array(_, length) => *length,
            Self::Basic(basic) if basic.columns > 1 => basic.columns,
            Self::Basic(basic) if basic.rows > 1 => basic.rows,
            _ => 0,
        }
    }

    /// One of those, and how much comes before it.
    pub fn part(&self, index: usize) -> (Self, Size) {
        let part = match self {
            Self::Struct(definition) => {
                let before = Size::of_all(definition.members[..index].iter().map(|(_, ty)| ty));
                return (definition.members[index].1.clone(), before);
            }
            Self::Array(element, _) => (**element).clone(),
            Self::Basic(basic) => Self::vector(basic.scalar, if basic.columns > 1 { basic.rows } else { 1 }),
            other => other.clone(),
        };
        (part.clone(), Self::Array(part.into(), index).size())
    }

    /// What follows a name to reach a part, in GLSL and in WGSL.
    pub fn accessors(&self, index: usize) -> [String; 2] {
        match self {
            Self::Struct(definition) => [format!(".{}", definition.members[index].0), format!(".m{index}")],
            _ => [(); 2].map(|()| format!("[{index}]")),
        }
    }

    pub fn wgsl(&self) -> String {
        match self {
            Self::Void => String::new(),
            Self::Basic(basic) => basic.to_string(),
            Self::Sampler(_) => "i32".to_owned(),
            Self::Struct(definition) => definition.wgsl.clone(),
            Self::Array(element, length) => format!("array<{}, {length}>", element.wgsl()),
        }
    }

    /// With its article.
    pub fn described(&self) -> String {
        match self.to_string() {
            _ if *self == Self::Void => "nothing".to_owned(),
            name if name.starts_with(['i', 'A', 'E', 'I', 'O']) => format!("an {name}"),
            name => format!("a {name}"),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut element, mut brackets) = (self, String::new());
        while let Self::Array(inner, length) = element {
            brackets += &if *length == 0 { "[]".to_owned() } else { format!("[{length}]") };
            element = inner;
        }
        match element {
            Self::Basic(basic) => write!(f, "{}{brackets}", basic.in_glsl()),
            Self::Sampler(name) => write!(f, "{name}{brackets}"),
            Self::Struct(definition) => write!(f, "{}{brackets}", definition.name),
            _ => write!(f, "void{brackets}"),
        }
    }
}
