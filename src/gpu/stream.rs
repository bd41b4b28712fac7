//! Data that changes from frame to frame.

use std::ops::Range;

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::Gpu;
use crate::base::Result;

/// Contents are compared in so many bytes at a time.
const BLOCK: usize = 256;
/// Fewer bytes than this cost less to upload again than a second upload does.
const LEAST_GAP: usize = 16 << 10;

/// A buffer that is filled anew for each frame. Only what has changed is uploaded.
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
        let Some(buffer) = self.buffer.as_ref().filter(|buffer| buffer.size() >= bytes.len() as u64) else {
            let buffer = gpu.upload(self.label, data, self.usage)?;
            bytes.clone_into(&mut self.contents);
            return Ok(self.buffer.insert(buffer).clone());
        };
        for span in changed_spans(&self.contents, bytes) {
            gpu.queue.write_buffer(buffer, span.start as u64, &bytes[span.clone()]);
            gpu.count_upload(span.len());
        }
        bytes.clone_into(&mut self.contents);
        Ok(buffer.clone())
    }

    /// Changes some of what was last written, from the value at `index` on.
    pub fn patch<T: Pod>(&mut self, gpu: &Gpu, index: usize, data: &[T]) {
        let (start, bytes) = (index * size_of::<T>(), bytemuck::cast_slice(data));
        self.contents[start..][..bytes.len()].copy_from_slice(bytes);
        self.buffer.iter().for_each(|buffer| gpu.queue.write_buffer(buffer, start as u64, bytes));
        gpu.count_upload(bytes.len());
    }
}

fn changed_spans(old: &[u8], new: &[u8]) -> Vec<Range<usize>> {
    let blocks = (0..new.len()).step_by(BLOCK).map(|start| start..new.len().min(start + BLOCK));
    let mut spans = Vec::<Range<usize>>::new();
    for block in blocks.filter(|block| old.get(block.clone()) != Some(&new[block.clone()])) {
        match spans.last_mut() {
            Some(last) if block.start - last.end < LEAST_GAP => last.end = block.end,
            _ => spans.push(block),
        }
    }
    spans
}
