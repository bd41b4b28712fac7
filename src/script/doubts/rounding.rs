//! Quotients of integers that have lost a remainder. Such a value carries a mark in its tag, which sums and products pass
//! on. As an index or a count it is right; the warning comes when it goes on into a float.

use std::cell::RefCell;

use rhai::{Dynamic, Engine};

use crate::base::{Diagnostic, Lint, Span};
use crate::script::host::Host;

/// Marks are the tags from here on. They fit the 16 bits that a tag has in a browser.
const FIRST_TAG: i16 = i16::MIN + 1;
const MOST_MARKS: u16 = 2048;

/// Names one division that dropped a remainder.
#[derive(Clone, Copy)]
pub(in crate::script) struct Mark(u16);

impl Mark {
    #[inline]
    pub fn of(value: &Dynamic) -> Option<Self> {
        let number = (value.tag() < 0).then(|| i64::from(value.tag()) - i64::from(FIRST_TAG))?;
        u16::try_from(number).ok().filter(|number| *number < MOST_MARKS && value.is_int()).map(Self)
    }

    pub fn put_on(self, value: &mut Dynamic) {
        value.set_tag(FIRST_TAG.saturating_add_unsigned(self.0).into());
    }
}

/// Scripts can read tags, and must find them as plain Rhai leaves them.
pub(in crate::script) fn hide_marks(engine: &mut Engine) {
    for name in ["tag", "get$tag"] {
        rhai::FuncRegistration::new(name).with_purity(true).register_into_engine(engine, |value: &mut Dynamic| {
            if Mark::of(value).is_some() { 0 } else { i64::from(value.tag()) }
        });
    }
}

#[derive(Default)]
pub(in crate::script) struct Roundings(RefCell<Vec<([i64; 2], Option<Span>)>>);

impl Roundings {
    #[inline]
    pub fn are_any(&self) -> bool {
        !self.0.borrow().is_empty()
    }

    pub fn mark(&self, operands: [i64; 2], span: Option<Span>) -> Option<Mark> {
        let mut divisions = self.0.borrow_mut();
        let number = u16::try_from(divisions.len()).ok().filter(|number| *number < MOST_MARKS)?;
        divisions.push((operands, span));
        Some(Mark(number))
    }

    #[cold]
    pub fn report(&self, Mark(number): Mark, host: &Host) {
        let mut divisions = self.0.borrow_mut();
        let Some(([top, bottom], Some(span))) =
            divisions.get_mut(usize::from(number)).map(|(operands, span)| (*operands, span.take()))
        else {
            return;
        };
        let message =
            format!("{top} / {bottom} is {} because both are integers, and that goes on into a float", top / bottom);
        let hint = format!(
            "for {}, convert one side first: a.to_float() / b. If a whole number is meant, write floor(a / b)",
            top as f32 / bottom as f32
        );
        host.warn([Diagnostic::warning(Lint::IntegerDivision, message).at(span).hint(hint)]);
    }
}
