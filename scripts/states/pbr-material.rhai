// PbrMaterialState: from a mirror on the left to matte on the right; metal above, and paint below.

setEnvironment("studio");
setBGColor("#20242c");
let scene = ListNode();
let sphere = createSphere(32, 64);
for metallic in 0..2 {
    for step in 0..4 {
        let ball = GeometryNode(sphere).scale(0.45).setPosition(step - 1.5, metallic - 0.5, 0);
        scene += ball.addState(PbrMaterialState(#{ baseColor: "#f0a060", metallic: metallic, roughness: step / 3.0 }));
    }
}
setActiveCamera(CameraNode(30).setPosition(0, 0, 6));
selectScene(scene);
