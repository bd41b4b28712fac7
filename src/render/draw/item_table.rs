//! Each item's record, where a merged draw looks it up. It is a texture because a software driver reads one several
//! times faster than a storage buffer.

use bytemuck::Zeroable;
use wgpu::TextureFormat;

use super::records::Instance;
use crate::gpu::{Binding, Gpu, Layout, extent};

/// As `shaders/draw.wgsl` has it.
pub(super) const RECORDS_PER_ROW: usize = 256;
pub(super) const TEXELS_PER_ROW: usize = ROW_BYTES as usize / 16;
const ROW_BYTES: u32 = (RECORDS_PER_ROW * size_of::<Instance>()) as u32;

#[derive(Default)]
pub(super) struct ItemTable {
    texture: Option<wgpu::TextureView>,
    records: Vec<Instance>,
}

impl ItemTable {
    /// Uploads only the rows from the first to the last that changed.
    pub fn write(&mut self, gpu: &Gpu, mut records: Vec<Instance>) -> wgpu::TextureView {
        records.resize(records.len().next_multiple_of(RECORDS_PER_ROW), Instance::zeroed());
        if records.len() != self.records.len() {
            (self.texture, self.records) = (None, Vec::new());
        }
        let (width, height) = (TEXELS_PER_ROW as u32, (records.len() / RECORDS_PER_ROW) as u32);
        let view = self
            .texture
            .get_or_insert_with(|| gpu.texture("item table", [width, height], TextureFormat::Rgba32Uint, [1, 1]));
        let [new, old]: [&[u8]; 2] = [&records, &self.records].map(|records| bytemuck::cast_slice(records));
        let start = |row: u32| row as usize * ROW_BYTES as usize;
        let differs = |row: &u32| new.get(start(*row)..start(row + 1)) != old.get(start(*row)..start(row + 1));
        if let Some(first) = (0..height).find(differs) {
            let end = (first..height).rfind(differs).unwrap_or(first) + 1;
            let origin = wgpu::Origin3d { y: first, ..Default::default() };
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(ROW_BYTES), ..Default::default() };
            let (place, bytes) = (
                wgpu::TexelCopyTextureInfo { origin, ..view.texture().as_image_copy() },
                &new[start(first)..start(end)],
            );
            gpu.queue.write_texture(place, bytes, layout, extent([width, end - first]));
            gpu.count_upload(bytes.len());
        }
        self.records = records;
        view.clone()
    }

    pub fn patch(&mut self, gpu: &Gpu, item: usize, record: Instance) {
        let (Some(view), texels) = (&self.texture, (TEXELS_PER_ROW / RECORDS_PER_ROW) as u32) else { return };
        let origin =
            wgpu::Origin3d { x: (item % RECORDS_PER_ROW) as u32 * texels, y: (item / RECORDS_PER_ROW) as u32, z: 0 };
        let place = wgpu::TexelCopyTextureInfo { origin, ..view.texture().as_image_copy() };
        self.records[item] = record;
        gpu.queue.write_texture(place, bytemuck::bytes_of(&record), Default::default(), extent([texels, 1]));
        gpu.count_upload(size_of::<Instance>());
    }
}

pub(super) fn layout() -> Layout {
    Layout::new("item table", wgpu::ShaderStages::VERTEX, &[Binding::IntegerTexels])
}
