//! Gradient noise, after Ken Perlin.

use glam::{DVec3, Vec3};

/// Gradient noise is 0 on its lattice, which must not be where a loop over whole numbers looks.
const SHIFT: DVec3 = DVec3::new(0.381_966, 0.618_034, 0.276_393);

/// Smooth, from −1 to 1, with features about 1 apart. Its values are promised for every platform and release.
pub(crate) fn noise(point: DVec3, seed: u64) -> f32 {
    let cell = (point + SHIFT).floor();
    let within = (point + SHIFT - cell).as_vec3();
    let eased = within * within * within * (within * (within * 6.0 - 15.0) + 10.0);
    let from_corner = |corner: u32| {
        let offset = Vec3::from([1, 2, 4].map(|bit| f32::from(corner & bit != 0)));
        gradient(cell + offset.as_dvec3(), seed).dot(within - offset)
            * (offset * eased + (1.0 - offset) * (1.0 - eased)).element_product()
    };
    (0..8).map(from_corner).sum::<f32>().clamp(-1.0, 1.0)
}

/// Towards the middle of one of a cube's twelve edges.
fn gradient(corner: DVec3, seed: u64) -> Vec3 {
    let stir = |hash: u64, coordinate: f64| {
        let mixed = (hash ^ (coordinate as i64).cast_unsigned()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ mixed >> 29
    };
    let hash = corner.to_array().into_iter().chain([0.0]).fold(stir(seed ^ 0x2545_f491_4f6c_dd1d, 0.0), stir) >> 32;
    let mut gradient = [1, 2, 4].map(|bit| if hash & bit == 0 { 1.0 } else { -1.0 });
    gradient[(hash >> 3) as usize % 3] = 0.0;
    gradient.into()
}
