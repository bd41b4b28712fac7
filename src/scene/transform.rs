//! A node's pose relative to its parent.

use glam::{Affine3A, DAffine3, DMat3, DVec3, Mat3, Mat3A, Quat, Vec3};

/// Stretch, then rotate, then translate. The stretch is a whole matrix, so that any affine map is held without loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    /// In double precision, because a map's coordinates run to millions of metres.
    pub translation: DVec3,
    pub rotation: Quat,
    pub stretch: Mat3A,
}

impl Transform {
    pub const IDENTITY: Self = Self { translation: DVec3::ZERO, rotation: Quat::IDENTITY, stretch: Mat3A::IDENTITY };

    pub fn from_matrix(matrix: DAffine3) -> Self {
        let linear = narrowed(matrix).matrix3;
        let rotation = facing(linear.z_axis.into(), linear.y_axis.into()).unwrap_or(Quat::IDENTITY);
        Self { translation: matrix.translation, rotation, stretch: Mat3A::from_quat(rotation).transpose() * linear }
    }

    pub fn matrix(&self) -> DAffine3 {
        let linear =
            if self.rotation == Quat::IDENTITY { self.stretch } else { Mat3A::from_quat(self.rotation) * self.stretch };
        DAffine3 { matrix3: widened(linear), translation: self.translation }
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
        Srt { translation: self.translation.as_vec3(), rotation: self.rotation, scale: self.stretch.y_axis.length() }
    }
}

pub(crate) fn narrowed(matrix: DAffine3) -> Affine3A {
    Affine3A::from_mat3_translation(matrix.matrix3.as_mat3(), matrix.translation.as_vec3())
}

pub(crate) fn widened(matrix: Mat3A) -> DMat3 {
    Mat3::from(matrix).as_dmat3()
}

/// Whether it turns things inside out. In 32 bits the determinant of a tiny or a huge one is lost.
pub(crate) fn mirrors(matrix: Mat3A) -> bool {
    widened(matrix).determinant() < 0.0
}

/// Of any length that 32 bits hold, though its square may not fit them.
fn direction_of(vector: Vec3) -> Option<Vec3> {
    (1e-15..1e15)
        .contains(&vector.length())
        .then(|| vector.normalize())
        .or(vector.as_dvec3().try_normalize().map(DVec3::as_vec3))
}

/// The rotation that turns +Z to `direction` and +Y towards `up`; none if `direction` is zero.
pub(crate) fn facing(direction: Vec3, up: Vec3) -> Option<Quat> {
    let z = direction_of(direction)?;
    let across = [direction_of(up).unwrap_or_default(), Vec3::NEG_Z * z.y.signum(), Vec3::Y].map(|up| up.cross(z));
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
        Transform {
            translation: self.translation.as_dvec3(),
            rotation: self.rotation,
            stretch: Mat3A::IDENTITY * self.scale,
        }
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
