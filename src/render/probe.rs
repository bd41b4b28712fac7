//! Asks the device what happens in one pixel: which fragments the real shaders make there, and what blending them gives.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec4};
use wgpu::BufferUsages;

use super::Renderer;
use super::blend_mapping::{MappedBlend, wgpu_color};
use super::calls::{Portion, Raster};
use super::draw_list::DrawList;
use super::layouts::Layout;
use super::options::{Alpha, Rect, View};
use super::pipelines::{Canvas, Effect};
use super::records::ViewRecord;
use super::targets::{Role, attachment, begin_pass};
use crate::base::{Color, ColorSpace, Diagnostic, Result};
use crate::scene::{Blend, Snapshot};
use crate::shader::{Output, Topology};

pub(super) const STRIP_LENGTH: u32 = 256;
const MOST_HITS: usize = 1 << 20;

/// A fragment, whatever became of it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Hit {
    pub color: Vec4,
    pub item: u32,
    pub primitive: u32,
    pub depth: f32,
    flags: u32,
}

impl Hit {
    pub fn faces_front(&self) -> bool {
        self.flags & 1 != 0
    }

    pub fn passes_alpha_test(&self) -> bool {
        self.flags & 2 != 0
    }
}

impl Renderer {
    /// The fragments at `pixel` of the shot's tile, in no order.
    pub(super) fn hits(
        &mut self,
        snapshot: &Snapshot,
        view: &View,
        list: &DrawList,
        pixel: [u32; 2],
    ) -> Result<Vec<Hit>> {
        self.gpu.require_storage_buffers(1, "explaining a pixel")?;
        let mut unrolled = list.clone();
        for batch in &mut unrolled.batches {
            let layout = &mut batch.key.layout;
            layout.unrolled = true;
            if layout.topology == Topology::TwoSided {
                layout.topology = Topology::Triangles;
            }
        }
        self.targets.reshape(view.tile.size, view.options.color_space);
        let calls = self.prepare(snapshot, view, &unrolled, Raster { samples: 1, jitter: false, probe: true })?;
        self.gpu.queue.write_buffer(&self.view, 0, bytemuck::bytes_of(&ViewRecord::new(snapshot, view, Vec2::ZERO)));
        let picture = self.targets.get(&self.gpu, Role::Color, 1);
        let mut capacity = 256;
        loop {
            // The count stands in front of the list, in 16 bytes of its own.
            let words = 4 + capacity * size_of::<Hit>() / 4;
            let buffer = self.gpu.buffer(4 * words as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let group = self.gpu.bind(&self.pipelines.layout(&self.gpu, Layout::Hits), [buffer.as_entire_binding()]);
            let mut encoder = self.gpu.encoder();
            let work = (0..list.batches.len(), Portion::new(&self.gpu, Output::Probe, 1));
            calls.draw(&self.gpu, &mut encoder, work, Some(&group), |encoder, _, _| {
                let mut pass = begin_pass(encoder, &[attachment(&picture, None, None)], None);
                pass.set_scissor_rect(pixel[0], pixel[1], 1, 1);
                pass
            });
            let words: Vec<u32> = self.gpu.fetch(&mut encoder, &buffer, words)?;
            match words[0] as usize {
                count if count <= capacity => {
                    let records = bytemuck::cast_slice::<u32, u8>(&words[4..]).chunks(size_of::<Hit>());
                    return Ok(records.take(count).map(bytemuck::pod_read_unaligned).collect());
                }
                count if count <= MOST_HITS => capacity = count,
                count => {
                    return Err(Diagnostic::new(format!(
                        "{count} fragments touch this pixel; at most {MOST_HITS} can be listed"
                    )));
                }
            }
        }
    }

    /// The stored colour after each of `sources` is drawn onto `start`, by the device's own blending.
    pub(super) fn replay(
        &mut self,
        start: Color,
        sources: &[(Vec4, Option<Blend>)],
        space: ColorSpace,
    ) -> Result<Vec<Color>> {
        let strip = self.targets.get(&self.gpu, Role::Strip, 1);
        let mut results = Vec::<Color>::new();
        for sources in sources.chunks(STRIP_LENGTH as usize) {
            let blends: Vec<_> = sources.iter().map(|(_, blend)| blend.as_ref().map(MappedBlend::new)).collect();
            let scales = blends.iter().map(|blend| blend.and_then(|blend| blend.source_scale).unwrap_or(Vec4::ONE));
            let colors: Vec<Vec4> = sources.iter().zip(scales).map(|((color, _), scale)| *color * scale).collect();
            let colors = self.gpu.upload(&colors, BufferUsages::VERTEX)?;
            let clear = wgpu_color(space.decode(results.last().copied().unwrap_or(start)));
            let mut encoder = self.gpu.encoder();
            let mut pass = begin_pass(&mut encoder, &[attachment(&strip, None, Some(clear))], None);
            pass.set_vertex_buffer(0, colors.slice(..));
            for (index, blend) in (0..).zip(&blends) {
                let canvas = Canvas { space, samples: 1, blend: blend.map(|blend| blend.state) };
                pass.set_pipeline(&self.pipelines.effect(&self.gpu, Effect::Replay, canvas));
                pass.set_blend_constant(wgpu_color(blend.map_or(Vec4::ZERO, |blend| blend.constant)));
                pass.set_scissor_rect(index, 0, STRIP_LENGTH - index, 1);
                pass.draw(0..3, index..index + 1);
            }
            drop(pass);
            self.gpu.flush(&mut encoder);
            results.extend(self.stored(strip.texture(), Rect::whole([sources.len() as u32, 1]))?);
        }
        Ok(results)
    }

    pub(super) fn stored(&mut self, texture: &wgpu::Texture, part: Rect) -> Result<Vec<Color>> {
        let transfer = self.transfer(texture, part);
        Ok(self.receive(transfer, Alpha::Raw)?.into_iter().map(Color::from_bytes).collect())
    }
}
