//! From a snapshot to pixels: first a draw list, which needs no device, then wgpu passes.

mod adapter;
mod advice;
mod batch_key;
mod blend_mapping;
mod calls;
mod draw_list;
mod exact;
mod geometry;
mod gpu;
mod history;
mod item_table;
mod layouts;
mod options;
mod packing;
mod passes;
mod pipelines;
mod probe;
mod readback;
mod records;
mod targets;
mod textures;

pub(crate) use adapter::open as open_device;

pub(crate) use advice::advise;
pub(crate) use blend_mapping::MappedBlend;
pub(crate) use gpu::Gpu;
pub(crate) use history::{PixelHistory, Step, Verdict};
pub use options::{Alpha, RenderOptions};
pub(crate) use options::{Backdrop, View};
pub(crate) use readback::Pending;
pub(crate) use targets::{attachment, begin_pass};

use crate::base::{DeviceOptions, DiagnosticKind, Image, Result, contained};
use crate::scene::Snapshot;

const LEAST_STACK: usize = 64 << 20;

/// The work a renderer has done since it was last asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes drawn, after those outside the picture were left out.
    pub nodes: u64,
    /// Draw calls for those nodes.
    pub draw_calls: u64,
    /// Uploads of geometry, textures and per-node data.
    pub uploads: u64,
    /// Their size.
    pub uploaded_bytes: u64,
    /// Pipelines that had to be compiled.
    pub pipelines_created: u64,
}

/// A graphics device and what it keeps between pictures: meshes, textures and pipelines.
pub struct Renderer {
    pub(crate) gpu: Gpu,
    view: wgpu::Buffer,
    streams: calls::Streams,
    geometry: geometry::GeometryCache,
    textures: textures::TextureCache,
    pipelines: pipelines::Pipelines,
    targets: targets::Targets,
    lists: Option<exact::Lists>,
    /// Buffers for reading pictures back that are not in use.
    staging: Vec<wgpu::Buffer>,
    stats: Stats,
}

impl Renderer {
    /// Opens a device. It needs no display.
    ///
    /// # Errors
    /// If there is no such device. The message says what to install.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        adapter::headless(options).map(Self::on)
    }

    pub(crate) fn on(gpu: Gpu) -> Self {
        Self {
            view: gpu.buffer(size_of::<records::ViewRecord>() as u64, wgpu::BufferUsages::UNIFORM),
            gpu,
            streams: calls::Streams::new(),
            geometry: Default::default(),
            textures: textures::TextureCache::new(),
            pipelines: Default::default(),
            targets: Default::default(),
            lists: None,
            staging: Vec::new(),
            stats: Stats::default(),
        }
    }

    /// The adapter's name and its backend.
    pub fn adapter(&self) -> String {
        self.gpu.description()
    }

    /// Draws a picture.
    ///
    /// # Errors
    /// If the options are out of range, the scene is too large for the device, or the device fails.
    pub fn render(&mut self, snapshot: &Snapshot, options: &RenderOptions) -> Result<Image> {
        let pending = self.start(snapshot, options)?;
        self.finish(pending)
    }

    /// All work with the device goes through here. wgpu panics in places when the device is lost; and shader compilers
    /// recurse over long expressions, where a main thread may have a stack of only 1 MiB.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let attempt = || contained("the graphics driver failed", || Ok(work(self)));
        let outcome = crate::base::stack::with_room(LEAST_STACK, attempt);
        self.gpu.checked(outcome.unwrap_or_else(|panic| Err(panic.of_kind(DiagnosticKind::Device))))
    }

    /// Gives the counts, and starts them again from zero.
    pub fn take_stats(&mut self) -> Stats {
        let (uploads, uploaded_bytes) = self.gpu.uploads.take();
        let pipelines_created = std::mem::take(&mut self.pipelines.created);
        Stats { uploads, uploaded_bytes, pipelines_created, ..std::mem::take(&mut self.stats) }
    }
}
