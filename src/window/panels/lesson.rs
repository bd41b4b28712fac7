//! A lesson: its text, its tasks with their hints and solutions, its target, and the way to the others.

use egui::{Align, Layout, RichText, Sense, Stroke, Ui, vec2};

use super::theme::{Palette, bold};
use super::{prose, widgets};
use crate::base::Image;
use crate::course::{COURSE, Score};
use crate::script::Assignment;
use crate::window::studio::Studio;

const TARGET_ROOM: egui::Vec2 = vec2(112.0, 84.0);

pub(super) fn text(ui: &mut Ui, studio: &Studio) {
    if let Some(lesson) = studio.lesson() {
        ui.heading(bold(&lesson.title));
        ui.add_space(2.0);
        prose::show(ui, &lesson.text, 14.0);
        ui.add_space(10.0);
    }
}

fn target(studio: &Studio) -> Option<&Image> {
    studio.lesson()?.target.as_ref().or_else(|| studio.tutor.as_ref()?.model()?.target.as_ref())
}

pub(super) fn has_tasks(studio: &Studio) -> bool {
    studio.lesson().is_some_and(|lesson| !lesson.tasks.is_empty() || lesson.target.is_some())
}

/// Gives the target while the pointer is on it, to be laid over the picture.
pub(super) fn tasks(ui: &mut Ui, studio: &Studio) -> Option<egui::TextureHandle> {
    let (mut lesson, mut compared) = (studio.lesson()?.clone(), None);
    studio.tutor.iter().for_each(|tutor| tutor.handout.annotate(&mut lesson));
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        if target(studio).is_some() || studio.tutor.is_some() {
            ui.allocate_ui_with_layout(TARGET_ROOM, Layout::top_down(Align::Center), |ui| {
                ui.set_min_size(TARGET_ROOM + vec2(0.0, 18.0));
                if let Some(texture) = target(studio).map(|image| widgets::uploaded(ui, "target", image)) {
                    let shown = ui.add(
                        egui::Image::new(&texture).fit_to_exact_size(TARGET_ROOM).corner_radius(4).alt_text("Target"),
                    );
                    compared = shown.hovered().then_some(texture);
                    ui.label(RichText::new("Target: point at it").small().weak());
                }
            });
            ui.add_space(8.0);
        }
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            for (index, task) in lesson.tasks.iter().enumerate() {
                let is_met = studio.session.tasks_met.get(index) == Some(&true);
                ui.push_id((&lesson.title, index), |ui| show_task(ui, task, is_met));
            }
        });
    });
    compared
}

fn tick(ui: &mut Ui, is_met: bool) {
    let ((place, response), palette) = (ui.allocate_exact_size(vec2(18.0, 20.0), Sense::hover()), Palette::of(ui));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, if is_met { "Done" } else { "To do" }));
    if is_met {
        ui.painter().circle_filled(place.center(), 8.0, palette.good);
        let points = [vec2(-3.8, 0.2), vec2(-1.0, 3.0), vec2(3.8, -2.8)].map(|offset| place.center() + offset);
        ui.painter().line(points.to_vec(), Stroke::new(1.8, palette.paper));
    } else {
        ui.painter().circle_stroke(place.center(), 7.2, Stroke::new(1.5, palette.weak));
    }
}

/// The solution is offered once the hint is open.
fn show_task(ui: &mut Ui, task: &Assignment, is_met: bool) {
    let helps: Vec<_> = [("Hint", task.hint.clone()), ("Solution", task.solution.clone())]
        .into_iter()
        .filter_map(|(name, text)| Some((name, text?)))
        .collect();
    let id = ui.scope_id().with("helps");
    let mut revealed: usize = ui.data(|data| data.get_temp(id)).filter(|_| !is_met).unwrap_or(0);
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        if !is_met
            && !helps.is_empty()
            && ui.button(RichText::new(helps.get(revealed).map_or("Hide", |(name, _)| name)).small()).clicked()
        {
            revealed = (revealed + 1) % (helps.len() + 1);
        }
        ui.with_layout(Layout::left_to_right(Align::Min), |ui| {
            tick(ui, is_met);
            ui.vertical(|ui| {
                prose::show(ui, &task.text, 14.0);
                helps.iter().take(revealed).for_each(|(_, text)| prose::show(ui, text, 13.0));
            });
        });
    });
    ui.data_mut(|data| data.insert_temp(id, revealed));
}

/// The course's lessons as a menu, and Next.
pub(super) fn navigation(ui: &mut Ui, studio: &mut Studio) {
    let (Some(tutor), palette, mut chosen) = (&studio.tutor, Palette::of(ui), None) else { return };
    ui.menu_button(bold(format!("Lesson {} of {} ▼", tutor.handout.number(), COURSE.len())), |ui| {
        egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 70.0).show(ui, |ui| {
            for handout in &COURSE {
                ui.horizontal(|ui| {
                    tick(ui, tutor.progress.score(handout).is_full());
                    let name = format!("{}  {}", handout.number(), handout.title());
                    chosen = chosen
                        .or(ui.selectable_label(handout.name == tutor.handout.name, name).clicked().then_some(handout));
                });
            }
        });
    });
    let is_done = Score::of(&studio.session.tasks_met).is_full();
    match tutor.handout.next() {
        Some(next) => {
            let label = format!("Next: {}", next.title());
            let button = if is_done {
                egui::Button::new(bold(label).color(palette.paper)).fill(palette.good)
            } else {
                egui::Button::new(label)
            };
            chosen = chosen.or(ui
                .add(button)
                .on_hover_text("Saves this lesson, and opens the next.")
                .clicked()
                .then_some(next));
        }
        None if is_done => drop(ui.label(bold("That was the last lesson. Well done!").color(palette.good))),
        None => {}
    }
    chosen.into_iter().for_each(|handout| studio.open_lesson(handout));
}
