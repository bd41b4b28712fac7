//! Image files.

use std::io::Cursor;
use std::path::Path;

use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::diagnostic::{Diagnostic, Result};
use crate::guard::contained;
use crate::image::Image;
use crate::limits::{Limit, Limits};
use crate::scene::ColorSpace;

/// The content tells the format; `path` is for messages, and for TGA, which has no signature.
pub(crate) fn decode(bytes: &[u8], path: &Path, limits: &Limits, limit: Limit) -> Result<Image> {
    let outcome = contained("the file is damaged", || {
        let failed = |error: image::ImageError| Diagnostic::new(format!("the file is damaged or cut off ({error})"));
        let format = image::guess_format(bytes)
            .ok()
            .or(ImageFormat::from_path(path).ok().filter(|format| *format == ImageFormat::Tga));
        let format = format.filter(ImageFormat::reading_enabled).ok_or_else(|| {
            Diagnostic::new(if bytes.is_empty() { "the file is empty" } else { "this is not a known kind of image" })
                .hint("use PNG, JPEG, GIF, WebP, BMP, TGA, TIFF, PNM, QOI, HDR or EXR")
        })?;
        if format == ImageFormat::Jpeg && !jpeg_is_whole(bytes) {
            return Err(Diagnostic::new("the JPEG is cut off"));
        }
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut bounds = image::Limits::no_limits();
        bounds.max_alloc = Some(limits.memory_mib.saturating_mul(1 << 20));
        reader.limits(bounds);
        let mut decoder = reader.into_decoder().map_err(failed)?;
        let (width, height) = decoder.dimensions();
        limits.check_pixels(limit, width.into(), height.into())?;
        limits.check_memory(decoder.total_bytes())?;
        if width == 0 || height == 0 {
            return Err(Diagnostic::new("the image has no pixels"));
        }
        let orientation = decoder.orientation();
        let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
        orientation.into_iter().for_each(|orientation| image.apply_orientation(orientation));
        Ok(Image::new(image.width(), image.height(), stored_bytes(image)))
    });
    outcome.map_err(|error| error.within(format!("cannot load `{}`", path.display())))
}

/// Every frame of a GIF or an APNG, one at a time; any other image is one frame.
pub(crate) fn decode_frames<'a>(
    bytes: &'a [u8],
    path: &'a Path,
    limits: &Limits,
) -> Result<Box<dyn Iterator<Item = Result<Image>> + 'a>> {
    let first = decode(bytes, path, limits, Limit::ImageSize)?;
    let failed = move |error| {
        Diagnostic::new(format!("cannot load `{}`: the file is damaged or cut off ({error})", path.display()))
    };
    let animated =
        || PngDecoder::new(Cursor::new(bytes)).ok().filter(|png| png.is_apng().unwrap_or(false))?.apng().ok();
    let frames = match (GifDecoder::new(Cursor::new(bytes)), animated()) {
        (Ok(gif), _) => gif.into_frames(),
        (_, Some(apng)) => apng.into_frames(),
        _ => return Ok(Box::new(std::iter::once(Ok(first)))),
    };
    Ok(Box::new(frames.map(move |frame| {
        frame
            .map(|frame| Image::new(frame.buffer().width(), frame.buffer().height(), frame.into_buffer().into_raw()))
            .map_err(failed)
    })))
}

/// Floating-point images hold linear light.
fn stored_bytes(image: DynamicImage) -> Vec<u8> {
    match image {
        DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_) => image
            .into_rgba32f()
            .pixels()
            .flat_map(|pixel| ColorSpace::Linear.encode(pixel.0.into()).to_bytes())
            .collect(),
        _ => image.into_rgba8().into_raw(),
    }
}

/// The decoder fills the rest of a cut-off JPEG with grey, so look for the end marker after the first scan.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[0xff, marker, high, low]) = bytes.get(at..at + 4).filter(|segment| segment[1] != 0xda) {
        at += if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
    }
    bytes.get(at..).is_some_and(|scans| scans.windows(2).any(|pair| pair == [0xff, 0xd9]))
}
