//! Files out: images, animations, jobs over frames and sweeps, and comparison.

mod animation;
mod deliver;
pub(crate) mod ffmpeg;
pub(crate) mod grade;
pub(crate) mod job;
mod plan;
pub(crate) mod publish;
mod running;
mod same_file;
pub(crate) mod selection;
mod sheet;
pub(crate) mod template;
