//! Meshes: gets a draw list ready on the device, whichever pass then draws it.

mod albedo;
mod calls;
mod depth_stencil;
mod geometry;
mod item_records;
mod item_table;
mod lit_by;
mod outputs;
mod packing;
mod pipelines;
mod records;
mod shading;
mod strokes;
mod textures;
mod upload;
mod vertex_table;

use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, BufferUsages};

pub(super) use self::calls::DrawCalls;
use self::calls::{Call, StateBinding};
pub(super) use self::geometry::merging_fits;
use self::geometry::{GeometryCache, MergedGeometry};
use self::item_records::{ItemRecords, Storage};
pub(super) use self::lit_by::{Behind, Lighting, ShadowLayer, ShadowMaps};
pub(super) use self::outputs::{SUM_FORMATS, color_writes, output_layout};
use self::pipelines::{MeshPipelines, PipelineKey};
use self::records::{DrawStateHeader, InkRecord, Instance, ViewRecord, append_draw_state, draw_state_bytes};
use self::shading::Shaded;
use self::textures::{TextureCache, Units};
use self::vertex_table::VertexTables;
use super::framebuffer::TargetFormat;
use super::surfaces::Surfaces;
use crate::base::Result;
use crate::draw_list::{Batch, Phase, Plan, Rect};
use crate::gpu::{Gpu, MappedBlend, Stream};
use crate::scene::{Blend, Channel, CullMode};
use crate::shader::{LONG_SLOTS, Output};

#[derive(Clone, Copy)]
pub(super) struct Rasterization {
    pub format: TargetFormat,
    /// Four shifted draws stand in for multisampling.
    pub jitter: bool,
    /// All fragments go to the probe's list, whatever their phase, with this one of their colours.
    pub probe: Option<usize>,
    pub shadow: Option<ShadowLayer>,
}

impl Rasterization {
    pub fn plain(format: TargetFormat) -> Self {
        Self { format, jitter: false, probe: None, shadow: None }
    }
}

/// What draws read beside their own meshes and images.
pub(super) type Inputs<'a> = (&'a Surfaces, &'a Lighting);

/// What is filled anew for each frame. Each of a frame's passes has its own, so that one that stands still uploads nothing.
struct PassBuffers {
    view: wgpu::Buffer,
    records: ItemRecords,
    draw_states: Stream,
    merged: MergedGeometry,
}

impl PassBuffers {
    fn new(gpu: &Gpu) -> Self {
        Self {
            view: gpu.buffer("view", size_of::<ViewRecord>() as u64, BufferUsages::UNIFORM),
            records: ItemRecords::new(),
            draw_states: Stream::new("draw states", BufferUsages::UNIFORM),
            merged: MergedGeometry::default(),
        }
    }
}

#[derive(Default)]
pub(super) struct MeshRenderer {
    geometry: GeometryCache,
    vertex_tables: VertexTables,
    textures: TextureCache,
    pipelines: MeshPipelines,
    /// By the place of a pass in its frame.
    passes: FxHashMap<(usize, Option<ShadowLayer>), PassBuffers>,
}

impl MeshRenderer {
    /// Frees what belongs to meshes, images and shaders that are gone, and to passes past the first so many.
    pub fn sweep(&mut self, passes: usize) {
        self.geometry.sweep();
        self.vertex_tables.sweep();
        self.textures.sweep();
        self.pipelines.sweep();
        self.passes.retain(|(index, _), _| *index < passes);
    }

    pub fn prepare(&mut self, gpu: &Gpu, plan: &Plan, how: Rasterization, inputs: Inputs) -> Result<DrawCalls> {
        let Plan { pass, list, view, .. } = plan;
        let mut buffers = self.passes.remove(&(plan.index, how.shadow)).unwrap_or_else(|| PassBuffers::new(gpu));
        let mut geometries = self.geometry.prepare(gpu, &mut buffers.merged, pass, list)?.into_iter();
        let (mut draw_states, mut calls) = (Vec::new(), Vec::with_capacity(list.batches.len()));
        let (mut storages, mut vectors) = (Vec::with_capacity(list.batches.len()), 0usize);
        for phase in &list.phases {
            let mut bindings = FxHashMap::<_, StateBinding>::default();
            for (batch, geometry) in list.batches[phase.batches.clone()].iter().zip(&mut geometries) {
                let state = &pass.draw_states[batch.key.state as usize];
                let first = &pass.items[list.order[batch.range.start] as usize];
                let shared = (batch.key.state, batch.key.deferred, batch.key.lit, first.pose.as_ref().map(Arc::as_ptr));
                let binding = match bindings.get(&shared) {
                    Some(binding) => binding.clone(),
                    None => {
                        let binding = self
                            .bind(gpu, (plan, phase, batch), how, inputs, &mut draw_states)
                            .map_err(|error| error.at(first.label.place()))?;
                        bindings.entry(shared).or_insert(binding).clone()
                    }
                };
                let output = match view.options.channel {
                    _ if how.probe.is_some() => Output::Probe,
                    Channel::Color | Channel::Stencil => phase.output,
                    _ => Output::Channel,
                };
                let pipeline_key = PipelineKey::new(state, batch, &binding, output, how);
                let pipeline = self.pipelines.get(gpu, &pipeline_key, state.program.as_ref());
                let (storage, drawn) = if batch.merged {
                    (Storage::ByItem, 0..1)
                } else {
                    let stride = Instance::vectors_read_by(pipeline_key.variant);
                    let first = vectors.div_ceil(stride);
                    vectors = (first + batch.range.len()) * stride;
                    (Storage::Instanced { first, stride }, first as u32..(first + batch.range.len()) as u32)
                };
                storages.push(storage);
                // wgpu cannot cull both sides.
                let all_culled = batch.key.cull(state) == Some(CullMode::FrontAndBack) && how.probe.is_none();
                let instances = if all_culled { 0..0 } else { drawn };
                let indices_per_node = (geometry.range.len() / if batch.merged { batch.range.len() } else { 1 }) as u64;
                let vertex_table = pipeline_key
                    .variant
                    .reads_vertex_table(state.program.as_deref())
                    .then(|| self.vertex_tables.get(gpu, first, &binding.columns))
                    .transpose()?;
                calls.push(Call { pipeline, binding, geometry, vertex_table, instances, indices_per_node });
            }
        }
        gpu.counters.draw_calls.add(calls.len());
        gpu.counters.nodes.add(list.order.len());

        let buffers = self.passes.entry((plan.index, how.shadow)).or_insert(buffers);
        let bound_bytes =
            draw_state_bytes(calls.iter().any(|call| call.binding.shading.is_some_and(|shading| shading.long)));
        draw_states.resize(draw_states.len() + bound_bytes, 0);
        let draw_states = buffers.draw_states.write(gpu, &draw_states)?;
        let state =
            wgpu::BufferBinding { buffer: &draw_states, offset: 0, size: wgpu::BufferSize::new(bound_bytes as u64) };
        let (instances, by_item) = buffers.records.write(gpu, plan, storages)?;
        Ok(DrawCalls {
            calls,
            probed_output: how.probe.unwrap_or(0),
            behind: inputs.1.behind.clone(),
            view: buffers.view.clone(),
            view_and_state: gpu
                .bind(&records::layout(), [buffers.view.as_entire_binding(), BindingResource::Buffer(state)]),
            instances,
            by_item: by_item.map(|table| gpu.bind(&item_table::layout(), [BindingResource::TextureView(&table)])),
        })
    }

    /// Appends the batch's draw state to `records`.
    fn bind(
        &mut self,
        gpu: &Gpu,
        (plan, phase, batch): (&Plan, &Phase, &Batch),
        how: Rasterization,
        inputs: Inputs,
        records: &mut Vec<u8>,
    ) -> Result<StateBinding> {
        let (Plan { pass, view, .. }, TargetFormat { space, pixels, .. }) = (plan, how.format);
        let state = &pass.draw_states[batch.key.state as usize];
        let varyings = state.program.as_ref().map(|program| program.interface.varyings).unwrap_or_default();
        if (varyings.smooth | varyings.flat).checked_ilog2() >= Some(gpu.limits.max_inter_stage_shader_variables) {
            return Err(gpu.cannot(format_args!("pass this many varyings from stage to stage")));
        }
        let item = &pass.items[plan.list.order[batch.range.start] as usize];
        let shaded = Shaded::new(plan, item, &batch.key, inputs.1);
        let shading = shaded.as_ref().map(|shaded| shaded.switches);
        if let Some(long) = shaded.as_ref().filter(|shaded| shaded.switches.long)
            && (long.next_slot() as usize > LONG_SLOTS
                || draw_state_bytes(true) as u64 > gpu.limits.max_uniform_buffer_binding_size)
        {
            return Err(gpu.cannot("hold this many joints, lights, shadows and uniforms for one mesh"));
        }
        let units = Units::of(state, batch.key.weights_texels(state));
        let blend = match view.options.channel {
            Channel::Color => batch.key.blend(state),
            Channel::Overdraw => Some(Blend::new(Blend::ADDITIVE.alpha, Blend::LIGHTEN.alpha)),
            _ => None,
        };
        if blend.is_some() && phase.output != Output::Exact && !gpu.can_blend(how.format.texture()) {
            let place = pass.blend_span(item);
            return Err(gpu
                .cannot(format_args!("blend in {pixels}"))
                .at(place)
                .hint("use \"rgba16f\", or another --backend"));
        }
        let (mapped, blend) = (blend.map(|blend| MappedBlend::new(&blend, pixels)), blend.unwrap_or(Blend::OPAQUE));
        let stencil = state.stencil.unwrap_or(crate::scene::Stencil::DEFAULT);
        let clip_plane = |plane: &crate::scene::ClipPlane| {
            plane.normal.extend((pass.origin.as_dvec3() - plane.point).dot(plane.normal.as_dvec3()) as f32)
        };
        let header = DrawStateHeader {
            blend_constant: pixels.bound(blend.constant.0),
            source_scale: mapped.and_then(|mapped| mapped.source_scale).unwrap_or(Vec4::ONE),
            alpha_reference: state.alpha_test.reference,
            alpha_function: state.alpha_test.mode as u32,
            depth_function: state.depth_function() as u32,
            cull: state.cull.map_or(0, |mode| mode as u32 + 1),
            point_size: state.point.size,
            light_count: state.lights.len() as u32,
            smooth_units: units.smooth.into(),
            ink: InkRecord::new(state, &blend, view.pixels_per_unit(pass)),
            sun: state.lights.iter().position(|placed| placed.light.is_sun).unwrap_or(crate::scene::MAX_LIGHTS) as u32,
            padding: [0; 3],
            source_factor: blend.rgb.src as u32,
            bound_units: units.bound.into(),
            weighted_units: units.weighted.into(),
            depth_units: units.depths.into(),
            polygon_offset: [state.polygon_offset.factor, depth_stencil::whole_units(state.polygon_offset)],
            stencil: [stencil.function as u8, stencil.reference, stencil.read_mask, 0],
            clip_planes: std::array::from_fn(|index| state.clip_planes.get(index).map_or(Vec4::W, clip_plane)),
            depths: phase.depths,
        };

        let state_offset = records.len().next_multiple_of(gpu.limits.min_uniform_buffer_offset_alignment as usize);
        records.resize(state_offset, 0);
        append_draw_state(records, (&header, shaded.as_ref()), state, pass.origin, space);
        let textures = self.textures.bind(gpu, state, (units, shading.unwrap_or_default().textures), space, inputs)?;
        let own_columns =
            || state.program.iter().flat_map(|program| program.interface.own_attributes()).cloned().collect();
        // The probe lists what the scissors cut off too.
        let scissor = match how.probe {
            Some(_) => Rect::whole(view.tile.size),
            None => view.within_tile(view.viewport).intersection(view.within_tile(state.scissor)),
        };
        Ok(StateBinding {
            state_offset: state_offset as u32,
            textures,
            units,
            shading,
            columns: shaded.map_or_else(own_columns, |shaded| shaded.columns).into(),
            blend: mapped,
            stencil_reference: stencil.reference,
            has_clear_depth: plan.clears_depth() && phase.follows_no_depth,
            scissor,
        })
    }
}
