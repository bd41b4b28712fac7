//! `Box`, `Rect`, `Line3` and `Sphere`.

use glam::{Vec2, Vec3};

use super::vectors::spell;
use crate::base::Result;
use crate::scene::Bounds;
use crate::script::call::Call;
use crate::script::registry::{Api, same};
use crate::script::signature::{Type, sig};
use crate::script::values::{FromValue, exactly, fixed, held_types, returned_as_is};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rect {
    pub corner: Vec2,
    pub size: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Line {
    pub origin: Vec3,
    pub direction: Vec3,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sphere {
    pub center: Vec3,
    pub radius: f32,
}

held_types!(Bounds: "a Box", Line: "a Line3", Sphere: "a Sphere");
returned_as_is!(Rect);

impl FromValue for Rect {
    fn from_value(value: &rhai::Dynamic) -> Result<Self> {
        let listed = || {
            fixed(value, "a Rect or [x, y, width, height]")
                .map(|[x, y, w, h]| Self { corner: Vec2::new(x, y), size: Vec2::new(w, h) })
        };
        exactly(value).map_or_else(listed, Ok)
    }
}

impl Rect {
    fn bounds(&self) -> Bounds {
        Bounds::around([self.corner, self.corner + self.size].map(|corner| corner.extend(0.0)))
    }
}

pub(super) fn register(api: &mut Api) {
    register_box(api);
    register_rect(api);
    api.section("Line3").function(
        sig!(Line3(origin: Vec3, direction: Vec3) -> Line3),
        "A line, for turning nodes around.",
        |call| Ok(Line { origin: call.get(0)?, direction: call.direction(1)? }),
    );
    api.class::<Line>()
        .method(sig!(getOrigin() -> Vec3), "A point on the line.", |line, _| Ok(line.origin))
        .method(sig!(getDirection() -> Vec3), "Its direction, of length 1.", |line, _| Ok(line.direction))
        .basics(same, |line| format!("Line3({}, {})", line.origin, line.direction));
    api.section("Sphere").function(
        sig!(Sphere(center: Vec3, radius: number) -> Sphere),
        "A sphere, for `createSphere`.",
        |call| {
            Ok(Sphere {
                center: call.get(0)?,
                radius: call.checked(1, "a radius of 0 or more", |radius: f32| radius >= 0.0)?,
            })
        },
    );
    api.class::<Sphere>()
        .method(sig!(getCenter() -> Vec3), "The centre.", |sphere, _| Ok(sphere.center))
        .method(sig!(getRadius() -> number), "The radius.", |sphere, _| Ok(sphere.radius))
        .basics(same, |sphere| format!("Sphere({}, {})", sphere.center, sphere.radius));
}

fn box_or_point(call: &Call) -> Result<Bounds> {
    exactly(call.raw(0)).map_or_else(|| call.vector(0).map(Bounds::point), Ok)
}

fn register_box(api: &mut Api) {
    api.section("Box").function(
        sig!(
            Box(cx: number, cy: number, cz: number, sx: number, sy: number, sz: number) -> Box;
            Box(center: Vec3, sx?: number, sy?: number, sz?: number) -> Box;
            Box(other?: Box) -> Box
        ),
        "A box from its centre and its full size; a point at the origin without arguments.",
        |call| {
            let three = |from: usize| {
                Ok(Vec3::new(call.get_or(from, 0.0)?, call.get_or(from + 1, 0.0)?, call.get_or(from + 2, 0.0)?))
            };
            match call.count() {
                0 | 6 => Ok(Bounds::centered(three(0)?, three(3)?)),
                1 if call.is::<Bounds>(0) => call.get(0),
                _ => three(1).and_then(|size| Ok(Bounds::centered(call.get(0)?, size))),
            }
        },
    );
    let mut class = api.class::<Bounds>();
    class.field("MinX", Type::number, "The lowest x.", |b| &mut b.min.x).field(
        "MaxX",
        Type::number,
        "The highest x.",
        |b| &mut b.max.x,
    );
    class.field("MinY", Type::number, "The lowest y.", |b| &mut b.min.y).field(
        "MaxY",
        Type::number,
        "The highest y.",
        |b| &mut b.max.y,
    );
    class.field("MinZ", Type::number, "The lowest z.", |b| &mut b.min.z).field(
        "MaxZ",
        Type::number,
        "The highest z.",
        |b| &mut b.max.z,
    );
    for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
        class.method(
            sig!({ format!("getExtent{name}") }() -> number),
            format!("The size along {name}."),
            move |b, _| Ok(b.size()[axis]),
        );
    }
    class
        .method(sig!(getCenter() -> Vec3), "The centre.", |b, _| Ok(b.center()))
        .method(sig!(getMin() -> Vec3), "The lowest corner.", |b, _| Ok(b.min))
        .method(sig!(getMax() -> Vec3), "The highest corner.", |b, _| Ok(b.max))
        .method(sig!(getExtentMax() -> number), "The longest side.", |b, _| Ok(b.size().max_element()))
        .method(sig!(getDiameter() -> number), "The diagonal.", |b, _| Ok(b.size().length()))
        .method(
            sig!(contains(other: Box | Vec3) -> bool; contains(x: number, y: number, z: number) -> bool),
            "Whether a box or a point is inside.",
            |b, call| Ok(b.contains(&box_or_point(call)?)),
        )
        .method(
            sig!(include(other: Box | Vec3); include(x: number, y: number, z: number)),
            "Grows to hold a box or a point.",
            |b, call| {
                *b = b.union(box_or_point(call)?);
                Ok(())
            },
        )
        .method(sig!(intersects(other: Box) -> bool), "Whether the two touch or overlap.", |b, call| {
            Ok(b.intersects(&call.get(0)?))
        })
        .method(sig!(getDistance(point: Vec3) -> number), "From the point to the box; 0 inside.", |b, call| {
            call.get::<Vec3>(0).map(|point| point.distance(point.max(b.min).min(b.max)))
        })
        .method(sig!(translate(offset: Vec3); translate(x: number, y: number, z: number)), "Moves it.", |b, call| {
            call.vector(0).map(|offset| *b = Bounds { min: b.min + offset, max: b.max + offset })
        })
        .method(sig!(invalidate()), "Makes it empty, ready for `include`.", |b, _| {
            *b = Bounds::EMPTY;
            Ok(())
        })
        .method(sig!(isValid() -> bool), "Whether it is not empty.", |b, _| Ok(!b.is_empty()))
        .method(sig!(clone() -> Box), "A copy, as assignment makes.", |b, _| Ok(*b))
        .basics(same, |b| spell("Box", &[b.center().to_array(), b.size().to_array()].concat()));
}

fn register_rect(api: &mut Api) {
    let rect_or_point = |call: &Call| match call.count() {
        1 if call.is::<Rect>(0) => call.get::<Rect>(0).map(|rect| rect.bounds()),
        1 => call.get::<Vec2>(0).map(|point| Bounds::point(point.extend(0.0))),
        _ => Ok(Bounds::point(Vec3::new(call.get(0)?, call.get(1)?, 0.0))),
    };
    api.section("Rect").function(
        sig!(Rect(x: number, y: number, width: number, height: number) -> Rect; Rect(other?: Rect) -> Rect),
        "A rectangle from its corner and size.",
        |call| match call.count() {
            4 => {
                Ok(Rect { corner: Vec2::new(call.get(0)?, call.get(1)?), size: Vec2::new(call.get(2)?, call.get(3)?) })
            }
            _ => call.get_or(0, Rect::default()),
        },
    );
    api.class::<Rect>()
        .component("x", Type::number, "The left edge.", |rect| &mut rect.corner.x)
        .component("y", Type::number, "The edge with the least y: the top of a viewport or of scissors.", |rect| {
            &mut rect.corner.y
        })
        .field("Width", Type::number, "The width.", |rect| &mut rect.size.x)
        .field("Height", Type::number, "The height.", |rect| &mut rect.size.y)
        .method(sig!(getMinX() -> number), "The lowest x.", |rect, _| Ok(rect.bounds().min.x))
        .method(sig!(getMinY() -> number), "The lowest y.", |rect, _| Ok(rect.bounds().min.y))
        .method(sig!(getMaxX() -> number), "The highest x.", |rect, _| Ok(rect.bounds().max.x))
        .method(sig!(getMaxY() -> number), "The highest y.", |rect, _| Ok(rect.bounds().max.y))
        .method(sig!(getCenter() -> Vec2), "The centre.", |rect, _| Ok(rect.corner + rect.size / 2.0))
        .method(
            sig!(contains(other: Rect | Vec2) -> bool; contains(x: number, y: number) -> bool),
            "Whether a rectangle or a point is inside.",
            move |rect, call| Ok(rect.bounds().contains(&rect_or_point(call)?)),
        )
        .method(
            sig!(include(other: Rect | Vec2); include(x: number, y: number)),
            "Grows to hold a rectangle or a point.",
            move |rect, call| {
                let both = rect.bounds().union(rect_or_point(call)?);
                *rect = Rect { corner: both.min.truncate(), size: both.size().truncate() };
                Ok(())
            },
        )
        .basics(same, |rect| spell("Rect", &[rect.corner.to_array(), rect.size.to_array()].concat()));
}
