//! The pipeline cache. A hashable description is the key.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;
use wgpu::{BlendFactor, BlendOperation, ColorTargetState, ColorWrites, VertexFormat, VertexStepMode};

use super::exact::MAX_LAYERS;
use super::gpu::Gpu;
use super::layouts::Layout;
use super::options::Backdrop;
use super::packing::attributes;
use super::records::Instance;
use super::targets::{DEPTH_FORMAT, SUM_FORMATS, color_format};
use crate::base::ColorSpace;
use crate::scene::{Comparison, Program};
use crate::shader::{Output, ShaderVariant};

/// What a pipeline draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Canvas {
    pub space: ColorSpace,
    pub samples: u32,
    pub blend: Option<wgpu::BlendState>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DrawKey {
    pub variant: ShaderVariant,
    pub canvas: Canvas,
    pub depth: Option<(Comparison, bool)>,
    pub cull: Option<wgpu::Face>,
    pub mirrored: bool,
}

/// The passes that work on whole pictures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    Chequer,
    Weighted,
    /// `listed`: only the pixels that had to be sorted. `sums`: the factors and equations, if all have the same.
    Resolve {
        listed: bool,
        sums: Option<[u32; 2]>,
    },
    Average,
    Replay,
}

impl Effect {
    /// With what it binds.
    fn source(self, space: ColorSpace) -> (String, Option<Layout>) {
        let covering = |parts: &[&str]| [&[include_str!("../../shaders/fullscreen.wgsl")], parts].concat().concat();
        match self {
            Effect::Chequer => {
                let [light, dark] = Backdrop::SHADES.map(|shade| space.decode(shade).x);
                let constants = format!("const CELL = {}u; const SHADES = vec2f({light:?}, {dark:?});", Backdrop::CELL);
                (covering(&[&constants, include_str!("../../shaders/chequer.wgsl")]), None)
            }
            Effect::Weighted => (covering(&[include_str!("../../shaders/weighted.wgsl")]), Some(Layout::Pictures(2))),
            Effect::Average => (covering(&[include_str!("../../shaders/average.wgsl")]), Some(Layout::Pictures(4))),
            Effect::Resolve { listed, sums } => {
                let (mixed, [rgb, alpha]) = (sums.is_none(), sums.unwrap_or_default());
                let constants =
                    format!("const SORTED = {listed}; const MIXED = {mixed}; const SUMS = vec2u({rgb}, {alpha});");
                let vertices = if listed { include_str!("../../shaders/listed.wgsl") } else { &covering(&[]) };
                (
                    on_lists(&format!("{constants}\n{vertices}{}", include_str!("../../shaders/resolve.wgsl"))),
                    Some(Layout::Resolve),
                )
            }
            Effect::Replay => (include_str!("../../shaders/replay.wgsl").to_owned(), None),
        }
    }
}

#[derive(Default)]
struct Family {
    modules: FxHashMap<ShaderVariant, wgpu::ShaderModule>,
    pipelines: FxHashMap<DrawKey, wgpu::RenderPipeline>,
}

#[derive(Default)]
pub(super) struct Pipelines {
    layouts: FxHashMap<Layout, wgpu::BindGroupLayout>,
    plain: Family,
    custom: FxHashMap<usize, (Weak<Program>, Family)>,
    effects: FxHashMap<(Effect, Canvas), wgpu::RenderPipeline>,
    sort: Option<wgpu::ComputePipeline>,
    /// Since the count was last taken.
    pub created: u64,
}

fn module(gpu: &Gpu, source: &str) -> wgpu::ShaderModule {
    gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    })
}

/// A shader that works on the exact method's lists.
fn on_lists(own: &str) -> String {
    let shared = concat!(include_str!("../../shaders/layers.wgsl"), include_str!("../../shaders/lists.wgsl"));
    format!("const MAX_LAYERS = {MAX_LAYERS}u;\n{shared}{own}")
}

/// What differs between the render pipelines.
struct Recipe<'a> {
    module: &'a wgpu::ShaderModule,
    layout: &'a wgpu::PipelineLayout,
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    targets: &'a [Option<ColorTargetState>],
    primitive: wgpu::PrimitiveState,
    depth_stencil: Option<wgpu::DepthStencilState>,
    samples: u32,
}

impl Recipe<'_> {
    fn create(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let Self { module, layout, buffers, targets, primitive, depth_stencil, samples } = self;
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(layout),
            vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            primitive,
            depth_stencil,
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        })
    }
}

impl Canvas {
    fn target(&self, write_mask: ColorWrites) -> Option<ColorTargetState> {
        Some(ColorTargetState { format: color_format(self.space), blend: self.blend, write_mask })
    }
}

impl Pipelines {
    /// Frees the pipelines of shaders that are gone.
    pub fn sweep(&mut self) {
        self.custom.retain(|_, (program, _)| program.strong_count() > 0);
    }

    pub fn layout(&mut self, gpu: &Gpu, layout: Layout) -> wgpu::BindGroupLayout {
        self.layouts.entry(layout).or_insert_with(|| layout.create(gpu)).clone()
    }

    fn pipeline_layout(&mut self, gpu: &Gpu, groups: &[Option<Layout>]) -> wgpu::PipelineLayout {
        self.created += 1;
        let used = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let groups: Vec<_> = groups[..used].iter().map(|group| group.map(|layout| self.layout(gpu, layout))).collect();
        let bind_group_layouts = &groups.iter().map(Option::as_ref).collect::<Vec<_>>();
        gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts,
            immediate_size: 0,
        })
    }

    fn family(&mut self, program: Option<&Arc<Program>>) -> &mut Family {
        match program {
            Some(program) => {
                &mut self
                    .custom
                    .entry(Arc::as_ptr(program) as usize)
                    .or_insert_with(|| (Arc::downgrade(program), Family::default()))
                    .1
            }
            None => &mut self.plain,
        }
    }

    pub fn draw(&mut self, gpu: &Gpu, key: &DrawKey, program: Option<&Arc<Program>>) -> wgpu::RenderPipeline {
        if let Some(pipeline) = self.family(program).pipelines.get(key) {
            return pipeline.clone();
        }
        let variant = key.variant;
        let pass = match variant.output {
            Output::Exact => Some(Layout::Gather),
            Output::Probe => Some(Layout::Hits),
            Output::Direct | Output::Weighted => None,
        };
        let units = (variant.units > 0).then_some(Layout::Units(variant.units));
        let layout = self.pipeline_layout(
            gpu,
            &[Some(Layout::ViewAndLook), units, pass, variant.merged.then_some(Layout::Instances)],
        );
        let family = self.family(program);
        let module =
            family.modules.entry(variant).or_insert_with(|| module(gpu, &variant.source(program.map(Arc::as_ref))));
        let pipeline = draw_pipeline(gpu, key, module, &layout);
        family.pipelines.entry(*key).or_insert(pipeline).clone()
    }

    pub fn effect(&mut self, gpu: &Gpu, effect: Effect, canvas: Canvas) -> wgpu::RenderPipeline {
        if let Some(pipeline) = self.effects.get(&(effect, canvas)) {
            return pipeline.clone();
        }
        let (source, group) = effect.source(canvas.space);
        let (colors, pixels) = (&wgpu::vertex_attr_array![0 => Float32x4], &wgpu::vertex_attr_array![0 => Uint32]);
        let buffer = |array_stride, step_mode, attributes| {
            vec![Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })]
        };
        let (buffers, topology) = match effect {
            Effect::Replay => (buffer(16, VertexStepMode::Instance, colors), wgpu::PrimitiveTopology::TriangleList),
            Effect::Resolve { listed: true, .. } => {
                (buffer(4, VertexStepMode::Vertex, pixels), wgpu::PrimitiveTopology::PointList)
            }
            _ => (Vec::new(), wgpu::PrimitiveTopology::TriangleList),
        };
        let recipe = Recipe {
            module: &module(gpu, &source),
            layout: &self.pipeline_layout(gpu, &[group]),
            buffers: &buffers,
            targets: &[canvas.target(ColorWrites::ALL)],
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: None,
            samples: canvas.samples,
        };
        self.effects.entry((effect, canvas)).or_insert(recipe.create(gpu)).clone()
    }

    pub fn sort(&mut self, gpu: &Gpu) -> wgpu::ComputePipeline {
        if let Some(pipeline) = &self.sort {
            return pipeline.clone();
        }

        let pipeline = gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: Some(&self.pipeline_layout(gpu, &[Some(Layout::Sort)])),
            module: &module(gpu, &on_lists(include_str!("../../shaders/sort.wgsl"))),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        self.sort.insert(pipeline).clone()
    }
}

fn draw_pipeline(
    gpu: &Gpu,
    key: &DrawKey,
    module: &wgpu::ShaderModule,
    layout: &wgpu::PipelineLayout,
) -> wgpu::RenderPipeline {
    let variant = &key.variant;
    let mut array_stride = 0;
    let per_vertex: Vec<_> = attributes(variant.layout)
        .map(|(shader_location, floats)| {
            let format = [VertexFormat::Float32x2, VertexFormat::Float32x3, VertexFormat::Float32x4][floats - 2];
            array_stride += format.size();
            wgpu::VertexAttribute { format, offset: array_stride - format.size(), shader_location }
        })
        .collect();
    let per_instance = wgpu::vertex_attr_array![
        4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4, 8 => Uint32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x4
    ];
    let item = wgpu::vertex_attr_array![13 => Uint32];
    let second = if variant.merged {
        wgpu::VertexBufferLayout { array_stride: 4, step_mode: VertexStepMode::Vertex, attributes: &item }
    } else {
        let used = Instance::vectors_read_by(*variant);
        let array_stride = 16 * used as u64;
        wgpu::VertexBufferLayout {
            array_stride,
            step_mode: VertexStepMode::Instance,
            attributes: &per_instance[..used],
        }
    };
    let targets = match variant.output {
        Output::Direct => vec![key.canvas.target(ColorWrites::ALL)],
        Output::Exact | Output::Probe => vec![key.canvas.target(ColorWrites::empty())],
        Output::Weighted => {
            let part = |src_factor, dst_factor| wgpu::BlendComponent {
                src_factor,
                dst_factor,
                operation: BlendOperation::Add,
            };
            let color = part(BlendFactor::One, BlendFactor::One);
            let blend = Some(wgpu::BlendState { color, alpha: part(BlendFactor::Zero, BlendFactor::OneMinusSrcAlpha) });
            SUM_FORMATS.map(|format| Some(ColorTargetState { format, blend, write_mask: ColorWrites::ALL })).to_vec()
        }
    };
    let lines = variant.layout.topology.is_lines();
    let primitive = wgpu::PrimitiveState {
        topology: if lines { wgpu::PrimitiveTopology::LineList } else { wgpu::PrimitiveTopology::TriangleList },
        // The picture is drawn upside down, which turns the winding round.
        front_face: if key.mirrored { wgpu::FrontFace::Ccw } else { wgpu::FrontFace::Cw },
        cull_mode: key.cull,
        ..Default::default()
    };
    let depth_stencil = key.depth.map(|(function, write)| wgpu::DepthStencilState {
        format: DEPTH_FORMAT,
        depth_write_enabled: Some(write),
        depth_compare: Some(compare_function(function)),
        stencil: Default::default(),
        bias: Default::default(),
    });
    let first = wgpu::VertexBufferLayout { array_stride, step_mode: VertexStepMode::Vertex, attributes: &per_vertex };
    let buffers = &[Some(first), Some(second)];
    Recipe { module, layout, buffers, targets: &targets, primitive, depth_stencil, samples: key.canvas.samples }
        .create(gpu)
}

fn compare_function(comparison: Comparison) -> wgpu::CompareFunction {
    use wgpu::CompareFunction::{Always, Equal, Greater, GreaterEqual, Less, LessEqual, Never, NotEqual};
    [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always][comparison as usize]
}

#[test]
fn every_pass_translates_to_metal_and_hlsl() {
    let resolves = [(false, None), (true, Some([1, 1]))].map(|(listed, sums)| Effect::Resolve { listed, sums });
    let effects = [Effect::Chequer, Effect::Weighted, Effect::Average, Effect::Replay].into_iter().chain(resolves);
    let others = [
        on_lists(include_str!("../../shaders/sort.wgsl")),
        format!("const DECODE = true;{}", include_str!("../../shaders/present.wgsl")),
    ];
    for source in effects.map(|effect| effect.source(ColorSpace::Linear).0).chain(others) {
        crate::shader::portability::assert_portable(&source);
    }
}
