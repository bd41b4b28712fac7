//! Builds the blending tutorial in Rust, with no script.

use pellucid::{Blend, Color, DeviceOptions, MeshBuilder, Node, RenderOptions, Renderer, Scene, State};

fn quad(z: f32, color: Color) -> pellucid::Result<Node> {
    let mut builder = MeshBuilder::new();
    builder.color(color);
    let [a, b, c, d] =
        [[-0.5, 0.0], [0.5, 0.0], [0.5, 1.0], [-0.5, 1.0]].map(|[x, y]| builder.position([x, y, z]).add_vertex());
    builder.add_quad(a, b, c, d).build().map(Node::geometry)
}

pub fn main(path: &std::path::Path) -> pellucid::Result<()> {
    let quads = Node::list();
    quads.add_state(&State::blending(Blend::ALPHA));
    quads.add_child(&quad(0.0, Color::rgba(1.0, 0.0, 0.0, 0.5))?)?;
    quads.add_child(&quad(1.0, Color::rgba(0.0, 1.0, 0.0, 0.5))?)?;
    quads.add_child(&quad(2.0, Color::rgba(0.0, 0.0, 1.0, 0.5))?)?;
    let scene = Scene::new();
    scene.select(&quads)?;

    let options = RenderOptions::new(800, 600);
    let image = Renderer::new(&DeviceOptions::default())?.render(&scene.snapshot(options.aspect())?, &options)?;
    image.save(path)?;
    Ok(())
}
