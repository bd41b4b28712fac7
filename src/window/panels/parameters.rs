//! A widget for each `param`.

use egui::{DragValue, Slider, Ui};

use super::widgets;
use crate::base::{Color, widen};
use crate::script::{Param, Value};
use crate::window::studio::Studio;

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let params = studio.session.params().to_vec();
    if params.is_empty() {
        ui.label("This script has no parameters. One line declares one:");
        ui.monospace("let alpha = param(\"alpha\", 0.5, #{ min: 0, max: 1 });");
        return;
    }
    let is_changed = |param: &&Param| param.value != param.default;
    ui.add_enabled_ui(params.iter().any(|param| is_changed(&param)), |ui| {
        ui.horizontal(|ui| {
            if ui.button("Copy as -D flags").clicked() {
                ui.ctx().copy_text(as_flags(&params));
            }
            if ui.button("Reset all").clicked() {
                params.iter().filter(is_changed).for_each(|param| studio.session.set_param(&param.name, None));
            }
        })
    });
    egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        for param in &params {
            ui.add_space(6.0);
            let label = ui.horizontal(|ui| {
                let label = ui.strong(&param.name);
                if is_changed(&param) && ui.small_button("Reset").clicked() {
                    studio.session.set_param(&param.name, None);
                }
                label.id
            });
            let mut value = param.value.clone();
            ui.push_id(&param.name, |ui| control(ui, param, &mut value, label.inner));
            if value != param.value {
                studio.session.set_param(&param.name, Some(value));
            }
            if !param.help.is_empty() {
                ui.add(egui::Label::new(egui::RichText::new(&param.help).weak()).wrap());
            }
        }
    });
}

fn number<T: egui::emath::Numeric>(ui: &mut Ui, param: &Param, value: &mut T) -> egui::Response {
    match (param.min, param.max) {
        (Some(min), Some(max)) => {
            ui.spacing_mut().slider_width = 200.0;
            let slider = Slider::new(value, T::from_f64(min)..=T::from_f64(max)).clamping(egui::SliderClamping::Edits);
            ui.add(param.step.into_iter().fold(slider, Slider::step_by))
        }
        _ if let Some([low, high]) = param.slider => {
            ui.spacing_mut().slider_width = 200.0;
            ui.add(Slider::new(value, T::from_f64(low)..=T::from_f64(high)).clamping(egui::SliderClamping::Never))
        }
        (min, max) => {
            let speed = param.step.unwrap_or(if T::INTEGRAL { 0.2 } else { 0.01 });
            ui.add(
                DragValue::new(value)
                    .speed(speed)
                    .range(min.unwrap_or(f64::NEG_INFINITY)..=max.unwrap_or(f64::INFINITY)),
            )
        }
    }
}

fn control(ui: &mut Ui, param: &Param, value: &mut Value, label: egui::Id) {
    if !param.choices.is_empty() {
        widgets::choose(
            ui,
            &format!("{} choice", param.name),
            value,
            &value.to_string(),
            param.choices.iter().map(|choice| (choice.clone(), choice.to_string())),
        );
        return;
    }
    let is_color = value.is_color();
    match value {
        Value::Bool(on) => drop(ui.checkbox(on, "").labelled_by(label)),
        Value::Integer(integer) => drop(number(ui, param, integer).labelled_by(label)),
        Value::Float(float) => drop(number(ui, param, float).labelled_by(label)),
        Value::Text(text) => match Color::from_hex(&param.default.to_string()).and(Color::from_hex(text)) {
            Ok(mut color) => {
                if widgets::color(ui, &mut color) {
                    *text = format!("#{:08x}", u32::from_be_bytes(color.to_bytes()));
                }
            }
            Err(_) => drop(ui.text_edit_singleline(text).labelled_by(label)),
        },
        Value::Numbers(_, numbers) => {
            let mut narrow: Vec<f32> = numbers.iter().map(|number| *number as f32).collect();
            let changed = match narrow.first_chunk_mut::<4>().filter(|_| is_color) {
                Some(channels) => {
                    let mut color = Color((*channels).into());
                    let changed = widgets::color(ui, &mut color);
                    *channels = color.to_array();
                    changed
                }
                None => widgets::numbers(
                    ui,
                    &mut narrow,
                    [param.min.unwrap_or(-1e30), param.max.unwrap_or(1e30)].map(|bound| bound as f32),
                    param.step.unwrap_or(0.01) as f32,
                ),
            };
            if changed {
                *numbers = narrow.into_iter().map(widen).collect();
            }
        }
    }
}

/// The values that differ from the defaults, ready for a shell.
fn as_flags(params: &[Param]) -> String {
    let flag = |param: &Param| {
        let text = format!("{}={}", param.name, param.value);
        let is_plain = text.chars().all(|c| c.is_alphanumeric() || "=,.-_/".contains(c));
        match (is_plain, cfg!(windows)) {
            // PowerShell splits a bare word at its commas, and cmd.exe knows only double quotes.
            (_, true) => format!("-D \"{}\"", text.replace('"', "\"\"")),
            (true, false) => format!("-D {text}"),
            (false, false) => format!("-D '{}'", text.replace('\'', "'\\''")),
        }
    };
    params.iter().filter(|param| param.value != param.default).map(flag).collect::<Vec<_>>().join(" ")
}
