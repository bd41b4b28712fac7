//! What only the renderer's own interface shows.

use glam::{Vec3, Vec4};

use super::{Detail, Renderer};
use crate::base::{Color, DeviceOptions};
use crate::scene::{Frame, Lens, MeshBuilder, Node, NodeKind, Projection, RenderOptions, Scene, State, Transparency};

/// One colour over the whole view, at this distance from the camera.
fn sheet(color: Color, distance: f32, method: Transparency) -> Frame {
    let mut builder = MeshBuilder::new();
    builder.color(color);
    for [x, y] in [[-2.0, -2.0], [6.0, -2.0], [-2.0, 6.0]] {
        builder.position(Vec3::new(x, y, -distance)).add_vertex();
    }
    let (scene, node) = (Scene::new(), Node::geometry(builder.build().unwrap()));
    node.add_state(&State::transparency(method));
    scene.select(&node).unwrap();
    scene.set_background(Color::BLACK);
    let lens = Lens::new(Projection::Orthographic(Vec4::new(-1.0, 1.0, -1.0, 1.0)), 0.0, 10.0);
    scene.set_camera(&Node::new(NodeKind::Camera(Box::new(lens)), None)).unwrap();
    scene.snapshot(1.0).unwrap()
}

#[track_caller]
fn assert_near(got: [u8; 4], want: [u8; 3]) {
    assert!(got.iter().zip(want).all(|(got, want)| got.abs_diff(want) <= 1), "{got:?} is not {want:?}");
}

#[test]
fn a_picture_can_be_read_without_blocking() {
    use std::task::{Context, Poll, Waker};
    let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
    let (device, frame) =
        (renderer.gpu.device.clone(), sheet(Color(Vec4::new(1.0, 1.0, 1.0, 0.4)), 1.0, Transparency::Exact));
    let mut work = std::pin::pin!(async {
        renderer.start(&frame, &RenderOptions::new(8, 8), Detail::Floats).await?.finish().await
    });
    let mut turns = 0;
    let image = loop {
        match work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(image) => break image.unwrap(),
            Poll::Pending => turns += 1,
        }
        device.poll(wgpu::PollType::Poll).unwrap();
    };
    assert!(turns > 0);
    assert_near(image.pixel(4, 4).unwrap(), [102; 3]);
}
