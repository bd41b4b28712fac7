//! GLSL's own functions, but for those that read textures.
//!
//! Most are formulas in GLSL over the arguments `a`, `b`, `c` and `d`, as the specification gives them. So they take
//! scalars where WGSL's do not, and fold when their arguments are constant.

use super::constructors::components;
use super::operators::common;
use super::value::Value;
use super::{Lowering, Scope, Symbol};
use crate::base::Result;
use crate::scene::Scalar::{self, Bool, Float, Int, Uint};
use crate::shader::glsl::read::{Place, Token, parse_formula};
use crate::shader::glsl::types::Type;

#[derive(Clone, Copy)]
enum Body {
    Formula(&'static str),
    /// WGSL's function, and what it does to each component.
    Each(&'static str, fn(&[f64]) -> f64),
    /// WGSL's function, which is not folded.
    Native(&'static str, Gives),
    Operator(&'static str),
    Custom(fn(&mut Lowering, &[Value]) -> Value),
}
use Body::{Custom, Each, Formula, Native, Operator};

#[derive(Clone, Copy)]
enum Gives {
    /// The first argument's type.
    Same,
    /// That with other scalars.
    Alike(Scalar),
    Fixed(Scalar, usize),
}
use Gives::{Alike, Fixed, Same};

/// The name, the parameters and the body. A parameter is a type, or one of these, which all have one length:
/// `genType` (floats), `genNumber` (floats or integers), `genInteger`, `genBType` (bools) and `genAny`. With a `?`, a scalar
/// does too. `vec` is any vector of floats, and `mat` any matrix, the same for all. Names with a `_` serve formulas.
#[rustfmt::skip]
const LIBRARY: &[(&str, &str, Body)] = &[
    ("radians", "genType", Formula("a * .017453292519943295")),
    ("degrees", "genType", Formula("a * 57.29577951308232")),
    ("sin", "genType", Each("sin", |x| x[0].sin())),
    ("cos", "genType", Each("cos", |x| x[0].cos())),
    ("tan", "genType", Each("tan", |x| x[0].tan())),
    ("asin", "genType", Each("asin", |x| x[0].asin())),
    ("acos", "genType", Each("acos", |x| x[0].acos())),
    ("atan", "genType", Each("atan", |x| x[0].atan())),
    ("atan", "genType genType", Each("atan2", |x| x[0].atan2(x[1]))),
    ("sinh", "genType", Each("sinh", |x| x[0].sinh())),
    ("cosh", "genType", Each("cosh", |x| x[0].cosh())),
    // Some drivers overflow on the way to 1.
    ("tanh", "genType", Formula("_tanh(clamp(a, -10., 10.))")),
    ("_tanh", "genType", Each("tanh", |x| x[0].tanh())),
    ("asinh", "genType", Each("asinh", |x| x[0].asinh())),
    ("acosh", "genType", Each("acosh", |x| x[0].acosh())),
    ("atanh", "genType", Each("atanh", |x| x[0].atanh())),
    ("pow", "genType genType", Each("pow", |x| x[0].powf(x[1]))),
    ("exp", "genType", Each("exp", |x| x[0].exp())),
    ("log", "genType", Each("log", |x| x[0].ln())),
    ("exp2", "genType", Each("exp2", |x| x[0].exp2())),
    ("log2", "genType", Each("log2", |x| x[0].log2())),
    ("sqrt", "genType", Each("sqrt", |x| x[0].sqrt())),
    ("inversesqrt", "genType", Each("inverseSqrt", |x| x[0].sqrt().recip())),
    ("abs", "genNumber", Each("abs", |x| x[0].abs())),
    ("sign", "genNumber", Custom(sign)),
    ("floor", "genType", Each("floor", |x| x[0].floor())),
    ("ceil", "genType", Each("ceil", |x| x[0].ceil())),
    ("trunc", "genType", Each("trunc", |x| x[0].trunc())),
    ("round", "genType", Formula("roundEven(a)")),
    ("roundEven", "genType", Each("round", |x| x[0].round_ties_even())),
    ("fract", "genType", Each("fract", |x| x[0] - x[0].floor())),
    ("mod", "genType genType?", Formula("a - b * floor(a / b)")),
    ("modf", "genType genType", Formula("a - trunc(a)")),
    ("min", "genNumber genNumber?", Each("min", |x| x[0].min(x[1]))),
    ("max", "genNumber genNumber?", Each("max", |x| x[0].max(x[1]))),
    ("clamp", "genNumber genNumber? genNumber?", Formula("min(max(a, b), c)")),
    ("mix", "genType genType genType?", Each("mix", |x| x[0] * (1.0 - x[2]) + x[1] * x[2])),
    ("mix", "genAny genAny genBType", Each("select", |x| if x[2] == 0.0 { x[0] } else { x[1] })),
    ("step", "genType? genType", Each("step", |x| f64::from(x[1] >= x[0]))),
    ("smoothstep", "genType? genType? genType", Formula("_hermite(clamp((c - a) / (b - a), 0., 1.))")),
    ("_hermite", "genType", Formula("a * (a * (3. - 2. * a))")),
    ("fma", "genType genType genType", Formula("a * b + c")),
    ("isnan", "genType", Formula("_above(floatBitsToUint(a) & 0x7fffffffu, 0x7f800000u)")),
    ("isinf", "genType", Formula("_at(floatBitsToUint(a) & 0x7fffffffu, 0x7f800000u)")),
    ("_above", "genNumber genNumber?", Operator(">")),
    ("_at", "genNumber genNumber?", Operator("==")),
    ("floatBitsToInt", "genType", Custom(|this, x| this.reinterpreted(&x[0], Int))),
    ("floatBitsToUint", "genType", Custom(|this, x| this.reinterpreted(&x[0], Uint))),
    ("intBitsToFloat", "genInteger", Custom(|this, x| this.reinterpreted(&x[0], Float))),
    ("uintBitsToFloat", "genInteger", Custom(|this, x| this.reinterpreted(&x[0], Float))),
    ("packUnorm2x16", "vec2", Native("pack2x16unorm", Fixed(Uint, 1))),
    ("packSnorm2x16", "vec2", Native("pack2x16snorm", Fixed(Uint, 1))),
    ("packHalf2x16", "vec2", Native("pack2x16float", Fixed(Uint, 1))),
    ("packUnorm4x8", "vec4", Native("pack4x8unorm", Fixed(Uint, 1))),
    ("packSnorm4x8", "vec4", Native("pack4x8snorm", Fixed(Uint, 1))),
    ("unpackUnorm2x16", "uint", Native("unpack2x16unorm", Fixed(Float, 2))),
    ("unpackSnorm2x16", "uint", Native("unpack2x16snorm", Fixed(Float, 2))),
    ("unpackHalf2x16", "uint", Native("unpack2x16float", Fixed(Float, 2))),
    ("unpackUnorm4x8", "uint", Native("unpack4x8unorm", Fixed(Float, 4))),
    ("unpackSnorm4x8", "uint", Native("unpack4x8snorm", Fixed(Float, 4))),
    ("bitfieldReverse", "genInteger", Native("reverseBits", Same)),
    ("bitCount", "genInteger", Native("countOneBits", Alike(Int))),
    ("findLSB", "genInteger", Native("firstTrailingBit", Alike(Int))),
    ("findMSB", "genInteger", Native("firstLeadingBit", Alike(Int))),
    ("length", "float", Formula("abs(a)")),
    ("length", "genType", Formula("sqrt(dot(a, a))")),
    ("distance", "genType genType", Formula("length(a - b)")),
    ("dot", "float float", Formula("a * b")),
    ("dot", "genType genType", Custom(dot)),
    ("cross", "vec3 vec3", Formula("a.yzx * b.zxy - a.zxy * b.yzx")),
    ("normalize", "float", Formula("sign(a)")),
    ("normalize", "genType", Formula("a * inversesqrt(dot(a, a))")),
    ("faceforward", "genType genType genType", Formula("dot(c, b) < 0. ? a : -a")),
    ("reflect", "genType genType", Formula("a - 2. * dot(b, a) * b")),
    ("refract", "genType genType float", Formula("_bent(a, b, c, 1. - c * c * (1. - dot(b, a) * dot(b, a)))")),
    ("_bent", "genType genType float float", Formula("d < 0. ? a - a : c * a - (c * dot(b, a) + sqrt(d)) * b")),
    ("matrixCompMult", "mat mat", Custom(|this, x| this.by_columns("*", x[0].clone(), x[1].clone()))),
    ("outerProduct", "vec vec", Custom(outer_product)),
    ("transpose", "mat", Custom(transpose)),
    ("determinant", "mat2", Formula("a[0][0] * a[1][1] - a[1][0] * a[0][1]")),
    ("determinant", "mat3", Formula("dot(a[0], cross(a[1], a[2]))")),
    ("determinant", "mat4", Native("determinant", Fixed(Float, 1))),
    ("inverse", "mat2", Formula("mat2(a[1][1], -a[0][1], -a[1][0], a[0][0]) / determinant(a)")),
    ("inverse", "mat3", Formula("transpose(mat3(cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1]))) / determinant(a)")),
    ("inverse", "mat4", Native("pellucid_inverse", Same)),
    ("lessThan", "genNumber genNumber", Operator("<")),
    ("lessThanEqual", "genNumber genNumber", Operator("<=")),
    ("greaterThan", "genNumber genNumber", Operator(">")),
    ("greaterThanEqual", "genNumber genNumber", Operator(">=")),
    ("equal", "genAny genAny", Operator("==")),
    ("notEqual", "genAny genAny", Operator("!=")),
    ("any", "genBType", Formula("a != _like(a, false)")),
    ("all", "genBType", Formula("a == _like(a, true)")),
    ("_like", "genBType genBType?", Custom(|_, x| x[1].clone())),
    ("not", "genBType", Formula("!a")),
    ("dFdx", "genType", Native("dpdx", Same)),
    ("dFdy", "genType", Native("dpdy", Same)),
    ("fwidth", "genType", Native("fwidth", Same)),
    // Drivers give 0.
    ("noise1", "genType", Formula("0.")),
    ("noise2", "genType", Formula("vec2(0)")),
    ("noise3", "genType", Formula("vec3(0)")),
    ("noise4", "genType", Formula("vec4(0)")),
];

fn sign(lowering: &mut Lowering, arguments: &[Value]) -> Value {
    let ty = &arguments[0].ty;
    let signed = ty.basic().map(|basic| if basic.scalar == Uint { Float } else { basic.scalar }).unwrap_or(Float);
    lowering.each_of(
        "sign",
        |x| f64::from(x[0] > 0.0) - f64::from(x[0] < 0.0),
        &[arguments[0].clone().converted(signed)],
    )
}

fn dot(lowering: &mut Lowering, arguments: &[Value]) -> Value {
    match arguments[0].numbers().zip(arguments[1].numbers()) {
        Some((a, b)) => Value::number(Float, a.iter().zip(b).map(|(a, b)| (a * b) as f32).sum::<f32>().into()),
        None => lowering.native("dot", Type::FLOAT, arguments),
    }
}

fn outer_product(lowering: &mut Lowering, arguments: &[Value]) -> Value {
    let [column, row] = [0, 1].map(|index| lowering.held(arguments[index].clone()));
    let columns: Vec<_> =
        components(&row).into_iter().map(|factor| lowering.each("*", column.clone(), factor)).collect();
    lowering.composed(Type::matrix(columns.len(), column.ty.count()), &columns)
}

fn transpose(lowering: &mut Lowering, arguments: &[Value]) -> Value {
    let matrix = lowering.held(arguments[0].clone());
    let (columns, rows) = (matrix.ty.count(), matrix.part(0).ty.count());
    let entries: Vec<_> = (0..rows * columns).map(|at| matrix.part(at % columns).part(at / columns)).collect();
    lowering.composed(Type::matrix(rows, columns), &entries)
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    LIBRARY.iter().map(|(name, ..)| *name).filter(|name| !name.starts_with('_')).chain(super::lookups::COMMON)
}

/// For messages.
pub(super) fn signatures(name: &str) -> impl Iterator<Item = String> {
    let forms = LIBRARY.iter().filter(move |(known, ..)| *known == name);
    forms.map(move |(_, parameters, _)| {
        let spelt = |word: &str| word.strip_suffix('?').map_or(word.to_owned(), |word| format!("{word} or a scalar"));
        let note = if parameters.matches("gen").count() > 1 { ", where the vectors have one length" } else { "" };
        format!("{name}({}){note}", parameters.split(' ').map(spelt).collect::<Vec<_>>().join(", "))
    })
}

/// The way out, for a name from another language.
pub(super) fn foreign(name: &str) -> Option<&'static str> {
    Some(match name {
        "lerp" => "in GLSL that is mix",
        "frac" => "in GLSL that is fract",
        "atan2" => "in GLSL that is atan(y, x)",
        "fmod" => "in GLSL that is mod",
        "rsqrt" => "in GLSL that is inversesqrt",
        "saturate" => "in GLSL that is clamp(x, 0.0, 1.0)",
        "float2" | "float3" | "float4" | "vec2f" | "vec3f" | "vec4f" => "in GLSL those are vec2, vec3 and vec4",
        _ => return None,
    })
}

/// The arguments as those parameters take them.
fn fitted(parameters: &str, arguments: &[Value]) -> Option<Vec<Value>> {
    let pairs = || parameters.split(' ').zip(arguments);
    (parameters.split(' ').count() == arguments.len()).then_some(())?;
    let generic = || pairs().filter(|(word, _)| word.starts_with("gen"));
    let length = generic().map(|(_, value)| value.ty.count()).max().unwrap_or(0).max(1);
    let mut scalars = generic()
        .filter(|(word, _)| !word.starts_with("genB"))
        .map(|(_, value)| value.ty.basic().map(|basic| basic.scalar));
    let shared = scalars.next().flatten().and_then(|first| scalars.try_fold(first, |all, next| common(all, next?)));
    let fit = |(word, value): (&str, &Value)| {
        let scalar = match word.trim_end_matches('?') {
            "genType" => Float,
            "genNumber" => shared.filter(|scalar| *scalar != Bool)?,
            "genInteger" => shared.filter(|scalar| matches!(scalar, Int | Uint))?,
            "genBType" => Bool,
            "genAny" => shared?,
            "vec" => return value.clone().coerced(&Type::floats(value.ty.count().max(2))),
            "mat" => return (value.ty.is_matrix() && value.ty == arguments[0].ty).then(|| value.clone()),
            name => return value.clone().coerced(&Type::named(name)?),
        };
        let may_spread = word.ends_with('?') && value.ty.basic().is_some();
        value.clone().spread(if may_spread { length } else { 1 }).coerced(&Type::vector(scalar, length))
    };
    pairs().map(fit).collect()
}

impl Lowering<'_> {
    /// None if GLSL has no function of that name that takes these. Unless it `may_convert`, they must fit exactly.
    pub(super) fn library_call(
        &mut self,
        name: &Token,
        arguments: &[Value],
        places: &[(Value, &Place)],
        may_convert: bool,
    ) -> Result<Option<Value>> {
        let scalar = |value: &Value| value.ty.basic().map(|basic| basic.scalar);
        let forms = LIBRARY.iter().filter(|(known, ..)| name.is(known));
        let mut fitting = forms.filter_map(|(_, parameters, body)| Some((fitted(parameters, arguments)?, *body)));
        let Some((values, body)) =
            fitting.find(|(values, _)| may_convert || values.iter().map(scalar).eq(arguments.iter().map(scalar)))
        else {
            return if may_convert { self.lookup(name, arguments) } else { Ok(None) };
        };
        let value = match body {
            Formula(formula) => {
                let values: Vec<_> = values.into_iter().map(|value| self.held(value)).collect();
                if let ("modf", [_, (target, place)]) = (&*name.text, places) {
                    let whole = self.formula("trunc(a)", &values)?;
                    self.store(target, &super::constructors::coerce(whole, &target.ty, place, "the argument")?, place)?;
                }
                self.formula(formula, &values)?
            }
            Each(function, fold) => self.each_of(function, fold, &values),
            Native(function, gives) => {
                if function.starts_with("dpd") || function == "fwidth" {
                    self.only_in_fragments(name)?;
                }
                let ty =
                    if let Fixed(scalar, rows) = gives { Type::vector(scalar, rows) } else { values[0].ty.clone() };
                let value = self.native(function, ty, &values);
                if let Alike(scalar) = gives { value.converted(scalar) } else { value }
            }
            Operator(operator) => self.each(operator, values[0].clone(), values[1].clone()),
            Custom(make) => make(self, &values),
        };
        Ok(Some(value))
    }

    /// It sees none of the shader's names. `arguments` are cheap to use twice.
    fn formula(&mut self, formula: &str, arguments: &[Value]) -> Result<Value> {
        let names = ["a", "b", "c", "d"].map(Into::into).into_iter().zip(arguments.iter().cloned().map(Symbol::Value));
        let scopes = std::mem::replace(&mut self.scopes, vec![Scope::default(), names.collect()]);
        let value = parse_formula(formula).and_then(|formula| self.expression(&formula));
        self.scopes = scopes;
        value
    }

    /// What has not been folded here is kept from WGSL's compilers too, which refuse what is undefined.
    fn native(&mut self, function: &str, ty: Type, arguments: &[Value]) -> Value {
        let mut codes: Vec<_> = arguments.iter().map(Value::code).collect();
        if arguments.iter().all(|argument| argument.numbers().is_some()) {
            codes[0] = self.named(arguments[0].ty.clone(), &codes[0]).code();
        }
        self.computed(ty, format!("{function}({})", codes.join(", ")))
    }

    fn each_of(&mut self, function: &str, fold: fn(&[f64]) -> f64, arguments: &[Value]) -> Value {
        let ty = arguments[0].ty.clone();
        let Some(all) = arguments.iter().map(Value::numbers).collect::<Option<Vec<_>>>() else {
            return self.native(function, ty, arguments);
        };
        let scalar = ty.basic().map_or(Float, |basic| basic.scalar);
        let component = |index: usize| {
            scalar.number(scalar.bits(fold(&all.iter().map(|numbers| numbers[index]).collect::<Vec<_>>())))
        };
        Value::constant(ty, (0..all[0].len()).map(component))
    }

    fn reinterpreted(&mut self, value: &Value, to: Scalar) -> Value {
        let (from, rows) = value.ty.as_vector().unwrap_or((to, 1));
        let ty = Type::vector(to, rows);
        match value.numbers() {
            Some(numbers) => Value::constant(ty, numbers.iter().map(|number| to.number(from.bits(*number)))),
            None => self.native(&format!("bitcast<{}>", ty.wgsl()), ty.clone(), std::slice::from_ref(value)),
        }
    }
}
