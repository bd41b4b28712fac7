//! The textures that a pass's items are shaded with, beside their own.

use std::sync::Arc;

use crate::draw_list::ShadowLayout;
use crate::gpu::Lease;

#[derive(Default)]
pub(in crate::render) struct Lighting {
    pub shadows: Option<ShadowMaps>,
    pub behind: Option<Behind>,
}

/// What glass sees.
#[derive(Clone)]
pub(in crate::render) struct Behind {
    /// With mipmaps. They are filled before each phase that reads them.
    pub levels: wgpu::TextureView,
    /// The opaque things in floats, so that a bulb glows through frosted glass in a picture of eight bits too.
    pub unclamped: Option<Arc<Lease>>,
}

pub(in crate::render) struct ShadowMaps {
    pub layout: ShadowLayout,
    pub depth: Lease,
    /// What translucent casters let through, and the depth of the nearest.
    pub veils: Option<(Lease, Lease)>,
}

/// One of the three textures of shadow maps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::render) enum ShadowLayer {
    Depth,
    VeilColor,
    VeilDepth,
}
