//! From a scene and its passes to a frame.

use std::sync::Arc;

use glam::Vec3;

use super::listing::{Errand, Listing};
use super::walk::Walk;
use super::{
    Camera, Clear, DrawState, Drawing, Effect, Frame, FrameTime, Node, Offscreen, Pass, PassData, Scene, Sight, State,
    StateKind, Subject, TargetSize, camera_of, inverse,
};
use crate::base::{Diagnostic, Limits, Result};

/// What a frame is to show.
#[derive(Clone)]
pub(crate) struct FrameRequest {
    /// In place of the selected scene.
    pub subject: Option<Node>,
    /// In place of the active camera.
    pub camera: Option<Node>,
    pub aspect: f32,
    /// In picture units, if those are not its pixels.
    pub height: Option<f32>,
    pub moment: FrameTime,
    pub limits: Limits,
}

struct Flattening<'a> {
    scene: &'a Scene,
    request: &'a FrameRequest,
    warnings: Vec<Diagnostic>,
    /// Of the frame before, and of this one.
    earlier: Vec<Listing>,
    listings: Vec<Listing>,
}

impl Scene {
    /// The scene as it stands, for a picture of this shape (width over height).
    ///
    /// # Errors
    /// If the scene is too deep or the camera is unusable.
    pub fn snapshot(&self, aspect: f32) -> Result<Frame> {
        self.flatten(&FrameRequest {
            subject: None,
            camera: None,
            aspect,
            height: None,
            moment: FrameTime::default(),
            limits: Limits::default(),
        })
    }

    pub(crate) fn flatten(&self, request: &FrameRequest) -> Result<Frame> {
        if request.camera.is_none() {
            self.frame_once(request.subject.as_ref(), request.aspect)?;
        }
        let (mut flattening, passes) = (Flattening::new(self, request), self.active_passes());
        // A picture of something else leaves the scene's own listings alone.
        let is_of_scene = request.subject.is_none();
        if is_of_scene {
            flattening.earlier = self.listings.take();
        }
        let offscreen = flattening.offscreen(&passes)?;
        let mut views = vec![flattening.pass(&Drawing::new(Subject::Scene { node: None, layers: None }, None), None)?];
        for overlay in passes.iter().filter(|pass| !pass.is_effect && pass.drawings[0].target.is_none()) {
            views.extend(flattening.passes(overlay)?);
        }
        let effect = |effect: &PassData| Ok(Effect { name: effect.name.clone(), passes: flattening.passes(effect)? });
        let effects = passes.iter().filter(|pass| pass.is_effect).map(effect).collect::<Result<_>>()?;
        let overlay = flattening.overlay()?;
        if is_of_scene {
            self.listings.replace(std::mem::take(&mut flattening.listings));
        }
        Ok(Frame { overlay, ..flattening.frame(offscreen, views, effects) })
    }

    /// A frame whose picture is only `drawing`. It has the passes into targets if that needs them.
    pub(crate) fn flatten_alone(&self, drawing: &Drawing, request: &FrameRequest) -> Result<Frame> {
        let mut flattening = Flattening::new(self, request);
        let pass = flattening.pass(drawing, None)?;
        let needed = if drawing.reads_targets() { self.active_passes() } else { Vec::new() };
        if !needed.is_empty() {
            self.frame_once(None, request.aspect)?;
        }
        let offscreen = flattening.offscreen(&needed)?;
        Ok(flattening.frame(offscreen, vec![pass], Vec::new()))
    }

    /// One that cannot be drawn, because it has only `drawing` and the overlay: for what needs the shapes alone.
    pub(crate) fn flatten_shapes(&self, drawing: &Drawing, request: &FrameRequest) -> Result<Frame> {
        let mut flattening = Flattening::new(self, request);
        let (pass, overlay) = (flattening.pass(drawing, None)?, flattening.overlay()?);
        Ok(Frame { overlay, ..flattening.frame(Offscreen::default(), vec![pass], Vec::new()) })
    }

    /// Copies, because a scripted state may change them on the way.
    fn active_passes(&self) -> Vec<PassData> {
        self.passes.borrow().iter().map(|pass| pass.0.borrow().clone()).filter(|pass| pass.active).collect()
    }
}

impl<'a> Flattening<'a> {
    fn new(scene: &'a Scene, request: &'a FrameRequest) -> Self {
        Self { scene, request, warnings: Vec::new(), earlier: Vec::new(), listings: Vec::new() }
    }

    fn frame(self, offscreen: Offscreen, views: Vec<Pass>, effects: Vec<Effect>) -> Frame {
        let first_id = self.scene.root.data().label.id;
        Frame {
            offscreen: Arc::new(offscreen),
            views,
            effects,
            overlay: None,
            past: None,
            first_id,
            warnings: self.warnings,
        }
    }

    fn offscreen(&mut self, all: &[PassData]) -> Result<Offscreen> {
        let mut passes = Vec::new();
        for pass in all.iter().filter(|pass| !pass.is_effect && pass.drawings[0].target.is_some()) {
            passes.extend(self.passes(pass)?);
        }
        Ok(Offscreen { passes, moment: self.request.moment })
    }

    fn overlay(&mut self) -> Result<Option<Pass>> {
        if self.scene.overlay.data().children().is_empty() {
            return Ok(None);
        }
        let pass = self.pass(&Drawing::new(Subject::Overlay, None), None)?;
        Ok(Some(Pass { name: "overlay".to_owned(), ..pass }))
    }

    fn passes(&mut self, owner: &PassData) -> Result<Vec<Pass>> {
        let passes = owner.drawings.iter().map(|drawing| self.pass(drawing, Some(owner)));
        passes.collect::<Result<_>>().map_err(|error| error.at(owner.span.clone()))
    }

    fn camera(&self, drawing: &Drawing) -> Result<(Camera, Vec3, Sight)> {
        if matches!(&drawing.subject, Subject::Cover(cover) if cover.is_glsl()) {
            return Ok((Camera::FLAT, Vec3::ZERO, Sight::Flat));
        } else if matches!(drawing.subject, Subject::Overlay) {
            return Ok((Camera::FLAT, Vec3::ZERO, Sight::Overlay));
        }
        let main = self.request.camera.clone().unwrap_or_else(|| self.scene.camera());
        let node = drawing.camera.as_ref().unwrap_or(&main);
        let (camera, origin) = camera_of(node)?;
        if inverse(node.world_matrix()).is_err() || !camera.clip_from_world(self.request.aspect).is_finite() {
            let error = Diagnostic::new("the camera sees nothing: its scale or its field of view is zero");
            return Err(error.at(node.data().label.made_at.clone()));
        }
        Ok((camera, origin, if *node == main { Sight::Main } else { Sight::Own }))
    }

    fn pass(&mut self, drawing: &Drawing, owner: Option<&PassData>) -> Result<Pass> {
        let (scene, (camera, origin, sight)) = (self.scene, self.camera(drawing)?);
        let (items, billboards, draw_states, materials, spans) = Default::default();
        let is_fixed =
            drawing.target.as_ref().is_some_and(|target| matches!(target.shape().size, TargetSize::Fixed(_)));
        let mut pass = Pass {
            name: owner.map_or(String::new(), |owner| owner.name.clone()),
            span: owner.and_then(|owner| owner.span.clone()),
            target: drawing.target.clone(),
            viewport: drawing.viewport,
            clear: match drawing.clear {
                Clear::Background => Some(scene.background.get()),
                Clear::Color(color) => Some(color),
                Clear::Nothing => None,
            },
            camera,
            sight,
            origin,
            unit_height: self.request.height.filter(|_| !is_fixed),
            billboards,
            items,
            draw_states,
            materials,
            spans,
        };
        let uniforms = owner
            .filter(|owner| !owner.uniforms.is_empty())
            .map(|owner| State::on_all_layers(StateKind::ShaderUniform(owner.uniforms.clone())));

        let overrides: Vec<State> = drawing.state.iter().cloned().chain(uniforms).collect();

        let (sky, limits) = (
            scene.backdrop().filter(|_| matches!(drawing.clear, Clear::Background)).map(|sky| sky.quad),
            &self.request.limits,
        );
        if let Subject::Scene { node, layers } = &drawing.subject {
            let top = node.as_ref().or(self.request.subject.as_ref()).unwrap_or(&scene.root);
            let environment = scene.environment.borrow().as_ref().map(|(environment, _)| environment.clone());
            let errand = Errand {
                sky,
                outer: Some(&scene.root).filter(|root| *root != top),
                top,
                start: DrawState { environment, ..DrawState::new(scene.switched_on.borrow().as_slice().into()) },
                layers: layers.unwrap_or(scene.layers.get()),
                on_all_layers: layers.map(|_| scene.root.clone()),
                overrides: &overrides,
                limits,
            };
            self.listings.extend(errand.list(&mut pass, &mut self.warnings, &mut self.earlier)?);
            return Ok(pass);
        }
        let mut walk = Walk::new(&mut pass, &mut self.warnings, limits);
        sky.map_or(Ok(()), |sky| walk.cover(&sky, &[]))?;
        match &drawing.subject {
            Subject::Cover(cover) => walk.cover(&cover.quad, &overrides)?,
            _ => walk.overlay(&scene.overlay, scene.layers.get())?,
        }
        walk.finish()?;
        Ok(pass)
    }
}
