// Metal, varnish, cloth and glass under one lamp, with blended panes behind the glass and before it.

configure(#{ size: [1200, 500], colorSpace: "linear", format: "rgba16f", toneMapping: "neutral" });
setEnvironment("studio", #{ intensity: 0.55 });

let scene = ListNode().addState(TransparencyRenderer("exact"));

let lamp = LightNode(LightNode::DIRECTIONAL).setDiffuseLightColor("#fff6ea").setAmbientLightColor("black");
lamp.setPosition(-5, 5, 2.5).lookAt([0, 0, 0]).setIntensity(1.1).setCastShadows(true).setShadowSoftness(1.5);
scene += LightingState(lamp);

let tiles = Image(2, 2);
for i in 0..4 { tiles.setPixel(i % 2, i / 2, if i % 3 == 0 { "#cfd0d2" } else { "#b4b8bf" }); }
let floor = MeshBuilder().normal([0, 1, 0]);
for corner in [Vec3(-20, 0, 8), Vec3(20, 0, 8), Vec3(20, 0, -32), Vec3(-20, 0, -32)] {
    floor.position(corner).texCoord0([corner.x * 0.7, corner.z * 0.7]).addVertex();
}
floor.addQuad(0, 1, 2, 3);
let paving = Texture(tiles).setFilter("linear", "nearest").createMipmaps();
scene += GeometryNode(floor.buildMesh()).addState(PbrMaterialState(#{ baseColorTexture: paving, roughness: 0.7 }));

let sphere = createSphere(48, 96);
let ball = |x, z, radius, material| {
    scene += GeometryNode(sphere).scale(radius).setPosition(x, radius, z).addState(PbrMaterialState(material));
};
ball.call(-2.9, -0.2, 0.7, #{ baseColor: "#ffd9a0", metallic: 1, roughness: 0.22 });
ball.call(-1.35, -0.9, 0.55, #{ baseColor: "#b3121a", roughness: 0.5, clearcoat: 1 });
ball.call(0, 0.3, 0.8, #{ transmission: 1, roughness: 0, thickness: 1.4 });
ball.call(0.85, 1.5, 0.33, #{ baseColor: "#ffc27a", transmission: 1, roughness: 0.05, thickness: 1.4 });
ball.call(1.9, -0.3, 0.55, #{ baseColor: "#b5f0dc", transmission: 1, roughness: 0.3, thickness: 1 });
ball.call(3.2, 0.2, 0.62, #{ baseColor: "#1d2466", roughness: 1, sheen: "#8fa4ff" });

// Two that cross, which only exact transparency draws right, and one in front.
let pane = |x, z, height, turn, color| {
    let node = GeometryNode(createRectangle(height * 1.5, height)).setPosition(x, height / 2, z).rotateLocal_deg(turn, [0, 1, 0]);
    scene += node.addState(PbrMaterialState(#{ baseColor: color, roughness: 0.2 })).setOpacity(0.6);
};
pane.call(0.9, -2, 1.4, 25, "#ff3d71");
pane.call(0.9, -2, 1.4, -35, "#18a8ff");
pane.call(-1.3, 1.3, 0.8, 20, "#18c8a0");

setActiveCamera(CameraNode(24).setPosition(0.6, 3.1, 8).lookAt([0.1, 0.55, 0]));
addEffect("vignette");
selectScene(scene);
