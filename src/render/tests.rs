//! Frames that no scene flattens to: several passes, and targets beside the picture.

use glam::{Vec3, Vec4};

use super::Renderer;
use super::picture::stored_colors;
use crate::base::{Color, DeviceOptions};
use crate::draw_list::{Plan, Purpose, Rect, View};
use crate::scene::{
    Frame, Lens, MeshBuilder, Node, NodeKind, Pass, Projection, RenderOptions, Scene, State, Target, Transparency,
};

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
fn passes_run_in_order_and_share_colour_and_depth_only_within_a_target() {
    let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
    let color = |r, g, b, a| Color(Vec4::new(r, g, b, a));
    for (method, samples) in [Transparency::Sorted, Transparency::Weighted, Transparency::Exact]
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 4)])
    {
        let later =
            |target, color, distance| Pass { target, clear: None, ..sheet(color, distance, method).main().clone() };
        let mut frame = sheet(color(1.0, 0.0, 0.0, 1.0), 5.0, method);
        frame.targets.push(Target::Offscreen { size: [3, 2], samples: 1 });
        frame.passes.insert(0, later(1, color(0.0, 1.0, 0.0, 1.0), 7.0));
        frame.main = 1;
        frame.passes.extend([
            later(0, Color::WHITE, 6.0),
            later(1, color(1.0, 0.0, 0.0, 0.2), 6.0),
            later(0, color(0.0, 0.0, 1.0, 0.4), 4.0),
        ]);
        let options = RenderOptions { samples, ..RenderOptions::new(8, 8) };
        assert_near(renderer.render(&frame, &options).unwrap().pixel(4, 4).unwrap(), [153, 0, 102]);
        renderer.take_stats();
        renderer.render(&frame, &options).unwrap();
        assert_eq!(renderer.take_stats().uploads, 0, "{method:?}");

        let view = View::new(&frame, &options);
        let plans = Plan::all(&frame, &view, |_, view| Purpose { visible: view.tile, merge: true });
        let offscreen = renderer.wait(async |renderer| {
            let texture = renderer.run_for(&plans, 1).await?;
            stored_colors(&renderer.gpu, &texture, Rect::whole([3, 2])).await
        });
        offscreen.unwrap().into_iter().for_each(|pixel| assert_near(pixel.to_bytes(), [51, 204, 0]));

        let history = renderer.wait(async |renderer| renderer.explain(&frame, &view, [4, 4]).await).unwrap();
        let verdicts: Vec<_> = history.steps.iter().map(|step| step.verdict.to_string()).collect();
        assert_eq!(verdicts, ["drawn", "depth_failed", "drawn"]);
        assert_near(history.result.to_bytes(), [153, 0, 102]);
    }
}

#[test]
fn a_picture_can_be_read_without_blocking() {
    use std::task::{Context, Poll, Waker};
    let mut renderer = Renderer::new(&DeviceOptions::default()).unwrap();
    let (device, frame) =
        (renderer.gpu.device.clone(), sheet(Color(Vec4::new(1.0, 1.0, 1.0, 0.4)), 1.0, Transparency::Exact));
    let mut work = std::pin::pin!(async { renderer.start(&frame, &RenderOptions::new(8, 8)).await?.finish().await });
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
