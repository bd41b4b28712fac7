//! The overlay, where it is drawn onto a picture that effects or tone mapping have finished.

use std::sync::Arc;

use glam::UVec2;

use super::Renderer;
use super::fullscreen::{Fullscreen, ScreenShader};
use super::open_target::OpenTarget;
use super::open_target::TILE_SIDE;
use super::surfaces::Surfaces;
use crate::base::{Color, Result};
use crate::draw_list::{FrameFacts, View};
use crate::gpu::Lease;
use crate::scene::{Channel, Frame, Pass};

pub(super) struct Overlay<'a> {
    /// Its place in the frame.
    pub index: usize,
    pub pass: &'a Pass,
    pub facts: FrameFacts,
    pub view: View,
}

/// A channel shows the scene alone.
pub(super) fn overlay_of<'a>(frame: &'a Frame, main: &View) -> Option<Overlay<'a>> {
    let pass = frame.overlay.as_ref().filter(|_| main.options.channel == Channel::Color)?;
    Some(Overlay {
        index: frame.passes().count() - 1,
        pass,
        facts: FrameFacts::of(frame, main),
        view: main.of_pass(pass, 0),
    })
}

impl Renderer {
    /// The picture is first laid over `under`, unless that is clear.
    pub(super) async fn overlaid(
        &mut self,
        overlay: &Overlay<'_>,
        (picture, under): (&Lease, Color),
        surfaces: &Surfaces,
    ) -> Result<Arc<Lease>> {
        let (whole, mut joined) = (overlay.view.tile, None);
        for tile in self.tiles_of(TILE_SIDE, whole) {
            let plan = self.plan(overlay.index, overlay.pass, overlay.facts, View { tile, ..overlay.view });
            let (open, mut encoder) =
                (OpenTarget::new(&self.gpu, &plan, [&plan].into_iter(), false)?, self.gpu.encoder());
            let start = (UVec2::from(tile.origin) - UVec2::from(whole.origin)).as_vec2().extend(0.0).extend(0.0);
            for framebuffer in &open.framebuffers {
                let part =
                    Fullscreen { settings: [start, under.0], ..Fullscreen::new(ScreenShader::PART, [picture], start) };
                self.passes.fullscreen.draw(&self.gpu, &mut encoder, part, framebuffer.color(), false);
            }
            self.gpu.flush(&mut encoder);
            self.draw_plan(&open, &plan, surfaces).await?;
            for part in self.close(open) {
                if tile == whole { joined = Some(part) } else { self.join(&mut joined, whole, (&part, tile)) }
            }
        }
        joined.map(Arc::new).ok_or_else(super::surfaces::undrawn)
    }
}
