//! Poses over time, for cameras and other nodes to follow.

use super::Srt;

#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// In order of time.
    waypoints: Vec<(f32, Srt)>,
    pub looping: bool,
}

impl Path {
    pub fn new() -> Self {
        Self { waypoints: Vec::new(), looping: true }
    }

    /// Replaces a waypoint at the same time.
    pub fn insert(&mut self, time: f32, pose: Srt) {
        let at = self.waypoints.partition_point(|(earlier, _)| *earlier < time);
        match self.waypoints.get_mut(at) {
            Some(waypoint) if waypoint.0 == time => waypoint.1 = pose,
            _ => self.waypoints.insert(at, (time, pose)),
        }
    }

    pub fn waypoints(&self) -> &[(f32, Srt)] {
        &self.waypoints
    }

    pub fn max_time(&self) -> f32 {
        self.waypoints.last().map_or(0.0, |(time, _)| *time)
    }

    pub fn pose_at(&self, time: f32) -> Option<Srt> {
        let end = self.max_time();
        let time = if self.looping && end > 0.0 && !(0.0..=end).contains(&time) { time.rem_euclid(end) } else { time };
        let next = self.waypoints.partition_point(|(earlier, _)| *earlier <= time);
        match (self.waypoints[..next].last(), self.waypoints.get(next)) {
            (Some((start, from)), Some((end, to))) => Some(from.blend(to, (time - start) / (end - start))),
            (only, other) => only.or(other).map(|(_, pose)| *pose),
        }
    }
}
