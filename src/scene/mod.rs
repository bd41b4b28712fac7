//! Plain data: nodes, meshes, states and blend arithmetic. Knows nothing of Rhai, wgpu or files.

mod blend;
mod bounds;
mod builder;
mod camera;

mod draw_state;
mod frame;
mod light;
mod mesh;
mod node;
mod options;
mod path;
mod program;
mod shapes;
mod stage;
mod state;
mod texture;
mod transform;
mod vertices;
mod walk;

pub use blend::{Blend, BlendComponent, BlendEquation, BlendFunc};
pub use builder::MeshBuilder;

pub use frame::Frame;
pub use mesh::Mesh;
pub use node::Node;
pub use options::{Alpha, RenderOptions};
pub use stage::Scene;
pub use state::{State, Transparency};

pub(crate) use {
    blend::*, bounds::*, camera::*, draw_state::*, frame::*, light::*, mesh::*, node::*, path::*, program::*,
    shapes::*, stage::*, state::*, texture::*, transform::*, vertices::*,
};
