//! Images bound for sampling.

use std::rc::Rc;
use std::sync::Arc;

use super::{Attachment, Shared, Target};
use crate::base::{Image, Span, named_enum};

pub(crate) const TEXTURE_UNITS: usize = 8;
/// Without a shader, these first units multiply the colour.
pub(crate) const MODULATING_UNITS: usize = 2;
/// Where an effect finds the picture's depth.
pub(crate) const DEPTH_UNIT: usize = 7;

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
    pub const CLAMPED: Self = Self { wrap: [Wrap::Clamp; 2], ..Self::DEFAULT };
    pub const ALL_LEVELS: Self = Self { mipmaps: true, ..Self::CLAMPED };
    /// Between the depths of two surfaces there is nothing.
    pub const DEPTH: Self = Self { minify: Filter::Nearest, magnify: Filter::Nearest, ..Self::CLAMPED };
}

/// Where a texture's texels come from.
#[derive(Clone, Debug)]
pub(crate) enum Texels {
    Image(Image),
    /// +x, −x, +y, −y, +z, −z: squares of one size.
    Cube(Arc<[Image; 6]>),
    /// Six faces for each mipmap level of an environment.
    Blurred(Arc<[Image]>),
    /// What passes have drawn into a target; without one, the picture so far.
    Drawn(Option<Target>, Attachment),
}

impl Texels {
    pub fn images(&self) -> &[Image] {
        match self {
            Self::Image(image) => std::slice::from_ref(image),
            Self::Cube(faces) => &faces[..],
            Self::Blurred(faces) => faces,
            Self::Drawn(..) => &[],
        }
    }

    pub fn target(&self) -> Option<&Target> {
        if let Self::Drawn(target, _) = self { target.as_ref() } else { None }
    }

    pub fn is_cube(&self) -> bool {
        matches!(self, Self::Cube(_) | Self::Blurred(_)) || self.target().is_some_and(|target| target.shape().is_cube)
    }

    pub fn has_alpha(&self) -> bool {
        match self {
            Self::Drawn(Some(target), Attachment::Color(_)) => target.is_translucent(),
            _ => self.images().iter().any(Image::has_alpha),
        }
    }

    pub fn size(&self, picture: [u32; 2]) -> [u32; 2] {
        self.images().first().map(Image::size).or(self.target().map(|target| target.size(picture))).unwrap_or(picture)
    }

    /// Tells it from all others, for as long as it lives.
    pub fn identity(&self) -> (usize, Option<Attachment>) {
        match self {
            Self::Image(image) => (image.address(), None),
            Self::Cube(faces) => (Arc::as_ptr(faces).addr(), None),
            Self::Blurred(faces) => (Arc::as_ptr(faces).addr(), None),
            Self::Drawn(target, attachment) => {
                (target.as_ref().map_or(0, |target| target.key().address()), Some(*attachment))
            }
        }
    }
}

/// A texture on a unit.
#[derive(Clone, Debug)]
pub(crate) struct BoundTexture {
    pub texels: Texels,
    pub sampling: Sampling,
    /// Where it was bound.
    pub span: Option<Span>,
}

pub(crate) struct TextureData {
    pub texels: Texels,
    pub sampling: Sampling,
    /// Alpha stays 1, whatever is drawn into it.
    pub is_opaque: bool,
}

/// A shared handle: a change shows wherever the texture is used.
#[derive(Clone)]
pub(crate) struct Texture(pub Rc<Shared<TextureData>>);

impl PartialEq for Texture {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Texture {
    /// As it is now.
    pub fn bound_at(&self, span: &Option<Span>) -> BoundTexture {
        BoundTexture { texels: self.texels(), sampling: self.sampling(), span: span.clone() }
    }

    pub fn new(texels: Texels, sampling: Sampling) -> Self {
        Self(Rc::new(Shared::new(TextureData { texels, sampling, is_opaque: false })))
    }

    pub fn of(image: Image) -> Self {
        Self::new(Texels::Image(image), Sampling::DEFAULT)
    }

    pub fn texels(&self) -> Texels {
        self.0.borrow().texels.clone()
    }

    pub fn sampling(&self) -> Sampling {
        self.0.borrow().sampling
    }

    /// Black at the bottom left corner.
    pub fn chess(width: u32, height: u32, tile: u32) -> Self {
        let image = Image::from_fn(width, height, |x, y| {
            let level = if (x / tile + (height - 1 - y) / tile) % 2 == 1 { 255 } else { 0 };
            [level, level, level, 255]
        });
        Self::of(image)
    }
}
