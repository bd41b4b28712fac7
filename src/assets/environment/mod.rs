//! Light from all sides, blurred beforehand for each roughness. That is done here, where a software driver would take
//! longer to compile the shaders for it.

mod studio;

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

pub(crate) use self::studio::studio;
use crate::base::{Encoding, Floats, Image};
use crate::scene::{CUBE_FACES, ROUGHNESS_RATIO, facet_normals};

const SMALLEST_SIDE: usize = 8;
/// The sharpest level's side lies between these.
const SIDES: [usize; 2] = [128, 512];
/// Levels up to this side add up all of the sphere. Larger ones take samples.
const SUMMED_SIDE: usize = 16;
/// Half floats hold no more.
const BRIGHTEST: f32 = 6e4;

/// Six faces of light, row by row.
struct Cube {
    side: usize,
    texels: Vec<Vec3>,
}

/// Towards each texel, up to the cube.
fn directions(side: usize) -> impl Iterator<Item = Vec3> {
    let along = move |index: usize| (index as f32 + 0.5) / side as f32 * 2.0 - 1.0;
    let of_face = move |(forward, down): (Vec3, Vec3)| {
        (0..side * side).map(move |at| forward + forward.cross(down) * along(at % side) + down * along(at / side))
    };
    CUBE_FACES.into_iter().flat_map(of_face)
}

impl Cube {
    fn from_fn(side: usize, light: impl Fn(Vec3) -> Vec3) -> Self {
        Self { side, texels: directions(side).map(|direction| light(direction.normalize())).collect() }
    }

    fn halved(&self) -> Self {
        let side = self.side / 2;
        let average = |at: usize| {
            let first = 2 * (at / side * self.side + at % side);
            [0, 1, self.side, self.side + 1].iter().map(|step| self.texels[first + step]).sum::<Vec3>() / 4.0
        };
        Self { side, texels: (0..6 * side * side).map(average).collect() }
    }

    /// Filtered within one face.
    fn towards(&self, direction: Vec3) -> Vec3 {
        let axis = direction.abs().max_position();
        let face = 2 * axis + usize::from(direction[axis] < 0.0);
        let (forward, down) = CUBE_FACES[face];
        let on_face = Vec2::new(direction.dot(forward.cross(down)), direction.dot(down)) / direction[axis].abs();
        let place =
            ((on_face + 1.0) * 0.5 * self.side as f32 - 0.5).clamp(Vec2::ZERO, Vec2::splat(self.side as f32 - 1.0));
        let (x, y) = (place.x as usize, place.y as usize);
        let row = |y: usize| {
            let row = &self.texels[(face * self.side + y.min(self.side - 1)) * self.side..];
            row[x].lerp(row[(x + 1).min(self.side - 1)], place.x - x as f32)
        };
        row(y).lerp(row(y + 1), place.y - y as f32)
    }

    fn faces(&self) -> impl Iterator<Item = Image> {
        self.texels.chunks(self.side * self.side).map(|face| {
            let values = face.iter().map(|light| light.extend(1.0)).collect();
            Image::from_floats([self.side as u32; 2], Floats { values, encoding: Encoding::Light })
        })
    }
}

/// GGX, for a facet whose normal has this squared cosine.
fn density(roughness: f32, cosine2: f32) -> f32 {
    let alpha2 = roughness.powi(4);
    alpha2 / (PI * (cosine2 * (alpha2 - 1.0) + 1.0).powi(2))
}

fn summed(source: &Cube, side: usize, roughness: f32) -> Cube {
    // With the share of the sphere that each covers.
    let weighted =
        |(direction, light): (Vec3, &Vec3)| (direction.normalize(), light.extend(1.0) / direction.length().powi(3));
    let texels: Vec<_> = directions(source.side).zip(&source.texels).map(weighted).collect();
    Cube::from_fn(side, |normal| {
        let seen =
            texels.iter().map(|(direction, light)| (direction.dot(normal), light)).filter(|(cosine, _)| *cosine > 0.0);
        let sum: Vec4 = seen.map(|(cosine, light)| light * (cosine * density(roughness, (1.0 + cosine) / 2.0))).sum();
        sum.truncate() / sum.w
    })
}

/// Each sample reads the level whose texels cover as much as it stands for, so that a sun leaves no specks.
fn sampled(pyramid: &[Cube], side: usize, roughness: f32) -> Cube {
    let count = (2048 / side as u32).clamp(8, 64);
    let sample = |facet: Vec3| {
        let angle = (4.0 / (count as f32 * density(roughness, facet.z * facet.z))).sqrt();
        let source = pyramid.iter().find(|level| 2.0 / level.side as f32 >= angle * 0.75).or(pyramid.last())?;
        Some((Vec3::NEG_Z.reflect(facet), source)).filter(|(direction, _)| direction.z > 0.0)
    };
    let samples: Vec<_> = facet_normals(roughness, count).filter_map(sample).collect();
    let weight: f32 = samples.iter().map(|(direction, _)| direction.z).sum();
    Cube::from_fn(side, |normal| {
        let (across, along) = normal.any_orthonormal_pair();
        let light = |(direction, source): &(Vec3, &Cube)| {
            source.towards(across * direction.x + along * direction.y + normal * direction.z) * direction.z
        };
        samples.iter().map(light).sum::<Vec3>() / weight
    })
}

fn levels_of(sharp: Cube) -> Arc<[Image]> {
    let pyramid: Vec<_> =
        std::iter::successors(Some(sharp), |level| (level.side > SMALLEST_SIDE / 2).then(|| level.halved())).collect();
    let coarse = pyramid.iter().find(|level| level.side <= SUMMED_SIDE).unwrap_or(&pyramid[0]);
    let blurred = pyramid[1..].iter().map(|level| level.side).filter(|side| *side >= SMALLEST_SIDE).map(|side| {
        let roughness = ROUGHNESS_RATIO.powi((side / SMALLEST_SIDE).ilog2() as i32);
        if side <= SUMMED_SIDE { summed(coarse, side, roughness) } else { sampled(&pyramid, side, roughness) }
    });
    pyramid[0].faces().chain(blurred.flat_map(|level| Vec::from_iter(level.faces()))).collect()
}

/// The faces for `Texels::Blurred`.
pub(crate) fn blurred(faces: &[Image; 6]) -> Arc<[Image]> {
    let light = |face: &Image, at| {
        face.encoding().convert(face.value(at), Encoding::Light).truncate().clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST))
    };
    let texels = faces.iter().flat_map(|face| (0..face.pixels().len()).map(move |at| light(face, at))).collect();
    let given = Cube { side: faces[0].width() as usize, texels };
    let side = given.side.next_power_of_two().max(SIDES[0]);
    let mut sharp = if side == given.side { given } else { Cube::from_fn(side, |direction| given.towards(direction)) };
    while sharp.side > SIDES[1] {
        sharp = sharp.halved();
    }
    levels_of(sharp)
}

/// The same for one colour all round.
pub(crate) fn uniform(light: Vec3) -> Arc<[Image]> {
    Cube::from_fn(1, |_| light.clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST))).faces().collect()
}
