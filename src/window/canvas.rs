//! The picture in the window: where it is, and how it is looked at.

use super::targets::Targets;
use crate::base::ColorSpace;
use crate::draw_list::{Backdrop, View};
use crate::render::Probe;
use crate::scene::{Attachment, Camera, Channel, Frame, RenderOptions, Transparency};
use crate::session::Shown;
use crate::session::orbit::Orbit;

/// In the window's pixels, from the top left.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

#[derive(Default)]
pub(super) struct Canvas {
    pub place: Place,
    /// What is drawn to fill that place.
    pub size: [u32; 2],
    /// Whether that is the script's own size. Unless the user says, it is for a lesson.
    pub magnifies: Option<bool>,
    /// Once the user has moved the camera, it outlasts reloads.
    pub orbit: Option<Orbit>,

    pub color_space: Option<ColorSpace>,
    pub channel: Option<Channel>,
    pub targets: Targets,
    pub chequer: bool,
    pub shows_guides: bool,
    pub probe: Option<[u32; 2]>,
    /// The node under the probe is to be selected.
    pub picking: bool,
    pub shows_history: bool,
    pub wants_screenshot: bool,
}

impl Canvas {
    pub fn camera(&self, frame: &Shown) -> Camera {
        self.orbit.map_or(frame.snapshot.main().camera, |orbit| orbit.camera(frame.snapshot.main()))
    }

    pub fn aspect(&self) -> f32 {
        self.size[0].max(1) as f32 / self.size[1].max(1) as f32
    }

    /// The probe stays on its point of the picture.
    pub fn resize(&mut self, size: [u32; 2]) {
        if size != self.size && !size.contains(&0) && !self.size.contains(&0) {
            let scaled = |at: u32, axis: usize| {
                ((f64::from(at) + 0.5) * f64::from(size[axis]) / f64::from(self.size[axis])) as u32
            };
            self.probe = self.probe.map(|[x, y]| [scaled(x, 0), scaled(y, 1)]);
        }
        self.size = size;
    }

    /// The shape of the opened target, if there is one.
    pub fn opened_aspect(&self, frame: &Shown) -> Option<f32> {
        let [width, height] = self.targets.opened(&frame.snapshot)?.size(&frame.snapshot, &self.view(frame, None));
        Some(width as f32 / height as f32)
    }

    pub fn is_magnified(&self, frame: &Shown) -> bool {
        self.magnifies.unwrap_or(frame.lesson.is_some()) && self.targets.opened(&frame.snapshot).is_none()
    }

    /// The script's options, with the window's switches.
    fn options(&self, frame: &Shown, transparency: Option<Transparency>) -> RenderOptions {
        let own = frame.settings.render_options();
        RenderOptions {
            transparency: transparency.or(own.transparency),
            color_space: self.color_space.unwrap_or(own.color_space),
            channel: self.channel.unwrap_or(own.channel),
            ..own
        }
    }

    pub fn view(&self, frame: &Shown, transparency: Option<Transparency>) -> View {
        let own = self.options(frame, transparency);
        // An opened target is shown as `render` would draw it.
        let size = if self.targets.opened(&frame.snapshot).is_some() { own.size } else { self.size };
        let view = View {
            camera: self.camera(frame),
            nominal_size: own.size,
            ..View::new(&frame.snapshot, &RenderOptions { size, ..own })
        };
        if self.chequer { view.on(Backdrop::Chequer) } else { view }
    }

    /// The pixel of the picture or of the opened target that the probe is on.
    pub fn probed(&self, frame: &Frame, view: &View) -> Option<Probe> {
        let (pixel, Some(texture)) = (self.probe?, self.targets.opened(frame)) else {
            return Some(Probe { pixel: self.probe?, pass: None });
        };
        let size = texture.size(frame, view);
        let pixel = [0, 1]
            .map(|axis| ((f64::from(pixel[axis]) + 0.5) * f64::from(size[axis]) / f64::from(self.size[axis])) as u32);
        let last = frame.offscreen.passes.iter().rposition(|pass| pass.draws_into(&texture.target))?;
        Some(Probe {
            pixel,
            pass: Some((last, if let Attachment::Color(index) = texture.attachment { index } else { 0 })),
        })
    }
}
