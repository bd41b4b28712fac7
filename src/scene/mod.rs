//! Plain data: nodes, meshes, states and blend arithmetic. Knows nothing of Rhai, wgpu or files.

mod blend;
mod bounds;
mod builder;
mod camera;

mod light;
mod mesh;
mod node;
mod path;
mod program;
mod shapes;
mod snapshot;
mod stage;
mod state;
mod texture;
mod transform;
mod walk;

pub use blend::{Blend, BlendComponent, BlendEquation, BlendFunc};
pub use builder::MeshBuilder;

pub use mesh::Mesh;
pub use node::Node;
pub use snapshot::Snapshot;
pub use stage::Scene;
pub use state::{State, Transparency};

pub(crate) use {
    blend::*, bounds::*, camera::*, light::*, mesh::*, node::*, path::*, program::*, shapes::*, snapshot::*, stage::*,
    state::*, texture::*, transform::*,
};
