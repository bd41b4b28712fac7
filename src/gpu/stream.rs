//! Data that changes from frame to frame.

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::Gpu;
use crate::base::Result;

/// A buffer that is filled anew for each frame, and uploaded only when its contents change.
pub(crate) struct Stream {
    label: &'static str,
    usage: BufferUsages,
    buffer: Option<wgpu::Buffer>,
    contents: Vec<u8>,
}

impl Stream {
    pub fn new(label: &'static str, usage: BufferUsages) -> Self {
        Self { label, usage, buffer: None, contents: Vec::new() }
    }

    pub fn write<T: Pod>(&mut self, gpu: &Gpu, data: &[T]) -> Result<wgpu::Buffer> {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        match self.buffer.as_ref().filter(|buffer| buffer.size() >= bytes.len() as u64) {
            Some(buffer) if self.contents == bytes => Ok(buffer.clone()),
            fitting => {
                let buffer = match fitting {
                    Some(buffer) => {
                        gpu.queue.write_buffer(buffer, 0, bytes);
                        gpu.count_upload(bytes.len());
                        buffer.clone()
                    }
                    None => gpu.upload(self.label, data, self.usage)?,
                };
                bytes.clone_into(&mut self.contents);
                Ok(self.buffer.insert(buffer).clone())
            }
        }
    }
}
