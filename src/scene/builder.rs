//! Building a mesh vertex by vertex.

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::mesh::{MeshData, normal_transform};
use super::vertices::Vertex;
use super::{Mesh, Shape};
use crate::base::{Color, Diagnostic, Result, bail};

/// Holds a current vertex, whose attributes last until they are set again, and appends copies of it.
#[derive(Clone, Debug)]
pub struct MeshBuilder {
    current: Vertex,
    /// The current vertex's own attributes.
    own: Vec<(String, Vec4)>,
    transform: Option<Affine3A>,
    mesh: MeshData,
}

impl Default for MeshBuilder {
    fn default() -> Self {
        Self { current: Vertex::at(Vec3::ZERO), own: Vec::new(), transform: None, mesh: MeshData::default() }
    }
}

impl MeshBuilder {
    /// An empty builder. The current vertex is white, at the origin, and has no normal.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the current position.
    pub fn position(&mut self, position: impl Into<Vec3>) -> &mut Self {
        let position = position.into();
        self.current.position = self.transform.map_or(position, |transform| transform.transform_point3(position));
        self
    }

    /// Sets the current normal. A mesh with normals is lit.
    pub fn normal(&mut self, normal: impl Into<Vec3>) -> &mut Self {
        let normal = normal.into();
        let turn = |transform: Affine3A| normal_transform(transform.matrix3)(normal);
        self.current.normal = self.transform.map_or(normal, turn);
        self
    }

    /// Sets the current colour.
    pub fn color(&mut self, color: Color) -> &mut Self {
        self.current.color = color.0;
        self
    }

    /// Sets the current texture coordinate; v = 0 is the bottom of the image.
    pub fn tex_coord(&mut self, uv: impl Into<Vec2>) -> &mut Self {
        self.current.uv = uv.into();
        self
    }

    pub(crate) fn attribute(&mut self, name: String, value: Vec4) {
        self.own.retain(|(known, _)| *known != name);
        self.own.push((name, value));
    }

    /// Appends the current vertex and gives its index.
    pub fn add_vertex(&mut self) -> u32 {
        self.own.iter().for_each(|(name, value)| self.mesh.own.extend(name, self.mesh.vertices.len(), [*value]));
        self.mesh.vertices.push(self.current);
        self.mesh.vertices.len() as u32 - 1
    }

    /// Appends a triangle; its front is where the corners run counter-clockwise.
    pub fn add_triangle(&mut self, a: u32, b: u32, c: u32) -> &mut Self {
        self.add_indices(&[a, b, c])
    }

    /// Appends the triangles (a, b, d) and (b, c, d).
    pub fn add_quad(&mut self, a: u32, b: u32, c: u32, d: u32) -> &mut Self {
        self.add_indices(&[a, b, d, b, c, d])
    }

    /// Appends a box with normals and texture coordinates, in the current colour.
    pub fn add_box(&mut self, center: impl Into<Vec3>, size: impl Into<Vec3>) -> &mut Self {
        self.add_shape(&Shape::Box(super::Bounds::centered(center.into(), size.into())))
    }

    pub(crate) fn add_indices(&mut self, indices: &[u32]) -> &mut Self {
        self.mesh.indices.extend_from_slice(indices);
        self
    }

    pub(crate) fn add_shape(&mut self, shape: &Shape) -> &mut Self {
        let mut mesh = shape.mesh();
        mesh.vertices.update(|vertex, _| vertex.color = self.current.color);
        self.own
            .iter()
            .for_each(|(name, value)| mesh.own.extend(name, 0, std::iter::repeat_n(*value, mesh.vertices.len())));
        self.add_mesh(mesh)
    }

    pub(crate) fn add_mesh(&mut self, mut mesh: MeshData) -> &mut Self {
        if let Some(transform) = &self.transform {
            mesh.transform(transform);
        }
        self.mesh.append(&mesh);
        self
    }

    pub(crate) fn set_transform(&mut self, transform: Affine3A) {
        self.transform = Some(transform);
    }

    pub(crate) fn transform(&self) -> Affine3A {
        self.transform.unwrap_or_default()
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.mesh.vertices.len()
    }

    pub(crate) fn index_count(&self) -> usize {
        self.mesh.indices.len()
    }

    /// Gives the mesh and empties the builder. Without indices, the vertices are drawn in order.
    ///
    /// # Errors
    /// If there is no vertex, an index is past the last one, or a number is not finite. The builder is then unchanged.
    pub fn build(&mut self) -> Result<Mesh> {
        let count = self.vertex_count();
        if count == 0 {
            return Err(Diagnostic::new("the MeshBuilder has no vertices")
                .hint("call addVertex() first; buildMesh() empties the builder"));
        }
        if let Some(index) = self.mesh.indices.iter().find(|index| **index as usize >= count) {
            bail!("index {index} is past the last vertex: the mesh has {count}, numbered from 0");
        }
        if !self.mesh.is_finite() {
            bail!("the mesh has a coordinate that is not finite");
        }
        let mut mesh = std::mem::take(&mut self.mesh);
        if mesh.indices.is_empty() {
            mesh.indices.extend(0..count as u32);
        }
        Ok(Mesh::new(mesh))
    }
}
