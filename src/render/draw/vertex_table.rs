//! A mesh's own attributes, in a texture that the vertex stage indexes. Devices have too few attributes to spare.

use std::sync::{Arc, Weak};

use glam::Vec4;
use rustc_hash::FxHashMap;
use wgpu::{BindingResource, TextureFormat};

use super::item_table::{self, TEXELS_PER_ROW};
use crate::base::Result;
use crate::gpu::{Gpu, extent};
use crate::scene::{Item, MeshData, MeshInput, UNSET_ATTRIBUTE};

/// By the mesh's address, which a weak handle keeps from being reused, and the attributes.
#[derive(Default)]
pub(super) struct VertexTables(FxHashMap<(usize, Vec<MeshInput>), (Weak<MeshData>, wgpu::BindGroup)>);

impl VertexTables {
    pub fn sweep(&mut self) {
        self.0.retain(|_, (mesh, _)| mesh.strong_count() > 0);
    }

    pub fn get(&mut self, gpu: &Gpu, item: &Item, columns: &[MeshInput]) -> Result<wgpu::BindGroup> {
        let key = (Arc::as_ptr(&item.mesh).addr(), columns.to_vec());
        if let Some((_, table)) = self.0.get(&key) {
            return Ok(table.clone());
        }
        let table = upload(gpu, &item.mesh, columns).map_err(|error| error.at(item.label.place()))?;
        Ok(self.0.entry(key).or_insert((Arc::downgrade(&item.mesh), table)).1.clone())
    }
}

fn upload(gpu: &Gpu, mesh: &MeshData, inputs: &[MeshInput]) -> Result<wgpu::BindGroup> {
    let size = [TEXELS_PER_ROW, (mesh.vertices.len() * inputs.len()).div_ceil(TEXELS_PER_ROW)].map(|side| side as u32);
    if size[1] > gpu.limits.max_texture_dimension_2d {
        return Err(gpu.cannot(format_args!("hold {} attributes of {} vertices", inputs.len(), mesh.vertices.len())));
    }
    let mut texels: Vec<Vec4> = vec![UNSET_ATTRIBUTE; TEXELS_PER_ROW * size[1] as usize];
    for (column, input) in inputs.iter().enumerate() {
        texels[column..]
            .iter_mut()
            .step_by(inputs.len())
            .zip(mesh.column(input).iter())
            .for_each(|(texel, value)| *texel = *value);
    }
    let view = gpu.texture("vertex table", size, TextureFormat::Rgba32Uint, [1, 1]);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(16 * size[0]), ..Default::default() };
    gpu.queue.write_texture(view.texture().as_image_copy(), bytemuck::cast_slice(&texels), layout, extent(size));
    gpu.count_upload(16 * texels.len());
    Ok(gpu.bind(&item_table::layout(), [BindingResource::TextureView(&view)]))
}
