// Model, view and projection.

let cube = MeshBuilder::createBox(Box(0, 0, 0, 1, 1, 1));
let scene = ListNode();

// Model: each node's place in the world.
scene += GeometryNode(cube).setRelPosition(Vec3(0, 0, 0)).addState(MaterialState([1, 0, 0])).setName("near");
scene += GeometryNode(cube).setRelPosition(Vec3(2, 0, -8)).addState(MaterialState([0, 0, 1])).setName("far");

// Projection: how the view is flattened.
let camera = CameraNode(60);

// View: where the camera stands. It looks along its -Z.
camera.setRelPosition(Vec3(3, 0, 5));

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(camera);
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("Move the camera so that the red cube is in the middle.",
    |image| image.matches(185, 150, [1, 0, 0]) && image.matches(215, 150, [1, 0, 0]),
    #{ hint: "The cube is at x = 0. Where is the camera?" });
task("Use the parallel projection from the text, so that the far blue cube is as large as the red one.",
    |image| image.matches(280, 130, [0, 0, 1]) && image.matches(320, 170, [0, 0, 1]) && image.matches(200, 150, [1, 0, 0]),
    #{ hint: "Replace the line that makes the camera, and keep the one that places it." });

lesson("Model, view and projection", `
Three matrices take a vertex to the screen.

- The model matrix, a node's transformation, puts it in the world.
- The view matrix undoes the camera's transformation, so that the eye is at the origin and looks along -Z.
- The projection matrix flattens that to the picture.

A perspective projection divides by the distance, so far things shrink. A parallel one does not, which is why the other
lessons use it. It goes in place of the line that makes the camera:

    let camera = CameraNodeOrtho()
        .setClippingPlanes(-4, 4, -3, 3);

Drag in the picture to orbit, and press R to go back. Tasks are always judged from the script's own camera.
`);
