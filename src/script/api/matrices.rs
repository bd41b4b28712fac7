//! `SRT` and `Matrix4x4`.

use glam::camera::rh::proj::opengl;
use glam::{Affine3A, DAffine3, Mat4, Quat, Vec3, Vec4};

use super::vectors::spell;
use crate::base::{Diagnostic, Result, bail, widen};
use crate::scene::{Lens, Projection, Srt, Transform, facing};
use crate::script::call::Call;
use crate::script::registry::{Api, same};
use crate::script::signature::{Signature, Type, sig};

/// The signatures of a rotation in both units, with the axis as a vector or as three numbers.
pub(super) fn turning(name: &str) -> Vec<Signature> {
    let of = |name: String| sig!({ name.clone() }(angle: number, axis: Vec3); { name }(angle: number, x: number, y: number, z: number));
    ["deg", "rad"].map(|unit| of(format!("{name}_{unit}"))).concat()
}

/// The first argument in radians, by the unit that the function's name ends in.
pub(super) fn angle(call: &Call) -> Result<f32> {
    let angle: f64 = call.get(0)?;
    // Reduced as a double, so that many turns lose no precision.
    Ok((if call.context.fn_name().ends_with("_deg") {
        (angle % 720.0).to_radians()
    } else {
        angle % (2.0 * std::f64::consts::TAU)
    }) as f32)
}

pub(super) fn rotation(call: &Call) -> Result<Quat> {
    Ok(Quat::from_axis_angle(call.direction(1)?, angle(call)?))
}

/// From the arguments `dir` and `up`.
pub(super) fn orientation(call: &Call, from: usize) -> Result<Quat> {
    facing(call.get(from)?, call.get(from + 1)?)
        .ok_or_else(|| call.blame(from, Diagnostic::new("the direction has no length")))
}

fn numbers(srt: &Srt) -> Vec<f32> {
    [&srt.translation.to_array()[..], &srt.rotation.to_array(), &[srt.scale]].concat()
}

pub(super) fn register(api: &mut Api) {
    register_srt(api);
    api.section("Matrix4x4").function(
        sig!(Matrix4x4(other?: Matrix4x4 | SRT | array) -> Matrix4x4; Matrix4x4(
            m00: number, m01: number, m02: number, m03: number,
            m10: number, m11: number, m12: number, m13: number,
            m20: number, m21: number, m22: number, m23: number,
            m30: number, m31: number, m32: number, m33: number
        ) -> Matrix4x4),
        "The identity, a copy, or 16 numbers row by row.",
        |call| match call.count() {
            16 => Ok(Mat4::from_cols_slice(&(0..16).map(|at| call.get(at)).collect::<Result<Vec<f32>>>()?).transpose()),
            _ => call.get_or(0, Mat4::IDENTITY),
        },
    );
    register_projections(api);
    api.class::<Mat4>()
        .method(sig!(transpose() -> Matrix4x4), "Rows for columns, as a new matrix.", |m, _| Ok(m.transpose()))
        .method(
            sig!(translate(offset: Vec3); translate(x: number, y: number, z: number)),
            "Multiplies a translation on the right, in place.",
            |m, call| {
                *m *= Mat4::from_translation(call.vector(0)?);
                Ok(())
            },
        )
        .method(
            sig!(scale(factor: number | Vec3); scale(x: number, y: number, z: number)),
            "Multiplies a scaling on the right, in place.",
            |m, call| {
                *m *= Mat4::from_scale(super::transforms::factors(call)?);
                Ok(())
            },
        )
        .method(turning("rotate"), "Multiplies a rotation on the right, in place.", |m, call| {
            *m *= Mat4::from_quat(rotation(call)?);
            Ok(())
        })
        .method(
            sig!(
                transformPosition(point: Vec3) -> Vec3;
                transformPosition(x: number, y: number, z: number) -> Vec3
            ),
            "The point, transformed.",
            |m, call| {
                let point = *m * call.vector(0)?.extend(1.0);
                Ok(point.truncate() / point.w)
            },
        )
        .method(
            sig!(
                transformDirection(direction: Vec3) -> Vec3;
                transformDirection(x: number, y: number, z: number) -> Vec3
            ),
            "The direction, without the translation.",
            |m, call| Ok((*m * call.vector(0)?.extend(0.0)).truncate()),
        )
        .method(sig!(inverse() -> Matrix4x4), "The inverse, as a new matrix.", |m, _| {
            if m.determinant() != 0.0 && m.inverse().is_finite() {
                Ok(m.inverse())
            } else {
                bail!("this matrix has no inverse")
            }
        })
        .method(sig!(toSRT() -> SRT), "The nearest SRT.", |m, _| {
            Ok(Transform::from_matrix(DAffine3::from_mat4(m.as_dmat4())).to_srt())
        })
        .method(sig!(toArray() -> array), "The 16 numbers, row by row.", |m, _| {
            Ok(m.transpose().to_cols_array().map(widen).to_vec())
        })
        .method(sig!(clone() -> Matrix4x4), "A copy, as assignment makes.", |m, _| Ok(*m))
        .method(sig!("*"(b: Matrix4x4 | Vec3 | Vec4)), "The product, or a transformed point.", |m, call| {
            if call.is::<Vec4>(0) {
                Ok(rhai::Dynamic::from(*m * call.get::<Vec4>(0)?))
            } else if call.is::<Vec3>(0) {
                Ok(rhai::Dynamic::from((*m * call.get::<Vec3>(0)?.extend(1.0)).truncate()))
            } else {
                Ok(rhai::Dynamic::from(*m * call.get::<Mat4>(0)?))
            }
        })
        .basics(same, |m| spell("Matrix4x4", &m.transpose().to_cols_array()));
}

fn register_projections(api: &mut Api) {
    let usable = |matrix: Mat4| {
        if matrix.is_finite() { Ok(matrix) } else { bail!("the view would have no width, height or depth") }
    };
    api.function(sig!(Matrix4x4::perspective(degrees: number, aspect: number, near: number, far: number) -> Matrix4x4), "As `gluPerspective`, from the full vertical angle. Depth runs from −1 to 1.", move |call| {
let lens = Lens::new(Projection::Vertical(super::cameras::full_angle(call)?), call.checked(2, "a distance above 0", |near: f32| near > 0.0)?, call.get(3)?);
usable(lens.clip_from_view(call.get(1)?))
})
.function(sig!(Matrix4x4::ortho(left: number, right: number, bottom: number, top: number, near: number, far: number) -> Matrix4x4), "As `glOrtho`.", move |call| {
usable(opengl::orthographic(call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?, call.get(4)?, call.get(5)?))
})
.function(sig!(Matrix4x4::lookAt(eye: Vec3, target: Vec3, up?: Vec3) -> Matrix4x4), "As `gluLookAt`: from the world to a camera's frame.", |call| {
let eye: Vec3 = call.get(0)?;
let Some(rotation) = facing(eye - call.get::<Vec3>(1)?, call.get_or(2, Vec3::Y)?) else { bail!("the eye stands at its target, so there is no direction to look in") };
Ok(Mat4::from(Affine3A::from_rotation_translation(rotation, eye).inverse()))
});
}

fn register_srt(api: &mut Api) {
    api.section("SRT").function(
        sig!(
            SRT(position: Vec3, dir: Vec3, up: Vec3, scale?: number) -> SRT;
            SRT(from: SRT, to: SRT, t: number) -> SRT;
            SRT(other?: SRT | array) -> SRT
        ),
        "One scale, a rotation that turns +Z to `dir`, and a translation; a blend of two; or `[x, y, z, qx, qy, qz, qw, scale]`.",
        |call| match call.count() {
            0 | 1 => call.get_or(0, Srt::IDENTITY),
            3 if call.is::<Srt>(0) => Ok(call.get::<Srt>(0)?.blend(&call.get(1)?, call.get(2)?)),
            _ => Ok(Srt { translation: call.get(0)?, rotation: orientation(call, 1)?, scale: call.get_or(3, 1.0)? }),
        },
    );
    api.class::<Srt>()
        .field("Translation", Type::Vec3, "The translation.", |srt| &mut srt.translation)
        .field("Scale", Type::number, "The scale.", |srt| &mut srt.scale)
        .method(sig!(setRotation(dir: Vec3, up: Vec3)), "Turns +Z to `dir` and +Y towards `up`.", |srt, call| {
            srt.rotation = orientation(call, 0)?;
            Ok(())
        })
        .method(sig!(getDirVector() -> Vec3), "Where +Z points.", |srt, _| Ok(srt.rotation * Vec3::Z))
        .method(sig!(getUpVector() -> Vec3), "Where +Y points.", |srt, _| Ok(srt.rotation * Vec3::Y))
        .method(sig!(getRightVector() -> Vec3), "Where +X points.", |srt, _| Ok(srt.rotation * Vec3::X))
        .method(
            sig!(translate(offset: Vec3); translate(x: number, y: number, z: number)),
            "Moves it in the outer frame.",
            |srt, call| {
                srt.translation += call.vector(0)?;
                Ok(())
            },
        )
        .method(
            sig!(translateLocal(offset: Vec3); translateLocal(x: number, y: number, z: number)),
            "Moves it in its own frame.",
            |srt, call| {
                srt.translation = srt.apply(call.vector(0)?);
                Ok(())
            },
        )
        .method(turning("rotateLocal"), "Turns it about one of its own axes.", |srt, call| {
            srt.rotation = (srt.rotation * rotation(call)?).normalize();
            Ok(())
        })
        .method(turning("rotateRel"), "Turns it about an axis of the outer frame.", |srt, call| {
            srt.rotation = (rotation(call)? * srt.rotation).normalize();
            Ok(())
        })
        .method(sig!(inverse() -> SRT), "The inverse, as a new SRT.", |srt, _| {
            if srt.scale == 0.0 { bail!("an SRT with a scale of zero has no inverse") } else { Ok(srt.inverse()) }
        })
        .method(sig!(toArray() -> array), "`[x, y, z, qx, qy, qz, qw, scale]`.", |srt, _| Ok(numbers(srt)))
        .method(sig!(clone() -> SRT), "A copy, as assignment makes.", |srt, _| Ok(*srt))
        .method(sig!("*"(b: SRT | Vec3)), "`b`, then `a`; or a transformed point.", |srt, call| {
            if call.is::<Srt>(0) {
                Ok(rhai::Dynamic::from(srt.after(&call.get(0)?)))
            } else {
                Ok(rhai::Dynamic::from(srt.apply(call.get(0)?)))
            }
        })
        .basics(same, |srt| format!("SRT({:?})", numbers(srt)));
}
