fn pane(z, color) {
    let mb = MeshBuilder().color(color);
    for p in [[-1, -1], [1, -1], [1, 1], [-1, 1]] { mb.position(Vec3(p[0], p[1], z)).addVertex(); }
    mb.addQuad(0, 1, 2, 3);
    GeometryNode(mb.buildMesh())
}

let scene = ListNode();
scene += pane(0, [1, 0, 0, 0.5]);     // a child
scene += BlendingState("alpha");      // a state
selectScene(scene);
