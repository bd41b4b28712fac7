// One mesh, built a vertex at a time.
let side = param("side", 500);
let builder = MeshBuilder();
for row in 0..side {
    for column in 0..side {
        let x = 2.0 * column / side - 1.0;
        let z = 2.0 * row / side - 1.0;
        let height = cos(12.0 * hypot(x, z));
        let corner = builder.position(x, 0.05 * height, z).color([0.2, 0.5 + 0.4 * height, 0.8]).addVertex();
        if row > 0 && column > 0 { builder.addQuad(corner, corner - side, corner - side - 1, corner - 1); }
    }
}
selectScene(GeometryNode(builder.buildMesh()));
setActiveCamera(CameraNode(60).setRelPosition(0, 1.2, 1.8).lookAt(Vec3(0, 0, 0)));
