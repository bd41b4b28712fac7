//! Plain data: nodes, meshes, states and blend arithmetic. Knows nothing of Rhai, wgpu or files.

mod area;
mod blend;
mod bounds;
mod builder;
mod camera;
mod changes;
mod chunks;
mod clip;
mod convexity;
mod draw_state;
mod environment;
mod flatten;
mod frame;
mod ink;
mod instances;
mod leaves;
mod light;
mod listing;
mod mesh;
mod node;
mod noise;
mod options;
mod own_attributes;
mod pass;
mod past;
mod path;
mod physical;
mod pose;
mod program;
mod rig;
mod shapes;
mod stage;
mod state;
mod stencil;
mod target;
mod texture;
mod transform;
mod uniform;
mod units;
mod vertices;
mod walk;

pub use blend::{Blend, BlendComponent, BlendEquation, BlendFunc};
pub use builder::MeshBuilder;

pub use frame::Frame;
pub use mesh::Mesh;
pub use node::Node;
pub use options::{Alpha, RenderOptions, ToneMapping};
pub use stage::Scene;
pub use state::{State, Transparency};

pub(crate) use {
    area::*, blend::*, bounds::*, camera::*, changes::Shared, chunks::Chunks, clip::*, draw_state::*, environment::*,
    flatten::*, frame::*, ink::*, instances::*, light::*, mesh::*, node::*, noise::*, options::*, own_attributes::*,
    pass::*, past::*, path::*, physical::*, pose::*, program::*, rig::*, shapes::*, stage::*, state::*, stencil::*,
    target::*, texture::*, transform::*, uniform::*, vertices::*,
};
