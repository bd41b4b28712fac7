//! Whether a script's scene is ever in view. One empty frame may be the start of a fade, so an animation is rehearsed:
//! a second run, which prints and writes nothing, goes through its frames.

use std::ops::ControlFlow;

use super::options::Framing;
use super::{Script, ScriptOptions};
use crate::advice::{Visibility, share_in_view, visibility};
use crate::base::{Diagnostic, Lint, Result};
use crate::scene::{Extent, Frame, Node, RenderOptions};

/// How far an animation without an end is looked through, in seconds of its own time.
const HORIZON: f64 = 10.0;
/// After so many seconds of real time, it is given the benefit of the doubt.
const PATIENCE: f64 = 2.0;
/// With less than this in view, a scene has left its frame.
const LEAST_SHARE: f32 = 1.0 / 3.0;

/// What pictures have shown so far.
#[derive(Default)]
pub(super) enum Sighting {
    #[default]
    None,
    /// Why the first of them was empty.
    Nothing(Diagnostic),
    Something,
}

impl Sighting {
    pub fn look(&mut self, frame: &Frame, options: &RenderOptions) {
        if matches!(self, Self::Something) {
            return;
        }
        match visibility(frame, options) {
            Visibility::Shows => *self = Self::Something,
            Visibility::Hidden(reason) if matches!(self, Self::None) => *self = Self::Nothing(reason),
            Visibility::Hidden(_) | Visibility::Vacant => {}
        }
    }

    pub fn warning(&self) -> Option<Diagnostic> {
        if let Self::Nothing(reason) = self { Some(reason.clone()) } else { None }
    }
}

impl Script {
    /// Says whether it came to its end. An error is left to the real run, which meets it in its own time.
    fn rehearse(&self, frames: u32, mut look: impl FnMut(&Self) -> ControlFlow<()>) -> bool {
        let options = ScriptOptions { is_rehearsal: true, dry_run: true, ..self.host.options.clone() }.on_print(|_| {});
        Node::uncounted(|| {
            Self::load(&self.path, &options)
                .is_ok_and(|mut copy| (0..frames).all(|_| copy.run_frame().is_ok() && look(&copy).is_continue()))
        })
    }

    pub(super) fn frame_animation(&self) -> Result<()> {
        let settings = self.settings();
        if settings.framing != Some(Framing::Animation)
            || self.host.options.is_rehearsal
            || !self.scene().frames_itself()
        {
            return Ok(());
        }
        let endless = || {
            Diagnostic::new("an animation without an end cannot be framed")
                .at(self.host.declared.framing_span.take())
                .hint("configure its `duration` or its `frames` too")
        };
        let mut extent = None;
        self.rehearse(settings.frames.ok_or_else(endless)?, |copy| {
            extent = extent.into_iter().chain(copy.scene().extent()).reduce(Extent::union);
            ControlFlow::Continue(())
        });
        self.scene().promise_extent(extent);
        Ok(())
    }

    pub(super) fn mind_the_view(&mut self, frame: &Frame, options: &RenderOptions) {
        if !self.host.warnings.borrow().wants_more(Lint::NothingVisible) {
            return;
        }
        let moves = self.host.has_callbacks();
        if moves
            && self.scene().frames_itself()
            && self.settings().framing.is_none()
            && let Some((..LEAST_SHARE, item)) = share_in_view(frame, options)
        {
            let message = format!(
                "in frame {}, callbacks have carried most of the scene out of the view that framed it at the start",
                frame.moment().index
            );
            let hint = "write configure(#{ duration: 4, framing: \"animation\" }) to frame all frames, or place a camera yourself";
            return self
                .host
                .warn([Diagnostic::warning(Lint::NothingVisible, message).at(item.label.place()).hint(hint)]);
        }
        if std::mem::replace(&mut self.has_been_looked_at, true) {
            return;
        }
        let warning = match visibility(frame, options) {
            Visibility::Shows => None,
            Visibility::Vacant => self.never_added(),
            Visibility::Hidden(warning) => Some(warning),
        };
        self.host.warn(warning.filter(|_| !moves || self.stays_empty(options)));
    }

    fn never_added(&self) -> Option<Diagnostic> {
        let is_bare = !self.has_output()
            && self.host.targets.count() == 0
            && !self.scene().root.subtree().any(|node| node.data().kind.is_drawn());
        let place = self.host.stage.first_drawn.get().filter(|_| is_bare)?;
        let warning = Diagnostic::warning(
            Lint::NothingVisible,
            "the picture is empty: neither this node nor any other is in the scene",
        );
        Some(warning.at(self.host.units.span_of(place)).hint("write scene += node;"))
    }

    /// Input could change anything.
    fn stays_empty(&self, options: &RenderOptions) -> bool {
        let frames = self.settings().frames.unwrap_or((HORIZON * self.settings().fps()).ceil() as u32);
        self.rehearse(frames, |copy| {
            let is_empty = |frame: Frame| !matches!(visibility(&frame, options), Visibility::Shows);
            let goes_on = !copy.takes().any()
                && copy.age().as_secs_f64() < PATIENCE
                && copy.host.flatten(None, None, options).is_ok_and(is_empty);
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    }
}
