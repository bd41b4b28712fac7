//! `pellucid explain`.

use std::path::PathBuf;

use super::shared::{ScriptArgs, on_script_thread, pair, print_to_stderr};
use super::terminal::{Terminal, print, print_lines};
use crate::base::{DiagnosticKind, Result, unknown};
use crate::draw_list::View;
use crate::explain::{history_json, history_lines};
use crate::render::{Probe, Renderer};
use crate::scene::{Frame, RenderOptions, ToneMapping};
use crate::script::Script;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pellucid explain scene.rhai --pixel 400,300\n  pellucid explain scene.rhai --pixel 40,30 --size 80x60 --frame 12 --json"
)]
pub(super) struct Args {
    /// A Rhai script, a model or a fragment shader
    script: PathBuf,
    /// From the top left, counted from 0
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| pair::<u32>(text, &[',', 'x']).ok_or("write two whole numbers, as in 400,300"))]
    pixel: [u32; 2],
    /// The frame to explain
    #[arg(long, value_name = "N", default_value = "0", alias = "frames")]
    frame: u32,
    /// Explain a pixel as this pass or effect leaves it, in its target if it has one
    #[arg(long, value_name = "NAME")]
    pass: Option<String>,
    /// Write JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: ScriptArgs,
}

/// Gives its place among the passes into targets. If it draws the picture, all that follows it is left out instead.
fn stop_after(name: &str, frame: &mut Frame, options: &mut RenderOptions) -> Result<Option<usize>> {
    let mut known: Vec<&str> = frame.passes().map(|pass| pass.name.as_str()).filter(|name| !name.is_empty()).collect();
    known.dedup();
    if !known.contains(&name) {
        return Err(unknown("active pass", name, &known).of_kind(DiagnosticKind::Usage));
    }
    if let Some(place) = frame.offscreen.passes.iter().position(|pass| pass.name == name) {
        return Ok(Some(place));
    }
    if let Some(view) = frame.views.iter().position(|pass| pass.name == name) {
        frame.views.truncate(view + 1);
        frame.effects.clear();
    } else if let Some(effect) = frame.effects.iter().position(|effect| effect.name == name) {
        frame.effects.truncate(effect + 1);
    }
    frame.overlay.take_if(|overlay| overlay.name != name);
    if frame.overlay.is_none() {
        (options.tone_mapping, options.exposure) = (ToneMapping::None, 1.0);
    }
    Ok(None)
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let (options, frame, deny) =
        (args.shared.options()?.on_print(print_to_stderr), args.frame, args.shared.deny_warnings);
    let device = options.device.clone();
    let (mut snapshot, mut picture) =
        on_script_thread(&args.script, options, terminal, move |path, options, terminal| {
            let mut script = Script::load(path, options)?;
            let snapshot = script.frame(frame)?;
            terminal.warnings(&script.take_warnings(), deny).map(|()| (snapshot, script.render_options()))
        })?;

    let pass = args.pass.as_ref().map(|name| stop_after(name, &mut snapshot, &mut picture)).transpose()?.flatten();
    let view = View::new(&snapshot, &picture);
    let probe = Probe { pixel: args.pixel, pass: pass.map(|pass| (pass, 0)) };
    let mut history = Renderer::new(&device)?.wait(async |renderer| renderer.explain(&snapshot, &view, probe).await)?;
    history.pass = args.pass;
    if args.json { print(&format!("{:#}\n", history_json(&history))) } else { print_lines(&history_lines(&history)) }
}
