//! Exact transparency: gather each pixel's fragments in a linked list, and blend the lists, sorting those that need it.
//!
//! Where the fragments do not fit, the buffer grows; where it cannot, the picture is done region by region.

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingResource, BufferUsages, CommandEncoder};

use super::Renderer;
use super::calls::{DrawCalls, Portion};
use super::draw_list::Phase;
use super::gpu::Gpu;
use super::layouts::Layout;
use super::options::{Rect, View};
use super::pipelines::{Canvas, Effect};
use super::targets::{Role, attachment, begin_pass, copy};
use crate::base::{Diagnostic, Result};

/// The most fragments in one pixel. It keeps the sort within a software driver's limit on loops.
pub(super) const MAX_LAYERS: u32 = 16_384;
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

pub(super) struct Lists {
    region: wgpu::Buffer,
    status: wgpu::Buffer,
    /// A link for each pixel, and then room to list each.
    heads: wgpu::Buffer,
    layers: wgpu::Buffer,
    ranks: wgpu::Buffer,
}

const USAGE: BufferUsages = BufferUsages::STORAGE.union(BufferUsages::COPY_SRC);

impl Lists {
    fn new(gpu: &Gpu) -> Self {
        let [status, heads, layers, ranks] = [size_of::<Status>() as u64, 0, 0, 0].map(|size| gpu.buffer(size, USAGE));
        Self { region: gpu.buffer(size_of::<Rect>() as u64, BufferUsages::UNIFORM), status, heads, layers, ranks }
    }

    fn capacity(&self) -> u64 {
        self.layers.size() / LAYER_BYTES
    }

    fn reserve(&mut self, gpu: &Gpu, pixels: u64, layers: u64) {
        for (buffer, bytes) in
            [(&mut self.heads, pixels * 8), (&mut self.layers, layers * LAYER_BYTES), (&mut self.ranks, layers * 4)]
        {
            if buffer.size() < bytes {
                *buffer = gpu.buffer(bytes, USAGE);
            }
        }
    }

    fn bindings(&self) -> impl Iterator<Item = BindingResource<'_>> {
        [&self.region, &self.status, &self.heads, &self.layers, &self.ranks]
            .into_iter()
            .map(wgpu::Buffer::as_entire_binding)
    }
}

impl Renderer {
    pub(super) fn draw_exact(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        calls: &DrawCalls,
        phase: &Phase,
        canvas: Canvas,
    ) -> Result<()> {
        let most = MOST_LIST_BYTES.min(self.gpu.limits.max_storage_buffer_binding_size) / LAYER_BYTES;
        let mut lists = self.lists.take().unwrap_or_else(|| Lists::new(&self.gpu));
        let [picture, backdrop] = [Role::Color, Role::Backdrop].map(|role| self.targets.get(&self.gpu, role, 1));
        copy(encoder, &picture, &backdrop);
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
            lists.reserve(&self.gpu, region.area(), (4 * region.area()).min(most));
            // Work that is still to be submitted reads the former region.
            self.gpu.flush(encoder);
            self.gpu.queue.write_buffer(&lists.region, 0, bytemuck::bytes_of(&region));
            encoder.clear_buffer(&lists.status, 0, None);
            encoder.clear_buffer(&lists.heads, 0, Some(region.area() * 4));
            self.gather(encoder, &lists, region, calls, phase);
            self.resolve(encoder, &lists, region, calls, canvas, None);
            let mut status = self.status(encoder, &lists)?;
            while status.listed > 0 && status.too_deep == 0 && status.overflowed == 0 {
                encoder.clear_buffer(&lists.status, std::mem::offset_of!(Status, unfinished) as u64, Some(4));
                self.sort(encoder, &lists, status.listed);
                status = self.status(encoder, &lists)?;
                if status.unfinished == 0 && status.too_deep == 0 {
                    self.resolve(encoder, &lists, region, calls, canvas, Some(status.listed));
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
                lists.reserve(&self.gpu, 0, wanted.min(most));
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

    fn gather(&mut self, encoder: &mut CommandEncoder, lists: &Lists, region: Rect, calls: &DrawCalls, phase: &Phase) {
        let [picture, depth] = [Role::Color, Role::Depth].map(|role| self.targets.get(&self.gpu, role, 1));
        let resources = lists.bindings().chain([BindingResource::TextureView(&depth)]);
        let group = self.gpu.bind(&self.pipelines.layout(&self.gpu, Layout::Gather), resources);
        let work = (phase.batches.clone(), Portion::new(&self.gpu, phase.output, region.area()));
        calls.draw(&self.gpu, encoder, work, Some(&group), |encoder, _, _| {
            let mut pass = begin_pass(encoder, &[attachment(&picture, None, None)], None);
            pass.set_scissor_rect(region.origin[0], region.origin[1], region.size[0], region.size[1]);
            pass
        });
    }

    fn status(&self, encoder: &mut CommandEncoder, lists: &Lists) -> Result<Status> {
        Ok(self.gpu.checked(self.gpu.fetch(encoder, &lists.status, 1))?[0])
    }

    fn sort(&mut self, encoder: &mut CommandEncoder, lists: &Lists, listed: u32) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipelines.sort(&self.gpu));
        pass.set_bind_group(0, &self.gpu.bind(&self.pipelines.layout(&self.gpu, Layout::Sort), lists.bindings()), &[]);
        let groups = listed.div_ceil(64);
        pass.dispatch_workgroups(groups.min(GROUPS_PER_ROW), groups.div_ceil(GROUPS_PER_ROW), 1);
    }

    /// The whole region, or only the so many pixels that were `listed`.
    fn resolve(
        &mut self,
        encoder: &mut CommandEncoder,
        lists: &Lists,
        region: Rect,
        calls: &DrawCalls,
        canvas: Canvas,
        listed: Option<u32>,
    ) {
        let Some((blends, sums)) = &calls.blends else { return };
        let [picture, backdrop] = [Role::Color, Role::Backdrop].map(|role| self.targets.get(&self.gpu, role, 1));
        // A copy, because a buffer that a pass may write cannot also give it vertices.
        let points = listed.map(|count| {
            let points = self.gpu.buffer(4 * u64::from(count), BufferUsages::VERTEX);
            encoder.copy_buffer_to_buffer(&lists.heads, region.area() * 4, &points, 0, 4 * u64::from(count));
            points
        });
        let resources = lists.bindings().chain([blends.as_entire_binding(), BindingResource::TextureView(&backdrop)]);
        let mut pass = begin_pass(encoder, &[attachment(&picture, None, None)], None);
        pass.set_scissor_rect(region.origin[0], region.origin[1], region.size[0], region.size[1]);
        pass.set_pipeline(&self.pipelines.effect(
            &self.gpu,
            Effect::Resolve { listed: listed.is_some(), sums: *sums },
            canvas,
        ));
        pass.set_bind_group(0, &self.gpu.bind(&self.pipelines.layout(&self.gpu, Layout::Resolve), resources), &[]);
        points.inspect(|points| pass.set_vertex_buffer(0, points.slice(..)));
        pass.draw(0..listed.unwrap_or(3), 0..1);
    }
}
