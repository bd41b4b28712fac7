//! A script's variable, remembered for as long as it is known to hold the same number. Finding it takes a search.

use std::cell::Cell;

use rhai::{Dynamic, ImmutableString, Scope};

use super::number::Number;

thread_local! {
    /// Counts the times that the scope may have changed behind the plans' backs.
    static ERA: Cell<u64> = const { Cell::new(0) };
}

pub(super) fn forget_all() {
    ERA.set(ERA.get() + 1);
}

/// One for each name in a plan.
pub(super) struct Variable {
    pub name: ImmutableString,
    known: Cell<Option<(u64, Number)>>,
}

impl Variable {
    pub fn new(name: ImmutableString) -> Self {
        Self { name, known: Cell::new(None) }
    }

    pub fn remember(&self, number: Option<Number>) {
        self.known.set(number.map(|number| (ERA.get(), number)));
    }

    #[inline]
    pub fn number(&self, scope: &Scope) -> Option<Number> {
        match self.known.get() {
            Some((era, number)) if era == ERA.get() => Some(number),
            _ => Number::of(scope.get(&self.name)?).inspect(|number| self.remember(Some(*number))),
        }
    }

    /// None for a constant, and for a variable that a closure shares.
    pub fn lend<'a>(&self, scope: &'a mut Scope) -> Option<&'a mut Dynamic> {
        self.remember(None);
        scope.get_mut(&self.name).filter(|value| !value.is_shared())
    }
}
