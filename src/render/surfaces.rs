//! What passes have left in targets. A surface never changes: a pass makes a new one, so it can read the one before.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::fullscreen::FullscreenPasses;
use crate::base::{Diagnostic, Result};
use crate::gpu::{Gpu, Lease, TextureShape};
use crate::scene::{Attachment, Target, TargetKey};

/// One of a target's textures.
pub(super) struct Surface {
    /// One, or a cube's six. Rows run from the bottom.
    pub faces: Vec<Arc<Lease>>,
    /// The faces as one texture: without mipmaps, and with them.
    assembled: [OnceLock<wgpu::TextureView>; 2],
}

/// Clones share the textures. No target is the picture.
#[derive(Clone, Default)]
pub(super) struct Surfaces(FxHashMap<(Option<TargetKey>, Attachment), Arc<Surface>>);

impl Surfaces {
    pub fn get(&self, target: Option<&Target>, attachment: Attachment) -> Option<&Surface> {
        self.0.get(&(target.map(Target::key), attachment)).map(Arc::as_ref)
    }

    pub fn set(&mut self, target: Option<&Target>, attachment: Attachment, faces: impl IntoIterator<Item = Lease>) {
        let surface = Surface { faces: faces.into_iter().map(Arc::new).collect(), assembled: Default::default() };
        self.0.insert((target.map(Target::key), attachment), Arc::new(surface));
    }

    pub fn picture(&self) -> Result<Arc<Lease>> {
        self.get(None, Attachment::Color(0)).map(|surface| surface.faces[0].clone()).ok_or_else(undrawn)
    }

    /// Frees those of targets that no script holds.
    pub fn sweep(&mut self) {
        self.0.retain(|(key, _), _| key.as_ref().is_some_and(|key| key.target().is_some()));
    }

    /// For a sampler, once [`Surface::assemble`] has run.
    pub fn sampled(
        &self,
        gpu: &Gpu,
        target: Option<&Target>,
        attachment: Attachment,
        mipmaps: bool,
    ) -> Result<wgpu::TextureView> {
        let view = self
            .get(target, attachment)
            .and_then(|surface| surface.assembled[usize::from(mipmaps)].get())
            .ok_or_else(undrawn)?;
        if view.texture().format() == wgpu::TextureFormat::Rgba32Float && !gpu.can_filter_floats() {
            return Err(gpu.cannot("read rgba32f as a texture").hint("use \"rgba16f\", or another --backend"));
        }
        Ok(view.clone())
    }
}

pub(super) fn undrawn() -> Diagnostic {
    Diagnostic::new("a texture is read that nothing has drawn")
}

impl Surface {
    pub fn assemble(&self, gpu: &Gpu, fullscreen: &mut FullscreenPasses, mipmaps: bool) {
        self.assembled[usize::from(mipmaps)].get_or_init(|| {
            let TextureShape { size, format, .. } = self.faces[0].shape;
            let levels = if mipmaps { size[0].max(size[1]).ilog2() + 1 } else { 1 };
            if (levels, self.faces.len()) == (1, 1) {
                return self.faces[0].view.clone();
            }
            let whole = gpu.texture("target as a texture", size, format, [levels, self.faces.len() as u32]);
            (0..).zip(&self.faces).for_each(|(face, first)| fullscreen.fill_levels(gpu, first, whole.texture(), face));
            whole
        });
    }
}
