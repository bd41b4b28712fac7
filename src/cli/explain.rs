//! `pellucid explain`.

use std::path::PathBuf;

use super::shared::{ScriptArgs, on_script_thread, pair, print_to_stderr};
use super::terminal::{Terminal, print, print_lines};
use crate::base::Result;
use crate::draw_list::View;
use crate::explain::{history_json, history_lines};
use crate::render::Renderer;
use crate::script::Script;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  pellucid explain scene.rhai --pixel 400,300\n  pellucid explain scene.rhai --pixel 40,30 --size 80x60 --frame 12 --json"
)]
pub(super) struct Args {
    /// A Rhai script or a model
    script: PathBuf,
    /// From the top left, counted from 0
    #[arg(long, value_name = "X,Y", value_parser = |text: &str| pair::<u32>(text, &[',', 'x']).ok_or("write two whole numbers, as in 400,300"))]
    pixel: [u32; 2],
    /// The frame to explain
    #[arg(long, value_name = "N", default_value = "0", alias = "frames")]
    frame: u32,
    /// Write JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: ScriptArgs,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<()> {
    let (options, frame, deny) =
        (args.shared.options()?.on_print(print_to_stderr), args.frame, args.shared.deny_warnings);
    let device = options.device.clone();
    let (snapshot, picture) = on_script_thread(&args.script, options, terminal, move |path, options, terminal| {
        let mut script = Script::load(path, options)?;
        let snapshot = script.frame(frame)?;
        terminal.warnings(&script.take_warnings(), deny).map(|()| (snapshot, script.render_options()))
    })?;
    let view = View::new(&snapshot, &picture);
    let history =
        Renderer::new(&device)?.wait(async |renderer| renderer.explain(&snapshot, &view, args.pixel).await)?;
    if args.json { print(&format!("{:#}\n", history_json(&history))) } else { print_lines(&history_lines(&history)) }
}
