//! Images bound for sampling.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::{Image, named_enum};

pub(crate) const TEXTURE_UNITS: usize = 8;
/// Without a shader, these first units multiply the colour.
pub(crate) const MODULATING_UNITS: usize = 2;

named_enum! {
    pub(crate) enum Filter: "texture filter" {
        Nearest = "nearest",
        Linear = "linear",
    }
}

named_enum! {
    pub(crate) enum Wrap: "wrap mode" {
        Repeat = "repeat",
        Clamp = "clamp" | "clamp-to-edge",
        Mirror = "mirror" | "mirrored-repeat" | "mirror-repeat",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    pub minify: Filter,
    pub magnify: Filter,
    pub wrap: [Wrap; 2],
    pub mipmaps: bool,
}

impl Sampling {
    pub const DEFAULT: Self =
        Self { minify: Filter::Linear, magnify: Filter::Linear, wrap: [Wrap::Repeat; 2], mipmaps: false };
}

/// A shared handle: a change of sampling shows wherever the texture is used.
#[derive(Clone, Debug)]
pub(crate) struct Texture {
    pub image: Image,
    pub sampling: Rc<Cell<Sampling>>,
}

impl Texture {
    pub fn new(image: Image, sampling: Sampling) -> Self {
        Self { image, sampling: Rc::new(Cell::new(sampling)) }
    }

    /// Black at the bottom left corner.
    pub fn chess(width: u32, height: u32, tile: u32) -> Self {
        let image = Image::from_fn(width, height, |x, y| {
            let level = if (x / tile + (height - 1 - y) / tile) % 2 == 1 { 255 } else { 0 };
            [level, level, level, 255]
        });
        Self::new(image, Sampling::DEFAULT)
    }
}
