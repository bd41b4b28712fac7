//! Images on their way to the device.

use glam::{Vec3, Vec4};
use half::f16;
use wgpu::TextureFormat;

use crate::base::{ColorSpace, Encoding, Image, PixelFormat, Result};
use crate::gpu::{Gpu, color_format, extent};

/// What `shaders/textures.wgsl` adds to alpha before it divides.
const LEAST_WEIGHT: f32 = 1.0 / 1024.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Storage {
    pub space: ColorSpace,
    /// Colour times alpha, as floats.
    pub weighted: bool,
    pub mipmaps: bool,
}

/// One image, the six faces of a cube, or those for each of its levels.
pub(super) fn upload(gpu: &Gpu, faces: &[Image], storage: Storage) -> Result<wgpu::TextureView> {
    let (size, has_floats) = (faces[0].size(), faces.iter().any(|face| face.floats().is_some()));
    gpu.check_target(size, PixelFormat::Rgba8, 1)?;
    let format = match has_floats {
        true if gpu.can_filter_floats() => PixelFormat::Rgba32f,
        _ if has_floats || storage.weighted => PixelFormat::Rgba16f,
        _ => PixelFormat::Rgba8,
    };
    let given = faces.len().div_ceil(6) as u32;
    let levels = if storage.mipmaps && given == 1 { size[0].max(size[1]).ilog2() + 1 } else { given };
    let view = gpu.texture("image", size, color_format(format, storage.space), [levels, faces.len().min(6) as u32]);
    for (index, image) in (0..).zip(faces) {
        upload_face(gpu, view.texture(), (index / 6..index / 6 + 1 + levels - given, index % 6), image, storage);
    }
    Ok(view)
}

/// The image is the first of the levels.
fn upload_face(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    (levels, z): (std::ops::Range<u32>, u32),
    image: &Image,
    storage: Storage,
) {
    let ([width, height], format) = (image.size(), texture.format());
    let write = |mip_level: u32, size: [u32; 2], bytes: &[u8]| {
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some((bytes.len() / size[1] as usize) as u32),
            ..Default::default()
        };
        let place = wgpu::TexelCopyTextureInfo {
            mip_level,
            origin: wgpu::Origin3d { x: 0, y: 0, z },
            ..texture.as_image_copy()
        };
        gpu.queue.write_texture(place, bytes, layout, extent(size));
        gpu.count_upload(bytes.len());
    };
    // v = 0 is the bottom row of a flat texture, and the top row of a cube's face.
    let is_cube = texture.depth_or_array_layers() > 1;
    let row_start = |y: u32| (if is_cube { y } else { height - 1 - y }) as usize * width as usize;
    let table = storage.space.byte_table();
    let value = |x: u32, y: u32| {
        let index = row_start(y) + x as usize;
        let [r, g, b, a] = image.pixels()[index];
        let value = match image.floats() {
            Some(floats) => floats.encoding.convert(floats.values[index], Encoding::of(storage.space)),
            None => Vec3::from([r, g, b].map(|byte| table[usize::from(byte)])).extend(f32::from(a) / 255.0),
        };
        if storage.weighted { (value * (value.w + LEAST_WEIGHT)).with_w(value.w) } else { value }
    };
    if format.block_copy_size(None) == Some(4) {
        let rows: Vec<_> = (0..height).map(|y| &image.pixels()[row_start(y)..][..width as usize]).collect();
        write(levels.start, image.size(), rows.concat().as_flattened());
    } else {
        write(
            levels.start,
            image.size(),
            &encode((0..height).flat_map(|y| (0..width).map(move |x| value(x, y))), format, storage.space),
        );
    }
    let (mut size, mut texels) = (image.size(), Vec::<Vec4>::new());
    for level in levels.skip(1) {
        let above =
            |x: u32, y: u32| if level == 1 { value(x, y) } else { texels[y as usize * size[0] as usize + x as usize] };
        (size, texels) = halve(size, above);
        write(level, size, &encode(texels.iter().copied(), format, storage.space));
    }
}

fn encode(texels: impl Iterator<Item = Vec4>, format: TextureFormat, space: ColorSpace) -> Vec<u8> {
    let half = |level: f32| f16::from_f32(level).clamp(f16::MIN, f16::MAX);
    match format {
        TextureFormat::Rgba32Float => texels.flat_map(bytemuck::cast::<_, [u8; 16]>).collect(),
        TextureFormat::Rgba16Float => {
            texels.flat_map(|texel| bytemuck::cast::<_, [u8; 8]>(texel.to_array().map(half))).collect()
        }
        _ => texels.flat_map(|texel| space.encode(texel).to_bytes()).collect(),
    }
}

/// A box filter. Along an odd side, the boxes are three texels long and overlap.
fn halve(size: [u32; 2], texel: impl Fn(u32, u32) -> Vec4) -> ([u32; 2], Vec<Vec4>) {
    let half = size.map(|length| (length / 2).max(1));
    let taps = |axis: usize, at: u32| {
        let (whole, part) = (size[axis] as f32, half[axis] as f32);
        let weights = match size[axis] {
            1 => [1.0, 0.0, 0.0],
            length if length % 2 == 0 => [0.5, 0.5, 0.0],
            _ => [(part - at as f32) / whole, part / whole, (at as f32 + 1.0) / whole],
        };
        (2 * at..).zip(weights).filter(|(_, weight)| *weight > 0.0)
    };
    let average = |x, y| {
        taps(1, y)
            .flat_map(|(y, wy)| taps(0, x).map(move |(x, wx)| (x, y, wx * wy)))
            .map(|(x, y, w)| texel(x, y) * w)
            .sum()
    };
    (half, (0..half[1]).flat_map(|y| (0..half[0]).map(move |x| (x, y))).map(|(x, y)| average(x, y)).collect())
}
