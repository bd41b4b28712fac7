// A mirror is a window onto a mirrored copy of the room. The stencil keeps that copy inside the glass.
configure(#{ colorSpace: "linear", frames: 240 });
setBGColor("#1b2029");

fn thing(mesh, color) {
    GeometryNode(mesh).addState(MaterialState(color).setSpecular([0.6, 0.6, 0.6]).setShininess(60))
}

// The mirror stands at z = 0. Each room has a lamp of its own, so that the light is mirrored too.
fn room(ring) {
    let room = ListNode();
    let lamp = LightNode("directional").setAmbientLightColor([0.45, 0.45, 0.5]).lookAt([-2, -3, -1]);
    room.addChild(lamp).addState(LightingState(lamp));
    for x in -7..7 {
        for z in -3..8 {
            let tile = createBox(Box(x + 0.5, -0.05, z + 0.5, 1, 0.1, 1));
            room += GeometryNode(tile).addState(MaterialState(if (x + z) % 2 == 0 { "#6f7787" } else { "#3d4452" }));
        }
    }
    room += thing(createSphere(32, 64), "#e8503a").scale(0.45).moveRel([-0.6, 0.45, 1.9]);
    room += thing(createCone(0.4, 1.2, 48), "#3aa6e8").rotateLocal_deg(90, [0, 0, 1]).moveRel([-1.75, 0, 0.8]);
    room.addChild(ring)
}

let rings = [0, 1].map(|copy| thing(createTorus(0.3, 0.6, 64, 24), "#f2b632").moveRel([1.0, 0.7, 1.4]));
let glass = GeometryNode(createDiscSector(1.5, 96)).rotateLocal_deg(90, [0, 1, 0]).moveRel([0, 1.6, 0]);
let scene = ListNode();
getDefaultLight().deactivate();

// 1. The glass writes a 1 into the stencil, and nothing else.
let mask = glass.clone().addState(ColorMaskState(false)).addState(DepthState().setMask(false));
scene += mask.addState(StencilState().setFunction("always", 1).setOperations("keep", "keep", "replace"));

// 2. The mirrored room, only where that 1 is, and only what ends up behind the glass.
let mirrored = room(rings[0]).scale([1, 1, -1]);
mirrored += StencilState().setFunction("equal", 1);
mirrored += ClipPlaneState([0, 0, 0], [0, 0, -1]);
scene += mirrored;

// 3. The glass itself tints that, and its depth keeps the real room from drawing over it.
allow("depth-write-hides");
scene += glass.addState(MaterialState([0.6, 0.85, 0.9, 0.07])).addState(BlendingState("alpha"));
let frame = thing(createTorus(1.47, 1.62, 96, 16), "#d9c7a0").rotateLocal_deg(90, [1, 0, 0]).moveRel([0, 1.6, 0]);
scene += room(rings[1]).addChild(frame);

onFrame(|frame| {
    for ring in rings { ring.setRelRotation_deg(40 + 45 * frame.time, [0, 1, 0]).rotateLocal_deg(70, [1, 0, 0]); }
});
setActiveCamera(CameraNode(36).setRelPosition([2.6, 2.9, 6.6]).lookAt([-0.2, 1.2, 0.4]));
selectScene(scene);
