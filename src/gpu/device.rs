//! An open device: its limits, its faults, and buffers on it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use bytemuck::Pod;
use wgpu::{BufferUsages, DeviceType, DownlevelFlags};

use super::adapter::describe;
use super::pipelines::LayoutPool;
use super::readback::Staging;
use super::textures::TexturePool;
use crate::base::{Diagnostic, Result};

/// Counts since it was last taken.
#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, count: usize) {
        self.0.fetch_add(count as u64, Ordering::Relaxed);
    }

    pub fn take(&self) -> u64 {
        self.0.swap(0, Ordering::Relaxed)
    }
}

#[derive(Default)]
pub(crate) struct Counters {
    pub nodes: Counter,
    pub draw_calls: Counter,
    /// Of geometry, textures and instances.
    pub uploads: Counter,
    pub uploaded_bytes: Counter,
    pub pipelines: Counter,
}

pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub is_software: bool,
    /// A flat varying is that of a primitive's last vertex, not of its first.
    pub is_provoked_by_last: bool,
    /// Mesa's software OpenGL copies a texture without waiting for the pass that draws it, if an earlier pass that reads it is
    /// still queued. So none is left queued.
    copies_too_early: bool,
    /// How many a fragment shader can write to; 0 unless there are compute shaders too.
    storage_buffers: u32,
    pub counters: Counters,
    pub(super) textures: TexturePool,
    pub(super) layouts: LayoutPool,
    pub(super) staging: Arc<Staging>,
    fault: Arc<Mutex<Option<String>>>,
    loss: Arc<OnceLock<String>>,
}

impl Gpu {
    pub(super) async fn on(adapter: wgpu::Adapter) -> Result<Self, wgpu::RequestDeviceError> {
        let limits = adapter.limits();
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("pellucid"),
            required_features: adapter.features() & super::formats::WANTED,
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await?;
        let (fault, loss) = (Arc::<Mutex<Option<String>>>::default(), Arc::<OnceLock<String>>::default());
        let (first_fault, first_loss) = (fault.clone(), loss.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            first_fault.lock().into_iter().for_each(|mut first| _ = first.get_or_insert(error.to_string()));
        }));
        device.set_device_lost_callback(move |_, message| _ = first_loss.set(message));
        let flags = adapter.get_downlevel_capabilities().flags;
        let can_write = flags.contains(DownlevelFlags::FRAGMENT_WRITABLE_STORAGE | DownlevelFlags::COMPUTE_SHADERS);
        let info = adapter.get_info();
        let (is_opengl, is_software) = (info.backend == wgpu::Backend::Gl, info.device_type == DeviceType::Cpu);
        Ok(Self {
            is_provoked_by_last: is_opengl,
            is_software,
            copies_too_early: is_opengl && is_software,
            storage_buffers: if can_write { limits.max_storage_buffers_per_shader_stage } else { 0 },
            adapter,
            device,
            queue,
            limits,
            counters: Counters::default(),
            textures: TexturePool::default(),
            layouts: LayoutPool::default(),
            staging: Arc::default(),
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

    pub fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        let usage = usage | BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size.max(16),
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn upload<T: Pod>(&self, label: &str, data: &[T], usage: BufferUsages) -> Result<wgpu::Buffer> {
        let bytes: &[u8] = bytemuck::cast_slice(data);
        self.check_buffer_size(bytes.len() as u64).map_err(|error| error.within("the scene is too large"))?;
        let buffer = self.buffer(label, bytes.len() as u64, usage);
        self.queue.write_buffer(&buffer, 0, bytes);
        self.count_upload(bytes.len());
        Ok(buffer)
    }

    pub fn count_upload(&self, bytes: usize) {
        self.counters.uploads.add(1);
        self.counters.uploaded_bytes.add(bytes);
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("frame") })
    }

    /// Submits what `encoder` holds and leaves it empty.
    pub fn flush(&self, encoder: &mut wgpu::CommandEncoder) {
        self.staging.submit_held();
        let submission = self.queue.submit([std::mem::replace(encoder, self.encoder()).finish()]);
        if self.copies_too_early {
            // A failure shows at the next read.
            let _ = self.device.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
        }
    }
}
