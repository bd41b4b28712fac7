//! The table of how much light from all sides a surface reflects. `shaders/physical.wgsl` says what its channels hold.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{Vec2, Vec3};

use crate::base::{Encoding, Floats, Image};
use crate::scene::facet_normals;

const SIDE: u32 = 24;
const SAMPLES: u32 = 128;

/// The cosine towards the eye grows with u, and the roughness with v.
pub(super) static ALBEDO: LazyLock<Image> = LazyLock::new(|| {
    let share = |index: u32| (index as f32 / (SIDE - 1) as f32).max(0.02);
    let row = |roughness: f32| {
        let facets: Vec<Vec3> = facet_normals(roughness, SAMPLES).collect();
        (0..SIDE).map(share).map(move |cosine| {
            let eye = Vec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
            mirrored(eye, roughness, &facets).extend(sheen(eye, roughness.max(0.07))).extend(1.0)
        })
    };
    Image::from_floats(
        [SIDE; 2],
        Floats { values: (0..SIDE).rev().map(share).flat_map(row).collect(), encoding: Encoding::Numbers },
    )
});

fn mirrored(eye: Vec3, roughness: f32, facets: &[Vec3]) -> Vec2 {
    let alpha2 = roughness.powi(4);
    let masking = |cosine: f32| cosine + (alpha2 + (1.0 - alpha2) * cosine * cosine).sqrt();
    let of_facet = |facet: &Vec3| {
        let (incidence, on_facet) = ((-eye).reflect(*facet).z.max(0.0), eye.dot(*facet).max(0.0));
        let edge = (1.0 - on_facet).powi(5);
        Vec2::new(1.0 - edge, edge) * 4.0 * incidence * on_facet / (facet.z * masking(incidence) * masking(eye.z))
    };
    let shares = facets.iter().map(of_facet).sum::<Vec2>() / facets.len() as f32;
    shares / shares.element_sum().max(1.0)
}

/// Its fibres' normals are drawn as dense as its distribution has them.
fn sheen(eye: Vec3, roughness: f32) -> f32 {
    let of_fibre = |index: u32| {
        let sine = ((index as f32 + 0.5) / 32.0).powf(1.0 / (2.0 + roughness.powi(-2)));
        let fibre = (Vec2::from_angle(index as f32 * 0.618_034 * TAU) * sine).extend((1.0 - sine * sine).sqrt());
        let incidence = (-eye).reflect(fibre).z.max(0.0);
        incidence * eye.dot(fibre).max(0.0) / (fibre.z.max(1e-4) * (incidence + eye.z - incidence * eye.z))
    };
    ((0..32).map(of_fibre).sum::<f32>() / 32.0).min(1.0)
}
