//! Names as people write them: enums that parse loosely, and the nearest known name for a wrong one.

use crate::base::{Diagnostic, Result};

/// Lower case, without spaces, hyphens and underscores.
pub(crate) fn fold(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, ' ' | '-' | '_')).flat_map(char::to_lowercase).collect()
}

/// The candidate that `name` most likely meant, if any is close.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = fold(name);
    let reach = wanted.chars().count().div_ceil(3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) < 32)
        .map(|candidate| (strsim::osa_distance(&wanted, &fold(candidate)), candidate))
        .filter(|(distance, _)| *distance <= reach && *distance < wanted.len())
        // A doubled or dropped last letter is likelier than a wrong one.
        .min_by_key(|(distance, candidate)| {
            (*distance, !name.starts_with(candidate) && !candidate.starts_with(name), *candidate)
        })
        .map(|(_, candidate)| candidate)
}

pub(crate) fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    nearest(name, candidates).map(|found| format!("did you mean `{found}`?"))
}

/// The error for a `name` that is none of the `known` ones.
pub(crate) fn unknown(what: &str, name: &str, known: &[&str]) -> Diagnostic {
    let list = if known.is_empty() { "there are none".to_owned() } else { format!("known: {}", known.join(", ")) };
    Diagnostic::new(format!("unknown {what} `{name}`")).maybe_hint(did_you_mean(name, known.iter().copied())).note(list)
}

/// An enum whose values have names, and numbers in the order of declaration.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const WHAT: &'static str;
    /// The number of the first value.
    const FIRST: i64;
    const ALL: &'static [Self];

    /// The main name, then the other spellings.
    fn names(self) -> &'static [&'static str];

    fn number(self) -> i64 {
        Self::ALL.iter().take_while(|value| **value != self).count() as i64 + Self::FIRST
    }

    fn main_names() -> Vec<&'static str> {
        Self::ALL.iter().map(|value| value.names()[0]).collect()
    }

    fn from_number(number: i64) -> Result<Self> {
        let found = Self::ALL.iter().find(|value| value.number() == number);
        found.copied().ok_or_else(|| unknown(Self::WHAT, &number.to_string(), &Self::main_names()))
    }

    fn from_name(name: &str) -> Result<Self> {
        let folded = fold(name);
        let spellings = [folded.as_str(), folded.strip_prefix("gl").unwrap_or(&folded)];
        let found = Self::ALL.iter().find(|value| value.names().iter().any(|n| spellings.contains(&fold(n).as_str())));
        found.copied().ok_or_else(|| unknown(Self::WHAT, name, &Self::main_names()))
    }
}

/// Declares an enum with [`Named`], `name`, `Display` and `FromStr`.
macro_rules! named_enum {
    ($(#[$meta:meta])* $vis:vis enum $name:ident: $what:literal $(from $first:literal)? {
        $($(#[$variant_meta:meta])* $variant:ident = $($spelling:literal)|+,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $vis enum $name { $($(#[$variant_meta])* $variant,)+ }

        impl $crate::base::Named for $name {
            const WHAT: &'static str = $what;
            const FIRST: i64 = 0 $(+ $first)?;
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn names(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$($spelling),+],)+ }
            }
        }

        impl $name {
            pub(crate) fn name(self) -> &'static str {
                $crate::base::Named::names(self)[0]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::base::Diagnostic;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::base::Named::from_name(name)
            }
        }
    };
}
pub(crate) use named_enum;
