// Physical materials.

setEnvironment("black");

let plastic = #{ baseColor: "crimson", roughness: 0.3 };
let gold = #{ baseColor: "gold", roughness: 1 };
let glass = #{ baseColor: "white", roughness: 1 };

let scene = ListNode();
for (material, i) in [plastic, gold, glass] {
    scene += GeometryNode(createSphere(48, 64))
        .setPosition(2.2 * i - 2.2, 1, 0)
        .addState(PbrMaterialState(material));
}

// ---- The stage. ----
configure(#{ size: [400, 300], colorSpace: "linear",
    format: "rgba16f", toneMapping: "neutral" });
setBGColor("#161b26");
let lamp = LightNode(LightNode::DIRECTIONAL)
    .setAmbientLightColor("black").setIntensity(0.6)
    .setPosition(-3, 5, -1).lookAt([0, 0, 0]);
scene += LightingState(lamp.setCastShadows(true));
for x in -14..15 {
    let shade = ["#404c66", "#8894b0"][x & 1];
    scene += GeometryNode(createPlane(0.7, 24))
        .setPosition(0.7 * x, 0, -4)
        .addState(PbrMaterialState(shade));
}
setActiveCamera(CameraNode(30)
    .setPosition(0, 5, 9.5).lookAt([0, 0.8, 0]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Light the balls from all sides, with the built-in studio.",
    |image| image.getPixel(80, 150).r > 80,
    #{ hint: "The environment is called [[\"studio\"]]." });
task("Make the middle ball polished gold.",
    |image, scene| { let it = material(scene, 1); it.getMetallic() > 0.9 && it.getRoughness() < 0.4 },
    #{ hint: "It needs [[metallic: 1]], and a roughness of 0.3 or less." });
task("Make the right ball solid, clear glass.",
    |image, scene| { let it = material(scene, 2); it.getTransmission() > 0.9 && it.getThickness() > 0 && it.getRoughness() < 0.2 },
    #{ hint: "[[transmission: 1]] lets light through, [[thickness: 1]] bends it, and [[roughness: 0]] keeps it sharp." });

fn material(scene, ball) { scene.getChild(ball).getStates()[0] }

lesson("Physical materials", `
The classic material has colours that you tune until it looks right under one lamp. A **physical** one says what the
surface is, and looks right under any light. It never reflects more than arrives.

| Option | Says |
|---|---|
| [[baseColor]] | What it scatters, or for a metal, what it mirrors |
| [[roughness]] | How much its microscopic facets blur a reflection |
| [[metallic]] | 1 for bare metal, which scatters nothing; else 0 |
| [[transmission]] | 1 for glass, which [[thickness]] makes solid |

Everything mirrors more at a grazing angle: the **Fresnel** effect. And what mirrors needs something to show, so these
materials want an **environment**, a picture of the light from all sides.
`);
