//! The built-in environment: a grey room with soft boxes.

use std::sync::{Arc, LazyLock};

use glam::{FloatExt, Vec2, Vec3, vec2, vec3};

use super::{Cube, SIDES, levels_of};
use crate::base::Image;

/// Where each hangs, the tangents of half its width and height, and its light. The default camera stands at +z, a
/// little to the right.
const SOFT_BOXES: [(Vec3, Vec2, Vec3); 4] = [
    // The key, the fill, the rim, and one overhead.
    (vec3(-0.45, 0.65, 0.75), vec2(0.34, 0.27), vec3(7.0, 6.8, 6.5)),
    (vec3(0.95, 0.2, 0.25), vec2(0.16, 0.42), vec3(2.0, 2.1, 2.25)),
    (vec3(-0.5, 0.35, -0.85), vec2(0.13, 0.45), vec3(6.0, 6.1, 6.4)),
    (vec3(0.2, 1.0, -0.2), vec2(0.45, 0.16), vec3(3.5, 3.5, 3.5)),
];

fn light(direction: Vec3) -> Vec3 {
    let eased = |from: f32, to: f32, value: f32| {
        let share = f32::inverse_lerp(from, to, value).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share)
    };
    let (floor, walls) =
        (0.16.lerp(0.32, eased(0.1, 0.8, -direction.y)), 0.58.lerp(0.34, eased(0.0, 0.9, direction.y)));
    let of_box = |(centre, half, light): (Vec3, Vec2, Vec3)| {
        let centre = centre.normalize();
        let across = centre.cross(Vec3::Y).normalize();
        let place = vec2(direction.dot(across), direction.dot(centre.cross(across))) / direction.dot(centre).max(1e-6);
        let outside = (place.abs() - half + 0.06).max(Vec2::ZERO).length() - 0.06;
        light * eased(0.035, -0.035, outside) * (1.0 - 0.2 * (place / half).length_squared().min(2.0))
    };
    SOFT_BOXES.map(of_box).iter().sum::<Vec3>() + floor.lerp(walls, eased(-0.12, 0.06, direction.y))
}

/// The faces for `Texels::Blurred`.
pub(crate) fn studio() -> Arc<[Image]> {
    static LEVELS: LazyLock<Arc<[Image]>> = LazyLock::new(|| levels_of(Cube::from_fn(SIDES[0], light)));
    LEVELS.clone()
}
