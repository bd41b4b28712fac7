//! Asks the device what happens in one pixel: which fragments the real shaders make there, and what blending them gives.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec4};
use wgpu::BufferUsages;

use crate::base::{Color, Diagnostic, Result};
use crate::draw_list::{Phase, Plan, Rect};
use crate::gpu::{Gpu, MappedBlend, PipelineCache, PipelineRecipe, TextureShape, attachment, begin_pass, wgpu_color};
use crate::render::draw::{Inputs, MeshRenderer, Rasterization, color_writes, output_layout};
use crate::render::framebuffer::{Framebuffer, TargetFormat};
use crate::render::readout::stored_colors;

use crate::scene::{Blend, ColorMask};
use crate::shader::{Output, Topology};

pub(super) const REPLAY: &str = include_str!("../../../shaders/replay.wgsl");
/// So many fragments are replayed at once, each onto one more pixel of a strip.
const STRIP_LENGTH: u32 = 256;
const MOST_HITS: usize = 1 << 20;

/// A fragment, whatever became of it. Or one column of a value that it has watched: then `color` has the bits, and `depth`
/// the call's number.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(in crate::render) struct Hit {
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

    pub fn is_clipped(&self) -> bool {
        self.flags & 4 != 0
    }

    pub fn has_more_watches(&self) -> bool {
        self.flags & 8 != 0
    }

    pub fn is_note(&self) -> bool {
        self.flags & 32 != 0
    }

    pub fn is_watch(&self) -> bool {
        self.flags & 16 != 0
    }

    /// For each channel that the shader left no finite number in, NaN or infinity.
    pub fn not_finite(&self) -> [Option<f32>; 4] {
        [0, 1, 2, 3].map(|channel| {
            [(8, f32::NAN), (12, f32::INFINITY)]
                .into_iter()
                .find(|(first, _)| self.flags >> (first + channel) & 1 == 1)
                .map(|(_, value)| value)
        })
    }
}

/// A fragment that has passed its tests.
pub(in crate::render) struct Replayed {
    pub color: Vec4,
    pub blend: Option<Blend>,
    pub mask: ColorMask,
}

#[derive(Default)]
pub(in crate::render) struct ProbePass {
    replays: PipelineCache<(TargetFormat, ColorMask)>,
}

impl ProbePass {
    /// The fragments at `pixel` of the view's tile, in no order, each with the colour that it has for `output`.
    pub async fn hits(
        &self,
        gpu: &Gpu,
        meshes: &mut MeshRenderer,
        plan: &Plan<'_>,
        inputs: Inputs<'_>,
        (pixel, output): (Rect, usize),
    ) -> Result<Vec<Hit>> {
        gpu.require_storage_buffers(1, "explaining a pixel")?;
        let mut unrolled = plan.clone();
        for batch in &mut std::sync::Arc::make_mut(&mut unrolled.list).batches {
            let layout = &mut batch.key.layout;
            layout.unrolled = true;
            if layout.topology == Topology::TwoSided {
                layout.topology = Topology::Triangles;
            }
        }
        let format = TargetFormat::plain(plan.view.options.format, plan.view.options.color_space);
        let calls = meshes.prepare(
            gpu,
            &unrolled,
            Rasterization { probe: Some(output), ..Rasterization::plain(format) },
            inputs,
        )?;
        calls.set_view(gpu, plan, Vec2::ZERO);
        let framebuffer = Framebuffer::new(gpu, plan.view.tile.size, format);
        let mut capacity = 256;
        loop {
            // The count stands in front of the list, in 16 bytes of its own.
            let words = 4 + capacity * size_of::<Hit>() / 4;
            let buffer = gpu.buffer("probe hits", 4 * words as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let group = output_layout(Output::Probe).map(|layout| gpu.bind(&layout, [buffer.as_entire_binding()]));
            let mut encoder = gpu.encoder();
            let all = Phase::new(Output::Probe, 0..plan.list.batches.len());
            calls.draw(gpu, &mut encoder, (&all, pixel), group.as_ref(), |encoder, _, _| {
                framebuffer.begin_without_depth(encoder, "probe", pixel)
            });
            let words: Vec<u32> = gpu.fetch(&mut encoder, &buffer, words).await?;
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
    pub async fn replay(
        &mut self,
        gpu: &Gpu,
        start: Color,
        sources: &[Replayed],
        format: TargetFormat,
    ) -> Result<Vec<Color>> {
        let space = format.space;
        let strip = gpu.lease(TextureShape {
            label: "replay strip",
            size: [STRIP_LENGTH, 1],
            format: format.texture(),
            samples: 1,
        });
        let mut results = Vec::<Color>::new();
        for sources in sources.chunks(STRIP_LENGTH as usize) {
            let blends: Vec<_> = sources
                .iter()
                .map(|source| source.blend.map(|blend| MappedBlend::new(&blend, format.pixels)))
                .collect();
            let scales = blends.iter().map(|blend| blend.and_then(|blend| blend.source_scale).unwrap_or(Vec4::ONE));
            let colors: Vec<Vec4> = sources.iter().zip(scales).map(|(source, scale)| source.color * scale).collect();
            let colors = gpu.upload("replayed colours", &colors, BufferUsages::VERTEX)?;
            let clear = wgpu_color(space.decode(results.last().copied().unwrap_or(start)));
            let mut encoder = gpu.encoder();
            let mut pass = begin_pass(&mut encoder, "replay", &[attachment(&strip.view, None, Some(clear))], None);
            pass.set_vertex_buffer(0, colors.slice(..));
            for ((index, blend), Replayed { mask, .. }) in (0..).zip(&blends).zip(sources) {
                let format = TargetFormat { blend: blend.map(|blend| blend.state), ..format };
                pass.set_pipeline(self.replays.get((format, *mask), || replay_pipeline(gpu, format, *mask)));
                pass.set_blend_constant(wgpu_color(blend.map_or(Vec4::ZERO, |blend| blend.constant)));
                pass.set_scissor_rect(index, 0, STRIP_LENGTH - index, 1);
                pass.draw(0..3, index..index + 1);
            }
            drop(pass);
            gpu.flush(&mut encoder);
            results.extend(stored_colors(gpu, &strip, Rect::whole([sources.len() as u32, 1]), space).await?);
        }
        Ok(results)
    }
}

fn replay_pipeline(gpu: &Gpu, format: TargetFormat, mask: ColorMask) -> wgpu::RenderPipeline {
    let attributes = &wgpu::vertex_attr_array![0 => Float32x4];
    let buffers =
        &[Some(wgpu::VertexBufferLayout { array_stride: 16, step_mode: wgpu::VertexStepMode::Instance, attributes })];
    PipelineRecipe { label: "replay", buffers, targets: &[format.color(color_writes(mask))], ..Default::default() }
        .compile(gpu, REPLAY)
}
