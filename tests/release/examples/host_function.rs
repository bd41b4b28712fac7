//! Runs a script that calls a function of the host's.

use pellucid::rhai::EvalAltResult;
use pellucid::{DeviceOptions, MeshBuilder, Node, Renderer, Script, ScriptOptions};

/// A bar chart's column, which the script colours and places.
fn column(height: f64) -> Result<Node, Box<EvalAltResult>> {
    let height = height as f32;
    let mesh = MeshBuilder::new().add_box([0.0, height / 2.0, 0.0], [0.8, height, 0.8]).build();
    mesh.map(Node::geometry).map_err(|error| error.message().into())
}

pub fn main(path: &std::path::Path) -> pellucid::Result<()> {
    let options = ScriptOptions::new().define("columns", 12).extend(|engine| {
        engine.register_fn("column", column);
    });
    let mut script =
        Script::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/examples/host_function.rhai"), &options)?;
    let snapshot = script.frame(0)?;
    for warning in script.take_warnings() {
        eprintln!("{warning}");
    }

    let image = Renderer::new(&DeviceOptions::default())?.render(&snapshot, &script.render_options())?;
    image.save(path)?;
    Ok(())
}
