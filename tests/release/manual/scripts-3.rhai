configure(#{ size: [640, 360], fps: 25, frames: 100 });
let box = GeometryNode(createBox(Box(0, 0, 0, 1, 1, 1))).addState(MaterialState([0.7, 0.3, 0.2]));
onFrame(|frame| box.rotateLocal_deg(90 * frame.dt, [0, 1, 0]));
selectScene(box);
