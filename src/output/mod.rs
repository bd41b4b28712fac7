//! Files out: images, animations, jobs over frames and sweeps, and comparison.

mod animation;
pub(crate) mod atomic;

mod deliver;
pub(crate) mod ffmpeg;
pub(crate) mod job;
mod label;
mod plan;
mod same_file;
pub(crate) mod selection;
mod sheet;
pub(crate) mod still;
pub(crate) mod template;
