let path = PathNode();
for (eye, second) in [[0, 1, 5], [5, 2, 0], [0, 3, -5], [-5, 2, 0]] {
    path.createWaypoint(SRT(eye, eye, [0, 1, 0]), second);    // +Z points away from the origin, so the camera faces it
}
path.closeLoop(4);
onFrame(|frame| getActiveCamera().setRelTransformation(path.getPosition(frame.time)));
selectScene(GeometryNode(createTorus(0.5, 1.5, 48, 24)));
