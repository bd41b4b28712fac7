//! Moving, turning and scaling nodes. Local is the node's own frame, Rel its parent's.

use glam::{DAffine3, DVec3, Mat3A, Mat4, Quat, Vec3};

use super::geometry::Line;
use super::matrices::{angle, orientation, rotation, turning};
use crate::base::Result;
use crate::scene::{Bounds, Node, Srt, Transform, inverse, narrowed};
use crate::script::call::Call;
use crate::script::registry::{Api, Class};
use crate::script::signature::{Parameter, Signature, Type, parameters, sig};

/// One number for all axes, a vector, or three numbers.
pub(super) fn factors(call: &Call) -> Result<Vec3> {
    if call.count() == 1 && call.is_number(0) { call.get(0).map(Vec3::splat) } else { call.vector(0) }
}

fn with_vector(name: &str, parameter: &'static str) -> Vec<Signature> {
    let forms = [&[Parameter::new(parameter, Type::Vec3)][..], parameters!(x: number, y: number, z: number)];
    forms.map(|form| Signature::new(name.to_owned(), form, None)).to_vec()
}

/// Registers a method that reads a value from its arguments and edits the transform with it.
fn edit<T: 'static>(
    class: &mut Class<Node>,
    signatures: Vec<Signature>,
    doc: &str,
    read: fn(&Call) -> Result<T>,
    apply: fn(&mut Transform, T),
) {
    class.method(signatures, doc, move |node, call| {
        read(call).and_then(|value| node.edit_transform(|transform| apply(transform, value)))
    });
}

/// Gives the matrix that leads from one of a node's frames to the world.
type ToWorld = fn(&Node) -> DAffine3;

const FRAMES: [(&str, ToWorld); 3] =
    [("Local", Node::world_matrix), ("Rel", Node::parent_matrix), ("World", |_| DAffine3::IDENTITY)];

pub(super) fn register(api: &mut Api) {
    let class = &mut api.section("Node").class::<Node>();
    let vector = |call: &Call| call.position(0);
    let position = |name: &str| {
        [with_vector(&format!("{name}Position"), "point"), with_vector(&format!("{name}Origin"), "point")].concat()
    };
    let scaling = |name: &'static str| sig!({ name }(factor: number | Vec3); { name }(x: number, y: number, z: number));
    edit(class, with_vector("moveRel", "offset"), "Moves it in its parent's frame.", vector, |t, offset| {
        t.translation += offset
    });
    edit(
        class,
        with_vector("moveLocal", "offset"),
        "Moves it in its own frame, scale included.",
        vector,
        |t, offset| {
            t.translation += t.matrix().transform_vector3(offset);
        },
    );
    edit(
        class,
        [with_vector("setPosition", "point"), position("setRel")].concat(),
        "Places it in its parent's frame. `node.position` reads and sets that too.",
        vector,
        |t, point| t.translation = point,
    );
    edit(class, sig!("set$position"(point: Vec3)), "", vector, |t, point| t.translation = point);
    edit(
        class,
        sig!(setPosition(x: number, y: number)),
        "The same with z = 0, for flat sketches and the overlay.",
        |call| Ok(DVec3::new(call.get(0)?, call.get(1)?, 0.0)),
        |t, point| t.translation = point,
    );
    edit(class, turning("rotateLocal"), "Turns it about one of its own axes.", rotation, Transform::rotate_local);
    edit(
        class,
        turning("rotateRel"),
        "Turns it where it stands, about an axis of its parent's frame.",
        rotation,
        Transform::rotate_relative,
    );
    edit(class, turning("setRelRotation"), "Replaces its rotation.", rotation, |t, rotation| t.rotation = rotation);
    edit(
        class,
        sig!(setRelRotation(dir: Vec3, up: Vec3)),
        "Turns its +Z to `dir` and its +Y towards `up`.",
        |call| orientation(call, 0),
        |t, r| t.rotation = r,
    );
    edit(
        class,
        scaling("scale"),
        "Multiplies its scale. A mirrored node keeps its outside outside.",
        factors,
        |t, f| t.stretch *= Mat3A::from_diagonal(f),
    );
    edit(class, [scaling("setScale"), scaling("setRelScaling")].concat(), "Replaces its scale.", factors, |t, f| {
        t.stretch = Mat3A::from_diagonal(f)
    });
    edit(
        class,
        sig!(resetRelTransformation()),
        "Puts it back on its parent.",
        |_| Ok(()),
        |t, ()| *t = Transform::IDENTITY,
    );
    let whole = |call: &Call| {
        if call.is::<Srt>(0) { call.get(0).map(Srt::to_transform) } else { call.get(0).map(Transform::from_matrix) }
    };
    edit(
        class,
        sig!(setRelTransformation(to: SRT | Matrix4x4)),
        "Replaces position, rotation and scale.",
        whole,
        |t, new| *t = new,
    );
    class
        .method(sig!(setWorldTransformation(to: SRT | Matrix4x4)), "The same, in the world's frame.", |node, call| {
            node.set_world_matrix(call.get(0)?)
        })
        .method(position("setWorld"), "Places it in the world.", |node, call| {
            let position = inverse(node.parent_matrix())?.transform_point3(call.position(0)?);
            node.edit_transform(|transform| transform.translation = position)
        })
        .method(
            sig!(lookAt(target: Vec3, up?: Vec3); lookAt(x: number, y: number, z: number)),
            "Aims its −Z, where cameras look and lights shine, at a point in the world.",
            |node, call| match call.count() {
                3 => node.aim_at(call.position(0)?, Vec3::Y),
                _ => node.aim_at(call.get(0)?, call.get_or(1, Vec3::Y)?),
            },
        )
        .method(
            with_vector("rotateToWorldDir", "direction"),
            "Turns its +Z along a direction in the world, so that cameras and lights face the other way.",
            |node, call| {
                call.direction(0).and_then(|direction| {
                    node.face_world(direction, if direction.y.abs() > 0.999 { Vec3::X } else { Vec3::Y })
                })
            },
        )
        .method(
            sig!(getPosition() -> Vec3; getRelPosition() -> Vec3; getRelOrigin() -> Vec3; "get$position"() -> Vec3),
            "Where it stands in its parent's frame.",
            |node, _| Ok(node.data().transform().translation.as_vec3()),
        )
        .method(
            sig!(getWorldPosition() -> Vec3; getWorldOrigin() -> Vec3),
            "Where it stands in the world.",
            |node, _| Ok(node.world_matrix().translation.as_vec3()),
        )
        .method(
            sig!(getScale() -> number; getRelScaling() -> number),
            "Its scale; along Y if the axes differ.",
            |node, _| Ok(node.data().transform().scale().y),
        )
        .method(sig!(getRelTransformationSRT() -> SRT), "Its transformation as the nearest SRT.", |node, _| {
            Ok(node.data().transform().to_srt())
        })
        .method(sig!(getRelTransformationMatrix() -> Matrix4x4), "Its transformation.", |node, _| {
            Ok(Mat4::from(narrowed(node.matrix())))
        })
        .method(
            sig!(getWorldTransformationSRT() -> SRT),
            "From its frame to the world's, as the nearest SRT.",
            |node, _| Ok(Transform::from_matrix(node.world_matrix()).to_srt()),
        )
        .method(sig!(getWorldTransformationMatrix() -> Matrix4x4), "From its frame to the world's.", |node, _| {
            Ok(Mat4::from(narrowed(node.world_matrix())))
        })
        .method(sig!(getBB() -> Box), "The box around the subtree's meshes, in its own frame.", |node, _| {
            Ok(bounds(node, DAffine3::IDENTITY))
        })
        .method(sig!(getWorldBB() -> Box), "That box in the world's frame.", |node, _| {
            Ok(bounds(node, node.world_matrix()))
        });
    for (frame, world_from_frame) in FRAMES {
        let signatures = ["deg", "rad"]
            .map(|unit| sig!({ format!("rotateAround{frame}Axis_{unit}") }(angle: number, axis: Line3)))
            .concat();
        class.method(
            signatures,
            format!("Carries it round a line in the {} frame.", frame.to_lowercase()),
            move |node, call| {
                let (line, parent_from_frame) =
                    (call.get::<Line>(1)?, inverse(node.parent_matrix())? * world_from_frame(node));
                let pivot = parent_from_frame.transform_point3(line.origin.as_dvec3());
                let turn = Quat::from_axis_angle(
                    parent_from_frame.transform_vector3(line.direction.as_dvec3()).normalize_or(DVec3::Y).as_vec3(),
                    angle(call)?,
                );
                node.edit_transform(|transform| {
                    transform.translation = pivot + turn.as_dquat().normalize() * (transform.translation - pivot);
                    transform.rotate_relative(turn);
                })
            },
        );
        register_conversions(class, frame, world_from_frame);
    }
}

/// A subtree without meshes is a point at its origin.
fn bounds(node: &Node, matrix: DAffine3) -> Bounds {
    node.extent(matrix, false).map_or(Bounds::point(matrix.translation.as_vec3()), |extent| extent.to_bounds())
}

fn register_conversions(class: &mut Class<Node>, from: &str, world_from_source: ToWorld) {
    let from = from.to_lowercase();
    for (to, world_from_target) in FRAMES.into_iter().filter(|(to, _)| to.to_lowercase() != from) {
        let signatures = sig!({ format!("{from}PosTo{to}Pos") }(point: Vec3) -> Vec3; { format!("{from}DirTo{to}Dir") }(direction: Vec3) -> Vec3);
        class.method(
            signatures,
            format!("From the {from} frame to the {} frame. Directions are not normalised.", to.to_lowercase()),
            move |node, call| {
                let matrix = inverse(world_from_target(node))? * world_from_source(node);
                Ok(if call.context.fn_name().ends_with("Pos") {
                    matrix.transform_point3(call.get(0)?).as_vec3()
                } else {
                    matrix.transform_vector3(call.get(0)?).as_vec3()
                })
            },
        );
    }
}
