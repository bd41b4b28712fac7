// Input.

let rover = ListNode().setPosition(60, 240, 0);
rover += shape(createRectangle(56, 22), 0, 0, "tomato");
rover += shape(createCircle(10), -17, 14, "white");
rover += shape(createCircle(10), 17, 14, "white");
getOverlay().addChild(rover);

onClick(|event| {
    let star = shape(createCircle(9, 4), 40, 40, "gold");
    getOverlay().addChild(star);
});

onFrame(|frame| {
    let speed = 0;
    if frame.isKeyDown("left") { speed -= 200; }
    rover.moveRel([speed * frame.dt, 0, 0]);
});

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().deactivate();
setActiveCamera(CameraNodeOrtho()
    .setClippingPlanes(-2, 2, -1.5, 1.5).moveRel([0, 0, 10]));
selectScene(shape(createRectangle(4, 0.72), 0, -1.5, "slategrey"));

fn shape(mesh, x, y, color) {
    GeometryNode(mesh).setPosition(x, y, 0).setColor(color)
}

// ---- The text and the tasks that the window shows. ----
task("Put each star where the picture was clicked.",
    |image| image.matches(300, 75, "gold") && image.matches(120, 120, "gold"),
    #{ frame: 40, hint: "The click's place is [[event.x]] and [[event.y]]." });
task("Let the right arrow key drive the rover to the right, as fast as the left one does.",
    |image| image.matches(240, 235, "tomato") && image.matches(280, 235, "tomato"),
    #{ frame: 40, hint: "Copy the line for [[\"left\"]], and change the key and the sign." });

lesson("Input", `
Input comes in two kinds.

- An **event** happens once. [[onClick]] hears of each click, with its place.
- A **state** lasts. [[frame.isKeyDown]] says in every frame whether a key is held.

Motion by a held key cannot be worked out from the time alone. It is added up: in each frame, the speed times
[[frame.dt]], the time that one frame takes.

These shapes are on the **overlay**, which counts in pixels from the top left, as clicks do.

Click the picture to try it: that also takes the keys from the editor. To judge the tasks, two clicks and a second of
the right arrow key are played to your script.
`, #{ input: [
    #{ frame: 1, type: "pointer", x: 0.75, y: 0.25, down: true }, #{ frame: 2, type: "pointer", x: 0.75, y: 0.25, down: false },
    #{ frame: 3, type: "pointer", x: 0.3, y: 0.4, down: true }, #{ frame: 4, type: "pointer", x: 0.3, y: 0.4, down: false },
    #{ frame: 5, type: "key", key: "right", down: true }, #{ frame: 35, type: "key", key: "right", down: false },
] });
