//! The panels' backgrounds. A software driver takes most of a frame for them if they go through egui's textured shader.

use egui::epaint::ClippedShape;
use egui::{Color32, CornerRadius, Rect, Shape};
use wgpu::{BlendComponent, BlendFactor, BlendOperation};

use crate::gpu::{Gpu, PipelineRecipe};

/// In square points.
const LEAST_AREA: f32 = 4000.0;

pub(super) struct Fill {
    place: Rect,
    color: Color32,
}

/// Takes out the plain rectangles that cover nothing but each other, and so can be drawn first.
pub(super) fn take_from(shapes: &mut Vec<ClippedShape>) -> Vec<Fill> {
    let (mut fills, mut drawn) = (Vec::new(), Vec::<Rect>::new());
    shapes.retain(|ClippedShape { clip_rect, shape, .. }| {
        let place = shape.visual_bounding_rect().intersect(*clip_rect);
        if let Shape::Rect(rect) = shape
            && rect.fill.is_opaque()
            && (rect.corner_radius == CornerRadius::ZERO && rect.stroke.is_empty() && rect.brush.is_none())
            && (place.is_positive() && place.area() > LEAST_AREA)
            && !drawn.iter().any(|other| other.is_positive() && other.intersects(place.shrink(0.1)))
        {
            fills.push(Fill { place, color: rect.fill });
            return false;
        }
        drawn.push(place);
        true
    });
    fills
}

pub(super) struct FillPainter {
    pipeline: wgpu::RenderPipeline,
    encodes: bool,
}

impl FillPainter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let constant = BlendComponent {
            src_factor: BlendFactor::Constant,
            dst_factor: BlendFactor::Zero,
            operation: BlendOperation::Add,
        };
        let target = wgpu::ColorTargetState {
            blend: Some(wgpu::BlendState { color: constant, alpha: constant }),
            ..format.into()
        };
        let recipe = PipelineRecipe { label: "fill", targets: &[Some(target)], ..Default::default() };
        let source = concat!(include_str!("../../shaders/fullscreen.wgsl"), include_str!("../../shaders/fill.wgsl"));
        Self { pipeline: recipe.compile(gpu, source), encodes: format.is_srgb() }
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass, fills: &[Fill], screen: &egui_wgpu::ScreenDescriptor) {
        let [width, height] = screen.size_in_pixels;
        let pixel = |point: egui::Pos2| {
            [(point.x, width), (point.y, height)]
                .map(|(at, most)| ((at * screen.pixels_per_point).round() as u32).min(most))
        };

        pass.set_viewport(0.0, 0.0, width as f32, height as f32, 0.0, 1.0);
        for Fill { place, color } in fills {
            let ([left, top], [right, bottom]) = (pixel(place.min), pixel(place.max));
            let [r, g, b, a] =
                if self.encodes { egui::Rgba::from(*color).to_array() } else { color.to_normalized_gamma_f32() }
                    .map(f64::from);
            pass.set_pipeline(&self.pipeline);
            pass.set_scissor_rect(left, top, right - left, bottom - top);
            pass.set_blend_constant(wgpu::Color { r, g, b, a });
            pass.draw(0..3, 0..1);
        }
    }
}
