//! Gets a draw list ready on the device, and issues its draw calls.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::Vec4;
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

use super::Renderer;
use super::blend_mapping::{MappedBlend, wgpu_color};
use super::draw_list::{Batch, DrawList, Phase};
use super::geometry::Geometry;
use super::gpu::{Gpu, Stream};
use super::item_table::ItemTable;
use super::layouts::Layout;
use super::options::View;
use super::pipelines::{Canvas, DrawKey};
use super::records::{DRAW_STATE_BYTES, DrawStateHeader, Instance, append_draw_state, blend_record};
use super::textures::Units;
use crate::base::{ColorSpace, Result};
use crate::scene::{Blend, Comparison, CullMode, DrawState, Snapshot};
use crate::shader::{Output, ShaderVariant, Topology};

/// The buffers that are filled anew for each frame.
pub(super) struct Streams {
    instances: Stream,
    by_item: ItemTable,
    draw_states: Stream,
    blends: Stream,
}

impl Streams {
    pub fn new() -> Self {
        Self {
            instances: Stream::new(BufferUsages::VERTEX),
            by_item: ItemTable::default(),
            draw_states: Stream::new(BufferUsages::UNIFORM),
            blends: Stream::new(BufferUsages::STORAGE),
        }
    }
}

/// How the passes of one picture rasterise.
#[derive(Clone, Copy)]
pub(super) struct Raster {
    pub samples: u32,
    /// Four shifted passes stand in for multisampling.
    pub jitter: bool,
    pub probe: bool,
}

struct Call {
    pipeline: wgpu::RenderPipeline,
    binding: Binding,
    geometry: Geometry,
    instances: Range<u32>,
    indices_per_node: u64,
}

/// What the calls with one look share.
#[derive(Clone)]
struct Binding {
    state_offset: u32,
    textures: Option<wgpu::BindGroup>,
    units: Units,
    blend: Option<MappedBlend>,
}

/// One call for each batch of a draw list.
pub(super) struct DrawCalls {
    calls: Vec<Call>,
    view_and_look: wgpu::BindGroup,
    instances: wgpu::Buffer,
    by_item: Option<wgpu::BindGroup>,
    /// For the exact method: the blend state of each rank, or the one that all have with its factors.
    pub blends: Option<(wgpu::Buffer, Option<[u32; 2]>)>,
}

impl Renderer {
    pub(super) fn prepare(
        &mut self,
        snapshot: &Snapshot,
        view: &View,
        list: &DrawList,
        raster: Raster,
    ) -> Result<DrawCalls> {
        self.textures.sweep();
        self.pipelines.sweep();
        let space = view.options.color_space;
        let mut geometries = self.geometry.prepare(&self.gpu, snapshot, list)?.into_iter();
        let (mut draw_states, mut calls) = (Vec::new(), Vec::with_capacity(list.batches.len()));
        let (mut instances, mut by_item) = (Vec::<[u32; 4]>::new(), Vec::new());
        for phase in &list.phases {
            let mut bindings = FxHashMap::<_, Binding>::default();
            for (batch, geometry) in list.batches[phase.batches.clone()].iter().zip(&mut geometries) {
                let state = &snapshot.draw_states[batch.key.state as usize];
                let shared = (batch.key.state, batch.key.deferred);
                let binding = match bindings.get(&shared) {
                    Some(binding) => binding.clone(),
                    None => {
                        let place = || snapshot.items[list.order[batch.range.start] as usize].label.place();
                        let binding = self
                            .bind(snapshot, batch, phase, space, &mut draw_states)
                            .map_err(|error| error.at(place()))?;
                        bindings.entry(shared).or_insert(binding).clone()
                    }
                };
                let output = if raster.probe { Output::Probe } else { phase.output };
                let pipeline_key = draw_key(state, batch, &binding, output, space, raster);
                let pipeline = self.pipelines.draw(&self.gpu, &pipeline_key, state.program.as_ref());
                let records = batch.range.clone().map(|at| {
                    let rank = list.ranks.get(at).copied().unwrap_or_default();
                    (list.order[at], Instance::new(snapshot, list.order[at], &batch.key, rank, space))
                });
                let drawn = if batch.merged {
                    by_item.resize(snapshot.items.len(), Instance::zeroed());
                    records.for_each(|(item, record)| by_item[item as usize] = record);
                    0..1
                } else {
                    let stride = Instance::vectors_read_by(pipeline_key.variant);
                    let first = instances.len().div_ceil(stride);
                    instances.resize((first + batch.range.len()) * stride, [0; 4]);
                    for (place, (_, record)) in instances[first * stride..].chunks_mut(stride).zip(records) {
                        place.copy_from_slice(&bytemuck::cast_ref::<_, [[u32; 4]; 8]>(&record)[..stride]);
                    }
                    first as u32..(first + batch.range.len()) as u32
                };
                // wgpu cannot cull both sides.
                let all_culled = batch.key.cull(state) == Some(CullMode::FrontAndBack) && !raster.probe;
                let instances = if all_culled { 0..0 } else { drawn };
                let indices_per_node = (geometry.range.len() / if batch.merged { batch.range.len() } else { 1 }) as u64;
                calls.push(Call { pipeline, binding, geometry, instances, indices_per_node });
            }
        }
        self.stats.draw_calls += calls.len() as u64;
        self.stats.nodes += list.order.len() as u64;

        let blends = exact_blends(snapshot, list);
        let (gpu, streams) = (&self.gpu, &mut self.streams);
        draw_states.resize(draw_states.len() + DRAW_STATE_BYTES, 0);
        let draw_states = streams.draw_states.write(gpu, &draw_states)?;
        let state = wgpu::BufferBinding {
            buffer: &draw_states,
            offset: 0,
            size: wgpu::BufferSize::new(DRAW_STATE_BYTES as u64),
        };
        let resources = [self.view.as_entire_binding(), wgpu::BindingResource::Buffer(state)];
        let by_item = (!by_item.is_empty()).then(|| streams.by_item.write(gpu, by_item));
        Ok(DrawCalls {
            calls,
            view_and_look: gpu.bind(&self.pipelines.layout(gpu, Layout::ViewAndLook), resources),
            instances: streams.instances.write(gpu, &instances)?,
            by_item: by_item.map(|table| {
                gpu.bind(&self.pipelines.layout(gpu, Layout::Instances), [wgpu::BindingResource::TextureView(&table)])
            }),
            blends: (!blends.is_empty())
                .then(|| streams.blends.write(gpu, &blends))
                .transpose()?
                .map(|buffer| (buffer, (blends.len() == 1).then(|| [blends[0][2], blends[0][3]]))),
        })
    }

    fn bind(
        &mut self,
        snapshot: &Snapshot,
        batch: &Batch,
        phase: &Phase,
        space: ColorSpace,
        draw_states: &mut Vec<u8>,
    ) -> Result<Binding> {
        let state = &snapshot.draw_states[batch.key.state as usize];
        let units = Units::of(state, batch.key.weights_texels(state));
        let blend = batch.key.blend(state);
        let (mapped, blend) = (blend.as_ref().map(MappedBlend::new), blend.unwrap_or(Blend::OPAQUE));
        let header = DrawStateHeader {
            blend_constant: blend.constant.0.saturate(),
            source_scale: mapped.and_then(|mapped| mapped.source_scale).unwrap_or(Vec4::ONE),
            alpha_reference: state.alpha_test.reference,
            alpha_function: state.alpha_test.mode as u32,
            depth_function: state.depth_function() as u32,
            cull: state.cull.map_or(0, |mode| mode as u32 + 1),
            point_size: state.point.size,
            light_count: state.lights.len() as u32,
            padding: 0,
            source_factor: blend.rgb.src as u32,
            bound_units: units.bound,
            weighted_units: units.weighted,
            depths: phase.depths,
        };

        let state_offset =
            draw_states.len().next_multiple_of(self.gpu.limits.min_uniform_buffer_offset_alignment as usize);
        draw_states.resize(state_offset, 0);
        append_draw_state(draw_states, &header, state, snapshot.origin, space);
        let bind_textures = || {
            let layout = self.pipelines.layout(&self.gpu, Layout::Units(units.count as u8));
            self.textures.bind(&self.gpu, &layout, state, units, space)
        };
        let textures = (units.count > 0).then(bind_textures).transpose()?;
        Ok(Binding { state_offset: state_offset as u32, textures, units, blend: mapped })
    }
}

fn exact_blends(snapshot: &Snapshot, list: &DrawList) -> Vec<[u32; 4]> {
    let batches = || {
        list.phases
            .iter()
            .filter(|phase| phase.output == Output::Exact)
            .flat_map(|phase| &list.batches[phase.batches.clone()])
    };
    let record = |batch: &Batch| {
        blend_record(&batch.key.blend(&snapshot.draw_states[batch.key.state as usize]).unwrap_or(Blend::OPAQUE))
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

fn draw_key(
    state: &DrawState,
    batch: &Batch,
    binding: &Binding,
    output: Output,
    space: ColorSpace,
    raster: Raster,
) -> DrawKey {
    let key = &batch.key;
    let blend = binding.blend.filter(|_| output == Output::Direct);
    let variant = ShaderVariant {
        layout: key.layout,
        output,
        merged: batch.merged,
        material: key.material,
        solid: key.solid,
        lights: if key.lit { state.lights.len() as u8 } else { 0 },
        units: binding.units.count as u8,
        weighted_units: binding.units.weighted != 0,
        alpha_test: state.alpha_test.mode != Comparison::Always,
        round_points: state.point.smooth && key.layout.topology.is_points(),
        scaled_source: blend.is_some_and(|blend| blend.source_scale.is_some()),
        linear: space == ColorSpace::Linear && key.layout.colors,
        jitter: raster.jitter && key.layout.uvs,
    };
    let cull = match (key.layout.topology, state.cull) {
        _ if raster.probe => None,
        (Topology::TwoSided, _) | (Topology::Triangles, Some(CullMode::Back)) => Some(wgpu::Face::Back),
        (Topology::Triangles, Some(CullMode::Front)) => Some(wgpu::Face::Front),
        _ => None,
    };
    DrawKey {
        variant,
        canvas: Canvas { space, samples: raster.samples, blend: blend.map(|blend| blend.state) },
        depth: matches!(output, Output::Direct | Output::Weighted)
            .then(|| (state.depth_function(), key.writes_depth(state))),
        cull,
        mirrored: key.mirrored && key.layout.topology.is_filled(),
    }
}

/// How much goes into one submission.
#[derive(Clone, Copy)]
pub(super) struct Portion {
    indices: u32,
    nodes: u64,
}

impl Portion {
    const WHOLE: Self = Self { indices: u32::MAX, nodes: u32::MAX as u64 };

    /// A GPU is reset when one submission takes some seconds, and Metal then reports it as finished. Any node may cover
    /// all of the `pixels`.
    ///
    /// A software driver sets up all of a submission's triangles, and holds them, before it fills any. With this many
    /// indices that takes about 25 MB; with fewer, its threads wait for each other more.
    pub fn new(gpu: &Gpu, output: Output, pixels: u64) -> Self {
        match (gpu.is_software, output) {
            (false, _) => Self { indices: 6 * 2_000_000, nodes: (1 << 32) / pixels.max(1) },
            (true, Output::Direct) => Self { indices: 6 * 60_000, ..Self::WHOLE },
            (true, _) => Self::WHOLE,
        }
    }
}

/// A call, or part of one.
struct Piece<'a> {
    call: &'a Call,
    indices: Range<u32>,
    instances: Range<u32>,
}

impl Call {
    /// In pieces of at most so many indices, which must make whole lines and whole triangles.
    fn split(&self, most: u32) -> impl Iterator<Item = Piece<'_>> {
        let chunks = |all: Range<u32>, size: u32| {
            all.clone().step_by(size as usize).map(move |start| start..start.saturating_add(size).min(all.end))
        };
        let range = &self.geometry.range;
        chunks(self.instances.clone(), (most / (range.len() as u32).max(1)).max(1)).flat_map(move |instances| {
            chunks(range.clone(), most).map(move |indices| Piece { call: self, indices, instances: instances.clone() })
        })
    }
}

impl DrawCalls {
    /// Draws the batches in one or more submissions, of which the last is left in `encoder`. `begin` starts a pass, and is
    /// told whether it is the first and whether it is the last.
    pub fn draw(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        (batches, portion): (Range<usize>, Portion),
        group: Option<&wgpu::BindGroup>,
        mut begin: impl FnMut(&mut wgpu::CommandEncoder, bool, bool) -> wgpu::RenderPass<'_>,
    ) {
        let (mut pieces, mut filled, mut is_first) = (Vec::new(), 0.0, true);
        for call in &self.calls[batches] {
            let most =
                (portion.nodes.saturating_mul(call.indices_per_node).clamp(6, portion.indices.into()) / 6 * 6) as u32;
            for piece in call.split(most) {
                let share = piece.indices.len() as f64 * piece.instances.len() as f64 / f64::from(most);
                if filled > 0.0 && filled + share > 1.0 {
                    self.issue(&mut begin(encoder, std::mem::take(&mut is_first), false), pieces.drain(..), group);
                    gpu.flush(encoder);
                    filled = 0.0;
                }
                filled += share;
                pieces.push(piece);
            }
        }
        self.issue(&mut begin(encoder, is_first, true), pieces, group);
    }

    /// `group` is what the pass's own shader stage binds.
    fn issue<'a>(
        &self,
        pass: &mut wgpu::RenderPass,
        pieces: impl IntoIterator<Item = Piece<'a>>,
        group: Option<&wgpu::BindGroup>,
    ) {
        let mut previous: Option<&Call> = None;
        for Piece { call, indices, instances } in pieces {
            let Call { pipeline, binding, geometry, .. } = call;
            let same_pipeline = previous.is_some_and(|previous| previous.pipeline == *pipeline);
            if !same_pipeline {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(2, group, &[]);
                pass.set_bind_group(3, self.by_item.as_ref().filter(|_| geometry.items.is_some()), &[]);
            }
            if !same_pipeline || previous.is_some_and(|previous| previous.binding.state_offset != binding.state_offset)
            {
                pass.set_bind_group(0, &self.view_and_look, &[binding.state_offset]);
                pass.set_bind_group(1, binding.textures.as_ref(), &[]);
                binding.blend.inspect(|blend| pass.set_blend_constant(wgpu_color(blend.constant)));
            }
            if !same_pipeline || previous.is_some_and(|previous| previous.geometry.vertices != geometry.vertices) {
                pass.set_vertex_buffer(0, geometry.vertices.slice(..));
                pass.set_vertex_buffer(1, geometry.items.as_ref().unwrap_or(&self.instances).slice(..));
                pass.set_index_buffer(geometry.indices.slice(..), wgpu::IndexFormat::Uint32);
            }
            pass.draw_indexed(indices, 0, instances);
            previous = Some(call);
        }
    }
}
