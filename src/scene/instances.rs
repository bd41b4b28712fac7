//! Many copies of one mesh, without a node for each.

use glam::{Affine3A, Vec4};

use super::{Bounds, Mesh};

#[derive(Clone, Copy)]
pub(crate) struct Instance {
    pub node_from_mesh: Affine3A,
    /// Multiplies the colour that the mesh would have.
    pub tint: Vec4,
}

impl Instance {
    pub const PLAIN: Self = Self { node_from_mesh: Affine3A::IDENTITY, tint: Vec4::ONE };
}

#[derive(Clone)]
pub(crate) struct Instances {
    pub mesh: Mesh,
    pub copies: Vec<Instance>,
}

impl Instances {
    pub fn bounds(&self) -> Bounds {
        let one = self.mesh.data().facts().bounds;
        self.copies.iter().map(|copy| one.transformed(&copy.node_from_mesh)).fold(Bounds::EMPTY, Bounds::union)
    }
}
