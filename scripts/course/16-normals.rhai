// Normals.

let land = createPlane(16, 7, 90, 40);
for (p, i) in land.getPositions() {
    p.y = 0.35 * (cos(1.6 * p.x) * cos(1.6 * p.z) - 1);
    land.setPosition(i, p);
}

let tent = MeshBuilder().color("darkorange");
tent.normal(-1, 1, 0);  // the left side
tent.addVertices([[-1, 0, -1], [-1, 0, 1], [0, 1, 1], [0, 1, -1]]);
tent.addQuad(0, 1, 2, 3);
tent.normal(-1, 1, 0);  // the right side
tent.addVertices([[1, 0, 1], [1, 0, -1], [0, 1, -1], [0, 1, 1]]);
tent.addQuad(4, 5, 6, 7);

let scene = ListNode();
scene += GeometryNode(land).setColor("mediumseagreen");
scene += GeometryNode(tent.buildMesh());

// ---- The stage. ----
configure(#{ size: [400, 300] });
setBGColor("#161b26");
getDefaultLight().setPosition(5, 4, 1).lookAt([0, 0, 0])
    .setAmbientLightColor([0.42, 0.42, 0.5]);
setActiveCamera(CameraNode(42)
    .setPosition(0, 5.5, 6).lookAt([0, -0.3, 0]));
selectScene(scene);

// ---- The text and the tasks that the window shows. ----
task("The hills are lit as if they were flat. Give them their normals.",
    |image| abs(image.getPixel(150, 215).g - image.getPixel(250, 215).g) > 30,
    #{ hint: "The vertices have moved, but their normals still point up. Call [[calculateNormals(land);]] after the loop." });
task("The tent's right side is lit like its left. Give it its true normal.",
    |image| image.getPixel(222, 120).r > 245 && image.getPixel(178, 120).r < 150,
    #{ hint: "The left side faces left and up. The right one faces right and up." });

lesson("Normals", `
A surface is brightest where it faces the light. Which way it faces is its **normal**, [[n]]. With [[l]] pointing at the
light, Lambert's law says:

    brightness = max(0, n · l)

The dot product of two unit vectors is the cosine of their angle: 1 head on, 0 edge on.

The graphics card does not work normals out. They are data in the vertices, and can lie. Choose *View*, *Channel*,
*normal* to see them as colours.

- For a smooth surface, each vertex takes the average of the faces around it. [[calculateNormals(mesh)]] does that.
- For a sharp edge, the faces need vertices of their own, in the same place but with different normals. That is why the
  tent has eight vertices, and not six.
`);
