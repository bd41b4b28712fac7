//! From framebuffers to images: tiles, row order, and what alpha means.

use glam::Vec3;
use wgpu::BufferUsages;

use super::Renderer;
use super::options::{Alpha, Backdrop, Rect, RenderOptions, View};
use super::targets::extent;
use crate::base::{Color, ColorSpace, Image, Result};
use crate::scene::Snapshot;

/// Larger pictures are drawn in tiles, which bounds the memory that samples and depth take.
const TILE_SIDE: u32 = 4096;

/// Pixels on their way from the device.
pub(super) struct Transfer {
    buffer: wgpu::Buffer,
    submission: wgpu::SubmissionIndex,
    size: [u32; 2],
}

/// A picture that the device may still be working on.
pub(crate) struct Pending(Progress);

enum Progress {
    Done(Image),
    Drawing(Transfer, Alpha),
}

impl Pending {
    pub fn done(image: Image) -> Self {
        Self(Progress::Done(image))
    }
}

fn padded_row(width: u32) -> usize {
    (width * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT) as usize
}

impl Renderer {
    pub(super) fn tiles(&self, size: [u32; 2]) -> impl Iterator<Item = Rect> + use<> {
        Rect::whole(size).split([TILE_SIDE.min(self.gpu.limits.max_texture_dimension_2d); 2])
    }

    /// Starts a picture. Starting the next before finishing this one keeps the device busy.
    pub(crate) fn start(&mut self, snapshot: &Snapshot, options: &RenderOptions) -> Result<Pending> {
        options.validate()?;
        let whole = View::new(snapshot, options);
        if options.alpha != Alpha::Transparent && self.tiles(options.size).count() == 1 {
            return Ok(Pending(Progress::Drawing(self.draw_and_transfer(snapshot, &whole)?, options.alpha)));
        }
        let [width, height] = options.size.map(|length| length as usize);
        let mut pixels = vec![[0; 4]; width * height];
        for tile in self.tiles(options.size) {
            let mut on = |backdrop| {
                let transfer = self.draw_and_transfer(snapshot, &View { tile, backdrop, ..whole })?;
                self.receive(transfer, options.alpha)
            };
            let part = match options.alpha {
                Alpha::Transparent => {
                    matte(&on(Backdrop::Color(Color::BLACK))?, &on(Backdrop::Color(Color::WHITE))?, options.color_space)
                }
                Alpha::Opaque | Alpha::Raw => on(whole.backdrop)?,
            };
            let top = height - (tile.origin[1] + tile.size[1]) as usize;
            for (row, part) in pixels.chunks_mut(width).skip(top).zip(part.chunks(tile.size[0] as usize)) {
                row[tile.origin[0] as usize..][..part.len()].copy_from_slice(part);
            }
        }
        Ok(Pending(Progress::Done(
            Image::new(options.size[0], options.size[1], pixels.into_flattened())
                .marked_raw(options.alpha == Alpha::Raw),
        )))
    }

    pub(crate) fn finish(&mut self, pending: Pending) -> Result<Image> {
        match pending.0 {
            Progress::Done(image) => Ok(image),
            Progress::Drawing(transfer, alpha) => self.image_of(transfer, alpha),
        }
    }

    /// What [`Self::draw`] left in `texture`, as a window shows it.
    pub(crate) fn read_picture(&mut self, texture: &wgpu::Texture) -> Result<Image> {
        let transfer = self.transfer(texture, Rect::whole([texture.width(), texture.height()]));
        self.image_of(transfer, Alpha::Opaque)
    }

    fn image_of(&mut self, transfer: Transfer, alpha: Alpha) -> Result<Image> {
        let [width, height] = transfer.size;
        Ok(Image::new(width, height, self.receive(transfer, alpha)?.into_flattened()).marked_raw(alpha == Alpha::Raw))
    }

    fn draw_and_transfer(&mut self, snapshot: &Snapshot, view: &View) -> Result<Transfer> {
        let texture = self.draw(snapshot, view)?;
        self.guarded(|renderer| Ok(renderer.transfer(&texture, Rect::whole(view.tile.size))))
    }

    pub(super) fn transfer(&mut self, texture: &wgpu::Texture, part: Rect) -> Transfer {
        let row = padded_row(part.size[0]);
        let bytes = row as u64 * u64::from(part.size[1]);
        self.staging.retain(|buffer| buffer.size() == bytes);
        let buffer = self.staging.pop().unwrap_or_else(|| self.gpu.buffer(bytes, BufferUsages::MAP_READ));
        let origin = wgpu::Origin3d { x: part.origin[0], y: part.origin[1], z: 0 };
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row as u32), ..Default::default() };
        let mut encoder = self.gpu.encoder();
        let from = wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
        encoder.copy_texture_to_buffer(from, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, extent(part.size));
        Transfer { buffer, submission: self.gpu.queue.submit([encoder.finish()]), size: part.size }
    }

    /// Rows from the top.
    pub(super) fn receive(
        &mut self,
        Transfer { buffer, submission, size }: Transfer,
        alpha: Alpha,
    ) -> Result<Vec<[u8; 4]>> {
        let set = u32::from_ne_bytes([0, 0, 0, if alpha == Alpha::Opaque { 255 } else { 0 }]);
        let upright = |bytes: &[u8]| {
            let mut pixels = Vec::with_capacity(size[0] as usize * size[1] as usize);
            for row in bytes.chunks(padded_row(size[0])).rev() {
                let row = &row.as_chunks::<4>().0[..size[0] as usize];
                pixels.extend(row.iter().map(|pixel| (u32::from_ne_bytes(*pixel) | set).to_ne_bytes()));
            }
            pixels
        };
        let pixels = self.guarded(|renderer| renderer.gpu.read(&buffer, submission, upright))?;
        self.staging.push(buffer);
        Ok(pixels)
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
