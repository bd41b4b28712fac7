//! Each shape as `createX`, `MeshBuilder::createX` and `builder.addX`.

use glam::{Vec2, Vec3};

use super::builder::{VertexDescription, builder_class};
use super::geometry::{Rect, Sphere};
use super::meshes::{finite, make_room};
use crate::base::{Diagnostic, Result, bail};
use crate::scene::{Bounds, Mesh, Shape};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::{Parameter, Signature, Type, parameters};

/// Name, each list of parameters, description, and how to read the arguments.
type Recipe = (&'static str, &'static [&'static [Parameter]], &'static str, fn(&Call) -> Result<Shape>);

/// Segments enough to look round.
const ROUND: u32 = 48;

fn segments(call: &Call, index: usize, least: u32) -> Result<u32> {
    call.checked(index, &format!("at least {least} segments"), |count: u32| count >= least)
}

fn segments_or(call: &Call, index: usize, least: u32, default: u32) -> Result<u32> {
    if index < call.count() { segments(call, index, least) } else { Ok(default) }
}

fn length(call: &Call, index: usize) -> Result<f32> {
    call.checked(index, "a length of 0 or more", |length: f32| length >= 0.0)
}

const RECIPES: [Recipe; 14] = [
    (
        "Box",
        &[
            parameters!(width: number, height: number, depth: number),
            parameters!(side: number),
            parameters!(bounds: Box),
        ],
        "A box of 24 vertices; centred unless a `Box` places it.",
        |call| {
            let bounds = if call.count() == 3 || call.is_number(0) {
                Bounds::centered(Vec3::ZERO, super::transforms::factors(call)?)
            } else {
                call.get(0)?
            };
            if bounds.is_empty() { bail!("the Box is empty") } else { Ok(Shape::Box(bounds)) }
        },
    ),
    (
        "Cylinder",
        &[parameters!(radius: number, height: number, segments?: int)],
        "An upright cylinder with caps, centred.",
        |call| {
            Ok(Shape::Cylinder {
                radius: length(call, 0)?,
                height: length(call, 1)?,
                segments: segments_or(call, 2, 3, ROUND)?,
            })
        },
    ),
    (
        "Plane",
        &[parameters!(width: number, depth: number, columns?: int, rows?: int)],
        "A centred rectangle in the XZ plane, facing up; by default one cell, else as many rows as columns.",
        |call| {
            let columns = segments_or(call, 2, 1, 1)?;
            Ok(Shape::Plane {
                size: Vec2::new(call.get(0)?, call.get(1)?),
                columns,
                rows: segments_or(call, 3, 1, columns)?,
            })
        },
    ),
    ("Circle", &[parameters!(radius: number, segments?: int)], "A centred disc in the XY plane, facing +Z.", |call| {
        Ok(Shape::Circle { radius: length(call, 0)?, segments: segments_or(call, 1, 3, ROUND)? })
    }),
    (
        "Sphere",
        &[
            parameters!(radius?: number),
            parameters!(inclinationSegments: int, azimuthSegments: int),
            parameters!(sphere: Sphere, inclinationSegments: int, azimuthSegments: int),
        ],
        "A sphere; of radius 1 at the origin unless one is given.",
        |call| {
            if call.count() < 2 {
                let radius = if call.count() == 1 { length(call, 0)? } else { 1.0 };
                return Ok(Shape::Sphere { center: Vec3::ZERO, radius, rings: ROUND / 2, segments: ROUND });
            } else if call.is_number(0) && (call.count() == 3 || segments(call, 0, 2).is_err()) {
                return Err(call
                    .blame(0, Diagnostic::new("expected at least 2 segments, or a Sphere"))
                    .hint("for a radius, give that alone; or createSphere(Sphere([0, 0, 0], radius), 16, 32)"));
            }
            let at = usize::from(call.count() == 3);
            let Sphere { center, radius } =
                if at == 1 { call.get(0)? } else { Sphere { center: Vec3::ZERO, radius: 1.0 } };
            Ok(Shape::Sphere { center, radius, rings: segments(call, at, 2)?, segments: segments(call, at + 1, 2)? })
        },
    ),
    (
        "Cone",
        &[parameters!(radius: number, height: number, segments: int)],
        "A cone along +X with its open base at x = 0.",
        |call| {
            Ok(Shape::Frustum {
                bottom: length(call, 0)?,
                top: 0.0,
                height: call.get(1)?,
                segments: segments(call, 2, 2)?,
            })
        },
    ),
    (
        "ConicalFrustum",
        &[parameters!(bottomRadius: number, topRadius: number, height: number, segments: int)],
        "A tube along +X from x = 0, open at both ends.",
        |call| {
            Ok(Shape::Frustum {
                bottom: length(call, 0)?,
                top: length(call, 1)?,
                height: call.get(2)?,
                segments: segments(call, 3, 2)?,
            })
        },
    ),
    (
        "DiscSector",
        &[parameters!(radius: number, segments: int, degrees?: number)],
        "A disc in the YZ plane, facing −X, swept from +Z towards +Y.",
        |call| {
            Ok(Shape::Ring {
                inner: 0.0,
                outer: length(call, 0)?,
                segments: segments(call, 1, 1)?,
                degrees: call.get_or(2, 360.0)?,
            })
        },
    ),
    (
        "RingSector",
        &[parameters!(inner: number, outer: number, segments: int, degrees?: number)],
        "A flat ring, placed like the disc.",
        |call| {
            Ok(Shape::Ring {
                inner: length(call, 0)?,
                outer: length(call, 1)?,
                segments: segments(call, 2, 1)?,
                degrees: call.get_or(3, 360.0)?,
            })
        },
    ),
    (
        "Arrow",
        &[parameters!(radius: number, length: number)],
        "An arrow along +X. Its head is 0.29 long and twice as wide.",
        |call| Ok(Shape::Arrow { radius: length(call, 0)?, length: length(call, 1)? }),
    ),
    (
        "Rectangle",
        &[parameters!(width: number, height: number), parameters!(rect: Rect)],
        "A rectangle in the XY plane, facing +Z; centred unless a `Rect` places it.",
        |call| {
            let centered = |size: Vec2| Rect { corner: -size / 2.0, size };
            let Rect { corner, size } =
                if call.count() == 1 { call.get(0)? } else { centered(Vec2::new(call.get(0)?, call.get(1)?)) };
            Ok(Shape::Rectangle { corner, size })
        },
    ),
    (
        "Grid",
        &[parameters!(width: number, depth: number, rows: int, columns: int)],
        "A grid in the XZ plane from the origin, facing +Y.",
        |call| {
            Ok(Shape::Grid {
                size: Vec2::new(call.get(0)?, call.get(1)?),
                rows: segments(call, 2, 1)?,
                columns: segments(call, 3, 1)?,
            })
        },
    ),
    (
        "Torus",
        &[parameters!(inner: number, outer: number, majorSegments: int, minorSegments: int)],
        "A ring around Y, from the radii of its hole and its rim.",
        |call| {
            Ok(Shape::Torus {
                inner: length(call, 0)?,
                outer: length(call, 1)?,
                major: segments(call, 2, 2)?,
                minor: segments(call, 3, 2)?,
            })
        },
    ),
    (
        "Dome",
        &[parameters!(radius?: number, segments?: int, rings?: int, fraction?: number, imageFraction?: number)],
        "The upper half of a sphere, facing inwards. The defaults are 100, 40, 40, 1 and 1.",
        |call| {
            let count = |index: usize| segments_or(call, index, 1, 40);
            let (fraction, image_fraction) = (call.get_or(3, 1.0)?, call.get_or(4, 1.0)?);
            Ok(Shape::Dome {
                radius: call.get_or(0, 100.0)?,
                segments: count(1)?,
                rings: count(2)?,
                fraction,
                image_fraction,
            })
        },
    ),
];

pub(super) fn register(api: &mut Api) {
    for (name, forms, doc, read) in RECIPES {
        let creators = forms.iter().flat_map(|form| {
            let creator = |form: &[Parameter]| Signature::new(format!("create{name}"), form, Some(Type::Mesh));
            let described = [parameters!(description: VertexDescription), form].concat();
            [Signature { namespace: "MeshBuilder", ..creator(form) }, creator(form), creator(&described)]
        });
        api.section("Shapes").function(creators.collect(), doc, move |call| {
            let shape =
                read(&Call { arguments: &call.arguments[usize::from(call.is::<VertexDescription>(0))..], ..*call })?;
            make_room(call, 0, shape.vertex_count())?;
            finite(shape.mesh()).map(Mesh::new)
        });
        let doc = format!("Appends `create{name}`'s shape in the current colour.");
        let adders = forms.iter().map(|form| Signature::new(format!("add{name}"), form, None));
        builder_class(api).method(adders.collect(), doc, move |builder, call| {
            let shape = read(call)?;
            builder.note_shape(call);
            make_room(call, builder.mesh.vertex_count(), shape.vertex_count())
                .map(|()| _ = builder.mesh.add_shape(&shape))
        });
    }
}
