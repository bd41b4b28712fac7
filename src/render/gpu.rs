//! Finding a device, and moving bytes to and from it.

use std::cell::Cell;
use std::sync::{Arc, Mutex, mpsc};

use bytemuck::Pod;
use wgpu::{Backends, BufferUsages, DeviceType, DownlevelFlags};

use crate::diagnostic::{Diagnostic, Result};
use crate::names::named_enum;

named_enum! {
    /// A graphics API.
    #[non_exhaustive]
    pub enum Backend: "backend" {
        /// Linux and Windows.
        Vulkan = "vulkan" | "vk",
        /// OpenGL or OpenGL ES.
        Gl = "gl" | "opengl" | "gles",
        /// macOS.
        Metal = "metal" | "mtl",
        /// Direct3D 12, on Windows.
        Dx12 = "dx12" | "d3d12",
    }
}

/// Which device to draw with. By default: a real GPU if there is one, else a software driver.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Without one, the `WGPU_BACKEND` environment variable is honoured.
    pub backend: Option<Backend>,
    /// Part of an adapter's name, in any letter case.
    pub adapter: Option<String>,
}

const INSTALL_HINT: &str = if cfg!(any(windows, target_os = "macos")) {
    "update the graphics driver, or leave out --backend"
} else {
    "install a driver; Mesa's needs no GPU. On Debian and Ubuntu: apt install mesa-vulkan-drivers (for gl: libegl1 libgl1-mesa-dri)"
};

pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub limits: wgpu::Limits,
    pub is_software: bool,
    /// Fragment shaders can write buffers, and there are compute shaders.
    has_fragment_storage: bool,
    /// Uploads of geometry, textures and instances since the count was last taken, and their bytes.
    pub uploads: Cell<(u64, u64)>,
    fault: Arc<Mutex<Option<String>>>,
}

/// Makes the instance for a set of backends, and the surface that its adapter must be able to draw to, if any.
pub(crate) type Connect<'a> = &'a dyn Fn(wgpu::InstanceDescriptor) -> (wgpu::Instance, Option<wgpu::Surface<'static>>);

impl Gpu {
    pub fn headless(options: &DeviceOptions) -> Result<Self> {
        Self::open(options, &|descriptor| (wgpu::Instance::new(descriptor), None), false).map(|(gpu, _)| gpu)
    }

    pub fn open(
        options: &DeviceOptions,
        connect: Connect,
        needs_surface: bool,
    ) -> Result<(Self, Option<wgpu::Surface<'static>>)> {
        let chosen = options.backend.map(|backend| match backend {
            Backend::Vulkan => Backends::VULKAN,
            Backend::Gl => Backends::GL,
            Backend::Metal => Backends::METAL,
            Backend::Dx12 => Backends::DX12,
        });
        let chosen = chosen.or_else(|| Backends::from_env().filter(|backends| !backends.is_empty()));
        let rank = |adapter: &wgpu::Adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu => 0,
            DeviceType::IntegratedGpu => 1,
            DeviceType::VirtualGpu | DeviceType::Other => 2,
            DeviceType::Cpu => 3,
        };
        let (mut best, mut seen) = (None::<(wgpu::Adapter, _)>, Vec::new());
        // Loading OpenGL takes time, so it is tried only where it could do better.
        for backends in chosen.map_or(vec![Backends::PRIMARY, Backends::GL], |backends| vec![backends]) {
            if best.as_ref().is_some_and(|(adapter, _)| rank(adapter) < 3 || !may_have_gpu()) {
                break;
            }
            let flags = wgpu::InstanceFlags::empty().with_env();
            let (instance, surface) = connect(wgpu::InstanceDescriptor {
                backends,
                flags,
                ..wgpu::InstanceDescriptor::new_without_display_handle()
            });
            let mut adapters = pollster::block_on(instance.enumerate_adapters(backends));
            adapters.retain(|adapter| {
                surface.as_ref().map_or(!needs_surface, |surface| adapter.is_surface_supported(surface))
            });
            seen.extend(adapters.iter().map(describe));
            let wanted = options.adapter.as_deref().unwrap_or_default().to_lowercase();
            adapters.retain(|adapter| adapter.get_info().name.to_lowercase().contains(&wanted));
            let found = adapters.into_iter().min_by_key(rank);
            if let Some(found) = found.filter(|found| best.as_ref().is_none_or(|(best, _)| rank(found) < rank(best))) {
                best = Some((found, surface));
            }
        }
        match (best, &options.adapter) {
            (Some((adapter, surface)), _) => Ok((Self::on(adapter)?, surface)),
            (None, Some(name)) if !seen.is_empty() => {
                Err(Diagnostic::device(format!("no graphics adapter is called `{name}`"))
                    .note(format!("found: {}", seen.join("; "))))
            }
            (None, _) => {
                let backend = options.backend.map_or(String::new(), |backend| format!(" for the {backend} backend"));
                Err(Diagnostic::device(format!("no graphics device was found{backend}")).hint(match chosen {
                    Some(chosen) if !wgpu::Instance::enabled_backend_features().intersects(chosen) => {
                        "this system does not have that backend; leave out --backend"
                    }
                    _ => INSTALL_HINT,
                }))
            }
        }
    }

    fn on(adapter: wgpu::Adapter) -> Result<Self> {
        let limits = adapter.limits();
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
            Diagnostic::device(format!("{} could not be opened: {error}", describe(&adapter))).hint(INSTALL_HINT)
        })?;
        let fault = Arc::<Mutex<Option<String>>>::default();
        let keep_first = |fault: Arc<Mutex<Option<String>>>| {
            move |message: String| drop(fault.lock().map(|mut first| first.get_or_insert(message).len()))
        };
        let (on_error, on_loss) = (keep_first(fault.clone()), keep_first(fault.clone()));
        device.on_uncaptured_error(Arc::new(move |error| on_error(error.to_string())));
        device.set_device_lost_callback(move |_, message| on_loss(format!("the device was lost: {message}")));
        let flags = adapter.get_downlevel_capabilities().flags;
        Ok(Self {
            is_software: adapter.get_info().device_type == DeviceType::Cpu,
            has_fragment_storage: flags
                .contains(DownlevelFlags::FRAGMENT_WRITABLE_STORAGE | DownlevelFlags::COMPUTE_SHADERS),
            adapter,
            device,
            queue,
            limits,
            uploads: Cell::default(),
            fault,
        })
    }

    pub fn description(&self) -> String {
        describe(&self.adapter)
    }

    /// The first thing that the device objected to since the last call, else `outcome`.
    pub fn checked<T>(&self, outcome: Result<T>) -> Result<T> {
        match self.fault.lock().ok().and_then(|mut fault| fault.take()) {
            Some(fault) => Err(Diagnostic::device(format!("{} failed: {}", self.description(), fault.trim()))),
            None => outcome,
        }
    }

    pub fn require_fragment_storage(&self, feature: &str) -> Result<()> {
        let missing =
            || Diagnostic::device(format!("{feature} needs storage buffers, which {} lacks", self.description()));
        self.has_fragment_storage.then_some(()).ok_or_else(|| missing().hint("try another --backend"))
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

fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{} on {}", info.name, info.backend)
}

/// On Linux a GPU shows as a device file.
fn may_have_gpu() -> bool {
    !cfg!(target_os = "linux")
        || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|path| std::path::Path::new(path).exists())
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
