//! The textures and samplers of a draw.

use rustc_hash::FxHashMap;
use wgpu::BindingResource;

use super::upload::{Storage, upload};
use crate::base::{ColorSpace, Image, Result};
use crate::gpu::{Binding, Gpu, Layout};
use crate::render::surfaces::Surfaces;
use crate::scene::{Attachment, BoundTexture, DrawState, Filter, Sampling, Texels, Wrap};

/// The texture units of one draw. The masks have one bit for each.
#[derive(Clone, Copy, Default)]
pub(super) struct Units {
    pub count: usize,
    pub bound: u8,
    pub weighted: u8,
    pub cubes: u8,
    pub depths: u8,
    pub smooth: u8,
}

impl Units {
    pub fn of(state: &DrawState, weights_texels: bool) -> Self {
        let mut units = Self::default();
        for (unit, BoundTexture { texels, sampling, .. }) in state.textures[..state.units_read()]
            .iter()
            .enumerate()
            .filter_map(|(unit, bound)| Some((unit, bound.as_ref()?)))
        {
            units.count = unit + 1;
            units.smooth |= u8::from(sampling.magnify == Filter::Linear) << unit;
            units.bound |= 1 << unit;
            units.weighted |= u8::from(weights_texels && texels.images().iter().any(Image::has_alpha)) << unit;
            units.cubes |= u8::from(texels.is_cube()) << unit;
            units.depths |= u8::from(matches!(texels, Texels::Drawn(_, Attachment::Depth))) << unit;
        }
        units
    }
}

pub(super) struct TextureCache {
    images: FxHashMap<usize, (Texels, FxHashMap<Storage, wgpu::TextureView>)>,
    samplers: FxHashMap<Sampling, wgpu::Sampler>,
    /// Stands in on a unit that has no texture.
    white: Texels,
}

pub(super) fn layout(units: usize, cubes: u8) -> Layout {
    let unit = |unit: usize| {
        [if u32::from(cubes) >> unit & 1 == 1 { Binding::CubeTexture } else { Binding::Texture }, Binding::Sampler]
    };
    Layout::new("texture units", wgpu::ShaderStages::VERTEX_FRAGMENT, &(0..units).flat_map(unit).collect::<Vec<_>>())
}

impl Default for TextureCache {
    fn default() -> Self {
        Self {
            images: FxHashMap::default(),
            samplers: FxHashMap::default(),
            white: Texels::Image(Image::new(1, 1, vec![255; 4])),
        }
    }
}

impl TextureCache {
    /// Frees the images that nothing but this cache holds.
    pub fn sweep(&mut self) {
        self.images.retain(|_, (texels, _)| match texels {
            Texels::Cube(faces) => std::sync::Arc::strong_count(faces) > 1,
            flat => flat.images().iter().any(Image::is_shared),
        });
    }

    pub fn bind(
        &mut self,
        gpu: &Gpu,
        state: &DrawState,
        units: Units,
        space: ColorSpace,
        surfaces: &Surfaces,
    ) -> Result<wgpu::BindGroup> {
        let mut resources = Vec::new();
        for (unit, bound) in state.textures[..units.count].iter().enumerate() {
            let (texels, sampling) =
                bound.as_ref().map_or((&self.white, Sampling::DEFAULT), |bound| (&bound.texels, bound.sampling));
            let view = if let Texels::Drawn(target, attachment) = texels {
                surfaces.sampled(gpu, target.as_ref(), *attachment, sampling.mipmaps)?
            } else {
                let storage = Storage { space, weighted: units.weighted >> unit & 1 == 1, mipmaps: sampling.mipmaps };
                self.uploaded(gpu, texels.clone(), storage)?
            };
            resources.push((view, self.sampler(gpu, sampling)));
        }
        if let Some(sheet) = &state.glyphs {
            let view = self.uploaded(
                gpu,
                Texels::Image(sheet.clone()),
                Storage { space: ColorSpace::Gamma, weighted: false, mipmaps: false },
            )?;
            resources.push((view, self.sampler(gpu, Sampling::CLAMPED)));
        }
        let pairs = resources
            .iter()
            .flat_map(|(view, sampler)| [BindingResource::TextureView(view), BindingResource::Sampler(sampler)]);
        Ok(gpu.bind(&layout(resources.len(), units.cubes), pairs))
    }

    fn uploaded(&mut self, gpu: &Gpu, texels: Texels, storage: Storage) -> Result<wgpu::TextureView> {
        let (texels, views) = self.images.entry(texels.identity().0).or_insert_with(|| (texels, FxHashMap::default()));
        match views.get(&storage) {
            Some(view) => Ok(view.clone()),
            None => Ok(views.entry(storage).insert_entry(upload(gpu, texels.images(), storage)?).get().clone()),
        }
    }

    fn sampler(&mut self, gpu: &Gpu, sampling: Sampling) -> wgpu::Sampler {
        self.samplers.entry(sampling).or_insert_with(|| sampler(gpu, sampling)).clone()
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
