//! TIFF. The library unpacks the samples; what they mean is worked out here, because it knows only some meanings.

use std::borrow::Cow;
use std::io::Cursor;

use glam::{Vec3, Vec4};
use image::metadata::Orientation;
use tiff::decoder::{BufferLayoutPreference, Decoder, DecodingResult};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::{Picture, Room, damaged, unmultiplied, unsupported, upright};
use crate::base::{Color, Diagnostic, Encoding, Result};

// Values of the tags `PhotometricInterpretation` and `ExtraSamples`.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;
const PREMULTIPLIED_ALPHA: u16 = 1;
/// A value of `FillOrder`, as fax software writes it.
const LOWEST_BIT_FIRST: u16 = 2;

fn failed(error: TiffError) -> Diagnostic {
    if let TiffError::UnsupportedError(what) = error { unsupported(what) } else { damaged(error) }
}

fn open<'a>(bytes: &'a [u8], room: Room) -> Result<Decoder<Cursor<&'a [u8]>>> {
    let mut limits = tiff::decoder::Limits::default();
    let most = usize::try_from(room.limits.memory_mib.saturating_mul(1 << 20)).unwrap_or(usize::MAX);
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (most, most);
    Ok(Decoder::new(Cursor::new(bytes)).map_err(failed)?.with_limits(limits))
}

/// The same file, claiming to be plain grey. `directory` is where its first picture's tags are.
fn as_grey(bytes: &[u8], directory: usize) -> Option<Vec<u8>> {
    let in_order = |number: u16| if bytes.starts_with(b"II") { number.to_le_bytes() } else { number.to_be_bytes() };
    let is_big = bytes.get(2..4)? == in_order(43);
    let (first_entry, entry_length, value_at) = if is_big { (8, 20, 12) } else { (2, 12, 8) };
    let wanted = [in_order(Tag::PhotometricInterpretation.to_u16()), in_order(tiff::tags::Type::SHORT.to_u16())];
    let mut patched = bytes.to_vec();
    let mut entries = patched.get_mut(directory + first_entry..)?.chunks_exact_mut(entry_length);
    entries.find(|entry| entry.starts_with(wanted.as_flattened()))?[value_at..][..2]
        .copy_from_slice(&in_order(BLACK_IS_ZERO));
    Some(patched)
}

/// Turns every byte of the picture's data around.
fn reverse_bits(bytes: &mut [u8], decoder: &mut Decoder<Cursor<&[u8]>>) {
    let mut list = |tag| decoder.find_tag_unsigned_vec::<u64>(tag).ok().flatten().unwrap_or_default();
    let starts = [list(Tag::StripOffsets), list(Tag::TileOffsets)].concat();
    let mut chunks: Vec<_> =
        starts.into_iter().zip([list(Tag::StripByteCounts), list(Tag::TileByteCounts)].concat()).collect();
    chunks.sort_unstable();
    // Chunks may share their bytes.
    let mut done = 0;
    for (start, length) in chunks {
        let [start, end] = [start, start.saturating_add(length)].map(|at| at.clamp(done, bytes.len() as u64));
        bytes[start as usize..end as usize].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        done = end;
    }
}

pub(super) fn decode(bytes: &[u8], room: Room) -> Result<Picture> {
    let mut decoder = open(bytes, room)?;
    let mut list = |tag| decoder.find_tag_unsigned_vec::<u16>(tag).ok().flatten().unwrap_or_default();
    let [meaning, extra, orientation, palette, count, fill_order] = [
        Tag::PhotometricInterpretation,
        Tag::ExtraSamples,
        Tag::Orientation,
        Tag::ColorMap,
        Tag::SamplesPerPixel,
        Tag::FillOrder,
    ]
    .map(&mut list);
    let meaning = meaning.first().copied().unwrap_or(BLACK_IS_ZERO);
    // The library garbles a picture of which it drops a channel, but it drops none of a grey one.
    let with_spare_channels =
        decoder.colortype().ok().filter(|kind| count.first().is_some_and(|count| *count > kind.num_samples()));
    let directory =
        decoder.ifd_pointer().filter(|_| [WHITE_IS_ZERO, PALETTE].contains(&meaning) || with_spare_channels.is_some());
    let mut plain = match directory {
        Some(directory) => {
            Cow::Owned(as_grey(bytes, directory.0 as usize).ok_or_else(|| damaged("its tags are out of place"))?)
        }
        None => Cow::Borrowed(bytes),
    };
    if fill_order == [LOWEST_BIT_FIRST] {
        reverse_bits(plain.to_mut(), &mut decoder);
    }
    let mut decoder = open(&plain, room)?;
    let ((width, height), kind) = (decoder.dimensions().map_err(failed)?, decoder.colortype().map_err(failed)?);
    room.check(width.into(), height.into(), decoder.image_buffer_layout().map_err(failed)?.complete_len as u64)?;
    let mut data = DecodingResult::U8(Vec::new());
    let layout = decoder.read_image_to_buffer(&mut data).map_err(failed)?;
    let samples = Samples { data, layout, bits: kind.bit_depth().into(), count: kind.num_samples().into() };

    let kind = with_spare_channels.unwrap_or(kind);
    let colors = match kind {
        _ if !matches!(samples.bits, 1 | 2 | 4 | 8 | 16 | 32 | 64) => {
            return Err(unsupported(format!("{} bits to a sample", samples.bits)));
        }
        ColorType::Gray(_) | ColorType::GrayA(_) | ColorType::Multiband { .. } => 1,
        ColorType::RGB(_) | ColorType::RGBA(_) | ColorType::YCbCr(_) => 3,
        ColorType::CMYK(_) | ColorType::CMYKA(_) => 4,
        other => return Err(unsupported(format!("{other:?}"))),
    };
    let has_alpha = usize::from(kind.num_samples()) > colors && (colors > 1 || extra.first() != Some(&0));
    let is_light = matches!(samples.data, DecodingResult::F16(_) | DecodingResult::F32(_) | DecodingResult::F64(_));
    // Some writers put 8-bit levels into the palette's 16 bits.
    let palette_white = if palette.iter().all(|level| *level < 256) { 255.0 } else { 65_535.0 };
    let pixel = |x, y| {
        let level = |index| samples.level(x, y, index);
        let three = || Vec3::from([0, 1, 2].map(level));
        let rgb = match (meaning, kind) {
            (PALETTE, _) => {
                let index = (level(0) * (2f32.powi(samples.bits as i32) - 1.0)).round() as usize;
                Vec3::from([0, 1, 2].map(|third| {
                    palette
                        .get(third * (palette.len() / 3) + index)
                        .map_or(0.0, |level| f32::from(*level) / palette_white)
                }))
            }
            (WHITE_IS_ZERO, _) => Vec3::splat(1.0 - level(0)),
            (_, ColorType::YCbCr(_)) => from_luma_and_chroma(three()),
            _ if colors == 4 => (1.0 - three()) * (1.0 - level(3)),
            _ if colors == 3 => three(),
            _ => Vec3::splat(level(0)),
        };
        let color: Vec4 = rgb.extend(if has_alpha { level(colors) } else { 1.0 });
        if extra.first() == Some(&PREMULTIPLIED_ALPHA) { unmultiplied(color) } else { color }
    };
    let orientation = orientation.first().and_then(|tag| Orientation::from_exif(*tag as u8));
    if samples.bits > 8 {
        let encoding = if is_light { Encoding::Light } else { Encoding::Srgb };
        return Ok(room.ranged([width, height], encoding, orientation, |x, y| pixel(x as usize, y as usize)));
    }
    let rgba = (0..height as usize)
        .flat_map(|y| (0..width as usize).flat_map(move |x| Color(pixel(x, y)).to_bytes()))
        .collect();
    Ok(Picture { image: upright(width, height, rgba, orientation), doubt: None })
}

/// As JPEG defines it.
fn from_luma_and_chroma(stored: Vec3) -> Vec3 {
    let (blue, red) = (stored.y - 128.0 / 255.0, stored.z - 128.0 / 255.0);
    stored.x + Vec3::new(1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue)
}

struct Samples {
    data: DecodingResult,
    layout: BufferLayoutPreference,
    bits: usize,
    /// In one pixel.
    count: usize,
}

impl Samples {
    /// From 0 to 1, unless the samples are floats.
    fn level(&self, x: usize, y: usize, index: usize) -> f32 {
        let [row, plane] = [self.layout.row_stride, self.layout.plane_stride].map(|bytes| bytes.map_or(0, usize::from));
        let (plane_start, in_row) =
            if self.layout.planes > 1 { (index * plane, x) } else { (0, x * self.count + index) };
        let bit = 8 * (plane_start + y * row) + in_row * self.bits;
        let at = bit / self.bits.max(8);
        let (value, white) = match &self.data {
            DecodingResult::U8(bytes) => {
                let white = u8::MAX >> (8 - self.bits);
                (((bytes[at] >> (8 - self.bits - bit % 8)) & white).into(), white.into())
            }
            DecodingResult::U16(values) => (values[at].into(), u16::MAX.into()),
            DecodingResult::U32(values) => (values[at] as f32, u32::MAX as f32),
            DecodingResult::U64(values) => (values[at] as f32, u64::MAX as f32),
            DecodingResult::I8(values) => (values[at].into(), i8::MAX.into()),
            DecodingResult::I16(values) => (values[at].into(), i16::MAX.into()),
            DecodingResult::I32(values) => (values[at] as f32, i32::MAX as f32),
            DecodingResult::I64(values) => (values[at] as f32, i64::MAX as f32),
            DecodingResult::F16(values) => (values[at].to_f32(), 1.0),
            DecodingResult::F32(values) => (values[at], 1.0),
            DecodingResult::F64(values) => (values[at] as f32, 1.0),
        };
        value / white
    }
}
