//! The bind group layouts, each named for what it binds.

use wgpu::{BindingType, BufferBindingType, ShaderStages};

use super::gpu::Gpu;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Layout {
    ViewAndLook,
    /// So many texture units.
    Units(u8),
    Gather,
    Hits,
    Instances,
    Sort,
    Resolve,
    /// So many textures, read texel by texel.
    Pictures(u8),
}

impl Layout {
    pub fn create(self, gpu: &Gpu) -> wgpu::BindGroupLayout {
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
        let texture_of = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let texture = |filterable| texture_of(wgpu::TextureSampleType::Float { filterable });
        let uniform = buffer(BufferBindingType::Uniform, false);
        let [readable, writable] =
            [true, false].map(|read_only| buffer(BufferBindingType::Storage { read_only }, false));
        let (visibility, types) = match self {
            Self::ViewAndLook => {
                (ShaderStages::VERTEX_FRAGMENT, vec![uniform, buffer(BufferBindingType::Uniform, true)])
            }
            Self::Units(count) => {
                let unit = [texture(true), BindingType::Sampler(wgpu::SamplerBindingType::Filtering)];
                (ShaderStages::VERTEX_FRAGMENT, unit.repeat(count.into()))
            }
            Self::Gather => {
                (ShaderStages::FRAGMENT, vec![uniform, writable, writable, writable, writable, texture(false)])
            }
            Self::Hits => (ShaderStages::FRAGMENT, vec![writable]),
            Self::Instances => (ShaderStages::VERTEX, vec![texture_of(wgpu::TextureSampleType::Uint)]),
            Self::Sort => (ShaderStages::COMPUTE, vec![uniform, writable, writable, writable, writable]),
            Self::Resolve => (
                ShaderStages::FRAGMENT,
                vec![uniform, writable, writable, writable, writable, readable, texture(false)],
            ),
            Self::Pictures(count) => (ShaderStages::FRAGMENT, vec![texture(false); count.into()]),
        };
        // The points that resolve listed pixels need the region and the picture's size.
        let also = |ty| {
            if self == Self::Resolve && [uniform, texture(false)].contains(&ty) {
                ShaderStages::VERTEX
            } else {
                ShaderStages::NONE
            }
        };
        let entry =
            |(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility: visibility | also(ty), ty, count: None };
        let entries: Vec<_> = (0..).zip(types).map(entry).collect();
        gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
    }
}
