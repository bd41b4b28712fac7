//! A pixel's history as cards, with what came last on top: what the window's probe and the page's both show.

use glam::Vec4;

use super::text::{Line, Piece, mask_line, shader_lines, stencil_line, verdict, watch_line};
use super::way::{list, near_miss_line};
use crate::base::{Color, ColorSpace, Span};
use crate::render::{Afterwards, PixelHistory, Step, TextureSource, Verdict};
use crate::scene::{Blend, BlendEquation};
use crate::shader::Output;

/// From the top.
const MOST_FRAGMENTS: usize = 60;

/// Of a blend's sum, with a column for each channel. Factors have no colour.
pub(crate) struct Row {
    pub color: Option<Color>,
    pub name: String,
    pub values: Vec4,
}

#[derive(Default)]
pub(crate) struct Card {
    pub color: Option<Color>,
    pub title: String,
    pub span: Option<Span>,
    pub aside: String,
    pub is_rejected: bool,
    pub remarks: Vec<(Option<Color>, String)>,
    pub sums: Vec<Row>,
    /// Words that lead up to another line.
    pub link: Option<(&'static str, Span)>,
    /// From the vertices to the pixel.
    pub way: Vec<[String; 2]>,
}

pub(crate) fn as_text(line: &Line) -> String {
    line.iter()
        .map(|piece| if let Piece::Plain(text) | Piece::Strong(text) = piece { text.as_str() } else { "" })
        .collect()
}

fn remark(text: &str) -> (Option<Color>, String) {
    (None, text.trim().to_owned())
}

/// What stands above the cards.
pub(crate) struct Caption {
    pub heading: String,
    pub color: Option<Color>,
    pub value: String,
    pub how: &'static str,
}

pub(crate) fn caption(history: &PixelHistory) -> Caption {
    let place = history.pass.as_ref().map_or(String::new(), |name| format!(" after the pass `{name}`"));
    let color = Some(history.result).filter(|_| history.afterwards.iter().all(|step| !step.is_numbers));
    Caption {
        heading: format!("Pixel {}, {}{place}", history.pixel[0], history.pixel[1]),
        color,
        value: color.map_or_else(
            || list(history.result.0.truncate().to_array()),
            |color| color.to_bytes().map(|byte| byte.to_string()).join(" "),
        ),
        how: match history.space {
            ColorSpace::Linear => "What was drawn at its centre, the last on top. Sums are in linear light.",
            ColorSpace::Gamma => "What was drawn at its centre, the last on top.",
        },
    }
}

pub(crate) fn cards(history: &PixelHistory) -> Vec<Card> {
    let fragments =
        |steps: &[Step], first: usize| {
            let mut cards = Vec::from_iter(
                steps
                    .iter()
                    .enumerate()
                    .rev()
                    .take(MOST_FRAGMENTS)
                    .map(|(index, step)| fragment(first + index, step, history)),
            );
            cards.extend((steps.len() > MOST_FRAGMENTS).then(|| Card {
                title: format!("{} earlier fragments", steps.len() - MOST_FRAGMENTS),
                ..Card::default()
            }));
            cards
        };
    let effects = history.afterwards.iter().rev().map(effect);
    fragments(&history.overlay, history.steps.len() + 1)
        .into_iter()
        .chain(effects)
        .chain(fragments(&history.steps, 1))
        .chain([background(history)])
        .collect()
}

fn background(history: &PixelHistory) -> Card {
    Card {
        color: Some(history.background),
        title: "Background".to_owned(),
        aside: if history.cleared_by.is_empty() {
            String::new()
        } else {
            format!("as `{}` clears it", history.cleared_by)
        },
        remarks: history.near_miss.iter().map(|miss| remark(&format!("{}.", near_miss_line(miss)))).collect(),
        link: history.near_miss.as_ref().and_then(|miss| Some(("Go to ", miss.label.place()?))),
        ..Card::default()
    }
}

fn effect(effect: &Afterwards) -> Card {
    let remarks = effect.watches.iter().map(|watched| remark(&as_text(&watch_line(watched)))).collect();
    let aside = if effect.is_numbers {
        format!("holds {}, shown in false colours", list(effect.result.0.truncate().to_array()))
    } else {
        String::new()
    };
    Card {
        color: Some(effect.result).filter(|_| !effect.is_numbers),
        aside,
        title: effect.name.clone(),
        span: effect.span.clone(),
        remarks,
        ..Card::default()
    }
}

fn fragment(number: usize, step: &Step, history: &PixelHistory) -> Card {
    let (label, is_drawn) = (&step.label, step.verdict == Verdict::Drawn);
    let instance = step.instance.map_or(String::new(), |index| format!(", instance {index}"));
    let pass = if step.pass.is_empty() || step.pass == label.name {
        String::new()
    } else {
        format!("in the pass `{}`, ", step.pass)
    };
    let depth = if step.is_flat { String::new() } else { format!("depth {:.6}: ", step.depth) };
    let lines =
        shader_lines(step).into_iter().chain(stencil_line(step)).chain(mask_line(step.color_mask).filter(|_| is_drawn));
    let mut card = Card {
        color: Some(step.source),
        title: format!("{number}. {}{instance}", if label.name.is_empty() { "node" } else { &label.name }),
        span: label.place(),
        aside: format!("{pass}{depth}{}", verdict(step)),
        is_rejected: !is_drawn,
        remarks: lines.map(|line| remark(&as_text(&line))).collect(),
        ..Card::default()
    };
    if !is_drawn {
        return card;
    }
    card.remarks.extend(shading(step));
    match (step.output, step.blend) {
        (Output::Weighted, _) => {
            card.remarks.push(remark(&format!(
                "It joins the weighted average with the weight {:.3}.",
                step.weight.unwrap_or(1.0)
            )));
            card.sums = step.average.map(|average| sums(&Blend::ALPHA, average, step, history)).unwrap_or_default();
        }
        (_, Some(blend)) => {
            card.sums = sums(&blend, step.source, step, history);
            card.link = step.blend_span.clone().map(|span| ("Blended by the state made at ", span));
        }
        _ if step.is_glass => {
            card.remarks.push(remark("It is glass, so its colour holds what it shows of the picture behind it."))
        }
        _ => card.remarks.push(remark("Nothing blends, so it replaces what was there.")),
    }
    Card { way: way(step), ..card }
}

fn shading(step: &Step) -> impl Iterator<Item = (Option<Color>, String)> {
    let textures = step.notes.textures.iter().map(|read| {
        let name = match read.source {
            TextureSource::Unit(unit) => format!("Texture {unit}"),
            TextureSource::Map(kind) => kind.to_string(),
        };
        (Some(read.color), format!("{name} at {}, level {:.2}", list(read.uv.to_array()), read.level))
    });
    textures.chain(step.notes.lights.iter().map(|light| {
        let shadow = if light.shadow < 0.9995 {
            format!(", {:.0}% in shadow", 100.0 * (1.0 - light.shadow))
        } else {
            String::new()
        };
        let (kind, added) = (light.kind.name().to_lowercase(), light.color.truncate());
        (
            Some(Color(added.extend(1.0))),
            format!("A {kind} light, n·l = {:.3}{shadow}, adds {}", light.n_dot_l, list(added.to_array())),
        )
    }))
}

fn sums(blend: &Blend, source: Color, step: &Step, history: &PixelHistory) -> Vec<Row> {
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

    rows.into_iter().flatten().map(|(color, name, values)| Row { color, name, values }).collect()
}

fn way(Step { way, .. }: &Step) -> Vec<[String; 2]> {
    let corners = way.corners.iter().zip(1..).flat_map(|(corner, number)| {
        [
            [format!("Vertex {number}"), list(corner.object.to_array())],
            ["   in the world".to_owned(), list(corner.world.to_array())],
            ["   clip: x, y, z, w".to_owned(), list(corner.clip.to_array())],
            ["   at pixel".to_owned(), list([corner.window.x, corner.window.y])],
        ]
    });
    let here = [
        ("Their shares here", way.barycentric.map(|shares| list(shares.to_array()))),
        ("uv", way.uv.map(|uv| list(uv.to_array()))),
        ("Normal", way.normal.map(|normal| list(normal.to_array()))),
    ];
    corners
        .chain(
            here.into_iter()
                .filter_map(|(name, value)| Some([name.to_owned(), value.filter(|_| !way.corners.is_empty())?])),
        )
        .collect()
}
