// A fountain of sparks. Each one's place follows from the time alone, so the loop closes: try `-o fountain.gif`.
configure(#{ size: [800, 600], duration: 3 });
let count = param("count", 4000, #{ min: 1, max: 20000 });
setBGColor("#07080f");
getDefaultLight().deactivate();

let glow = Image(32, 32);
for y in 0..32 {
    for x in 0..32 { glow.setPixel(x, y, [1, 1, 1, smoothstep(16, 0, hypot(x - 15.5, y - 15.5)) ** 2]); }
}
let sparks = InstancesNode(createRectangle(0.13, 0.13), count);
sparks += TextureState(Texture(glow));
sparks += BillboardState();
sparks += BlendingState("src_alpha", "one").setBlendDepthMask(false);

let launches = [];
for i in 0..count {
    let turn = random(TAU);
    let spread = random(0.15, 1.0);
    launches.push(#{ velocity: Vec3(spread * cos(turn), random(4.0, 5.6) - spread, spread * sin(turn)), delay: random() });
}

let gravity = 4.0;
onFrame(|frame| {
    for (launch, i) in launches {
        let age = fract(frame.progress + launch.delay);
        let t = age * 2 * launch.velocity.y / gravity;
        sparks.setPosition(i, launch.velocity * t - Vec3(0, 0.5 * gravity * t * t, 0));
        sparks.setColor(i, colormap("inferno", 0.95 - 0.7 * age) * Color4f(1, 1, 1, 0.35 + 0.6 * age));
    }
});

setActiveCamera(CameraNode(40, 0, 1, 40).setPosition(0, 3, 8.2).lookAt(0, 1.45, 0));
selectScene(ListNode().addChild(createGroundGrid(7, 0.5).setColor("#262a3d")).addChild(sparks));
