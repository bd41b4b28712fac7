//! From a frame's views to its picture: effects, the matte, tone mapping, and eight bits to show.

use std::sync::Arc;

use glam::{Vec4, vec4};

use super::Renderer;
use super::fullscreen::{Fullscreen, ScreenShader};
use super::open_target::{OpenTarget, TILE_SIDE};
use super::overlay::overlay_of;
use super::run::Setting;
use super::surfaces::Surfaces;
use crate::base::{Color, ColorSpace, Diagnostic, PixelFormat, Result};
use crate::draw_list::{Backdrop, Plan, Rect, View};
use crate::gpu::{Lease, TextureShape};
use crate::scene::{Alpha, Attachment, Channel, Effect, Frame, RenderOptions, Texels, ToneMapping};

/// The greatest whole number that a 32-bit float tells from its neighbours.
const MOST_IDS: u64 = 1 << 24;

/// How `shaders/screen/show.wgsl` takes a texture.
#[derive(Clone, Copy)]
pub(super) enum Reading {
    AsItIs,
    Light,
    Distance,
    DepthBuffer,
    Normal,
    Id,
    Stencil,
    Count,
}

/// A tile of the picture, bottom row first.
pub(crate) struct Finished {
    /// With eight bits.
    pub shown: Arc<Lease>,
    /// If those are not all that there is.
    pub(super) floats: Option<Arc<Lease>>,
}

/// Those that change the picture. A channel shows the scene itself.
pub(super) fn effects_of<'a>(frame: &'a Frame, options: &RenderOptions) -> &'a [Effect] {
    if options.channel == Channel::Color { &frame.effects } else { &[] }
}

fn maps_tones(options: &RenderOptions) -> bool {
    options.channel == Channel::Color && (options.tone_mapping, options.exposure) != (ToneMapping::None, 1.0)
}

/// Whether anything comes between the views and the overlay.
pub(super) fn is_filtered(frame: &Frame, options: &RenderOptions) -> bool {
    maps_tones(options) || !effects_of(frame, options).is_empty()
}

/// The view as its passes draw it. A channel has one sample, because there is no mean of two ids or depths.
fn as_drawn(view: &View) -> View {
    let format = match view.options.channel {
        Channel::Color => return *view,
        Channel::Depth | Channel::Id | Channel::Stencil => PixelFormat::Rgba8,
        Channel::Normal | Channel::Overdraw => PixelFormat::Rgba16f,
    };
    View { options: RenderOptions { format, samples: 1, color_space: ColorSpace::Gamma, ..view.options }, ..*view }
}

pub(super) fn showing(source: &Lease, reading: Reading, [nearest, farthest]: [f32; 2]) -> Fullscreen<'_> {
    let settings = [vec4(reading as u8 as f32, nearest, farthest, 0.0), vec4(1.0, 1.0, 0.0, 0.0)];
    Fullscreen { settings, ..Fullscreen::new(ScreenShader::SHOW, [source], Vec4::ZERO) }
}

pub(super) fn shown_shape(size: [u32; 2]) -> TextureShape {
    TextureShape { label: "shown", size, format: wgpu::TextureFormat::Rgba8Unorm, samples: 1 }
}

impl Renderer {
    /// Glass may show any pixel, so with it they are as large as the device allows.
    pub(super) fn tiles(&self, frame: &Frame, whole: Rect) -> impl Iterator<Item = Rect> + use<> {
        self.tiles_of(if frame.views.iter().any(|pass| pass.has_glass()) { u32::MAX } else { TILE_SIDE }, whole)
    }

    pub(super) fn tiles_of(&self, side: u32, whole: Rect) -> impl Iterator<Item = Rect> + use<> {
        whole.split([side.min(self.gpu.limits.max_texture_dimension_2d); 2])
    }

    /// The view's tile of the picture. With effects, that must be all of it.
    pub(crate) async fn draw(&mut self, frame: &Frame, view: &View) -> Result<Finished> {
        let surfaces = self.offscreen(frame, view).await?;
        self.finish(frame, view, &surfaces).await
    }

    /// The same, once the passes into targets have run.
    pub(super) async fn finish(&mut self, frame: &Frame, view: &View, surfaces: &Surfaces) -> Result<Finished> {
        let (options, surfaces) = (&view.options, &mut surfaces.clone());
        frame.overlay.iter().try_for_each(|overlay| self.provide(Setting::new(frame, view), overlay, surfaces))?;
        let has_matte = options.alpha == Alpha::Transparent && options.channel == Channel::Color;
        let mut picture = if has_matte {
            let black = self.with_effects(frame, &view.on(Backdrop::Color(Color::BLACK)), surfaces).await?;
            let white = self.with_effects(frame, &view.on(Backdrop::Color(Color::WHITE)), surfaces).await?;
            self.matte(&black, &white)
        } else {
            self.with_effects(frame, view, surfaces).await?
        };
        picture = self.tone_mapped(&picture, options).map_or(picture, Arc::new);
        if let Some(overlay) = overlay_of(frame, view).filter(|_| is_filtered(frame, options)) {
            picture = if has_matte {
                let black = self.overlaid(&overlay, (&picture, Color::BLACK), surfaces).await?;
                let white = self.overlaid(&overlay, (&picture, Color::WHITE), surfaces).await?;
                self.matte(&black, &white)
            } else {
                self.overlaid(&overlay, (&picture, Color::CLEAR), surfaces).await?
            };
        }
        let reading = match (options.channel, options.color_space) {
            (Channel::Color, _) if !options.format.is_float() => {
                return self.gpu.checked(Ok(Finished { shown: picture, floats: None }));
            }
            (Channel::Color, ColorSpace::Gamma) => Reading::AsItIs,
            (Channel::Color, ColorSpace::Linear) => Reading::Light,
            (Channel::Depth, _) => Reading::Distance,
            (Channel::Normal, _) => Reading::Normal,
            (Channel::Id, _) => Reading::Id,
            (Channel::Stencil, _) => Reading::Stencil,
            (Channel::Overdraw, _) => Reading::Count,
        };
        let show = showing(&picture, reading, Setting::new(frame, view).facts.depths);
        let shown = Arc::new(self.passes.fullscreen.apply(&self.gpu, show, shown_shape(picture.shape.size)));
        self.gpu.checked(Ok(Finished { shown, floats: Some(picture) }))
    }

    fn matte(&mut self, on_black: &Lease, on_white: &Lease) -> Arc<Lease> {
        Arc::new(self.passes.fullscreen.apply(
            &self.gpu,
            Fullscreen::new(ScreenShader::MATTE, [on_black, on_white], Vec4::ZERO),
            on_black.shape,
        ))
    }

    async fn with_effects(&mut self, frame: &Frame, view: &View, surfaces: &Surfaces) -> Result<Arc<Lease>> {
        let (setting, mut surfaces) = (Setting::new(frame, view), surfaces.clone());
        self.draw_views(frame, setting, &mut surfaces).await?;
        for index in 0..effects_of(frame, &view.options).len() {
            self.run_effect(frame, index, setting, &mut surfaces).await?;
        }
        surfaces.picture()
    }

    pub(super) async fn run_effect(
        &mut self,
        frame: &Frame,
        index: usize,
        setting: Setting<'_>,
        surfaces: &mut Surfaces,
    ) -> Result<()> {
        let first = frame.offscreen.passes.len()
            + frame.views.len()
            + frame.effects[..index].iter().map(|effect| effect.passes.len()).sum::<usize>();
        let main = setting.main.with_one_sample();
        let plans: Vec<_> = (first..)
            .zip(&frame.effects[index].passes)
            .map(|(index, pass)| vec![self.plan(index, pass, setting.facts, main.of_pass(pass, 0))])
            .collect();
        self.run(setting, &plans, surfaces).await
    }

    pub(super) fn tone_mapped(&mut self, picture: &Lease, options: &RenderOptions) -> Option<Lease> {
        let settings = vec4(
            options.tone_mapping as u8 as f32,
            options.exposure,
            f32::from(options.color_space == ColorSpace::Gamma),
            0.0,
        );
        maps_tones(options).then(|| {
            self.passes.fullscreen.apply(
                &self.gpu,
                Fullscreen::new(ScreenShader::TONE, [picture], settings),
                picture.shape,
            )
        })
    }

    /// Leaves the main view and those over it in `surfaces`, with the main view's depth if an effect reads that.
    pub(super) async fn draw_views(
        &mut self,
        frame: &Frame,
        setting: Setting<'_>,
        surfaces: &mut Surfaces,
    ) -> Result<()> {
        let (whole, effects) = (as_drawn(&setting.main), effects_of(frame, &setting.main.options));
        if let Some(effect) = effects.first() {
            let fits = self.gpu.check_target(whole.tile.size, whole.options.format, 1);
            fits.map_err(|error| {
                error.within("an effect needs the whole picture at once").at(effect.passes[0].span.clone())
            })?;
        }
        let largest_id =
            || frame.views.iter().flat_map(|pass| &pass.items).map(|item| frame.node_number(&item.label)).max();
        if whole.options.channel == Channel::Id && largest_id() > Some(MOST_IDS) {
            return Err(Diagnostic::new(format!(
                "the id channel can tell only the first {MOST_IDS} nodes that a script makes apart"
            )));
        }
        let mut read = effects
            .iter()
            .flat_map(|effect| &effect.passes)
            .flat_map(|pass| &pass.draw_states)
            .flat_map(|state| state.texels());
        let keeps_depth = read.any(|texels| matches!(texels, Texels::Drawn(None, Attachment::Depth)));
        frame.views.iter().try_for_each(|pass| self.provide(setting, pass, surfaces))?;

        let targets = frame.passes().filter_map(|pass| pass.target.as_ref());
        let sizes: Vec<_> =
            targets.flat_map(|target| [whole.options.size, whole.nominal_size].map(|size| target.size(size))).collect();
        let mut joined: [Option<Lease>; 2] = [None, None];
        for tile in self.tiles(frame, whole.tile) {
            self.gpu.keep_sizes(&[&sizes[..], &[tile.size, whole.tile.size]].concat());
            let parts = self
                .draw_tile(frame, Setting { main: View { tile, ..whole }, ..setting }, keeps_depth, surfaces)
                .await?;
            if tile == whole.tile {
                joined = parts;
                continue;
            }
            parts
                .iter()
                .flatten()
                .zip(&mut joined)
                .for_each(|(part, joined)| self.join(joined, whole.tile, (part, tile)));
        }
        for (attachment, texture) in
            [Attachment::Color(0), Attachment::Depth].into_iter().zip(joined.into_iter().flatten())
        {
            surfaces.set(None, attachment, [texture]);
        }
        Ok(())
    }

    /// Copies one tile into a texture for all of them, which is made at the first.
    pub(super) fn join(&self, joined: &mut Option<Lease>, whole: Rect, (part, tile): (&Lease, Rect)) {
        let (joined, mut encoder) = (
            joined.get_or_insert_with(|| self.gpu.lease(TextureShape { size: whole.size, ..part.shape })),
            self.gpu.encoder(),
        );
        part.copy_into(
            &mut encoder,
            joined.texture(),
            0,
            [tile.origin[0] - whole.origin[0], tile.origin[1] - whole.origin[1], 0],
        );
        self.gpu.flush(&mut encoder);
    }

    /// Its colour, and its depth.
    async fn draw_tile(
        &mut self,
        frame: &Frame,
        setting: Setting<'_>,
        keeps_depth: bool,
        surfaces: &Surfaces,
    ) -> Result<[Option<Lease>; 2]> {
        let overlay = overlay_of(frame, &setting.main).filter(|_| !is_filtered(frame, &setting.main.options));
        let plans: Vec<Plan> = views(frame, setting.main)
            .chain(overlay.map(|overlay| (overlay.index, overlay.pass, overlay.view)))
            .map(|(index, pass, view)| self.plan(index, pass, setting.facts, view))
            .collect();
        let mut open = OpenTarget::new(&self.gpu, &plans[0], plans.iter(), keeps_depth)?;
        self.draw_plan(&open, &plans[0], surfaces).await?;
        let depth = keeps_depth.then(|| self.copy_depth(&open)).flatten();
        open.stop_keeping_depth();
        for plan in &plans[1..] {
            self.draw_plan(&open, plan, surfaces).await?;
        }
        let color = match open.depth().filter(|_| setting.main.options.channel == Channel::Stencil) {
            Some(depth) => Some(self.stencil_numbers(depth)),
            None => self.close(open).pop(),
        };
        Ok([color, depth])
    }

    fn stencil_numbers(&mut self, depth: &Lease) -> Lease {
        let mut encoder = self.gpu.encoder();
        let bytes = self.passes.fullscreen.stencil(&self.gpu, &mut encoder, depth);
        self.gpu.flush(&mut encoder);
        let mut copy = Fullscreen::copying(&bytes.view, bytes.shape.size);
        copy.settings[1] = Vec4::splat(255.0).with_w(1.0);
        self.passes.fullscreen.apply(
            &self.gpu,
            copy,
            TextureShape { format: wgpu::TextureFormat::Rgba16Float, ..bytes.shape },
        )
    }
}

/// The passes into the picture, each with its place in the frame and what it sees.
pub(super) fn views(frame: &Frame, main: View) -> impl Iterator<Item = (usize, &crate::scene::Pass, View)> {
    let first = frame.offscreen.passes.len();
    frame
        .views
        .iter()
        .enumerate()
        .map(move |(at, pass)| (first + at, pass, if at == 0 { main } else { main.of_pass(pass, 0) }))
}
