//! What the window asks of the renderer, each thing only when its answer would change.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::console::Tone;
use super::guides::{Guides, selection};
use super::studio::Studio;
use super::targets::Thumbnail;
use crate::base::{Image, Result};
use crate::draw_list::View;
use crate::gpu::Lease;
use crate::render::{Pending, PixelHistory, Probe, Renderer, Stats, TargetTexture};
use crate::scene::{Alpha, Channel, Frame, RenderOptions};
use crate::session::Command;
use crate::system::unused_path;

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

#[derive(Clone)]
pub(super) struct Drawn {
    pub picture: Arc<Lease>,
    /// Black but for the selected nodes.
    pub selection: Option<Arc<Lease>>,
}

/// Why a pixel has its colour, and the picture that it is in.
pub(super) struct Probed {
    pub history: PixelHistory,
    pub picture: Image,
}

/// It ends with the device.
#[derive(Default)]
pub(super) struct Drawing {
    pub stats: Stats,
    pub time: Duration,
    pub probed: Option<Probed>,
    last: Option<Drawn>,
    guides: Guides,
    picture: Done<(View, [u32; 2], Option<TargetTexture>, bool)>,
    outline: Done<(View, Arc<FxHashSet<u64>>)>,
    probe: Done<(View, Probe)>,
    thumbnails: Done<View>,
    tasks: Done<RenderOptions>,
}

fn read_back(renderer: &mut Renderer, texture: &Lease) -> Result<Image> {
    renderer.wait(async |renderer| Pending::of(&renderer.gpu, texture, Alpha::Opaque).finish().await)
}

impl Studio {
    /// Draws the picture and the mask of the selection, unless they are those last drawn.
    pub fn draw(&mut self, renderer: &mut Renderer) -> Result<Option<Drawn>> {
        let has_new_picture = self.draw_picture(renderer)?;
        let (Some(frame), Some(last)) = (&self.session.frame, &mut self.drawing.last) else { return Ok(None) };
        let (view, selected) = (self.canvas.view(frame, None), &self.session.inspection.outline.selected_ids);
        let is_outlined =
            self.session.inspection.query.selected.is_some() && self.canvas.targets.opened(&frame.snapshot).is_none();
        let selected = if is_outlined && !self.session.health.is_halted() { selected.clone() } else { Arc::default() };
        if self.canvas.size.contains(&0)
            || !(self.drawing.outline.renew(&frame.snapshot, (view, selected.clone())) || has_new_picture)
        {
            return Ok(None);
        }
        let options = RenderOptions { channel: Channel::Id, ..view.options };
        let view =
            View { camera: view.camera, nominal_size: view.nominal_size, ..View::new(&frame.snapshot, &options) };
        let mask = |alone: Frame| renderer.wait(async |renderer| Ok(renderer.draw(&alone, &view).await?.shown));
        let alone = Some(&selected).filter(|ids| !ids.is_empty()).and_then(|ids| selection(&frame.snapshot, ids));
        let before = std::mem::replace(&mut last.selection, alone.map(mask).transpose()?);
        Ok((has_new_picture || before.is_some() || last.selection.is_some()).then(|| last.clone()))
    }

    /// Says whether there was anything to draw.
    fn draw_picture(&mut self, renderer: &mut Renderer) -> Result<bool> {
        let (false, Some(frame)) = (self.session.health.is_halted(), &self.session.frame) else { return Ok(false) };
        let (canvas, drawing) = (&mut self.canvas, &mut self.drawing);
        let (view, opened) = (canvas.view(frame, self.session.transparency), canvas.targets.opened(&frame.snapshot));
        let asked = (view, canvas.size, opened.clone(), canvas.shows_guides);
        if canvas.size.contains(&0) || !(drawing.picture.renew(&frame.snapshot, asked) || canvas.wants_screenshot) {
            return Ok(false);
        }
        let guided = canvas.shows_guides.then(|| drawing.guides.added_to(&frame.snapshot)).transpose()?;
        let start = Instant::now();
        drawing.last = None;
        renderer.take_stats();
        let picture = renderer.wait(async |renderer| match &opened {
            Some(texture) => renderer.preview(&frame.snapshot, &view, texture, canvas.size).await.map(Arc::new),
            None => Ok(renderer.draw(guided.as_ref().unwrap_or(&frame.snapshot), &view).await?.shown),
        })?;
        (drawing.stats, drawing.time) = (renderer.take_stats(), start.elapsed());
        drawing.last = Some(Drawn { picture: picture.clone(), selection: None });
        if std::mem::take(&mut canvas.wants_screenshot) {
            let path = self.screenshot_path();
            match read_back(renderer, &picture)?.save(&path) {
                Ok(()) => self.console.write(Tone::Notice, &format!("Saved {}\n", path.display())),
                Err(error) => self.session.tell(error),
            }
        }
        self.session.frame_drawn();
        Ok(true)
    }

    fn screenshot_path(&self) -> PathBuf {
        let stem = self.session.launch.script.file_stem().unwrap_or_default().to_string_lossy();
        unused_path(|number| self.session.launch.options.out_folder.join(format!("{stem}-{number:03}.png")))
    }

    /// The work that can wait until the picture is on screen: thumbnails, the lesson's tasks and the probe. Says
    /// whether the panels have something new to show.
    pub fn analyse(&mut self, renderer: &mut Renderer) -> Result<bool> {
        let (false, Some(frame)) = (self.session.health.is_halted(), &self.session.frame) else { return Ok(false) };
        let (canvas, snapshot) = (&mut self.canvas, frame.snapshot.clone());
        let view = canvas.view(frame, self.session.transparency);
        let has_thumbnails =
            canvas.targets.are_shown && !canvas.size.contains(&0) && self.drawing.thumbnails.renew(&snapshot, view);
        if has_thumbnails {
            canvas.targets.thumbnails =
                renderer.wait(async |renderer| Thumbnail::all(renderer, &snapshot, &view).await)?;
        }
        // The device holds feedback in one colour space only.
        let can_judge = snapshot.past.is_none() || canvas.color_space.is_none();
        if let Some(options) =
            self.session.task_picture().filter(|options| can_judge && self.drawing.tasks.renew(&snapshot, *options))
        {
            self.session.judge(renderer.render(&snapshot, &options)?);
        }
        Ok(self.probe(renderer, &snapshot, view)? || has_thumbnails)
    }

    fn probe(&mut self, renderer: &mut Renderer, snapshot: &Arc<Frame>, view: View) -> Result<bool> {
        let (canvas, drawing) = (&mut self.canvas, &mut self.drawing);
        canvas.probe = canvas.probe.filter(|[x, y]| *x < canvas.size[0] && *y < canvas.size[1]);
        let (Some(probe), Some(last)) = (canvas.probed(snapshot, &view), &drawing.last) else {
            (drawing.probed, drawing.probe) = Default::default();
            return Ok(false);
        };
        let is_new = (canvas.shows_history || canvas.picking) && drawing.probe.renew(snapshot, (view, probe));
        if is_new {
            let history = renderer.wait(async |renderer| renderer.explain(snapshot, &view, probe).await)?;
            drawing.probed = Some(Probed { history, picture: read_back(renderer, &last.picture)? });
        }
        let picked = drawing.probed.as_ref().filter(|_| std::mem::take(&mut canvas.picking));
        match picked.map(|probed| probed.history.front_most()) {
            Some(Some(step)) => {
                self.session.send(Command::Locate(step.label.id));
                step.label.place().inspect(|span| self.editor.reveal_span(span));
            }
            Some(None) => self.session.inspection.query.selected = None,
            None => {}
        }
        Ok(is_new || picked.is_some())
    }
}
