//! What is kept from frame to frame, and what is skipped as hidden, changes no pixel.

use pellucid::{DeviceOptions, Renderer};

use crate::support::*;

const CROWD: &str = r#"getDefaultLight().activate();
    let cube = createBox(0.12); let ball = createSphere(4, 5); let chess = createChessTexture(2, 2, 1);
    let paints = [MaterialState("red"), MaterialState("lime"), MaterialState("blue")];
    let shader = Shader::createShader("struct Uniforms { a: f32 } fn fragment(in: Fragment) -> vec4f { return vec4f(uniforms.a, 1, 0, 1); }");
    let lamp = LightNode(LightNode::POINT).setPosition(0, 0, 3); scene += LightingState(lamp);
    let groups = []; let nodes = [];
    for g in 0..20 {
        let group = ListNode(); groups.push(group); scene += group;
        for n in 0..40 {
            let node = GeometryNode(if g < 10 || n % 2 == 0 { cube } else { ball }).setPosition(random(-1.4, 1.4), random(-1.4, 1.4), random(-1, 1));
            if node.getMesh() == ball { node.scale(0.07); }
            group += node.addState(paints[n % 3]); nodes.push(node);
        }
    }
    groups[1] += lamp; groups[2] += TextureState(chess); groups[3] += ShaderState(shader); groups[4] += TextNode("ab", #{ size: 0.3 }).deactivate();
    shader.setUniform("a", 0.0);
    let edits = [
        |node, group| node.moveRel(random(-1, 1), random(-1, 1), 0), |node, group| node.setPosition(0, 0, 2).scale(2),
        |node, group| group.moveRel(0.3, 0.1, 0), |node, group| camera.moveRel(random(-0.3, 0.3), random(-0.3, 0.3), 0),
        |node, group| node.scale(-1, 1, 1), |node, group| node.setMesh(ball).setScale(0.2), |node, group| node.setColor("yellow"),
        |node, group| if group.isActive() { group.deactivate() } else { group.activate() }, |node, group| group.addChild(node),
        |node, group| group.addState(paints[0]), |node, group| group.setOpacity(0.5), |node, group| lamp.moveRel(0.5, 0, -0.3),
        |node, group| groups[1].moveRel(0, 0.4, 0), |node, group| paints[1].setDiffuse([random(), 1, 0]),
        |node, group| cube.setPosition(0, [random(0, 0.2), 0.1, 0]), |node, group| chess.setImage(Image(1, 1, [random(), 0, 1])),
        |node, group| shader.setUniform("a", random()), |node, group| node.getParent().addChild(node),
    ];"#;

/// The expected pictures come from a new run for each frame, which walks and lists everything once.
#[test]
fn each_frame_equals_that_of_a_run_without_a_past() {
    let renderers = [(); 2].map(|()| Renderer::new(&DeviceOptions::default()).unwrap());
    let [mut keeping, mut fresh] = renderers;
    for (seed, setup) in
        [(1, ""), (2, "scene += TransparencyRenderer();"), (3, "groups[5] += TransparencyRenderer(\"exact\");")]
    {
        let body = format!(
            "Rand::setSeed({seed}); {CROWD} {setup}
            onFrame(|frame| for count in 0..1 + frame.index % 2 {{
                let which = if count == 0 {{ (frame.index + {seed}) % edits.len() }} else {{ frame.index / 2 % 4 }};
                edits[which].call(nodes[random(0, 799).to_int()], groups[random(0, 19).to_int()]);
            }});"
        );
        let (folder, options) = (Folder::new(), raw(96, 96));
        let mut script = folder.load(&body).unwrap();
        for frame in 0..24 {
            let got = keeping.render(&script.frame(frame).unwrap(), &options).unwrap();
            // On another thread, because the other run's edits would make this one walk afresh.
            let alone = std::thread::scope(|scope| {
                scope.spawn(|| folder.load(&body).unwrap().frame(frame).unwrap()).join().unwrap()
            });
            fresh.render(&alone, &raw(1, 1)).unwrap();
            assert!(got.as_bytes() == fresh.render(&alone, &options).unwrap().as_bytes(), "seed {seed}, frame {frame}");
        }
    }
}

/// The expected pictures have a stencil that passes all, under which nothing is skipped.
#[test]
fn hidden_nodes_are_skipped_and_no_pixel_changes() {
    let body = |seed: u32, extra: &str| {
        format!(
            r#"Rand::setSeed({seed}); getDefaultLight().activate(); {extra}
            let eye = CameraNode(50).setPosition(0.3, 0.2, 4).lookAt([0, 0, 0]);
            if {seed} % 3 != 0 {{ setActiveCamera(eye); }}
            let shapes = [createBox(0.3), createBox(0.4, 0.1, 0.2), createSphere(0.1), createRectangle(0.3, 0.3)]; let nodes = [];
            for n in 0..2400 {{
                let node = GeometryNode(shapes[if n % 50 < 2 {{ 2 + n % 50 }} else {{ n % 2 }}]).setColor([random(), random(), random()]);
                node.setPosition(random(-1, 1), random(-1, 1), random(-5, 2)).rotateLocal_deg(random(0, 90), [random(), random(), 0.1]);
                if n % 97 == 0 {{ node += AlphaTestState(Comparison::NEVER, 0.5); }}
                if n % 89 == 0 {{ node += CullFaceState("FRONT_AND_BACK"); }}
                if n == 1200 {{ node.scale(4).setOpacity(0.5).addState(BlendingState("alpha")); }}
                scene += node; nodes.push(node);
            }}
            onFrame(|frame| for n in 0..20 {{ nodes[n * 7 + frame.index / 3].moveRel(0.1, 0, 0.05); }});"#
        )
    };
    for (seed, samples) in [(1, 1), (2, 4), (3, 1)] {
        let (mut options, mut skipping) = (raw(200, 150), Renderer::new(&DeviceOptions::default()).unwrap());
        options.samples = samples;
        let mut scripts = ["", "scene += StencilState();"].map(|extra| Folder::new().load(&body(seed, extra)).unwrap());
        for frame in 0..4 {
            let [plain, whole] = scripts.each_mut().map(|script| script.frame(frame).unwrap());
            let (got, want) =
                (skipping.render(&plain, &options).unwrap(), renderer().render(&whole, &options).unwrap());
            assert!(got.as_bytes() == want.as_bytes(), "seed {seed}, frame {frame}");
            let (drawn, is_software) = (skipping.take_stats().nodes, skipping.adapter().contains("llvmpipe"));
            assert_eq!(drawn < 2100, is_software, "seed {seed}, frame {frame}: {drawn} nodes");
        }
    }
}

#[test]
fn a_move_uploads_one_record() {
    for mesh in ["cube", "createBox(0.01)"] {
        let body = format!(
            "let cube = createBox(0.01); for n in 0..5000 {{ scene += GeometryNode({mesh}).setPosition(random(-1, 1), random(-1, 1), 0); }}
            onFrame(|| {{ camera.moveRel(0.001, 0, 0); for n in [7, 4000] {{ scene.getChild(n).moveRel(0.001, 0, 0); }} }});"
        );
        let (mut script, mut renderer) = (Folder::new().load(&body).unwrap(), renderer());
        let stats = [0, 1, 2].map(|frame| {
            renderer.render(&script.frame(frame).unwrap(), &raw(32, 32)).map(|_| renderer.take_stats()).unwrap()
        });
        assert!(stats[2].uploads == 2 && stats[2].uploaded_bytes <= 2 * 128, "{mesh}: {stats:?}");
    }
}
