//! `explain`, for the pixel that was clicked: a stack with what came last on top.

use egui::{Grid, Label, RichText, Ui, vec2};
use glam::Vec4;

use super::theme::{self, Palette, bold};
use super::widgets::{line_link, opaque};
use crate::base::{Color, ColorSpace};
use crate::explain::{self, Line, Piece, list};
use crate::render::{Afterwards, PixelHistory, Step, TextureSource, Verdict};
use crate::scene::{Blend, BlendEquation};
use crate::shader::Output;
use crate::window::editor::Editor;
use crate::window::studio::Studio;

/// From the top of the stack.
const MOST_STEPS: usize = 60;

fn as_text(line: &Line) -> String {
    line.iter()
        .map(|piece| if let Piece::Plain(text) | Piece::Strong(text) = piece { text.as_str() } else { "" })
        .collect()
}

fn remark(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text.trim()).size(12.0)).wrap());
}

/// The left half without its alpha, and the right half with it, on a chequer.
fn swatch(ui: &mut Ui, color: Color, side: f32) {
    let (place, response) = ui.allocate_exact_size(vec2(1.4 * side, side), egui::Sense::hover());
    let ([r, g, b, a], (left, right)) = (color.to_bytes(), place.split_left_right_at_fraction(0.5));
    let (upper, lower) = right.split_top_bottom_at_fraction(0.5);
    let seen = egui::Color32::from_rgba_unmultiplied(r, g, b, a);
    for (part, fill) in [
        (left, opaque(color)),
        (upper, egui::Color32::from_gray(220)),
        (lower, egui::Color32::from_gray(120)),
        (right, seen),
    ] {
        ui.painter().rect_filled(part, 0, fill);
    }
    ui.painter().rect_stroke(place, 0, (1.0, Palette::of(ui).line), egui::StrokeKind::Outside);
    response.on_hover_text(format!("{} = {r} {g} {b} {a}", list(color.to_array())));
}

pub(super) fn show(ui: &mut Ui, studio: &mut Studio) {
    let (Some(probed), Some(pixel)) = (&studio.drawing.probed, studio.canvas.probe) else {
        ui.weak("Click the picture to see why a pixel has its colour.");
        return;
    };
    let (history, editor) = (&probed.history, &mut studio.editor);
    egui::ScrollArea::vertical().id_salt("probe").auto_shrink(false).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            studio.canvas.probe = super::loupe::show(ui, &probed.picture, pixel).or(Some(pixel));
            ui.add_space(4.0);
            ui.vertical(|ui| summary(ui, history));
        });
        ui.add_space(4.0);
        let numbered = |steps: &'_ [Step], first: usize| {
            steps
                .iter()
                .enumerate()
                .rev()
                .take(MOST_STEPS)
                .map(move |(index, _)| (index, first + index))
                .collect::<Vec<_>>()
        };
        for (index, number) in numbered(&history.overlay, history.steps.len() + 1) {
            layer(ui, number, |ui| fragment(ui, number, &history.overlay[index], history, editor));
        }
        for (index, effect) in history.afterwards.iter().enumerate().rev() {
            layer(ui, usize::MAX - index, |ui| afterwards(ui, effect, editor));
        }
        for (index, number) in numbered(&history.steps, 1) {
            layer(ui, number, |ui| fragment(ui, number, &history.steps[index], history, editor));
        }
        if history.steps.len().max(history.overlay.len()) > MOST_STEPS {
            remark(ui, "Copy as text gives the earlier fragments too.");
        }
        layer(ui, 0, |ui| background(ui, history, editor));
    });
}

fn layer(ui: &mut Ui, id: usize, contents: impl FnOnce(&mut Ui)) {
    ui.push_id(id, |ui| {
        theme::card(ui).show(ui, |ui| {
            ui.set_width(ui.available_width());
            contents(ui);
        })
    });
}

fn summary(ui: &mut Ui, history: &PixelHistory) {
    let place = history.pass.as_ref().map_or(String::new(), |name| format!(" after the pass `{name}`"));
    ui.label(bold(format!("Pixel {}, {}{place}", history.pixel[0], history.pixel[1])).size(15.0));
    ui.horizontal(|ui| {
        let [r, g, b, a] = history.result.to_bytes();
        swatch(ui, history.result, 16.0);
        ui.monospace(format!("{r} {g} {b} {a}"));
    });
    let space = if history.space == ColorSpace::Linear { "in linear light" } else { "on the stored values" };
    ui.add(
        Label::new(RichText::new(format!("One sample; sums {space}. What came last is on top.")).small().weak()).wrap(),
    );
    if ui.button(RichText::new("Copy as text").small()).clicked() {
        ui.ctx().copy_text(explain::history_lines(history).iter().map(|line| as_text(line) + "\n").collect());
    }
}

fn background(ui: &mut Ui, history: &PixelHistory, editor: &mut Editor) {
    ui.horizontal_wrapped(|ui| {
        swatch(ui, history.background, 16.0);
        ui.label(bold("Background"));
        if !history.cleared_by.is_empty() {
            ui.weak(format!("as `{}` clears it", history.cleared_by));
        }
    });
    if let Some(miss) = &history.near_miss {
        remark(ui, &format!("{}.", explain::near_miss_line(miss)));
        miss.label.place().inspect(|span| line_link(ui, "Go to ", span, editor));
    }
}

fn afterwards(ui: &mut Ui, effect: &Afterwards, editor: &mut Editor) {
    ui.horizontal_wrapped(|ui| {
        swatch(ui, effect.result, 16.0);
        ui.label(bold(&effect.name));
        effect.span.iter().for_each(|span| line_link(ui, "", span, editor));
    });
    effect.watches.iter().for_each(|watched| remark(ui, &as_text(&explain::watch_line(watched))));
}

fn fragment(ui: &mut Ui, number: usize, step: &Step, history: &PixelHistory, editor: &mut Editor) {
    let (label, is_drawn) = (&step.label, step.verdict == Verdict::Drawn);
    ui.horizontal_wrapped(|ui| {
        swatch(ui, step.source, 16.0);
        let instance = step.instance.map_or(String::new(), |index| format!(", instance {index}"));
        ui.label(bold(format!("{number}. {}{instance}", if label.name.is_empty() { "node" } else { &label.name })));
        label.place().inspect(|span| line_link(ui, "", span, editor));
        if !step.pass.is_empty() && step.pass != label.name {
            ui.label(RichText::new(format!("in the pass `{}`", step.pass)).small().weak());
        }
        let color = if is_drawn { Palette::of(ui).weak } else { Palette::of(ui).warning };
        let depth = if step.is_flat { String::new() } else { format!("depth {:.6}: ", step.depth) };
        ui.label(RichText::new(format!("{depth}{}", explain::verdict(step))).small().color(color));
    });
    let mask = explain::mask_line(step.color_mask).filter(|_| is_drawn);
    explain::shader_lines(step)
        .iter()
        .chain(&explain::stencil_line(step))
        .chain(&mask)
        .for_each(|line| remark(ui, &as_text(line)));
    if !is_drawn {
        return;
    }
    shading(ui, step);
    match (step.output, step.blend, step.average) {
        (Output::Weighted, _, average) => {
            remark(ui, &format!("It joins the weighted average with the weight {:.3}.", step.weight.unwrap_or(1.0)));
            average.inspect(|average| sums(ui, &Blend::ALPHA, *average, step, history));
        }
        (_, Some(blend), _) => {
            sums(ui, &blend, step.source, step, history);
            step.blend_span.iter().for_each(|span| line_link(ui, "Blended by the state made at ", span, editor));
        }
        (_, None, _) if step.is_glass => {
            remark(ui, "It is glass, so its colour holds what it shows of the picture behind it.")
        }
        (_, None, _) => remark(ui, "Nothing blends, so it replaces what was there."),
    }
    vertices(ui, step);
}

fn shading(ui: &mut Ui, step: &Step) {
    let mut row = |color: Color, text: String| ui.horizontal_wrapped(|ui| (swatch(ui, color, 11.0), remark(ui, &text)));
    for read in &step.notes.textures {
        let name = match read.source {
            TextureSource::Unit(unit) => format!("Texture {unit}"),
            TextureSource::Map(kind) => kind.to_string(),
        };
        row(read.color, format!("{name} at {}, level {:.2}", list(read.uv.to_array()), read.level));
    }
    for light in &step.notes.lights {
        let shadow = if light.shadow < 0.9995 {
            format!(", {:.0}% in shadow", 100.0 * (1.0 - light.shadow))
        } else {
            String::new()
        };
        let (kind, added) = (light.kind.name().to_lowercase(), light.color.truncate());
        row(
            Color(added.extend(1.0)),
            format!("A {kind} light, n·l = {:.3}{shadow}, adds {}", light.n_dot_l, list(added.to_array())),
        );
    }
}

/// With a column for each channel.
fn sums(ui: &mut Ui, blend: &Blend, source: Color, step: &Step, history: &PixelHistory) {
    let sum = blend.sum(history.space.decode(source), history.space.decode(step.destination), history.format);
    let (rgb, alpha) = (blend.rgb.effective(), blend.alpha.effective());
    let both = |rgb: &str, alpha: &str| if rgb == alpha { rgb.to_owned() } else { format!("{rgb}; A: {alpha}") };
    let outcome = |equation| match equation {
        BlendEquation::Add => "sum",
        BlendEquation::Subtract => "source − destination",
        BlendEquation::ReverseSubtract => "destination − source",
        BlendEquation::Min => "the smaller",
        BlendEquation::Max => "the larger",
    };
    let is_clamped = !sum.unclamped.abs_diff_eq(sum.result, 5e-4);
    let result = history.space.encode(sum.result);
    let rows: [Option<(Option<Color>, String, Vec4)>; 7] = [
        Some((Some(source), "source".to_owned(), sum.source)),
        Some((None, format!("× {}", both(rgb.src.name(), alpha.src.name())), sum.source_factor)),
        Some((Some(step.destination), "destination".to_owned(), sum.destination)),
        Some((None, format!("× {}", both(rgb.dst.name(), alpha.dst.name())), sum.destination_factor)),
        Some((Some(result), format!("= {}", both(outcome(rgb.equation), outcome(alpha.equation))), sum.unclamped)),
        is_clamped.then(|| (None, "clamped".to_owned(), sum.result)),
        (history.space == ColorSpace::Linear).then(|| (None, "encoded".to_owned(), result.0)),
    ];
    let name_width = (ui.available_width() - 235.0).max(60.0);
    Grid::new("sums").spacing([8.0, 0.0]).min_col_width(0.0).min_row_height(16.0).show(ui, |ui| {
        ["", "", "R", "G", "B", "A"].into_iter().for_each(|name| drop(ui.label(RichText::new(name).small().weak())));
        ui.end_row();
        for (color, name, values) in rows.into_iter().flatten() {
            match color {
                Some(color) => swatch(ui, color, 11.0),
                None => drop(ui.label("")),
            }
            ui.scope(|ui| {
                ui.set_width(name_width);
                ui.add(Label::new(RichText::new(name).size(12.0)).truncate());
            });
            for text in values.to_array().map(|value| RichText::new(format!("{value:.3}")).monospace()) {
                ui.label(if color.is_some() { text.strong() } else { text.weak() });
            }
            ui.end_row();
        }
    });
}

fn vertices(ui: &mut Ui, Step { way, .. }: &Step) {
    if way.corners.is_empty() {
        return;
    }
    egui::CollapsingHeader::new(RichText::new("From the vertices").size(12.0)).show_unindented(ui, |ui| {
        Grid::new("way").spacing([10.0, 0.0]).min_row_height(16.0).show(ui, |ui| {
            let mut row = |name: &str, value: String| {
                ui.label(RichText::new(name).small().weak());
                ui.monospace(value);
                ui.end_row();
            };
            for (corner, number) in way.corners.iter().zip(1..) {
                row(&format!("Vertex {number}"), list(corner.object.to_array()));
                row("   in the world", list(corner.world.to_array()));
                row("   clip: x, y, z, w", list(corner.clip.to_array()));
                row("   at pixel", list([corner.window.x, corner.window.y]));
            }
            way.barycentric.inspect(|shares| row("Their shares here", list(shares.to_array())));
            way.uv.inspect(|uv| row("uv", list(uv.to_array())));
            way.normal.inspect(|normal| row("Normal", list(normal.to_array())));
        })
    });
}
