//! A pixel's history as lines, which the terminal and the window both show.

use glam::Vec4;

use crate::base::{Color, ColorSpace};
use crate::render::{PixelHistory, Step, Verdict};
use crate::scene::{Blend, BlendComponent, BlendEquation};
use crate::shader::Output;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Plain(String),
    Strong(String),
    Swatch(Color),
}

pub(crate) type Line = Vec<Piece>;

fn plain(text: impl Into<String>) -> Line {
    vec![Piece::Plain(text.into())]
}

fn numbers(color: Vec4) -> String {
    format!("({:.3}, {:.3}, {:.3}, {:.3})", color.x, color.y, color.z, color.w)
}

pub(crate) fn color_line(label: &str, color: Color) -> Line {
    let [r, g, b, a] = color.to_bytes();
    vec![
        Piece::Plain(format!("{label:<15}")),
        Piece::Swatch(color),
        Piece::Plain(format!("{} = {r} {g} {b} {a}", numbers(color.0))),
    ]
}

/// `source` and `destination` each joined to their factor, by the component's equation.
fn written(part: BlendComponent, [source, source_factor, destination, destination_factor]: [String; 4]) -> String {
    let (weighted_source, weighted_destination) =
        (format!("{source} × {source_factor}"), format!("{destination} × {destination_factor}"));
    match part.equation {
        BlendEquation::Add => format!("{weighted_source} + {weighted_destination}"),
        BlendEquation::Subtract => format!("{weighted_source} − {weighted_destination}"),
        BlendEquation::ReverseSubtract => format!("{weighted_destination} − {weighted_source}"),
        BlendEquation::Min => format!("min({source}, {destination})"),
        BlendEquation::Max => format!("max({source}, {destination})"),
    }
}

pub(crate) fn formula(part: BlendComponent) -> String {
    written(part, ["src".into(), part.src.to_string(), "dst".into(), part.dst.to_string()])
}

/// The state's two formulas, then the sum for each channel in real numbers.
pub(crate) fn blend_lines(blend: &Blend, source: Color, destination: Color, space: ColorSpace) -> Vec<Line> {
    let sum = blend.sum(space.decode(source), space.decode(destination));
    let mut lines = vec![
        plain(format!("   RGB   = {}", formula(blend.rgb))),
        plain(format!("   alpha = {}", formula(blend.alpha))),
    ];
    let factors =
        [blend.rgb, blend.alpha].map(BlendComponent::effective).into_iter().flat_map(|part| [part.src, part.dst]);
    if factors.into_iter().any(|factor| factor.uses_constant_color() || factor.uses_constant_alpha()) {
        lines.push(plain(format!("   constant {}", numbers(blend.constant.0.saturate()))));
    }
    for (channel, name) in "RGBA".chars().enumerate() {
        let terms = [sum.source, sum.source_factor, sum.destination, sum.destination_factor]
            .map(|term| format!("{:.3}", term[channel]));
        let mut line = format!(
            "     {name}: {} = {:.3}",
            written(if channel < 3 { blend.rgb } else { blend.alpha }, terms),
            sum.unclamped[channel]
        );
        if (sum.unclamped[channel] - sum.result[channel]).abs() > 5e-4 {
            line.push_str(&format!(", clamped to {}", sum.result[channel]));
        }
        if space == ColorSpace::Linear && channel < 3 {
            line.push_str(&format!(", encoded {:.3}", space.encode(sum.result).0[channel]));
        }
        lines.push(plain(line));
    }
    lines
}

fn verdict(step: &Step) -> String {
    match step.verdict {
        Verdict::Drawn => format!("drawn; {}", if step.writes_depth { "writes depth" } else { "leaves depth alone" }),
        Verdict::Culled => format!("culled: it shows its {}", if step.faces_front { "front" } else { "back" }),
        Verdict::AlphaTestFailed => {
            format!("fails the alpha test, {} {}", step.alpha_test.mode, step.alpha_test.reference)
        }
        Verdict::DepthFailed => {
            let (depth, writer) = step.tested_against;
            let writer =
                writer.map_or("the cleared depth".to_owned(), |index| format!("which fragment {} wrote", index + 1));
            format!("fails the depth test, {} {depth:.6}, {writer}", step.depth_function)
        }
    }
}

fn step_lines(number: usize, step: &Step, space: ColorSpace) -> Vec<Line> {
    let label = &step.label;
    let name = if label.name.is_empty() { "node".to_owned() } else { format!("`{}`", label.name) };
    let place =
        label.made_at.as_ref().map_or(String::new(), |span| format!(" made at {}:{}", span.source.name, span.line()));
    let added =
        label.added_at.as_ref().filter(|added| label.made_at.as_ref().is_none_or(|made| made.line() != added.line()));
    let added = added.map_or(String::new(), |span| {
        match label.made_at.as_ref().filter(|made| made.source.name == span.source.name) {
            Some(_) => format!(", added on line {}", span.line()),
            None => format!(", added at {}:{}", span.source.name, span.line()),
        }
    });
    let mut lines = vec![
        Vec::new(),
        vec![Piece::Strong(format!("{number}. {name}{place}")), Piece::Plain(added)],
        plain(format!("   depth {:.6}, {:.3} from the camera: {}", step.depth, step.distance, verdict(step))),
        color_line("   source", step.source),
    ];
    if step.verdict != Verdict::Drawn {
        return lines;
    }
    match (step.output, step.blend, step.average) {
        (Output::Weighted, _, average) => {
            lines.push(plain(format!(
                "   joins the weighted average with the weight {:.3}",
                step.weight.unwrap_or(1.0)
            )));
            let Some(average) = average else { return lines };
            lines.extend([color_line("   the average", average), color_line("   destination", step.destination)]);
            lines.extend(blend_lines(&Blend::ALPHA, average, step.destination, space));
        }
        (_, Some(blend), _) => {
            lines.push(color_line("   destination", step.destination));
            lines.extend(
                step.blend_span
                    .iter()
                    .map(|span| plain(format!("   blended by the state made at {}:{}", span.source.name, span.line()))),
            );
            lines.extend(blend_lines(&blend, step.source, step.destination, space));
        }
        (_, None, _) => lines.push(plain("   nothing blends, so it replaces what was there")),
    }
    lines.push(color_line("   result", step.result));
    lines
}

pub(crate) fn history_lines(history: &PixelHistory) -> Vec<Line> {
    let space = if history.space == ColorSpace::Linear { "sums in linear light" } else { "sums on the stored values" };
    let count = match history.steps.len() {
        1 => "1 fragment".to_owned(),
        count => format!("{count} fragments"),
    };
    let heading = vec![
        Piece::Strong(format!("Pixel {},{}", history.pixel[0], history.pixel[1])),
        Piece::Plain(format!(": {count}, one sample, {space}")),
    ];
    let steps = history.steps.iter().zip(1..).flat_map(|(step, number)| step_lines(number, step, history.space));
    [heading, color_line("background", history.background)]
        .into_iter()
        .chain(steps)
        .chain([Vec::new(), color_line("final", history.result)])
        .collect()
}
