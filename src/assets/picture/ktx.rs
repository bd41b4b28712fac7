//! KTX2 files with Basis Universal's texels, as glTF has them.

use basisu::{DecodeFlags, TargetFormat, Transcoder};

use super::{Picture, Room, damaged, unsupported};
use crate::base::{Image, Result};

pub(super) const SIGNATURE: &[u8] = b"\xabKTX 20\xbb";

pub(super) fn decode(bytes: &[u8], room: Room) -> Result<Picture> {
    let word = |at: usize| bytes.get(at..)?.first_chunk().map(|word| u32::from_le_bytes(*word));
    let [Some(width), Some(height), Some(unpacked), Some(0)] = [20, 24, 96, 100].map(word) else {
        return Err(damaged("its header is not whole"));
    };
    room.check(width.into(), height.into(), unpacked.into())?;
    let file = Transcoder::new(bytes)
        .map_err(|error| unsupported(format!("KTX2 that is damaged, or not Basis Universal: {error:?}")))?;
    let texels =
        file.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE).map_err(|error| damaged(format!("{error:?}")))?;
    match texels.len() as u64 == 4 * u64::from(width) * u64::from(height) {
        true => Ok(Picture { image: Image::new(width, height, texels), doubt: None }),
        false => Err(damaged("its size is not what its header says")),
    }
}
