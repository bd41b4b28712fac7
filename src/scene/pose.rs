//! Meshes that joints and morph targets bend. The device does that; here is what the host must know of the result.

use std::sync::{Arc, OnceLock};

use glam::{Affine3A, DAffine3, Mat3A, Vec3, Vec4};

use super::{Bounds, MeshData, WeakNode, inverse, narrowed, normal_transform};

/// The names of the attributes that hold each set of four joints, and their weights.
pub(crate) fn influence_names(set: usize) -> [String; 2] {
    [format!("joints{set}"), format!("weights{set}")]
}

/// Those that hold what a morph target adds to the position, and to the normal.
pub(crate) fn target_names(target: usize) -> [String; 2] {
    [format!("morph{target}"), format!("morphNormal{target}")]
}

/// What bends a node's mesh.
#[derive(Clone)]
pub(crate) struct Deformer {
    /// Each with the way from the mesh to the joint's frame.
    pub joints: Vec<(WeakNode, DAffine3)>,
    /// One for each morph target.
    pub weights: Vec<f32>,
}

/// A deformer at one moment.
#[derive(Debug)]
pub(crate) struct Pose {
    /// Within the mesh's own frame.
    pub joints: Vec<Affine3A>,
    pub weights: Vec<f32>,
    /// It holds the bent mesh, and may be a little larger.
    pub bounds: Bounds,
    bent: OnceLock<Arc<MeshData>>,
}

/// What bounds a mesh in any pose.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    pub influence_sets: usize,
    /// Of the vertices that each joint moves.
    joints: Vec<Bounds>,
    /// Of each target's offsets.
    targets: Vec<Bounds>,
}

/// The columns of each set.
fn influence_columns(mesh: &MeshData) -> Vec<[&[Vec4]; 2]> {
    let columns = |set| {
        let [joints, weights] = influence_names(set).map(|name| mesh.own.find(&name));
        Some([joints?, weights?])
    };
    (0..).map_while(columns).collect()
}

/// The joints that move a vertex, each with its weight.
fn influences<'a>(columns: &'a [[&[Vec4]; 2]], vertex: usize) -> impl Iterator<Item = (usize, f32)> + 'a {
    let of_set = move |set: &[&[Vec4]; 2]| {
        let [joints, weights] = set.map(|column| column.get(vertex).unwrap_or(&super::UNSET_ATTRIBUTE).to_array());
        joints.map(|joint| joint as usize).into_iter().zip(weights)
    };
    columns.iter().flat_map(of_set).filter(|(_, weight)| *weight != 0.0)
}

impl Reach {
    pub fn joint_count(&self) -> usize {
        self.joints.len()
    }

    pub(super) fn of(mesh: &MeshData) -> Self {
        let (columns, mut joints) = (influence_columns(mesh), Vec::new());
        for (vertex, position) in mesh.vertices.positions().iter().enumerate() {
            for (joint, _) in influences(&columns, vertex) {
                let joint = joint.min(u16::MAX.into());
                joints.resize(joints.len().max(joint + 1), Bounds::EMPTY);
                joints[joint] = joints[joint].union(Bounds::point(*position));
            }
        }
        let offsets = (0..).map_while(|target| mesh.own.find(&target_names(target)[0]));
        let targets =
            offsets.map(|offsets| Bounds::around(offsets.iter().map(|offset| offset.truncate()).chain([Vec3::ZERO])));
        Self { influence_sets: columns.len(), joints, targets: targets.collect() }
    }
}

impl Deformer {
    /// `world` is that of the node, whose own transformation a skin ignores.
    pub fn pose(&self, mesh: &MeshData, world: DAffine3) -> Pose {
        let own_from_world = inverse(world).unwrap_or(DAffine3::ZERO);
        let placed = |(joint, joint_from_mesh): &(WeakNode, DAffine3)| {
            joint
                .upgrade()
                .map_or(Affine3A::IDENTITY, |joint| narrowed(own_from_world * joint.world_matrix() * *joint_from_mesh))
        };
        Pose::new(mesh, self.joints.iter().map(placed).collect(), self.weights.clone())
    }
}

impl Pose {
    pub fn new(mesh: &MeshData, mut joints: Vec<Affine3A>, mut weights: Vec<f32>) -> Self {
        let reach = mesh.reach();
        joints.truncate(reach.joints.len());
        weights.truncate(reach.targets.len());
        let morphed = |bounds: Bounds| {
            reach.targets.iter().zip(&weights).fold(bounds, |sum, (offsets, weight)| {
                let (a, b) = (offsets.min * *weight, offsets.max * *weight);
                Bounds { min: sum.min + a.min(b), max: sum.max + a.max(b) }
            })
        };
        let moved =
            |(joint, bounds): (usize, &Bounds)| morphed(*bounds).transformed(&joints[joint.min(joints.len() - 1)]);
        let bounds = match joints.is_empty() {
            true => morphed(mesh.facts().bounds),
            false => reach.joints.iter().enumerate().map(moved).fold(Bounds::EMPTY, Bounds::union),
        };
        Self { joints, weights, bounds, bent: OnceLock::new() }
    }

    /// As `shaders/shading.wgsl` bends it. `mesh` is the one that the pose was made for.
    pub fn bent(&self, mesh: &MeshData) -> &Arc<MeshData> {
        self.bent.get_or_init(|| {
            let (mut bent, columns) =
                (MeshData::new(mesh.vertices.iter(), mesh.indices.clone(), mesh.mode), influence_columns(mesh));
            for (target, weight) in self.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                let offsets = target_names(target).map(|name| mesh.own.find(&name).unwrap_or_default());
                bent.vertices.update(|vertex, index| {
                    let [shift, turn] = offsets
                        .map(|column| column.get(index).map_or(Vec3::ZERO, |offset| offset.truncate() * *weight));
                    (vertex.position, vertex.normal) = (vertex.position + shift, vertex.normal + turn);
                });
            }
            if let Some(last) = self.joints.last() {
                bent.vertices.update(|vertex, index| {
                    let (mut linear, mut position) = (Mat3A::ZERO, Vec3::ZERO);
                    for (joint, weight) in influences(&columns, index) {
                        let joint = self.joints.get(joint).unwrap_or(last);
                        linear += joint.matrix3 * weight;
                        position += joint.transform_point3(vertex.position) * weight;
                    }
                    (vertex.position, vertex.normal) = (position, normal_transform(linear)(vertex.normal));
                });
            }
            Arc::new(bent)
        })
    }
}
