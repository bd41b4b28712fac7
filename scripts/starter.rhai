// A first scene. Save this file, and the window follows.
//
//   pellucid scene.rhai                          the live window; F1 lists its keys
//   pellucid render scene.rhai -o scene.png      a picture
//   pellucid render scene.rhai -o scene.gif      a loop: a quarter turn of the box
//   pellucid reference                           every function

// The script's own defaults. Flags such as --size override them.
configure(#{ size: [800, 600], fps: 30, frames: 120, colorSpace: "linear" });

// Each parameter is a widget in the window, and a flag: -D alpha=0.8
let alpha = param("alpha", 0.2, #{ min: 0, max: 1, help: "How much the glass hides." });
let tint = param("tint", Color4f(0.2, 0.6, 1));

// Light from all sides, which smooth things mirror.
setEnvironment("studio", #{ intensity: 0.8 });
setBGColor("#20242c");

// A scene is a tree of nodes. `+=` adds a child, or a state that the whole subtree inherits.
let scene = ListNode();

let lamp = LightNode(LightNode::DIRECTIONAL).setIntensity(0.8).setCastShadows(true);
lamp.setPosition(-3, 5, 2).lookAt([0, 0, 0]);
scene += LightingState(lamp);

let ball = GeometryNode(createSphere(32, 64)).scale(0.6).setName("ball");
ball += PbrMaterialState(#{ baseColor: "#ffb054", metallic: 1, roughness: 0.3 });
scene += ball;

let glass = GeometryNode(createBox(1.5)).setName("glass");
glass += PbrMaterialState(#{ baseColor: tint, roughness: 0.1 });
glass.setOpacity(alpha);
scene += glass;

let floor = GeometryNode(createBox(2.2, 0.1, 2.2)).setPosition(0, -0.81, 0).setName("floor");
floor += PbrMaterialState(#{ baseColor: "#b9b4ab", roughness: 0.9 });
scene += floor;

// Without this, nothing blends. "exact" is right even where translucent things cross.
scene += TransparencyRenderer("sorted");

// Runs before every frame, with a fixed step.
onFrame(|frame| glass.setRelRotation_deg(22.5 * frame.time, Vec3(0, 1, 0)));

// Until a script moves the camera, it frames what is selected.
selectScene(scene);
