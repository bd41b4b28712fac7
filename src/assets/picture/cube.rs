//! The six faces of a cube texture.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use crate::base::{Color, Diagnostic, Floats, Image, Limits, Result};
use crate::scene::CUBE_FACES;

pub(crate) fn cube_of_faces(faces: Vec<Image>) -> Result<Arc<[Image; 6]>> {
    let faces = <[Image; 6]>::try_from(faces).map_err(|faces| {
        Diagnostic::new(format!("a cube has six faces, not {}", faces.len()))
            .hint("give +x, -x, +y, -y, +z and -z; or one equirectangular picture")
    })?;
    let side = faces[0].width();
    match faces.iter().zip(["+x", "-x", "+y", "-y", "+z", "-z"]).find(|(face, _)| face.size() != [side; 2]) {
        Some((face, name)) => Err(Diagnostic::new(format!(
            "a cube's faces are squares of one size, so {name} must be {side}x{side}, not {}x{}",
            face.width(),
            face.height()
        ))),
        None => Ok(Arc::new(faces)),
    }
}

/// From an equirectangular picture, whose middle lies towards +x and whose top is +y.
pub(crate) fn cube_of_panorama(panorama: &Image, limits: &Limits) -> Result<Arc<[Image; 6]>> {
    let side = panorama.width().div_ceil(4).max(panorama.height().div_ceil(2)).max(16);
    limits.check_memory(6 * u64::from(side).pow(2) * if panorama.floats().is_some() { 20 } else { 4 })?;
    Ok(Arc::new(CUBE_FACES.map(|(forward, down)| {
        let texel = |x: u32, y: u32| {
            let place = (Vec2::new(x as f32, y as f32) + 0.5) / side as f32 * 2.0 - 1.0;
            towards(panorama, forward + forward.cross(down) * place.x + down * place.y)
        };
        match panorama.floats() {
            Some(Floats { encoding, .. }) => {
                let values = (0..side).flat_map(|y| (0..side).map(move |x| texel(x, y))).collect();
                Image::from_floats([side; 2], Floats { values, encoding: *encoding })
            }
            None => Image::from_fn(side, side, |x, y| Color(texel(x, y)).to_bytes()),
        }
    })))
}

/// Filtered between four texels.
fn towards(panorama: &Image, direction: Vec3) -> Vec4 {
    let [width, height] = panorama.size().map(i64::from);
    let turn =
        Vec2::new(direction.z.atan2(direction.x) / TAU + 0.5, direction.normalize().y.clamp(-1.0, 1.0).acos() / PI);
    let place = turn * Vec2::new(width as f32, height as f32) - 0.5;
    let (corner, share) = (place.floor().as_i64vec2(), place - place.floor());
    let texel = |x: i64, y: i64| panorama.value((y.clamp(0, height - 1) * width + x.rem_euclid(width)) as usize);
    let row = |y: i64| texel(corner.x, y).lerp(texel(corner.x + 1, y), share.x);
    row(corner.y).lerp(row(corner.y + 1), share.y)
}
