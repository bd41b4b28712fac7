//! Part of a texture, on its way back from the device.

use glam::Vec4;
use half::f16;
use wgpu::TextureFormat;

use crate::base::{Color, ColorSpace, Result};
use crate::draw_list::Rect;
use crate::gpu::{Gpu, Lease, Readback};

pub(crate) struct Readout {
    readback: Readback,
    row_bytes: usize,
    format: TextureFormat,
    pub size: [u32; 2],
}

impl Readout {
    pub fn start(gpu: &Gpu, texture: &Lease, part: Rect) -> Self {
        let (readback, row_bytes) = gpu.read_texture(texture.texture(), part.origin, part.size);
        Self { readback, row_bytes, format: texture.shape.format, size: part.size }
    }

    /// Texels of `N` bytes, top row first.
    pub async fn texels<const N: usize, T>(self, convert: impl Fn([u8; N]) -> T + Copy) -> Result<Vec<T>> {
        let ([width, height], row_bytes) = (self.size.map(|length| length as usize), self.row_bytes);
        let upright = |bytes: &[u8]| {
            let mut texels = Vec::with_capacity(width * height);
            for row in bytes.chunks(row_bytes).rev() {
                // By value, or the loop is not vectorised.
                texels.extend(row.as_chunks::<N>().0[..width].iter().copied().map(convert));
            }
            texels
        };
        self.readback.read(upright).await
    }

    /// Of a picture that has floats. Where its texture has bytes, each four of them are one number.
    pub async fn floats(self) -> Result<Vec<Vec4>> {
        if self.format != TextureFormat::Rgba8Unorm {
            return self.values().await;
        }
        self.texels(|texel| Vec4::splat(f32::from_le_bytes(texel)).with_w(f32::from(texel != [0; 4]))).await
    }

    async fn values(self) -> Result<Vec<Vec4>> {
        match self.format {
            TextureFormat::Rgba32Float => self.texels::<16, _>(bytemuck::cast).await,
            TextureFormat::Rgba16Float => {
                self.texels::<8, _>(|texel| bytemuck::cast::<_, [f16; 4]>(texel).map(f16::to_f32).into()).await
            }
            _ => self.texels(|texel| Color::from_bytes(texel).0).await,
        }
    }
}

/// As scripts write colours: what an 8-bit framebuffer holds, and the same with more range from one of floats.
pub(super) async fn stored_colors(gpu: &Gpu, texture: &Lease, part: Rect, space: ColorSpace) -> Result<Vec<Color>> {
    let space = if matches!(texture.shape.format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float) {
        space
    } else {
        ColorSpace::Gamma
    };
    Ok(Readout::start(gpu, texture, part).values().await?.into_iter().map(|value| space.encode(value)).collect())
}
