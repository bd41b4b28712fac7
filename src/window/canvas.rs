//! The picture in the window: how it is looked at, and what is asked of the renderer for it.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::console::Tone;
use super::orbit::Orbit;
use super::studio::Studio;
use super::targets::{Targets, Thumbnail};
use crate::base::{ColorSpace, Result};
use crate::draw_list::{Backdrop, View};
use crate::gpu::Lease;
use crate::render::{Pending, PixelHistory, Probe, Renderer, Stats, TargetTexture};
use crate::scene::{Alpha, Attachment, Camera, Channel, Frame, RenderOptions, Transparency};
use crate::session::{Command, Shown};

/// A snapshot, and what was asked of it.
struct Done<T>(Option<(Weak<Frame>, T)>);

impl<T> Default for Done<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: PartialEq> Done<T> {
    fn has(&self, snapshot: &Arc<Frame>) -> bool {
        self.0.as_ref().is_some_and(|(done, _)| done.as_ptr() == Arc::as_ptr(snapshot))
    }

    /// Says whether this is new, and remembers it.
    fn renew(&mut self, snapshot: &Arc<Frame>, asked: T) -> bool {
        let is_done = self.has(snapshot) && self.0.as_ref().is_some_and(|(_, done)| *done == asked);
        self.0 = Some((Arc::downgrade(snapshot), asked));
        !is_done
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    /// Where the picture is in the window, in pixels from the top left.
    pub origin: [u32; 2],
    pub size: [u32; 2],
    /// Once the user has moved the camera, it outlasts reloads.
    pub orbit: Option<Orbit>,

    pub color_space: Option<ColorSpace>,
    pub channel: Option<Channel>,
    pub targets: Targets,
    pub chequer: bool,
    pub probe: Option<[u32; 2]>,
    /// The node under the probe is to be selected.
    pub picking: bool,
    pub shows_history: bool,
    pub history: Option<PixelHistory>,
    pub wants_screenshot: bool,
    pub stats: Stats,
    pub draw_time: Duration,
    drawn: Done<(View, [u32; 2], Option<TargetTexture>)>,
    probed: Done<(View, Probe)>,
    previewed: Done<View>,
    judged: Done<RenderOptions>,
}

impl Canvas {
    pub fn camera(&self, frame: &Shown) -> Camera {
        self.orbit.map_or(frame.snapshot.main().camera, |orbit| orbit.camera(frame.snapshot.main()))
    }

    pub fn aspect(&self) -> f32 {
        self.size[0].max(1) as f32 / self.size[1].max(1) as f32
    }

    /// The probe stays on its point of the picture.
    pub fn place(&mut self, origin: [u32; 2], size: [u32; 2]) {
        if size != self.size && !size.contains(&0) && !self.size.contains(&0) {
            let scaled = |at: u32, axis: usize| {
                ((f64::from(at) + 0.5) * f64::from(size[axis]) / f64::from(self.size[axis])) as u32
            };
            self.probe = self.probe.map(|[x, y]| [scaled(x, 0), scaled(y, 1)]);
        }
        (self.origin, self.size) = (origin, size);
    }

    /// The shape of the opened target, if there is one.
    pub fn opened_aspect(&self, frame: &Shown) -> Option<f32> {
        let [width, height] = self.targets.opened(&frame.snapshot)?.size(&frame.snapshot, &self.view(frame, None));
        Some(width as f32 / height as f32)
    }

    /// For a new device.
    pub fn forget_drawing(&mut self) {
        self.drawn = Done::default();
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

    fn view(&self, frame: &Shown, transparency: Option<Transparency>) -> View {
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
    fn probe(&self, frame: &Frame, view: &View) -> Option<Probe> {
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

impl Studio {
    /// Draws the picture, unless it is the one last drawn.
    pub fn draw(&mut self, renderer: &mut Renderer) -> Result<Option<Arc<Lease>>> {
        let (false, Some(frame), canvas) = (self.session.health.is_halted(), &self.session.frame, &mut self.canvas)
        else {
            return Ok(None);
        };
        let (view, opened) = (canvas.view(frame, self.session.transparency), canvas.targets.opened(&frame.snapshot));
        if canvas.size.contains(&0)
            || !(canvas.drawn.renew(&frame.snapshot, (view, canvas.size, opened.clone())) || canvas.wants_screenshot)
        {
            return Ok(None);
        }
        let start = Instant::now();
        renderer.take_stats();
        let texture = renderer.wait(async |renderer| match &opened {
            Some(texture) => renderer.preview(&frame.snapshot, &view, texture, canvas.size).await.map(Arc::new),
            None => Ok(renderer.draw(&frame.snapshot, &view).await?.shown),
        })?;
        (canvas.stats, canvas.draw_time) = (renderer.take_stats(), start.elapsed());
        if std::mem::take(&mut canvas.wants_screenshot) {
            let path = self.screenshot_path();
            let picture =
                renderer.wait(async |renderer| Pending::of(&renderer.gpu, &texture, Alpha::Opaque).finish().await)?;
            match picture.save(&path) {
                Ok(()) => self.console.write(Tone::Notice, &format!("Saved {}\n", path.display())),
                Err(error) => self.session.tell(error),
            }
        }
        self.session.frame_drawn();
        Ok(Some(texture))
    }

    fn screenshot_path(&self) -> PathBuf {
        let stem = self.session.launch.script.file_stem().unwrap_or_default().to_string_lossy();
        let numbered = |number: u32| self.session.launch.options.out_folder.join(format!("{stem}-{number:03}.png"));
        (1..u32::MAX).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
    }

    /// The work that can wait until the picture is on screen: the probe, thumbnails and the lesson's tasks. Says
    /// whether the panels have something new to show.
    pub fn analyse(&mut self, renderer: &mut Renderer) -> Result<bool> {
        let (false, Some(frame), canvas) = (self.session.health.is_halted(), &self.session.frame, &mut self.canvas)
        else {
            return Ok(false);
        };
        let (view, options, mut judged_picture) =
            (canvas.view(frame, self.session.transparency), canvas.options(frame, self.session.transparency), None);
        let has_thumbnails =
            canvas.targets.are_shown && !canvas.size.contains(&0) && canvas.previewed.renew(&frame.snapshot, view);
        if has_thumbnails {
            canvas.targets.thumbnails =
                renderer.wait(async |renderer| Thumbnail::all(renderer, &frame.snapshot, &view).await)?;
        }
        let judged = self.session.task_picture(RenderOptions { channel: Channel::Color, ..options });
        if let Some(options) = judged.filter(|options| canvas.judged.renew(&frame.snapshot, *options)) {
            judged_picture = Some(renderer.render(&frame.snapshot, &options)?);
        }
        canvas.probe = canvas.probe.filter(|[x, y]| *x < canvas.size[0] && *y < canvas.size[1]);
        let probe = canvas.probe(&frame.snapshot, &view);
        if probe.is_none() {
            canvas.history = None;
        }
        let pixel = probe.filter(|pixel| {
            (canvas.shows_history || canvas.picking) && canvas.probed.renew(&frame.snapshot, (view, *pixel))
        });
        if let Some(pixel) = pixel {
            canvas.history =
                Some(renderer.wait(async |renderer| renderer.explain(&frame.snapshot, &view, pixel).await)?);
        }
        let picked =
            canvas.history.as_ref().filter(|_| std::mem::take(&mut canvas.picking)).and_then(PixelHistory::front_most);
        picked.inspect(|step| _ = self.session.send(Command::Locate(step.label.id)));
        judged_picture.into_iter().for_each(|picture| self.session.judge(picture));
        Ok(pixel.is_some() || has_thumbnails)
    }
}
