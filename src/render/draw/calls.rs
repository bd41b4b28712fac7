//! Issues draw calls, in portions that a driver can take.

use std::ops::Range;
use std::rc::Rc;

use glam::Vec2;

use super::geometry::Geometry;
use super::lit_by::Behind;
use super::records::ViewRecord;
use super::textures::Units;
use crate::draw_list::{Phase, Plan, Rect};
use crate::gpu::{Gpu, MappedBlend, wgpu_color};
use crate::scene::MeshInput;
use crate::shader::{Output, Shading};

pub(super) struct Call {
    pub pipeline: wgpu::RenderPipeline,
    pub binding: StateBinding,
    pub geometry: Geometry,
    /// Of the mesh's own attributes.
    pub vertex_table: Option<wgpu::BindGroup>,
    pub instances: Range<u32>,
    pub indices_per_node: u64,
}

/// What the calls with one draw state share.
#[derive(Clone)]
pub(super) struct StateBinding {
    pub state_offset: u32,
    pub textures: Option<wgpu::BindGroup>,
    pub units: Units,
    pub shading: Option<Shading>,
    /// Of the vertex table.
    pub columns: Rc<[MeshInput]>,
    pub blend: Option<MappedBlend>,
    pub stencil_reference: u8,
    /// Nothing has written depth since it was cleared.
    pub has_clear_depth: bool,
    /// In the tile, and within the viewport.
    pub scissor: Rect,
}

/// One call for each batch of a draw list.
pub(in crate::render) struct DrawCalls {
    pub(super) calls: Vec<Call>,
    pub(super) view: wgpu::Buffer,
    pub(super) view_and_state: wgpu::BindGroup,
    pub(super) instances: wgpu::Buffer,
    pub(super) by_item: Option<wgpu::BindGroup>,
    pub(super) probed_output: usize,
    pub behind: Option<Behind>,
}

/// How much goes into one submission.
#[derive(Clone, Copy)]
struct Portion {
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
    fn new(gpu: &Gpu, output: Output, pixels: u64) -> Self {
        match (gpu.is_software, output) {
            (false, _) => Self { indices: 6 * 2_000_000, nodes: (1 << 32) / pixels.max(1) },
            (true, Output::Direct | Output::Channel) => Self { indices: 6 * 60_000, ..Self::WHOLE },
            (true, _) => Self::WHOLE,
        }
    }

    /// The pieces of each submission, all from last to first. So it is the last that is full: a software driver takes it only
    /// when the others are done, and the next frame is prepared while it is drawn.
    fn fill(self, calls: &[Call]) -> Vec<Vec<Piece<'_>>> {
        let (mut full, mut pieces, mut filled) = (Vec::new(), Vec::new(), 0.0);
        for call in calls.iter().rev() {
            let most = (self.nodes.saturating_mul(call.indices_per_node).clamp(6, self.indices.into()) / 6 * 6) as u32;
            for piece in call.split(most) {
                let share = piece.indices.len() as f64 * piece.instances.len() as f64 / f64::from(most);
                if filled > 0.0 && filled + share > 1.0 {
                    full.push(std::mem::take(&mut pieces));
                    filled = 0.0;
                }
                filled += share;
                pieces.push(piece);
            }
        }
        full.push(pieces);
        full
    }
}

/// A call, or part of one.
struct Piece<'a> {
    call: &'a Call,
    indices: Range<u32>,
    instances: Range<u32>,
}

impl Call {
    /// In pieces of at most so many indices, which must make whole lines and whole triangles. The last comes first.
    fn split(&self, most: u32) -> impl Iterator<Item = Piece<'_>> {
        let chunks = |all: Range<u32>, size: u32| {
            all.clone()
                .rev()
                .step_by(size as usize)
                .map(move |last| (last + 1).saturating_sub(size).max(all.start)..last + 1)
        };
        let range = &self.geometry.range;
        chunks(self.instances.clone(), (most / (range.len() as u32).max(1)).max(1)).flat_map(move |instances| {
            chunks(range.clone(), most).map(move |indices| Piece { call: self, indices, instances: instances.clone() })
        })
    }
}

impl DrawCalls {
    /// For all that is submitted from now on. `jitter` shifts the samples, in pixels.
    pub fn set_view(&self, gpu: &Gpu, plan: &Plan, jitter: Vec2) {
        gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&ViewRecord::new(plan, jitter, self.probed_output)));
    }

    /// Draws the phase, `within` a part of the tile, in one or more submissions, of which the last is left in `encoder`.
    /// `begin` starts a pass, and is told whether it is the first and whether it is the last.
    pub fn draw(
        &self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        (phase, within): (&Phase, Rect),
        group: Option<&wgpu::BindGroup>,
        mut begin: impl FnMut(&mut wgpu::CommandEncoder, bool, bool) -> wgpu::RenderPass<'_>,
    ) {
        let portions = Portion::new(gpu, phase.output, within.area()).fill(&self.calls[phase.batches.clone()]);
        let count = portions.len();
        for (number, pieces) in (1..).zip(portions.into_iter().rev()) {
            self.issue(&mut begin(encoder, number == 1, number == count), pieces.into_iter().rev(), within, group);
            if number < count {
                gpu.flush(encoder);
            }
        }
    }

    /// `group` is what the pass's own shader stage binds.
    fn issue<'a>(
        &self,
        pass: &mut wgpu::RenderPass,
        pieces: impl IntoIterator<Item = Piece<'a>>,
        within: Rect,
        group: Option<&wgpu::BindGroup>,
    ) {
        let mut previous: Option<&Call> = None;
        for Piece { call, indices, instances } in pieces {
            let Call { pipeline, binding, geometry, .. } = call;
            let same_pipeline = previous.is_some_and(|previous| previous.pipeline == *pipeline);
            if !same_pipeline {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(2, group, &[]);
            }
            if !same_pipeline || call.vertex_table.is_some() {
                pass.set_bind_group(
                    3,
                    self.by_item.as_ref().filter(|_| geometry.items.is_some()).or(call.vertex_table.as_ref()),
                    &[],
                );
            }
            if !same_pipeline || previous.is_some_and(|previous| previous.binding.state_offset != binding.state_offset)
            {
                pass.set_bind_group(0, &self.view_and_state, &[binding.state_offset]);
                pass.set_bind_group(1, binding.textures.as_ref(), &[]);
                binding.blend.inspect(|blend| pass.set_blend_constant(wgpu_color(blend.constant)));
                pass.set_stencil_reference(binding.stencil_reference.into());
                let Rect { origin: [x, y], size: [width, height] } = within.intersection(binding.scissor);
                pass.set_scissor_rect(x, y, width, height);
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
