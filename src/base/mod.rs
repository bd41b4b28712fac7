//! What everything else stands on: diagnostics and their spans, limits, colours and images.

mod color;
mod diagnostic;
mod difference;
mod guard;
mod image;
mod limits;
pub(crate) mod memory;
mod names;
pub(crate) mod rate;
mod source;
mod warnings;

pub use self::color::{Color, ColorSpace};
pub use self::diagnostic::{Diagnostic, DiagnosticKind, Result};
pub use self::image::Image;
pub use self::limits::{Limit, Limits};
pub(crate) use self::{color::*, diagnostic::*, difference::*, guard::*, names::*, source::*, warnings::*};
