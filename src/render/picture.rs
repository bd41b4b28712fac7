//! From framebuffers to images: tiles, row order, and what alpha means.

use glam::Vec3;

use super::Renderer;
use crate::base::{Color, ColorSpace, Image, Result};
use crate::draw_list::{Backdrop, Rect, View};
use crate::gpu::{Gpu, Lease, Readback};
use crate::scene::{Alpha, Frame, RenderOptions};

/// Larger pictures are drawn in tiles, which bounds the memory that samples and depth take.
const TILE_SIDE: u32 = 4096;

/// A picture that the device may still be working on.
pub(crate) enum Pending {
    Done(Image),
    Drawing { readback: Readback, size: [u32; 2], alpha: Alpha },
}

impl Pending {
    /// Of part of a texture whose bottom row is first.
    pub fn of(gpu: &Gpu, texture: &Lease, part: Rect, alpha: Alpha) -> Self {
        Self::Drawing { readback: gpu.read_texture(texture.texture(), part.origin, part.size), size: part.size, alpha }
    }

    pub async fn finish(self) -> Result<Image> {
        let (readback, [width, height], alpha) = match self {
            Self::Done(image) => return Ok(image),
            Self::Drawing { readback, size, alpha } => (readback, size, alpha),
        };
        let set = u32::from_ne_bytes([0, 0, 0, if alpha == Alpha::Opaque { 255 } else { 0 }]);
        let upright = |bytes: &[u8]| {
            let mut pixels = Vec::with_capacity(width as usize * height as usize);
            for row in bytes.chunks(Readback::row_bytes(width)).rev() {
                let row = &row.as_chunks::<4>().0[..width as usize];
                pixels.extend(row.iter().map(|pixel| (u32::from_ne_bytes(*pixel) | set).to_ne_bytes()));
            }
            pixels
        };
        Ok(Image::new(width, height, readback.read(upright).await?.into_flattened()).marked_raw(alpha == Alpha::Raw))
    }
}

/// As the framebuffer holds them.
pub(super) async fn stored_colors(gpu: &Gpu, texture: &Lease, part: Rect) -> Result<Vec<Color>> {
    Ok(Pending::of(gpu, texture, part, Alpha::Raw)
        .finish()
        .await?
        .pixels()
        .iter()
        .copied()
        .map(Color::from_bytes)
        .collect())
}

impl Renderer {
    pub(super) fn tiles(&self, size: [u32; 2]) -> impl Iterator<Item = Rect> + use<> {
        Rect::whole(size).split([TILE_SIDE.min(self.gpu.limits.max_texture_dimension_2d); 2])
    }

    /// Starts a picture. Starting the next before finishing this one keeps the device busy.
    pub(crate) async fn start(&mut self, frame: &Frame, options: &RenderOptions) -> Result<Pending> {
        options.validate()?;
        let whole = View::new(frame, options);
        if options.alpha != Alpha::Transparent && self.tiles(options.size).count() == 1 {
            return self.start_tile(frame, &whole).await;
        }
        let [width, height] = options.size.map(|length| length as usize);
        let mut pixels = vec![[0; 4]; width * height];
        for tile in self.tiles(options.size) {
            let mut on =
                async |backdrop| self.start_tile(frame, &View { tile, backdrop, ..whole }).await?.finish().await;
            let part = match options.alpha {
                Alpha::Transparent => {
                    let [black, white] = [Color::BLACK, Color::WHITE].map(|color| Some(Backdrop::Color(color)));
                    matte(on(black).await?.pixels(), on(white).await?.pixels(), options.color_space)
                }
                Alpha::Opaque | Alpha::Raw => on(whole.backdrop).await?.pixels().to_vec(),
            };
            let top = height - (tile.origin[1] + tile.size[1]) as usize;
            for (row, part) in pixels.chunks_mut(width).skip(top).zip(part.chunks(tile.size[0] as usize)) {
                row[tile.origin[0] as usize..][..part.len()].copy_from_slice(part);
            }
        }
        let image = Image::new(options.size[0], options.size[1], pixels.into_flattened());
        Ok(Pending::Done(image.marked_raw(options.alpha == Alpha::Raw)))
    }

    async fn start_tile(&mut self, frame: &Frame, view: &View) -> Result<Pending> {
        let texture = self.draw(frame, view).await?;
        Ok(Pending::of(&self.gpu, &texture, Rect::whole(view.tile.size), view.options.alpha))
    }
}

/// Straight colour and coverage, from the same picture on black and on white.
///
/// What shows of the white is what the scene lets through. That holds for any blend state, whatever it does to the
/// framebuffer's alpha; and where the channels differ, the one that lets least through decides.
fn matte(on_black: &[[u8; 4]], on_white: &[[u8; 4]], space: ColorSpace) -> Vec<[u8; 4]> {
    let table = space.byte_table();
    let light = |pixel: &[u8; 4]| Vec3::from([0, 1, 2].map(|channel| table[usize::from(pixel[channel])]));
    let pixel = |(black, white): (&[u8; 4], &[u8; 4])| {
        if black[..3] == white[..3] {
            return [black[0], black[1], black[2], 255];
        }
        let (color, through) = (light(black), light(white) - light(black));
        let alpha = (1.0 - through.min_element()).min(1.0);
        if alpha <= 0.0 { [0; 4] } else { space.encode((color / alpha).extend(alpha)).to_bytes() }
    };
    on_black.iter().zip(on_white).map(pixel).collect()
}
