//! `pellucid blend`.

use serde_json::json;

use super::shared::{choice, named};
use super::terminal::{print, print_lines};
use crate::base::{Color, ColorSpace, PixelFormat, Result, widen};
use crate::explain::{Line, Piece, blend_lines, color_line, in_other_systems, in_rhai, sum_json};
use crate::scene::{Blend, BlendComponent, BlendEquation, BlendFunc, Preset};

const EXAMPLES: &str = "Factors and equations take their OpenGL, XNA, WebGPU or Wonderland Engine names.

Examples:
  pellucid blend --src 1,1,1,0.5 --dst 1,0,1,1 --preset additive
  pellucid blend --src 1,0,0,0.5 --dst \"#808080\" --src-factor SRC_ALPHA --dst-factor ONE_MINUS_SRC_ALPHA";

fn color(text: &str) -> Result<Color, &'static str> {
    let numbers: Option<Vec<f32>> = text
        .split(',')
        .map(|number| number.trim().parse().ok().filter(|number| (0.0..=1.0).contains(number)))
        .collect();
    match numbers.as_deref() {
        Some(&[r, g, b]) => Ok(Color::rgb(r, g, b)),
        Some(&[r, g, b, a]) => Ok(Color::rgba(r, g, b, a)),
        _ => Color::from_css(text).map_err(|_| "write R,G,B,A with numbers from 0 to 1, or #rrggbbaa"),
    }
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The fragment being drawn
    #[arg(long, value_name = "R,G,B,A", value_parser = color)]
    src: Color,
    /// What is already there
    #[arg(long, value_name = "R,G,B,A", value_parser = color)]
    dst: Color,
    /// The state that the other options change: opaque, alpha, NonPremultiplied, premultiplied, additive, multiply, screen, darken or lighten
    #[arg(long, default_value = "alpha", value_parser = named::<Preset>)]
    preset: Preset,
    /// The source factor, for RGB and alpha
    #[arg(long, value_name = "FACTOR", value_parser = named::<BlendFunc>)]
    src_factor: Option<BlendFunc>,
    /// The destination factor, for RGB and alpha
    #[arg(long, value_name = "FACTOR", value_parser = named::<BlendFunc>)]
    dst_factor: Option<BlendFunc>,
    /// The equation, for RGB and alpha
    #[arg(long, value_parser = named::<BlendEquation>)]
    equation: Option<BlendEquation>,
    /// Another source factor for alpha
    #[arg(long, value_name = "FACTOR", value_parser = named::<BlendFunc>)]
    src_factor_alpha: Option<BlendFunc>,
    /// Another destination factor for alpha
    #[arg(long, value_name = "FACTOR", value_parser = named::<BlendFunc>)]
    dst_factor_alpha: Option<BlendFunc>,
    /// Another equation for alpha
    #[arg(long, value_name = "EQUATION", value_parser = named::<BlendEquation>)]
    equation_alpha: Option<BlendEquation>,
    /// What the CONSTANT factors read
    #[arg(long, value_name = "R,G,B,A", default_value = "0,0,0,0", value_parser = color)]
    constant: Color,
    /// Blend the stored values, or linear light
    #[arg(long, value_name = "SPACE", default_value = "gamma", value_parser = choice::<ColorSpace>(), ignore_case = true)]
    color_space: ColorSpace,
    /// Write JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    fn blend(&self) -> Blend {
        let changed = |part: BlendComponent, src: Option<_>, dst: Option<_>, equation: Option<_>| BlendComponent {
            src: src.or(self.src_factor).unwrap_or(part.src),
            dst: dst.or(self.dst_factor).unwrap_or(part.dst),
            equation: equation.or(self.equation).unwrap_or(part.equation),
        };
        let Blend { rgb, alpha, .. } = self.preset.blend();
        let alpha = changed(alpha, self.src_factor_alpha, self.dst_factor_alpha, self.equation_alpha);
        Blend { rgb: changed(rgb, None, None, None), alpha, constant: self.constant }
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    let (blend, space) = (args.blend(), args.color_space);
    let result = space.encode(blend.sum(space.decode(args.src), space.decode(args.dst), PixelFormat::Rgba8).result);
    let code = std::iter::once((
        "Pellucid",
        format!("node += {};", in_rhai(&Blend { rgb: blend.rgb.effective(), alpha: blend.alpha.effective(), ..blend })),
    ))
    .chain(in_other_systems(&blend));
    if args.json {
        let [source, destination, result] = [args.src, args.dst, result].map(|color| color.to_array().map(widen));
        let code: serde_json::Map<_, _> = code.map(|(system, code)| (system.to_owned(), code.into())).collect();
        let sum = sum_json(&blend, args.src, args.dst, space, PixelFormat::Rgba8);
        return print(&format!(
            "{:#}\n",
            json!({ "source": source, "destination": destination, "blend": sum, "result": result, "code": code })
        ));
    }
    let mut lines: Vec<Line> = vec![color_line("source", args.src), color_line("destination", args.dst)];
    lines.extend(blend_lines(&blend, args.src, args.dst, space, PixelFormat::Rgba8));
    lines.push(color_line("result", result));
    for (system, code) in code {
        lines.extend([Vec::new(), vec![Piece::Strong(system.to_owned())]]);
        lines.extend(code.lines().map(|line| vec![Piece::Plain(format!("  {line}"))]));
    }
    print_lines(&lines)
}
