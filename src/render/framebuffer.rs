//! The textures that stand for one of a frame's targets while it is drawn.

use wgpu::{ColorTargetState, ColorWrites, CommandEncoder, TextureFormat};

use crate::base::{ColorSpace, PixelFormat};
use crate::gpu::{Gpu, Lease, TextureShape, attachment, begin_pass, color_format};

/// What a pipeline draws into, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TargetFormat {
    pub pixels: PixelFormat,
    pub space: ColorSpace,
    pub samples: u32,
    pub colors: u8,
    pub depth: Option<TextureFormat>,
    pub blend: Option<wgpu::BlendState>,
}

impl TargetFormat {
    /// One colour with one sample, and nothing else.
    pub fn plain(pixels: PixelFormat, space: ColorSpace) -> Self {
        Self { pixels, space, samples: 1, colors: 1, depth: None, blend: None }
    }

    pub fn texture(&self) -> TextureFormat {
        color_format(self.pixels, self.space)
    }

    pub fn color(&self, write_mask: ColorWrites) -> Option<ColorTargetState> {
        Some(ColorTargetState { format: self.texture(), blend: self.blend, write_mask })
    }

    pub fn multisample(&self) -> wgpu::MultisampleState {
        wgpu::MultisampleState { count: self.samples, ..Default::default() }
    }
}

/// A colour texture, and where its samples are resolved to if it has several.
pub(super) struct ColorBuffer {
    pub drawn: Lease,
    resolved: Option<Lease>,
}

impl ColorBuffer {
    pub fn new(gpu: &Gpu, shape: TextureShape) -> Self {
        Self {
            drawn: gpu.lease(shape),
            resolved: (shape.samples > 1).then(|| gpu.lease(TextureShape { samples: 1, ..shape })),
        }
    }

    pub fn attachment(
        &self,
        clear: Option<wgpu::Color>,
        resolves: bool,
    ) -> Option<wgpu::RenderPassColorAttachment<'_>> {
        attachment(&self.drawn.view, self.resolved.as_ref().filter(|_| resolves).map(|lease| &lease.view), clear)
    }

    /// With one sample.
    pub fn finish(self) -> Lease {
        self.resolved.unwrap_or(self.drawn)
    }

    /// The same, while more may be drawn.
    pub fn so_far(&self) -> &Lease {
        self.resolved.as_ref().unwrap_or(&self.drawn)
    }
}

/// Rows run from the bottom, as in OpenGL.
pub(super) struct Framebuffer {
    pub colors: Vec<ColorBuffer>,
    /// None where nothing needs it.
    pub depth: Option<Lease>,
    pub format: TargetFormat,
}

impl Framebuffer {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: TargetFormat) -> Self {
        let color = TextureShape { label: "colour", size, format: format.texture(), samples: format.samples };
        let depth = format.depth.map(|format| gpu.lease(TextureShape { label: "depth", format, ..color }));
        Self { colors: (0..format.colors).map(|_| ColorBuffer::new(gpu, color)).collect(), depth, format }
    }

    /// The transparency methods draw only into this one.
    pub fn color(&self) -> &ColorBuffer {
        &self.colors[0]
    }

    /// With whether to clear it.
    pub fn depth_attachment(&self, clears: bool) -> Option<(&wgpu::TextureView, bool)> {
        self.depth.as_ref().map(|depth| (&depth.view, clears))
    }

    /// For a shader that writes elsewhere, or covers every pixel of the scissor rectangle itself.
    pub fn begin_without_depth<'a>(
        &self,
        encoder: &'a mut CommandEncoder,
        label: &str,
        within: crate::draw_list::Rect,
    ) -> wgpu::RenderPass<'a> {
        let mut pass = begin_pass(encoder, label, &[self.color().attachment(None, false)], None);
        pass.set_scissor_rect(within.origin[0], within.origin[1], within.size[0], within.size[1]);
        pass
    }
}
