//! Runs a frame on a device. `draw/` turns items into draw calls; `passes/` says where their fragments go.
//!
//! Whatever reads from the device is `async`. `blocking.rs` has the same for callers that may wait.

#[cfg(not(target_family = "wasm"))]
mod blocking;
mod compose;
mod draw;
mod feedback;
mod framebuffer;
mod fullscreen;
mod history;
mod lighting;
mod notes;
mod open_target;
mod overlay;
mod passes;
mod picture;
mod preview;
mod probing;
mod readout;
mod run;
mod surfaces;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex};

use self::draw::MeshRenderer;
pub(crate) use self::history::{Afterwards, PixelHistory, Step, Verdict, Watched};
pub(crate) use self::notes::{LightAdded, TextureRead, TextureSource};
use self::passes::Passes;
pub(crate) use self::picture::{Detail, Pending};
pub(crate) use self::preview::TargetTexture;
pub(crate) use self::probing::Probe;
use crate::draw_list::KeptLists;
use crate::gpu::Gpu;
pub(crate) use crate::gpu::with_room;

/// The work a renderer has done since it was last asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes drawn, after those outside the picture were left out. In a large scene a few of those may stay, and
    /// hidden ones may go.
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

/// A graphics device and what it keeps between pictures: meshes, textures, pipelines, and what a script's
/// passes left in their targets.
pub struct Renderer {
    pub(crate) gpu: Arc<Gpu>,
    lists: Mutex<KeptLists>,
    meshes: MeshRenderer,
    passes: Passes,
    lighting: draw::Lighting,
    memory: Option<feedback::Memory>,
}

impl Renderer {
    pub(crate) fn on(gpu: impl Into<Arc<Gpu>>) -> Self {
        Self {
            gpu: gpu.into(),
            lists: Mutex::default(),
            meshes: MeshRenderer::default(),
            passes: Passes::default(),
            lighting: Default::default(),
            memory: None,
        }
    }

    /// The adapter's name and its backend.
    pub fn adapter(&self) -> String {
        self.gpu.description()
    }

    /// Gives the counts, and starts them again from zero.
    pub fn take_stats(&mut self) -> Stats {
        let counters = &self.gpu.counters;
        Stats {
            nodes: counters.nodes.take(),
            draw_calls: counters.draw_calls.take(),
            uploads: counters.uploads.take(),
            uploaded_bytes: counters.uploaded_bytes.take(),
            pipelines_created: counters.pipelines.take(),
        }
    }
}
