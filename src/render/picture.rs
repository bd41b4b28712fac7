//! From finished tiles to images.

use super::Renderer;
use super::compose::{Finished, effects_of};
use super::readout::Readout;
use crate::base::{Encoding, Floats, Image, PixelFormat, Result};
use crate::draw_list::{Rect, View};
use crate::gpu::{Gpu, Lease};
use crate::scene::{Alpha, Channel, Frame, RenderOptions};

/// Whether an image is to have the floats of a picture that has them, which take longer to fetch.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Bytes,
    Floats,
}

/// A picture that the device may still be working on.
pub(crate) enum Pending {
    Done(Image),
    Drawing { bytes: Readout, floats: Option<(Readout, Encoding)>, alpha: Alpha },
}

impl Pending {
    /// Of a texture with eight bits whose bottom row is first.
    pub fn of(gpu: &Gpu, texture: &Lease, alpha: Alpha) -> Self {
        Self::Drawing { bytes: Readout::start(gpu, texture, Rect::whole(texture.shape.size)), floats: None, alpha }
    }

    fn of_part(gpu: &Gpu, picture: &Finished, part: Rect, options: &RenderOptions, detail: Detail) -> Self {
        let encoding =
            if options.channel == Channel::Color { Encoding::of(options.color_space) } else { Encoding::Numbers };
        let floats = picture
            .floats
            .as_ref()
            .filter(|_| detail == Detail::Floats)
            .map(|floats| (Readout::start(gpu, floats, part), encoding));
        Self::Drawing { bytes: Readout::start(gpu, &picture.shown, part), floats, alpha: options.alpha }
    }

    pub async fn finish(self) -> Result<Image> {
        let (bytes, floats, alpha) = match self {
            Self::Done(image) => return Ok(image),
            Self::Drawing { bytes, floats, alpha } => (bytes, floats, alpha),
        };
        let ([width, height], set) =
            (bytes.size, u32::from_ne_bytes([0, 0, 0, if alpha == Alpha::Opaque { 255 } else { 0 }]));
        let bytes = bytes.texels(move |pixel| (u32::from_ne_bytes(pixel) | set).to_ne_bytes()).await?;
        let image = Image::new(width, height, bytes.into_flattened()).marked_raw(alpha == Alpha::Raw);
        let Some((floats, encoding)) = floats else { return Ok(image) };
        let mut values = floats.floats().await?;
        values.iter_mut().filter(|_| alpha == Alpha::Opaque).for_each(|value| value.w = 1.0);
        Ok(image.with_floats(Some(Floats { values, encoding })))
    }
}

/// Puts a tile's pixels among those of the whole picture, which are made at the first.
fn paste<T: Copy + Default>(whole: &mut Vec<T>, [width, height]: [u32; 2], tile: Rect, pixels: &[T]) {
    whole.resize(width as usize * height as usize, T::default());
    let top = height - tile.origin[1] - tile.size[1];
    for (row, part) in whole.chunks_mut(width as usize).skip(top as usize).zip(pixels.chunks(tile.size[0] as usize)) {
        row[tile.origin[0] as usize..][..part.len()].copy_from_slice(part);
    }
}

impl Renderer {
    /// Starts a picture. Starting the next before finishing this one keeps the device busy.
    pub(crate) async fn start(&mut self, frame: &Frame, options: &RenderOptions, detail: Detail) -> Result<Pending> {
        options.validate()?;
        let settles = options.settles_for_half
            && options.format == PixelFormat::Rgba32f
            && self.gpu.check_target([1, 1], options.format, 1).is_err();
        let options =
            &RenderOptions { format: if settles { PixelFormat::Rgba16f } else { options.format }, ..*options };
        let view = View::new(frame, options);
        let of_scene =
            View::new(frame, &RenderOptions { size: options.scene_size.unwrap_or(options.size), ..*options });
        let surfaces = self.offscreen(frame, &of_scene).await?;
        // An effect may read any pixel, so then the tiles are joined on the device.
        let is_whole = self.tiles(frame, view.tile).count() == 1 || !effects_of(frame, options).is_empty();
        let whole = if is_whole { Some(self.finish(frame, &view, &surfaces).await?) } else { None };
        let (mut bytes, mut values, mut encoding) = (Vec::new(), Vec::new(), None);
        for tile in self.tiles(frame, view.tile) {
            let pending = match &whole {
                Some(whole) => Pending::of_part(&self.gpu, whole, tile, options, detail),
                None => {
                    let part = self.finish(frame, &View { tile, ..view }, &surfaces).await?;
                    Pending::of_part(&self.gpu, &part, Rect::whole(tile.size), options, detail)
                }
            };
            if tile == view.tile {
                return Ok(pending);
            }
            let part = pending.finish().await?;
            paste(&mut bytes, options.size, tile, part.pixels());
            part.floats().inspect(|floats| paste(&mut values, options.size, tile, &floats.values));
            encoding = part.floats().map(|floats| floats.encoding);
        }
        let image = Image::new(options.size[0], options.size[1], bytes.into_flattened())
            .marked_raw(options.alpha == Alpha::Raw);
        Ok(Pending::Done(image.with_floats(encoding.map(|encoding| Floats { values, encoding }))))
    }
}
