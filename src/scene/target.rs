//! What passes draw into, beside the picture.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::UVec2;

use crate::base::{PixelFormat, Span};

pub(crate) const MAX_COLORS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TargetSize {
    Fixed([u32; 2]),
    /// Times the picture's.
    Scaled(f32),
}

#[derive(Clone, Debug)]
pub(crate) struct TargetShape {
    pub size: TargetSize,
    pub format: PixelFormat,
    pub colors: usize,
    pub samples: u32,
    pub is_cube: bool,
    pub span: Option<Span>,
}

#[derive(Debug)]
struct Shared {
    shape: TargetShape,
    depth_is_read: AtomicBool,
    is_translucent: AtomicBool,
    has_pass: AtomicBool,
}

/// Names a target; its pixels are on the device. Clones are equal, and no others.
#[derive(Clone, Debug)]
pub(crate) struct Target(Arc<Shared>);

/// One of a target's textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attachment {
    Color(usize),
    Depth,
}

impl Target {
    pub fn new(shape: TargetShape) -> Self {
        Self(Arc::new(Shared {
            shape,
            depth_is_read: false.into(),
            is_translucent: false.into(),
            has_pass: false.into(),
        }))
    }

    pub fn shape(&self) -> &TargetShape {
        &self.0.shape
    }

    pub fn size(&self, picture: [u32; 2]) -> [u32; 2] {
        match self.shape().size {
            TargetSize::Fixed(size) => size,
            TargetSize::Scaled(scale) => {
                let size = (UVec2::from(picture).as_vec2() * scale).round().as_uvec2().max(UVec2::ONE);
                if self.shape().is_cube { [size.y; 2] } else { size.into() }
            }
        }
    }

    pub fn faces(&self) -> usize {
        if self.shape().is_cube { 6 } else { 1 }
    }

    /// On the device: its samples with their depth, and the textures of this frame and the last.
    pub fn bytes(&self, picture: [u32; 2]) -> u64 {
        let (shape, [width, height]) = (self.shape(), self.size(picture).map(u64::from));
        let pixel = shape.colors as u64 * shape.format.bytes() + if self.keeps_depth() { 8 } else { 4 };
        (width * height).saturating_mul(pixel * self.faces() as u64 * u64::from(shape.samples + 1))
    }

    /// Depth is kept as a texture only once someone has asked for it.
    pub fn keep_depth(&self) {
        self.0.depth_is_read.store(true, Ordering::Relaxed);
    }

    pub fn keeps_depth(&self) -> bool {
        self.0.depth_is_read.load(Ordering::Relaxed)
    }

    /// Its alpha is unknown, so it counts as opaque until a pass clears it to a colour that is not.
    pub fn mark_translucent(&self) {
        self.0.is_translucent.store(true, Ordering::Relaxed);
    }

    pub fn is_translucent(&self) -> bool {
        self.0.is_translucent.load(Ordering::Relaxed)
    }

    pub fn note_pass(&self) {
        self.0.has_pass.store(true, Ordering::Relaxed);
    }

    pub fn has_pass(&self) -> bool {
        self.0.has_pass.load(Ordering::Relaxed)
    }

    /// The textures that it has, in order.
    pub fn attachments(&self) -> impl Iterator<Item = Attachment> + use<> {
        (0..self.shape().colors).map(Attachment::Color).chain(self.keeps_depth().then_some(Attachment::Depth))
    }

    /// For a table that must not keep the target alive.
    pub fn key(&self) -> TargetKey {
        TargetKey(Arc::downgrade(&self.0))
    }
}

impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TargetKey(std::sync::Weak<Shared>);

impl TargetKey {
    pub fn target(&self) -> Option<Target> {
        self.0.upgrade().map(Target)
    }

    pub fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }
}

impl PartialEq for TargetKey {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for TargetKey {}

impl Hash for TargetKey {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.address().hash(hasher);
    }
}
