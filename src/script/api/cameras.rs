//! `CameraNode` and `CameraNodeOrtho`.

use glam::{Mat4, Vec2, Vec4, Vec4Swizzles};

use super::geometry::Rect;
use super::nodes::{make, node_class};
use crate::base::{Result, bail};
use crate::scene::{Lens, Node, NodeKind, Planes, Projection, inverse, narrowed};
use crate::script::call::Call;
use crate::script::registry::Api;
use crate::script::signature::sig;

pub(super) fn full_angle(call: &Call) -> Result<f32> {
    call.checked(0, "an angle between 0 and 180 degrees", |degrees: f32| degrees > 0.0 && degrees < 180.0)
}

fn set_near_far(lens: &mut Lens, near: f32, far: f32) -> Result<()> {
    if near >= far {
        bail!("the near plane ({near}) must be nearer than the far plane ({far})");
    } else if near <= 0.0 && !lens.is_orthographic() {
        bail!("a perspective camera's near plane must be above 0, not {near}");
    }
    (lens.near, lens.far, lens.planes) = (near, far, Planes::Chosen);
    Ok(())
}

fn edges(call: &Call) -> Result<Vec4> {
    let edges = Vec4::new(call.get(0)?, call.get(1)?, call.get(2)?, call.get(3)?);
    if edges.x == edges.y || edges.z == edges.w {
        bail!("the view would have no width or no height")
    } else {
        Ok(edges)
    }
}

fn perspective(lens: &mut Lens, call: &Call, projection: Projection) -> Result<()> {
    if lens.is_orthographic() {
        bail!("`{}` needs a CameraNode; a CameraNodeOrtho has no angles", call.context.fn_name())
    } else {
        lens.projection = projection;
        Ok(())
    }
}

pub(super) fn register(api: &mut Api) {
    let camera = |call: &Call, projection, first: usize| {
        let mut lens = Lens::new(projection, 1.0, 10_000.0);
        if call.count() > first {
            set_near_far(&mut lens, call.get(first)?, call.get_or(first + 1, 10_000.0)?)?;
        }
        lens.viewport = (Vec2::ZERO, glam::UVec2::from(call.host.settings().render_options().size).as_vec2()).into();
        make(call, NodeKind::Camera(Box::new(lens)))
    };
    api.section("CameraNode")
        .function(
            sig!(
                CameraNode(verticalAngle?: number, viewportHeight?: number, near?: number, far?: number) -> Node
            ),
            "A perspective camera that looks along its −Z; by default 60°, near 1 and far 10,000. Its aspect follows the output, so `viewportHeight` has no effect.",
            move |call| call.get_or(1, 1.0f32).and_then(|_| camera(call, Projection::Vertical(if call.count() > 0 { full_angle(call)? } else { 60.0 }), 2)),
        )
        .function(sig!(CameraNodeOrtho(near?: number, far?: number) -> Node), "A parallel camera with its planes at ±1; by default near 1 and far 10,000.", move |call| {
            camera(call, Projection::Orthographic(Vec4::new(-1.0, 1.0, -1.0, 1.0)), 0)
        });
    node_class!(api, NodeKind::Camera(lens) => &mut **lens)
        .method(sig!(setNearFar(near: number, far: number)), "Sets the distances between which it sees.", |lens, call| set_near_far(lens, call.get(0)?, call.get(1)?))
        .method(sig!(getProjectionMatrix(aspect?: number) -> Matrix4x4), "As in OpenGL, for a width over height that is by default the picture's.", |lens, call| {
let aspect = if call.count() > 0 { call.checked(0, "a ratio above 0", |ratio: f32| ratio > 0.0)? } else { call.host.settings().render_options().aspect() };
Ok(lens.clip_from_view(aspect))
})
.method(sig!(getNearPlane() -> number), "The near distance.", |lens, _| Ok(lens.near))
        .method(sig!(getFarPlane() -> number), "The far distance.", |lens, _| Ok(lens.far))
        .method(sig!(applyVerticalAngle(degrees: number)), "Sets the full vertical angle; the width follows the output.", |lens, call| {
            perspective(lens, call, Projection::Vertical(full_angle(call)?))
        })
        .method(sig!(applyHorizontalAngle(degrees: number)), "Sets the full horizontal angle; the height follows the output.", |lens, call| {
            perspective(lens, call, Projection::Horizontal(full_angle(call)?))
        })
        .method(sig!(setAngles(left: number, right: number, bottom: number, top: number)), "Sets four signed half-angles in degrees, used as given.", |lens, call| {
            match edges(call)? {
                angles if angles.abs().max_element() >= 90.0 => bail!("each half-angle must be between −90 and 90 degrees"),
                angles => perspective(lens, call, Projection::Frustum(angles.map(|degrees| degrees.to_radians().tan()))),
            }
        })
        .method(
            sig!(setClippingPlanes(left: number, right: number, bottom: number, top: number)),
            "Sets the view's edges, used as given. For a perspective camera they lie on the near plane.",
            |lens, call| {
                edges(call).map(|edges| lens.projection = if lens.is_orthographic() { Projection::Orthographic(edges) } else { Projection::Frustum(edges / lens.near) })
            },
        )
        .method(sig!(setFrustumFromScaledViewport(unitsPerPixel: number)), "Sizes a parallel camera's view from its viewport.", |lens, call| {
            let half = lens.viewport.zw() * call.checked(0, "a size above 0", |size: f32| size > 0.0)? / 2.0;
            if lens.is_orthographic() { lens.projection = Projection::Orthographic(Vec4::new(-half.x, half.x, -half.y, half.y)); Ok(()) } else { bail!("this needs a CameraNodeOrtho") }
        })
        .method(sig!(setViewport(rect: Rect, scissor?: bool)), "Sets the size that `setFrustumFromScaledViewport` uses; at first the output's. The picture always fills the output.", |lens, call| {
            match call.get_or(1, true).and(call.get::<Rect>(0))? {
                Rect { size, .. } if size.min_element() <= 0.0 => bail!("the viewport must have a width and a height"),
                Rect { corner, size } => { lens.viewport = (corner, size).into(); Ok(()) },
            }
        })
        .method(sig!(getViewport() -> Rect), "That rectangle.", |lens, _| Ok(Rect { corner: lens.viewport.xy(), size: lens.viewport.zw() }));
    api.class::<Node>().method(sig!(getViewMatrix() -> Matrix4x4), "From the world to its frame.", |camera, _| {
        Ok(Mat4::from(narrowed(inverse(camera.world_matrix())?)))
    });
}
