//! Exact transparency: gather each pixel's fragments in a linked list, and blend the lists, sorting those that need it.
//!
//! Where the fragments do not fit, the buffer grows; where it cannot, the picture is done region by region.

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingResource, BufferUsages, ColorWrites, CommandEncoder, PrimitiveTopology, ShaderStages};

use super::PhaseContext;
use crate::base::{Diagnostic, PixelFormat, Result};
use crate::draw_list::{Batch, DrawList, Rect};
use crate::gpu::{Binding, Gpu, Layout, Lease, PipelineCache, PipelineRecipe, Stream, TextureShape};
use crate::render::draw::output_layout;
use crate::render::framebuffer::TargetFormat;
use crate::render::fullscreen::{FullscreenPasses, VERTEX_SHADER};
use crate::scene::{Blend, ColorMask, Pass};
use crate::shader::Output;

/// The most fragments in one pixel. It keeps the sort within a software driver's limit on loops.
const MAX_LAYERS: u32 = 16_384;
const LAYER_BYTES: u64 = 16;
const MOST_LIST_BYTES: u64 = 128 << 20;
const MOST_REGION_SIDE: u32 = 4096;
/// Sorting is dispatched in rows of this many workgroups of 64.
const GROUPS_PER_ROW: u32 = 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Status {
    /// The first of each is the number of fragments in one part of the layers.
    counts: [[u32; 16]; 8],
    overflowed: u32,
    listed: u32,
    unfinished: u32,
    /// A pixel's index in its region, plus 1.
    too_deep: u32,
}

struct Lists {
    region: wgpu::Buffer,
    status: wgpu::Buffer,
    /// A link for each pixel, and then room to list each.
    heads: wgpu::Buffer,
    layers: wgpu::Buffer,
    ranks: wgpu::Buffer,
}

const USAGE: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

const LABELS: [&str; 3] = ["exact heads", "exact layers", "exact ranks"];

impl Lists {
    fn new(gpu: &Gpu) -> Self {
        let [heads, layers, ranks] = LABELS.map(|label| gpu.buffer(label, 0, USAGE));
        let region = gpu.buffer("exact region", size_of::<Rect>() as u64, BufferUsages::UNIFORM);
        Self { region, status: gpu.buffer("exact status", size_of::<Status>() as u64, USAGE), heads, layers, ranks }
    }

    fn capacity(&self) -> u64 {
        self.layers.size() / LAYER_BYTES
    }

    fn reserve(&mut self, gpu: &Gpu, pixels: u64, layers: u64) {
        let needs =
            [(&mut self.heads, pixels * 8), (&mut self.layers, layers * LAYER_BYTES), (&mut self.ranks, layers * 4)];
        for ((buffer, bytes), label) in needs.into_iter().zip(LABELS) {
            if buffer.size() < bytes {
                *buffer = gpu.buffer(label, bytes, USAGE);
            }
        }
    }

    fn bindings(&self) -> impl Iterator<Item = BindingResource<'_>> {
        [&self.region, &self.status, &self.heads, &self.layers, &self.ranks]
            .into_iter()
            .map(wgpu::Buffer::as_entire_binding)
    }

    async fn status(&self, gpu: &Gpu, encoder: &mut CommandEncoder) -> Result<Status> {
        Ok(gpu.fetch(encoder, &self.status, 1).await?[0])
    }

    fn gather(&self, encoder: &mut CommandEncoder, context: &PhaseContext, inputs: &Inputs, region: Rect) {
        let &PhaseContext { gpu, phase, calls, framebuffer, .. } = context;
        let resources = self.bindings().chain(
            [&inputs.depth, inputs.stencil.as_ref().map_or(&inputs.depth, |stencil| &stencil.view)]
                .map(BindingResource::TextureView),
        );
        let group = output_layout(Output::Exact).map(|layout| gpu.bind(&layout, resources));
        calls.draw(gpu, encoder, (phase, region), group.as_ref(), |encoder, _, _| {
            framebuffer.begin_without_depth(encoder, "exact gather", region)
        });
    }
}

/// What the shader that blends the lists is specialised for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Resolve {
    /// Only the pixels that had to be sorted.
    pub listed: bool,
    /// The factors and equations, if all fragments have the same.
    pub sums: Option<[u32; 2]>,
    pub is_float: bool,
}

impl Resolve {
    pub fn source(self) -> String {
        let (listed, mixed, [rgb, alpha]) = (self.listed, self.sums.is_none(), self.sums.unwrap_or_default());
        let constants = format!("const SORTED = {listed}; const MIXED = {mixed}; const SUMS = vec2u({rgb}, {alpha});");
        let vertices = if listed { include_str!("../../../shaders/listed.wgsl") } else { VERTEX_SHADER };
        let (packing, bound) = if self.is_float { ("float", "sum") } else { ("unorm", "saturate(sum)") };
        let functions = format!(
            "fn unpacked(halves: vec2u) -> vec4f {{ return vec4f(unpack2x16{packing}(halves.x), unpack2x16{packing}(halves.y)); }}\n\
             fn bound(sum: vec4f) -> vec4f {{ return {bound}; }}"
        );
        on_lists(&format!("{constants}\n{functions}\n{vertices}{}", include_str!("../../../shaders/resolve.wgsl")))
    }

    /// The points that stand for listed pixels need the region and the picture's size.
    fn layout() -> Layout {
        Layout::new("exact resolve", ShaderStages::VERTEX_FRAGMENT, &[Binding::Uniform])
            .and(ShaderStages::FRAGMENT, &[Binding::Storage; 4])
            .and(ShaderStages::FRAGMENT, &[Binding::ReadOnlyStorage])
            .and(ShaderStages::VERTEX_FRAGMENT, &[Binding::Texels])
    }

    fn pipeline(self, gpu: &Gpu, format: TargetFormat) -> wgpu::RenderPipeline {
        let attributes = &wgpu::vertex_attr_array![0 => Uint32];
        let pixels =
            [Some(wgpu::VertexBufferLayout { array_stride: 4, step_mode: wgpu::VertexStepMode::Vertex, attributes })];
        let topology = if self.listed { PrimitiveTopology::PointList } else { PrimitiveTopology::TriangleList };
        let recipe = PipelineRecipe {
            label: "exact resolve",
            groups: &[Some(Self::layout())],
            buffers: if self.listed { &pixels } else { &[] },
            targets: &[format.color(ColorWrites::ALL)],
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            ..Default::default()
        };
        recipe.compile(gpu, &self.source())
    }
}

pub(super) fn sort_source() -> String {
    on_lists(include_str!("../../../shaders/sort.wgsl"))
}

fn on_lists(own: &str) -> String {
    let shared = concat!(include_str!("../../../shaders/layers.wgsl"), include_str!("../../../shaders/lists.wgsl"));
    format!("const MAX_LAYERS = {MAX_LAYERS}u;\n{shared}{own}")
}

/// What fragments are tested against, and what their lists are blended with and onto.
struct Inputs {
    depth: wgpu::TextureView,
    /// If any fragment is tested against it.
    stencil: Option<Lease>,
    blends: wgpu::Buffer,
    sums: Option<[u32; 2]>,
    backdrop: Lease,
}

pub(super) struct ExactPass {
    lists: Option<Lists>,
    blends: Stream,
    sort: Option<wgpu::ComputePipeline>,
    resolves: PipelineCache<(Resolve, TargetFormat)>,
}

impl Default for ExactPass {
    fn default() -> Self {
        Self {
            lists: None,
            blends: Stream::new("exact blend states", BufferUsages::STORAGE),
            sort: None,
            resolves: PipelineCache::default(),
        }
    }
}

impl ExactPass {
    pub async fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        context: &PhaseContext<'_>,
        fullscreen: &mut FullscreenPasses,
    ) -> Result<()> {
        let (gpu, view, picture) = (context.gpu, &context.plan.view, &context.framebuffer.color().drawn);
        let depth =
            context.framebuffer.depth.as_ref().ok_or_else(|| Diagnostic::new("exact transparency needs depth"))?;
        let batches = &context.plan.list.batches[context.phase.batches.clone()];
        let tests_stencil =
            batches.iter().any(|batch| context.plan.pass.draw_states[batch.key.state as usize].tests_stencil());
        let most = MOST_LIST_BYTES.min(gpu.limits.max_storage_buffer_binding_size) / LAYER_BYTES;
        let mut lists = self.lists.take().unwrap_or_else(|| Lists::new(gpu));
        let blends = blends_by_rank(&context.plan.pass, &context.plan.list, context.framebuffer.format.pixels);
        let inputs = Inputs {
            depth: depth.depth_view(),
            stencil: tests_stencil.then(|| fullscreen.stencil(gpu, encoder, depth)),
            blends: self.blends.write(gpu, &blends)?,
            sums: (blends.len() == 1).then(|| [blends[0][2], blends[0][3]]),
            backdrop: gpu.lease(TextureShape { label: "exact backdrop", ..picture.shape }),
        };
        picture.copy_to(encoder, inputs.backdrop.texture());
        let too_deep = |region: Rect, index: u32| {
            let x = view.tile.origin[0] + region.origin[0] + index % region.size[0];
            let y = view.options.size[1] - 1 - (view.tile.origin[1] + region.origin[1] + index / region.size[0]);
            Diagnostic::new(format!(
                "pixel {x},{y} has more than {MAX_LAYERS} translucent layers, the most that \"exact\" holds"
            ))
            .hint("use the \"sorted\" or the \"weighted\" method")
        };
        let mut regions: Vec<Rect> = Rect::whole(view.tile.size).split([MOST_REGION_SIDE; 2]).collect();
        while let Some(region) = regions.pop() {
            lists.reserve(gpu, region.area(), (4 * region.area()).min(most));
            // Work that is still to be submitted reads the former region.
            gpu.flush(encoder);
            gpu.queue.write_buffer(&lists.region, 0, bytemuck::bytes_of(&region));
            encoder.clear_buffer(&lists.status, 0, None);
            encoder.clear_buffer(&lists.heads, 0, Some(region.area() * 4));
            lists.gather(encoder, context, &inputs, region);
            self.resolve(encoder, context, &lists, &inputs, region, None);
            let mut status = lists.status(gpu, encoder).await?;
            while status.listed > 0 && status.too_deep == 0 && status.overflowed == 0 {
                encoder.clear_buffer(&lists.status, std::mem::offset_of!(Status, unfinished) as u64, Some(4));
                self.sort(gpu, encoder, &lists, status.listed);
                status = lists.status(gpu, encoder).await?;
                if status.unfinished == 0 && status.too_deep == 0 {
                    self.resolve(encoder, context, &lists, &inputs, region, Some(status.listed));
                    break;
                }
            }
            if status.too_deep != 0 || (status.overflowed != 0 && region.area() == 1 && lists.capacity() == most) {
                return Err(too_deep(region, status.too_deep.saturating_sub(1)));
            } else if status.overflowed != 0 {
                // The count wraps round in the very worst case, so it is only a guide.
                let fullest = status.counts.iter().fold(0, |most, part| part[0].max(most));
                let wanted = (u64::from(fullest) * status.counts.len() as u64).max(lists.capacity()) * 5 / 4 + 1;
                let pieces = wanted.div_ceil(most).min(u64::from(u32::MAX)) as u32;
                lists.reserve(gpu, 0, wanted.min(most));
                let [width, height] = region.size;
                regions.extend(region.split(if height > 1 {
                    [width, height.div_ceil(pieces)]
                } else {
                    [width.div_ceil(pieces), 1]
                }));
            }
        }
        self.lists = Some(lists);
        Ok(())
    }

    fn sort(&mut self, gpu: &Gpu, encoder: &mut CommandEncoder, lists: &Lists, listed: u32) {
        let label = "exact sort";
        let layout = Layout::new(label, ShaderStages::COMPUTE, &[Binding::Uniform])
            .and(ShaderStages::COMPUTE, &[Binding::Storage; 4]);
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), ..Default::default() });
        pass.set_bind_group(0, &gpu.bind(&layout, lists.bindings()), &[]);
        pass.set_pipeline(self.sort.get_or_insert_with(|| gpu.compute_pipeline(label, layout, &sort_source())));
        let groups = listed.div_ceil(64);
        pass.dispatch_workgroups(groups.min(GROUPS_PER_ROW), groups.div_ceil(GROUPS_PER_ROW), 1);
    }

    /// The whole region, or only the so many pixels that were `listed`.
    fn resolve(
        &mut self,
        encoder: &mut CommandEncoder,
        context: &PhaseContext,
        lists: &Lists,
        inputs: &Inputs,
        region: Rect,
        listed: Option<u32>,
    ) {
        let &PhaseContext { gpu, framebuffer, .. } = context;
        // A copy, because a buffer that a pass may write cannot also give it vertices.
        let points = listed.map(|count| {
            let points = gpu.buffer("exact listed pixels", 4 * u64::from(count), BufferUsages::VERTEX);
            encoder.copy_buffer_to_buffer(&lists.heads, region.area() * 4, &points, 0, 4 * u64::from(count));
            points
        });
        let resources = lists
            .bindings()
            .chain([inputs.blends.as_entire_binding(), BindingResource::TextureView(&inputs.backdrop.view)]);
        let resolve =
            Resolve { listed: listed.is_some(), sums: inputs.sums, is_float: framebuffer.format.pixels.is_float() };
        let mut pass = framebuffer.begin_without_depth(encoder, "exact resolve", region);
        pass.set_pipeline(
            self.resolves.get((resolve, framebuffer.format), || resolve.pipeline(gpu, framebuffer.format)),
        );
        pass.set_bind_group(0, &gpu.bind(&Resolve::layout(), resources), &[]);
        points.inspect(|points| pass.set_vertex_buffer(0, points.slice(..)));
        pass.draw(0..listed.unwrap_or(3), 0..1);
    }
}

/// The blend state of each rank, or the one that all have.
fn blends_by_rank(pass: &Pass, list: &DrawList, format: PixelFormat) -> Vec<[u32; 4]> {
    let batches = || {
        list.phases
            .iter()
            .filter(|phase| phase.output == Output::Exact)
            .flat_map(|phase| &list.batches[phase.batches.clone()])
    };
    let record = |batch: &Batch| {
        let state = &pass.draw_states[batch.key.state as usize];
        blend_record(&batch.key.blend(state).unwrap_or(Blend::OPAQUE), state.color_mask, format)
    };
    let Some(first) = batches().next().map(record) else { return Vec::new() };
    if batches().all(|batch| record(batch) == first) {
        return vec![first];
    }
    let mut by_rank = vec![first; list.ranks.len()];
    for batch in batches() {
        let record = record(batch);
        list.ranks[batch.range.clone()].iter().for_each(|rank| by_rank[*rank as usize] = record);
    }
    by_rank
}

/// A blend state as `shaders/resolve.wgsl` reads it.
fn blend_record(blend: &Blend, mask: ColorMask, format: PixelFormat) -> [u32; 4] {
    let [r, g, b, a] = packed(blend.constant.0, format).map(u32::from);
    let [rgb, alpha] =
        [blend.rgb, blend.alpha].map(|part| part.src as u32 | (part.dst as u32) << 8 | (part.equation as u32) << 16);
    [r | g << 16, b | a << 16, rgb | (mask.bits() ^ 15) << 24, alpha]
}

/// A colour as the lists hold it.
pub(in crate::render) fn packed(color: glam::Vec4, format: PixelFormat) -> [u16; 4] {
    color.to_array().map(|level| {
        if format.is_float() { half::f16::from_f32(level).to_bits() } else { (level * 65535.0).round() as u16 }
    })
}
