//! An open device, and moving bytes to and from it.

use std::cell::Cell;
use std::sync::{Arc, Mutex, OnceLock, mpsc};

use bytemuck::Pod;
use wgpu::{BufferUsages, DeviceType, DownlevelFlags};

use super::adapter::describe;
use crate::base::{Diagnostic, Result};

pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub is_software: bool,
    /// How many a fragment shader can write to; 0 unless there are compute shaders too.
    storage_buffers: u32,
    /// Uploads of geometry, textures and instances since the count was last taken, and their bytes.
    pub uploads: Cell<(u64, u64)>,
    fault: Arc<Mutex<Option<String>>>,
    loss: Arc<OnceLock<String>>,
}

impl Gpu {
    pub(super) fn on(adapter: wgpu::Adapter) -> Result<Self, wgpu::RequestDeviceError> {
        let limits = adapter.limits();
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let (fault, loss) = (Arc::<Mutex<Option<String>>>::default(), Arc::<OnceLock<String>>::default());
        let (first_fault, first_loss) = (fault.clone(), loss.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            first_fault.lock().into_iter().for_each(|mut first| _ = first.get_or_insert(error.to_string()));
        }));
        device.set_device_lost_callback(move |_, message| _ = first_loss.set(message));
        let flags = adapter.get_downlevel_capabilities().flags;
        let can_write = flags.contains(DownlevelFlags::FRAGMENT_WRITABLE_STORAGE | DownlevelFlags::COMPUTE_SHADERS);
        Ok(Self {
            is_software: adapter.get_info().device_type == DeviceType::Cpu,
            storage_buffers: if can_write { limits.max_storage_buffers_per_shader_stage } else { 0 },
            adapter,
            device,
            queue,
            limits,
            uploads: Cell::default(),
            fault,
            loss,
        })
    }

    pub fn description(&self) -> String {
        describe(&self.adapter)
    }

    pub fn is_lost(&self) -> bool {
        self.loss.get().is_some()
    }

    /// The first thing that the device objected to since the last call, else `outcome`.
    pub fn checked<T>(&self, outcome: Result<T>) -> Result<T> {
        match (self.loss.get(), self.fault.lock().ok().and_then(|mut fault| fault.take())) {
            (Some(loss), _) => {
                Err(Diagnostic::device(format!("the device was lost: {} says \"{}\"", self.description(), loss.trim()))
                    .hint("a driver resets when a shader or a scene takes it too long; try a smaller picture"))
            }
            (None, Some(fault)) => Err(Diagnostic::device(format!("{} failed: {}", self.description(), fault.trim()))),
            (None, None) => outcome,
        }
    }

    pub fn require_storage_buffers(&self, count: u32, feature: &str) -> Result<()> {
        let missing = || {
            let (device, available) = (self.description(), self.storage_buffers);
            Diagnostic::device(format!(
                "{feature} needs {count} storage buffers in a shader, and {device} has {available}"
            ))
        };
        (count <= self.storage_buffers)
            .then_some(())
            .ok_or_else(|| missing().hint("try another --backend or --adapter"))
    }

    pub fn check_buffer_size(&self, bytes: u64) -> Result<()> {
        let most = self.limits.max_buffer_size;
        let error = || {
            Diagnostic::new(format!("it needs a buffer of {} MiB, and the device allows {}", bytes >> 20, most >> 20))
        };
        (bytes <= most).then_some(()).ok_or_else(error)
    }

    pub fn buffer(&self, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        let usage = usage | BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size.max(16),
            usage,
            mapped_at_creation: false,
        })
    }

    /// A 2D texture that is written to and that shaders read.
    pub fn texture(&self, size: wgpu::Extent3d, format: wgpu::TextureFormat, mip_level_count: u32) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
        })
    }

    pub fn upload<T: Pod>(&self, data: &[T], usage: BufferUsages) -> Result<wgpu::Buffer> {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        self.check_buffer_size(bytes.len() as u64).map_err(|error| error.within("the scene is too large"))?;
        let buffer = self.buffer(bytes.len() as u64, usage);
        self.queue.write_buffer(&buffer, 0, bytes);
        self.count_upload(bytes.len());
        Ok(buffer)
    }

    pub fn count_upload(&self, bytes: usize) {
        self.uploads.update(|(count, total)| (count + 1, total + bytes as u64));
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Submits what `encoder` holds and leaves it empty.
    pub fn flush(&self, encoder: &mut wgpu::CommandEncoder) -> wgpu::SubmissionIndex {
        self.queue.submit([std::mem::replace(encoder, self.encoder()).finish()])
    }

    /// Binds the resources to the bindings 0, 1, 2 and so on.
    pub fn bind<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// Waits for `submission`, then reads a mappable buffer.
    pub fn read<T>(
        &self,
        buffer: &wgpu::Buffer,
        submission: wgpu::SubmissionIndex,
        read: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let failed =
            |error: &dyn std::fmt::Display| Diagnostic::device(format!("reading from the device failed: {error}"));
        let (sender, mapped) = mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        self.device
            .poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None })
            .map_err(|e| failed(&e))?;
        mapped.try_recv().map_err(|e| failed(&e))?.map_err(|e| failed(&e))?;
        let value = read(&buffer.get_mapped_range(..).map_err(|e| failed(&e))?);
        buffer.unmap();
        Ok(value)
    }

    /// Submits `encoder`, and gives the first `count` values of `buffer` as it leaves them.
    pub fn fetch<T: Pod>(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        count: usize,
    ) -> Result<Vec<T>> {
        let size = count * size_of::<T>();
        let staging = self.buffer(size as u64, BufferUsages::MAP_READ);
        encoder.copy_buffer_to_buffer(buffer, 0, &staging, 0, size as u64);
        self.read(&staging, self.flush(encoder), |bytes| {
            bytes[..size].chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
        })
    }
}

/// A buffer that is filled anew for each frame, and uploaded only when its contents change.
pub(crate) struct Stream {
    usage: BufferUsages,
    buffer: Option<wgpu::Buffer>,
    contents: Vec<u8>,
}

impl Stream {
    pub fn new(usage: BufferUsages) -> Self {
        Self { usage, buffer: None, contents: Vec::new() }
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
                    None => gpu.upload(data, self.usage)?,
                };
                bytes.clone_into(&mut self.contents);
                Ok(self.buffer.insert(buffer).clone())
            }
        }
    }
}
