//! A model's animations, as keyframes.

use glam::{Quat, Vec4};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    /// Of the morph targets.
    Weights,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    /// Each key has the slope before it, its value, and the slope after it.
    Cubic,
}

/// How one property of one node changes.
pub(crate) struct Track {
    /// Among its model's.
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// In seconds. There is at least one, and none is less than the one before.
    pub times: Vec<f32>,
    /// The same number for each time.
    pub values: Vec<f32>,
}

pub(crate) struct Clip {
    pub name: String,
    pub tracks: Vec<Track>,
}

impl Clip {
    /// In seconds.
    pub fn duration(&self) -> f32 {
        self.tracks.iter().filter_map(|track| track.times.last().copied()).fold(0.0, f32::max)
    }
}

/// From x, y, z and w, of any length.
pub(crate) fn rotation_of(numbers: &[f32]) -> Quat {
    Quat::from_vec4(Vec4::from_slice(numbers).normalize_or(Vec4::W))
}

impl Track {
    /// It stands still before its first key and after its last.
    pub fn at(&self, time: f32) -> Vec<f32> {
        let parts = if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        let width = self.values.len() / self.times.len() / parts;
        let part = |key: usize, part: usize| &self.values[(key * parts + part) * width..][..width];
        let next = self.times.partition_point(|key| *key <= time);
        let last = next.saturating_sub(1);
        let from = part(last, parts / 2);
        if next == 0 || next == self.times.len() {
            return from.to_vec();
        }
        let (to, span) = (part(next, parts / 2), self.times[next] - self.times[last]);
        let t = (time - self.times[last]) / span;
        match (self.interpolation, self.property) {
            (Interpolation::Step, _) => from.to_vec(),
            (Interpolation::Linear, Property::Rotation) => {
                rotation_of(from).slerp(rotation_of(to), t).to_array().to_vec()
            }
            (Interpolation::Linear, _) => from.iter().zip(to).map(|(from, to)| from + (to - from) * t).collect(),
            (Interpolation::Cubic, _) => {
                let (leaving, arriving, eased) = (part(last, 2), part(next, 0), t * t * (3.0 - 2.0 * t));
                let bend = |at: usize| span * t * (1.0 - t) * ((1.0 - t) * leaving[at] - t * arriving[at]);
                (0..width).map(|at| from[at] + (to[at] - from[at]) * eased + bend(at)).collect()
            }
        }
    }
}
