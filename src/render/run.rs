//! Runs passes in order, each into its target.

use glam::Vec4;
use rustc_hash::FxHashMap;

use super::Renderer;
use super::draw::merging_fits;
use super::fullscreen::Fullscreen;
use super::open_target::OpenTarget;
use super::surfaces::Surfaces;
use crate::base::{Result, locked};
use crate::draw_list::{FrameFacts, Plan, Purpose, View};
use crate::gpu::{TextureShape, color_format};
use crate::scene::{Attachment, DrawState, Frame, Offscreen, Pass, Sight, Target, Texels};

/// How the passes of one frame are looked at.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub main: View,
    pub facts: FrameFacts,
    pub offscreen: &'a Offscreen,
    /// The frame is over, and is drawn only for what it leaves. A window's camera has no say in it.
    pub is_past: bool,
}

impl<'a> Setting<'a> {
    pub fn new(frame: &'a Frame, main: &View) -> Self {
        Self { main: *main, facts: FrameFacts::of(frame, main), offscreen: &frame.offscreen, is_past: false }
    }

    /// Passes into targets are told nothing of the picture, which is not drawn for the frames that are skipped.
    pub fn offscreen(offscreen: &'a Offscreen, main: View) -> Self {
        Self {
            main,
            facts: FrameFacts { moment: offscreen.moment, ..FrameFacts::default() },
            offscreen,
            is_past: false,
        }
    }

    /// What goes on from frame to frame keeps its size when a window changes its own.
    fn main_for(&self, target: &Target) -> View {
        if self.offscreen.replaces(target) { self.main } else { self.main.at_nominal_size() }
    }

    /// For a pass into a target.
    pub fn view(&self, pass: &Pass, face: usize) -> View {
        let main = pass.target.as_ref().map_or(self.main, |target| self.main_for(target));
        View { camera: if self.is_past && pass.sight == Sight::Main { pass.camera } else { main.camera }, ..main }
            .of_pass(pass, face)
    }

    pub fn target_view(&self, target: &Target) -> View {
        self.main_for(target).of_target(target)
    }
}

impl Renderer {
    pub(super) fn plan<'a>(&self, index: usize, pass: &'a Pass, facts: FrameFacts, view: View) -> Plan<'a> {
        locked(&self.lists).plan(index, pass, facts, view, || self.purpose(pass, &view))
    }

    /// A GPU finds what is hidden sooner than the processor can.
    pub(super) fn purpose(&self, pass: &Pass, view: &View) -> Purpose {
        Purpose { visible: view.tile, merge: merging_fits(&self.gpu, pass), skips_hidden: self.gpu.is_software }
    }

    pub(super) async fn run_offscreen(
        &mut self,
        setting: Setting<'_>,
        passes: &[Pass],
        surfaces: &mut Surfaces,
    ) -> Result<()> {
        let faces = |(index, pass): (usize, _)| {
            let pass: &Pass = pass;
            let faces = 0..pass.target.as_ref().map_or(1, Target::faces);
            faces.map(|face| self.plan(index, pass, setting.facts, setting.view(pass, face))).collect()
        };
        let plans: Vec<Vec<Plan>> = passes.iter().enumerate().map(faces).collect();
        self.run(setting, &plans, surfaces).await
    }

    /// `passes` has a plan for each face of each pass.
    pub(super) async fn run(
        &mut self,
        setting: Setting<'_>,
        passes: &[Vec<Plan<'_>>],
        surfaces: &mut Surfaces,
    ) -> Result<()> {
        let mut still_open = FxHashMap::default();
        for (at, faces) in passes.iter().enumerate() {
            let (pass, target) = (&*faces[0].pass, faces[0].pass.target.as_ref());
            let from_here = passes[at..].iter().filter(|other| other[0].pass.target == pass.target);
            let goes_on = from_here.clone().nth(1).is_some_and(|next| next[0].pass.keeps_pixels());
            let keeps_depth = target.is_some_and(Target::keeps_depth);
            self.provide(setting, pass, surfaces)?;
            let (mut colors, mut depths) = (Vec::new(), Vec::new());
            for (face, plan) in faces.iter().enumerate() {
                let key = (target.map(Target::key), face);
                let open = match still_open.remove(&key) {
                    Some(open) => open,
                    None => {
                        let open =
                            OpenTarget::new(&self.gpu, plan, from_here.clone().map(|faces| &faces[face]), keeps_depth)?;
                        if pass.keeps_pixels() {
                            self.restore(&open, plan, face, surfaces);
                        }
                        open
                    }
                };
                self.draw_plan(&open, plan, surfaces).await?;
                depths.extend(keeps_depth.then(|| self.copy_depth(&open)).flatten());
                colors.push(
                    if goes_on { self.copy_colors(still_open.entry(key).or_insert(open)) } else { self.close(open) }
                        .into_iter(),
                );
            }
            for index in 0..colors[0].len() {
                surfaces.set(target, Attachment::Color(index), colors.iter_mut().filter_map(Iterator::next));
            }
            if keeps_depth {
                surfaces.set(target, Attachment::Depth, depths);
            }
        }
        Ok(())
    }

    /// Gets ready the targets that `pass` reads. One that nothing has drawn yet holds zeros.
    pub(super) fn provide(&mut self, setting: Setting, pass: &Pass, surfaces: &mut Surfaces) -> Result<()> {
        for bound in pass.draw_states.iter().flat_map(DrawState::all_textures) {
            let Texels::Drawn(target, attachment) = &bound.texels else { continue };
            target.as_ref().map_or(Ok(()), |target| self.provide_zeros(setting, target, *attachment, surfaces))?;
            if let Some(surface) = surfaces.get(target.as_ref(), *attachment) {
                surface.assemble(&self.gpu, &mut self.passes.fullscreen, bound.sampling.mipmaps);
            }
        }
        Ok(())
    }

    pub(super) fn provide_zeros(
        &mut self,
        setting: Setting,
        target: &Target,
        attachment: Attachment,
        surfaces: &mut Surfaces,
    ) -> Result<()> {
        if surfaces.get(Some(target), attachment).is_none() {
            let options = setting.target_view(target).options;
            self.gpu
                .check_target(options.size, options.format, 1)
                .map_err(|error| error.at(target.shape().span.clone()))?;
            let shape = TextureShape {
                label: "colour",
                size: options.size,
                format: color_format(options.format, options.color_space),
                samples: 1,
            };
            let zeros = (0..target.faces())
                .map(|_| self.passes.fullscreen.apply(&self.gpu, Fullscreen::filling(Vec4::ZERO), shape));
            surfaces.set(Some(target), attachment, zeros);
        }
        Ok(())
    }
}
