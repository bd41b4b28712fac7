//! What everything else stands on: diagnostics and their spans, limits, colours, images, and the door to the outside.

mod color;
mod device_options;
mod diagnostic;
mod difference;
mod guard;
mod image;
mod limits;
pub(crate) mod memory;
mod names;
mod number;
mod paths;
pub(crate) mod rate;
mod source;
pub(crate) mod stack;
mod warnings;
mod world;

pub use self::color::{Color, ColorSpace, PixelFormat};
pub use self::device_options::{Backend, DeviceOptions};
pub use self::diagnostic::{Diagnostic, DiagnosticKind, Result};
pub use self::image::Image;
pub use self::limits::{Limit, Limits};
pub(crate) use self::{
    color::*, diagnostic::*, difference::*, guard::*, image::*, names::*, number::*, paths::*, source::*, warnings::*,
    world::*,
};
