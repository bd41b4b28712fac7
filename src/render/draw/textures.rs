//! Images on the device.

use glam::Vec4;
use half::f16;
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, TextureFormat};

use crate::base::{Color, ColorSpace, Diagnostic, Image, Result};
use crate::gpu::{Binding, Gpu, Layout, color_format, extent};
use crate::scene::{DrawState, Filter, Sampling, Wrap};

/// What `shaders/textures.wgsl` adds to alpha before it divides.
const LEAST_WEIGHT: f32 = 1.0 / 1024.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Storage {
    space: ColorSpace,
    /// Colour times alpha, as half floats.
    weighted: bool,
    mipmaps: bool,
}

/// The texture units of one draw.
#[derive(Clone, Copy, Default)]
pub(super) struct Units {
    pub count: usize,
    /// One bit for each unit.
    pub bound: u32,
    pub weighted: u32,
}

impl Units {
    pub fn of(state: &DrawState, weights_texels: bool) -> Self {
        let mut units = Self::default();
        for (unit, (image, _)) in
            state.textures[..state.units_read()].iter().enumerate().filter_map(|(i, t)| Some((i, t.as_ref()?)))
        {
            units.count = unit + 1;
            units.bound |= 1 << unit;
            units.weighted |= u32::from(weights_texels && image.has_alpha()) << unit;
        }
        units
    }
}

pub(super) struct TextureCache {
    images: FxHashMap<usize, (Image, FxHashMap<Storage, wgpu::TextureView>)>,
    samplers: FxHashMap<Sampling, wgpu::Sampler>,
    /// Stands in on a unit that has no texture.
    white: Image,
}

pub(super) fn layout(units: usize) -> Layout {
    Layout::new(
        "texture units",
        wgpu::ShaderStages::VERTEX_FRAGMENT,
        &[Binding::Texture, Binding::Sampler].repeat(units),
    )
}

impl Default for TextureCache {
    fn default() -> Self {
        Self { images: FxHashMap::default(), samplers: FxHashMap::default(), white: Image::new(1, 1, vec![255; 4]) }
    }
}

impl TextureCache {
    /// Frees the images that nothing but this cache holds.
    pub fn sweep(&mut self) {
        self.images.retain(|_, (image, _)| image.is_shared());
    }

    pub fn bind(&mut self, gpu: &Gpu, state: &DrawState, units: Units, space: ColorSpace) -> Result<wgpu::BindGroup> {
        let mut resources = Vec::new();
        for (unit, texture) in state.textures[..units.count].iter().enumerate() {
            let (image, sampling) = texture.clone().unwrap_or_else(|| (self.white.clone(), Sampling::DEFAULT));
            let storage = Storage { space, weighted: units.weighted >> unit & 1 == 1, mipmaps: sampling.mipmaps };
            let views =
                &mut self.images.entry(image.address()).or_insert_with(|| (image.clone(), FxHashMap::default())).1;
            let view = match views.get(&storage) {
                Some(view) => view.clone(),
                None => views.entry(storage).insert_entry(upload(gpu, &image, storage)?).get().clone(),
            };
            resources.push((view, self.samplers.entry(sampling).or_insert_with(|| sampler(gpu, sampling)).clone()));
        }
        let pairs = resources
            .iter()
            .flat_map(|(view, sampler)| [BindingResource::TextureView(view), BindingResource::Sampler(sampler)]);
        Ok(gpu.bind(&layout(units.count), pairs))
    }
}

fn sampler(gpu: &Gpu, sampling: Sampling) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = sampling.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
    });
    let [min_filter, mag_filter] = [sampling.minify, sampling.magnify].map(|filter| match filter {
        Filter::Nearest => wgpu::FilterMode::Nearest,
        Filter::Linear => wgpu::FilterMode::Linear,
    });
    let between_levels = sampling.mipmaps && sampling.minify == Filter::Linear;
    let mipmap_filter = if between_levels { wgpu::MipmapFilterMode::Linear } else { wgpu::MipmapFilterMode::Nearest };
    let descriptor = wgpu::SamplerDescriptor {
        label: Some("texture unit"),
        address_mode_u,
        address_mode_v,
        min_filter,
        mag_filter,
        mipmap_filter,
        ..Default::default()
    };
    gpu.device.create_sampler(&descriptor)
}

fn upload(gpu: &Gpu, image: &Image, storage: Storage) -> Result<wgpu::TextureView> {
    let [width, height] = image.size();
    let most = gpu.limits.max_texture_dimension_2d;
    if width.max(height) > most {
        return Err(Diagnostic::new(format!(
            "a texture of {width}x{height} is larger than the device's limit of {most}"
        )));
    }
    let levels = if storage.mipmaps { width.max(height).ilog2() + 1 } else { 1 };
    let format = if storage.weighted { TextureFormat::Rgba16Float } else { color_format(storage.space) };
    let view = gpu.texture("image", image.size(), format, levels);
    let write = |mip_level: u32, size: [u32; 2], bytes: &[u8]| {
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some((bytes.len() / size[1] as usize) as u32),
            ..Default::default()
        };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..view.texture().as_image_copy() },
            bytes,
            layout,
            extent(size),
        );
        gpu.count_upload(bytes.len());
    };
    // v = 0 is the bottom row.
    let rows = || image.pixels().chunks(width as usize).rev();
    let table = storage.space.byte_table();
    let value = |[r, g, b, a]: [u8; 4]| {
        let alpha = f32::from(a) / 255.0;
        let weight = if storage.weighted { alpha + LEAST_WEIGHT } else { 1.0 };
        (glam::Vec3::from([r, g, b].map(|byte| table[usize::from(byte)])) * weight).extend(alpha)
    };
    if storage.weighted {
        write(0, image.size(), &encode(rows().flatten().map(|pixel| value(*pixel)), storage));
    } else {
        write(0, image.size(), rows().collect::<Vec<_>>().concat().as_flattened());
    }
    let (mut size, mut texels) = (image.size(), Vec::<Vec4>::new());
    for level in 1..levels {
        let above = |x: u32, y: u32| match level {
            1 => value(image.pixels()[(height - 1 - y) as usize * width as usize + x as usize]),
            _ => texels[y as usize * size[0] as usize + x as usize],
        };
        (size, texels) = halve(size, above);
        write(level, size, &encode(texels.iter().copied(), storage));
    }
    Ok(view)
}

fn encode(texels: impl Iterator<Item = Vec4>, storage: Storage) -> Vec<u8> {
    if storage.weighted {
        texels.flat_map(|texel| bytemuck::cast::<_, [u8; 8]>(texel.to_array().map(f16::from_f32))).collect()
    } else {
        texels.flat_map(|texel| Color::to_bytes(storage.space.encode(texel))).collect()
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
