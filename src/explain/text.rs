//! A pixel's history as lines. The window lays it out in its own way, with the same sentences.

use glam::Vec4;

use crate::base::{Color, ColorSpace, PixelFormat};
use crate::render::{Afterwards, PixelHistory, Step, Verdict, Watched};
use crate::scene::{Blend, BlendComponent, BlendEquation, ColorMask, Scalar};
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
pub(crate) fn blend_lines(
    blend: &Blend,
    source: Color,
    destination: Color,
    space: ColorSpace,
    format: PixelFormat,
) -> Vec<Line> {
    let sum = blend.sum(space.decode(source), space.decode(destination), format);
    let mut lines = vec![
        plain(format!("   RGB   = {}", formula(blend.rgb))),
        plain(format!("   alpha = {}", formula(blend.alpha))),
    ];
    let factors =
        [blend.rgb, blend.alpha].map(BlendComponent::effective).into_iter().flat_map(|part| [part.src, part.dst]);
    if factors.into_iter().any(|factor| factor.uses_constant_color() || factor.uses_constant_alpha()) {
        lines.push(plain(format!("   constant {}", numbers(sum.constant))));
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

pub(crate) fn verdict(step: &Step) -> String {
    match step.verdict {
        Verdict::Drawn => format!("drawn; {}", if step.writes_depth { "writes depth" } else { "leaves depth alone" }),
        Verdict::Culled => format!("culled: it shows its {}", if step.faces_front { "front" } else { "back" }),
        Verdict::Clipped => "clipped: it is behind a clip plane".to_owned(),
        Verdict::Scissored => "scissored: it is outside the rectangle".to_owned(),
        Verdict::StencilFailed => "fails the stencil test".to_owned(),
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

/// The test with its numbers, and what becomes of the stencil.
pub(crate) fn stencil_line(step: &Step) -> Option<Line> {
    let stencil = step
        .stencil
        .filter(|_| matches!(step.verdict, Verdict::Drawn | Verdict::DepthFailed | Verdict::StencilFailed))?;
    let (state, before) = (stencil.state, stencil.before);
    let mask = if state.read_mask == 255 { String::new() } else { format!(", both & {:#04x}", state.read_mask) };
    let change = if stencil.after == before { "stays".to_owned() } else { format!("becomes {}", stencil.after) };
    Some(plain(format!(
        "   stencil: the test is {}, of the reference {} and the stored {before}{mask}; that {change}",
        state.function, state.reference
    )))
}

pub(crate) fn mask_line(mask: ColorMask) -> Option<Line> {
    let written: String =
        "RGBA".chars().zip(mask.0).filter_map(|(name, is_written)| is_written.then_some(name)).collect();
    match mask {
        ColorMask::ALL => None,
        ColorMask::NONE => Some(plain("   no channel is written")),
        _ => Some(plain(format!("   the colour mask lets only {written} be written"))),
    }
}

pub(crate) fn watch_line(Watched { site, numbers }: &Watched) -> Line {
    let shown = |number: &f64| {
        if site.ty.scalar == Scalar::Bool {
            (*number != 0.0).to_string()
        } else if site.ty.scalar != Scalar::Float {
            number.to_string()
        } else {
            format!("{:?}", *number as f32)
        }
    };
    let column = |numbers: &[f64]| match numbers {
        [only] => shown(only),
        _ => format!("({})", numbers.iter().map(shown).collect::<Vec<_>>().join(", ")),
    };
    let columns: Vec<_> = numbers.chunks(site.ty.rows).map(column).collect();
    plain(format!("   {}:{}  {} = {}", site.span.source.name, site.span.line(), site.expression, columns.join(" ")))
}

/// What the shader has watched, and whether it gave what is no number.
pub(crate) fn shader_lines(step: &Step) -> Vec<Line> {
    let odd: Vec<_> = ["red", "green", "blue", "alpha"]
        .iter()
        .zip(step.not_finite)
        .filter_map(|(name, value)| Some(format!("{} in {name}", if value?.is_nan() { "NaN" } else { "infinity" })))
        .collect();
    let hint = "; look for a division by 0, or for sqrt, pow or log of a number below 0";
    let cut = step.has_more_watches.then(|| plain("   later calls of watch are not listed"));
    let warning = (!odd.is_empty())
        .then(|| vec![Piece::Strong(format!("   the shader gives {}", odd.join(", "))), Piece::Plain(hint.to_owned())]);
    step.watches.iter().map(watch_line).chain(cut).chain(warning).collect()
}

fn afterwards_lines(effect: &Afterwards) -> Vec<Line> {
    let place =
        effect.span.as_ref().map_or(String::new(), |span| format!(" added at {}:{}", span.source.name, span.line()));
    let heading = [Vec::new(), vec![Piece::Strong(format!("Then {}{place}", effect.name))]];
    heading
        .into_iter()
        .chain(effect.watches.iter().map(watch_line))
        .chain([color_line("   result", effect.result)])
        .collect()
}

fn step_lines(number: usize, step: &Step, &PixelHistory { space, format, .. }: &PixelHistory) -> Vec<Line> {
    let label = &step.label;
    let name = if label.name.is_empty() { "node".to_owned() } else { format!("`{}`", label.name) };
    let name = format!("{name}{}", step.instance.map_or(String::new(), |index| format!(", instance {index},")));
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
    let pass = if step.pass.is_empty() || step.pass == label.name {
        String::new()
    } else {
        format!(", in the pass `{}`", step.pass)
    };
    let whereabouts = if step.is_flat {
        "flat on the screen".to_owned()
    } else {
        format!("depth {:.6}, {:.3} from the camera", step.depth, step.distance)
    };
    let mut lines = vec![
        Vec::new(),
        vec![Piece::Strong(format!("{number}. {name}{place}")), Piece::Plain([added, pass].concat())],
        plain(format!("   {whereabouts}: {}", verdict(step))),
    ];
    lines.extend(super::way::lines(step).into_iter().filter(|_| step.verdict == Verdict::Drawn).map(plain));
    lines.extend(shader_lines(step));
    lines.extend(
        step.is_glass.then(|| plain("   it is glass, so its colour holds what it shows of the picture behind it")),
    );
    lines.push(color_line("   source", step.source));
    lines.extend(stencil_line(step));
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
            lines.extend(blend_lines(&Blend::ALPHA, average, step.destination, space, format));
        }
        (_, Some(blend), _) => {
            lines.push(color_line("   destination", step.destination));
            lines.extend(
                step.blend_span
                    .iter()
                    .map(|span| plain(format!("   blended by the state made at {}:{}", span.source.name, span.line()))),
            );
            lines.extend(blend_lines(&blend, step.source, step.destination, space, format));
        }
        (_, None, _) if step.color_mask == ColorMask::NONE => {}
        (_, None, _) => lines.push(plain("   nothing blends, so it replaces what was there")),
    }
    lines.extend(mask_line(step.color_mask));
    lines.push(color_line("   result", step.result));
    lines
}

pub(crate) fn history_lines(history: &PixelHistory) -> Vec<Line> {
    let space = if history.space == ColorSpace::Linear { "sums in linear light" } else { "sums on the stored values" };
    let count = match history.steps.len() + history.overlay.len() {
        1 => "1 fragment".to_owned(),
        count => format!("{count} fragments"),
    };
    let format = if history.format.is_float() { format!(", in {}", history.format) } else { String::new() };
    let place = history.pass.as_ref().map_or(String::new(), |name| format!(" after the pass `{name}`"));
    let heading = vec![
        Piece::Strong(format!("Pixel {},{}{place}", history.pixel[0], history.pixel[1])),
        Piece::Plain(format!(": {count}, one sample, {space}{format}")),
    ];
    let steps = history.steps.iter().zip(1..).flat_map(|(step, number)| step_lines(number, step, history));
    let mut background = color_line("background", history.background);
    background.extend(
        (!history.cleared_by.is_empty()).then(|| Piece::Plain(format!(", as `{}` clears it", history.cleared_by))),
    );
    [heading, background]
        .into_iter()
        .chain(steps)
        .chain(history.near_miss.iter().map(super::way::near_miss_line).map(plain))
        .chain(history.afterwards.iter().flat_map(afterwards_lines))
        .chain(
            history
                .overlay
                .iter()
                .zip(history.steps.len() + 1..)
                .flat_map(|(step, number)| step_lines(number, step, history)),
        )
        .chain([Vec::new(), color_line("final", history.result)])
        .collect()
}
