//! What the window adds to a script's picture: axes, a grid, and the outline of the selection.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::base::Result;
use crate::scene::{Frame, Item};
use crate::script::{Script, ScriptOptions};

/// They are made anew only when the scene has another order of magnitude.
#[derive(Default)]
pub(super) struct Guides(Option<(i32, Arc<Frame>)>);

impl Guides {
    pub fn added_to(&mut self, frame: &Frame) -> Result<Frame> {
        let reach = Some(frame.main().bounds().size().max_element()).filter(|reach| reach.is_normal() && *reach > 0.0);
        let magnitude = reach.map_or(0, |reach| (reach / 1.5).log10().floor().clamp(-20.0, 20.0) as i32);
        let guides = match self.0.take().filter(|(made_for, _)| *made_for == magnitude) {
            Some((_, guides)) => guides,
            None => {
                let step = format!("1.0e{magnitude}");
                let text = format!(
                    "selectScene(ListNode().addChild(createGroundGrid(20 * {step}, {step})).addChild(createAxes(2 * {step})));"
                );
                Arc::new(Script::from_text("guides", &text, &ScriptOptions::new())?.frame(0)?)
            }
        };
        let mut guided = frame.clone();
        guided.views[0].append(guides.main());
        self.0 = Some((magnitude, guides));
        Ok(guided)
    }
}

/// The selected nodes alone, so that their ids make a mask. None if they draw nothing.
pub(super) fn selection(frame: &Frame, ids: &FxHashSet<u64>) -> Option<Frame> {
    let is_selected = |item: &Item| ids.contains(&item.label.id);
    let views: Vec<_> = frame.views.iter().chain(&frame.overlay).map(|pass| pass.only(is_selected)).collect();
    views.iter().any(|pass| !pass.items.is_empty()).then(|| Frame {
        offscreen: frame.offscreen.clone(),
        views,
        effects: Vec::new(),
        overlay: None,
        past: frame.past.clone(),
        first_id: frame.first_id,
        warnings: Vec::new(),
    })
}
