//! What must be there before a pass's items can be shaded: its shadow maps, and room for the picture behind glass.

use std::sync::Arc;

use glam::Vec2;

use super::Renderer;
use super::draw::{Behind, Lighting, Rasterization, ShadowLayer, ShadowMaps};
use super::framebuffer::{ColorBuffer, Framebuffer, TargetFormat};
use super::surfaces::Surfaces;
use crate::base::{PixelFormat, Result};
use crate::draw_list::{Casters, Plan, Purpose, Rect, ShadowLayout};
use crate::gpu::{Lease, TextureShape, attachment, begin_pass};
use crate::scene::{Factor, Pass};
use crate::shader::Output;

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const COLOR_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba16Float;

impl Renderer {
    /// Leaves it in `self.lighting`, which holds the textures until the next pass can use them again.
    pub(super) fn light(&mut self, plan: &Plan, surfaces: &Surfaces) -> Result<()> {
        let (size, former) =
            (plan.view.tile.size, std::mem::take(&mut self.lighting).behind.map(|behind| behind.levels));
        let fits = |view: &wgpu::TextureView| [view.texture().width(), view.texture().height()] == size;
        let levels = plan.list.phases.iter().any(|phase| phase.sees_behind).then(|| {
            former.filter(fits).unwrap_or_else(|| {
                self.gpu.texture("behind glass", size, COLOR_FORMAT, [size[0].max(size[1]).ilog2() + 1, 1])
            })
        });
        let layout = ShadowLayout::new(plan, self.gpu.limits.max_texture_dimension_2d);
        let shadows = layout.map(|layout| self.cast_shadows(plan, layout, surfaces)).transpose()?;
        self.lighting = Lighting { shadows, behind: None };
        if let Some(levels) = levels {
            self.lighting.behind = Some(Behind { levels, unclamped: self.unclamped(plan, surfaces)?.map(Arc::new) });
        }
        Ok(())
    }

    fn unclamped(&mut self, plan: &Plan, surfaces: &Surfaces) -> Result<Option<Lease>> {
        let states = || plan.pass.draw_states.iter();
        let blurs = states()
            .filter_map(|state| state.physical.as_ref())
            .any(|surface| surface.is_glass() && surface[Factor::Roughness] > 0.1);
        let opaque = plan.list.phases.first().filter(|first| first.output == Output::Direct && !first.sees_behind);
        let Some(opaque) = opaque.filter(|_| blurs && !plan.view.options.format.is_float()) else { return Ok(None) };
        let mut plan = plan.clone();
        (Arc::make_mut(&mut plan.list).phases, plan.view.options.format) = (vec![opaque.clone()], PixelFormat::Rgba16f);
        let depth = Some(self.gpu.depth_format(states().any(|state| state.stencil.is_some())));
        let format = TargetFormat { depth, ..TargetFormat::plain(PixelFormat::Rgba16f, plan.view.options.color_space) };
        let (gpu, mut framebuffer) = (&self.gpu, Framebuffer::new(&self.gpu, plan.view.tile.size, format));
        let (calls, mut encoder) =
            (self.meshes.prepare(gpu, &plan, Rasterization::plain(format), (surfaces, &self.lighting))?, gpu.encoder());
        calls.set_view(gpu, &plan, Vec2::ZERO);
        calls.draw(gpu, &mut encoder, (opaque, Rect::whole(plan.view.tile.size)), None, |encoder, starts, _| {
            let color = framebuffer.color().attachment(starts.then_some(wgpu::Color::BLACK), false);
            begin_pass(encoder, "behind glass", &[color], framebuffer.depth_attachment(starts))
        });
        gpu.flush(&mut encoder);
        Ok(framebuffer.colors.pop().map(ColorBuffer::finish))
    }

    fn cast_shadows(&mut self, plan: &Plan, layout: ShadowLayout, surfaces: &Surfaces) -> Result<ShadowMaps> {
        let (casters, gpu) = (Casters::of(plan), self.gpu.clone());
        let lease = |label, format| gpu.lease(TextureShape { label, size: layout.size, format, samples: 1 });
        let mut draw = |layer, casters: &Pass, color, depth| {
            self.draw_layer((plan, &layout), layer, casters, (color, depth), surfaces)
        };
        let depth = lease("shadow depth", DEPTH_FORMAT);
        let veils = (!casters.veils.items.is_empty())
            .then(|| (lease("shadow colour", COLOR_FORMAT), lease("shadow depth", DEPTH_FORMAT)));
        draw(ShadowLayer::Depth, &casters.solid, None, &depth)?;
        if let Some((color, nearest)) = &veils {
            draw(ShadowLayer::VeilColor, &casters.veils, Some(color), &depth)?;
            draw(ShadowLayer::VeilDepth, &casters.veils_as_solids(), None, nearest)?;
        }
        Ok(ShadowMaps { layout, depth, veils })
    }

    /// It clears the colour if there is one, and else the depth.
    fn draw_layer(
        &mut self,
        (main, layout): (&Plan, &ShadowLayout),
        layer: ShadowLayer,
        casters: &Pass,
        (color, depth): (Option<&Lease>, &Lease),
        surfaces: &Surfaces,
    ) -> Result<()> {
        let format = TargetFormat {
            colors: color.is_some().into(),
            depth: Some(DEPTH_FORMAT),
            ..TargetFormat::plain(PixelFormat::Rgba16f, main.view.options.color_space)
        };
        let how = Rasterization { shadow: Some(layer), ..Rasterization::plain(format) };
        let colors = |clears: bool| {
            Vec::from_iter(color.map(|color| attachment(&color.view, None, clears.then_some(wgpu::Color::WHITE))))
        };
        let mut encoder = self.gpu.encoder();
        drop(begin_pass(&mut encoder, "shadows", &colors(true), Some((&depth.view, color.is_none()))));
        for cell in &layout.cells {
            let view = layout.view_of(cell, &main.view);
            let plan = Plan::new(
                main.index,
                casters,
                main.facts,
                view,
                Purpose { skips_hidden: false, ..self.purpose(casters, &view) },
            );
            let calls = self.meshes.prepare(&self.gpu, &plan, how, (surfaces, &self.lighting))?;
            calls.set_view(&self.gpu, &plan, Vec2::ZERO);
            for phase in &plan.list.phases {
                calls.draw(&self.gpu, &mut encoder, (phase, Rect::whole(layout.size)), None, |encoder, _, _| {
                    begin_pass(encoder, "shadows", &colors(false), Some((&depth.view, false)))
                });
            }
            self.gpu.flush(&mut encoder);
        }
        Ok(())
    }
}
