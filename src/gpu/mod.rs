//! The device, and what is the same for every kind of drawing: pools, pipelines, and reading back. Every wgpu object is
//! made here or with a label of its own, so that a frame can be followed in a graphics debugger.

mod adapter;
mod blend;
mod device;
mod formats;
mod pipelines;
mod readback;
mod stream;
mod textures;

pub(crate) use self::adapter::{open, open_headless};
pub(crate) use self::blend::{MappedBlend, wgpu_color};
pub(crate) use self::device::Gpu;
pub(crate) use self::formats::color_format;
pub(crate) use self::pipelines::{Binding, Layout, PipelineCache, PipelineRecipe};
pub(crate) use self::readback::{Readback, with_room};
pub(crate) use self::stream::Stream;
pub(crate) use self::textures::{Lease, TextureShape, attachment, begin_pass, extent};
