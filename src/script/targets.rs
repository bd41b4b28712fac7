//! A run's render targets: what they take of the memory limit, and the frames that have drawn into them.

use std::cell::RefCell;
use std::sync::Arc;

use super::host::Host;
use crate::base::{Diagnostic, Limit, Lint, Result};
use crate::scene::{Frame, Offscreen, Past, RenderOptions, Target, TargetKey};

/// The calls that may draw a frame's passes for the script itself.
const PAINTING: [&str; 5] = ["render", "saveTexture", "toImage", "execute", "process"];

#[derive(Default)]
pub(super) struct Targets {
    made: RefCell<Vec<TargetKey>>,
    /// For whoever draws the frames.
    pub past: Arc<Past>,
    /// The same for `render()`, which has a device of its own.
    own_past: Arc<Past>,
    /// The current frame's passes. They join the past when the next frame starts, since an edit may still change them.
    current: RefCell<Option<Arc<Offscreen>>>,
}

impl Targets {
    pub fn count(&self) -> u64 {
        self.made.borrow_mut().retain(|key| key.target().is_some());
        self.made.borrow().len() as u64
    }
}

impl Host {
    pub fn admit_target(&self, target: &Target) -> Result<()> {
        self.targets.made.borrow_mut().push(target.key());
        self.reserve_for_targets(&self.settings().render_options(), None)
    }

    /// Targets are on the device, where the allocator does not see them. A frame adds what its effects need.
    pub fn reserve_for_targets(&self, picture: &RenderOptions, frame: Option<&Frame>) -> Result<()> {
        let steps = || frame.into_iter().flat_map(|frame| &frame.effects).flat_map(|effect| &effect.passes);
        let made = self.targets.made.borrow();
        let mut total = 0u64;
        let mut reserve = |bytes: u64| {
            total = total.saturating_add(bytes);
            self.limits()
                .check_memory(total)
                .map_err(|error| error.note(format!("targets would take {} MiB of it", total >> 20)))
        };
        if let Some(first) = steps().next() {
            let pixels = u64::from(picture.size[0]) * u64::from(picture.size[1]);
            reserve(pixels.saturating_mul(2 * picture.format.bytes())).map_err(|error| error.at(first.span.clone()))?;
        }
        for target in made.iter().filter_map(TargetKey::target).chain(steps().filter_map(|pass| pass.target.clone())) {
            let [width, height] = target.size(picture.size);
            let fits = self
                .limits()
                .check(Limit::TextureSize, width.max(height).into())
                .map_err(|error| error.within(format!("a target of {width}x{height}")));
            fits.and_then(|()| reserve(target.bytes(picture.size)))
                .map_err(|error| error.at(target.shape().span.clone()))?;
        }
        self.watchdog.reserve(total);
        Ok(())
    }

    /// For the targets that are read, and that no pass draws or ever has.
    pub fn unwritten_targets(&self, frame: &Frame) -> Vec<Diagnostic> {
        let warning = |target: &Target| {
            Diagnostic::warning(
                Lint::UnwrittenTarget,
                "this target is read, but no pass draws into it, so it holds zeros",
            )
            .at(target.shape().span.clone())
            .hint("add one: addPass(#{ target: target })")
        };
        frame.targets().iter().filter(|target| !target.has_pass()).map(warning).collect()
    }

    /// Makes `frame` the current one, which later frames build on.
    pub fn keep_as_current(&self, frame: &mut Frame) -> Result<()> {
        let targets = &self.targets;
        targets.current.replace(Some(frame.offscreen.clone()));
        if targets.own_past.has_backlog() {
            let (own, options) =
                (Frame { past: Some(targets.own_past.clone()), ..frame.clone() }, self.settings().render_options());
            self.output.with_painter(&self.options, |painter| painter.catch_up(&own, &options))?;
        }
        frame.past = (targets.count() > 0).then(|| targets.past.clone());
        Ok(())
    }

    pub fn end_frame(&self) {
        let Some(ended) = self.targets.current.take() else { return };
        let (own_past, index) = (&self.targets.own_past, ended.moment.index);
        self.targets.past.push(ended.clone());
        own_past.promise_one_reader();
        own_past.push(ended);
        // Keeping up would draw every frame twice, so that is done only for a script that may ask.
        if !self.units.may_call_later(&PAINTING) {
            own_past.note_drawn(index + 1);
        }
    }

    /// For a script's own use.
    pub fn render(&self, mut frame: Frame, options: &RenderOptions) -> Result<crate::base::Image> {
        frame.past = (!frame.targets().is_empty()).then(|| self.targets.own_past.clone());
        self.output.render(&frame, options, &self.options)
    }
}
