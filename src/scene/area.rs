//! Rectangles of whole pixels, for viewports and scissors.

use glam::{IVec2, Vec2};

/// It may reach beyond its target. Scripts count from the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Area {
    pub min: IVec2,
    pub max: IVec2,
}

impl Area {
    /// Far beyond any target, and still exact as a float.
    const REACH: f32 = (1 << 22) as f32;

    /// Each edge goes to the nearest boundary between pixels.
    pub fn between(min: Vec2, max: Vec2) -> Self {
        let [min, max] =
            [min, max].map(|corner| corner.map(|at| at.round().clamp(-Self::REACH, Self::REACH)).as_ivec2());
        Self { min, max }
    }

    pub fn size(&self) -> Vec2 {
        (self.max - self.min).as_vec2()
    }
}
