//! Lays a mesh out as the vertices and indices of one layout.

use glam::{Vec3, Vec4};

use super::strokes::{Segment, segments};
use crate::gpu::Gpu;
use crate::scene::{Attribute, MeshData};
use crate::shader::{Topology, VertexLayout};

/// Up to this size, vertices that differ only in what the layout leaves out are joined: a box needs 8, not 24.
const WELDED_VERTICES: usize = 64;

#[derive(Default)]
pub(super) struct Packed {
    pub floats: Vec<f32>,
    pub indices: Vec<u32>,
}

/// Shader location and number of floats, in the order they are packed.
pub(super) fn attributes(layout: VertexLayout) -> impl Iterator<Item = (u32, usize)> {
    // Instances have the locations from 4 to 11, and 13 is for merged draws, which have no index.
    let location = |attribute| match attribute {
        Attribute::Position => 0,
        Attribute::Color => 1,
        Attribute::Normal => 2,
        Attribute::Uv => 3,
        Attribute::Index => 13,
    };
    let own = layout.attributes.iter().map(move |attribute| (location(attribute), attribute.floats()));
    own.chain(layout.topology.has_extra().then_some((12, 4)))
        .chain([(14, 4), (15, 3)].into_iter().filter(move |_| layout.topology.is_strokes()))
}

pub(super) fn stride(layout: VertexLayout) -> usize {
    attributes(layout).map(|(_, floats)| floats).sum()
}

/// An upper bound, known before any memory is taken.
pub(super) fn largest_buffer_bytes(mesh: &MeshData, layout: VertexLayout) -> u64 {
    let (vertices, indices) = (mesh.vertices.len(), mesh.indices.len());
    let (vertices, indices) = match layout.topology {
        Topology::Triangles => (vertices, indices),
        Topology::TwoSided => (2 * vertices, 2 * indices),
        Topology::Lines => (vertices, 2 * indices),
        Topology::Edges => (indices, 2 * indices),
        Topology::Corners | Topology::Points | Topology::Strokes | Topology::EdgeStrokes => (4 * indices, 6 * indices),
    };
    4 * (indices as u64).max((if layout.unrolled { indices } else { vertices } * stride(layout)) as u64)
}

struct Packer<'a> {
    mesh: &'a MeshData,
    layout: VertexLayout,
    out: &'a mut Packed,
    vertex_count: u32,
}

/// Replaces the contents of `out`.
pub(super) fn pack(gpu: &Gpu, mesh: &MeshData, layout: VertexLayout, out: &mut Packed) {
    out.floats.clear();
    out.indices.clear();
    Packer { mesh, layout, out, vertex_count: 0 }.primitives();
    if layout.has_flat_varyings && !gpu.is_provoked_by_last {
        out.indices
            .chunks_exact_mut(if layout.topology.is_lines() { 2 } else { 3 })
            .for_each(|corners| corners.rotate_right(1));
    }
    let stride = stride(layout);
    if layout.unrolled {
        out.floats =
            out.indices.iter().flat_map(|index| &out.floats[*index as usize * stride..][..stride]).copied().collect();
        out.indices = (0..out.indices.len() as u32).collect();
    } else if out.floats.len() <= WELDED_VERTICES * stride
        && !layout.attributes.has(Attribute::Normal)
        && !layout.attributes.has(Attribute::Uv)
        && !layout.attributes.has(Attribute::Index)
        && !layout.topology.is_strokes()
    {
        weld(out, stride);
    }
}

fn weld(packed: &mut Packed, stride: usize) {
    let (mut moved_to, mut kept) = ([0; WELDED_VERTICES], 0);
    for (from, start) in (0..packed.floats.len()).step_by(stride).enumerate() {
        let vertex = &packed.floats[start..start + stride];
        let twin = packed.floats.chunks_exact(stride).take(kept).position(|other| other == vertex);
        moved_to[from] = twin.unwrap_or(kept) as u32;
        if twin.is_none() {
            packed.floats.copy_within(start..start + stride, kept * stride);
            kept += 1;
        }
    }
    packed.floats.truncate(kept * stride);
    packed.indices.iter_mut().for_each(|index| *index = moved_to[*index as usize]);
}

impl Packer<'_> {
    fn primitives(&mut self) {
        let mesh = self.mesh;
        let facing = |triangle| mesh.face_normal(triangle).normalize_or_zero().as_vec3();
        match self.layout.topology {
            Topology::Triangles => {
                self.all_vertices(0.0);
                self.out.indices.extend(mesh.triangles().as_flattened());
            }
            Topology::TwoSided => {
                self.all_vertices(1.0);
                let near = self.all_vertices(0.0);
                self.out.indices.extend(mesh.triangles().iter().flat_map(|[a, b, c]| [a, c, b]));
                self.out.indices.extend(mesh.triangles().as_flattened().iter().map(|index| near + index));
            }
            Topology::Lines => {
                self.all_vertices(0.0);
                self.out.indices.extend(mesh.segments().flatten());
            }
            Topology::Strokes => segments(mesh).iter().for_each(|segment| self.stroke(segment)),
            Topology::EdgeStrokes => {
                for triangle @ &[a, b, c] in mesh.triangles() {
                    [[a, b], [b, c], [c, a]]
                        .into_iter()
                        .for_each(|ends| self.stroke(&Segment::edge(ends, facing(triangle))));
                }
            }
            Topology::Edges => {
                for triangle in mesh.triangles() {
                    let facing = facing(triangle).extend(0.0);
                    let [a, b, c] = triangle.map(|index| self.vertex(index as usize, facing));
                    self.out.indices.extend([a, b, b, c, c, a]);
                }
            }
            Topology::Corners => {
                for triangle in mesh.triangles() {
                    triangle.iter().for_each(|index| self.point(*index, facing(triangle)));
                }
            }
            Topology::Points => mesh.indices.iter().for_each(|index| self.point(*index, Vec3::ZERO)),
        }
    }

    /// Gives the first one's index.
    fn all_vertices(&mut self, flag: f32) -> u32 {
        let first = self.vertex_count;
        self.out.floats.reserve(self.mesh.vertices.len() * stride(self.layout));
        for index in 0..self.mesh.vertices.len() {
            self.vertex(index, Vec4::W * flag);
        }
        first
    }

    fn point(&mut self, index: u32, facing: Vec3) {
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|corner| self.vertex(index as usize, facing.extend(corner)));
        self.out.indices.extend([a, b, c, c, b, d]);
    }

    fn stroke(&mut self, segment: &Segment) {
        let [a, b, c, d] = [0u8, 1, 2, 3].map(|corner| {
            let [own, other] = [corner / 2, 1 - corner / 2].map(|end| segment.ends[usize::from(end)] as usize);
            let index = self.vertex(own, segment.before.extend(corner.into()));
            self.out.floats.extend(self.mesh.vertices.positions()[other].extend(segment.shape.into()).to_array());
            self.out.floats.extend(segment.after.to_array());
            index
        });
        self.out.indices.extend([a, b, c, c, b, d]);
    }

    fn vertex(&mut self, index: usize, extra: Vec4) -> u32 {
        let floats = &mut self.out.floats;
        for attribute in self.layout.attributes.iter() {
            floats.extend_from_slice(self.mesh.vertices.floats(attribute, index));
        }
        floats.extend(self.layout.attributes.has(Attribute::Index).then(|| f32::from_bits(index as u32)));
        if self.layout.topology.has_extra() {
            floats.extend(extra.to_array());
        }
        self.vertex_count += 1;
        self.vertex_count - 1
    }
}
