//! Axis-aligned boxes.

use std::ops::{Add, Mul};

use glam::{Affine3A, DAffine3, DVec3, Vec3, Vec3A};

/// Empty while any minimum is above its maximum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    pub fn centered(center: Vec3, size: Vec3) -> Self {
        Self { min: center - size.abs() / 2.0, max: center + size.abs() / 2.0 }
    }

    pub fn point(point: Vec3) -> Self {
        Self { min: point, max: point }
    }

    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().map(Self::point).fold(Self::EMPTY, Self::union)
    }

    pub fn is_empty(&self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    pub fn center(&self) -> Vec3 {
        if self.is_empty() { Vec3::ZERO } else { self.min / 2.0 + self.max / 2.0 }
    }

    pub fn size(&self) -> Vec3 {
        (self.max - self.min).max(Vec3::ZERO)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn widened(self, margin: Vec3) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.min.cmple(other.min).all() && self.max.cmpge(other.max).all()
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && self.max.cmpge(other.min).all()
    }

    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|i| Vec3::select([i & 1 != 0, i & 2 != 0, i & 4 != 0].into(), self.max, self.min))
    }

    pub fn transformed(&self, transform: &Affine3A) -> Self {
        if self.is_empty() {
            return *self;
        }
        let center = transform.transform_point3a(self.center().into());
        let reach = transform.matrix3.abs() * Vec3A::from(self.size() / 2.0);
        Self { min: (center - reach).into(), max: (center + reach).into() }
    }
}

/// The corners of the part of a polygon where `inside` is positive.
pub(crate) fn clipped<P: Copy + Add<Output = P> + Mul<f32, Output = P>>(
    corners: &[P],
    inside: impl Fn(P) -> f32,
) -> impl Iterator<Item = P> {
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let cut = move |(&p, &q): (&P, &P)| {
        let (from, to) = (inside(p), inside(q));
        let crossing = ((from > 0.0) != (to > 0.0)).then(|| p * (to / (to - from)) + q * (from / (from - to)));
        [(from > 0.0).then_some(p), crossing]
    };
    sides.flat_map(cut).flatten()
}

/// From so many times its own size away, 32-bit floats no longer hold a thing's shape to a fraction of a pixel.
const FAR: f64 = 256.0;

/// A box in double precision, for things that may be far from the origin. Never empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub min: DVec3,
    pub max: DVec3,
}

impl Extent {
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub fn of(bounds: Bounds, transform: &DAffine3) -> Option<Self> {
        let [min, max] = (!bounds.is_empty()).then_some([bounds.min, bounds.max])?.map(Vec3::as_dvec3);
        let (center, reach) =
            (transform.transform_point3((min + max) / 2.0), transform.matrix3.abs() * (max - min) / 2.0);
        Some(Self { min: center - reach, max: center + reach })
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn center(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select([i & 1 != 0, i & 2 != 0, i & 4 != 0].into(), self.max, self.min))
    }

    /// Of the sphere around it.
    pub fn radius(&self) -> f64 {
        self.min.distance(self.max) / 2.0
    }

    pub fn is_far(&self) -> bool {
        self.center().length() > FAR * 2.0 * self.radius()
    }

    pub fn to_bounds(self) -> Bounds {
        Bounds { min: self.min.as_vec3(), max: self.max.as_vec3() }
    }
}
