//! The window's surface: the picture, pixel for pixel, and the panels over it.

use std::sync::Arc;

use wgpu::{CurrentSurfaceTexture, TextureFormat};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::canvas::Canvas;
use super::drawing::Drawn;
use super::fills::{Fill, FillPainter};
use crate::base::{DeviceOptions, Diagnostic, Result};
use crate::gpu::{Binding, Gpu, Layout, PipelineCache, PipelineRecipe, attachment, begin_pass};
use crate::render::Renderer;

pub(super) struct Screen {
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    pipelines: PipelineCache<Presentation>,
    sampler: wgpu::Sampler,
    fills: FillPainter,
    /// The picture and the mask of the selection: copies in a plain format, because reading an sRGB texture would decode it.
    copies: [Option<wgpu::TextureView>; 2],
    painter: egui_wgpu::Renderer,
    pub renderer: Renderer,
}

/// What the panels look like this time.
pub(super) struct Paint {
    pub fills: Vec<Fill>,
    pub primitives: Vec<egui::ClippedPrimitive>,
    pub textures: egui::TexturesDelta,
    pub pixels_per_point: f32,
    /// Around the picture.
    pub surround: egui::Color32,
}

impl Screen {
    pub fn new(window: &Arc<Window>, display: &OwnedDisplayHandle, options: &DeviceOptions) -> Result<Self> {
        // OpenGL finds no adapter for a window unless the instance has the display.
        let connect = |descriptor: wgpu::InstanceDescriptor| {
            let instance = wgpu::Instance::new(descriptor.with_display_handle(Box::new(display.clone())));
            let surface = instance.create_surface(window.clone()).ok();
            (instance, surface)
        };
        let (gpu, surface) = pollster::block_on(crate::gpu::open(options, &connect, true))?;
        let unusable = || Diagnostic::device(format!("{} cannot draw to this display", gpu.description()));
        let surface = surface.ok_or_else(unusable)?;
        let mut configuration = surface.get_default_config(&gpu.adapter, 1, 1).ok_or_else(unusable)?;
        // The picture holds its final bytes already; the sRGB formats, which are listed first, would encode them again.
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let plain =
            formats.into_iter().find(|format| matches!(format, TextureFormat::Bgra8Unorm | TextureFormat::Rgba8Unorm));
        configuration.format = plain.unwrap_or(configuration.format);
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let painter = egui_wgpu::Renderer::new(
            &gpu.device,
            configuration.format,
            egui_wgpu::RendererOptions { dithering: false, ..Default::default() },
        );
        Ok(Self {
            pipelines: PipelineCache::default(),
            sampler: gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some("shown picture"),
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                ..Default::default()
            }),
            fills: FillPainter::new(&gpu, configuration.format),
            surface,
            configuration,
            is_configured: false,
            copies: [None, None],
            painter,
            renderer: Renderer::on(gpu),
        })
    }

    pub fn keep(&mut self, drawn: &Drawn) {
        let gpu = &self.renderer.gpu;
        let mut encoder = gpu.encoder();
        for (copy, lease) in self.copies.iter_mut().zip([Some(&drawn.picture), drawn.selection.as_ref()]) {
            let size = lease.map_or([1, 1], |lease| lease.shape.size);
            copy.take_if(|copy| [copy.texture().width(), copy.texture().height()] != size);
            let copy =
                copy.get_or_insert_with(|| gpu.texture("shown picture", size, TextureFormat::Rgba8Unorm, [1, 1]));
            lease.inspect(|lease| lease.copy_to(&mut encoder, copy.texture()));
        }
        gpu.queue.submit([encoder.finish()]);
    }

    /// Says whether it should be tried again at once.
    pub fn present(&mut self, window: &Window, size: [u32; 2], canvas: &Canvas, mut paint: Paint) -> Result<bool> {
        let Gpu { device, queue, .. } = &*self.renderer.gpu;
        for (id, deltas) in std::mem::take(&mut paint.textures.set) {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let freed = std::mem::take(&mut paint.textures.free);
        if !self.is_configured || [self.configuration.width, self.configuration.height] != size {
            [self.configuration.width, self.configuration.height] = size;
            self.surface.configure(device, &self.configuration);
            self.renderer.gpu.checked(Ok(()))?;
        }
        let acquired = self.surface.get_current_texture();
        self.is_configured =
            !matches!(acquired, CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Suboptimal(_));
        let again = match acquired {
            CurrentSurfaceTexture::Success(target) | CurrentSurfaceTexture::Suboptimal(target) => {
                let descriptor = wgpu::TextureViewDescriptor { label: Some("window"), ..Default::default() };
                self.paint(&target.texture.create_view(&descriptor), size, canvas, &paint);
                window.pre_present_notify();
                self.renderer.gpu.queue.present(target);
                false
            }
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Timeout => true,
            CurrentSurfaceTexture::Occluded => false,
            CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                return self.renderer.gpu.checked(Err(Diagnostic::device("the window's surface was lost")));
            }
        };
        freed.iter().for_each(|id| self.painter.free_texture(id));
        self.renderer.gpu.checked(Ok(again))
    }

    fn paint(&mut self, target: &wgpu::TextureView, size: [u32; 2], canvas: &Canvas, paint: &Paint) {
        let (gpu, screen) = (
            &self.renderer.gpu,
            egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point: paint.pixels_per_point },
        );
        let mut encoder = gpu.encoder();
        let uploads = self.painter.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &paint.primitives, &screen);
        let [r, g, b, a] = paint.surround.to_normalized_gamma_f32().map(f64::from);
        let mut pass =
            begin_pass(&mut encoder, "window", &[attachment(target, None, Some(wgpu::Color { r, g, b, a }))], None)
                .forget_lifetime();
        if let ([Some(picture), Some(selection)], false) = (&self.copies, canvas.place.size.contains(&0)) {
            let [[x, y], [width, height]] =
                [canvas.place.origin, canvas.place.size].map(|pair| pair.map(|pixels| pixels as f32));
            pass.set_viewport(x, y, width, height, 0.0, 1.0);
            let (own, shown) = ([picture.texture().width(), picture.texture().height()], canvas.place.size);
            let how = Presentation {
                is_shrunk: own[0] > shown[0] || own[1] > shown[1],
                is_magnified: own != shown,
                is_outlined: selection.texture().width() > 1,
            };
            pass.set_pipeline(self.pipelines.get(how, || how.pipeline(gpu, self.configuration.format)));
            let resources = [picture, selection]
                .map(wgpu::BindingResource::TextureView)
                .into_iter()
                .chain([wgpu::BindingResource::Sampler(&self.sampler)]);
            pass.set_bind_group(0, &gpu.bind(&layout(), resources), &[]);
            pass.draw(0..3, 0..1);
        }
        self.fills.draw(&mut pass, &paint.fills, &screen);
        self.painter.render(&mut pass, &paint.primitives, &screen);
        drop(pass);
        gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Presentation {
    is_shrunk: bool,
    is_magnified: bool,
    is_outlined: bool,
}

impl Presentation {
    fn pipeline(self, gpu: &Gpu, format: TextureFormat) -> wgpu::RenderPipeline {
        let switches = [
            ("DECODE", format.is_srgb()),
            ("SHRUNK", self.is_shrunk),
            ("MAGNIFIED", self.is_magnified),
            ("OUTLINED", self.is_outlined),
        ];
        let source = switches.map(|(name, is_on)| format!("const {name} = {is_on};\n")).concat()
            + include_str!("../../shaders/present.wgsl");
        PipelineRecipe {
            label: "present",
            groups: &[Some(layout())],
            targets: &[Some(format.into())],
            ..Default::default()
        }
        .compile(gpu, &source)
    }
}

fn layout() -> Layout {
    Layout::new("shown picture", wgpu::ShaderStages::FRAGMENT, &[Binding::Texture, Binding::Texels, Binding::Sampler])
}
