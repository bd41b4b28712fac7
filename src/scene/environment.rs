//! Light from all sides, and the lobe that a rough surface gathers it with.

use std::f32::consts::TAU;

use glam::Vec3;

use super::BoundTexture;

/// Each level of a blurred cube is for this share of the roughness of the next. The last is for 1, and so is also the
/// diffuse light. `shaders/shading.wgsl` has the same number.
pub(crate) const ROUGHNESS_RATIO: f32 = 0.62;

#[derive(Debug)]
pub(crate) struct Environment {
    /// Blurred, or a target with mipmaps.
    pub cube: BoundTexture,
    pub intensity: f32,
    /// About +y, in radians.
    pub rotation: f32,
}

/// So many microfacet normals round +z, as dense as GGX has them.
pub(crate) fn facet_normals(roughness: f32, count: u32) -> impl Iterator<Item = Vec3> {
    (0..count).map(move |index| {
        let (share, turn) = ((index as f32 + 0.5) / count as f32, index.reverse_bits() as f32 / 2f32.powi(32));
        let height = ((1.0 - share) / (1.0 + (roughness.powi(4) - 1.0) * share)).sqrt();
        (glam::Vec2::from_angle(turn * TAU) * (1.0 - height * height).max(0.0).sqrt()).extend(height)
    })
}
