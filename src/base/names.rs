//! Names as people write them: enums that parse loosely, and the nearest known name for a wrong one.

use crate::base::{Diagnostic, Result};

/// Lower case, without spaces, hyphens and underscores.
pub(crate) fn fold(name: &str) -> String {
    name.chars().filter(|c| !matches!(c, ' ' | '-' | '_')).flat_map(char::to_lowercase).collect()
}

/// How many slips of the fingers lie between two names, if so few that they are the same name.
fn slips(written: &str, known: &str) -> Option<usize> {
    // `createCube` is no nearer to `createCone` than `Cube` is to `Cone`.
    let shared = written.bytes().zip(known.bytes()).take_while(|(a, b)| a == b).count();
    let word = written
        .bytes()
        .take(shared + 1)
        .rposition(|byte| byte.is_ascii_uppercase())
        .filter(|at| *at > 0 && known.is_char_boundary(*at) && written.as_bytes()[at - 1].is_ascii_lowercase());
    let is_compound = known.contains('_');
    let [written, known] = [written, known].map(|name| fold(&name[word.unwrap_or(0)..]));
    let (distance, length) =
        (strsim::osa_distance(&written, &known), written.chars().count().min(known.chars().count()));
    let reach = match length {
        ..3 => usize::from(word.is_some()),
        3..6 if is_compound => 0,
        3..7 => 1,
        _ if shared >= word.unwrap_or(0) + 6 => 3,
        7..13 => 2,
        _ => 3,
    };
    // People get the first letter right, unless they swap it with the second or it is the only slip in a long name.
    let swaps_start = written.chars().take(2).eq(known.chars().take(2).collect::<Vec<_>>().into_iter().rev());
    let starts_alike = written.chars().next() == known.chars().next()
        || swaps_start
        || (distance == 1 && length > 5 && written.len() != known.len());
    (distance <= reach && starts_alike).then_some(distance)
}

/// The candidate that `name` most likely meant, if it is a misspelling of any.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) < 32)
        .filter_map(|candidate| Some((slips(name, candidate)?, candidate)))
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
