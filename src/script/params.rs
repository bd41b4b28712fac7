//! Parameters: what a script declares, and the text form that `-D`, sweeps and widgets use.

use std::fmt;

use crate::base::{Color, Diagnostic, Result, bail};

/// The script type that a list of numbers stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Vec2,
    Vec3,
    Color4f,
    /// Held from 0 to 1, like `Color4f`.
    Color4ub,
    Array,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Bool(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    Numbers(Shape, Vec<f64>),
}

impl Value {
    pub fn is_color(&self) -> bool {
        matches!(self, Self::Numbers(Shape::Color4f | Shape::Color4ub, _))
    }

    fn expected(&self) -> String {
        match self {
            Self::Bool(_) => "true or false".into(),
            Self::Integer(_) => "a whole number; for fractions, give the parameter a default such as 1.0".into(),
            Self::Float(_) => "a number".into(),
            Self::Text(_) => "text".into(),
            color if color.is_color() => "a colour: a CSS name, #rrggbb, #rrggbbaa, or r,g,b[,a] from 0 to 1".into(),
            Self::Numbers(_, numbers) => format!("{} numbers with commas between them", numbers.len()),
        }
    }

    /// `text` as a value of this one's type.
    fn parse_like(&self, text: &str) -> Option<Self> {
        let number =
            |text: &str| text.trim().replace('\u{2212}', "-").parse::<f64>().ok().filter(|number| number.is_finite());
        Some(match self {
            Self::Bool(_) => Self::Bool(match text.trim().to_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => true,
                "false" | "no" | "off" | "0" => false,
                _ => return None,
            }),
            Self::Integer(_) => {
                Self::Integer(text.trim().parse().ok().or_else(|| super::values::whole(number(text)?))?)
            }
            Self::Float(_) => Self::Float(number(text)?),
            Self::Text(_) => Self::Text(text.to_owned()),
            Self::Numbers(shape, default) => {
                let mut numbers: Vec<f64> = match Color::from_css(text.trim()) {
                    Ok(color) if default.len() >= 3 => {
                        color.to_array().map(crate::base::widen).into_iter().take(default.len()).collect()
                    }
                    _ => text
                        .split([',', ' ', '[', ']', '(', ')'])
                        .filter(|part| !part.is_empty())
                        .map(number)
                        .collect::<Option<_>>()?,
                };
                numbers.extend((numbers.len() == 3 && default.len() == 4).then_some(1.0));
                (numbers.len() == default.len()).then_some(Self::Numbers(*shape, numbers))?
            }
        })
    }

    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Integer(number) => vec![*number as f64],
            Self::Float(number) => vec![*number],
            Self::Numbers(_, numbers) => numbers.clone(),
            Self::Bool(_) | Self::Text(_) => Vec::new(),
        }
    }

    pub fn to_json(&self) -> serde_json::Value {
        match self {
            Self::Bool(value) => (*value).into(),
            Self::Integer(value) => (*value).into(),
            Self::Float(value) => (*value).into(),
            Self::Text(value) => value.as_str().into(),
            Self::Numbers(_, values) => values.as_slice().into(),
        }
    }
}

/// As `-D` takes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Text(value) => value.fmt(f),
            Self::Numbers(_, values) => f.write_str(&values.iter().map(f64::to_string).collect::<Vec<_>>().join(",")),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Param {
    pub name: String,
    pub default: Value,
    pub value: Value,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub step: Option<f64>,
    /// The ends of a slider that does not bound it.
    pub slider: Option<[f64; 2]>,
    pub choices: Vec<Value>,
    pub help: String,
}

impl Param {
    pub fn new(name: String, default: Value) -> Self {
        let (min, max, step, slider, choices, help) = Default::default();
        Self { name, value: default.clone(), default, min, max, step, slider, choices, help }
    }

    /// A value given from outside. Faults are usage errors.
    pub fn parse(&self, text: &str) -> Result<Value> {
        let parsed = self
            .default
            .parse_like(text)
            .ok_or_else(|| Diagnostic::new(format!("`{text}` is not {}", self.default.expected())));
        let accepted = parsed.and_then(|value| self.accept(value));
        accepted.map_err(|error| {
            error.within(format!("the parameter `{}`", self.name)).of_kind(crate::base::DiagnosticKind::Usage)
        })
    }

    /// The value, spelt as its choice is, if it is within the bounds and among the choices.
    pub fn accept(&self, value: Value) -> Result<Value> {
        for number in value.numbers() {
            match (self.min, self.max) {
                (Some(min), _) if number < min => bail!("{number} is below its minimum of {min}"),
                (_, Some(max)) if number > max => bail!("{number} is above its maximum of {max}"),
                _ => {}
            }
        }
        if self.choices.is_empty() || self.choices.contains(&value) {
            return Ok(value);
        }
        let (text, names): (_, Vec<_>) = (value.to_string(), self.choices.iter().map(Value::to_string).collect());
        match names.iter().position(|name| name.eq_ignore_ascii_case(&text)) {
            Some(at) => Ok(self.choices[at].clone()),
            None => Err(crate::base::unknown("choice", &text, &names.iter().map(String::as_str).collect::<Vec<_>>())),
        }
    }

    /// Reads a choice that a script gives, which may be an integer where the default is a float.
    pub fn choice(&self, given: &Value) -> Result<Value> {
        self.default
            .parse_like(&given.to_string())
            .ok_or_else(|| Diagnostic::new(format!("the choice `{given}` is not {}", self.default.expected())))
    }
}
