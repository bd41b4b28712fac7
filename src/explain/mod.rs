//! Blends and pixels in words, in JSON, and as code for other systems. Needs no device.

mod code;
mod json;
pub(crate) mod stack;
mod text;
mod way;

pub(crate) use code::{in_other_systems, in_rhai};
pub(crate) use json::{history_json, sum_json};
pub(crate) use text::{Line, Piece, blend_lines, color_line, formula, history_lines};
pub(crate) use way::list;
