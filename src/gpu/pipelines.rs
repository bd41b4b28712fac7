//! Bind groups and pipelines, made from short descriptions.

use std::hash::Hash;
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use wgpu::{BindingResource, BindingType, BufferBindingType, ShaderStages, TextureSampleType};

use super::Gpu;
use crate::base::locked;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Binding {
    Uniform,
    /// Its offset is given when the group is set.
    DynamicUniform,
    Storage,
    ReadOnlyStorage,
    /// Filtered through a sampler.
    Texture,
    CubeTexture,
    Sampler,
    /// Compared with a depth, through the next.
    DepthTexture,
    ComparingSampler,
    /// Read texel by texel.
    Texels,
    IntegerTexels,
}

impl Binding {
    fn ty(self) -> BindingType {
        let buffer =
            |ty| BindingType::Buffer { ty, has_dynamic_offset: self == Self::DynamicUniform, min_binding_size: None };
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: if self == Self::CubeTexture {
                wgpu::TextureViewDimension::Cube
            } else {
                wgpu::TextureViewDimension::D2
            },
            multisampled: false,
        };
        match self {
            Self::Uniform | Self::DynamicUniform => buffer(BufferBindingType::Uniform),
            Self::Storage | Self::ReadOnlyStorage => {
                buffer(BufferBindingType::Storage { read_only: self == Self::ReadOnlyStorage })
            }
            Self::Texture | Self::CubeTexture | Self::Texels => {
                texture(TextureSampleType::Float { filterable: self != Self::Texels })
            }
            Self::DepthTexture => texture(TextureSampleType::Depth),
            Self::ComparingSampler => BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
            Self::IntegerTexels => texture(TextureSampleType::Uint),
            Self::Sampler => BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        }
    }
}

/// What a bind group holds at the bindings 0, 1, 2 and so on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    label: &'static str,
    entries: Vec<(ShaderStages, Binding)>,
}

impl Layout {
    pub fn new(label: &'static str, stages: ShaderStages, bindings: &[Binding]) -> Self {
        Self { label, entries: Vec::new() }.and(stages, bindings)
    }

    pub fn and(mut self, stages: ShaderStages, bindings: &[Binding]) -> Self {
        self.entries.extend(bindings.iter().map(|binding| (stages, *binding)));
        self
    }
}

pub(super) type LayoutPool = Mutex<FxHashMap<Layout, wgpu::BindGroupLayout>>;

/// A render pipeline, but for its shader. By default it draws triangles from no buffer, with no depth and one sample.
#[derive(Default)]
pub(crate) struct PipelineRecipe<'a> {
    pub label: &'a str,
    pub groups: &'a [Option<Layout>],
    pub buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    pub targets: &'a [Option<wgpu::ColorTargetState>],
    pub primitive: wgpu::PrimitiveState,
    pub depth_stencil: Option<wgpu::DepthStencilState>,
    pub multisample: wgpu::MultisampleState,
}

impl PipelineRecipe<'_> {
    pub fn compile(self, gpu: &Gpu, wgsl: &str) -> wgpu::RenderPipeline {
        let module = gpu.module(self.label, wgsl);
        self.create(gpu, &module)
    }

    pub fn create(self, gpu: &Gpu, module: &wgpu::ShaderModule) -> wgpu::RenderPipeline {
        self.create_from(gpu, [module; 2])
    }

    pub fn create_from(self, gpu: &Gpu, [vertex, fragment]: [&wgpu::ShaderModule; 2]) -> wgpu::RenderPipeline {
        let Self { label, groups, buffers, targets, primitive, depth_stencil, multisample } = self;
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(label),
            layout: Some(&gpu.pipeline_layout(label, groups)),
            vertex: wgpu::VertexState {
                module: vertex,
                entry_point: None,
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: fragment,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            primitive,
            depth_stencil,
            multisample,
            multiview_mask: None,
            cache: None,
        })
    }
}

/// One pass's or renderer's pipelines, by what tells them apart.
pub(crate) struct PipelineCache<K>(FxHashMap<K, wgpu::RenderPipeline>);

impl<K> Default for PipelineCache<K> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Hash + Eq> PipelineCache<K> {
    pub fn get(&mut self, key: K, make: impl FnOnce() -> wgpu::RenderPipeline) -> &wgpu::RenderPipeline {
        self.0.entry(key).or_insert_with(make)
    }
}

impl Gpu {
    fn layout(&self, layout: &Layout) -> wgpu::BindGroupLayout {
        let make = || {
            let entry = |(binding, &(visibility, kind)): (u32, &(_, Binding))| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty: kind.ty(),
                count: None,
            };
            let entries: Vec<_> = (0..).zip(&layout.entries).map(entry).collect();
            self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some(layout.label),
                entries: &entries,
            })
        };
        locked(&self.layouts).entry(layout.clone()).or_insert_with(make).clone()
    }

    pub fn bind<'a>(
        &self,
        layout: &Layout,
        resources: impl IntoIterator<Item = BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(layout.label),
            layout: &self.layout(layout),
            entries: &entries,
        })
    }

    pub fn module(&self, label: &str, wgsl: &str) -> wgpu::ShaderModule {
        // A browser refuses to sample a texture in a branch, which OpenGL and naga allow.
        let wgsl = if cfg!(target_family = "wasm") {
            &format!("diagnostic(off, derivative_uniformity); {wgsl}")
        } else {
            wgsl
        };
        self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(label),
            source: wgpu::ShaderSource::Wgsl(wgsl.into()),
        })
    }

    pub fn compute_pipeline(&self, label: &str, group: Layout, wgsl: &str) -> wgpu::ComputePipeline {
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(label),
            layout: Some(&self.pipeline_layout(label, &[Some(group)])),
            module: &self.module(label, wgsl),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }

    fn pipeline_layout(&self, label: &str, groups: &[Option<Layout>]) -> wgpu::PipelineLayout {
        self.counters.pipelines.add(1);
        let used = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let groups: Vec<_> =
            groups[..used].iter().map(|group| group.as_ref().map(|layout| self.layout(layout))).collect();
        let bind_group_layouts = &groups.iter().map(Option::as_ref).collect::<Vec<_>>();
        self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some(label),
            bind_group_layouts,
            immediate_size: 0,
        })
    }
}
