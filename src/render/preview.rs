//! A target as a picture, for the window.

use glam::{UVec2, Vec2, vec4};

use super::Renderer;
use super::compose::{Reading, showing, shown_shape};
use super::framebuffer::ColorBuffer;
use super::run::Setting;
use crate::base::{ColorSpace, Result};
use crate::draw_list::{Rect, View, depth_range};
use crate::gpu::Lease;
use crate::scene::{Attachment, Frame, Target};

/// One of a target's textures. A cube's faces stand side by side, each as an image file would hold it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TargetTexture {
    pub target: Target,
    pub attachment: Attachment,
}

impl TargetTexture {
    pub fn size(&self, frame: &Frame, main: &View) -> [u32; 2] {
        let [width, height] = Setting::offscreen(&frame.offscreen, *main).target_view(&self.target).options.size;
        [width * self.target.faces() as u32, height]
    }
}

impl Renderer {
    /// With eight bits, stretched to `size`.
    pub(crate) async fn preview(
        &mut self,
        frame: &Frame,
        view: &View,
        texture: &TargetTexture,
        size: [u32; 2],
    ) -> Result<Lease> {
        let (target, setting) = (&texture.target, Setting::offscreen(&frame.offscreen, *view));
        let mut surfaces = self.offscreen(frame, view).await?;
        self.provide_zeros(setting, target, texture.attachment, &mut surfaces)?;
        let reading = match (texture.attachment, view.options.color_space) {
            (Attachment::Depth, _) => Reading::DepthBuffer,
            (_, ColorSpace::Linear) => Reading::Light,
            (_, ColorSpace::Gamma) => Reading::AsItIs,
        };
        let (shown, mut encoder) = (ColorBuffer::new(&self.gpu, shown_shape(size)), self.gpu.encoder());
        let faces = surfaces.get(Some(target), texture.attachment).map_or(&[][..], |surface| &surface.faces);
        for (index, face) in faces.iter().enumerate() {
            let last = frame
                .offscreen
                .passes
                .iter()
                .rfind(|pass| pass.draws_into(target) && pass.placed_items().next().is_some());
            let depths = last.filter(|_| texture.attachment == Attachment::Depth).map_or([0.0, 1.0], |pass| {
                let camera = setting.view(pass, index).camera;
                depth_range(&camera, pass.placed_items()).map(|distance| camera.lens.depth_at(distance))
            });
            let [left, right] = [index, index + 1].map(|edge| size[0] * edge as u32 / faces.len() as u32);
            let texels = UVec2::from(face.shape.size).as_vec2();
            let scale = texels / Vec2::new((right - left).max(1) as f32, size[1] as f32);
            let (scale_y, offset_y) = if target.shape().is_cube { (-scale.y, texels.y) } else { (scale.y, 0.0) };
            let mut show = showing(face, reading, depths);
            (show.settings[1], show.within) = (
                vec4(scale.x, scale_y, -(left as f32) * scale.x, offset_y),
                Some(Rect { origin: [left, 0], size: [right - left, size[1]] }),
            );
            self.passes.fullscreen.draw(&self.gpu, &mut encoder, show, &shown, false);
        }
        self.gpu.flush(&mut encoder);
        self.gpu.checked(Ok(shown.finish()))
    }
}
