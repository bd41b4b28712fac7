//! What ties the nodes of a loaded model together: its animations, skins, cameras and lamps.

use std::sync::Arc;

use glam::{Mat3A, Vec3};

use super::{Clip, Deformer, Lens, Node, NodeData, Property, Track, Transform, WeakNode, rotation_of};
use crate::base::Result;

#[derive(Clone)]
pub(crate) enum Rigging {
    /// On a model's top node.
    Model(Rig),
    /// On one that draws.
    Part(Deformer),
}

/// What all copies of a model share.
#[derive(Default)]
pub(crate) struct Repertoire {
    pub clips: Vec<Clip>,
    /// For each node, how it stands and its morph weights while nothing moves it.
    pub rest: Vec<(Transform, Vec<f32>)>,
    /// Each with its node and its name.
    pub cameras: Vec<(usize, String, Lens)>,
    pub variants: Vec<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Playback {
    pub clip: usize,
    /// The scene's time at its start.
    pub start: f64,
    pub speed: f64,
    pub loops: bool,
}

#[derive(Clone)]
pub(crate) struct Rig {
    pub repertoire: Arc<Repertoire>,
    pub nodes: Vec<WeakNode>,
    /// They light the model's physical materials.
    pub lamps: Vec<WeakNode>,
    pub playing: Option<Playback>,
}

impl Rigging {
    pub(super) fn links(&mut self) -> Vec<&mut WeakNode> {
        match self {
            Self::Model(rig) => rig.nodes.iter_mut().chain(&mut rig.lamps).collect(),
            Self::Part(deformer) => deformer.joints.iter_mut().map(|(joint, _)| joint).collect(),
        }
    }
}

impl NodeData {
    pub fn rig(&self) -> Option<&Rig> {
        if let Some(Rigging::Model(rig)) = self.rigging.as_deref() { Some(rig) } else { None }
    }

    pub fn deformer(&self) -> Option<&Deformer> {
        if let Some(Rigging::Part(deformer)) = self.rigging.as_deref() { Some(deformer) } else { None }
    }
}

fn set_weights(node: &Node, weights: &[f32]) {
    for part in node.data().children() {
        if let Some(Rigging::Part(deformer)) = part.data_mut().rigging.as_deref_mut() {
            deformer.weights.iter_mut().zip(weights).for_each(|(own, weight)| *own = *weight);
        }
    }
}

impl Rig {
    fn moved_by(&self, clip: usize) -> impl Iterator<Item = (&Track, Node)> {
        self.repertoire.clips[clip].tracks.iter().filter_map(|track| Some((track, self.nodes[track.node].upgrade()?)))
    }

    /// Leaves alone what the clip does not move.
    pub fn pose(&self, clip: usize, time: f32) -> Result<()> {
        self.moved_by(clip).try_for_each(|(track, node)| {
            let value = track.at(time);
            node.edit_transform(|transform| match track.property {
                Property::Translation => transform.translation = Vec3::from_slice(&value).as_dvec3(),
                Property::Rotation => transform.rotation = rotation_of(&value),
                Property::Scale => transform.stretch = Mat3A::from_diagonal(Vec3::from_slice(&value)),
                Property::Weights => set_weights(&node, &value),
            })
        })
    }

    /// Takes back what the clip has moved.
    pub fn rest(&self, clip: usize) -> Result<()> {
        self.moved_by(clip).try_for_each(|(track, node)| {
            let (transform, weights) = &self.repertoire.rest[track.node];
            set_weights(&node, weights);
            node.edit_transform(|own| *own = *transform)
        })
    }

    /// Poses it as what is playing has it at the scene's `time`.
    pub fn advance(&self, time: f64) -> Result<()> {
        let Some(Playback { clip, start, speed, loops }) = self.playing else { return Ok(()) };
        let duration = f64::from(self.repertoire.clips[clip].duration());
        let own = (time - start) * speed + if speed < 0.0 { duration } else { 0.0 };
        let wraps = loops && duration > 0.0 && time != start;
        self.pose(clip, if wraps { own.rem_euclid(duration) } else { own } as f32)
    }
}
