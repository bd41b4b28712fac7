//! Frames that build on the one before.

use crate::everywhere::*;
use crate::support::*;

/// After frame N, every pixel's red is (N + 1) / 255, up to white.
fn counter() -> String {
    format!(
        r#"let sum = RenderTarget(#{{ format: "rgba8" }}); let step = addPass(#{{ name: "count", target: sum, shader: {}, textures: [sum.getTexture()] }});
           scene += pane(0, [1, 1, 1]).addState(TextureState(sum.getTexture()));"#,
        filter("vec4f(c.r + 1.0 / 255.0, 0, 0, 1)")
    )
}

#[test]
fn a_frame_is_the_same_alone_in_a_sequence_and_in_a_shard() {
    // Trails, by blending over what the target keeps, of a node that moves at random.
    let folder = Folder::with_scene(
        r#"let trails = RenderTarget(#{ samples: 4 }); let dot = rect(0, 0, 0.3, 0.3, 0, [1, 0.6, 0.2, 0.5]);
           addPass(#{ target: trails, scene: pane(0, [0, 0, 0, 0.05]), state: BlendingState("alpha").setBlendDepthMask(false), clear: false });
           addPass(#{ target: trails, scene: dot, state: TransparencyRenderer("exact"), clear: false });
           onFrame(|| dot.moveRel([Rand.uniform(-0.1, 0.1), Rand.uniform(-0.1, 0.1), 0]));
           scene += pane(0, [1, 1, 1]).addState(TextureState(trails.getTexture())); addEffect("blur", #{ radius: 2 });"#,
    );
    folder.ok("render scene.rhai --size 32x32 --frames 0-80 -o all/#.png");
    folder.ok("render scene.rhai --size 32x32 --frames 80 -o alone/#.png");
    folder.ok("render scene.rhai --size 32x32 --frames 0-80 --shard 3/3 -o shard/#.png");
    folder.ok("render scene.rhai --size 32x32 --frames 70,5,41 -o jumps/#.png");
    for name in ["alone/80.png", "shard/80.png", "shard/5.png", "jumps/70.png", "jumps/5.png", "jumps/41.png"] {
        assert_eq!(folder.read(name), folder.read(&format!("all/{}", name.split_once('/').unwrap().1)), "{name}");
    }
    assert_ne!(folder.read("all/79.png"), folder.read("all/80.png"));
}

#[test]
fn any_renderer_draws_any_frame_in_any_order() {
    let folder = Folder::new();
    let mut script = folder.load(&counter()).unwrap();
    let frames = [0, 1, 9, 50].map(|index| (index, script.frame(index).unwrap()));
    for (at, side) in [(2, 4), (2, 4), (3, 4), (0, 4), (1, 4), (3, 8)] {
        let (index, frame) = &frames[at];
        assert_eq!(centre(&renderer().render(frame, &raw(side, side)).unwrap())[0], *index as u8 + 1);
    }
}

#[test]
fn rendering_and_explaining_do_not_advance_it() {
    let asks = "print(render().getPixel(1, 1).r); onFrame(|frame| if frame.index in [3, 100] { for i in 0..2 { print(render().getPixel(1, 1).r); } });";
    let folder = Folder::with_scene(&format!("{} {asks}", counter()));
    assert_eq!(folder.ok("render scene.rhai --size 4x4 --frames 101 -o out.png").text(), "1\n4\n4\n101\n101\n");
    assert_eq!(folder.image("out.png")[(1, 1)][0], 102);
    for arguments in ["--pixel 1,1 --frame 50", "--pixel 1,1 --frame 50 --pass count"] {
        assert_floats(numbers(&explained(&counter(), arguments)["final"]), [0.2], 1e-4);
    }
}

#[test]
fn a_texture_read_before_its_pass_is_a_frame_behind_and_a_resting_pass_keeps_its_target() {
    let body = format!(
        "let early = RenderTarget(); let late = RenderTarget();
         addPass(#{{ target: early, shader: {}, textures: [late.getTexture()] }});
         let writer = addPass(#{{ target: late, shader: {} }});
         onFrame(|frame| if frame.index == 4 {{ writer.deactivate(); }});
         scene += pane(0, [1, 1, 1]).addState(TextureState(early.getTexture()));",
        filter("vec4f(c.r, texture_size(0).x / 255.0, 0, 1)"),
        filter("vec4f(f32(frame.index + 1u) * 0.2, 0, 0, 1)")
    );
    for (index, want) in [(0, 0), (1, 51), (3, 153), (4, 204), (9, 204)] {
        let frame = Folder::new().load(&body).unwrap().frame(index).unwrap();
        assert_near(centre(&renderer().render(&frame, &raw(16, 16)).unwrap()), [want, 16]);
    }
}

#[test]
fn frames_without_feedback_are_not_drawn_again() {
    let body = "let target = RenderTarget(); addPass(#{ target: target, scene: pane(0, [1, 0, 0]) });
                scene += pane(0, [1, 1, 1]).addState(TextureState(target.getTexture()));";
    let (frame, mut renderer) = (Folder::new().load(body).unwrap().frame(500).unwrap(), renderer());
    renderer.take_stats();
    assert_near(centre(&renderer.render(&frame, &raw(4, 4)).unwrap()), [255, 0, 0]);
    assert_eq!(renderer.take_stats().draw_calls, 2);
}
