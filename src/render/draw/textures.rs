//! The textures and samplers of a draw.

use rustc_hash::FxHashMap;
use wgpu::BindingResource;

use super::Inputs;
use super::albedo::ALBEDO;
use super::upload::{Storage, upload};
use crate::base::{ColorSpace, Image, Result};
use crate::gpu::{Binding, Gpu, Layout};
use crate::render::surfaces::{Surfaces, undrawn};
use crate::scene::{Attachment, BoundTexture, DrawState, Filter, Sampling, Texels, Wrap};
use crate::shader::{HostTexture, HostTextures};

type Sampled = (wgpu::TextureView, wgpu::Sampler);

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
    /// With whether they compare depths.
    samplers: FxHashMap<(Sampling, bool), wgpu::Sampler>,
    /// Stands in on a unit that has no texture.
    white: Texels,
}

/// None if it would be empty.
pub(super) fn layout(units: usize, cubes: u8, hosts: HostTextures) -> Option<Layout> {
    let filtered = |is_cube: bool| [if is_cube { Binding::CubeTexture } else { Binding::Texture }, Binding::Sampler];
    let of_host = |texture: HostTexture| {
        if texture.is_depth() {
            [Binding::DepthTexture, Binding::ComparingSampler]
        } else {
            filtered(texture == HostTexture::Environment)
        }
    };
    let of_units = Vec::from_iter((0..units).flat_map(|unit| filtered(u32::from(cubes) >> unit & 1 == 1)));
    (units > 0 || hosts != HostTextures::default()).then(|| {
        Layout::new("texture units", wgpu::ShaderStages::VERTEX_FRAGMENT, &of_units)
            .and(wgpu::ShaderStages::FRAGMENT, &Vec::from_iter(hosts.iter().flat_map(of_host)))
    })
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
            Texels::Blurred(faces) => std::sync::Arc::strong_count(faces) > 1,
            flat => flat.images().iter().any(Image::is_shared),
        });
    }

    pub fn bind(
        &mut self,
        gpu: &Gpu,
        state: &DrawState,
        (units, hosts): (Units, HostTextures),
        space: ColorSpace,
        inputs: Inputs,
    ) -> Result<Option<wgpu::BindGroup>> {
        let Some(layout) = layout(units.count + usize::from(state.glyphs.is_some()), units.cubes, hosts) else {
            return Ok(None);
        };
        let (white, mut resources) = (plain(self.white.clone(), Sampling::DEFAULT), Vec::new());
        for (unit, bound) in state.textures[..units.count].iter().enumerate() {
            resources.push(self.sampled(
                gpu,
                bound.as_ref().unwrap_or(&white),
                (space, units.weighted >> unit & 1 == 1),
                inputs.0,
            )?);
        }
        if let Some(sheet) = &state.glyphs {
            resources.push(self.sampled(
                gpu,
                &plain(Texels::Image(sheet.clone()), Sampling::CLAMPED),
                (ColorSpace::Gamma, false),
                inputs.0,
            )?);
        }
        for texture in hosts.iter() {
            resources.push(self.of_host(gpu, texture, state, inputs)?);
        }
        // Exact transparency reads two more.
        let most = gpu
            .limits
            .max_samplers_per_shader_stage
            .min(gpu.limits.max_sampled_textures_per_shader_stage.saturating_sub(2));
        if resources.len() > most as usize {
            return Err(gpu
                .cannot(format_args!("read {} textures for one mesh, only {most}", resources.len()))
                .hint("use fewer maps, or fewer units"));
        }
        let pairs = resources
            .iter()
            .flat_map(|(view, sampler)| [BindingResource::TextureView(view), BindingResource::Sampler(sampler)]);
        Ok(Some(gpu.bind(&layout, pairs)))
    }

    fn of_host(
        &mut self,
        gpu: &Gpu,
        texture: HostTexture,
        state: &DrawState,
        (surfaces, lighting): Inputs,
    ) -> Result<Sampled> {
        let (shadows, veils) =
            (lighting.shadows.as_ref(), lighting.shadows.as_ref().and_then(|shadows| shadows.veils.as_ref()));
        let mut image = |bound: Option<&BoundTexture>, space| {
            self.sampled(gpu, bound.ok_or_else(undrawn)?, (space, false), surfaces)
        };
        let view = match texture {
            HostTexture::Map(kind) => {
                let map = state.physical.as_ref().and_then(|physical| Some(&physical[kind].as_ref()?.texture));
                return image(map, if kind.is_color() { ColorSpace::Linear } else { ColorSpace::Gamma });
            }
            HostTexture::Environment => {
                return image(state.environment.as_ref().map(|environment| &environment.cube), ColorSpace::Linear);
            }
            HostTexture::Albedo => {
                return image(Some(&plain(Texels::Image(ALBEDO.clone()), Sampling::CLAMPED)), ColorSpace::Gamma);
            }
            HostTexture::Behind => lighting.behind.as_ref().map(|behind| &behind.levels),
            HostTexture::ShadowDepth => shadows.map(|shadows| &shadows.depth.view),
            HostTexture::VeilColor => veils.map(|(color, _)| &color.view),
            HostTexture::VeilDepth => veils.map(|(_, depth)| &depth.view),
        };
        Ok((
            view.ok_or_else(undrawn)?.clone(),
            self.sampler(
                gpu,
                Sampling { mipmaps: texture == HostTexture::Behind, ..Sampling::CLAMPED },
                texture.is_depth(),
            ),
        ))
    }

    fn sampled(
        &mut self,
        gpu: &Gpu,
        BoundTexture { texels, sampling, .. }: &BoundTexture,
        (space, weighted): (ColorSpace, bool),
        surfaces: &Surfaces,
    ) -> Result<Sampled> {
        let view = match texels {
            Texels::Drawn(target, attachment) => {
                surfaces.sampled(gpu, target.as_ref(), *attachment, sampling.mipmaps)?
            }
            _ => self.uploaded(gpu, texels.clone(), Storage { space, weighted, mipmaps: sampling.mipmaps })?,
        };
        Ok((view, self.sampler(gpu, *sampling, false)))
    }

    fn uploaded(&mut self, gpu: &Gpu, texels: Texels, storage: Storage) -> Result<wgpu::TextureView> {
        let (texels, views) = self.images.entry(texels.identity().0).or_insert_with(|| (texels, FxHashMap::default()));
        match views.get(&storage) {
            Some(view) => Ok(view.clone()),
            None => Ok(views.entry(storage).insert_entry(upload(gpu, texels.images(), storage)?).get().clone()),
        }
    }

    fn sampler(&mut self, gpu: &Gpu, sampling: Sampling, compares: bool) -> wgpu::Sampler {
        self.samplers.entry((sampling, compares)).or_insert_with(|| sampler(gpu, sampling, compares)).clone()
    }
}

fn plain(texels: Texels, sampling: Sampling) -> BoundTexture {
    BoundTexture { texels, sampling, span: None }
}

fn sampler(gpu: &Gpu, sampling: Sampling, compares: bool) -> wgpu::Sampler {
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
        compare: compares.then_some(wgpu::CompareFunction::LessEqual),
        ..Default::default()
    };
    gpu.device.create_sampler(&descriptor)
}
