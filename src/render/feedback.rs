//! What targets hold from one frame to the next.
//!
//! A frame is drawn from what the frames before it left, and drawing it changes none of that. So it can be drawn any
//! number of times, and only a later frame moves things on.

use std::sync::{Arc, Weak};

use super::Renderer;
use super::run::Setting;
use super::surfaces::Surfaces;
use crate::base::{ColorSpace, Diagnostic, Result};
use crate::draw_list::View;
use crate::scene::{Frame, Offscreen, Past, RenderOptions, Transparency};

/// So many frames that are only caught up on are submitted before the device is waited for.
const FRAMES_AHEAD: usize = 4;

/// What else decides the pixels that frames leave.
#[derive(Clone, Copy, PartialEq)]
struct Conditions {
    size: [u32; 2],
    space: ColorSpace,
    transparency: Option<Transparency>,
}

/// Of one run of a script.
pub(super) struct Memory {
    past: Weak<Past>,
    conditions: Conditions,
    /// What the frames before `next` left.
    before: Surfaces,
    next: u32,
    /// The last frame that was drawn, how, and what it left.
    drawn: Option<(Weak<Offscreen>, View, Surfaces)>,
}

impl Renderer {
    /// Draws the frames that `frame` builds on, as far as that has not been done.
    pub(crate) async fn draw_earlier_frames(&mut self, frame: &Frame, options: &RenderOptions) -> Result<()> {
        self.before(frame, &View::new(frame, options)).await.map(drop)
    }

    /// The targets as `frame` finds them, and the view with the size that they were made for.
    pub(super) async fn before(&mut self, frame: &Frame, view: &View) -> Result<(Surfaces, View)> {
        self.meshes.sweep(frame.passes().count());
        crate::base::locked(&self.lists).sweep(frame.passes().count());
        let Some(past) = &frame.past else { return Ok((Surfaces::default(), *view)) };
        let (index, conditions) = (
            frame.moment().index,
            Conditions {
                size: view.nominal_size,
                space: view.options.color_space,
                transparency: view.options.transparency,
            },
        );
        let fits = |memory: &Memory| {
            memory.past.as_ptr() == Arc::as_ptr(past)
                && memory.next <= index
                && (memory.conditions == conditions || past.frames(0..0).is_none())
        };
        let fresh =
            || Memory { past: Arc::downgrade(past), conditions, before: Surfaces::default(), next: 0, drawn: None };
        let mut memory = self.memory.take().filter(fits).unwrap_or_else(fresh);
        let view = View {
            nominal_size: if frame.offscreen.has_feedback() { memory.conditions.size } else { view.nominal_size },
            ..*view
        };

        let mut missed = past.frames(memory.next..index).ok_or_else(|| {
            Diagnostic::new(format!(
                "frame {index} builds on what earlier frames drew into targets, and that has been lost"
            ))
            .hint("run the script again")
        })?;
        let superseded = missed.pop_if(|last| frame.offscreen.supersedes(last));
        let drawn =
            memory.drawn.take_if(|(drawn, ..)| missed.iter().any(|earlier| Arc::as_ptr(earlier) == drawn.as_ptr()));
        if let Some((drawn, _, after)) = drawn {
            memory.before = after;
            missed.drain(..=missed.iter().position(|earlier| Arc::as_ptr(earlier) == drawn.as_ptr()).unwrap_or(0));
        }
        for (count, offscreen) in (1..).zip(&missed) {
            let main = View { nominal_size: memory.conditions.size, ..view }.at_nominal_size();
            let setting = Setting { is_past: true, ..Setting::offscreen(offscreen, main) };
            self.run_offscreen(setting, &offscreen.passes, &mut memory.before).await?;
            memory.before.sweep();
            if count % FRAMES_AHEAD == 0 {
                self.gpu.catch_up().await?;
            }
        }
        memory.next = superseded.map_or(index, |skipped| skipped.moment.index);
        past.note_drawn(memory.next);
        memory.before.sweep();
        Ok((self.memory.insert(memory).before.clone(), view))
    }

    /// The targets as the frame's own passes leave them.
    pub(super) async fn offscreen(&mut self, frame: &Frame, view: &View) -> Result<Surfaces> {
        let (mut surfaces, view) = self.before(frame, view).await?;
        let drawn = self.memory.as_mut().filter(|_| frame.past.is_some()).and_then(|memory| memory.drawn.take());
        match drawn.filter(|(drawn, how, _)| drawn.as_ptr() == Arc::as_ptr(&frame.offscreen) && *how == view) {
            Some((.., after)) => surfaces = after,
            None => {
                self.run_offscreen(Setting::offscreen(&frame.offscreen, view), &frame.offscreen.passes, &mut surfaces)
                    .await?;
            }
        }
        if let Some(memory) = self.memory.as_mut().filter(|_| frame.past.is_some()) {
            memory.drawn = Some((Arc::downgrade(&frame.offscreen), view, surfaces.clone()));
        }
        Ok(surfaces)
    }
}
