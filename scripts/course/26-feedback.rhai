// Feedback.

let trail = RenderTarget(#{ format: "rgba16f" });

// First: what the frame before has left.
let fade = Shader::createShader(`
    fn fragment(in: Fragment) -> vec4f {
        let before = sample_texture(0, in.uv);
        return before * 0.0;
    }
`);
addPass(#{ name: "fade", target: trail, shader: fade,
    textures: [trail.getTexture()] });

// Then: the comet on top.
let comet = GeometryNode(createCircle(0.14, 32));
addPass(#{ name: "comet", target: trail, scene: comet,
    clear: false });

onFrame(|frame| {
    let turn = frame.time * TAU / 2;
    comet.setPosition(1.3 * cos(turn), 0.6 * sin(turn) - 0.4, 0);
    comet.setColor(hsv(frame.time / 2, 0.7, 1));
});

// ---- The stage. ----
configure(#{ size: [400, 300] });
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(GeometryNode(createRectangle(4, 3))
    .addState(TextureState(trail.getTexture())));
allow("unblended-alpha");

// ---- The text and the tasks that the window shows. ----
task("Give the comet a tail that fades, but still shows after a second.",
    |image| { let glow = brightestIn(image, 178); glow > 20 && glow < 200 },
    #{ frame: 50, hint: "Keep most of the frame before: about 0.96 of it." });
task("Let the tail rise like smoke, by about two pixels in each frame.",
    |image| { for y in 30..95 { if image.getPixel(150, y).g > 20 { return true; } } false },
    #{ frame: 50, hint: "To move it up, read from below: [[in.uv - vec2f(0.0, 2.0) / frame.size]]." });

// In a column of the picture's upper part.
fn brightestIn(image, x) {
    let most = 0;
    for y in 0..150 { most = max(most, image.getPixel(x, y).g); }
    most
}

lesson("Feedback", `
A shader has no memory. A target has: a pass that reads the target it draws into gets what the **frame before** left
there.

That loop is **feedback**. Whatever the pass does is done again to its own result, thirty times a second.

- Multiply by a little less than 1, and old light dies away. After *n* frames, 0.96 to the power of *n* is left.
- Read from a little to the side, and everything drifts the other way. A pixel cannot send its colour anywhere; it can
  only fetch one.

Smoke, ripples and the Game of Life are all such rules. The target holds floats, because 8 bits would round the small
steps away and leave a ghost.
`);
