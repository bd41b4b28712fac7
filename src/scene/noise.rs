//! Gradient noise, after Ken Perlin.

use glam::{DVec3, Vec3};

/// Smooth, between about −1 and 1, with features about 1 apart. It is 0 where all coordinates are whole.
pub(crate) fn noise(point: DVec3) -> f32 {
    let (cell, within) = (point.floor(), (point - point.floor()).as_vec3());
    let eased = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let from_corner = |corner: u32| {
        let offset = Vec3::from([1, 2, 4].map(|bit| f32::from(corner & bit != 0)));
        gradient(cell + offset.as_dvec3()).dot(within - offset)
            * (offset * eased + (1.0 - offset) * (1.0 - eased)).element_product()
    };
    (0..8).map(from_corner).sum()
}

/// Towards the middle of one of a cube's twelve edges.
fn gradient(corner: DVec3) -> Vec3 {
    let stir = |hash: u64, coordinate: f64| {
        let mixed = (hash ^ (coordinate as i64).cast_unsigned()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ mixed >> 29
    };
    let hash = corner.to_array().into_iter().chain([0.0]).fold(0x2545_f491_4f6c_dd1d, stir) >> 32;
    let mut gradient = [1, 2, 4].map(|bit| if hash & bit == 0 { 1.0 } else { -1.0 });
    gradient[(hash >> 3) as usize % 3] = 0.0;
    gradient.into()
}
