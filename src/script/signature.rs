//! What a script function takes and gives. The bindings, the hints, the reference and the editor's definitions all read it.

use std::borrow::Cow;
use std::fmt;
use std::ops::RangeInclusive;

/// Rhai matches at most this many untyped parameters.
const MOST_ARGUMENTS: usize = 16;

macro_rules! types {
    ($($name:ident)+) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[expect(non_camel_case_types, clippy::upper_case_acronyms, reason = "they are spelt as scripts know them")]
        pub(super) enum Type { $($name),+ }

        impl Type {
            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name)),+ }
            }

            pub const fn alone(self) -> OneOf {
                match self { $(Self::$name => OneOf(&[Self::$name])),+ }
            }
        }
    };
}

types! {
    number int bool string array map closure any
    Vec2 Vec3 Vec4 Keyframes Matrix4x4 Color4f Color4ub Box SRT Rect Line3 Sphere Mesh MeshBuilder VertexDescription
    Node State BlendingParameters AlphaTestParameters PolygonModeParameters
    Texture Shader Uniform Image SceneManager FrameContext
    RenderTarget Pass TextureProcessor RenderingContext
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct OneOf(pub &'static [Type]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Presence {
    Required,
    Optional,
    Repeated,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Parameter {
    pub name: &'static str,
    pub types: OneOf,
    pub presence: Presence,
}

impl Parameter {
    pub const fn new(name: &'static str, ty: Type) -> Self {
        Self { name, types: ty.alone(), presence: Presence::Required }
    }
}

/// One overload.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub namespace: &'static str,
    pub name: Cow<'static, str>,
    pub parameters: Cow<'static, [Parameter]>,
    /// Without one, a method gives its receiver and a function nothing.
    pub result: Option<Type>,
}

/// Overloads and aliases, as the reference shows them: `sig!(name(a: Vec3 | array, b?: int) -> Node; Space::other(...rest: any))`.
/// A name may also be a string or a `{ block }`.
macro_rules! sig {
    ($($first:tt $(:: $second:tt)? ($($parameters:tt)*) $(-> $result:ident)?);+) => {
        vec![$({
            let (namespace, name) = $crate::script::signature::sig!(@path $first $($second)?);
            $crate::script::signature::Signature {
                namespace,
                name: name.into(),
                parameters: $crate::script::signature::parameters!($($parameters)*).into(),
                result: None$(.or(Some($crate::script::signature::Type::$result)))?,
            }
        }),+]
    };
    (@path $name:ident) => { ("", stringify!($name)) };
    (@path $name:tt) => { ("", $name) };
    (@path $namespace:ident $name:tt) => { (stringify!($namespace), $crate::script::signature::sig!(@path $name).1) };
}
pub(super) use sig;

/// The part of a [`sig!`] between its brackets.
macro_rules! parameters {
    (@done $($presence:ident $name:ident [$($ty:ident)+])*) => {{
        const ALL: &[$crate::script::signature::Parameter] = &[$($crate::script::signature::Parameter {
            name: stringify!($name),
            types: $crate::script::signature::OneOf(&[$($crate::script::signature::Type::$ty),+]),
            presence: $crate::script::signature::Presence::$presence,
        }),*];
        ALL
    }};
    (...$name:ident: $ty:ident) => { $crate::script::signature::parameters!(@done Repeated $name [$ty]) };
    // Those that may be left out follow those that may not.
    (@read [$($read:tt)*] $name:ident: $($ty:ident)|+ $(, $($rest:tt)+)?) => {
        $crate::script::signature::parameters!(@read [$($read)* Required $name [$($ty)+]] $($($rest)+)?)
    };
    (@read [$($read:tt)*] $($name:ident?: $($ty:ident)|+),*) => {
        $crate::script::signature::parameters!(@done $($read)* $(Optional $name [$($ty)+])*)
    };
    ($($first:ident $($rest:tt)+)?) => { $crate::script::signature::parameters!(@read [] $($first $($rest)+)?) };
}
pub(super) use parameters;

impl Signature {
    pub fn new(name: String, parameters: &[Parameter], result: Option<Type>) -> Self {
        Self { namespace: "", name: name.into(), parameters: parameters.to_vec().into(), result }
    }

    pub fn arities(&self) -> RangeInclusive<usize> {
        let count = |presence| self.parameters.iter().filter(|parameter| parameter.presence == presence).count();
        count(Presence::Required)..=if count(Presence::Repeated) > 0 { MOST_ARGUMENTS } else { self.parameters.len() }
    }

    /// Operators, properties and the like, which nobody calls by name.
    pub fn is_implicit(&self) -> bool {
        !self.name.chars().all(|c| c.is_alphanumeric() || c == '_')
            || matches!(&*self.name, "to_string" | "to_debug" | "print" | "debug")
    }

    pub fn parameter_list(&self) -> String {
        self.parameters.iter().map(Parameter::to_string).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (before, after) = match self.presence {
            Presence::Required => ("", ""),
            Presence::Optional => ("", "?"),
            Presence::Repeated => ("...", ""),
        };
        let types: Vec<_> = self.types.0.iter().map(|ty| ty.name()).collect();
        write!(f, "{before}{}{after}: {}", self.name, types.join(" or "))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let separator = if self.namespace.is_empty() { "" } else { "::" };
        write!(f, "{}{separator}{}({})", self.namespace, self.name, self.parameter_list())?;
        self.result.map_or(Ok(()), |result| write!(f, " -> {}", result.name()))
    }
}
