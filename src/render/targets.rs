//! The textures that a picture is drawn into. Each is made when it is first needed, and kept while the size lasts.

use rustc_hash::FxHashMap;
use wgpu::{TextureFormat, TextureUsages};

use super::gpu::Gpu;
use crate::base::ColorSpace;

pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
pub(super) const SUM_FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba16Float, TextureFormat::R16Float];

/// Eight bits, as OpenGL's framebuffer has, so that each fragment is clamped and rounded as it is there.
pub(super) fn color_format(space: ColorSpace) -> TextureFormat {
    match space {
        ColorSpace::Gamma => TextureFormat::Rgba8Unorm,
        ColorSpace::Linear => TextureFormat::Rgba8UnormSrgb,
    }
}

pub(super) fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// With one sample, the finished picture.
    Color,
    Depth,
    /// The weighted method's two sums.
    Sum(usize),
    /// What the exact method blends onto.
    Backdrop,
    /// One of the passes that stand in for multisampling.
    Pass(usize),
    /// The pixels that `explain` replays fragments onto.
    Strip,
}

#[derive(Default)]
pub(super) struct Targets {
    shape: ([u32; 2], ColorSpace),
    views: FxHashMap<(Role, u32), wgpu::TextureView>,
}

impl Targets {
    pub fn reshape(&mut self, size: [u32; 2], space: ColorSpace) {
        if self.shape != (size, space) {
            *self = Self { shape: (size, space), views: FxHashMap::default() };
        }
    }

    pub fn get(&mut self, gpu: &Gpu, role: Role, samples: u32) -> wgpu::TextureView {
        let (size, space) = self.shape;
        let make = || {
            let (format, reads) = match role {
                Role::Depth => (DEPTH_FORMAT, TextureUsages::TEXTURE_BINDING),
                Role::Sum(index) => (SUM_FORMATS[index], TextureUsages::TEXTURE_BINDING),
                _ => (
                    color_format(space),
                    TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST,
                ),
            };
            let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: extent(if role == Role::Strip { [super::probe::STRIP_LENGTH, 1] } else { size }),
                mip_level_count: 1,
                sample_count: samples,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | if samples == 1 { reads } else { TextureUsages::empty() },
                view_formats: &[],
            });
            texture.create_view(&Default::default())
        };
        self.views.entry((role, samples)).or_insert_with(make).clone()
    }
}

pub(crate) fn attachment<'a>(
    view: &'a wgpu::TextureView,
    resolve_target: Option<&'a wgpu::TextureView>,
    clear: Option<wgpu::Color>,
) -> Option<wgpu::RenderPassColorAttachment<'a>> {
    let ops =
        wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store: wgpu::StoreOp::Store };
    Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
}

/// `depth` comes with whether to clear it.
pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colors: &[Option<wgpu::RenderPassColorAttachment>],
    depth: Option<(&wgpu::TextureView, bool)>,
) -> wgpu::RenderPass<'a> {
    let depth_stencil_attachment = depth.map(|(view, clear)| {
        let load = if clear { wgpu::LoadOp::Clear(1.0) } else { wgpu::LoadOp::Load };
        let depth_ops = Some(wgpu::Operations { load, store: wgpu::StoreOp::Store });
        wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: colors,
        depth_stencil_attachment,
        ..Default::default()
    })
}

pub(super) fn copy(encoder: &mut wgpu::CommandEncoder, from: &wgpu::TextureView, to: &wgpu::TextureView) {
    encoder.copy_texture_to_texture(
        from.texture().as_image_copy(),
        to.texture().as_image_copy(),
        from.texture().size(),
    );
}
