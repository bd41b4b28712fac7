//! A node's pose relative to its parent.

use glam::{Affine3A, Mat3, Mat3A, Quat, Vec3};

/// Stretch, then rotate, then translate. The stretch is a whole matrix, so that any affine map is held without loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub translation: Vec3,
    pub rotation: Quat,
    pub stretch: Mat3A,
}

impl Transform {
    pub const IDENTITY: Self = Self { translation: Vec3::ZERO, rotation: Quat::IDENTITY, stretch: Mat3A::IDENTITY };

    pub fn from_matrix(matrix: Affine3A) -> Self {
        let rotation = facing(matrix.matrix3.z_axis.into(), matrix.matrix3.y_axis.into()).unwrap_or(Quat::IDENTITY);
        let stretch = Mat3A::from_quat(rotation).transpose() * matrix.matrix3;
        Self { translation: matrix.translation.into(), rotation, stretch }
    }

    pub fn matrix(&self) -> Affine3A {
        let matrix3 =
            if self.rotation == Quat::IDENTITY { self.stretch } else { Mat3A::from_quat(self.rotation) * self.stretch };
        Affine3A { matrix3, translation: self.translation.into() }
    }

    pub fn scale(&self) -> Vec3 {
        Vec3::new(self.stretch.x_axis.x, self.stretch.y_axis.y, self.stretch.z_axis.z)
    }

    pub fn rotate_local(&mut self, rotation: Quat) {
        self.rotation = (self.rotation * rotation).normalize();
    }

    pub fn rotate_relative(&mut self, rotation: Quat) {
        self.rotation = (rotation * self.rotation).normalize();
    }

    /// The nearest pose with one scale for all axes.
    pub fn to_srt(self) -> Srt {
        Srt { translation: self.translation, rotation: self.rotation, scale: self.stretch.y_axis.length() }
    }
}

/// The rotation that turns +Z to `direction` and +Y towards `up`; none if `direction` is zero.
pub(crate) fn facing(direction: Vec3, up: Vec3) -> Option<Quat> {
    let z = direction.try_normalize()?;
    let across = [up.normalize_or_zero(), Vec3::NEG_Z * z.y.signum(), Vec3::Y].map(|up| up.cross(z));
    let x = across.into_iter().find(|x| x.length_squared() > 1e-10)?.normalize();
    Some(Quat::from_mat3(&Mat3::from_cols(x, z.cross(x), z)).normalize())
}

/// A uniform scale, a rotation and a translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Srt {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: f32,
}

impl Srt {
    pub const IDENTITY: Self = Self { translation: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 };

    pub fn to_transform(self) -> Transform {
        Transform { translation: self.translation, rotation: self.rotation, stretch: Mat3A::IDENTITY * self.scale }
    }

    pub fn apply(&self, point: Vec3) -> Vec3 {
        self.rotation * point * self.scale + self.translation
    }

    /// `other`, then `self`.
    pub fn after(&self, other: &Self) -> Self {
        let rotation = (self.rotation * other.rotation).normalize();
        Self { translation: self.apply(other.translation), rotation, scale: self.scale * other.scale }
    }

    pub fn inverse(&self) -> Self {
        let (rotation, scale) = (self.rotation.inverse(), self.scale.recip());
        Self { translation: rotation * -self.translation * scale, rotation, scale }
    }

    /// Blends every part linearly, the rotation as a matrix that is then made orthonormal again.
    pub fn blend(&self, other: &Self, t: f32) -> Self {
        let axis = |axis: Vec3| (self.rotation * axis).lerp(other.rotation * axis, t);
        let (direction, up) = (axis(Vec3::Z), axis(Vec3::Y));
        // Halfway through a half turn the blended axes vanish.
        let usable = direction.cross(up).length_squared() > 1e-10;
        Self {
            translation: self.translation.lerp(other.translation, t),
            rotation: facing(direction, up)
                .filter(|_| usable)
                .unwrap_or_else(|| self.rotation.slerp(other.rotation, t)),
            scale: self.scale + (other.scale - self.scale) * t,
        }
    }
}
