//! The run's error and warnings, under the code.

use egui::{Label, Panel, RichText, Ui};

use super::theme::{self, Palette};
use super::widgets::line_link;
use crate::base::DiagnosticKind;
use crate::window::studio::Studio;

const MOST_SHOWN: usize = 30;

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let (health, palette) = (&studio.session.health, Palette::of(ui));
    if health.error.is_none() && health.warnings.is_empty() {
        return;
    }
    let (tint, most) =
        (if health.error.is_some() { palette.error } else { palette.warning }, (ui.available_height() * 0.2).max(50.0));
    Panel::bottom("problems").frame(theme::panel(ui, 12, 6).fill(palette.tinted(tint))).show(ui, |ui| {
        egui::ScrollArea::vertical().max_height(most).min_scrolled_height(most).auto_shrink([false, true]).show(
            ui,
            |ui| {
                for problem in health.error.iter().chain(&health.warnings).take(MOST_SHOWN) {
                    let is_warning = problem.kind() == DiagnosticKind::Warning;
                    ui.horizontal_wrapped(|ui| {
                        ui.label(if is_warning {
                            theme::bold("Warning").color(palette.warning)
                        } else {
                            theme::bold("Error").color(palette.error)
                        });
                        problem.span().inspect(|span| line_link(ui, "", span, &mut studio.editor));
                        ui.add(Label::new(RichText::new(problem.message()).strong()).selectable(true));
                    });
                    for note in problem.notes() {
                        ui.add(Label::new(RichText::new(note).size(12.0)).wrap().selectable(true));
                    }
                }
            },
        );
    });
}
