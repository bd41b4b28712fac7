//! Pictures in memory.

use std::sync::{Arc, OnceLock};

use glam::Vec4;

use super::color::{Color, ColorSpace};

/// What an image's floats stand for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// Colours as scripts write them, and as bytes hold them.
    Srgb,
    Light,
    /// No colours, so nothing converts them.
    Numbers,
}

impl Encoding {
    /// Of the values that are blended in `space`.
    pub fn of(space: ColorSpace) -> Self {
        if space == ColorSpace::Linear { Self::Light } else { Self::Srgb }
    }

    pub fn convert(self, value: Vec4, to: Self) -> Vec4 {
        match (self, to) {
            (Self::Srgb, Self::Light) => ColorSpace::Linear.decode(Color(value)),
            (Self::Light, Self::Srgb) => ColorSpace::Linear.encode(value).0,
            _ => value,
        }
    }
}

/// An image's pixels with all their range and precision.
#[derive(Clone)]
pub(crate) struct Floats {
    pub values: Vec<Vec4>,
    pub encoding: Encoding,
}

/// An immutable picture: 8-bit RGBA, rows from the top. Clones share the pixels.
#[derive(Clone)]
pub struct Image(Arc<Pixels>);

#[derive(Clone)]
struct Pixels {
    width: u32,
    height: u32,
    rgba: Vec<u8>,
    /// Where the bytes are only what a screen can show.
    floats: Option<Floats>,
    /// Alpha is whatever a framebuffer held, and not straight coverage.
    is_raw: bool,
    has_alpha: OnceLock<bool>,
    exceeds_alpha: OnceLock<bool>,
}

impl Image {
    pub(crate) fn new(width: u32, height: u32, rgba: Vec<u8>) -> Self {
        debug_assert_eq!(rgba.len(), width as usize * height as usize * 4);
        Self(Arc::new(Pixels {
            width,
            height,
            rgba,
            floats: None,
            is_raw: false,
            has_alpha: OnceLock::new(),
            exceeds_alpha: OnceLock::new(),
        }))
    }

    pub(crate) fn from_fn(width: u32, height: u32, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let mut rgba = Vec::with_capacity(width as usize * height as usize * 4);
        for y in 0..height {
            (0..width).for_each(|x| rgba.extend(pixel(x, y)));
        }
        Self::new(width, height, rgba)
    }

    pub(crate) fn from_floats([width, height]: [u32; 2], floats: Floats) -> Self {
        let bytes =
            floats.values.iter().flat_map(|value| Color(floats.encoding.convert(*value, Encoding::Srgb)).to_bytes());
        Self::new(width, height, bytes.collect()).with_floats(Some(floats))
    }

    pub(crate) fn with_floats(mut self, floats: Option<Floats>) -> Self {
        Arc::make_mut(&mut self.0).floats = floats;
        self
    }

    pub(crate) fn floats(&self) -> Option<&Floats> {
        self.0.floats.as_ref()
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.floats().map_or(Encoding::Srgb, |floats| floats.encoding)
    }

    /// The pixel with this index, as exactly as it is known.
    pub(crate) fn value(&self, index: usize) -> Vec4 {
        self.floats().map_or_else(|| Color::from_bytes(self.pixels()[index]).0, |floats| floats.values[index])
    }

    pub(crate) fn memory(&self) -> usize {
        self.0.rgba.len() + self.floats().map_or(0, |floats| size_of_val(&floats.values[..]))
    }

    pub(crate) fn map(&self, change: impl Fn([u8; 4]) -> [u8; 4]) -> Self {
        Self::new(self.width(), self.height(), self.pixels().iter().copied().flat_map(change).collect())
    }

    /// Clones keep the pixels that they had.
    pub(crate) fn set_pixel(&mut self, x: u32, y: u32, color: Color) {
        let (index, pixels) = (y as usize * self.width() as usize + x as usize, Arc::make_mut(&mut self.0));
        let mut shown = color;
        if let Some(floats) = &mut pixels.floats {
            (floats.values[index], shown) = (color.0, Color(floats.encoding.convert(color.0, Encoding::Srgb)));
        }
        pixels.rgba[4 * index..][..4].copy_from_slice(&shown.to_bytes());
        (pixels.has_alpha, pixels.exceeds_alpha) = Default::default();
    }

    /// With so many rows of zeros above it.
    pub(crate) fn heightened(&self, rows: u32) -> Self {
        Self::new(
            self.width(),
            self.height() + rows,
            [&vec![0; 4 * (self.width() * rows) as usize], self.as_bytes()].concat(),
        )
    }

    pub(crate) fn marked_raw(mut self, is_raw: bool) -> Self {
        Arc::make_mut(&mut self.0).is_raw = is_raw;
        self
    }

    pub(crate) fn is_raw(&self) -> bool {
        self.0.is_raw
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.0.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// Four bytes a pixel, without padding.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.rgba
    }

    /// The pixel `x` from the left and `y` from the top, if the image has it.
    pub fn pixel(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        (x < self.width() && y < self.height()).then(|| self.pixels()[y as usize * self.width() as usize + x as usize])
    }

    /// The same pixel with the range and precision of the framebuffer or the file that it came from.
    pub fn color(&self, x: u32, y: u32) -> Option<Color> {
        self.pixel(x, y).map(|_| Color(self.value(y as usize * self.width() as usize + x as usize)))
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        [self.width(), self.height()]
    }

    pub(crate) fn pixels(&self) -> &[[u8; 4]] {
        self.0.rgba.as_chunks().0
    }

    /// Identifies the content for as long as a clone lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn has_alpha(&self) -> bool {
        *self.0.has_alpha.get_or_init(|| self.pixels().iter().fold(255, |all, pixel| all & pixel[3]) != 255)
    }

    /// Whether some pixel is brighter than a premultiplied one can be.
    pub(crate) fn exceeds_alpha(&self) -> bool {
        let exceeds = |pixel: &[u8; 4]| super::color::exceeds_alpha(Color::from_bytes(*pixel).0);
        *self.0.exceeds_alpha.get_or_init(|| self.pixels().iter().any(exceeds))
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Image({}x{})", self.width(), self.height())
    }
}
