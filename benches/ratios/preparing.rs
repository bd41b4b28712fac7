//! What a frame costs before the device draws it, which is what a real GPU waits for.

use std::time::Instant;

use pellucid::{DeviceOptions, RenderOptions, Renderer, Script, ScriptOptions};

use crate::median;

/// For a frame in which the camera and 100 of 270,000 nodes move, and for the first.
pub fn seconds() -> [f64; 2] {
    let (mut renderer, picture) = (Renderer::new(&DeviceOptions::default()).unwrap(), RenderOptions::new(32, 18));
    let load = |count: u32| {
        let options = ScriptOptions::new().define("count", count).define("moving", 100).define("drawn", false);
        Script::load("benches/scenes/crowd.rhai", &options).unwrap()
    };
    // So that the first frame compiles no pipeline.
    renderer.render(&load(1000).frame(0).unwrap(), &picture).unwrap();
    let mut script = load(270_000);
    let mut time = |frame: u32| {
        let start = Instant::now();
        renderer.render(&script.frame(frame).unwrap(), &picture).unwrap();
        start.elapsed().as_secs_f64()
    };
    let first = time(0);
    [median((1..=30).map(time)), first]
}
