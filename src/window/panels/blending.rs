//! The `BlendingState` panel.

use egui::{RichText, Ui};

use super::widgets::{choose, choose_named, color};
use crate::base::Named;
use crate::explain::formula;
use crate::scene::{Blend, BlendComponent, Preset};

fn component(ui: &mut Ui, group: &str, part: &mut BlendComponent) {
    let row = |ui: &mut Ui, name: &str, control: &mut dyn FnMut(&mut Ui, &str) -> bool| {
        ui.add(egui::Label::new(format!("{group}{name}")).extend());
        control(ui, &format!("{group}{name} choice"));
        ui.end_row();
    };
    row(ui, "Equation", &mut |ui, label| choose_named(ui, label, &mut part.equation));
    row(ui, "Source", &mut |ui, label| choose_named(ui, label, &mut part.src));
    row(ui, "Destination", &mut |ui, label| choose_named(ui, label, &mut part.dst));
}

/// Says whether `blend` was changed.
pub(super) fn show(ui: &mut Ui, blend: &mut Blend) -> bool {
    let (before, id) = (*blend, ui.scope_id().with("separate"));
    let mut separate = blend.rgb != blend.alpha || ui.data(|data| data.get_temp(id)).unwrap_or(false);
    egui::Grid::new("blend").num_columns(2).show(ui, |ui| {
        let mut preset = Preset::ALL
            .iter()
            .copied()
            .find(|preset| (preset.blend().rgb, preset.blend().alpha) == (blend.rgb, blend.alpha));
        ui.label("Preset");
        let shown = preset.map_or("none", Preset::name);
        if choose(
            ui,
            "Preset choice",
            &mut preset,
            shown,
            Preset::ALL.iter().map(|preset| (Some(*preset), preset.to_string())),
        ) {
            *blend = Blend { constant: blend.constant, ..preset.map_or(*blend, Preset::blend) };
            separate = blend.rgb != blend.alpha;
        }
        ui.end_row();
        let label = ui.label("Separate");
        ui.checkbox(&mut separate, "")
            .labelled_by(label.id)
            .on_hover_text("Alpha has an equation and factors of its own.");
        ui.end_row();
        component(ui, if separate { "RGB " } else { "" }, &mut blend.rgb);
        if separate {
            component(ui, "Alpha ", &mut blend.alpha)
        } else {
            blend.alpha = blend.rgb
        }
        ui.label("Constant");
        color(ui, &mut blend.constant);
        ui.end_row();
    });
    ui.data_mut(|data| data.insert_temp(id, separate));
    for (group, part) in [("RGB", blend.rgb), ("A", blend.alpha)] {
        ui.add(egui::Label::new(RichText::new(format!("{group} = {}", formula(part))).monospace().size(11.0)).wrap());
    }
    *blend != before
}
