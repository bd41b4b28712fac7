//! Textures, and a pool of those that passes draw into.

use std::sync::{Arc, Mutex};

use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;
use crate::base::locked;

pub(crate) fn extent([width, height]: [u32; 2]) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

/// The pool's key. The label is part of it, so that a texture is always called what it is used as.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TextureShape {
    pub label: &'static str,
    pub size: [u32; 2],
    pub format: TextureFormat,
    pub samples: u32,
}

#[derive(Clone, Default)]
pub(super) struct TexturePool(Arc<Mutex<Vec<(TextureShape, wgpu::TextureView)>>>);

/// A texture to draw into, with whatever its last user left in it. Dropping it gives it back to the pool; work that is
/// recorded by then is safe, because the queue runs in order.
pub(crate) struct Lease {
    pub shape: TextureShape,
    pub view: wgpu::TextureView,
    pool: TexturePool,
}

impl Lease {
    pub fn texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    /// For a shader, which can read depth only without the stencil.
    pub fn depth_view(&self) -> wgpu::TextureView {
        let descriptor = wgpu::TextureViewDescriptor {
            label: Some(self.shape.label),
            aspect: wgpu::TextureAspect::DepthOnly,
            ..Default::default()
        };
        self.texture().create_view(&descriptor)
    }

    /// Into one mipmap level of one face of `other`, with its bottom left corner at `origin`.
    pub fn copy_into(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        other: &wgpu::Texture,
        mip_level: u32,
        [x, y, z]: [u32; 3],
    ) {
        let to = wgpu::TexelCopyTextureInfo { mip_level, origin: wgpu::Origin3d { x, y, z }, ..other.as_image_copy() };
        encoder.copy_texture_to_texture(self.texture().as_image_copy(), to, self.texture().size());
    }

    pub fn copy_to(&self, encoder: &mut wgpu::CommandEncoder, other: &wgpu::Texture) {
        self.copy_into(encoder, other, 0, [0; 3]);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        locked(&self.pool.0).push((self.shape, self.view.clone()));
    }
}

impl Gpu {
    pub fn lease(&self, shape: TextureShape) -> Lease {
        let free = locked(&self.textures.0).extract_if(.., |(free, _)| *free == shape).next();
        let make = || {
            let reads = match shape.format {
                _ if shape.samples > 1 => TextureUsages::empty(),
                // OpenGL cannot copy depth.
                format if format.has_depth_aspect() => TextureUsages::TEXTURE_BINDING,
                _ => TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC | TextureUsages::COPY_DST,
            };
            self.make_texture(shape, 1, 1, TextureUsages::RENDER_ATTACHMENT | reads)
        };
        Lease { shape, view: free.map_or_else(make, |(_, view)| view), pool: self.textures.clone() }
    }

    /// Frees the pool's textures of all other sizes.
    pub fn keep_sizes(&self, sizes: &[[u32; 2]]) {
        locked(&self.textures.0).retain(|(shape, _)| sizes.contains(&shape.size));
    }

    /// One that is uploaded or copied to, and that shaders read. Six faces make a cube.
    pub fn texture(
        &self,
        label: &'static str,
        size: [u32; 2],
        format: TextureFormat,
        [levels, faces]: [u32; 2],
    ) -> wgpu::TextureView {
        self.make_texture(
            TextureShape { label, size, format, samples: 1 },
            levels,
            faces,
            TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        )
    }

    fn make_texture(
        &self,
        shape: TextureShape,
        mip_level_count: u32,
        faces: u32,
        usage: TextureUsages,
    ) -> wgpu::TextureView {
        let label = Some(shape.label);
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label,
            size: wgpu::Extent3d { depth_or_array_layers: faces, ..extent(shape.size) },
            mip_level_count,
            sample_count: shape.samples,
            dimension: wgpu::TextureDimension::D2,
            format: shape.format,
            usage,
            view_formats: &[],
        });
        texture.create_view(&wgpu::TextureViewDescriptor {
            label,
            dimension: (faces == 6).then_some(wgpu::TextureViewDimension::Cube),
            ..Default::default()
        })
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

/// `depth` comes with whether to clear it, and its stencil if it has one.
pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    colors: &[Option<wgpu::RenderPassColorAttachment>],
    depth: Option<(&wgpu::TextureView, bool)>,
) -> wgpu::RenderPass<'a> {
    let depth_stencil_attachment = depth.map(|(view, clear)| {
        let load = if clear { wgpu::LoadOp::Clear(1.0) } else { wgpu::LoadOp::Load };
        let depth_ops = Some(wgpu::Operations { load, store: wgpu::StoreOp::Store });
        let load = if clear { wgpu::LoadOp::Clear(0) } else { wgpu::LoadOp::Load };
        let stencil_ops = view
            .texture()
            .format()
            .has_stencil_aspect()
            .then_some(wgpu::Operations { load, store: wgpu::StoreOp::Store });
        wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops }
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: colors,
        depth_stencil_attachment,
        ..Default::default()
    })
}
