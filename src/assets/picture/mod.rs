//! Image files. Whatever a file stores, the result is RGBA with straight alpha: bytes, and floats if it has more.

mod cube;
mod encode;
mod exr;
mod ktx;
mod tiff;

use std::io::Cursor;
use std::path::Path;

use glam::Vec4;
use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Rgba32FImage, RgbaImage,
};

pub(crate) use self::cube::{cube_of_faces, cube_of_panorama};
pub(crate) use self::encode::{Format, encode, png_encoder, rgb_bytes};
use crate::base::{Color, Diagnostic, Encoding, Floats, Image, Limit, Limits, Lint, Result, contained};

#[derive(Clone)]
pub(crate) struct Picture {
    pub image: Image,
    /// Why the image may not be what the file was meant to show.
    pub doubt: Option<String>,
}

impl Picture {
    pub fn warning(&self, path: &Path) -> Option<Diagnostic> {
        self.doubt
            .as_ref()
            .map(|doubt| Diagnostic::warning(Lint::ImageDetail, format!("`{}`: {doubt}", path.display())))
    }
}

/// What a picture may take.
#[derive(Clone, Copy)]
struct Room<'a> {
    limits: &'a Limits,
    /// Bounds the width and height.
    limit: Limit,
}

impl Room<'_> {
    /// `bytes` is what the decoder needs beside the result.
    fn check(self, width: u64, height: u64, bytes: u64) -> Result<()> {
        self.limits.check_pixels(self.limit, width, height)?;
        self.limits.check_memory(bytes)?;
        if width == 0 || height == 0 { Err(Diagnostic::new("the image has no pixels")) } else { Ok(()) }
    }

    /// A picture with more than eight bits, if there is room for them.
    fn ranged(
        self,
        [width, height]: [u32; 2],
        encoding: Encoding,
        orientation: Option<Orientation>,
        pixel: impl Fn(u32, u32) -> Vec4,
    ) -> Picture {
        let values = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).map(|(x, y)| pixel(x, y));
        if self.limits.check_memory(40 * u64::from(width) * u64::from(height)).is_err() {
            let bytes = values.flat_map(|value| Color(encoding.convert(value, Encoding::Srgb)).to_bytes()).collect();
            let doubt = "only eight bits a channel fit into the memory limit, so values above 1 are cut off".to_owned();
            return Picture { image: upright(width, height, bytes, orientation), doubt: Some(doubt) };
        }
        // One that is no number would spread through every filter.
        let levels = values
            .flat_map(|value| value.to_array())
            .map(|level| if level.is_nan() { 0.0 } else { level.clamp(f32::MIN, f32::MAX) });
        let mut image = DynamicImage::from(Rgba32FImage::from_raw(width, height, levels.collect()).unwrap_or_default());
        image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
        let size = [image.width(), image.height()];
        let values = image.into_rgba32f().pixels().map(|pixel| pixel.0.into()).collect();
        Picture { image: Image::from_floats(size, Floats { values, encoding }), doubt: None }
    }
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("the file is damaged or cut off ({cause})"))
}

fn unsupported(what: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(format!("this kind of image is not supported ({what})")).hint("convert it to PNG")
}

fn failed(error: ImageError) -> Diagnostic {
    if matches!(error, ImageError::Unsupported(_)) { unsupported(error) } else { damaged(error) }
}

/// The content tells the format; `path` is for messages, and for TGA, which has no signature.
pub(crate) fn decode(bytes: &[u8], path: &Path, limits: &Limits, limit: Limit) -> Result<Picture> {
    let room = Room { limits, limit };
    let by_name = || ImageFormat::from_path(path).ok().filter(|format| *format == ImageFormat::Tga);
    let outcome = contained("the file is damaged", || {
        match image::guess_format(bytes).ok().filter(ImageFormat::reading_enabled).or_else(by_name) {
            Some(ImageFormat::OpenExr) => exr::decode(bytes, room),
            Some(ImageFormat::Tiff) => tiff::decode(bytes, room),
            _ if bytes.starts_with(b"II+\0") || bytes.starts_with(b"MM\0+") => tiff::decode(bytes, room),
            _ if bytes.starts_with(ktx::SIGNATURE) => ktx::decode(bytes, room),
            Some(ImageFormat::Jpeg) if !jpeg_is_whole(bytes) => Err(Diagnostic::new("the JPEG is cut off")),
            Some(format) => decode_common(bytes, format, room),
            None => Err(Diagnostic::new(if bytes.is_empty() {
                "the file is empty"
            } else {
                "this is not a known kind of image"
            })
            .hint("use PNG, JPEG, GIF, WebP, BMP, TGA, TIFF, PNM, QOI, HDR or EXR")),
        }
    });
    outcome.map_err(|error| error.within(format!("cannot load `{}`", path.display())))
}

fn decode_common(bytes: &[u8], format: ImageFormat, room: Room) -> Result<Picture> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut bounds = image::Limits::no_limits();
    bounds.max_alloc = Some(room.limits.memory_mib.saturating_mul(1 << 20));
    reader.limits(bounds);
    let mut decoder = reader.into_decoder().map_err(failed)?;
    let (width, height) = decoder.dimensions();
    room.check(width.into(), height.into(), decoder.total_bytes())?;
    let orientation = decoder.orientation().ok();
    let stored = DynamicImage::from_decoder(decoder).map_err(failed)?;
    let level_bytes = stored.color().bytes_per_pixel() / stored.color().channel_count();
    if level_bytes == 2 {
        let levels = stored.into_rgba16();
        return Ok(room.ranged([width, height], Encoding::Srgb, orientation, |x, y| {
            Vec4::from(levels.get_pixel(x, y).0.map(f32::from)) / 65_535.0
        }));
    } else if level_bytes == 4 {
        let light = stored.into_rgba32f();
        return Ok(room.ranged([width, height], Encoding::Light, orientation, |x, y| light.get_pixel(x, y).0.into()));
    }
    let mut rgba = stored.into_rgba8().into_raw();
    let pixels = rgba.as_chunks_mut::<4>().0;
    // In these two formats the fourth byte is often mere padding.
    if matches!(format, ImageFormat::Tga | ImageFormat::Bmp) && pixels.iter().all(|pixel| pixel[3] == 0) {
        pixels.iter_mut().for_each(|pixel| pixel[3] = 255);
    } else if format == ImageFormat::Tga && tga_is_premultiplied(bytes) {
        pixels.iter_mut().for_each(|pixel| *pixel = Color(unmultiplied(Color::from_bytes(*pixel).0)).to_bytes());
    }
    Ok(Picture { image: upright(width, height, rgba, orientation), doubt: None })
}

/// Light without coverage has no straight form, and keeps its colour.
fn unmultiplied(color: Vec4) -> Vec4 {
    if color.w > 0.0 && color.w < 1.0 { (color / color.w).with_w(color.w) } else { color }
}

fn upright(width: u32, height: u32, rgba: Vec<u8>, orientation: Option<Orientation>) -> Image {
    let mut image = DynamicImage::from(RgbaImage::from_raw(width, height, rgba).unwrap_or_default());
    image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Image::new(image.width(), image.height(), image.into_bytes())
}

/// Every frame of a GIF or an APNG, one at a time; any other image is one frame.
pub(crate) fn decode_frames<'a>(
    bytes: &'a [u8],
    path: &'a Path,
    limits: &Limits,
) -> Result<Box<dyn Iterator<Item = Result<Image>> + 'a>> {
    let first = decode(bytes, path, limits, Limit::ImageSize)?.image;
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
            .map_err(|error| failed(error).within(format!("cannot load `{}`", path.display())))
    })))
}

/// The decoder fills the rest of a cut-off JPEG with grey, so look for the end marker after the first scan.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    let mut at = 2;
    while let Some(&[0xff, marker, high, low]) = bytes.get(at..at + 4).filter(|segment| segment[1] != 0xda) {
        at += if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
    }
    bytes.get(at..).is_some_and(|scans| scans.windows(2).any(|pair| pair == [0xff, 0xd9]))
}

/// The footer leads to the extension area, whose last byte says what alpha means.
fn tga_is_premultiplied(bytes: &[u8]) -> bool {
    let footer = bytes.last_chunk::<26>().filter(|footer| footer.ends_with(b"TRUEVISION-XFILE.\0"));
    let area = footer.and_then(|footer| footer.first_chunk()).map(|offset| u32::from_le_bytes(*offset) as usize);
    area.is_some_and(|area| area > 0 && bytes.get(area.saturating_add(494)) == Some(&4))
}
