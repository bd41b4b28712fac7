//! File formats, and single pictures in them.

use std::io::Cursor;
use std::path::Path;

use image::{ExtendedColorType, ImageEncoder};

use super::exr::{EXR_ALPHA_ATTRIBUTE, EXR_RAW_ALPHA, EXR_SOURCE_ATTRIBUTE, EXR_SOURCES};

use crate::base::{Diagnostic, Encoding, Image, Named, Result, World, extension_of, named_enum};

const JPEG_QUALITY: u8 = 92;

named_enum! {
    pub(crate) enum Format: "file extension" {
        Png = "png",
        Jpeg = "jpg" | "jpeg",
        WebP = "webp",
        Exr = "exr",
        Gif = "gif",
        Apng = "apng",
        Mp4 = "mp4",
        WebM = "webm",
    }
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Self::from_name(&extension_of(path))
            .map_err(|error| error.within(format!("cannot tell the format of `{}`", path.display())))
    }

    /// For a file that holds one picture.
    pub fn of_still(path: &Path) -> Result<Self> {
        let unfit = || {
            Diagnostic::new(format!("`{}` does not have the format of one picture", path.display()))
                .hint("use png, jpg, webp or exr")
        };
        Self::of(path).ok().filter(|format| !format.is_animation()).ok_or_else(unfit)
    }

    pub fn is_animation(self) -> bool {
        matches!(self, Self::Gif | Self::Apng | Self::Mp4 | Self::WebM)
    }

    pub fn holds_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Mp4)
    }

    pub fn check_size(self, [width, height]: [u32; 2]) -> Result<()> {
        let most = match self {
            Self::WebP => 16_383,
            Self::Jpeg | Self::Gif => 65_535,
            _ => u32::MAX,
        };
        let error = || {
            Diagnostic::new(format!("a {self} file can be at most {most} pixels wide and high, not {width}x{height}"))
        };
        (width.max(height) <= most).then_some(()).ok_or_else(error)
    }
}

pub(crate) fn rgb_bytes(image: &Image) -> Vec<u8> {
    let mut rgb = vec![0; image.pixels().len() * 3];
    drop_alpha(image.pixels(), &mut rgb);
    rgb
}

fn drop_alpha(pixels: &[[u8; 4]], rgb: &mut [u8]) {
    let ((blocks, rest), (packed, tail)) = (pixels.as_chunks::<16>(), rgb.as_chunks_mut::<48>());
    for (block, packed) in blocks.iter().zip(packed) {
        // Differences between rows are mostly zeros.
        if block.as_flattened().iter().fold(0, |any, byte| any | byte) == 0 {
            *packed = [0; 48];
            continue;
        }
        // Four pixels at a time, as words: several times faster than byte by byte.
        for (quad, triple) in block.as_chunks::<4>().0.iter().zip(packed.as_chunks_mut::<12>().0) {
            let [a, b, c, d] = quad.map(|pixel| u32::from_le_bytes(pixel) & 0xff_ffff);
            *triple = bytemuck::cast([a | b << 24, b >> 8 | c << 16, c >> 16 | d << 8].map(u32::to_le));
        }
    }
    tail.chunks_mut(3).zip(rest).for_each(|(rgb, pixel)| rgb.copy_from_slice(&pixel[..3]));
}

pub(crate) fn png_encoder<W: std::io::Write>(
    sink: W,
    [width, height]: [u32; 2],
    alpha: bool,
) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(sink, width, height);
    encoder.set_color(if alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    encoder
}

/// The encoder's own way with rows would copy each twice more.
fn write_png(image: &Image, alpha: bool, bytes: &mut Vec<u8>) -> Result<(), png::EncodingError> {
    const FILTER_UP: u8 = 2;
    let width = image.width() as usize;
    let (mut compressor, zeros) = (fdeflate::Compressor::new(Vec::new())?, vec![0; 4 * width]);
    let mut line = vec![FILTER_UP; 1 + width * if alpha { 4 } else { 3 }];
    let (rows, mut differences) = (image.as_bytes().chunks(4 * width), zeros.clone());
    for (row, above) in rows.clone().zip([&zeros[..]].into_iter().chain(rows)) {
        let place = if alpha { &mut line[1..] } else { &mut differences[..] };
        place.iter_mut().zip(row.iter().zip(above)).for_each(|(place, (own, above))| *place = own.wrapping_sub(*above));
        if !alpha {
            drop_alpha(differences.as_chunks().0, &mut line[1..]);
        }
        compressor.write_data(&line)?;
    }
    let mut file = png_encoder(bytes, image.size(), alpha).write_header()?;
    compressor.finish()?.chunks(1 << 20).try_for_each(|part| file.write_chunk(png::chunk::IDAT, part))?;
    file.finish()
}

/// Linear light, premultiplied as the format asks; a raw framebuffer stays as it is.
fn write_exr(image: &Image, bytes: &mut Vec<u8>) -> exr::error::UnitResult {
    use exr::prelude::{AttributeValue, SpecificChannels, Vec2, WritableImage};
    let size = Vec2(image.width() as usize, image.height() as usize);
    let pixel = |place: Vec2<usize>| {
        let light = image.encoding().convert(image.value(place.flat_index_for_size(size)), Encoding::Light);
        <(f32, f32, f32, f32)>::from(if image.is_raw() { light } else { (light * light.w).with_w(light.w) })
    };
    let mut file = exr::image::Image::from_channels(size, SpecificChannels::rgba(pixel));
    let meaning = if image.is_raw() { EXR_RAW_ALPHA } else { "premultiplied" };
    file.layer_data.attributes.other.insert(EXR_ALPHA_ATTRIBUTE.into(), AttributeValue::Text(meaning.into()));
    for (_, name) in EXR_SOURCES.iter().filter(|(encoding, _)| *encoding == image.encoding()) {
        file.layer_data.attributes.other.insert(EXR_SOURCE_ATTRIBUTE.into(), AttributeValue::Text((*name).into()));
    }
    file.write().to_buffered(Cursor::new(bytes))
}

/// `alpha` says whether to keep the alpha channel.
pub(crate) fn encode(image: &Image, format: Format, alpha: bool) -> Result<Vec<u8>> {
    format.check_size(image.size())?;
    let (alpha, [width, height]) = (alpha && format.holds_alpha(), image.size());
    let pixels = || if alpha { std::borrow::Cow::Borrowed(image.as_bytes()) } else { rgb_bytes(image).into() };
    let kind = if alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
    let mut bytes = Vec::new();
    let outcome: Result<(), Box<dyn std::error::Error>> = match format {
        Format::Png => write_png(image, alpha, &mut bytes).map_err(Into::into),
        Format::Jpeg => image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
            .write_image(&pixels(), width, height, kind)
            .map_err(Into::into),
        Format::WebP => image::codecs::webp::WebPEncoder::new_lossless(&mut bytes)
            .write_image(&pixels(), width, height, kind)
            .map_err(Into::into),
        Format::Exr => write_exr(image, &mut bytes).map_err(Into::into),
        _ => {
            return Err(
                Diagnostic::new(format!("one picture cannot be saved as {format}")).hint("use png, jpg, webp or exr")
            );
        }
    };
    outcome
        .map(|()| bytes)
        .map_err(|error| Diagnostic::output(format!("the picture cannot be encoded as {format}: {error}")))
}

impl Image {
    /// In the format that the extension names.
    pub(crate) fn save_to(&self, world: &dyn World, path: &Path) -> Result<()> {
        world.write(path, &encode(self, Format::of_still(path)?, self.has_alpha())?)
    }
}
