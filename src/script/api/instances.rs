//! `InstancesNode`.

use glam::{Affine3A, Mat3A, Mat4, Vec3, Vec3A};

use super::nodes::{make, node_class};
use super::transforms::factors;
use crate::base::{Color, Limit, Result};
use crate::scene::{Instance, Instances, Node, NodeKind};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;

fn count(call: &Call, index: usize) -> Result<usize> {
    let (count, limits) = (call.get::<u32>(index)?, call.host.limits());
    limits.check(Limit::Nodes, count.into()).map_err(|error| error.within("the number of instances"))?;
    limits.check_memory(u64::from(count) * size_of::<Instance>() as u64).map(|()| count as usize)
}

#[inline]
fn chosen<'a>(instances: &'a mut Instances, call: &Call) -> Result<&'a mut Instance> {
    call.index_into(0, instances.copies.len(), "instances").map(|index| &mut instances.copies[index])
}

pub(super) fn register(api: &mut Api) {
    api.section("InstancesNode").function(sig!(InstancesNode(mesh: Mesh, count: int) -> Node),
"Copies of a mesh, at first all at its origin. They are cheaper than a node each, and are sorted like nodes. With a `BillboardState`, each faces the camera.",
|call| make(call, NodeKind::Instances(Box::new(Instances { mesh: call.get(0)?, copies: vec![Instance::PLAIN; count(call, 1)?] }))));
    node_class!(api, NodeKind::Instances(instances) => &mut **instances)
        .method(
            sig!(setPosition(index: int, point: Vec3); setPosition(index: int, x: number, y: number, z: number)),
            "Places one, in the node's frame.",
            |all, call| {
                chosen(all, call)?.node_from_mesh.translation = call.position(1)?.as_vec3().into();
                Ok(())
            },
        )
        .method(sig!(getPosition(index: int) -> Vec3), "That point.", |all, call| {
            Ok(Vec3::from(chosen(all, call)?.node_from_mesh.translation))
        })
        .method(sig!(setPositions(points: array)), "Places all.", |all, call| {
            let points = call.one_each::<Vec3>(all.copies.len(), "instances")?;
            all.copies.iter_mut().zip(points).for_each(|(copy, point)| copy.node_from_mesh.translation = point.into());
            Ok(())
        })
        .method(
            sig!(setScale(index: int, factor: number | Vec3)),
            "Replaces one's scale, and keeps its rotation.",
            |all, call| {
                let (factors, matrix) = (
                    factors(&Call { arguments: &call.arguments[1..], ..*call })?,
                    &mut chosen(all, call)?.node_from_mesh.matrix3,
                );
                let axis = |axis: usize| matrix.col(axis).normalize_or(Vec3A::AXES[axis]) * factors[axis];
                *matrix = Mat3A::from_cols(axis(0), axis(1), axis(2));
                Ok(())
            },
        )
        .method(
            sig!(setTransformation(index: int, to: Matrix4x4 | SRT)),
            "Replaces one's position, rotation and scale.",
            |all, call| {
                chosen(all, call)?.node_from_mesh = call.get::<Affine3A>(1)?;
                Ok(())
            },
        )
        .method(sig!(getTransformation(index: int) -> Matrix4x4), "That transformation.", |all, call| {
            Ok(Mat4::from(chosen(all, call)?.node_from_mesh))
        })
        .method(
            sig!(setColor(index: int, color: Color4f)),
            "Multiplies the colour that one would have, alpha included; at first white.",
            |all, call| {
                chosen(all, call)?.tint = call.get::<Color>(1)?.0;
                Ok(())
            },
        )
        .method(sig!(getColor(index: int) -> Color4f), "That colour.", |all, call| Ok(Color(chosen(all, call)?.tint)))
        .method(sig!(setCount(count: int)), "Drops the last ones, or adds new ones at the origin.", |all, call| {
            count(call, 0).map(|count| all.copies.resize(count, Instance::PLAIN))
        })
        .method(sig!(getCount() -> int), "How many there are.", |all, _| Ok(all.copies.len()));
}
