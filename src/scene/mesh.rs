//! Meshes, and the edits that work on a whole mesh.

use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use glam::{Affine3A, DMat3, DVec3, Mat3A, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::{Bounds, OwnAttributes, Reach, Shared, Vertex, Vertices, mirrors, widened};
use crate::base::exceeds_alpha;

/// How a mesh's index list is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DrawMode {
    #[default]
    Triangles,
    Lines,
    LineStrip,
    Points,
}

/// What drawing needs to know about a mesh without reading it again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeshFacts {
    pub bounds: Bounds,
    /// The colour, if all vertices have the same.
    pub single_color: Option<Vec4>,
    pub least_alpha: f32,
    /// Whether some colour is brighter than its alpha, which a premultiplied one cannot be.
    pub exceeds_alpha: bool,
    pub has_normals: bool,
    /// Whether all triangles lie in one plane, so that none can cover another.
    pub planar: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MeshData {
    pub vertices: Vertices,
    pub own: OwnAttributes,
    /// All in range.
    pub indices: Vec<u32>,
    pub mode: DrawMode,
    /// Of lines: the indices of each one's base, where a line may end, and of its tip.
    pub arrowheads: Vec<[u32; 2]>,
    /// It is one of the shapes, whose textures are upright where y is up.
    pub is_ready_made: bool,
    /// All versions of a mesh that changes from frame to frame share this, so that a device can keep one copy up to date.
    pub lineage: Option<Arc<()>>,
    facts: OnceLock<MeshFacts>,
    reach: OnceLock<Reach>,
    solid_corners: OnceLock<Box<[Vec3]>>,
}

/// Turns normals by the inverse transpose, in a way that is defined for flat matrices too, and makes them one long.
pub(crate) fn normal_transform(matrix: Mat3A) -> impl Fn(Vec3) -> Vec3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = widened(matrix);
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * if mirrors(matrix) { -1.0 } else { 1.0 };
    move |normal| (cofactors * normal.as_dvec3()).normalize_or_zero().as_vec3()
}

impl MeshData {
    pub fn new(vertices: impl IntoIterator<Item = Vertex>, indices: Vec<u32>, mode: DrawMode) -> Self {
        Self { vertices: vertices.into_iter().collect(), indices, mode, ..Self::default() }
    }

    /// A mesh that draws its vertices in order.
    pub fn unindexed(vertices: impl IntoIterator<Item = Vertex>, mode: DrawMode) -> Self {
        let mesh = Self::new(vertices, Vec::new(), mode);
        Self { indices: (0..mesh.vertices.len() as u32).collect(), ..mesh }
    }

    pub fn facts(&self) -> &MeshFacts {
        self.facts.get_or_init(|| {
            let colors = || self.vertices.colors().iter().copied();
            let bounds = Bounds::around(self.vertices.positions().iter().copied());
            MeshFacts {
                bounds,
                single_color: colors().next().filter(|first| colors().all(|color| color == *first)),
                least_alpha: colors().fold(1.0, |least, color| color.w.min(least)),
                exceeds_alpha: colors().any(exceeds_alpha),
                has_normals: self.vertices.normals().iter().any(|normal| *normal != Vec3::ZERO),
                planar: self.is_planar(bounds.size().as_dvec3().length() * 1e-5),
            }
        })
    }

    /// Empty unless it is a small convex solid, which covers their whole hull from wherever it is seen.
    pub fn solid_corners(&self) -> &[Vec3] {
        self.solid_corners.get_or_init(|| super::convexity::corners(self).unwrap_or_default().into())
    }

    pub fn reach(&self) -> &Reach {
        self.reach.get_or_init(|| Reach::of(self))
    }

    /// One that draws these of its vertices in order, with all their attributes.
    pub fn picked(&self, indices: &[u32]) -> Self {
        let vertices = indices.iter().map(|index| self.vertices.get(*index as usize));
        Self { own: self.own.picked(indices), ..Self::unindexed(vertices, self.mode) }
    }

    fn is_planar(&self, tolerance: f64) -> bool {
        let plane = self.triangles().iter().find_map(|triangle| {
            Some((self.face_normal(triangle).try_normalize()?, self.vertices.positions()[triangle[0] as usize]))
        });
        plane.is_none_or(|(normal, point)| {
            self.vertices
                .positions()
                .iter()
                .all(|position| normal.dot((*position - point).as_dvec3()).abs() <= tolerance)
        })
    }

    /// Empty unless the mesh is drawn as triangles.
    pub fn triangles(&self) -> &[[u32; 3]] {
        if self.mode == DrawMode::Triangles { self.indices.as_chunks().0 } else { &[] }
    }

    /// Empty unless the mesh is drawn as lines.
    pub fn segments(&self) -> impl Iterator<Item = [u32; 2]> {
        let indices = if matches!(self.mode, DrawMode::Lines | DrawMode::LineStrip) { &self.indices[..] } else { &[] };
        indices.array_windows().step_by(if self.mode == DrawMode::LineStrip { 1 } else { 2 }).copied()
    }

    pub fn corners(&self, triangle: &[u32; 3]) -> [Vec3; 3] {
        triangle.map(|index| self.vertices.positions()[index as usize])
    }

    /// As long as twice the triangle's area, which for a tiny or a huge one takes double precision.
    pub fn face_normal(&self, triangle: &[u32; 3]) -> DVec3 {
        let [a, b, c] = self.corners(triangle).map(Vec3::as_dvec3);
        (b - a).cross(c - a)
    }

    pub fn primitive_count(&self) -> usize {
        match self.mode {
            DrawMode::Triangles => self.indices.len() / 3,
            DrawMode::Lines => self.indices.len() / 2 + self.arrowheads.len(),
            DrawMode::LineStrip => self.indices.len().saturating_sub(1),
            DrawMode::Points => self.indices.len(),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.vertices
            .iter()
            .all(|v| v.position.is_finite() && v.normal.is_finite() && v.uv.is_finite() && v.color.is_finite())
    }

    /// Moves the vertices, and keeps the outside outside if `transform` mirrors.
    pub fn transform(&mut self, transform: &Affine3A) {
        let turn = normal_transform(transform.matrix3);
        self.vertices.update(|vertex, _| {
            vertex.position = transform.transform_point3(vertex.position);
            vertex.normal = turn(vertex.normal);
        });
        self.own.turn_tangents(transform.matrix3);
        if mirrors(transform.matrix3) {
            self.reverse_winding();
        }
    }

    pub fn append(&mut self, other: &Self) {
        let base = self.vertices.len() as u32;
        self.vertices.extend(other.vertices.iter());
        self.own.append(base as usize, &other.own);
        self.indices.extend(other.indices.iter().map(|index| index + base));
    }

    /// Turns a line strip into separate lines, so that another mesh can follow it.
    pub fn split_strip(&mut self) {
        if self.mode == DrawMode::LineStrip {
            self.indices = self.indices.windows(2).flatten().copied().collect();
            self.mode = DrawMode::Lines;
        }
    }

    pub fn reverse_winding(&mut self) {
        if self.mode == DrawMode::Triangles {
            self.indices.as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
    }

    /// Averages the faces around each vertex, weighted by their angle there so that triangulation does not show.
    pub fn calculate_normals(&mut self) {
        let mut sums = vec![DVec3::ZERO; self.vertices.len()];
        for triangle in self.triangles() {
            let Some(normal) = self.face_normal(triangle).try_normalize() else { continue };
            let corners = self.corners(triangle).map(Vec3::as_dvec3);
            for (i, index) in triangle.iter().enumerate() {
                let [a, b] = [1, 2].map(|step| (corners[(i + step) % 3] - corners[i]).normalize_or_zero());
                sums[*index as usize] += normal * a.dot(b).clamp(-1.0, 1.0).acos();
            }
        }
        self.vertices.update(|vertex, index| vertex.normal = sums[index].normalize_or_zero().as_vec3());
    }

    pub fn eliminate_duplicate_vertices(&mut self) {
        let (mut unique, mut own) = (Vertices::default(), OwnAttributes::default());
        let mut seen = FxHashMap::<([u32; 12], Vec<u32>), u32>::default();
        let place = |(index, vertex): (usize, Vertex)| {
            // Adding zero turns −0 into +0, so that equal numbers have equal bits.
            let bits = |number: f32| (number + 0.0).to_bits();
            let rest = self.own.of_vertex(index).flat_map(|(_, value)| value.to_array().map(bits)).collect();
            *seen.entry((bytemuck::cast::<Vertex, [f32; 12]>(vertex).map(bits), rest)).or_insert_with(|| {
                self.own.of_vertex(index).for_each(|(name, value)| own.extend(name, unique.len(), [value]));
                unique.push(vertex);
                unique.len() as u32 - 1
            })
        };
        let moved_to: Vec<u32> = self.vertices.iter().enumerate().map(place).collect();
        self.indices.iter_mut().for_each(|index| *index = moved_to[*index as usize]);
        (self.vertices, self.own) = (unique, own);
    }

    pub fn eliminate_triangles_behind(&mut self, point: Vec3, normal: Vec3) {
        if self.mode == DrawMode::Triangles {
            let in_front = |triangle: &&[u32; 3]| self.corners(triangle).iter().all(|p| normal.dot(*p - point) >= 0.0);
            self.indices = self.triangles().iter().filter(in_front).flatten().copied().collect();
        }
    }
}

/// A shared handle to geometry, made by a [`MeshBuilder`](super::MeshBuilder).
#[derive(Clone, Debug)]
pub struct Mesh(Rc<Shared<Arc<MeshData>>>);

impl Mesh {
    pub(crate) fn new(data: impl Into<Arc<MeshData>>) -> Self {
        Self(Rc::new(Shared::new(data.into())))
    }

    /// The geometry as it is now. Later edits leave it alone, so its address identifies its content.
    pub(crate) fn data(&self) -> Arc<MeshData> {
        self.0.borrow().clone()
    }

    pub(crate) fn edit(&self, change: impl FnOnce(&mut MeshData)) {
        let mut shared = self.0.borrow_mut();
        let data = Arc::make_mut(&mut shared);
        change(data);
        (data.facts, data.reach, data.solid_corners) = Default::default();
    }

    /// One that can be edited on its own.
    pub(crate) fn duplicate(&self) -> Self {
        let copy = Self::new(self.data());
        if self.0.borrow().lineage.is_some() {
            copy.edit(|data| data.lineage = None);
        }
        copy
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.0.borrow().vertices.len()
    }

    /// The number of triangles, lines or points.
    pub fn primitive_count(&self) -> usize {
        self.0.borrow().primitive_count()
    }
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}
