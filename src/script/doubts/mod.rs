//! What a running script does that may make a wrong picture without an error.
//!
//! None of it is wrong in itself. So it is only noted, and becomes a warning once it is seen to have done harm.

mod colors;
mod missing_key;
mod piling;
mod rounding;
mod unused;

use std::cell::Cell;

use rhai::Dynamic;

use self::colors::ByteColors;
use self::missing_key::MissingKey;
use self::piling::Piling;
pub(super) use self::rounding::{Mark, Roundings, hide_marks};
use self::unused::Unused;
pub(super) use self::unused::{Leftovers, lost_color};
use super::call::Call;
use super::host::Host;
use crate::base::Color;
use crate::scene::{Frame, RenderOptions};

#[derive(Default)]
pub(super) struct Doubts {
    pub roundings: Roundings,
    colors: ByteColors,
    pub unused: Unused,
    pub missing_key: MissingKey,
    pub piling: Piling,
}

#[derive(Clone, Copy)]
enum Doubt {
    Rounded(Mark),
    Bytes(Color),
}

thread_local! {
    /// Values are converted without a host in reach. The call that converts them takes this when it ends.
    static RAISED: Cell<Option<Doubt>> = const { Cell::new(None) };
}

/// For an integer that is given where a fraction could be.
#[inline]
pub(super) fn as_fraction(integer: i64, value: &Dynamic) -> f64 {
    if let Some(mark) = Mark::of(value) {
        RAISED.set(Some(Doubt::Rounded(mark)));
    }
    integer as f64
}

#[inline]
pub(super) fn color(color: Color) -> Color {
    if colors::looks_like_bytes(color) {
        RAISED.set(Some(Doubt::Bytes(color)));
    }
    color
}

#[inline]
pub(super) fn hear_of(call: &Call) {
    match RAISED.take() {
        None => {}
        Some(Doubt::Rounded(mark)) => call.host.doubts.roundings.report(mark, call.host),
        Some(Doubt::Bytes(color)) => call.host.doubts.colors.note(color, call),
    }
}

impl Host {
    pub fn review_doubts(&self, frame: &Frame, options: &RenderOptions) {
        self.warn(self.doubts.colors.in_use(frame, options, self));
    }
}
