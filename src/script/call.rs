//! What a host function sees of its call: arguments, options, and the place in the script.

use std::rc::Rc;

use glam::{DVec3, Vec3};
use rhai::{Dynamic, ImmutableString, Map, NativeCallContext};

use super::callback::Callback;
use super::compile::Place;
use super::doubts;
use super::host::Host;
use super::values::FromValue;
use crate::base::{Color, Diagnostic, Result, Span, fold, unknown};

/// Given as the source of a function, which native ones otherwise lack, where the caller has no use for its result.
pub(super) const DROPS_RESULT: &str = "";

/// One call of a host function. Arguments count from 0, without the receiver.
pub(super) struct Call<'a> {
    pub host: &'a Rc<Host>,
    pub context: &'a NativeCallContext<'a>,
    pub arguments: &'a [&'a mut Dynamic],
    /// Set when an argument is refused, so that the error can show the signatures.
    pub misused: &'a std::cell::Cell<bool>,
}

impl Call<'_> {
    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    #[inline]
    pub fn drops_result(&self) -> bool {
        self.context.fn_source() == Some(DROPS_RESULT)
    }

    /// Nothing where the call has no such argument.
    #[inline]
    pub fn raw(&self, index: usize) -> &Dynamic {
        self.arguments.get(index).map_or(&self.host.nothing, |argument| argument)
    }

    #[inline]
    pub fn get<T: FromValue>(&self, index: usize) -> Result<T> {
        T::from_value(self.raw(index)).map_err(|error| self.blame(index, error))
    }

    #[cold]
    pub fn blame(&self, index: usize, error: Diagnostic) -> Diagnostic {
        self.misused.set(true);
        let name = self.context.fn_name();
        error.within(if let Some(property) = name.strip_prefix("set$") {
            format!("`{property}`")
        } else if name.contains('$') {
            "here".to_owned()
        } else if self.count() > 1 {
            format!("argument {} of `{name}`", index + 1)
        } else {
            format!("`{name}`")
        })
    }

    #[inline]
    pub fn get_or<T: FromValue>(&self, index: usize, default: T) -> Result<T> {
        if index < self.count() { self.get(index) } else { Ok(default) }
    }

    pub fn is<T: Clone + 'static>(&self, index: usize) -> bool {
        self.raw(index).is::<T>()
    }

    pub fn is_number(&self, index: usize) -> bool {
        self.raw(index).is_int() || self.raw(index).is_float()
    }

    /// The last argument as a vector, or the last three as its coordinates.
    #[inline]
    pub fn vector(&self, from: usize) -> Result<Vec3> {
        if self.count() == from + 3 {
            Ok(Vec3::new(self.get(from)?, self.get(from + 1)?, self.get(from + 2)?))
        } else {
            self.get(from)
        }
    }

    /// The same with all its digits, for a place that may be far from the origin.
    #[inline]
    pub fn position(&self, from: usize) -> Result<DVec3> {
        if self.count() == from + 3 {
            self.vector(from)?;
            Ok(DVec3::new(self.get(from)?, self.get(from + 1)?, self.get(from + 2)?))
        } else {
            // Flat sketches leave z out.
            self.get(from).or_else(|error| Ok(self.get::<glam::Vec2>(from).map_err(|_| error)?.as_dvec2().extend(0.0)))
        }
    }

    /// The only argument as a colour, or three or four as its channels.
    pub fn color(&self) -> Result<Color> {
        if self.count() < 3 {
            self.get(0)
        } else {
            Ok(doubts::color(Color::rgba(self.get(0)?, self.get(1)?, self.get(2)?, self.get_or(3, 1.0)?)))
        }
    }

    /// A vector with a length, made one long.
    pub fn direction(&self, from: usize) -> Result<Vec3> {
        self.vector(from)?
            .try_normalize()
            .ok_or_else(|| self.blame(from, Diagnostic::new("the direction has no length")))
    }

    /// A number that passes `test`; `what` says which do.
    pub fn checked<T: FromValue + Copy + std::fmt::Display>(
        &self,
        index: usize,
        what: &str,
        test: impl Fn(T) -> bool,
    ) -> Result<T> {
        let number = self.get(index)?;
        if test(number) {
            Ok(number)
        } else {
            Err(self.blame(index, Diagnostic::new(format!("expected {what}, found {number}"))))
        }
    }

    /// An index into so many `things`.
    #[inline]
    pub fn index_into(&self, index: usize, count: usize, things: &str) -> Result<usize> {
        let at: i64 = self.get(index)?;
        usize::try_from(at).ok().filter(|at| *at < count).ok_or_else(|| {
            Diagnostic::new(format!("there is no index {at}: there are {count} {things}, numbered from 0"))
        })
    }

    /// One for each of so many `things`.
    pub fn one_each<T: FromValue>(&self, count: usize, things: &str) -> Result<Vec<T>> {
        let values: Vec<T> = self.get(0)?;
        if values.len() == count {
            Ok(values)
        } else {
            Err(Diagnostic::new(format!("there are {count} {things}, and the array has {}", values.len())))
        }
    }

    pub fn callback(&self, index: usize) -> Result<Callback> {
        Ok(Callback::new(self.host, self.get(index)?, self.context, self.span()))
    }

    /// The option map at `index`, if there is one. Each entry of `keys` lists the spellings of one key.
    pub fn options(&self, index: usize, keys: &[&[&'static str]]) -> Result<Options> {
        let entry = |(key, value): (rhai::Identifier, Dynamic)| {
            let known = keys.iter().find(|spellings| spellings.iter().any(|spelling| fold(spelling) == fold(&key)));
            Ok((known.ok_or_else(|| unknown("option", &key, &keys.concat()))?[0], value))
        };
        self.get_or(index, Map::new())?.into_iter().map(entry).collect::<Result<_>>().map(Options)
    }

    pub fn span(&self) -> Option<Span> {
        self.host.units.span_of(self.place())
    }

    pub fn place(&self) -> Place {
        self.host
            .units
            .locate(self.context.call_source(), self.context.call_position(), |name| name == self.context.fn_name())
    }

    /// The path at `index`, resolved against the file that names it.
    pub fn path(&self, index: usize) -> Result<std::path::PathBuf> {
        Ok(self.resolved(&self.get::<ImmutableString>(index)?))
    }

    pub fn resolved(&self, name: &str) -> std::path::PathBuf {
        let from = self
            .span()
            .map(|span| span.source)
            .or_else(|| self.host.units.source(None))
            .map(|source| source.path.clone());
        crate::assets::Files::beside(&from.unwrap_or_default(), name)
    }
}

/// An option map whose keys are all known, by their first spelling.
pub(super) struct Options(Vec<(&'static str, Dynamic)>);

impl Options {
    pub fn get<T: FromValue>(&self, key: &str) -> Result<Option<T>> {
        let value = self.0.iter().find(|(known, _)| *known == key).map(|(_, value)| T::from_value(value));
        value.transpose().map_err(|error| error.within(format!("the option `{key}`")))
    }
}
