// A first scene. Save this file, and the window follows.
//
//   pellucid scene.rhai                          the live window; F1 lists its keys
//   pellucid render scene.rhai -o scene.png      a picture
//   pellucid render scene.rhai -o scene.gif      a loop: a quarter turn of the box
//   pellucid reference                           every function

// The script's own defaults. Flags such as --size override them.
configure(#{ size: [800, 600], fps: 30, frames: 120 });

// Each parameter is a widget in the window, and a flag: -D alpha=0.8
let alpha = param("alpha", 0.5, #{ min: 0, max: 1, help: "How much the glass hides." });
let tint = param("tint", Color4f(0.2, 0.6, 1));

// A scene is a tree of nodes. `+=` adds a child, or a state that the whole subtree inherits.
let scene = ListNode();

// A mesh with normals is lit by the sun. A material gives it its colour.
let ball = GeometryNode(MeshBuilder::createSphere(32, 64)).scale(0.6).setName("ball");
ball += MaterialState(Color4f(0.9, 0.45, 0.1)).setSpecular([0.6, 0.6, 0.6]).setShininess(40);
scene += ball;

let glass = GeometryNode(MeshBuilder::createBox(Box(0, 0, 0, 1.6, 1.6, 1.6))).setName("glass");
glass += MaterialState(tint);
glass.setOpacity(alpha);
scene += glass;

// Without this, nothing blends. "exact" is right even where translucent things cross.
scene += TransparencyRenderer("sorted");

// Runs before every frame, with a fixed step.
onFrame(|frame| glass.setRelRotation_deg(22.5 * frame.time, Vec3(0, 1, 0)));

// Until a script moves the camera, it frames what is selected.
selectScene(scene);
